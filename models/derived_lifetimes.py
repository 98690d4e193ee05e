"""Lifetimes that are certain, or are made from other lifetimes."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime


@dataclass(frozen=True)
class Reached(Lifetime):
    """The limit is already reached: no life remains."""

    @property
    def time_scale(self) -> float:
        return 1.0

    @property
    def p_reached(self) -> float:
        return 1.0

    def _cdf(self, time: Floats) -> Floats:
        return np.ones_like(time)


@dataclass(frozen=True)
class Rescaled(Lifetime):
    """`base` with every time multiplied by `factor`: another time unit, or another pace."""

    base: Lifetime
    factor: float

    @property
    def time_scale(self) -> float:
        return self.base.time_scale * self.factor

    @property
    def p_reached(self) -> float:
        return self.base.p_reached

    @property
    def p_never(self) -> float:
        return self.base.p_never

    def _cdf(self, time: Floats) -> Floats:
        return self.base.cdf(time / self.factor)

    def _sf(self, time: Floats) -> Floats:
        return self.base.sf(time / self.factor)

    def _pdf(self, time: Floats) -> Floats:
        return self.base.pdf(time / self.factor) / self.factor

    def _quantile(self, probability: Floats) -> Floats:
        return self.base.quantile(probability) * self.factor

    def _cdf_per_draw(self, time: Floats) -> Floats:
        return self.base.cdf_per_draw(time / self.factor)
