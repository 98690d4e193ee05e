"""The yardstick: overhaul each component at its kind's best fixed age, whatever its condition."""

import math
from functools import cache

import numpy as np

from wearline.models.lifetime import Lifetime
from wearline.models.planning.goals import LowestCost
from wearline.models.planning.problem import Jobs, Problem
from wearline.models.planning.renewal import LONGEST_LIFE
from wearline.models.planning.schedule import Scheduler
from wearline.models.timescale import YEAR_DAYS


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
        chosen: list[int] = []
        work, span = 0, problem.windows[window]
        for index in sorted(due, key=due.__getitem__):
            costs = problem.costs(index)
            later = next((middles[w] for w in usable[index] if w > window), middle + YEAR_DAYS)
            if (
                window in usable[index]
                and due[index] < (middle + later) / 2
                and costs.overhaul <= left
                and work + costs.overhaul_days <= problem.crews * (span.end - span.start)
                and scheduler.pack(window, [*chosen, index]) is not None
            ):
                chosen.append(index)
                left, work = left - costs.overhaul, work + costs.overhaul_days
        for job in scheduler.pack(window, chosen) or ():
            due[job.component] = job.end + interval[job.component]
            jobs.append(job)
    return tuple(sorted(jobs))
