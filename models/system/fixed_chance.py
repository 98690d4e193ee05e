"""A basic event that does not depend on time."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime


@dataclass(frozen=True)
class FixedChance(Lifetime):
    """It has occurred already with `probability`, and otherwise never will."""

    probability: float

    @property
    def time_scale(self) -> float:
        return 1.0

    @property
    def p_reached(self) -> float:
        return self.probability

    @property
    def p_never(self) -> float:
        return 1.0 - self.probability

    def _cdf(self, time: Floats) -> Floats:
        return np.full_like(time, self.probability)
