"""A component left to itself: it fails, is repaired as new, and fails again.

Everything is on a grid of whole days. A failure on day t stops the component on days t to
t + repair − 1, and its next life starts on day t + repair.
"""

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
    repair: int
    new: "Course | None" = None

    @cached_property
    def failures_before(self) -> Floats:
        """The expected number of failures before each day, one past the last included."""
        return np.append(0.0, np.cumsum(self.failures))

    @cached_property
    def down(self) -> Floats:
        """The chance of being under repair on each day."""
        so_far = self.failures_before[1:]
        return (so_far - _delayed(so_far, self.repair)).clip(0, 1)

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

    def runs_through(self, start: int, end: int) -> float:
        """The chance of working on every day from `start` up to `end`."""
        if end <= start:
            return 1.0
        restarts = self.failures[: max(start + 1 - self.repair, 0)]
        spans = end - self.repair - np.arange(restarts.size)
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
    """The course of a new component, by the renewal equation `m = g + m ∗ g(· − repair)`."""
    first = _daily_chances(life, 0.0, days)
    repair = _whole_days(repair_days, days)
    failures, backwards = first.copy(), first[::-1].copy()
    for day in range(repair, days):
        count = day - repair + 1
        failures[day] += failures[:count] @ backwards[-count:]
    return Course(life, first, failures, life.mean(LONGEST_LIFE), repair)


def running_course(life: Lifetime, elapsed: float, new: Course) -> Course:
    """The course of a component whose `life` began to count `elapsed` days before day 0."""
    days = new.first.size
    first = _daily_chances(life, elapsed, days)
    failures = first + _delayed(np.convolve(first, new.failures)[:days], new.repair)
    mean_life = life.mean(elapsed + LONGEST_LIFE) - (life.mean(elapsed) if elapsed else 0.0)
    return Course(life, first, failures, mean_life, new.repair, new)


def _daily_chances(life: Lifetime, elapsed: float, days: int) -> Floats:
    """Day 0 also carries the chance that the life ended unseen before it."""
    knots = np.unique(np.r_[1 : min(days, 16), 1:days:_KNOT_DAYS, days])
    reached = np.maximum.accumulate(life.cdf(elapsed + knots))
    return np.diff(np.interp(np.arange(1, days + 1), knots, reached), prepend=0.0)


def _whole_days(repair_days: float, days: int) -> int:
    return max(round(min(repair_days, days)), 1)


def _delayed(values: Floats, days: int) -> Floats:
    return np.append(np.zeros(days), values)[: values.size]
