"""A component left to itself: it fails, is repaired as new, and fails again.

Everything is on a grid of whole days. A failure stops the component for that day at least. Each
night its repair ends with the chance 1 / `repair_days`, which is an exponential time of that mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime

LONGEST_LIFE = 50 * 365.25
"""Days. Life beyond this has no value to a plan, and some lives have no finite mean."""

_KNOT_DAYS = 4


@dataclass(frozen=True, eq=False)
class Course:
    """What is expected of a component from day 0, with no overhaul.

    `first` is the chance that the running life ends on each day, and `failures` the chance of
    any failure on each day. `new` is the course of a new component; None if this is it.
    """

    life: Lifetime
    first: Floats
    failures: Floats
    mean_life: float
    repair_days: float
    new: "Course | None" = None

    @cached_property
    def failures_before(self) -> Floats:
        """The expected number of failures before each day, one past the last included."""
        return np.append(0.0, np.cumsum(self.failures))

    @cached_property
    def down(self) -> Floats:
        """The chance of being under repair on each day."""
        return _under_repair(self.failures, self.repair_days).clip(0, 1)

    @cached_property
    def _restarts(self) -> Floats:
        return _repaired(self.down, self.repair_days)

    @cached_property
    def life_left(self) -> Floats:
        """Expected days of life in hand at the start of each day: all lives begun, less use.

        A component under repair holds the new life that it is about to get.
        """
        used = np.append(0.0, np.cumsum(1 - self.down))
        return self.mean_life + (self.new or self).mean_life * self.failures_before - used

    @cached_property
    def _lasts(self) -> Floats:
        return np.append(1.0, 1 - np.cumsum(self.first)).clip(0, 1)

    def ends(self, shares: Sequence[float]) -> list[int]:
        """The days by which the running life has ended with these chances, or one past the last."""
        return np.searchsorted(np.cumsum(self.first), shares).tolist()

    def runs_through(self, start: int, end: int) -> float:
        """The chance of working on every day from `start` up to `end`."""
        if end <= start:
            return 1.0
        restarts = self._restarts[: start + 1]
        spans = end - np.arange(restarts.size)
        return min(float(self._lasts[end] + restarts @ (self.new or self)._lasts[spans]), 1.0)

    @cached_property
    def _known(self) -> dict[tuple[int, ...], Any]:
        """Sisters share their new course, and ask it the same questions."""
        return {}

    def best_run(self, earliest: int, latest: int, length: int) -> float:
        """The highest chance of running for `length` days from a start in this range."""
        key = (earliest, latest, length)
        if key not in self._known:
            starts = range(earliest, latest + 1)
            self._known[key] = max(self.runs_through(start, start + length) for start in starts)
        return self._known[key]

    def least_down(self, width: int) -> Floats:
        """The lowest `down` among the `width` days from each day on."""
        if (width,) not in self._known:
            self._known[width,] = sliding_window_view(self.down, width).min(axis=1)
        return self._known[width,]


def new_course(life: Lifetime, repair_days: float, days: int) -> Course:
    """By the renewal equation `m = g + m ∗ h`, with `h` the time from a failure to the next.

    `repair_days` is infinite for a component that stays down.
    """
    first, repair_days = _daily_chances(life, 0.0, days), max(repair_days, 1.0)
    backwards = _repaired(_under_repair(first, repair_days), repair_days)[::-1].copy()
    failures = first.copy()
    for day in range(1, days):
        failures[day] += failures[:day] @ backwards[-day - 1 : -1]
    return Course(life, first, failures, life.mean(LONGEST_LIFE), repair_days)


def running_course(life: Lifetime, elapsed: float, new: Course) -> Course:
    """The course of a component whose `life` began to count `elapsed` days before day 0."""
    days, repair_days = new.first.size, new.repair_days
    first = _daily_chances(life, elapsed, days)
    restarts = _repaired(_under_repair(first, repair_days), repair_days)
    failures = first + np.convolve(restarts, new.failures)[:days]
    mean_life = life.mean(elapsed + LONGEST_LIFE) - (life.mean(elapsed) if elapsed else 0.0)
    return Course(life, first, failures, mean_life, repair_days, new)


def _daily_chances(life: Lifetime, elapsed: float, days: int) -> Floats:
    """Day 0 also carries the chance that the life ended unseen before it."""
    knots = np.unique(np.r_[1 : min(days, 16), 1:days:_KNOT_DAYS, days])
    reached = np.maximum.accumulate(life.cdf(elapsed + knots))
    return np.diff(np.interp(np.arange(1, days + 1), knots, reached), prepend=0.0)


def _under_repair(failures: Floats, repair_days: float) -> Floats:
    still_down = (1 - 1 / repair_days) ** np.arange(failures.size)
    # Subnormal numbers would slow the convolution a hundredfold.
    return np.convolve(failures, still_down[still_down > 1e-16])[: failures.size]


def _repaired(down: Floats, repair_days: float) -> Floats:
    """The chance that a new life starts on each day."""
    return np.append(0.0, down[:-1] / repair_days)
