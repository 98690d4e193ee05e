"""The planner's problem for a plant as the season models see it, and a plan in their terms."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from wearline.models.age import WeibullLife
from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.planning.problem import Component, Costs, Job, Period, Problem
from wearline.models.planning.renewal import Course, new_course, running_course
from wearline.models.system import system as seasons
from wearline.models.system.demand import demand_diagram
from wearline.models.system.diagram import Diagram

_ENDLESS = WeibullLife(1e15)


@dataclass(frozen=True, eq=False)
class _Demand:
    system: seasons.System
    demand: seasons.Demand

    @cached_property
    def _diagram(self) -> Diagram:
        return demand_diagram(self.system, self.demand)

    def p_short(self, down: Floats) -> Floats:
        return self._diagram.probability(down)

    def birnbaum(self, down: Floats) -> Floats:
        return self._diagram.gradient(down)[1]

    def holds(self, out: frozenset[int]) -> bool:
        return self.system.holds(self.demand, [self.system.components[i].name for i in out])


def periods_of(system: seasons.System, names: Iterable[str]) -> tuple[Period, ...]:
    """The system's seasons under `names`, with the time between them filled in."""
    demands: dict[int, _Demand] = {}
    periods: list[Period] = []
    for season, name in zip(system.periods, names, strict=True):
        free_from = periods[-1].end if periods else 0
        if season.start > free_from:
            periods.append(Period(f"the time before {name}", free_from, int(season.start)))
        demand = demands.setdefault(id(season.demand), _Demand(system, season.demand))
        periods.append(Period(name, int(season.start), int(season.end), demand))
    return tuple(periods)


def components_of(
    system: seasons.System, costs: Mapping[str, Costs], ages: Mapping[str, float]
) -> tuple[Component, ...]:
    """`costs` are by kind, and `ages` by component, in days."""
    days, stopped = int(system.horizon), [0] * len(system.components)
    for outage in system.outages:
        for index in system.members(outage.asset):
            stopped[index] = max(stopped[index], math.ceil(min(outage.end, days)))
    new_courses: dict[tuple[int, float], Course] = {}

    def course(life: Lifetime, elapsed: float, new_life: Lifetime, repair_days: float) -> Course:
        key = (id(new_life), repair_days)
        if key not in new_courses:
            new_courses[key] = new_course(new_life, repair_days, days)
        return running_course(life, elapsed, new_courses[key])

    return tuple(
        Component(
            name=one.name,
            train=one.train or one.name,
            course=course(
                one.lifetime or _ENDLESS,
                one.elapsed,
                one.new_life or _ENDLESS,
                one.repair_days or math.inf,
            ),
            costs=costs.get(one.kind or "") if one.lifetime and one.new_life else None,
            age_days=ages.get(one.name, 0.0),
            stopped_until=until,
        )
        for one, until in zip(system.components, stopped, strict=True)
    )


def renewals_of(problem: Problem, jobs: Iterable[Job]) -> tuple[seasons.Renewal, ...]:
    return tuple(
        seasons.Renewal(problem.components[job.component].name, job.start, job.end - job.start)
        for job in jobs
    )
