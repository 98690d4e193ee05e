"""Closed forms for the time that a wear process takes to cover a distance."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, erfcx, gammainc, gammaincc, ndtr

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.wear.shapes import Clock


def wiener_cdf(
    passed: ArrayLike,
    distance: ArrayLike,
    drift: ArrayLike,
    variance: ArrayLike,
    drift_variance: ArrayLike = 0.0,
    distance_variance: ArrayLike = 0.0,
) -> Floats:
    """The chance that a Wiener process covers `distance` while its clock runs `passed` > 0.

    This is the inverse Gaussian distribution, averaged over a normal drift where
    `drift_variance` is above 0. Its second term, for paths that cross and come back, is a huge
    exponential times a tiny tail; the scaled complementary error function gives their product
    without forming either. A `distance_variance` is exact in the first term only.
    """
    s, d, mu, var = map(np.asarray, (passed, distance, drift, variance))
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        spread = np.sqrt(distance_variance + s * (var + drift_variance * s))
        ahead = (mu * s - d) / spread
        clear = np.maximum(d, np.sqrt(distance_variance))
        mirrored = ahead + 2 * clear * spread / (var * s)
        returned = 0.5 * np.exp(-(ahead**2) / 2) * erfcx(np.abs(mirrored) / np.sqrt(2))
        if (mirrored < 0).any():
            ever = np.exp(2 * clear / var * (mu + drift_variance * clear / var))
            returned = np.where(mirrored < 0, ever - returned, returned)
    return np.minimum(ndtr(ahead) + returned, 1.0)


@dataclass(frozen=True, eq=False)
class _Passage(Lifetime):
    """Passage from `age` over one of `distances`, whose `weights` leave out what is reached."""

    clock: Clock
    age: float
    distances: Floats
    weights: Floats

    @property
    def p_reached(self) -> float:
        rest = 1.0 - float(self.weights.sum())
        return rest if rest > 1e-12 else 0.0

    @property
    def time_scale(self) -> float:
        return float(self.clock.time_for(self.age, self._typical(self.distances.max())))

    @abstractmethod
    def _typical(self, distance: float) -> float:
        """About how far the clock runs before `distance` is covered."""

    def _passed(self, time: Floats) -> Floats:
        return np.maximum(self.clock.elapsed(self.age, time), 1e-300)[:, None]


@dataclass(frozen=True, eq=False)
class GammaPassage(_Passage):
    """`P(life > h) = P(c·ΔΛ(h), b·d)`, with P the regularised lower incomplete gamma function."""

    c: float
    b: float

    def _typical(self, distance: float) -> float:
        return (self.b * distance + 0.5) / self.c

    def _cdf(self, time: Floats) -> Floats:
        covered = gammaincc(self.c * self._passed(time), self.b * self.distances)
        return self.p_reached + covered @ self.weights

    def _sf(self, time: Floats) -> Floats:
        return gammainc(self.c * self._passed(time), self.b * self.distances) @ self.weights


@dataclass(frozen=True, eq=False)
class WienerPassage(_Passage):
    """The inverse Gaussian life. `drift` is toward the limit; below 0, it may never be reached."""

    drift: float
    sigma: float

    @property
    def p_never(self) -> float:
        if self.drift >= 0:
            return 0.0
        return float(-np.expm1(2 * self.drift * self.distances / self.sigma**2) @ self.weights)

    def _typical(self, distance: float) -> float:
        return distance / (abs(self.drift) + self.sigma**2 / distance)

    def _cdf(self, time: Floats) -> Floats:
        covered = wiener_cdf(self._passed(time), self.distances, self.drift, self.sigma**2)
        return self.p_reached + covered @ self.weights

    def _pdf(self, time: Floats) -> Floats:
        passed = self._passed(time)
        with np.errstate(over="ignore"):
            miss = (self.distances - self.drift * passed) / (self.sigma * np.sqrt(passed))
            log_density = -(miss**2) / 2 - 1.5 * np.log(passed) - np.log(self.sigma)
        density = np.exp(log_density) @ (self.distances * self.weights) / np.sqrt(2 * np.pi)
        return density * self.clock.speed(self.age + time)


def paced_gamma_sf(
    shape_ahead: ArrayLike, distance: ArrayLike, alpha: ArrayLike, beta: ArrayLike
) -> Floats:
    """The chance that a gamma process whose rate is Gamma(`alpha`, `beta`) stays short.

    `I(d / (d + β); ΔA, α)`, with I the regularised incomplete beta function. An asset's own
    readings enter by adding their rise to β and the shape that they span to α.
    """
    d = np.asarray(distance)
    return betainc(np.minimum(np.asarray(shape_ahead), 1e12), alpha, d / (d + np.asarray(beta)))
