"""What a plan is judged by: its expected cost, or its seasons' risks.

Both have the form `Σ own + Σ price · P(short)`, summed over components and over columns, which
are days for the cost and seasons for the risk. A component's jobs decide its `own` part and its
`exposure`: its chance of being down in each column. Components are taken as independent.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearline.models.arrays import Floats
from wearline.models.planning.problem import Demand, Job, Problem
from wearline.models.planning.renewal import Course

WORTHWHILE_RISK = 1e-3
"""When planning for risk, a job of the mean cost must remove this much, or it is left out."""

Spans = Sequence[tuple[int, int]]
"""The first and the last day on which each of a component's jobs may start, in order."""


@dataclass(frozen=True)
class Bill:
    """A plan's expected cost, by what it is for.

    `life_gained` is the worth of the extra life that components have in hand when the plan
    ends, against doing nothing. Without it every overhaul would be best done at once.
    """

    overhauls: float
    failures: float
    shortfall: float
    life_gained: float

    @property
    def total(self) -> float:
        return self.overhauls + self.failures + self.shortfall - self.life_gained

    @property
    def lines(self) -> dict[str, float]:
        """As a table shows it: the parts, and then their sum."""
        return {
            "Overhauls": self.overhauls,
            "Failures": self.failures,
            "Shortfall": self.shortfall,
            "Life left over": 0.0 - self.life_gained,
            "Expected cost": self.total,
        }


def starts_by_component(jobs: Iterable[Job]) -> dict[int, tuple[int, ...]]:
    found: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for job in sorted(jobs):
        found[job.component] += (job.start,)
    return dict(found)


class Goal(ABC):
    price: float

    def __init__(self, problem: Problem, period_of_column: np.ndarray) -> None:
        self.problem = problem
        periods: dict[int, list[int]] = defaultdict(list)
        for index, period in enumerate(problem.periods):
            if period.demand:
                periods[id(period.demand)].append(index)
        self._demands: list[tuple[Demand, np.ndarray]] = [
            (demand, np.flatnonzero(np.isin(period_of_column, indices)))
            for indices in periods.values()
            if (demand := problem.periods[indices[0]].demand)
        ]

    @abstractmethod
    def own(self, component: int, starts: Sequence[int]) -> float: ...

    @abstractmethod
    def exposure(self, component: int, starts: Sequence[int]) -> Floats: ...

    @abstractmethod
    def floor(self, component: int, spans: Spans) -> tuple[float, Floats]:
        """Lower bounds of `own` and `exposure`, wherever in their spans the jobs start."""

    @cached_property
    def _untouched(self) -> Floats:
        return np.array([self.exposure(i, ()) for i in range(len(self.problem.components))])

    def exposures(self, jobs: Iterable[Job]) -> Floats:
        down = self._untouched.copy()
        for component, starts in starts_by_component(jobs).items():
            down[component] = self.exposure(component, starts)
        return down

    def p_short(self, down: Floats) -> Floats:
        short = np.zeros(down.shape[1])
        for demand, columns in self._demands:
            short[columns] = demand.p_short(down[:, columns])
        return short

    def birnbaum(self, down: Floats) -> Floats:
        slopes = np.zeros_like(down)
        for demand, columns in self._demands:
            slopes[:, columns] = demand.birnbaum(down[:, columns])
        return slopes

    def value(self, jobs: Sequence[Job]) -> float:
        """Lower is better. `own` counts from doing nothing, so only differences mean something."""
        own = sum(self.own(i, starts) for i, starts in starts_by_component(jobs).items())
        return own + self.price * float(self.p_short(self.exposures(jobs)).sum())

    def _stretches(
        self, component: int, starts: Sequence[int]
    ) -> Iterator[tuple[Course, int, int]]:
        """Each course that the component follows between its jobs, with its first day and end."""
        course, begin = self.problem.components[component].course, 0
        for start in starts:
            yield course, begin, start
            course = course.new or course
            begin = start + self.problem.costs(component).overhaul_days
        yield course, begin, self.problem.days


class LowestCost(Goal):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, problem.period_of_day)
        self.price = problem.shortfall_cost

    def _failures(self, component: int, starts: Sequence[int]) -> float:
        stretches = self._stretches(component, starts)
        return float(sum(course.failures_before[end - begin] for course, begin, end in stretches))

    def _life_price(self, component: int) -> float:
        """What an overhaul pays for a day of life."""
        course = self.problem.components[component].course
        return self.problem.costs(component).overhaul / max((course.new or course).mean_life, 1.0)

    def _life_gained(self, component: int, starts: Sequence[int]) -> float:
        *_, (course, begin, end) = self._stretches(component, starts)
        untouched = self.problem.components[component].course.life_left[-1]
        return self._life_price(component) * float(course.life_left[end - begin] - untouched)

    def own(self, component: int, starts: Sequence[int]) -> float:
        if not starts:
            return 0.0
        costs = self.problem.costs(component)
        more = self._failures(component, starts) - self._failures(component, ())
        gained = self._life_gained(component, starts)
        return len(starts) * costs.overhaul + costs.failure * more - gained

    def exposure(self, component: int, starts: Sequence[int]) -> Floats:
        down = np.ones(self.problem.days)
        for course, begin, end in self._stretches(component, starts):
            down[begin:end] = course.down[: end - begin]
        down[: self.problem.components[component].stopped_until] = 1.0
        return down

    def exposures(self, jobs: Iterable[Job]) -> Floats:
        jobs = tuple(jobs)
        down = super().exposures(jobs)
        for job in jobs:
            train = self.problem.components[job.component].train
            down[self.problem.members[train], job.start : job.end] = 1.0
        return down

    def floor(self, component: int, spans: Spans) -> tuple[float, Floats]:
        course, days = self.problem.components[component].course, self.problem.days
        down = self.exposure(component, ())
        if not spans:
            return 0.0, down
        costs, new = self.problem.costs(component), course.new or course
        # The cheapest way to reach each possible start of each job in turn.
        starts = np.arange(spans[0][0], spans[0][1] + 1)
        failures = course.failures_before[starts]
        for first, last in spans[1:]:
            earlier, starts = starts + costs.overhaul_days, np.arange(first, last + 1)
            between = new.failures_before[(starts[:, None] - earlier).clip(0)]
            failures = (failures + between).min(axis=1)
        rest = days - starts - costs.overhaul_days
        more = failures + new.failures_before[rest] - course.failures_before[-1]
        gained = self._life_price(component) * (new.life_left[rest] - course.life_left[-1])
        for first, last in spans:
            free = last + costs.overhaul_days
            down[first:free] = 0.0
            down[free:] = new.least_down(last - first + 1)[: days - free]
        return len(spans) * costs.overhaul + float((costs.failure * more - gained).min()), down

    def by_start(self, component: int, window: int, slopes: Floats, outage: Floats) -> Floats:
        """The cost of a lone job for each start in the window, up to a constant.

        It looks one year past the window, with shortfall priced by the component's `slopes`.
        `outage` is what stopping it adds to each day's chance of a shortfall.
        """
        span, costs = self.problem.windows[window], self.problem.costs(component)
        course = self.problem.components[component].course
        new, until = course.new or course, min(span.end + 365, self.problem.days)
        starts = np.arange(span.start, span.end - costs.overhaul_days + 1)
        rest = until - starts - costs.overhaul_days
        before = np.append(0.0, np.cumsum(slopes * course.down))[starts]
        weights = np.append(slopes[span.start + costs.overhaul_days : until], np.zeros(starts.size))
        after = sliding_window_view(weights, rest[0] + 1) @ np.append(new.down[: rest[0]], 0.0)
        failures = course.failures_before[starts] + new.failures_before[rest]
        gained = self._life_price(component) * new.life_left[rest]
        during = sliding_window_view(outage[span.start : span.end], costs.overhaul_days).sum(axis=1)
        return costs.failure * failures + self.price * (before + during + after) - gained

    def bill(self, jobs: Sequence[Job]) -> Bill:
        starts = starts_by_component(jobs)
        failures = sum(
            component.costs.failure * self._failures(index, starts.get(index, ()))
            for index, component in enumerate(self.problem.components)
            if component.costs
        )
        gained = sum(self._life_gained(index, own) for index, own in starts.items())
        short = float(self.p_short(self.exposures(jobs)).sum())
        return Bill(self.problem.spend(jobs), failures, self.price * short, gained)


class LowestRisk(Goal):
    """The sum of the seasons' chances of a shortfall.

    A component counts as down in a season if it is under repair on any day of it. That is exact
    where every train is needed. Where some are spare it overstates the risk from failures, which
    need not overlap, and leaves out that of the planned outages.
    """

    price = 1.0

    def __init__(self, problem: Problem) -> None:
        columns = [index for index, period in enumerate(problem.periods) if period.demand]
        super().__init__(problem, np.array(columns))
        prices = [one.costs.overhaul for one in problem.components if one.costs]
        self._per_money = WORTHWHILE_RISK * len(prices) / (sum(prices) or 1.0)

    def own(self, component: int, starts: Sequence[int]) -> float:
        if not starts:
            return 0.0
        # The small constant keeps an overhaul that costs nothing from being done for nothing.
        return len(starts) * (self._per_money * self.problem.costs(component).overhaul + 1e-7)

    def exposure(self, component: int, starts: Sequence[int]) -> Floats:
        stopped = self.problem.components[component].stopped_until
        works = np.array([float(season.start >= stopped) for season in self.problem.seasons])
        for course, begin, end in self._stretches(component, starts):
            for column, season in enumerate(self.problem.seasons):
                span = max(season.start, begin) - begin, min(season.end, end) - begin
                works[column] *= course.runs_through(*span)
        return 1 - works

    def floor(self, component: int, spans: Spans) -> tuple[float, Floats]:
        down = self.exposure(component, ())
        course = self.problem.components[component].course
        for first, last in spans:
            days = self.problem.costs(component).overhaul_days
            for column, season in enumerate(self.problem.seasons):
                if season.start >= last + days:
                    ages = season.start - last - days, season.start - first - days
                    best = (course.new or course).best_run(*ages, season.end - season.start)
                    down[column] = 1 - best
                elif season.end > first:
                    down[column] = 0.0
        return self.own(component, [first for first, _ in spans]), down
