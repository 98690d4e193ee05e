"""The textbook forecast: pooled parameters taken as exact, alike assets, exact readings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtri

from wearline.models.arrays import Floats
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.wear import limits, pooled
from wearline.models.wear.base import (
    PROCESSES,
    Candidate,
    Direction,
    FitSummary,
    Forecast,
    Life,
    Limit,
    Lives,
    Status,
    WearFit,
    WearOptions,
)
from wearline.models.wear.increments import Increments
from wearline.models.wear.passage import GammaPassage, WienerPassage
from wearline.models.wear.shapes import SHAPE_PARAMETERS, SHAPES, Clock
from wearline.models.wear.summaries import summary_from_json, summary_to_json, with_values

_LIMIT_NODES = 32


@dataclass(frozen=True)
class PlainFit(WearFit):
    """A gamma process, Wiener process or geometric Brownian motion on a shape's clock Λ.

    gamma: the wear over a step is `Gamma(shape c·ΔΛ, rate b)`.
    wiener: `dY = μ dΛ + σ dW(Λ)`.   gbm: `dY = μY dΛ + σY dW(Λ)`.

    `start` is the level of a new asset, and `resolution` that of the gauge.
    """

    summary: FitSummary
    start: float
    resolution: float

    @cached_property
    def values(self) -> dict[str, float]:
        return {parameter.name: parameter.value for parameter in self.summary.parameters}

    @cached_property
    def clock(self) -> Clock:
        shape = self.summary.shape or "linear"
        return Clock(shape, **{name: self.values[name] for name in SHAPE_PARAMETERS[shape]})

    @property
    def _sign(self) -> float:
        return limits.sign_of(self.summary.direction)

    @property
    def _drift(self) -> float:
        """The mean change of the level, or of its logarithm, per unit of the clock."""
        if self.summary.model == "gamma":
            return self._sign * self.values["c"] / self.values["b"]
        return self.values["mu"] - (self.summary.model == "gbm") * self.values["sigma"] ** 2 / 2

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        limit = limits.required(limit or self.summary.limit)
        if not life.levels.size:
            raise limits.TooFewReadings(f"{life.asset} has no readings.")
        age, level = float(life.ages[-1]), float(life.levels[-1])
        rate = self.values["mu"] * level if self.summary.model == "gbm" else self._drift
        speed = float(self.clock.speed(age))
        trend = rate * speed if age > 0 or self.clock.shape != "power" else None
        if limits.is_past(level, limit, self.summary.direction):
            return Forecast(Status.PAST_LIMIT, Reached(), level, trend)
        if self._sign * self._drift <= 0:
            return Forecast(Status.NO_TREND, None, level, trend)
        return Forecast(Status.OK, self.passage(age, level, limit), level, trend)

    def passage(self, age: float, level: float, limit: Limit) -> GammaPassage | WienerPassage:
        """The time from `level` at `age` to a limit that is not yet passed."""
        ends, weights = limits.limit_nodes(limit, level, self.summary.direction, _LIMIT_NODES)
        way = (self.clock, age, self._sign * self._change(level, ends), weights)
        if self.summary.model == "gamma":
            return GammaPassage(*way, self.values["c"], self.values["b"])
        return WienerPassage(*way, self._sign * self._drift, self.values["sigma"])

    def new_life(self, limit: Limit | None = None) -> Lifetime | None:
        return self.forecast(Life("new", np.zeros(1), np.array([self.start])), limit).lifetime

    def level_quantiles(self, life: Life, ahead: Floats, probabilities: Floats) -> Floats:
        passed = self.clock.elapsed(life.ages[-1], ahead)
        level, shares = life.levels[-1], np.asarray(probabilities, dtype=float)[:, None]
        if self.summary.model == "gamma":
            shapes = np.clip(self.values["c"] * passed, 1e-300, 1e15)
            wear = gammaincinv(shapes, shares if self._sign > 0 else 1 - shares)
            return level + self._sign * wear / self.values["b"]
        change = self._drift * passed + self.values["sigma"] * np.sqrt(passed) * ndtri(shares)
        if self.summary.model == "gbm":
            return level * np.exp(np.minimum(change, 300))
        return level + change

    def residuals(self, life: Life) -> tuple[Floats, Floats]:
        passed = self.clock.elapsed(life.ages[:-1], np.diff(life.ages))
        change = self._change(life.levels[:-1], life.levels[1:])
        if self.summary.model != "gamma":
            spread = self.values["sigma"] * np.sqrt(passed)
            return life.ages[1:], (change - self._drift * passed) / spread
        rise = np.where(self._sign * change > 0, self._sign * change, self.resolution / 2)
        shares = gammainc(self.values["c"] * passed, self.values["b"] * rise)
        return life.ages[1:], ndtri(shares.clip(1e-15, 1 - 1e-15))

    def with_parameters(self, values: Mapping[str, float]) -> "PlainFit":
        summary = with_values(self.summary, values)
        for name, value in values.items():
            if name not in pooled.SIGNED and value <= 0:
                raise WearlineError(f"The parameter {name} must be above 0.")
        return replace(self, summary=summary)

    def to_json(self) -> dict[str, Any]:
        summary = summary_to_json(self.summary)
        return {
            "type": "plain",
            "summary": summary,
            "start": self.start,
            "resolution": self.resolution,
        }

    def _change(self, before: float | Floats, after: Floats) -> Floats:
        if self.summary.model != "gbm":
            return after - before
        if np.any(np.minimum(before, after) <= 0):
            raise WearlineError(
                "Geometric Brownian motion needs readings and a limit above 0. "
                "Use the Wiener process or the automatic choice."
            )
        return np.log(after / before)


def restore_plain(data: Mapping[str, Any]) -> PlainFit:
    return PlainFit(summary_from_json(data["summary"]), data["start"], data["resolution"])


def fit_plain(lives: Lives, limit: Limit | None, options: WearOptions) -> PlainFit:
    """The named process and shape (linear unless told); for `auto`, the lowest AICc."""
    direction = limits.direction_of(lives, limit, options.direction)
    steps = Increments.of(lives, options.resolution)
    auto = options.model == "auto"
    shapes = (options.shape,) if options.shape else SHAPES if auto else ("linear",)
    estimates, refusals, candidates = {}, [], []
    for model in PROCESSES if auto else (options.model,):
        for shape in shapes:
            chosen = replace(options, model=model, shape=shape, plain=True)
            candidate = Candidate(f"{PROCESSES[model]}, {shape}", chosen)
            try:
                estimate = _estimate(lives, steps, limit, direction, model, shape)
            except WearlineError as refusal:
                refusals.append(refusal)
                candidates.append(replace(candidate, refusal=str(refusal)))
            else:
                estimates[candidate.label] = estimate
                candidates.append(replace(candidate, aicc=estimate.aicc(steps.count)))
    if not estimates:
        raise refusals[0]

    ranked = [candidate for candidate in candidates if candidate.aicc is not None]
    if ranked:
        best = min(ranked, key=lambda candidate: round(candidate.aicc or 0.0, 6))
        reason = f"{best.label} has the lowest AICc of the {len(ranked)} that could be compared."
    else:
        best = next(candidate for candidate in candidates if not candidate.refusal)
        reason = (
            f"{best.label} is the simplest that fits: the readings are too few to compare models."
        )
    estimate = estimates[best.label]
    warnings = []
    if estimate.at_bound:
        warnings.append(
            "The readings do not pin this model's parameters down, so they have no intervals "
            "and the forecast may be far too sure of itself."
        )
    summary = FitSummary(
        model=best.options.model,
        shape=best.options.shape,
        label=f"{best.label} (textbook)",
        direction=direction,
        limit=limit,
        parameters=estimate.parameters,
        log_likelihood=estimate.log_likelihood,
        reason=reason if auto else f"{best.label}, as asked, with its parameters taken as exact.",
        candidates=tuple(replace(c, weight=float(c is best)) for c in candidates),
        warnings=tuple(warnings),
    )
    return PlainFit(
        summary, limits.level_when_new(lives[:: 1 + len(lives) // 200], direction), steps.resolution
    )


def _estimate(
    lives: Lives,
    steps: Increments,
    limit: Limit | None,
    direction: Direction,
    model: str,
    shape: str,
) -> pooled.Estimate:
    needed = 2 + len(SHAPE_PARAMETERS[shape])
    if steps.count < needed:
        raise limits.TooFewReadings(
            f"Too few readings: the {shape} shape needs {needed} steps from one reading to the "
            f"next, over all assets of the kind, and there {'is' if steps.count == 1 else 'are'} "
            f"{steps.count}. Add readings."
        )
    if steps.unchanged.all():
        raise limits.NoTrend("No trend: every reading equals the one before it.")
    if model == "gamma":
        _refuse_reversals(lives, steps, direction)
        return pooled.fit_gamma(steps, limits.sign_of(direction), shape)
    if model == "gbm":
        limits.require_positive(lives, limit)
    return pooled.fit_wiener(steps, shape, geometric=model == "gbm")


def _refuse_reversals(lives: Lives, steps: Increments, direction: Direction) -> None:
    rise = limits.sign_of(direction) * (steps.after - steps.before)
    back = np.flatnonzero((rise < 0) & ~steps.unchanged)
    if back.size:
        at = back[0]
        age = steps.age[at] + steps.gap[at]
        error = limits.NoTrend if rise.sum() <= 0 else WearlineError
        raise error(
            f"{lives[steps.owner(at)].asset} {'falls' if direction == 'up' else 'rises'} from "
            f"{steps.before[at]:g} to {steps.after[at]:g} at age {age:g}, "
            "and the textbook gamma process only moves toward the limit. Use the default "
            "forecast (without --plain), which allows for reading noise."
        )
