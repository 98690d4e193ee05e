"""The gamma process whose assets differ, on exact readings.

Each asset has its own rate `b ~ Gamma(α, β)`. After a rise x over a span of shape A, that is
`Gamma(α + A, β + x)`, and the likelihood with b integrated out is

    Π xⱼ^(Aⱼ − 1) / Γ(Aⱼ) · β^α Γ(α + A) / (Γ(α) (β + x)^(α + A)).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincinv, gammaln, ndtr, ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.design import Design, clock_steps
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.outlook import Outlook
from wearline.models.wear.passage import paced_gamma_sf

_LARGE_SHAPE = 5.0


@dataclass(frozen=True, eq=False)
class GammaOutlook(Outlook):
    """Wear ahead is `Gamma(c·ΔΛ, b)` with `b ~ Gamma(alpha, beta)`, in units of the frame's rise.

    `doubt` is the variance of the level, where that was filtered from noisy readings.
    """

    level: Floats
    c: Floats
    alpha: Floats
    beta: Floats
    doubt: Floats | float = 0.0

    def _distance(self, limit: float) -> Floats:
        return np.maximum(self.frame.sign * (limit - self.level) / self.frame.rise, 0.0)

    def _typical_run(self, limit: float) -> tuple[Floats, Floats]:
        shape = self._distance(limit) * self.alpha / self.beta + 0.5
        return shape / self.c, np.sqrt(1 / shape + 1 / self.alpha)

    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        # Doubt about the distance becomes rougher wear of the same mean, by as much variance.
        variance = self.doubt + (doubt / self.frame.rise) ** 2
        distance = np.maximum(self._distance(limit), np.sqrt(variance) / 2 + 1e-12)
        rougher = 1 + variance * self.alpha / self.beta / distance
        shape, alpha, ratio = np.broadcast_arrays(
            self.c * passed / rougher, self.alpha, distance / (self.beta * rougher)
        )
        # For large shapes Paulson's cube-root form is within 0.001, at a tenth of the cost.
        root, ahead, behind = np.cbrt(ratio * alpha / shape), 1 / (9 * shape), 1 / (9 * alpha)
        chance = ndtr((1 - ahead - (1 - behind) * root) / np.sqrt(ahead + behind * root**2))
        small = np.minimum(shape, alpha) < _LARGE_SHAPE
        chance[small] = 1 - paced_gamma_sf(shape[small], ratio[small], alpha[small], 1.0)
        return chance

    def now(self) -> tuple[Floats, Floats]:
        return self.level, self.frame.sign * self.frame.rise * self.c * self.beta / self.alpha

    def levels(self, passed: Floats, shares: Floats) -> Floats:
        rate = np.maximum(gammaincinv(self.alpha, shares[0]), 1e-30) / self.beta
        wear = gammaincinv(np.minimum(self.c * passed, 1e12), shares[1]) / rate
        return self.level + self.frame.sign * self.frame.rise * wear


class PacedGamma:
    """The likelihood of `series` at each row of `points`, for each life and variant."""

    def __init__(self, design: Design, frame: Frame, series: Series, points: Floats) -> None:
        values = design.values(points)
        self._frame, self._series = frame, series
        self._clock, self._gain, log_prior = design.clocks(values, frame)
        self._c = values["smoothness"]
        alpha = values["spread"] ** -2
        beta = alpha * values["pace"] / self._c

        real = series.real[1:, None, :, None, None]
        # An unchanged reading moved by less than a tick. One that moves back, which only a life
        # outside the fit can have, has not moved.
        rises = np.diff(np.maximum.accumulate(frame.sign * series.levels), axis=0)
        rises = np.where(rises > 0, rises, frame.tick / 2) / frame.rise
        self._rises = np.maximum(rises, 1e-12)[:, None, :, None, None]
        self._shapes = self._c * clock_steps(self._clock, self._gain, series.ages)
        steps = (
            (self._shapes - 1) * np.log(self._rises) - gammaln(self._shapes) - np.log(frame.rise)
        )
        self._alpha = alpha + (self._shapes * real).sum(axis=0)
        self._beta = beta + (self._rises * real).sum(axis=0)
        self.log_weights = (
            (steps * real).sum(axis=0)
            + (alpha * np.log(beta) - gammaln(alpha))
            - (self._alpha * np.log(self._beta) - gammaln(self._alpha))
            + log_prior
        )

    def outlook(self) -> Outlook:
        """For a series of one life."""
        age, level = float(self._series.ages[-1, 0]), self._series.levels[-1]
        return GammaOutlook(
            self._frame, age, self._clock, self._gain, level, self._c, self._alpha, self._beta
        )

    def own_pace(self) -> tuple[Floats, Floats]:
        """The pace by each life's readings alone, and its standard error."""
        real = self._series.real[1:, None, :, None, None]
        shape = np.maximum((self._shapes * real).sum(axis=0), 1e-12)
        levels = self._series.levels[:, :, None, None]
        rise = self._frame.sign * (levels[-1] - levels[0]) / self._frame.rise
        return rise * self._c / shape, self._c * self._beta / self._alpha / np.sqrt(shape)

    def residuals(self) -> Floats:
        """Shaped (steps, points, lives, clocks, paces)."""
        shares = gammainc(self._shapes, self._rises * self._alpha / self._beta)
        return ndtri(shares.clip(1e-15, 1 - 1e-15))
