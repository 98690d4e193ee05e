"""Can a kind's forecasts be trusted? Backtests on what is visible at the as-of date."""

import logging
from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy.special import bdtr

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress, part_of
from wearline.models.wear import limits
from wearline.models.wear.backtest import ALL_SHARES, SCORED_SHARES, Backtest, Trial, known_ends
from wearline.models.wear.base import Limit, Lives, WearOptions
from wearline.models.wear.registry import MODELS
from wearline.services.backtests.backtesting import run_backtest
from wearline.services.fits import has_wear_model, kind_limit, kind_options, lives_digest
from wearline.services.forecasts import outlooks_revision
from wearline.services.learning import fused_signal
from wearline.services.lives import kind_lives, kind_revision
from wearline.services.view import Pending, View

log = logging.getLogger(__name__)

_MOST_LIVES_AT_ALL_SHARES = 120
_DENSE_READINGS = 2000
_NONE_YET = "This kind has no track record yet"


@dataclass(frozen=True)
class TrackRecord:
    """`held` of the backtest's `forecasts`, made for `lives` lives, had the truth in their range.

    With no forecasts, `missing` is the sentence that says why. `pending` means not known yet.
    """

    held: int = 0
    forecasts: int = 0
    lives: int = 0
    missing: str = ""
    pending: bool = False

    @classmethod
    def of(cls, result: Backtest) -> "TrackRecord":
        scores = result.scores
        if scores.forecasts == 0:
            return cls(missing=f"{_NONE_YET}: no life has been followed to its end.")
        if scores.failed == scores.forecasts:
            return cls(missing=f"{_NONE_YET}: it has too few lives to forecast one from the rest.")
        return cls(scores.held, scores.forecasts, len({trial.life for trial in result.scored}))

    @property
    def sentence(self) -> str:
        times = "time" if self.held == 1 else "times"
        held = f"This kind's 90 % intervals held {self.held:,} {times} of {self.forecasts:,}."
        return self.missing or held

    @property
    def short(self) -> str:
        """For a table's cell."""
        if self.missing:
            return "being checked" if self.pending else "none yet"
        return f"held {self.held:,} of {self.forecasts:,}"

    @property
    def poor(self) -> bool:
        """Whether the intervals missed more often than bad luck explains.

        The forecasts of one life share its luck, so they count as half as many.
        """
        trials = -(-self.forecasts // 2)
        return bool(trials and bdtr(-(-self.held // 2), trials, 0.9) < 0.05)


_PENDING = TrackRecord(missing="This kind's track record is being worked out.", pending=True)
_BY_AGE = TrackRecord(missing=f"{_NONE_YET}: it has no wear readings to test forecasts on.")
_BY_STATES = TrackRecord(missing=f"{_NONE_YET}: forecasts from condition states are not tested.")


def track_record(view: View, kind_name: str | None) -> TrackRecord:
    """Never raises `Pending`: a page gets the previous record, or one that says it is pending.

    One background job serves all kinds, so that backtests leave the other threads to the fits.
    """
    kind = view.plant.kinds.get(kind_name or "")
    if kind is None or not has_wear_model(kind):
        return _BY_STATES if kind and kind.model == "markov" else _BY_AGE

    def compute(view: View, progress: Progress) -> dict[str | None, TrackRecord]:
        names = [name for name, each in view.plant.kinds.items() if has_wear_model(each)]
        return {
            name: _record(view, name, part_of(progress, done, len(names)))
            for done, name in enumerate(names)
        }

    depends = outlooks_revision(view), tuple(view.plant.kinds)
    try:
        records = view.slow("track records", depends, "Checking past forecasts", compute)
    except Pending:
        return _PENDING
    return records.get(kind_name, _PENDING)


def _record(view: View, kind_name: str, progress: Progress) -> TrackRecord:
    """One kind's trouble must not take away the records of the others."""
    try:
        kind, lives = view.plant.kind(kind_name), kind_lives(view, kind_name)
        depends: object = kind_revision(view, kind_name)
        if sum(life.ages.size for life in lives) > _DENSE_READINGS:
            # Under a steady feed the backtest would never rest. One more reading of a running
            # life hardly moves it, so that waits for the next day, or for a life to end.
            ends = known_ends(lives, kind_limit(kind), kind.direction)
            depends = kind, len(lives), tuple(ends.items())
        return view.cached(
            ("track record", kind_name),
            depends,
            lambda: TrackRecord.of(kind_backtest(view, kind_name, progress=progress)),
        )
    except (ValueError, ArithmeticError) as error:
        if not isinstance(error, WearlineError):
            log.exception("The backtest of %r failed", kind_name)
        return TrackRecord(missing=f"{_NONE_YET}: its model does not fit its earlier lives.")


def kind_backtest(
    view: View,
    kind_name: str,
    level: float | None = None,
    options: WearOptions | None = None,
    progress: Progress = no_progress,
) -> Backtest:
    """Of the kind's own model to its own limit, unless `options` or `level` say otherwise."""
    kind = view.plant.kind(kind_name)
    chosen = options or kind_options(kind)
    limit = kind_limit(kind) if level is None else limits.required(Limit(level))

    def compute(view: View, progress: Progress) -> Backtest:
        lives = kind_lives(view, kind_name)
        ended = len(known_ends(lives, limit, chosen.direction))
        if not ended:
            return Backtest((), 0, "")
        shares = ALL_SHARES if ended <= _MOST_LIVES_AT_ALL_SHARES else SCORED_SHARES
        key = (f"backtest/{kind_name}/{chosen.model}", lives_digest(lives, limit, chosen, shares))
        if stored := view.store.result(*key):
            return Backtest(**stored | {"trials": tuple(Trial(**one) for one in stored["trials"])})
        unfused = kind.source == "fusion" and limit is None
        inputs = fused_signal.records(view, kind_name) if unfused else lives
        if executor := view.workspace.executor:
            result = executor.submit(run_backtest, inputs, limit, chosen, shares).result()
        else:
            result = run_backtest(inputs, limit, chosen, shares, progress)
        view.store.keep_result(*key, asdict(result))
        return result

    question, title = ("backtest", kind_name, limit, chosen), f"Backtesting {kind_name}"
    return view.slow(question, kind_revision(view, kind_name), title, compute, progress)


@dataclass(frozen=True)
class ModelResult:
    """One model's backtest, or the `problem` that prevents it."""

    label: str
    options: WearOptions
    in_use: bool
    result: Backtest | None = None
    problem: str = ""


def model_results(view: View, kind_name: str, level: float | None = None) -> list[ModelResult]:
    """Every model on the same lives, the kind's own first."""

    def compute(view: View, progress: Progress) -> list[ModelResult]:
        own = kind_options(view.plant.kind(kind_name))
        usual = [replace(own, model=name, shape=None, plain=False) for name in MODELS]
        choices = dict.fromkeys([own, *usual, replace(own, model="auto", shape=None, plain=True)])
        found = []
        for done, options in enumerate(choices):
            one = ModelResult(_label(options), options, options == own)
            try:
                report = part_of(progress, done, len(choices))
                found.append(
                    replace(one, result=kind_backtest(view, kind_name, level, options, report))
                )
            except WearlineError as error:
                found.append(replace(one, problem=str(error)))
        return found

    title = f"Comparing the models on {kind_name}"
    return view.slow(("models", kind_name, level), kind_revision(view, kind_name), title, compute)


def _label(options: WearOptions) -> str:
    parts = [MODELS[options.model].label, options.shape, "textbook" if options.plain else None]
    return ", ".join(filter(None, parts))


def testable_kinds(view: View) -> list[str]:
    """Those with a wear model first, then those that have signals to make one from."""
    plant = view.plant
    read = [name for name in plant.kinds if any(map(view.signals, plant.of_kind(name)))]
    wearing = [n for n, kind in plant.kinds.items() if has_wear_model(kind) and plant.of_kind(n)]
    return list(dict.fromkeys([*wearing, *read]))


def level_to_try(view: View, kind_name: str) -> float | None:
    """A round level that about half of the lives have passed, for a kind that has no ends yet."""
    kind = view.plant.kind(kind_name)
    lives: Lives = [life for life in kind_lives(view, kind_name) if life.ages.size > 2]
    if not lives:
        return None
    sign = limits.sign_of(limits.direction_of(lives, kind_limit(kind), kind.direction))
    reached = float(np.median([np.max(sign * life.levels) for life in lives]))
    way = reached - sign * limits.typical_start(lives)
    if way <= 0:
        return None
    step = 10.0 ** np.floor(np.log10(way / 5))
    return float(f"{sign * np.floor(reached / step) * step:.10g}")
