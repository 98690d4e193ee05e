"""Small planning problems, with a demand worked out by listing every state of the trains."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wearline.models.age import WeibullLife
from wearline.models.planning.problem import Component, Costs, Period, Problem
from wearline.models.planning.renewal import new_course, running_course


@dataclass(frozen=True, eq=False)
class Needs:
    needed: int
    trains: list[list[int]]

    def p_short(self, down):
        works = [np.prod(1 - down[members], axis=0) for members in self.trains]
        short = np.zeros(down.shape[1])
        for state in product((0, 1), repeat=len(works)):
            if sum(state) < self.needed:
                short += np.prod(
                    [w if up else 1 - w for w, up in zip(works, state, strict=True)], 0
                )
        return short

    def birnbaum(self, down):
        rows = np.eye(len(down), dtype=bool)[:, :, None]
        return np.array(
            [self.p_short(np.where(r, 1, down)) - self.p_short(np.where(r, 0, down)) for r in rows]
        )

    def holds(self, out):
        return sum(out.isdisjoint(members) for members in self.trains) >= self.needed


def plant(rng, trains=2, each=2, years=2, summer=None, crews=1, days=(20, 70)):
    """Winter needs every train, summer `summer` of them. Day 0 is 60 days before a summer."""
    members = [list(range(train * each, (train + 1) * each)) for train in range(trains)]
    winter, mild = Needs(trains, members), Needs(trains - 1 if summer is None else summer, members)
    periods = [Period("Winter 0", 0, 60, winter)]
    for year in range(years):
        start = 60 + 365 * year
        periods.append(Period(f"Summer {year}", start, start + 183, mild))
        periods.append(Period(f"Winter {year + 1}", start + 183, start + 365, winter))
    components = []
    for index in range(trains * each):
        scale, shape = rng.uniform(900, 3000), rng.uniform(2, 6)
        age = rng.uniform(0.2, 0.9) * scale
        new = new_course(WeibullLife(scale, shape), rng.integers(20, 120), periods[-1].end)
        course = running_course(WeibullLife(scale, shape, age), 0.0, new)
        costs = Costs(rng.uniform(50, 200), int(rng.integers(*days)), rng.uniform(200, 600))
        components.append(Component(f"Part {index}", f"Train {index // each}", course, costs, age))
    return Problem(tuple(components), tuple(periods), rng.uniform(2, 12), crews)


def simulate(problem, jobs, rng, runs):
    """Each run's cost of overhauls, failures and shortfall, and whether each season fell short.

    Failure times are drawn in continuous time, and the plant is looked at each midday.
    """
    noon = np.arange(problem.days) + 0.5
    down = np.zeros((len(problem.components), runs, problem.days), dtype=bool)
    cost = np.full(runs, problem.spend(jobs))
    for index, one in enumerate(problem.components):
        own = sorted(job for job in jobs if job.component == index)
        ends = [*(job.start for job in own), problem.days]
        for begin, end in zip([0, *(job.end for job in own)], ends, strict=True):
            fails = begin + (one.course.new if begin else one.course).life.sample(rng, runs)
            while (fails < end).any():
                cost += one.costs.failure * (fails < end)
                back = fails + rng.exponential(one.course.repair_days, runs)
                down[index] |= (noon >= fails[:, None]) & (noon < np.minimum(back, end)[:, None])
                fails = back + one.course.new.life.sample(rng, runs)
        for job in own:
            down[index, :, job.start : job.end] = True
    short = []
    for season in problem.seasons:
        days = slice(season.start, season.end)
        running = sum(~down[members, :, days].any(axis=0) for members in season.demand.trains)
        cost += problem.shortfall_cost * (running < season.demand.needed).sum(axis=1)
        short.append((running < season.demand.needed).any(axis=1))
    return cost, np.array(short)
