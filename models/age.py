"""Lives by age alone, for components with no readings and as the yardstick for those with."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime


@dataclass(frozen=True)
class WeibullLife(Lifetime):
    """What remains at `age` of a life with `S(t) = exp(−(t / scale)^shape)`.

    63 % of new assets fail by `scale`. A `shape` above 1 is wear-out; 1 is the exponential
    life, which does not age and whose mean is `scale`.
    """

    scale: float
    shape: float = 1.0
    age: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.scale < np.inf and 0 < self.shape < np.inf and 0 <= self.age < np.inf):
            raise WearlineError("A life needs a scale and a shape above 0 and an age of 0 or more.")

    @property
    def time_scale(self) -> float:
        return float(self._quantile(np.array([0.5]))[0])

    def _exposure(self, time: Floats) -> Floats:
        """The cumulative hazard from `age` to `age + time`, without cancellation."""
        with np.errstate(over="ignore", divide="ignore"):
            share = -np.expm1(-self.shape * np.log1p(time / self.age)) if self.age else 1.0
            return ((self.age + time) / self.scale) ** self.shape * share

    def _cdf(self, time: Floats) -> Floats:
        return -np.expm1(-self._exposure(time))

    def _sf(self, time: Floats) -> Floats:
        return np.exp(-self._exposure(time))

    def _pdf(self, time: Floats) -> Floats:
        log_rate = (self.shape - 1) * np.log((self.age + time) / self.scale)
        return self.shape / self.scale * np.exp(log_rate - self._exposure(time))

    def _quantile(self, probability: Floats) -> Floats:
        exposure = -np.log1p(-probability)
        if not self.age:
            return self.scale * exposure ** (1 / self.shape)
        log_spent = self.shape * np.log(self.age / self.scale)
        return self.age * np.expm1(np.logaddexp(0, np.log(exposure) - log_spent) / self.shape)


@dataclass(frozen=True)
class Survived(Lifetime):
    """What remains of a `new` life known to have lasted to `age`: `S(age + h) / S(age)`."""

    new: Lifetime
    age: float

    def __post_init__(self) -> None:
        if not self.new.sf(self.age) > 1e-12:
            raise WearlineError("By age alone, no asset of this kind lasts this long.")

    @property
    def time_scale(self) -> float:
        return self.new.time_scale

    @property
    def p_never(self) -> float:
        return float(self.new.p_never / self.new.sf(self.age))

    def _cdf(self, time: Floats) -> Floats:
        return 1.0 - self._sf(time)

    def _sf(self, time: Floats) -> Floats:
        return self.new.sf(self.age + time) / self.new.sf(self.age)

    def _pdf(self, time: Floats) -> Floats:
        return self.new.pdf(self.age + time) / self.new.sf(self.age)
