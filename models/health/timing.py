"""Series on unequal clocks. Times are sorted seconds throughout."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wearline.models.arrays import Floats
from wearline.models.timescale import DAY, YEAR_DAYS

Flags = NDArray[np.bool_]
Rows = NDArray[np.intp]

HOUR = 3600.0
YEAR = YEAR_DAYS * DAY

# Each divides the next, so gathering by one and then by a longer one loses nothing more.
_SLOTS = (1.0, 10.0, 60.0, 600.0, HOUR, 6 * HOUR, *(DAY * 2**n for n in range(16)))


def reach(time: Floats) -> float:
    """How long a reading stands for: until the next one is due, with slack on an uneven clock."""
    if time.size < 2:
        return 1.0
    gaps = np.diff(time)
    gaps = gaps[:: max(1, gaps.size // 2000)]
    shortest, usual, long = np.quantile(gaps, [0.05, 0.5, 0.9])
    return float(usual if shortest == usual else 1.5 * long)


def same_clock(one: Floats, other: Floats) -> bool:
    return one is other or np.array_equal(one, other)


def union(clocks: Sequence[Floats]) -> Floats:
    if all(same_clock(clocks[0], clock) for clock in clocks[1:]):
        return clocks[0]
    return np.unique(np.concatenate(clocks))


def slot_starts(time: Floats, slot: float) -> Rows:
    """The first row in each `slot` of time that has any."""
    return np.flatnonzero(np.diff(time // slot, prepend=-np.inf))


def slot_for(time: Floats, most: int) -> float:
    """The shortest round length of time that gathers these times into at most `most` slots."""
    return next((s for s in _SLOTS if slot_starts(time, s).size <= most), _SLOTS[-1])


def current_rows(time: Floats, at: Floats) -> Rows:
    """The row of `time` in force at each of `at`, or -1. Never a later or a stale one."""
    if same_clock(time, at):
        return np.arange(at.size)
    if not time.size:
        return np.full(at.size, -1)
    rows = np.searchsorted(time, at, side="right") - 1
    rows[at - time[rows] >= reach(time)] = -1
    return rows


def values_at(time: Floats, value: Floats, at: Floats) -> Floats:
    """`value` on the clock `at`, NaN where no reading is in force."""
    return np.append(value, np.nan)[current_rows(time, at)]


def trailing_mean(time: Floats, value: Floats, window: float) -> Floats:
    """The mean of the known values in (t - window, t] at each t. NaN where there are none."""
    known = np.isfinite(value)
    total = np.concatenate([[0.0], np.cumsum(np.where(known, value, 0.0))])
    count = np.concatenate([[0], np.cumsum(known)])
    first = np.searchsorted(time, time - window, side="right")
    readings = count[1:] - count[first]
    mean = np.full(time.size, np.nan)
    return np.divide(total[1:] - total[first], readings, out=mean, where=readings > 0)


def runs(flags: Flags) -> tuple[Rows, Rows]:
    """The first and last row of each unbroken run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - 1
