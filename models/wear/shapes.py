"""The shape of wear over age, as a clock Λ(t) on which the wear is steady.

| Shape | Λ(t) | For |
|---|---|---|
| linear | t | steady wear |
| power | t^u | accelerating (u > 1) or slowing wear |
| sinh | sinh(a(t − m)) + sinh(a·m) | wear-in, a quiet middle at age m, wear-out |
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats

SHAPE_PARAMETERS = {"linear": (), "power": ("u",), "sinh": ("a", "m")}
SHAPES = tuple(SHAPE_PARAMETERS)

# Far beyond any limit, yet safe to square.
_LONGEST = 1e140


@dataclass(frozen=True, eq=False)
class Clock:
    """A shape with its parameters, which may be arrays that broadcast against the ages."""

    shape: str = "linear"
    u: float | Floats = 1.0
    a: float | Floats = 1.0
    m: float | Floats = 0.0

    def elapsed(self, age: ArrayLike, ahead: ArrayLike) -> Floats:
        """`Λ(age + ahead) − Λ(age)`, without cancellation for a short step at a great age."""
        start, step = np.asarray(age, dtype=float), np.asarray(ahead, dtype=float)
        if self.shape == "linear":
            return np.broadcast_arrays(step, start)[0]
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            if self.shape == "power":
                passed = (start + step) ** self.u * -np.expm1(-self.u * np.log1p(step / start))
            else:
                passed = (
                    2 * np.cosh(self.a * (start + step / 2 - self.m)) * np.sinh(self.a * step / 2)
                )
        return np.where(step > 0, np.minimum(passed, _LONGEST), 0.0)

    def speed(self, age: ArrayLike) -> Floats:
        """`Λ′(age)`."""
        at = np.asarray(age, dtype=float)
        if self.shape == "linear":
            return np.ones_like(at)
        with np.errstate(over="ignore", divide="ignore"):
            if self.shape == "power":
                return np.minimum(self.u * at ** (self.u - 1), _LONGEST)
            return np.minimum(self.a * np.cosh(self.a * (at - self.m)), _LONGEST)

    def time_for(self, age: ArrayLike, passed: ArrayLike) -> Floats:
        """The time after `age` in which the clock advances by `passed`."""
        start, wanted = np.asarray(age, dtype=float), np.asarray(passed, dtype=float)
        if self.shape == "linear":
            return wanted + 0 * start
        with np.errstate(over="ignore"):
            if self.shape == "power":
                end = (start**self.u + wanted) ** (1 / self.u)
            else:
                sinh = np.clip(np.sinh(self.a * (start - self.m)), -_LONGEST, _LONGEST)
                end = self.m + np.arcsinh(sinh + wanted) / self.a
            # Where the difference is lost to rounding, the clock is as good as straight.
            return np.where(end - start > 1e-7 * start, end - start, wanted / self.speed(end))


STEADY = Clock()
