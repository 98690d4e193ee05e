"""The Bayesian exponential model: `y(t) = φ + θ·exp(βt + ε − σ²/2)`, from the trend's onset.

φ, σ and the prior of (log θ, β) are learned from the kind's lives, and each life's readings
update that prior in closed form. Levels and times are rescaled first, so no unit matters.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from wearline.models.arrays import Floats
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.estimates import Parameter
from wearline.models.lifetime import Lifetime
from wearline.models.progress import Progress, no_progress
from wearline.models.strict_json import strict
from wearline.models.wear import limits
from wearline.models.wear.base import (
    FitSummary,
    Forecast,
    Life,
    Limit,
    Lives,
    Remark,
    Status,
    WearFit,
    WearOptions,
)
from wearline.models.wear.blocks import Blocks
from wearline.models.wear.cleaning import clean
from wearline.models.wear.log_forecast import LogForecast
from wearline.models.wear.log_line import (
    Draws,
    anchors,
    learn_draws,
    least_squares_curves,
    logs_and_weights,
    regress,
    stratified,
)
from wearline.models.wear.onset import FALSE_ONSET_RATE, find_onset, trend_start
from wearline.models.wear.summaries import summary_from_json, summary_to_json, with_values

LABEL = "Exponential curve"

_BLOCKS = 24
_MOST_LIVES = 40
_READINGS_FOR_A_VERDICT = 5
_VAGUE = 1e4 * np.eye(2)[None]


@dataclass(frozen=True, eq=False)
class _Stretch:
    """A life's scaled readings from its onset. `key` tells the life again when it has grown."""

    key: tuple[str, float, float]
    blocks: Blocks
    start: float


@dataclass(frozen=True, eq=False)
class ExponentialFit(WearFit):
    """Scaled, a level is `(y − origin) / span`, which rises with wear, and a time is `t / unit`.

    `from_new` says that the kind's lives wear from their first reading, so that a young one need
    not prove its own trend. `faster` and `higher` are what-if factors on β and θ.
    """

    summary: FitSummary
    origin: float
    span: float
    unit: float
    stretches: tuple[_Stretch, ...]
    draws: Draws
    from_new: bool
    faster: float = 1.0
    higher: float = 1.0

    @cached_property
    def _estimates(self) -> Floats:
        """(log θ, β) by life and draw."""
        return np.array([regress(one.blocks, self.draws).estimate for one in self.stretches])

    def _prior(self, life: Life | None) -> tuple[Floats, Floats] | None:
        """From the kind's other lives, with a draw of the kind's uncertain mean in each row."""
        key = _key(life) if life else None
        others = self._estimates[[one.key != key for one in self.stretches]]
        count = len(others)
        if not count:
            return None
        mean = others.mean(axis=0)
        away = (others - mean).transpose(1, 0, 2)
        # Two or three lives can agree by chance, so a doubt is added that fades with their number.
        doubt = (np.abs(mean[:, 1:]) * np.array([0.1, 0.5]) + 1e-6) ** 2 / count
        covariance = (away.mT @ away + doubt[:, None, :] * np.eye(2)) / max(count - 1, 1)
        return _drawn(mean, covariance / count), covariance

    def _cleaned(self, life: Life) -> tuple[Life, tuple[Remark, ...]]:
        if not life.levels.size:
            raise limits.TooFewReadings(f"{life.asset} has no readings.")
        cleaned = clean(life, np.sign(self.span), abs(self.span))
        return cleaned.parts[-1], cleaned.remarks

    def _look_ahead(self, life: Life) -> LogForecast | Status:
        levels = (life.levels - self.origin) / self.span
        began = _restart(life.ages, levels)
        prior, draws = self._prior(life), self.draws
        stretch = _stretch(life, levels, began or 0, self.unit)
        outside = anchors(stretch.blocks, draws.additive).max() <= np.median(draws.phi) or (
            not draws.additive and stretch.blocks.levels.min() <= np.median(draws.phi)
        )
        if began is None and (prior is None or outside or not self.from_new):
            return _unproven(life)
        if outside:
            prior, draws = None, learn_draws([stretch.blocks])
        regression = regress(stretch.blocks, draws)
        mean, covariance = prior or (regression.estimate, _VAGUE)
        now = (life.ages[-1] - stretch.start) / self.unit
        found = LogForecast.of(regression, draws, mean, covariance, now)
        # Without an onset of its own, a life must at least look like its wearing sisters.
        if began is None and (
            found.p_rising < 0.9 or found.mean(found.slope) < mean[:, 1].mean() / 4
        ):
            return _unproven(life)
        return found if found.p_rising > 0.5 else Status.NO_TREND

    def _lifetime(self, found: LogForecast, limit: Limit) -> Lifetime:
        level, spread = (limit.level - self.origin) / self.span, limit.spread / abs(self.span)
        return found.moved(self.faster, self.higher).lifetime(level, spread, self.unit)

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        limit = limits.required(limit or self.summary.limit)
        part, remarks = self._cleaned(life)
        last = float(part.levels[-1])
        if onset := find_onset(part.ages, part.levels / self.span):
            age = part.ages[onset.clear] + life.ages[-1] - part.ages[-1]
            remarks += (Remark("onset", float(age), "The trend became clear."),)
        if limits.is_past(last, limit, self.summary.direction):
            return Forecast(Status.PAST_LIMIT, Reached(), last, remarks=remarks)
        found = self._look_ahead(part)
        if isinstance(found, Status):
            return Forecast(found, None, last, remarks=remarks)
        above = np.exp(found.level)
        level = self.origin + self.span * found.mean(found.phi + above)
        trend = self.span * self.faster * found.mean(found.slope * above) / self.unit
        return Forecast(Status.OK, self._lifetime(found, limit), level, trend, remarks)

    def new_life(self, limit: Limit | None = None) -> Lifetime | None:
        """None where lives have a quiet time first, whose length this model does not learn."""
        prior = self._prior(None)
        if prior is None or not self.from_new:
            return None
        start = float(np.median([one.start for one in self.stretches])) / self.unit
        found = LogForecast.unread(self.draws, *prior, -start)
        return self._lifetime(found, limits.required(limit or self.summary.limit))

    def level_quantiles(self, life: Life, ahead: Floats, probabilities: Floats) -> Floats:
        part = self._cleaned(life)[0]
        found = self._look_ahead(part)
        if isinstance(found, Status):
            recent = np.quantile(part.levels[-30:], probabilities)
            return np.repeat(recent[:, None], len(ahead), axis=1)
        moved, times = found.moved(self.faster, self.higher), np.asarray(ahead) / self.unit
        return self.origin + abs(self.span) * moved.levels(times, probabilities, np.sign(self.span))

    def residuals(self, life: Life) -> tuple[Floats, Floats]:
        part = self._cleaned(life)[0]
        levels = (part.levels - self.origin) / self.span
        stretch = _stretch(part, levels, _restart(part.ages, levels) or 0, self.unit)
        times = stretch.blocks.ages
        if times.size < 3:
            return np.empty(0), np.empty(0)
        shared = self.draws.phi, self.draws.sigma, self.draws.wander
        phi, sigma, wander = (np.median(values, keepdims=True) for values in shared)
        draw = Draws(phi, sigma, wander, self.draws.additive)
        (logs,), (weights,) = logs_and_weights(stretch.blocks, draw)
        start, slope = regress(stretch.blocks, draw).estimate[0]
        root = np.linalg.cholesky(wander * np.minimum.outer(times, times) + np.diag(1 / weights))
        left = np.linalg.solve(root * sigma, logs - start - slope * times)
        ages = stretch.start + times * self.unit + life.ages[-1] - part.ages[-1]
        return ages, np.sign(self.span) * left

    def with_parameters(self, values: Mapping[str, float]) -> "ExponentialFit":
        summary = with_values(self.summary, values)
        old = {parameter.name: parameter.value for parameter in self.summary.parameters}
        new = {**old, **values}
        ratios = {name: new[name] / old[name] for name in old if name != "phi"}
        for name, ratio in ratios.items():
            if ratio <= 0:
                raise WearlineError(f"The parameter {name} cannot be 0 or change its sign.")
        lowest = min(anchors(one.blocks, self.draws.additive).min() for one in self.stretches)
        depth = lowest - (new["phi"] - self.origin) / self.span
        if depth <= 0:
            side = "below" if self.span > 0 else "above"
            raise WearlineError(f"The parameter phi must lie {side} every reading.")
        deeper = depth / (lowest - (old["phi"] - self.origin) / self.span)
        phi = lowest - deeper * (lowest - self.draws.phi)
        sigma = self.draws.sigma * ratios["noise" if self.draws.additive else "sigma"]
        return replace(
            self,
            summary=summary,
            draws=replace(self.draws, phi=phi, sigma=sigma),
            faster=self.faster * ratios["beta"],
            higher=self.higher * ratios["theta"],
        )

    def to_json(self) -> dict[str, Any]:
        data = strict(asdict(self))
        return {**data, "type": "exponential", "summary": summary_to_json(self.summary)}


def restore_exponential(data: Mapping[str, Any]) -> ExponentialFit:
    def arrays(lists: Mapping[str, Any]) -> dict[str, Any]:
        return {
            k: np.array(value) if isinstance(value, list) else value for k, value in lists.items()
        }

    fields = {name: value for name, value in data.items() if name != "type"}
    fields["summary"] = summary_from_json(data["summary"])
    fields["draws"] = Draws(**arrays(data["draws"]))
    fields["stretches"] = tuple(
        _Stretch(tuple(one["key"]), Blocks(**arrays(one["blocks"])), one["start"])
        for one in data["stretches"]
    )
    return ExponentialFit(**fields)


def fit_exponential(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress = no_progress
) -> ExponentialFit:
    """Learn from the lives whose trend is clear. Flat ones say nothing about a curve."""
    if options.plain:
        raise WearlineError("The exponential model has no textbook form. Leave out --plain.")
    direction = limits.direction_of(lives, limit, options.direction)
    sign = limits.sign_of(direction)
    way = max(float(np.ptp(life.levels)) for life in lives)
    parts = [part for life in lives for part in clean(life, sign, way).parts]
    tested = [(part, _restart(part.ages, sign * part.levels)) for part in parts]
    rising = [(life, began) for life, began in tested if began is not None]
    if not rising:
        if all(_unproven(life) is Status.TOO_FEW_READINGS for life in lives):
            raise limits.TooFewReadings(
                "Too few readings: the exponential model needs a clear trend, which takes about "
                f"{_READINGS_FOR_A_VERDICT} readings of one asset. Add readings."
            )
        raise limits.NoTrend("No trend: no asset's readings clearly move toward the limit.")
    progress(0.5)
    # Only a life as long as those that showed their trend can count against wearing from new.
    enough = np.median([life.ages.size for life, _ in rising]) / 2
    starts = [began == 0 for life, began in tested if life.ages.size >= enough]
    some = rising[:: -(-len(rising) // _MOST_LIVES)]
    origin = float(np.median([life.levels[began] for life, began in some]))
    span = sign * float(np.median([np.ptp(life.levels[began:]) for life, began in some]))
    unit = float(np.median([life.ages[-1] - life.ages[began] for life, began in some]))
    stretches = tuple(
        _stretch(life, (life.levels - origin) / span, began, unit) for life, began in some
    )
    draws = learn_draws([one.blocks for one in stretches])
    source = "one life alone" if len(rising) == 1 else f"{len(rising)} lives"
    reason = (
        f"An exponential curve from the onset of each trend, learned from {source}. At most "
        f"{FALSE_ONSET_RATE * 100:.0f} % of flat lives are given a false onset."
    )
    summary = FitSummary("exponential", None, LABEL, direction, limit, (), None, reason)
    fit = ExponentialFit(
        summary, origin, span, unit, stretches, draws, bool(np.mean(starts) >= 2 / 3)
    )
    return replace(fit, summary=replace(summary, parameters=_parameters(fit)))


def _parameters(fit: ExponentialFit) -> tuple[Parameter, ...]:
    prior = fit._prior(None)
    if prior and len(fit.stretches) > 1:
        mean = prior[0]
    else:
        lone = regress(fit.stretches[0].blocks, fit.draws)
        covariance = np.linalg.inv(lone.information) * fit.draws.sigma[:, None, None] ** 2
        mean = _drawn(lone.estimate, covariance)
    drawn = {
        "phi": (fit.origin + fit.span * fit.draws.phi, "The level from which the curve grows"),
        "theta": (fit.span * np.exp(mean[:, 0]), "Distance from phi at the onset"),
        "beta": (mean[:, 1] / fit.unit, "Growth rate of that distance, per unit of time"),
    }
    if fit.draws.additive:
        drawn["noise"] = (abs(fit.span) * fit.draws.sigma, "Standard deviation of reading noise")
    else:
        drawn["sigma"] = (fit.draws.sigma, "Reading noise, as a share of that distance")
    found = []
    for name, (values, meaning) in drawn.items():
        middle, low, high = np.quantile(values, [0.5, 0.025, 0.975]).tolist()
        found.append(Parameter(name, middle, low, high, meaning))
    return tuple(found)


def _drawn(mean: Floats, covariance: Floats) -> Floats:
    """One stratified draw of (log θ, β) from each row's normal distribution."""
    scores = ndtri(np.column_stack([stratified(19), stratified(41)]))[..., None]
    return mean + (np.linalg.cholesky(covariance) @ scores)[..., 0]


def _key(life: Life) -> tuple[str, float, float]:
    return life.asset, float(life.ages[0]), float(life.levels[0])


def _unproven(life: Life) -> Status:
    few = life.ages.size < _READINGS_FOR_A_VERDICT
    return Status.TOO_FEW_READINGS if few else Status.NO_TREND


def _stretch(life: Life, levels: Floats, began: int, unit: float) -> _Stretch:
    start = float(life.ages[began])
    blocks = Blocks.of((life.ages[began:] - start) / unit, levels[began:], _BLOCKS)
    return _Stretch(_key(life), blocks, start)


def _restart(ages: Floats, levels: Floats) -> int | None:
    """The reading from which to fit a clear trend: the first, unless a quiet time came before.

    An exponential curve itself starts out flat, and dropping that part would lose what it says
    about φ. So a later start must explain the readings clearly better.
    """
    began = trend_start(ages, levels)
    if not began or ages.size < 8:
        return began and 0
    blocks = Blocks.of((ages - ages[0]) / np.ptp(ages), levels / np.ptp(levels), 64)
    starts = np.unique(np.linspace(0, min(1.1 * began, ages.size - 4), 16).astype(int))
    since = np.maximum(blocks.ages - ((ages[starts] - ages[0]) / np.ptp(ages))[:, None], 0.0)
    curves = least_squares_curves(blocks, since / since[:, -1:])
    left = np.average((blocks.levels - curves) ** 2, axis=1, weights=blocks.counts)
    left = np.maximum(left, 1e-4 * blocks.levels.var())
    better = left.min() < left[0] * np.exp(-12 / min(ages.size, 72))
    return int(starts[left.argmin()]) if better else 0
