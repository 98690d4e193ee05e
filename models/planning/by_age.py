"""The yardstick: overhaul each component at its kind's best fixed age, whatever its condition."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.planning.goals import LowestCost
from wearline.models.planning.problem import Demand, Job, Jobs, Problem
from wearline.models.planning.renewal import LONGEST_LIFE
from wearline.models.planning.schedule import Scheduler
from wearline.models.timescale import YEAR_DAYS

_MOST_PASSED_OVER = 4


def best_age(new_life: Lifetime, overhaul: float, failure: float) -> float:
    """The age T, in days, with the lowest cost a day: `(overhaul·S(T) + failure·F(T)) / ∫₀ᵀ S`.

    Infinite where that saves under 1 % against running to failure.
    """
    longest = min(float(new_life.quantile(0.9999)), 2 * LONGEST_LIFE)
    if not longest > 0:
        return math.inf
    ages = np.linspace(0, longest, 401)
    lasts = new_life.sf(ages)
    lived = np.cumsum(lasts[1:] + lasts[:-1]) * ages[1] / 2
    rates = (overhaul * lasts[1:] + failure * (1 - lasts[1:])) / lived
    return float(ages[1 + rates.argmin()]) if rates.min() < 0.99 * rates[-1] else math.inf


def plan_by_age(problem: Problem, budget: float | None) -> Jobs:
    """Each job goes in the window nearest to its due date. The longest overdue go first, and
    what the budget or the crews leave no room for waits for the next window."""
    problem = _keeping_spares(problem)
    cost = LowestCost(problem)
    scheduler, best = Scheduler(cost), cache(best_age)
    needed = cost.birnbaum(np.zeros((len(problem.components), problem.days))).mean(axis=1)
    interval, due = {}, {}
    for index, one in enumerate(problem.components):
        if one.costs and one.course.new:
            days_down = min(one.course.repair_days, problem.days)
            shortfall = problem.shortfall_cost * float(needed[index]) * days_down
            life = one.course.new.life
            interval[index] = best(life, one.costs.overhaul, one.costs.failure + shortfall)
            due[index] = interval[index] - one.age_days

    left, jobs = math.inf if budget is None else budget, []
    middles = [(window.start + window.end) / 2 for window in problem.windows]
    usable = {index: problem.windows_for(index) for index in due}
    for window, middle in enumerate(middles):
        wanted = []
        for index in sorted(due, key=due.__getitem__):
            later = next((middles[w] for w in usable[index] if w > window), middle + YEAR_DAYS)
            if window in usable[index] and due[index] < (middle + later) / 2:
                wanted.append(index)
        for job in _first_come(problem, scheduler, window, wanted, left):
            due[job.component] = job.end + interval[job.component]
            left -= problem.spend([job])
            jobs.append(job)
    return tuple(sorted(jobs))


@dataclass(frozen=True, eq=False)
class _Guarded:
    """A demand that lets none of `kept` go for an overhaul."""

    demand: Demand
    kept: frozenset[int]

    def p_short(self, down: Floats) -> Floats:
        return self.demand.p_short(down)

    def birnbaum(self, down: Floats) -> Floats:
        return self.demand.birnbaum(down)

    def holds(self, out: frozenset[int]) -> bool:
        return out.isdisjoint(self.kept) and self.demand.holds(out)


def _keeping_spares(problem: Problem) -> Problem:
    """Whoever plans by age still leaves a tight season its spare trains, given another time."""
    easy = [index for index, tight in enumerate(problem.tight) if not tight]
    movable = frozenset(
        component
        for train, members in problem.members.items()
        if any(problem.can_spare(period, frozenset([train])) for period in easy)
        for component in members
    )

    @cache
    def guarded(demand: Demand) -> Demand:
        counts = demand.birnbaum(np.full((len(problem.components), 1), 0.01))[:, 0]
        return _Guarded(demand, movable.intersection(np.flatnonzero(counts).tolist()))

    periods = tuple(
        replace(one, demand=guarded(one.demand)) if tight and one.demand else one
        for one, tight in zip(problem.periods, problem.tight, strict=True)
    )
    return replace(problem, periods=periods)


def _first_come(
    problem: Problem, scheduler: Scheduler, window: int, wanted: list[int], budget: float
) -> list[Job]:
    """As many as fit, in order. The first few that do not are passed over."""
    span, chosen = problem.windows[window], list[int]()
    for _ in range(_MOST_PASSED_OVER):
        money, days, queue = budget, problem.crews * (span.end - span.start), []
        for index in wanted:
            costs = problem.costs(index)
            if costs.overhaul <= money and costs.overhaul_days <= days:
                queue.append(index)
                money, days = money - costs.overhaul, days - costs.overhaul_days
        heads = [queue[:length] for length in range(1, len(queue) + 1)]
        fitting = bisect_left(
            heads, True, len(chosen), key=lambda head: scheduler.pack(window, head) is None
        )
        chosen = queue[:fitting]
        if chosen == queue:
            break
        wanted = [index for index in wanted if index != queue[fitting]]
    return scheduler.pack(window, chosen) or []
