"""What a life's readings say about its future, variant by variant and draw by draw."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.frame import Frame
from wearline.models.wear.shapes import Clock


@dataclass(frozen=True, eq=False)
class Outlook(ABC):
    """Each array has one entry a case, which is one variant under one draw of the parameters.

    Ages are in the frame's unit. Levels given and returned are in the user's.
    """

    frame: Frame
    age: float
    clock: Clock
    gain: Floats

    def take(self, shape: tuple[int, ...], cases: np.ndarray) -> Self:
        """The listed `cases` of arrays that broadcast to `shape`, as columns."""

        def picked(holder: "Outlook | Clock") -> dict[str, Floats]:
            arrays = {field.name: getattr(holder, field.name) for field in fields(holder)}
            return {
                name: array.reshape(padding + array.shape)[index(array.shape)][:, None]
                for name, array in arrays.items()
                if isinstance(array, np.ndarray)
                for padding in [(1,) * (len(shape) - array.ndim)]
            }

        def index(own: tuple[int, ...]) -> tuple[np.ndarray, ...]:
            sizes = (1,) * (len(shape) - len(own)) + own
            return tuple(at if size > 1 else zeros for at, size in zip(places, sizes, strict=True))

        places, zeros = np.unravel_index(cases, shape), np.zeros_like(cases)
        changes: dict = {**picked(self), "clock": replace(self.clock, **picked(self.clock))}
        return replace(self, **changes)

    def passed(self, ahead: Floats) -> Floats:
        """How far each case's clock runs in the times `ahead`."""
        return np.clip(self.clock.elapsed(self.age, ahead) * self.gain, 1e-100, 1e100)

    def typical_life(self, limit: float) -> tuple[Floats, Floats]:
        """Roughly, the mean and standard deviation of the logarithm of each case's life."""
        run, relative = self._typical_run(limit)
        middle = self.clock.time_for(self.age, run / self.gain)
        late = self.clock.time_for(self.age, run * np.exp(np.minimum(relative, 2.0)) / self.gain)
        middle, late = np.log(np.clip([middle, late], 1e-9, 1e9))
        return middle, late - middle

    @abstractmethod
    def _typical_run(self, limit: float) -> tuple[Floats, Floats]:
        """How far the clock runs until `limit`, and the relative standard deviation of that."""

    @abstractmethod
    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        """The chance of reaching `limit`, known to a standard deviation `doubt`, in `passed`."""

    @abstractmethod
    def now(self) -> tuple[Floats, Floats]:
        """The level, and its change per unit of the clock."""

    @abstractmethod
    def levels(self, passed: Floats, shares: Floats) -> Floats:
        """One future level a case, at the quantiles `shares` (2, cases, 1) of what is unknown."""
