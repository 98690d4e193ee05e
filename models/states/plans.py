"""Inspection plans: how many assets are looked at, and when."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

Timing = Literal["periodic", "opportunistic", "late"]
TIMINGS: dict[Timing, str] = {
    "periodic": "Periodic",
    "opportunistic": "Opportunistic",
    "late": "Late start",
}
MOST_INSPECTIONS = 200_000


@dataclass(frozen=True)
class Plan:
    """`assets` new assets, followed for `duration` and inspected every `interval`.

    periodic: from new. opportunistic: as many inspections, at random times, as outages allow.
    late: periodic, but nothing is recorded before the age `start`.
    """

    assets: int
    duration: float
    interval: float
    timing: Timing = "periodic"
    start: float = 0.0

    def __post_init__(self) -> None:
        if self.assets < 1:
            raise WearlineError("A plan needs at least one asset.")
        if not 0 < self.interval <= self.duration < math.inf:
            raise WearlineError("The interval must be above 0, and no longer than the study.")
        if not 0 <= self.start <= self.duration - self.interval:
            raise WearlineError("A late start must leave at least one interval of the study.")
        if self.assets * self.duration / self.interval > MOST_INSPECTIONS:
            raise WearlineError(
                f"This plan has over {MOST_INSPECTIONS:,} inspections. "
                "Lengthen the interval, or use fewer assets."
            )

    def ages(self, rng: np.random.Generator) -> Floats:
        """The ages at which each asset is inspected, shaped (assets, inspections)."""
        first = self.start if self.timing == "late" else 0.0
        count = int((self.duration - first) / self.interval + 1e-9)
        if self.timing == "opportunistic":
            chances = np.sort(1 - rng.random((self.assets, count)), axis=1)
            return np.pad(chances * self.duration, ((0, 0), (1, 0)))
        return np.tile(first + self.interval * np.arange(count + 1), (self.assets, 1))
