"""The simulated gas plant. Each module adds its part with `populate(transaction, demo)`."""

import zlib
from dataclasses import dataclass
from datetime import date

import numpy as np

from wearline.models.timescale import to_seconds

SEED = 1996
TRAINS = range(1, 7)
WORST_MOTOR = 3


@dataclass(frozen=True)
class Demo:
    """Train n is "Train n", and has "Drive n", "Motor n", "Gearbox n" and "Compressor n", of
    the kinds "Drive", "Motor", "Gearbox" and "Compressor"."""

    today: date

    @property
    def now(self) -> float:
        return to_seconds(self.today)

    @property
    def story_winter(self) -> date:
        """The start of the next winter before which a motor can still be overhauled."""
        return date(self.today.year + ((self.today.month, self.today.day) > (7, 22)), 10, 1)

    def commissioned(self, train: int) -> date:
        return date(2006 if train == 6 else 1996, 9, 1)

    def rng(self, part: str) -> np.random.Generator:
        """Each part has its own stream, so that changing one leaves the others as they are."""
        return np.random.default_rng([SEED, zlib.crc32(part.encode())])
