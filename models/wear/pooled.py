"""Maximum-likelihood estimates of the textbook processes, pooled over a kind's increments.

The search runs on ages divided by the oldest, and on parameters that do not depend on the unit
of the level, so it takes the same path in any units.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np
from scipy.special import gammainc, gammaln, log_ndtr

from wearline.models.arrays import Floats
from wearline.models.estimates import Parameter
from wearline.models.wear.increments import Increments
from wearline.models.wear.optimise import Peak, maximise
from wearline.models.wear.shapes import SHAPE_PARAMETERS, Clock

MEANINGS = {
    "c": "How smooth the wear is: the larger, the less it scatters around its mean",
    "b": "Rate of the increments: the mean wear is c / b per unit of the shape's clock",
    "mu": "Drift: the mean change per unit of the shape's clock",
    "sigma": "Scatter: the standard deviation of the change over one unit of the clock",
    "u": "Exponent of age: above 1 the wear accelerates, below 1 it slows",
    "a": "How sharply the wear speeds up on either side of its quiet middle",
    "m": "Age of the quiet middle, where the wear is slowest",
}
SIGNED = {"mu", "m"}

# Starting points and bounds of log u, and of (log a, m) on ages scaled to end at 1.
_STARTS: dict[str, list[tuple[float, ...]]] = {
    "linear": [()],
    "power": [(-0.7,), (0.0,), (0.7,), (1.4,)],
    "sinh": list(product((0.0, 1.0, 2.0), (0.0, 0.25, 0.5, 0.75, 1.0))),
}
_LOW = {"linear": [], "power": [np.log(0.05)], "sinh": [np.log(0.05), -1.0]}
_HIGH = {"linear": [], "power": [np.log(12.0)], "sinh": [np.log(40.0), 2.0]}
# Readings exactly on a curve would have no scatter and an infinite likelihood.
_LEAST_SCATTER = 1e-4
_Z95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """`at_bound` says that the likelihood still rose at the edge of the range searched."""

    parameters: tuple[Parameter, ...]
    log_likelihood: float
    at_bound: bool

    def aicc(self, count: int) -> float | None:
        """None where `count` increments are too few to compare this model with others."""
        k = len(self.parameters)
        if count <= k + 1:
            return None
        return -2 * self.log_likelihood + 2 * k + 2 * k * (k + 1) / (count - k - 1)


def fit_gamma(steps: Increments, sign: float, shape: str) -> Estimate:
    """Increments are `Gamma(c·ΔΛ, rate b)`. None may fall, and at least one must rise."""
    rise = sign * (steps.after - steps.before)
    total, moved = rise.sum(), ~steps.unchanged
    age, gap, group = _distinct_steps(steps, shape)
    counts = np.bincount(group).astype(float)
    rising = np.bincount(group, moved)
    logs = np.bincount(group, np.log(np.where(moved, rise / total, 1.0)))
    still = np.flatnonzero(counts > rising)

    @lru_cache(maxsize=16)
    def shares(*bend: float) -> Floats:
        """Each step's share of the clock's whole run."""
        passed = _clock(shape, np.array([bend])).elapsed(age, gap).ravel()
        return passed / (passed @ counts)

    @lru_cache(maxsize=64)
    def costly(log_shapes: float, *bend: float) -> tuple[float, float]:
        """The sums that do not depend on the rate, which most trial points have in common."""
        shapes = np.exp(log_shapes) * shares(*bend)
        return shapes @ rising, shapes @ logs - gammaln(shapes) @ rising

    def likelihood(log_shapes: float, log_pace: float, *bend: float) -> float:
        """At log(Σ shapes), log(mean wear / wear seen) and the clock's parameters."""
        log_rate = log_shapes - log_pace
        shapes, value = costly(log_shapes, *bend)
        if still.size:
            within = np.exp(log_rate) * steps.resolution / total
            chances = _log_gamma_cdf(np.exp(log_shapes) * shares(*bend)[still], within)
            value += chances @ (counts - rising)[still]
        return value + shapes * log_rate - np.exp(log_rate)

    def named(point: Floats) -> dict[str, float]:
        clock = _user_clock(shape, point[2:], steps.oldest)
        first = clock.elapsed(age[0] * steps.oldest, gap[0] * steps.oldest)
        values = {
            "c": np.exp(point[0]) * shares(*point[2:])[0] / first,
            "b": np.exp(point[0] - point[1]) / total,
        }
        return values | {name: getattr(clock, name) for name in SHAPE_PARAMETERS[shape]}

    def start(bend: tuple[float, ...]) -> list[float]:
        """The maximum by Stirling's formula, which is close unless the shapes are tiny."""
        share = shares(*bend)
        misfit = max(float(share @ (np.log(share) * rising - logs)), 1e-300)
        half, rough = rising.sum() / 4, rising @ (1 / np.maximum(share, 0.05 / steps.count)) / 12
        return [np.log((half + np.sqrt(half**2 + misfit * rough)) / misfit), 0.0, *bend]

    def tied(log_shapes: float, log_pace: float, *bend: float) -> float:
        """With its peak at the wear seen, and as sharp there as the likelihood of exact steps."""
        return likelihood(log_shapes, 0.0, *bend) - np.exp(log_shapes) * log_pace**2 / 2

    def climb(objective: Callable[..., float]) -> Peak:
        return maximise(
            lambda points: np.array([objective(*point) for point in points]),
            np.array([start(bend) for bend in _STARTS[shape]]),
            np.array([-8.0, -8.0, *_LOW[shape]]),
            np.array([np.log(steps.count) - np.log(_LEAST_SCATTER) * 1.5, 8.0, *_HIGH[shape]]),
        )

    peak = climb(likelihood)
    # Step by step, a coarse gauge could have moved by almost a tick each time that it stood
    # still. Over a whole life it cannot hide more than one, so such a maximum is false.
    if still.size and np.expm1(peak.point[1]) * total > steps.lives * steps.resolution / 2:
        peak = climb(tied)
    constant = logs.sum() + moved.sum() * np.log(total)
    return Estimate(_with_intervals(named, peak), peak.value - constant, bool(peak.bounded.any()))


def _distinct_steps(steps: Increments, shape: str) -> tuple[Floats, Floats, np.ndarray]:
    """Scaled ages and gaps, and each step's place among them.

    Regular inspections repeat a few of them, which then need one gamma function each.
    """
    age, gap, group = steps.age, steps.gap, np.arange(steps.count)
    if np.unique(gap[:200]).size < gap[:200].size / 2:
        key = gap if shape == "linear" else age + 1j * gap
        _, firsts, group = np.unique(key, return_index=True, return_inverse=True)
        age, gap = age[firsts], gap[firsts]
    return age / steps.oldest, gap / steps.oldest, group


def fit_wiener(steps: Increments, shape: str, geometric: bool) -> Estimate:
    """Increments of the level, or of its logarithm, are `Normal(drift·ΔΛ, σ²·ΔΛ)`."""
    change = np.log(steps.after / steps.before) if geometric else steps.after - steps.before
    unit = np.sqrt(np.mean(change**2))
    scaled, count = change / unit, steps.count
    age, gap = steps.age / steps.oldest, steps.gap / steps.oldest
    squares, total = scaled**2, scaled.sum()

    def runs(bends: Floats) -> Floats:
        """The clock's steps, scaled to a mean of 1."""
        passed = _clock(shape, bends).elapsed(age, gap)
        return passed / passed.mean(axis=-1, keepdims=True)

    def variance(passed: Floats) -> Floats:
        return np.maximum((1 / passed) @ squares / count - (total / count) ** 2, _LEAST_SCATTER**2)

    def profile(bends: Floats) -> Floats:
        passed = runs(bends)
        return -(count * np.log(variance(passed)) + np.log(passed).sum(axis=-1)) / 2

    @cache
    def mean_run(*bend: float) -> float:
        return _user_clock(shape, np.array(bend), steps.oldest).elapsed(steps.age, steps.gap).mean()

    def named(point: Floats) -> dict[str, float]:
        """A point is the drift and log σ per mean step, and the clock's parameters."""
        clock = _user_clock(shape, point[2:], steps.oldest)
        passed = mean_run(*point[2:])
        sigma = unit * np.exp(point[1]) / np.sqrt(passed)
        values = {"mu": unit * point[0] / passed + geometric * sigma**2 / 2, "sigma": sigma}
        return values | {name: getattr(clock, name) for name in SHAPE_PARAMETERS[shape]}

    bend, bounded = np.empty(0), np.zeros(0, dtype=bool)
    information = np.zeros((2 + len(_LOW[shape]),) * 2)
    if shape != "linear":
        best = maximise(
            profile, np.array(_STARTS[shape]), np.array(_LOW[shape]), np.array(_HIGH[shape])
        )
        bend, bounded = best.point, best.bounded
        # On a clock of mean step 1, only log σ is tied to the clock's parameters.
        nudges = 1e-5 * np.eye(bend.size)
        tie = np.log(variance(runs(bend + nudges)) / variance(runs(bend - nudges))) / 4e-5
        information[2:, 2:] = best.information + 2 * count * np.outer(tie, tie)
        information[1, 2:] = information[2:, 1] = -2 * count * tie
    passed = runs(bend[None]).ravel()
    scatter = float(variance(passed))
    information[0, 0], information[1, 1] = count / scatter, 2 * count
    point = np.array([total / count, np.log(scatter) / 2, *bend])
    peak = Peak(point, 0.0, information, np.append([False, scatter <= _LEAST_SCATTER**2], bounded))

    spread = unit * np.sqrt(scatter * passed)
    likelihood = _normal_likelihood(steps, change, unit * point[0] * passed, spread, geometric)
    return Estimate(_with_intervals(named, peak), likelihood, bool(peak.bounded.any()))


def _normal_likelihood(
    steps: Increments, change: Floats, mean: Floats, spread: Floats, geometric: bool
) -> float:
    """The likelihood of the raw readings, with an unchanged one scored as a probability."""
    # In place, since for a large fleet fresh arrays cost more than the arithmetic.
    terms = change - mean
    terms /= spread
    terms *= terms
    terms += np.log(2 * np.pi)
    terms /= -2
    terms -= np.log(spread)
    if geometric:
        terms -= np.log(steps.after)
    still = steps.unchanged
    if still.any():
        ends = np.array([[-steps.resolution], [steps.resolution]])
        if geometric:
            ends = np.log(np.maximum(1 + ends / steps.before[still], 1e-300))
        scores = (ends - mean[still]) / spread[still]
        low, high = log_ndtr(np.where(scores.sum(axis=0) > 0, -scores[::-1], scores))
        terms[still] = high + np.log(np.maximum(-np.expm1(low - high), 1e-300))
    return float(terms.sum())


def _log_gamma_cdf(shape: Floats, x: Floats) -> Floats:
    chance = gammainc(shape, x)
    series = shape * np.log(x) - x - gammaln(shape + 1)
    return np.where(chance > 1e-290, np.log(np.maximum(chance, 1e-300)), series)


def _clock(shape: str, bends: Floats) -> Clock:
    """One clock a row of `bends`, on ages scaled to end at 1."""
    if shape == "power":
        return Clock(shape, u=np.exp(bends[:, :1]))
    if shape == "sinh":
        return Clock(shape, a=np.exp(bends[:, :1]), m=bends[:, 1:])
    return Clock()


def _user_clock(shape: str, bend: Floats, oldest: float) -> Clock:
    if shape == "power":
        return Clock(shape, u=np.exp(bend[0]))
    if shape == "sinh":
        return Clock(shape, a=np.exp(bend[0]) / oldest, m=bend[1] * oldest)
    return Clock()


def _with_intervals(
    named: Callable[[Floats], dict[str, float]], peak: Peak
) -> tuple[Parameter, ...]:
    """Wald intervals from the whole inverse information, on the log scale where positive."""
    values = named(peak.point)
    covariance = None if peak.bounded.any() else peak.covariance()
    if covariance is None:
        return tuple(Parameter(n, float(v), meaning=MEANINGS[n]) for n, v in values.items())

    def scales(point: Floats) -> Floats:
        return np.array([v if n in SIGNED else np.log(v) for n, v in named(point).items()])

    centre = scales(peak.point)
    slopes = (
        np.array([scales(peak.point + nudge) - centre for nudge in 1e-7 * np.eye(centre.size)])
        / 1e-7
    )
    reaches = _Z95 * np.sqrt(np.einsum("ik,ij,jk->k", slopes, covariance, slopes))
    parameters = []
    for (name, value), reach in zip(values.items(), reaches, strict=True):
        ends: tuple[float | None, float | None] = (None, None)
        if name in SIGNED:
            ends = (float(value - reach), float(value + reach))
        elif reach < 200:
            ends = (float(value * np.exp(-reach)), float(value * np.exp(reach)))
        parameters.append(Parameter(name, float(value), *ends, MEANINGS[name]))
    return tuple(parameters)
