"""From an index to alarms: one verdict a step, and the fault threshold for a wanted rate."""

import math
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.health.aggregation import CRITICAL, WARNING, Inputs, Method
from wearline.models.health.timing import DAY, YEAR, Flags, Rows

ALARMS_A_YEAR = 4.0
FEWEST_REFERENCE_STEPS = 5
_STEPS_BETWEEN_SPELLS = 7


@dataclass(frozen=True)
class Rule:
    """Everything that decides an alarm and its score. `step` and `lag` are seconds.

    `fault` None stands for the threshold that gives `alarms_a_year` in the reference period.
    `persist` is how many readings in a row must pass it.
    """

    method: Method = "increment"
    warning: float = WARNING
    critical: float = CRITICAL
    fault: float | None = None
    alarms_a_year: float = ALARMS_A_YEAR
    step: float = DAY
    lag: float = 7 * DAY
    persist: int = 1


@dataclass(frozen=True)
class Steps:
    """The steps of one asset that have an index. A step without one is neither right nor wrong."""

    length: float
    start: Floats
    first_row: Rows
    reference: Flags

    @classmethod
    def of(cls, inputs: Inputs, length: float) -> "Steps":
        time = inputs.time
        if not time.size:
            return cls(length, time, np.empty(0, dtype=np.intp), np.empty(0, dtype=bool))
        first, last = time[0] // length, time[-1] // length
        if last - first < time.size:
            start = np.arange(first, last + 1) * length
        else:
            start = np.unique(time // length) * length
        rows = np.searchsorted(time, start)
        filled = np.diff(rows, append=time.size) > 0
        return cls(length, start[filled], rows[filled], inputs.reference[rows[filled]])

    def peaks(self, level: Floats) -> Floats:
        return np.maximum.reduceat(level, self.first_row) if level.size else level

    def means(self, level: Floats) -> Floats:
        if not level.size:
            return level
        return np.add.reduceat(level, self.first_row) / np.diff(self.first_row, append=level.size)

    def window(self, failure: float, lag: float) -> slice:
        """The steps that start within `lag` up to a failure, and always the failure's own."""
        edges = [failure - max(lag, self.length), failure]
        return slice(*np.searchsorted(self.start, edges, side="right").tolist())

    def before_failure(self, failures: Floats, lag: float) -> Flags:
        positive = np.zeros(self.start.size, dtype=bool)
        for failure in failures:
            positive[self.window(failure, lag)] = True
        return positive


def held(composite: Floats, persist: int) -> Floats:
    """The level that the last `persist` readings all reached."""
    if persist <= 1:
        return composite
    level, covered = composite.copy(), 1
    while covered < persist:
        shift = min(covered, persist - covered)
        level[shift:] = np.minimum(level[shift:], level[:-shift])
        covered += shift
    level[: persist - 1] = 0.0
    return level


def fault_for_rate(start: Floats, peaks: Floats, step: float, alarms_a_year: float) -> float | None:
    """The threshold that healthy steps like these pass at most about so often. None if too few.

    A new step passes the k-th highest of n with chance k / (n + 1). The count aimed at is lowered
    by half its own standard error, since too many alarms cost more trust than too few. That error
    grows where the highest steps come in spells, as when one heat wave warms every machine. Where
    the reference is too short to hold even one alarm, the tail is extended as an exponential.
    """
    if peaks.size < FEWEST_REFERENCE_STEPS:
        return None
    order = np.argsort(-peaks)
    highest = peaks[order]
    expected = min(alarms_a_year * step / YEAR, 0.5) * (peaks.size + 1)
    dates = np.sort(start[order[: math.ceil(expected)]])
    spells = np.bincount(np.cumsum(np.diff(dates, prepend=dates[0]) > _STEPS_BETWEEN_SPELLS * step))
    rank = max(expected - 0.5 * math.sqrt(spells @ spells), expected / 2)
    if rank >= 1:
        return float(np.interp(rank - 1, np.arange(highest.size), highest))
    tail = highest[: min(10, highest.size // 2) + 1]
    return float(highest[0] + (tail[:-1].mean() - tail[-1]) * math.log(1 / rank))
