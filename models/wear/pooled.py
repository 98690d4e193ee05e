"""Maximum-likelihood estimates of the textbook processes, pooled over a kind's increments.

The search runs on ages divided by the oldest, and on parameters that do not depend on the unit
of the level, so it takes the same path in any units.
"""

from collections.abc import Callable
from dataclasses import dataclass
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
    # Regular inspections repeat a few (age, gap) pairs, which need one gamma function each.
    key = steps.gap if shape == "linear" else steps.age + 1j * steps.gap
    distinct, group = np.unique(key, return_inverse=True)
    age, gap = (0 * distinct, distinct) if shape == "linear" else (distinct.real, distinct.imag)
    age, gap = age / steps.oldest, gap / steps.oldest
    counts = np.bincount(group)
    rising = np.bincount(group[moved], minlength=gap.size)
    logs = np.bincount(group[moved], np.log(rise[moved] / total), minlength=gap.size)
    still = np.flatnonzero(counts > rising)

    def likelihood(points: Floats) -> Floats:
        """A point is log(Σ shapes), log(mean wear / wear seen) and the clock's parameters."""
        passed = _clock(shape, points[:, 2:]).elapsed(age, gap)
        shapes = np.exp(points[:, :1]) * passed / (passed @ counts)[..., None]
        log_rate = points[:, 0] - points[:, 1]
        value = (shapes @ rising) * log_rate + shapes @ logs - gammaln(shapes) @ rising
        if still.size:
            within = np.exp(log_rate)[:, None] * steps.resolution / total
            value += _log_gamma_cdf(shapes[:, still], within) @ (counts - rising)[still]
        return value - np.exp(log_rate)

    def named(point: Floats) -> dict[str, float]:
        clock = _user_clock(shape, point[2:], steps.oldest)
        passed = clock.elapsed(age * steps.oldest, gap * steps.oldest) @ counts
        values = {"c": np.exp(point[0]) / passed, "b": np.exp(point[0] - point[1]) / total}
        return values | {name: getattr(clock, name) for name in SHAPE_PARAMETERS[shape]}

    def start(bend: tuple[float, ...]) -> list[float]:
        passed = _clock(shape, np.array([bend])).elapsed(age, gap).ravel()
        scatter = np.sum((rise / total - passed[group] / (passed @ counts)) ** 2)
        return [-np.log(scatter + 1e-300), 0.0, *bend]

    peak = maximise(
        likelihood,
        np.array([start(bend) for bend in _STARTS[shape]]),
        np.array([-8.0, -8.0, *_LOW[shape]]),
        np.array([np.log(steps.count) - np.log(_LEAST_SCATTER) * 1.5, 8.0, *_HIGH[shape]]),
    )
    constant = logs.sum() + moved.sum() * np.log(total)
    return Estimate(_with_intervals(named, peak), peak.value - constant, bool(peak.bounded.any()))


def fit_wiener(steps: Increments, shape: str, geometric: bool) -> Estimate:
    """Increments of the level, or of its logarithm, are `Normal(drift·ΔΛ, σ²·ΔΛ)`."""
    change = np.log(steps.after / steps.before) if geometric else steps.after - steps.before
    unit = np.sqrt(np.mean(change**2))
    scaled, count = change / unit, steps.count
    age, gap = steps.age / steps.oldest, steps.gap / steps.oldest
    squares, total = scaled**2, scaled.sum()

    def sums(bends: Floats) -> tuple[Floats, Floats]:
        passed = _clock(shape, bends).elapsed(age, gap)
        passed = passed / passed.mean(axis=-1, keepdims=True)
        return (1 / passed) @ squares, np.log(passed).sum(axis=-1)

    def variance(weighted: Floats) -> Floats:
        return np.maximum(weighted / count - (total / count) ** 2, _LEAST_SCATTER**2)

    def profile(bends: Floats) -> Floats:
        weighted, log_passed = sums(bends)
        return -(count * np.log(variance(weighted)) + log_passed) / 2

    def named(point: Floats) -> dict[str, float]:
        """A point is the drift and log σ per mean step, and the clock's parameters."""
        clock = _user_clock(shape, point[2:], steps.oldest)
        passed = clock.elapsed(steps.age, steps.gap).mean()
        sigma = unit * np.exp(point[1]) / np.sqrt(passed)
        values = {"mu": unit * point[0] / passed + geometric * sigma**2 / 2, "sigma": sigma}
        return values | {name: getattr(clock, name) for name in SHAPE_PARAMETERS[shape]}

    bend, bounded = np.empty(0), np.zeros(0, dtype=bool)
    information = np.zeros((2 + len(_LOW[shape]),) * 2)
    if shape != "linear":
        best = maximise(
            profile, np.array(_STARTS[shape]), *map(np.array, (_LOW[shape], _HIGH[shape]))
        )
        bend, bounded = best.point, best.bounded
        # On a clock of mean step 1, only log σ is tied to the clock's parameters.
        nudges = 1e-5 * np.eye(bend.size)
        tie = np.log(variance(sums(bend + nudges)[0]) / variance(sums(bend - nudges)[0])) / 4e-5
        information[2:, 2:] = best.information + 2 * count * np.outer(tie, tie)
        information[1, 2:] = information[2:, 1] = -2 * count * tie
    scatter = float(variance(sums(bend[None])[0]).ravel()[0])
    information[0, 0], information[1, 1] = count / scatter, 2 * count
    point = np.array([total / count, np.log(scatter) / 2, *bend])
    peak = Peak(point, 0.0, information, np.append([False, scatter <= _LEAST_SCATTER**2], bounded))

    passed = _user_clock(shape, bend, steps.oldest).elapsed(steps.age, steps.gap)
    passed = passed / passed.mean()
    spread = unit * np.sqrt(scatter * passed)
    likelihood = _normal_likelihood(steps, change, unit * point[0] * passed, spread, geometric)
    return Estimate(_with_intervals(named, peak), likelihood, bool(peak.bounded.any()))


def _normal_likelihood(
    steps: Increments, change: Floats, mean: Floats, spread: Floats, geometric: bool
) -> float:
    """The likelihood of the raw readings, with an unchanged one scored as a probability."""
    terms = -(((change - mean) / spread) ** 2) / 2 - np.log(spread * np.sqrt(2 * np.pi))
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
