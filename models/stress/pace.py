"""A life whose clock runs faster or slower under a planned load."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime


@dataclass(frozen=True)
class Pace:
    """The clock runs as before until `start`, then at `factors` for `spans`, over and over."""

    factors: tuple[float, ...]
    spans: tuple[float, ...] = (1.0,)
    start: float = 0.0

    def __post_init__(self) -> None:
        usable = all(0 <= f < np.inf for f in self.factors) and all(s > 0 for s in self.spans)
        if not (usable and len(self.factors) == len(self.spans) > 0 and self.start >= 0):
            raise WearlineError("A pace needs a factor of 0 or more for each span of time.")

    @cached_property
    def _cycle(self) -> tuple[Floats, Floats]:
        """Time and wear-clock time at the edges of the spans."""
        spans = np.array([0.0, *self.spans])
        return np.cumsum(spans), np.cumsum(spans * [0.0, *self.factors])

    @property
    def mean(self) -> float:
        edges, worn = self._cycle
        return float(worn[-1] / edges[-1])

    def clock(self, time: Floats) -> Floats:
        """How long the same wear would have taken at the old pace."""
        edges, worn = self._cycle
        cycles, rest = np.divmod(np.maximum(time - self.start, 0.0), edges[-1])
        return np.minimum(time, self.start) + cycles * worn[-1] + np.interp(rest, edges, worn)

    def rate(self, time: Floats) -> Floats:
        edges, _ = self._cycle
        span = np.searchsorted(edges[1:-1], (time - self.start) % edges[-1], side="right")
        return np.where(time < self.start, 1.0, np.array(self.factors)[span])

    def when(self, clock: Floats) -> Floats:
        """The first time at which `clock` is reached; infinite if it never is."""
        edges, worn = self._cycle
        times = np.where(clock <= self.start, clock, np.inf)
        later = (clock > self.start) & np.isfinite(clock) & (worn[-1] > 0)
        if later.any():
            left = clock[later] - self.start
            cycles = np.ceil(left / worn[-1]) - 1
            rest = np.clip(left - cycles * worn[-1], np.finfo(float).tiny, worn[-1])
            span = np.searchsorted(worn, rest) - 1
            inside = (rest - worn[span]) / np.array(self.factors)[span]
            times[later] = self.start + cycles * edges[-1] + edges[span] + inside
        return times


@dataclass(frozen=True)
class PacedLife(Lifetime):
    """`base` under cumulative exposure: `F(t) = F_base(clock(t))`."""

    base: Lifetime
    pace: Pace

    @property
    def time_scale(self) -> float:
        typical = float(self.pace.when(np.array([self.base.time_scale]))[0])
        return typical if np.isfinite(typical) else self.base.time_scale

    @property
    def p_reached(self) -> float:
        return self.base.p_reached

    @property
    def p_never(self) -> float:
        return self.base.p_never if self.pace.mean > 0 else float(self.base.sf(self.pace.start))

    def _cdf(self, time: Floats) -> Floats:
        return self.base.cdf(self.pace.clock(time))

    def _sf(self, time: Floats) -> Floats:
        return self.base.sf(self.pace.clock(time))

    def _pdf(self, time: Floats) -> Floats:
        return self.base.pdf(self.pace.clock(time)) * self.pace.rate(time)

    def _quantile(self, probability: Floats) -> Floats:
        return self.pace.when(self.base.quantile(probability))

    def _cdf_per_draw(self, time: Floats) -> Floats:
        return self.base.cdf_per_draw(self.pace.clock(time))
