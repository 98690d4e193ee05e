"""From the exponential model's posterior to levels ahead and remaining life."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.drawn_life import DrawnLife
from wearline.models.wear.log_line import Draws, Regression

_WIDENINGS = np.array([1.0, 6.0, 400.0])
_WIDENING_PRIOR = np.log([0.88, 0.11, 0.01])
"""The prior is a mixture of ever wider ones, so that a life unlike its sisters is followed."""


@dataclass(frozen=True, eq=False)
class LogForecast:
    """For each prior width (first axis) and draw, `log(y − φ)` is normal at a time h ahead.

    Its mean is `level + slope·h`, and its variance `spread[0] + spread[1]·h + spread[2]·h²`.
    """

    weights: Floats
    phi: Floats
    level: Floats
    slope: Floats
    spread: Floats

    @classmethod
    def of(
        cls, regression: Regression, draws: Draws, mean: Floats, covariance: Floats, now: float
    ) -> "LogForecast":
        """Update the prior of (log θ, β) with a life's readings, and look ahead from `now`."""
        wider = _WIDENINGS[:, None, None, None] * covariance
        line, after, evidence = regression.update(draws.sigma, mean, wider)
        logs = evidence + _WIDENING_PRIOR[:, None]
        lever = np.array([1.0, now]) - regression.carry_design
        pulled = (after @ lever[..., None])[..., 0]
        wandered = draws.sigma**2 * np.maximum(draws.wander * now - regression.carry_self, 0)
        spread = [
            (pulled * lever).sum(axis=-1) + wandered,
            2 * pulled[..., 1] + draws.sigma**2 * draws.wander,
            after[..., 1, 1],
        ]
        weights = np.exp(logs - np.logaddexp.reduce(logs, axis=0))
        level = (line * lever).sum(axis=-1) + regression.carry_level
        return cls(weights, draws.phi, level, line[..., 1], np.array(spread))

    @classmethod
    def unread(cls, draws: Draws, mean: Floats, covariance: Floats, now: float) -> "LogForecast":
        """The prior alone."""
        lever = np.array([1.0, now])
        pulled = covariance @ lever
        wander = draws.sigma**2 * draws.wander
        spread = np.array([pulled @ lever, 2 * pulled[:, 1] + wander, covariance[:, 1, 1]])
        return cls(
            np.ones((1, 1)), draws.phi, (mean @ lever)[None], mean[None, :, 1], spread[:, None]
        )

    def moved(self, faster: float, higher: float) -> "LogForecast":
        """With β and θ multiplied."""
        spread = self.spread * faster ** np.arange(3.0)[:, None, None]
        level = self.level + np.log(higher)
        return LogForecast(self.weights, self.phi, level, self.slope * faster, spread)

    def mean(self, values: Floats) -> float:
        return float((self.weights * values).sum(axis=0).mean())

    @property
    def p_rising(self) -> float:
        return self.mean(ndtr(self.slope / np.sqrt(self.spread[2])))

    def levels(self, times: Floats, probabilities: Floats, sign: float) -> Floats:
        """Quantiles of `sign × y`, shaped (probabilities, times)."""
        mean, spread = self._ahead(times)
        scores = ndtri((np.arange(21) + 0.5) / 21)[:, None, None, None]
        levels = self.phi[:, None] + np.exp(np.minimum(mean + scores * spread, 50))
        weights = np.broadcast_to(self.weights, levels.shape[:-1]).ravel()
        flat = sign * levels.reshape(weights.size, -1)
        return np.quantile(flat, probabilities, axis=0, weights=weights, method="inverted_cdf")

    def lifetime(self, limit: float, limit_spread: float, unit: float) -> DrawnLife:
        """When the curve reaches the limit, with times multiplied by `unit`."""
        nodes, shares = np.polynomial.legendre.leggauss(9 if limit_spread else 1)
        gaps = np.log(np.maximum((limit + limit_spread * nodes)[:, None] - self.phi, 1e-12))
        # Between nodes the limit's range is smoothed over, or the CDF would rise in steps.
        blur = np.ptp(gaps, axis=0)[:, None] / (2 * nodes.size)

        def rows(logs: Floats) -> Floats:
            mean, spread = self._ahead(np.append(0.0, np.exp(logs)))
            reached = ndtr((mean - gaps[:, None, :, None]) / np.hypot(spread, blur))
            mixed = (np.tensordot(shares / 2, reached, 1) * self.weights[..., None]).sum(axis=0)
            return np.maximum.accumulate(mixed, axis=1)

        logs = np.linspace(np.log(1e-5), np.log(1e4), 32)
        for count in (20, 40):
            # New times go where the CDF rises; the square root keeps some in the tails.
            rises = np.maximum(np.diff(rows(logs).mean(axis=0)[1:]), 0)
            reach = np.append(0.0, np.cumsum(np.sqrt(rises) + 1e-9))
            more = np.interp((np.arange(count) + 0.5) / count * reach[-1], reach, logs)
            logs = np.unique(np.append(logs, more).round(9))
        return DrawnLife(logs + np.log(unit), rows(logs))

    def _ahead(self, times: Floats) -> tuple[Floats, Floats]:
        now, linear, square = self.spread[..., None]
        variance = np.maximum(now + linear * times + square * times**2, 1e-18)
        return self.level[..., None] + self.slope[..., None] * times, np.sqrt(variance)
