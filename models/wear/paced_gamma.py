"""The gamma process whose assets differ, on exact readings.

Each asset has its own rate `b ~ Gamma(α, β)`. After a rise x over a span of shape A, that is
`Gamma(α + A, β + x)`, and the likelihood with b integrated out is

    Π xⱼ^(Aⱼ − 1) / Γ(Aⱼ) · β^α Γ(α + A) / (Γ(α) (β + x)^(α + A)).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincinv, gammaln, ndtr, ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.cases import Cases, Future
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.passage import paced_gamma_sf

_LARGE_SHAPE = 5.0


@dataclass(frozen=True, eq=False)
class GammaFuture(Future):
    """Wear ahead is `Gamma(c·ΔΛ, b)` with `b ~ Gamma(alpha, beta)`, in units of the frame's rise.

    `doubt` is the variance of the level, where that was filtered from noisy readings.
    """

    level: Floats
    c: Floats
    alpha: Floats
    beta: Floats
    doubt: Floats | float = 0.0

    def _distance(self, limit: float) -> Floats:
        return np.maximum((limit - self.level) * (self.frame.sign / self.frame.rise), 0.0)

    def _typical_run(self, limit: float) -> tuple[Floats, Floats]:
        shape = self._distance(limit) * self.alpha / self.beta + 0.5
        return shape / self.c, np.sqrt(1 / shape + 1 / self.alpha)

    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        # Doubt about the distance becomes rougher wear of the same mean, by as much variance.
        variance = self.doubt + (doubt / self.frame.rise) ** 2
        distance = np.maximum(self._distance(limit), np.sqrt(variance) / 2 + 1e-12)
        rougher = 1 + variance * self.alpha / self.beta / distance
        shape, beta = passed * (self.c / rougher), self.beta * rougher
        # For large shapes Paulson's cube-root form is within 0.001, at a tenth of the cost.
        root = np.cbrt(distance / beta * self.alpha / shape)
        ahead, behind = 1 / (9 * shape), 1 / (9 * self.alpha)
        chance = ndtr((1 - ahead - (1 - behind) * root) / np.sqrt(ahead + behind * root**2))
        when, case = np.nonzero((shape < _LARGE_SHAPE) | (self.alpha < _LARGE_SHAPE))
        short = paced_gamma_sf(shape[when, case], distance[case], self.alpha[case], beta[case])
        chance[when, case] = 1 - short
        return chance

    def now(self) -> tuple[Floats, Floats]:
        return self.level, self.frame.sign * self.frame.rise * self.c * self.beta / self.alpha

    def levels(self, passed: Floats, shares: Floats) -> Floats:
        rate = np.maximum(gammaincinv(self.alpha, shares[0]), 1e-30) / self.beta
        wear = gammaincinv(np.minimum(self.c * passed, 1e12), shares[1]) / rate
        return self.level + self.frame.sign * self.frame.rise * wear


class PacedGamma:
    """`log_weights` is each case's prior times its likelihood of each life of `series`."""

    def __init__(self, cases: Cases, frame: Frame, series: Series) -> None:
        self._cases, self._frame, self._series = cases, frame, series
        self._c, alpha, beta = (cases.arrays[name] for name in ("c", "alpha", "beta"))
        real = cases.aligned(series.real[1:])
        # An unchanged reading moved by less than a tick. One that moves back, which only a life
        # outside the fit can have, has not moved.
        worn = np.maximum.accumulate(frame.sign * series.levels)
        rises = np.where(worn[1:] > worn[:-1], worn[1:] - worn[:-1], frame.tick / 2) / frame.rise
        self._rises = cases.aligned(np.maximum(rises, 1e-12))
        self._shapes = self._c * cases.runs(series.ages)
        log_rises = np.log(self._rises)
        steps = self._shapes * log_rises - gammaln(self._shapes) - (log_rises + np.log(frame.rise))
        self._spanned = (self._shapes * real).sum(axis=0)
        self._alpha = alpha + self._spanned
        self._beta = beta + (self._rises * real).sum(axis=0)
        self.log_weights = (
            (steps * real).sum(axis=0)
            + (alpha * np.log(beta) - gammaln(alpha) + cases.arrays["log_prior"])
            - (self._alpha * np.log(self._beta) - gammaln(self._alpha))
        )

    def future(self, kept: np.ndarray) -> Future:
        """For the `kept` cases of a flat row."""
        start = (self._frame, float(self._series.ages[-1, 0]), self._cases.clocks_of(kept))
        level = np.full(kept.size, self._series.levels[-1, 0])
        return GammaFuture(*start, level, self._c[kept], self._alpha[kept], self._beta[kept])

    def own_pace(self) -> tuple[Floats, Floats]:
        """The pace by each life's readings alone, and its standard error."""
        shape, levels = np.maximum(self._spanned, 1e-12), self._cases.aligned(self._series.levels)
        rise = self._frame.sign * (levels[-1] - levels[0]) / self._frame.rise
        return rise * self._c / shape, self._c * self._beta / self._alpha / np.sqrt(shape)

    def residuals(self) -> Floats:
        """By step and case."""
        shares = gammainc(self._shapes, self._rises * self._alpha / self._beta)
        return ndtri(shares.clip(1e-15, 1 - 1e-15))
