"""How well a model would have forecast the lives whose end is known.

One asset is left out, the kind is fitted on the others' whole histories, and the asset's end is
forecast from its own past alone. Every choice that the fitting function makes, of a model or of
a limit, is thus made inside the fold.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wear import limits
from wearline.models.wear.base import Direction, Forecast, Life, Limit, Lives, WearOptions

SCORED_SHARES = (0.3, 0.5, 0.7, 0.9)
"""The shares of a life at which the headline figures are measured."""

ALL_SHARES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
"""Enough shares to draw how forecasts close in on the truth."""

ALPHA = 0.2
"""A median is accurate when it is within this share of the truth."""

LONGEST = 10.0
"""A forecast of more than this many whole lives, "never" included, is scored as this many."""

MOST_FOLDS = 30
"""With more assets to leave out than this, they are left out in groups."""

_PROBABILITIES = np.array([0.05, 0.5, 0.95])


class Forecaster(Protocol):
    """The part of a `WearFit` that a backtest uses."""

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast: ...


@dataclass(frozen=True)
class Trial:
    """One forecast against the truth, made at `age` for a life that ended at age `end`.

    `life` is the life's place among those given, and `share` the share of `end` that was aimed
    at. `low`, `median` and `high` are the 5, 50 and 95 % remaining lives, and `rank` is the
    forecast's chance of the true remaining life or less.

    Where no forecast could be made, `refusal` says why and the numbers are those of "no life is
    left": a miss, so that a model gains nothing by declining the hard cases.
    """

    asset: str
    life: int
    share: float
    age: float
    end: float
    low: float = 0.0
    median: float = 0.0
    high: float = 0.0
    rank: float = 1.0
    refusal: str = ""

    @property
    def true(self) -> float:
        """The true remaining life."""
        return self.end - self.age

    @property
    def held(self) -> bool:
        return self.low <= self.true <= self.high

    @property
    def unbounded(self) -> bool:
        return self.high > LONGEST * self.end

    @property
    def error(self) -> float:
        """|median − true| / T."""
        return abs(min(self.median, LONGEST * self.end) - self.true) / self.end

    @property
    def relative_error(self) -> float:
        """|median − true| / true."""
        return self.error * self.end / self.true

    @property
    def interval_score(self) -> float:
        """(width + 20 × distance outside the interval) / T."""
        low, high = min(self.low, LONGEST * self.end), min(self.high, LONGEST * self.end)
        return (high - low + 20 * max(low - self.true, self.true - high, 0.0)) / self.end


@dataclass(frozen=True)
class Scores:
    """Means over `forecasts` trials, None where there are none.

    `failed` of the trials gave no forecast, and `unbounded` of them no upper end within
    `LONGEST` lives. Both are in the means. `accurate` is the share of medians within ±`ALPHA`
    of the true remaining life.
    """

    forecasts: int
    held: int
    failed: int
    unbounded: int
    error: float | None
    relative_error: float | None
    coverage: float | None
    interval_score: float | None
    accurate: float | None

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> "Scores":
        def mean(values: Sequence[float]) -> float | None:
            return float(np.mean(values)) if trials else None

        return cls(
            forecasts=len(trials),
            held=sum(trial.held for trial in trials),
            failed=sum(bool(trial.refusal) for trial in trials),
            unbounded=sum(trial.unbounded for trial in trials),
            error=mean([trial.error for trial in trials]),
            relative_error=mean([trial.relative_error for trial in trials]),
            coverage=mean([trial.held for trial in trials]),
            interval_score=mean([trial.interval_score for trial in trials]),
            accurate=mean([trial.relative_error <= ALPHA for trial in trials]),
        )


@dataclass(frozen=True)
class Backtest:
    """All trials, with `method` saying in a sentence what was left out of each fit."""

    trials: tuple[Trial, ...]
    folds: int
    method: str

    @property
    def scored(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.share in SCORED_SHARES]

    @property
    def scores(self) -> Scores:
        """The headline figures: those of the forecasts at `SCORED_SHARES`."""
        return Scores.of(self.scored)

    @property
    def lives(self) -> int:
        return len({trial.life for trial in self.trials})

    def by_share(self) -> dict[float, Scores]:
        """Scores at each share of life: the α-λ accuracy, and the error by horizon."""
        shares = sorted({trial.share for trial in self.trials})
        return {s: Scores.of([t for t in self.trials if t.share == s]) for s in shares}

    def calibration(self, widths: Floats) -> Floats:
        """How often the central interval of each stated probability in `widths` held."""
        away = [np.inf if trial.refusal else abs(2 * trial.rank - 1) for trial in self.scored]
        return np.mean(np.array(away)[:, None] <= widths, axis=0) if away else widths * 0.0

    def prognostic_horizons(self) -> dict[int, Trial | None]:
        """Per life, the trial from which every median was within ±`ALPHA`·T of the truth.

        Its `true` is that life's prognostic horizon. None if even the last median was outside.
        """
        first: dict[int, Trial | None] = {}
        for trial in sorted(self.trials, key=lambda trial: trial.share):
            inside = trial.error <= ALPHA and not trial.refusal
            first[trial.life] = (first.get(trial.life) or trial) if inside else None
        return first


def affordable_folds(lives: int, options: WearOptions) -> int:
    """As many fits as a user will wait for. A large kind hardly misses a tenth of its lives."""
    if options.plain:
        return 200
    return MOST_FOLDS if lives <= MOST_FOLDS else 10


def end_of_life(life: Life, limit: Limit | None, direction: Direction) -> float | None:
    """The age at which `life` first reached the limit, interpolated, or else failed.

    None if it did neither, or was past the limit at its first reading.
    """
    if limit is not None:
        beyond = limits.sign_of(direction) * (life.levels - limit.level)
        past = np.flatnonzero(beyond >= 0)
        if past.size:
            pair = slice(past[0] - 1, past[0] + 1)
            return float(np.interp(0.0, beyond[pair], life.ages[pair])) if past[0] else None
    return float(life.ages[-1]) if life.failed and life.ages.size > 1 else None


def known_ends(lives: Lives, limit: Limit | None, direction: Direction | None) -> dict[int, float]:
    """Each `end_of_life` that there is, by the life's place."""
    direction = limits.direction_of(lives, limit, direction)
    ends = (end_of_life(life, limit, direction) for life in lives)
    return {place: end for place, end in enumerate(ends) if end is not None}


def first_readings(life: Life, count: int) -> Life:
    """`life` as it was known after `count` readings."""
    return replace(life, ages=life.ages[:count], levels=life.levels[:count], failed=False)


def backtest(
    lives: Lives,
    limit: Limit | None,
    fit: Callable[[Lives], Forecaster],
    direction: Direction | None = None,
    shares: Sequence[float] = SCORED_SHARES,
    most_folds: int = MOST_FOLDS,
    progress: Progress = no_progress,
) -> Backtest:
    """Forecast each ended life from its last reading at or before each of `shares` of its length.

    `limit` is the user's, never one learned from `lives`: without it, only failures end a life.
    `fit` gets the lives that are not left out, and may raise `WearlineError`. A share before a
    life's first reading gives no trial, since no model has anything to go on there.
    """
    ends = known_ends(lives, limit, direction)
    folds, method = _folds(lives, ends, most_folds)
    trials: list[Trial] = []
    for done, left_out in enumerate(folds):
        progress(done / len(folds))
        fitted: Forecaster | WearlineError
        try:
            fitted = fit([life for place, life in enumerate(lives) if place not in left_out])
        except WearlineError as refusal:
            fitted = refusal
        for place in sorted(left_out & ends.keys()):
            life, end = lives[place], ends[place]
            # The slack keeps a reading at exactly a share of the life in, in any time unit.
            counts = np.searchsorted(life.ages, np.array(shares) * end * (1 + 1e-9), "right")
            for share, count in zip(shares, counts, strict=True):
                if count:
                    trial = Trial(life.asset, place, share, float(life.ages[count - 1]), end)
                    trials.append(_forecast(trial, fitted, first_readings(life, count), limit))
    progress(1.0)
    return Backtest(tuple(trials), len(folds), method)


def _folds(lives: Lives, ends: dict[int, float], most: int) -> tuple[list[set[int]], str]:
    """The places of the lives that each fit leaves out, and a sentence that says so."""
    by_asset = len({life.asset for life in lives}) > 1
    owners = [(life.asset, 0 if by_asset else place) for place, life in enumerate(lives)]
    # Dealt out by length of life, so that each group holds short and long ones.
    ended = list(dict.fromkeys(owners[p] for p in sorted(ends, key=lambda p: (ends[p], owners[p]))))
    count = min(len(ended), most)
    groups = [set(ended[start::count]) for start in range(count)]
    folds = [{place for place, owner in enumerate(owners) if owner in group} for group in groups]
    one, many = ("asset", "assets") if by_asset else ("life", "lives")
    if count < len(ended):
        return folds, (
            f"The {len(ended)} {many} with a known end were left out in {count} groups, and each "
            "group was forecast by a fit to the rest."
        )
    return folds, f"Each {one} with a known end was left out and forecast by a fit to the rest."


def _forecast(
    trial: Trial, fitted: Forecaster | WearlineError, past: Life, limit: Limit | None
) -> Trial:
    if isinstance(fitted, WearlineError):
        return replace(trial, refusal=str(fitted))
    try:
        forecast = fitted.forecast(past, limit)
    except WearlineError as refusal:
        return replace(trial, refusal=str(refusal))
    if forecast.lifetime is None:
        return replace(trial, refusal=f"{forecast.status.replace('_', ' ').capitalize()}.")
    low, median, high = forecast.lifetime.quantile(_PROBABILITIES).tolist()
    rank = float(forecast.lifetime.cdf(trial.true))
    return replace(trial, low=low, median=median, high=high, rank=rank)
