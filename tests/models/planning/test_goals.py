from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.planning_problems import Needs, plant, simulate

from wearline.models.age import WeibullLife
from wearline.models.derived_lifetimes import Reached
from wearline.models.planning.by_age import best_age, plan_by_age
from wearline.models.planning.effects import effects
from wearline.models.planning.goals import LowestCost, LowestRisk
from wearline.models.planning.renewal import new_course, running_course
from wearline.models.planning.search import Search

RUNS = 6000


@pytest.mark.parametrize("seed", range(3))
def test_predicted_cost_and_winter_risk_agree_with_a_simulation(seed):
    rng = np.random.default_rng(seed)
    problem = plant(rng, trains=3, each=1)
    cost, risk = LowestCost(problem), LowestRisk(problem)
    for jobs in ((), Search(cost).best(None).jobs):
        paid, short = simulate(problem, jobs, rng, RUNS)
        bill = cost.bill(jobs)
        error = paid.std() / RUNS**0.5
        assert bill.total + bill.life_gained == pytest.approx(paid.mean(), abs=4 * error)
        winters = risk.p_short(risk.exposures(jobs))[::2]
        assert winters == pytest.approx(short.mean(axis=1)[::2], abs=4 * 0.5 / RUNS**0.5)


def test_an_exponential_life_settles_at_the_textbook_availability_and_never_ages():
    course = new_course(WeibullLife(300), 60, 2000)
    assert course.down[-1] == pytest.approx(60 / 360, rel=5e-3)
    assert course.life_left[-1] == pytest.approx(300, rel=2e-2)
    assert course.runs_through(1500, 1600) == pytest.approx(300 / 360 * np.exp(-1 / 3), rel=5e-3)


def test_the_chance_of_having_failed_unseen_counts_on_the_first_day():
    new = new_course(WeibullLife(1000), np.inf, 400)
    course = running_course(WeibullLife(1000), 200, new)
    assert course.down[[0, -1]] == pytest.approx(1 - np.exp([-0.201, -0.6]))


def test_a_component_past_its_limit_is_down_for_its_repair_time():
    course = running_course(Reached(), 10, new_course(WeibullLife(1e9), 30, 600))
    assert course.down[0] == 1
    assert course.down.sum() == pytest.approx(30, rel=1e-4)


@given(st.integers(0, 10**6), st.sampled_from([LowestCost, LowestRisk]))
def test_the_floor_lies_below_a_component_s_part_wherever_its_jobs_start(seed, goal_type):
    rng = np.random.default_rng(seed)
    goal, spans = goal_type(plant(rng, each=1)), [(60, 160), (425, 530)][rng.integers(2) :]
    starts = [int(rng.integers(first, last + 1)) for first, last in spans]
    own, exposure = goal.floor(0, spans)
    assert own <= goal.own(0, starts) + 1e-9
    assert np.all(exposure <= goal.exposure(0, starts) + 1e-12)


def test_a_job_s_effects_are_the_differences_between_whole_plans():
    problem = plant(np.random.default_rng(2), summer=0)
    cost, risk = LowestCost(problem), LowestRisk(problem)
    job, other = problem.job(0, 100), problem.job(2, 150)
    effect = effects(problem, (job, other))[0]
    now = cost.bill([job, other]).total
    assert effect.saving == pytest.approx(cost.bill([other]).total - now)
    assert effect.cost_of_waiting == pytest.approx(
        cost.bill([problem.job(0, 465), other]).total - now
    )
    both, one = (risk.p_short(risk.exposures(jobs)) for jobs in ([job, other], [other]))
    assert effect.risk_removed == pytest.approx(one - both)


def test_the_best_age_solves_the_age_replacement_equation():
    from scipy.integrate import quad

    life = WeibullLife(1000, 3)
    age = best_age(life, 1, 5)
    # At the optimum, hazard × ∫S − F = overhaul / (failure − overhaul).
    assert life.hazard(age) * quad(life.sf, 0, age)[0] - life.cdf(age) == pytest.approx(0.25, 0.02)
    assert best_age(WeibullLife(1000), 1, 5) == np.inf


def test_by_age_overhauls_the_old_within_the_budget_and_leaves_the_young():
    problem = plant(np.random.default_rng(0), years=1)
    life = WeibullLife(9000, 4)
    course = running_course(life, 0, new_course(life, 30, problem.days))
    aged = zip(problem.components, (100, 20_000, 0, 30_000), strict=True)
    problem = replace(
        problem, components=tuple(replace(c, course=course, age_days=a) for c, a in aged)
    )
    assert {job.component for job in plan_by_age(problem, None)} == {1, 3}
    assert [job.component for job in plan_by_age(problem, problem.costs(3).overhaul)] == [3]


def test_by_age_gives_one_crew_the_oldest_first_and_leaves_winter_its_spare_train():
    problem = plant(np.random.default_rng(0), trains=4, each=1, summer=1, days=(80, 81))
    life, trains = WeibullLife(9000, 4), [[0], [1], [2], [3]]
    course = running_course(life, 0, new_course(life, 30, problem.days))
    aged = zip(problem.components, (21_000, 23_000, 20_000, 22_000), strict=True)
    problem = replace(
        problem,
        components=tuple(replace(c, course=course, age_days=age) for c, age in aged),
        periods=tuple(
            replace(one, demand=Needs(3, trains)) if "Winter" in one.name else one
            for one in problem.periods
        ),
    )
    done = {
        job.component: problem.periods[problem.period_of_day[job.start]].name
        for job in plan_by_age(problem, None)
    }
    assert done == {1: "Summer 0", 3: "Summer 0", 0: "Summer 1", 2: "Summer 1"}
