"""Which readings say nothing about the machine's health, and why."""

from collections.abc import Mapping
from enum import IntEnum
from itertools import combinations

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.health.timing import Flags, values_at

STUCK_READINGS = 12
"""A value must also repeat this often, or a weekly reading would be stuck on its first repeat."""

DUPLICATE_CORRELATION = 0.995


class Verdict(IntEnum):
    KEPT = 0
    STOPPED = 1
    EMPTY = 2
    IMPOSSIBLE = 3
    STUCK = 4
    UNCOMPENSATED = 5


VERDICT_WORDS = {
    Verdict.STOPPED: "stopped or starting",
    Verdict.EMPTY: "no value",
    Verdict.IMPOSSIBLE: "impossible",
    Verdict.STUCK: "stuck",
    Verdict.UNCOMPENSATED: "nothing to compare with",
}


def stopped(time: Floats, load: Floats, at_least: float, settle: float) -> Flags:
    """True while `load` is below `at_least`, and for `settle` seconds after."""
    below = load < at_least
    last_below = np.maximum.accumulate(np.where(below, time, -np.inf))
    return time - last_below <= settle


def stuck(time: Floats, value: Floats, after: float) -> Flags:
    """True once a value has not changed for `after` seconds.

    The start of the run is kept: it was not known to be stuck then, and later readings must not
    rewrite an alarm that was raised.
    """
    rows = np.arange(value.size)
    first = np.maximum.accumulate(np.where(np.diff(value, prepend=np.nan) != 0, rows, 0))
    return (time - time[first] >= after) & (rows - first >= STUCK_READINGS)


def too_good(value: Floats, reference: Floats, bad_when_low: bool) -> Flags:
    """Values beyond the reference's range on its healthy side, by more than that whole range.

    A broken wire reads 0 or -9999, which the curve would take for perfect health. Nothing is
    dropped like this on the bad side, where a wild value may be the fault itself.
    """
    low, high = np.quantile(reference, [0.005, 0.995])
    if low == high:
        return np.zeros(value.size, dtype=bool)
    return value > 2 * high - low if bad_when_low else value < 2 * low - high


def near_duplicates(signals: Mapping[str, tuple[Floats, Floats]]) -> list[tuple[str, str, float]]:
    """Pairs of (time, value) series that move as one, with their correlation."""
    pairs = []
    for (name, (time, value)), (other_name, other) in combinations(signals.items(), 2):
        every = max(1, time.size // 5000)
        both = np.array([value[::every], values_at(*other, time[::every])])
        both = both[:, np.isfinite(both).all(axis=0)]
        if both.shape[1] >= 30 and np.ptp(both, axis=1).all():
            correlation = float(np.corrcoef(both)[0, 1])
            if abs(correlation) >= DUPLICATE_CORRELATION:
                pairs.append((name, other_name, correlation))
    return pairs
