"""What one waveform file holds."""

from dataclasses import dataclass

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import listing


@dataclass(frozen=True, eq=False)
class Column:
    """`position` counts from 1. A column that `is_time` is read only where it is asked for."""

    name: str
    position: int
    samples: Floats
    is_time: bool = False


@dataclass(frozen=True, eq=False)
class Waveform:
    """`rate` is in Hz, `clock` in seconds since midnight, and `stamp` a date as it is written."""

    columns: tuple[Column, ...]
    rate: float | None = None
    clock: float | None = None
    stamp: str = ""

    @property
    def channels(self) -> list[Column]:
        return [column for column in self.columns if not column.is_time]

    def column(self, wanted: str) -> Column:
        """By its name, or else by its position."""
        key = wanted.strip().casefold()
        found = [column for column in self.columns if column.name.casefold() == key]
        found += [column for column in self.columns if str(column.position) == key]
        if not found:
            names = listing([column.name for column in self.columns], 8)
            raise WearlineError(f'it has no column of numbers "{wanted}", only {names}')
        return found[0]


def rises(samples: Floats) -> bool:
    """Whether these could be times or sample numbers."""
    return bool(samples[-1] > samples[0] <= samples[1] and (samples[1:] >= samples[:-1]).all())


def rate_over(steps: int, seconds: float) -> float | None:
    """The sample rate, rounded to hide the rounding of the times that it comes from."""
    if not seconds > 0:
        return None
    exact = steps / seconds
    round_ = float(f"{exact:.3g}")
    return round_ if abs(round_ / exact - 1) < 2e-4 else float(f"{exact:.5g}")
