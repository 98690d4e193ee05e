"""Newton's method for likelihoods that are cheap to evaluate at many points at once.

SciPy's optimisers ask for one point at a time, and for these likelihoods the cost of a call is
mostly Python's. Here a step is two or three calls, and the observed information comes free.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from wearline.models.arrays import Floats

Objective = Callable[[Floats], Floats]
"""Takes points shaped (points, parameters) and gives a value for each."""

_LONGEST_STEP = 3.0
_STEP_SHARES = np.array([1.0, 1.8, 0.4, 0.1, 0.01])


@dataclass(frozen=True, eq=False)
class Peak:
    """A maximum. `information` is minus the Hessian; `bounded` marks parameters at a bound."""

    point: Floats
    value: float
    information: Floats
    bounded: np.ndarray

    def covariance(self) -> Floats | None:
        """The inverse information of the free parameters, or None if they are not identified."""
        free = np.ix_(~self.bounded, ~self.bounded)
        if self.bounded.all() or not np.linalg.eigvalsh(self.information[free])[0] > 1e-7:
            return None
        covariance = np.zeros_like(self.information)
        covariance[free] = np.linalg.inv(self.information[free])
        return covariance


def maximise(
    objective: Objective,
    starts: Floats,
    low: Floats,
    high: Floats,
    tolerance: float = 1e-10,
    width: float = 1e-4,
    steps: int = 60,
) -> Peak:
    """Climb from the best row of `starts` until a step would gain less than `tolerance`.

    Parameters should be of order 1; `width` is the step of the finite differences.
    """

    def safe(points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = objective(points)
        return np.where(np.isfinite(values), values, -np.inf)

    starts = np.clip(np.atleast_2d(starts), low, high)
    point = starts[np.argmax(safe(starts))] if len(starts) > 1 else starts[0]
    for left in range(steps, -1, -1):
        value, slope, information = _derivatives(safe, point, width)
        held = ((point <= low) & (slope <= 0)) | ((point >= high) & (slope >= 0))
        if held.all() or not left:
            break
        curvatures, axes = np.linalg.eigh(information[np.ix_(~held, ~held)])
        along = axes.T @ slope[~held]
        # Taking the curvature's size leads uphill at a saddle too.
        lengths = along / np.maximum(np.abs(curvatures), np.abs(along) / _LONGEST_STEP + 1e-12)
        if along @ lengths < tolerance:
            break
        step = np.zeros_like(point)
        step[~held] = axes @ lengths
        trials = np.clip(point + _STEP_SHARES[:, None] * step, low, high)
        values = safe(trials[:1])
        # Other lengths are tried only where the quadratic model misjudged the gain.
        if not 0.4 < (values[0] - value) / (along @ lengths) < 0.6:
            values = np.append(values, safe(trials[1:]))
        if not values.max() > value:
            break
        point = trials[np.argmax(values)]
    return Peak(point, value, information, (point <= low) | (point >= high))


@cache
def _stencil(size: int) -> tuple[Floats, np.ndarray, np.ndarray]:
    unit = np.eye(size)
    first, second = np.triu_indices(size, 1)
    pairs = unit[first] + unit[second]
    return np.vstack([np.zeros(size), unit, -unit, pairs, -pairs]), first, second


def _derivatives(objective: Objective, point: Floats, width: float) -> tuple[float, Floats, Floats]:
    size = point.size
    offsets, first, second = _stencil(size)
    values = objective(point + width * offsets)
    if not np.isfinite(values).all():
        return float(values[0]), np.zeros(size), np.zeros((size, size))
    rises = values[1:] - values[0]
    up, down = rises[:size], rises[size : 2 * size]
    bends = up + down
    hessian = np.diag(bends)
    both = rises[2 * size :].reshape(2, -1).sum(axis=0)
    hessian[first, second] = hessian[second, first] = (both - bends[first] - bends[second]) / 2
    return float(values[0]), (up - down) / (2 * width), -hessian / width**2
