"""The steps between successive readings of a kind, pooled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import Lives


@dataclass(frozen=True, eq=False)
class Increments:
    """Each step starts at `age`, lasts `gap`, and leads from `before` to `after`.

    `ends` counts the steps up to the end of each life. A step that is `unchanged` moved by less
    than `resolution`.
    """

    age: Floats
    gap: Floats
    before: Floats
    after: Floats
    ends: np.ndarray
    unchanged: np.ndarray
    resolution: float

    @classmethod
    def of(cls, lives: Lives, resolution: float | None = None) -> "Increments":
        """Every life has a reading. Without a stated `resolution`, it is the smallest step seen."""
        ages = np.concatenate([life.ages for life in lives], dtype=float)
        levels = np.concatenate([life.levels for life in lives], dtype=float)
        sizes = np.array([life.ages.size for life in lives])
        inside = np.ones(ages.size - 1, dtype=bool)
        inside[np.cumsum(sizes)[:-1] - 1] = False
        before, after = levels[:-1][inside], levels[1:][inside]
        size = np.abs(after - before)
        # A change of unit can leave equal readings a few bits apart.
        unchanged = size <= 1e-13 * np.abs(after)
        if not resolution:
            resolution = (
                0.0 if unchanged.all() else float(size.min(where=~unchanged, initial=np.inf))
            )
        gap = np.diff(ages)[inside]
        return cls(
            ages[:-1][inside], gap, before, after, np.cumsum(sizes - 1), unchanged, resolution
        )

    @property
    def count(self) -> int:
        return self.gap.size

    @property
    def lives(self) -> int:
        """How many lives have a step."""
        return int(np.count_nonzero(np.diff(self.ends, prepend=0)))

    def owner(self, step: int) -> int:
        """The place of the life that `step` belongs to."""
        return int(np.searchsorted(self.ends, step, side="right"))

    @cached_property
    def oldest(self) -> float:
        return float((self.age + self.gap).max())
