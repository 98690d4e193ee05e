"""Gives dates to a window's jobs, within the crews and without breaking a season's demand."""

from collections.abc import Iterable, Sequence

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.planning.goals import LowestCost
from wearline.models.planning.problem import Job, Jobs, Problem, Window

Choice = Sequence[tuple[int, ...]]
"""For each component, the windows in which it is overhauled."""


class Diary:
    """Who works and which trains stand still on each day of one window."""

    def __init__(self, problem: Problem, window: Window) -> None:
        self._problem, self._window = problem, window
        self.jobs: list[Job] = []
        self._at_work = np.zeros(window.end - window.start, dtype=int)
        self._stopped: dict[str, np.ndarray] = {}
        # Days with the same period and the same trains stopped share a pattern.
        self._patterns = [(period, frozenset[str]()) for period in range(len(problem.periods))]
        self._pattern = problem.period_of_day[window.start : window.end].copy()
        for one in problem.components:
            if one.stopped_until > window.start:
                self._stop(one.train, 0, one.stopped_until - window.start)

    def _stop(self, train: str, first: int, end: int) -> None:
        self._stopped.setdefault(train, np.zeros(self._at_work.size, dtype=bool))[first:end] = True
        days = self._pattern[first:end]
        for pattern in set(days.tolist()):
            period, trains = self._patterns[pattern]
            if train not in trains:
                days[days == pattern] = len(self._patterns)
                self._patterns.append((period, trains | {train}))

    def book(self, job: Job) -> None:
        first, end = job.start - self._window.start, job.end - self._window.start
        self._at_work[first:end] += 1
        self._stop(self._problem.components[job.component].train, first, end)
        self.jobs.append(job)

    def crew_free(self, days: int) -> np.ndarray:
        """For each start, whether a crew is free for so many days."""
        return _sums(self._at_work >= self._problem.crews, days) == 0

    def train_free(self, train: str, days: int) -> np.ndarray:
        """For each start, whether the demand can spare the train for so many days."""
        needed = np.zeros(len(self._patterns), dtype=bool)
        for pattern in set(self._pattern.tolist()):
            period, trains = self._patterns[pattern]
            needed[pattern] = not self._problem.can_spare(period, trains | {train})
        return _sums(needed[self._pattern], days) == 0

    def added_outage(self, train: str, days: int) -> Floats:
        """For each start, the days by which the train's outage grows; more for a second one."""
        stopped = self._stopped.get(train)
        if stopped is None:
            return np.zeros(self._at_work.size - days + 1)
        touches = _sums(np.pad(stopped, 1), days + 2) > 0
        return np.where(touches, _sums(~stopped, days), days + 1.0)


def _sums(flags: np.ndarray, days: int) -> np.ndarray:
    so_far = np.concatenate([[0], np.cumsum(flags)])
    return so_far[days:] - so_far[:-days]


class Scheduler:
    """Pinned jobs go first. Then each train's longest job takes the cheapest start for all of
    that train's jobs, the train with most at stake choosing first, and its others join that
    outage. If that leaves no room for one, everything is packed from the window's start.
    """

    def __init__(self, cost: LowestCost, pins: Iterable[Job] = ()) -> None:
        self._cost, self._problem = cost, cost.problem
        self._pins = {(job.component, self._problem.window_at(job.start)): job for job in pins}
        self._slopes = cost.birnbaum(np.zeros((len(self._problem.components), self._problem.days)))
        self._outage = cost.birnbaum(cost.exposures(()))
        self._curves: dict[tuple[int, int], Floats] = {}
        self._packed: dict[tuple[int, tuple[int, ...]], list[Job] | None] = {}

    def span(self, component: int, window: int) -> tuple[int, int]:
        """The first and the last day on which the job may start."""
        if pin := self._pins.get((component, window)):
            return pin.start, pin.start
        span = self._problem.windows[window]
        return span.start, span.end - self._problem.costs(component).overhaul_days

    def best_start(self, component: int, window: int) -> int:
        """Where the job would go if it were the only one."""
        first, last = self.span(component, window)
        return first if first == last else first + int(self._curve(component, window).argmin())

    def jobs(self, choice: Choice) -> Jobs | None:
        """None if they do not fit."""
        found: list[Job] = []
        for window in range(len(self._problem.windows)):
            packed = self.pack(window, [i for i, own in enumerate(choice) if window in own])
            if packed is None:
                return None
            found += packed
        return tuple(sorted(found))

    def pack(self, window: int, components: Iterable[int]) -> list[Job] | None:
        key = (window, tuple(sorted(components)))
        if key not in self._packed:
            packed = self._pack(*key, tight=False)
            self._packed[key] = self._pack(*key, tight=True) if packed is None else packed
        return self._packed[key]

    def _curve(self, component: int, window: int) -> Floats:
        if (component, window) not in self._curves:
            slopes = self._slopes[component], self._outage[component]
            self._curves[component, window] = self._cost.by_start(component, window, *slopes)
        return self._curves[component, window]

    def _pack(self, window: int, components: Sequence[int], tight: bool) -> list[Job] | None:
        problem = self._problem
        diary = Diary(problem, problem.windows[window])
        trains: dict[str, list[int]] = {}
        for component in sorted(components, key=lambda i: -problem.costs(i).overhaul_days):
            if pin := self._pins.get((component, window)):
                diary.book(pin)
            else:
                trains.setdefault(problem.components[component].train, []).append(component)

        def turn(train: str) -> tuple[bool, float]:
            pinned = any(problem.components[job.component].train == train for job in diary.jobs)
            if tight:
                return not pinned, -sum(problem.costs(i).overhaul_days for i in trains[train])
            return not pinned, -sum(float(np.ptp(self._curve(i, window))) for i in trains[train])

        for train in sorted(trains, key=turn):
            for position, component in enumerate(trains[train]):
                days = problem.costs(component).overhaul_days
                starts = np.flatnonzero(diary.crew_free(days) & diary.train_free(train, days))
                if not starts.size:
                    return None
                added = diary.added_outage(train, days)[starts]
                starts = starts[added == added.min()]
                if not tight:
                    costs = [self._curve(i, window)[starts] for i in trains[train][position:]]
                    starts = starts[[np.sum(costs, axis=0).argmin()]]
                diary.book(problem.job(component, problem.windows[window].start + int(starts[0])))
        return diary.jobs
