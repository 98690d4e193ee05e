"""The steps between successive readings of a kind, pooled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import Lives


@dataclass(frozen=True, eq=False)
class Increments:
    """Each step starts at `age`, lasts `gap`, and leads from `before` to `after`.

    `owner` is the index of its life. A step that is `unchanged` moved by less than `resolution`.
    """

    age: Floats
    gap: Floats
    before: Floats
    after: Floats
    owner: np.ndarray
    unchanged: np.ndarray
    resolution: float

    @classmethod
    def of(cls, lives: Lives, resolution: float | None = None) -> "Increments":
        """Without a stated `resolution`, it is the smallest step seen."""
        ages = np.concatenate([life.ages for life in lives], dtype=float)
        levels = np.concatenate([life.levels for life in lives], dtype=float)
        owner = np.repeat(np.arange(len(lives)), [life.ages.size for life in lives])
        inside = owner[1:] == owner[:-1]
        before, after = levels[:-1][inside], levels[1:][inside]
        size = np.abs(after - before)
        # A change of unit can leave equal readings a few bits apart.
        unchanged = size <= 1e-13 * np.abs(after)
        if not resolution:
            resolution = (
                0.0 if unchanged.all() else float(size.min(where=~unchanged, initial=np.inf))
            )
        gap = np.diff(ages)[inside]
        return cls(ages[:-1][inside], gap, before, after, owner[1:][inside], unchanged, resolution)

    @property
    def count(self) -> int:
        return self.gap.size

    @cached_property
    def oldest(self) -> float:
        return float((self.age + self.gap).max())
