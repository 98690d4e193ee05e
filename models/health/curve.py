"""The curve that turns one signal's value into an index, and the zones of an index."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

POINT_INDICES = (0.0002, 0.077, 0.13, 0.2, 0.7, 1.3)
CEILING = 10.0
"""An exponential has no top, and one wild reading must not overflow all that is built on it."""

ZONES = "EDCBA"
ZONE_EDGES = (0.05, 0.25, 0.5, 0.9)
ZONE_WORDS = {"E": "very good", "D": "good", "C": "fair", "B": "poor", "A": "very poor"}


def zone(index: float) -> str:
    return ZONES[int(np.searchsorted(ZONE_EDGES, index, side="right"))]


def reference_points(values: Floats, bad_when_low: bool = False) -> tuple[float, ...]:
    """Six values from best to worst: whisker, the three quartiles, whisker, whisker + IQR."""
    sign = -1.0 if bad_when_low else 1.0
    values = sign * values
    if values.min() == values.max():
        raise WearlineError("it never changes in the reference period")
    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75])
    if q1 == q3:
        # A coarse sensor can show one value most of the time. The truth lies within half a count.
        half_count = np.abs(values[values != median] - median).min() / 2
        q1, q3 = q1 - half_count, q3 + half_count
    spread = q3 - q1
    low = min(q1, max(q1 - 1.5 * spread, values.min()))
    points = (low, q1, median, q3, q3 + 1.5 * spread, q3 + 2.5 * spread)
    return tuple(float(sign * point) for point in points)


def check_points(points: Sequence[float]) -> None:
    steps = np.diff(points)
    if len(points) != len(POINT_INDICES) or not np.isfinite(points).all():
        raise WearlineError("A curve needs six numbers, from the best value to the worst.")
    if points[0] == points[-1] or not ((steps >= 0).all() or (steps <= 0).all()):
        raise WearlineError(
            "The six points must run one way from the best value to the worst: "
            "rising, or falling for a signal that is bad when low."
        )


@dataclass(frozen=True)
class Curve:
    """index = a·exp(b·x) + c, clipped to [0, CEILING], by least squares through six points.

    It is held as `offset + slope · (exp(bend·z) - 1) / bend`, where z runs from 0 at the first
    point to 1 at the last. In that form a pressure of 101 325 ± 5 Pa does not underflow `a`.
    """

    points: tuple[float, ...]
    bend: float
    slope: float
    offset: float

    @classmethod
    def through(cls, points: Sequence[float]) -> "Curve":
        check_points(points)
        z = (np.asarray(points, dtype=float) - points[0]) / (points[-1] - points[0])
        target = np.asarray(POINT_INDICES)
        # Given the bend the fit is linear, so only the bend is searched, on ever finer grids.
        centre, width = 10.0, 30.0
        for _ in range(7):
            bends = np.linspace(centre - width, centre + width, 41)
            bends[np.abs(bends) < 1e-9] = 1e-9
            basis = np.expm1(bends[:, None] * z) / bends[:, None]
            centred = basis - basis.mean(axis=1, keepdims=True)
            slopes = centred @ target / (centred**2).sum(axis=1)
            misfit = ((slopes[:, None] * centred - (target - target.mean())) ** 2).sum(axis=1)
            best = int(misfit.argmin())
            centre, width = float(bends[best]), width / 20
        offset = target.mean() - slopes[best] * basis[best].mean()
        return cls(tuple(map(float, points)), centre, float(slopes[best]), float(offset))

    def __call__(self, value: ArrayLike) -> Floats:
        z = (np.asarray(value, dtype=float) - self.points[0]) / (self.points[-1] - self.points[0])
        rise = np.expm1(np.minimum(self.bend * z, 200.0)) / self.bend
        return np.clip(self.offset + self.slope * rise, 0.0, CEILING)

    @property
    def bad_when_low(self) -> bool:
        return self.points[-1] < self.points[0]

    @property
    def a(self) -> float:
        return self.slope / self.bend * math.exp(-self.b * self.points[0])

    @property
    def b(self) -> float:
        return self.bend / (self.points[-1] - self.points[0])

    @property
    def c(self) -> float:
        return self.offset - self.slope / self.bend
