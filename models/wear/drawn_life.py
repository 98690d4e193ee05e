"""A remaining life that is a mixture of many closed forms, tabulated once to be cheap after."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime

_FINER = np.linspace(0, 1, 12, endpoint=False)
_NEGLIGIBLE = 1e-6
_EXTREME = 1e-15
_Z95 = float(ndtri(0.95))


@dataclass(frozen=True)
class Correction:
    """An allowance for the model's own error, on the logarithm of life.

    A point at the normal score z that lies d from the median is moved to
    `shift·s ± √((widening·d)² + (doubt·z)²)` from it, where s is the standard deviation that the
    90 % interval implies, but at most 1.
    """

    shift: float = 0.0
    widening: float = 1.0
    doubt: float = 0.0

    def applied(self, logs: Floats, scores: Floats) -> Floats:
        low, middle, high = np.interp([-_Z95, 0.0, _Z95], scores, logs)
        away = np.hypot(self.widening * (logs - middle), self.doubt * scores)
        return middle + self.shift * min((high - low) / (2 * _Z95), 1.0) + np.sign(scores) * away


@dataclass(frozen=True, eq=False)
class DrawnLife(Lifetime):
    """`rows` is the CDF given each shared draw, at time 0 and at each of `log_times`.

    Between those, the normal score of the mean CDF is a monotone cubic in log time. What has
    not ended by the last of them never ends. Log time then gets the `correction`, and `delay` is
    added to every life.
    """

    log_times: Floats
    rows: np.ndarray
    correction: Correction | None = None
    delay: float = 0.0

    @cached_property
    def _knots(self) -> Floats:
        return self.rows.mean(axis=0, dtype=float)

    @property
    def time_scale(self) -> float:
        return float(np.exp(self.log_times[self.log_times.size // 2])) + self.delay

    @property
    def p_reached(self) -> float:
        return float(self._knots[0]) if self._knots[0] > _NEGLIGIBLE else 0.0

    @property
    def p_never(self) -> float:
        return float(1 - self._knots[-1]) if 1 - self._knots[-1] > _NEGLIGIBLE else 0.0

    @property
    def _between(self) -> float:
        return max(1 - self.p_reached - self.p_never, 0.0)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Log times and strictly rising normal scores, close enough to join by straight lines."""
        knots, x = self._knots, self.log_times
        shares = (knots[1:] - knots[0]) / max(knots[-1] - knots[0], _EXTREME)
        y = ndtri(shares.clip(_EXTREME, 1 - _EXTREME)) + 1e-9 * np.arange(x.size)
        widths, rises = x[1:] - x[:-1], y[1:] - y[:-1]
        chords = rises / widths
        # The harmonic mean of the chords on either side keeps each cubic monotone.
        slopes = np.concatenate([chords[:1], 2 / (1 / chords[:-1] + 1 / chords[1:]), chords[-1:]])
        s = _FINER[:, None]
        bulge = (slopes[:-1] - chords) * (1 - s) - (slopes[1:] - chords) * s
        fine_x, fine_y = x[:-1] + s * widths, y[:-1] + s * (rises + widths * (1 - s) * bulge)
        x = np.concatenate([[x[0] - 30], fine_x.T.ravel(), x[-1:]])
        y = np.concatenate([[-12.0], fine_y.T.ravel(), y[-1:]])
        if self.correction:
            x = self.correction.applied(x, y)
        if self.delay:
            x = np.log(np.exp(x) + self.delay) + 1e-12 * np.arange(x.size)
        return x, y

    def _score(self, time: Floats) -> Floats:
        return np.interp(np.log(time), *self._table, left=-40.0, right=40.0)

    def _cdf(self, time: Floats) -> Floats:
        return self.p_reached + self._between * ndtr(self._score(time))

    def _sf(self, time: Floats) -> Floats:
        return self.p_never + self._between * ndtr(-self._score(time))

    def _pdf(self, time: Floats) -> Floats:
        x, y = self._table
        slope = (np.diff(y) / np.diff(x))[np.searchsorted(x[1:-1], np.log(time))]
        return (
            self._between
            * np.exp(-(self._score(time) ** 2) / 2)
            * slope
            / time
            / np.sqrt(2 * np.pi)
        )

    def _quantile(self, probability: Floats) -> Floats:
        x, y = self._table
        return np.exp(np.interp(ndtri((probability - self.p_reached) / self._between), y, x))

    def _cdf_per_draw(self, time: Floats) -> Floats:
        """Each row moves between two knots in step with the mean, so the rows average to it."""
        knots = self._knots
        at_knots = self._table[0][1 :: _FINER.size]
        after = np.minimum(np.searchsorted(at_knots, np.log(time)) + 1, knots.size - 1)
        gap = np.maximum(knots[after] - knots[after - 1], 1e-300)
        share = np.clip(self._cdf(time) - knots[after - 1], 0, gap) / gap
        return self.rows[:, after - 1] * (1 - share) + self.rows[:, after] * share
