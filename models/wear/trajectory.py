"""The trajectory model: a life will end as the earlier lives that it resembles ended."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtrit

from wearline.models.arrays import Floats
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.estimates import Parameter
from wearline.models.lifetime import Lifetime
from wearline.models.progress import Progress, no_progress
from wearline.models.strict_json import strict
from wearline.models.wear import limits
from wearline.models.wear.backtest import end_of_life
from wearline.models.wear.base import (
    FitSummary,
    Forecast,
    Life,
    Limit,
    Lives,
    Status,
    WearFit,
    WearOptions,
)
from wearline.models.wear.blocks import Blocks
from wearline.models.wear.cleaning import Cleaned, clean
from wearline.models.wear.curves import NODES, Curves, learn_curves
from wearline.models.wear.drawn_life import DrawnLife
from wearline.models.wear.manner import manner_of
from wearline.models.wear.similarity import LengthPrior, Library, Match, recut
from wearline.models.wear.summaries import summary_from_json, summary_to_json, with_values

LABEL = "Trajectories of earlier lives"

_BLOCKS = 20
_MOST_CURVES = 300
_MOST_RUNNING = 20
_PRIOR_SPREAD = 0.4
"""Of the logarithm of a life's length, before any is seen. Worth one life."""


@dataclass(frozen=True, eq=False)
class TrajectoryFit(WearFit):
    """The kind's ended lives as curves that run from the level `new` to `new + span`.

    With `to_failure`, lives end when they fail, at whatever level, and the summary's limit only
    describes those levels. Otherwise they end at the limit. `freedom` is the number of lives
    behind the distribution of lengths.
    """

    summary: FitSummary
    curves: Curves
    new: float
    span: float
    to_failure: bool
    freedom: float

    @cached_property
    def _library(self) -> Library:
        values = {parameter.name: parameter.value for parameter in self.summary.parameters}
        prior = LengthPrior(np.log(values["life"]), values["life_spread"], self.freedom)
        curves = replace(self.curves, noise=(values["noise"] / self.span) ** 2)
        spread = 0.0 if self.to_failure else limits.required(self.summary.limit).spread
        return Library(curves, prior, (spread / self.span) ** 2 / 3)

    def _library_to(self, limit: Limit | None) -> Library:
        own = self._library
        if limit is None or limit == self.summary.limit:
            return own
        curves = recut(own.curves, (limits.required(limit).level - self.new) / self.span)
        longer = float(np.log(curves.lengths / own.curves.lengths).mean())
        prior = replace(own.prior, centre=own.prior.centre + longer)
        return Library(curves, prior, (limit.spread / self.span) ** 2 / 3)

    def _read(self, life: Life) -> tuple[Cleaned, Blocks, float]:
        """The life without faulty readings, its scaled blocks, and its age."""
        if not life.levels.size:
            raise limits.TooFewReadings(f"{life.asset} has no readings.")
        cleaned = _clean(life, np.sign(self.span), abs(self.span))
        part = cleaned.parts[-1]
        return cleaned, _blocks(part, self.new, self.span), float(part.ages[-1])

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        cleaned, blocks, age = self._read(life)
        last = float(cleaned.parts[-1].levels[-1])
        limit = limits.required(limit or self.summary.limit)
        binding = not self.to_failure or limit != self.summary.limit
        if binding and limits.is_past(last, limit, self.summary.direction):
            return Forecast(Status.PAST_LIMIT, Reached(), last, remarks=cleaned.remarks)
        library = self._library_to(limit)
        matches = library.matches(blocks, age)
        shift, (length,) = _likely_lengths(matches, age, 1)
        path = self.new + self.span * library.paths(blocks, np.array([length]), shift)[0][0]
        now = shift + age / length
        shares = np.array([now, max(now - 0.05, 0.0), min(now + 0.05, 1.0)])
        level, before, after = np.interp(shares, NODES, path)
        trend = (after - before) / ((shares[2] - shares[1]) * length)
        return Forecast(Status.OK, _lifetime(matches), float(level), float(trend), cleaned.remarks)

    def new_life(self, limit: Limit | None = None) -> Lifetime:
        prior = self._library_to(limit).prior
        logs = prior.centre + np.linspace(-1, 1, 201) * min(8 * prior.spread, np.log(100))
        return _lifetime([Match(0.0, np.exp(logs), prior.log_density(logs))])

    def level_quantiles(self, life: Life, ahead: Floats, probabilities: Floats) -> Floats:
        _, blocks, age = self._read(life)
        shift, lengths = _likely_lengths(self._library.matches(blocks, age), age, 40)
        means, variances = self._library.paths(blocks, lengths, shift)
        # No life was seen past its end, so a path goes on at the mean curve's last pace.
        pace = (self._library.mean[-1] - np.interp(0.9, NODES, self._library.mean)) / 0.1
        scores = ndtri((np.arange(25) + 0.5) / 25)[:, None]
        levels = []
        for length, mean, variance in zip(lengths, means, variances, strict=True):
            shares = shift + (age + np.asarray(ahead)) / length
            middle = np.interp(shares, NODES, mean) + pace * np.maximum(shares - 1, 0)
            levels.append(middle + scores * np.sqrt(np.interp(shares, NODES, variance)))
        return np.quantile(self.new + self.span * np.vstack(levels), probabilities, axis=0)

    def residuals(self, life: Life) -> tuple[Floats, Floats]:
        _, blocks, age = self._read(life)
        shift, (length,) = _likely_lengths(self._library.matches(blocks, age), age, 1)
        surprises = self._library.surprises(blocks, length, shift)
        return blocks.ages + life.ages[-1] - age, np.sign(self.span) * surprises

    def with_parameters(self, values: Mapping[str, float]) -> "TrajectoryFit":
        summary = with_values(self.summary, values)
        for name, value in values.items():
            if value < 0 or (value == 0 and name != "noise"):
                raise WearlineError(f"The parameter {name} must be above 0.")
        return replace(self, summary=summary)

    def to_json(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("new", "span", "to_failure", "freedom")}
        summary, curves = summary_to_json(self.summary), strict(asdict(self.curves))
        return {"type": "trajectory", "summary": summary, "curves": curves, **fields}


def restore_trajectory(data: Mapping[str, Any]) -> TrajectoryFit:
    def restored(held: Mapping[str, Any]) -> Curves:
        arrays: dict[str, Any] = {k: np.array(v) for k, v in held.items() if isinstance(v, list)}
        manner = held.get("manner")
        return Curves(**arrays, noise=held["noise"], manner=manner and restored(manner))

    curves = restored(data["curves"])
    fields = (data[name] for name in ("new", "span", "to_failure", "freedom"))
    return TrajectoryFit(summary_from_json(data["summary"]), curves, *fields)


def fit_trajectory(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress = no_progress
) -> TrajectoryFit:
    """Learn from the lives that failed or reached the limit.

    A `limit` that is the one learned from the failures counts as none: those lives are whole.
    """
    if options.plain:
        raise WearlineError("The trajectory model has no textbook form. Leave out --plain.")
    learned = limits.learn_limit(lives)
    to_failure = limit is None or limit == learned
    ending = None if to_failure else limit
    direction = limits.direction_of(lives, ending, options.direction)
    sign, way = limits.sign_of(direction), max(float(np.ptp(life.levels)) for life in lives)
    parts = [part for life in lives for part in _clean(life, sign, way).parts]
    ends = [(part, end_of_life(part, ending, direction)) for part in parts]
    ended = _spread_out([_until(life, end) for life, end in ends if end], _MOST_CURVES)
    if not ended:
        raise limits.TooFewReadings(
            "The trajectory model needs an earlier life that failed or reached the limit, and "
            "there is none. Add such lives, or use another model."
        )
    new = float(np.median([life.levels[: 1 + life.ages.size // 20].mean() for life in ended]))
    span = float(np.median([life.levels[-1] for life in ended])) - new
    if sign * span <= 1e-12 * abs(new):
        raise limits.NoTrend(
            f"No trend: the signal did not go {direction} over the lives that ended, so it does "
            "not tell their wear."
        )
    curves = _curves(ended, new, span)
    progress(0.5)

    running = [life for life, end in ends if end is None and life.ages.size > 1]
    if ending:
        running = [
            life for life in running if not limits.is_past(life.levels[0], ending, direction)
        ]
    prior = _length_prior(curves, running, new, span)
    count = f"{len(ended)} earlier {'life' if len(ended) == 1 else 'lives'}"
    few = f"With only {count} to compare with, the intervals rest partly on assumptions."
    summary = FitSummary(
        model="trajectory",
        shape=None,
        label=LABEL,
        direction=direction,
        limit=limit or learned,
        parameters=_parameters(prior, np.sqrt(curves.noise) * abs(span)),
        log_likelihood=None,
        reason=f"Each life is compared with {count} that "
        f"{'ended in failure' if to_failure else 'reached the limit or failed'}.",
        warnings=(few,) if len(ended) < 5 else (),
    )
    return TrajectoryFit(summary, curves, new, span, to_failure, prior.freedom)


def _clean(life: Life, sign: float, way: float) -> Cleaned:
    """The manner is kept, unless a suspected renewal has the ages start anew."""
    cleaned = clean(life, sign, way)
    if len(cleaned.parts) > 1:
        return cleaned
    (part,) = cleaned.parts
    return replace(cleaned, parts=(replace(life, ages=part.ages, levels=part.levels),))


def _blocks(life: Life, new: float, span: float) -> Blocks:
    return Blocks.of(life.ages, (life.levels - new) / span, _BLOCKS, manner_of(life))


def _curves(ended: Lives, new: float, span: float) -> Curves:
    """A few lives without a manner, as after a dead sensor, give way to the many that have one."""
    mannered = [life for life in ended if manner_of(life) is not None]
    ended = mannered if len(mannered) >= 0.8 * len(ended) else ended
    lengths = np.array([life.ages[-1] for life in ended])
    curves = learn_curves([(life.ages, (life.levels - new) / span) for life in ended], lengths)
    manners = [(life.ages, m) for life in ended if (m := manner_of(life)) is not None]
    if len(manners) < len(ended):
        return curves
    return replace(curves, manner=learn_curves(manners, lengths, curves.levels.mean(axis=0)))


def _until(life: Life, end: float) -> Life:
    ages = np.append(life.ages[life.ages < end * (1 - 1e-9)], end)
    return replace(life, ages=ages, levels=np.interp(ages, life.ages, life.levels))


def _spread_out(lives: Lives, most: int) -> list[Life]:
    """At most `most` of `lives`, evenly from the shortest to the longest."""
    ordered = sorted(lives, key=lambda life: life.ages[-1])
    places = np.linspace(0, len(lives) - 1, min(len(lives), most)).round().astype(int)
    return [ordered[place] for place in places]


def _length_prior(curves: Curves, running: Lives, new: float, span: float) -> LengthPrior:
    """The distribution of lengths, by expectation-maximisation over ended and running lives.

    The first lives to end are the short ones. Alone, they would make every forecast too early.
    """
    logs = np.log(curves.lengths)
    freedom = logs.size + 1.0

    def prior(centre: float, squares: float, count: int) -> LengthPrior:
        variance = (squares + _PRIOR_SPREAD**2) / count * (1 + 1 / count)
        return LengthPrior(centre, float(np.sqrt(variance)), freedom)

    first = now = prior(float(logs.mean()), logs.var() * logs.size, logs.size)
    some = _spread_out(running, _MOST_RUNNING)
    if not some:
        return first
    library, evidence = Library(curves, first), []
    for life in some:
        matches = library.matches(_blocks(life, new, span), life.ages[-1])
        totals = np.log(
            np.concatenate([(life.ages[-1] + m.remaining) / (1 - m.shift) for m in matches])
        )
        masses = np.concatenate([match.log_masses for match in matches])
        evidence.append((totals, masses - first.log_density(totals)))
    each, count = len(running) / len(some), logs.size + len(running)
    for _ in range(10):
        moments = np.zeros(2)
        for totals, log_likelihood in evidence:
            weights = _normalised(log_likelihood + now.log_density(totals))
            moments += each * np.array([totals, totals**2]) @ weights
        centre = float(logs.sum() + moments[0]) / count
        now = prior(centre, logs @ logs + moments[1] - count * centre**2, count)
    return now


def _parameters(prior: LengthPrior, noise: float) -> tuple[Parameter, ...]:
    reach = stdtrit(prior.freedom, 0.975) * prior.spread / np.sqrt(prior.freedom)
    life, low, high = np.exp(prior.centre + np.array([0, -reach, reach])).tolist()
    return (
        Parameter("life", life, low, high, "Median length of a whole life"),
        Parameter("life_spread", prior.spread, meaning="Spread of the logarithm of that length"),
        Parameter("noise", float(noise), meaning="Standard deviation of a reading's noise"),
    )


def _normalised(logs: Floats) -> Floats:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _likely_lengths(matches: Sequence[Match], age: float, count: int) -> tuple[float, Floats]:
    """The most likely shift, and `count` equally likely lengths of the whole life under it."""
    best = max(matches, key=lambda match: np.logaddexp.reduce(match.log_masses))
    remaining = _lifetime([best]).quantile((np.arange(count) + 0.5) / count)
    return best.shift, (age + remaining) / (1 - best.shift)


def _lifetime(matches: Sequence[Match]) -> DrawnLife:
    coarse = np.unique(np.log(np.concatenate([match.remaining for match in matches])))
    logs = np.interp(np.linspace(0, coarse.size - 1, 240), np.arange(coarse.size), coarse)
    each = [np.interp(logs, np.log(match.remaining), match.log_density) for match in matches]
    density = _normalised(np.logaddexp.reduce(each, axis=0))
    # Below the first point the density of time itself is taken as level.
    chances = np.cumsum(np.append(density[0], (density[1:] + density[:-1]) / 2 * np.diff(logs)))
    return DrawnLife(logs, np.append(0.0, chances / chances[-1])[None])
