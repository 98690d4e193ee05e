from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.planning_problems import plant

from wearline.models.age import WeibullLife
from wearline.models.derived_lifetimes import Reached
from wearline.models.planning.goals import LowestCost, LowestRisk
from wearline.models.planning.renewal import new_course, running_course
from wearline.models.planning.schedule import Scheduler
from wearline.models.planning.search import Search


def by_enumeration(goal, budget):
    problem = goal.problem
    windows = range(len(problem.windows))
    ways = [some for size in range(len(windows) + 1) for some in combinations(windows, size)]
    scheduler = Scheduler(LowestCost(problem))
    plans = map(scheduler.jobs, product(ways, repeat=len(problem.components)))
    return min(goal.value(j) for j in plans if j is not None and problem.spend(j) <= budget)


@pytest.mark.parametrize("goal_type", [LowestCost, LowestRisk])
@pytest.mark.parametrize("seed", range(6))
def test_the_plan_of_a_small_plant_is_the_best_of_all_possible_plans(goal_type, seed):
    rng = np.random.default_rng(seed)
    goal = goal_type(plant(rng, summer=seed % 2, crews=1 + seed % 3 // 2))
    search = Search(goal)
    for budget in (np.inf, rng.uniform(100, 500)):
        found = search.best(budget)
        assert found.optimal
        assert goal.value(found.jobs) == pytest.approx(by_enumeration(goal, budget), rel=1e-12)


@pytest.mark.parametrize("goal_type", [LowestCost, LowestRisk])
def test_a_plan_that_is_not_proven_says_so_and_its_gap_holds(goal_type, monkeypatch):
    monkeypatch.setattr("wearline.models.planning.search.PROOF_EFFORT", 0)
    goal = goal_type(plant(np.random.default_rng(3)))
    found = Search(goal).best(600)
    assert not found.optimal
    assert goal.value(found.jobs) - found.gap <= by_enumeration(goal, 600)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(0, 2), st.floats(0, 1500))
def test_a_plan_keeps_to_the_budget_the_crews_and_every_demand(seed, crews, summer, budget):
    problem = plant(np.random.default_rng(seed), trains=3, summer=summer, crews=crews)
    jobs = Search(LowestRisk(problem)).best(budget, prove=False).jobs
    assert sum(problem.components[job.component].costs.overhaul for job in jobs) <= budget
    for period in problem.periods:
        for day in range(period.start, period.end):
            at_work = [job.component for job in jobs if job.start <= day < job.end]
            assert len(at_work) <= crews
            assert 3 - len({component // 2 for component in at_work}) >= period.demand.needed


@pytest.mark.parametrize(("crews", "outage"), [(1, sum), (2, max)])
def test_jobs_on_one_train_share_an_outage(crews, outage):
    problem = plant(np.random.default_rng(0), crews=crews, days=(20, 40))
    jobs = Scheduler(LowestCost(problem)).jobs([(0,)] * 4)
    for train in (0, 1):
        own = [job for job in jobs if job.component // 2 == train]
        stopped = max(job.end for job in own) - min(job.start for job in own)
        assert stopped == outage(job.end - job.start for job in own)


def test_a_pinned_job_keeps_its_date_and_a_dropped_one_stays_out():
    problem = plant(np.random.default_rng(1))
    goal = LowestCost(problem)
    first, second, *_ = Search(goal).best(None).jobs
    pin, dropped = problem.job(first.component, 450), (second.component, 0)
    assert problem.window_at(second.start) == 0
    jobs = Search(goal, [pin], [dropped]).best(None).jobs
    assert pin in jobs
    assert dropped not in [(job.component, problem.window_at(job.start)) for job in jobs]


def test_a_budget_of_zero_buys_nothing_but_what_is_pinned():
    problem = plant(np.random.default_rng(1))
    pin = problem.job(0, 100)
    assert Search(LowestCost(problem)).best(0).jobs == ()
    assert Search(LowestCost(problem), [pin]).best(0).jobs == (pin,)


def test_a_plant_that_always_needs_every_train_has_no_window():
    problem = plant(np.random.default_rng(1), summer=2)
    assert problem.windows == ()
    assert Search(LowestCost(problem)).best(None).jobs == ()


def test_no_other_train_is_stopped_while_the_only_spare_is_already_out():
    problem = plant(np.random.default_rng(1), days=(20, 21))
    out = replace(problem.components[0], stopped_until=200)
    problem = replace(problem, components=(out, *problem.components[1:]))
    (job,) = Scheduler(LowestCost(problem)).jobs([(), (), (0,), ()])
    assert job.start >= 200


def test_a_job_waits_for_the_repair_of_the_only_spare_train():
    problem = plant(np.random.default_rng(1), each=1, days=(20, 21))
    failed, other = problem.components
    new = new_course(WeibullLife(1e9), 60, problem.days)
    worn = running_course(WeibullLife(3000), 0, new_course(WeibullLife(1e9), 1, problem.days))
    other = replace(other, course=worn)

    def start(life):
        both = (replace(failed, course=running_course(life, 0, new)), other)
        (job,) = Scheduler(LowestCost(replace(problem, components=both))).jobs([(), (0,)])
        return job.start

    assert start(Reached()) > start(WeibullLife(1e9)) + 60


def test_the_plan_does_not_depend_on_the_unit_of_money():
    problem = plant(np.random.default_rng(5), trains=3)

    def dearer(one):
        costs = replace(
            one.costs, overhaul=one.costs.overhaul * 1e6, failure=one.costs.failure * 1e6
        )
        return replace(one, costs=costs)

    scaled = replace(
        problem,
        components=tuple(map(dearer, problem.components)),
        shortfall_cost=problem.shortfall_cost * 1e6,
    )
    jobs = Search(LowestCost(problem)).best(400).jobs
    assert jobs
    assert Search(LowestCost(scaled)).best(400e6).jobs == jobs


@pytest.mark.parametrize("seed", range(4))
def test_the_dates_are_as_good_as_the_best_of_a_whole_calendar(seed):
    """Here nothing of the planner's scheduling is used: one crew, and any two starts."""
    problem = plant(np.random.default_rng(seed), each=1, years=1)
    goal, (window,) = LowestCost(problem), problem.windows

    def ways(component):
        last = window.end - problem.costs(component).overhaul_days
        starts = {*range(window.start, last, 6), last}
        return [(), *((problem.job(component, start),) for start in starts)]

    plans = [sorted(first + second) for first, second in product(ways(0), ways(1))]
    best = min(goal.bill(p).total for p in plans if len(p) < 2 or p[0].end <= p[1].start)
    assert goal.bill(Search(goal).best(None).jobs).total <= 1.01 * best
