import math

import numpy as np
import pytest
from scipy.linalg import expm

from wearline.models.errors import WearlineError
from wearline.models.states.plans import Plan
from wearline.models.states.quick_estimate import quick_error, quick_rate
from wearline.models.states.scale import Scale
from wearline.models.states.study import longest_interval, simulated_fleet, study_plan
from wearline.models.states.truths import GammaTruth, MarkovTruth
from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_bridge, gamma_paths


def test_quick_estimate_matches_the_reference_values():
    assert quick_rate(20, 46, 8760) == pytest.approx(4.12116e-5, abs=5e-11)
    assert quick_error(3.517e-4, 4272) == pytest.approx(0.39, abs=0.005)
    assert quick_error(3.517e-4, 654.4) == pytest.approx(0.10, abs=5e-5)


@pytest.mark.parametrize("method", ["increments", "bridge"])
def test_gamma_paths_have_the_mean_and_variance_of_the_process(method):
    rng, clock, c, b, paths = np.random.default_rng(3), Clock("power", u=2.0), 2.5, 2.0, 40_000
    ages = np.linspace(0, 4, 9 if method == "increments" else 2)
    levels = gamma_paths(rng, ages, c, b, clock, paths)
    if method == "bridge":
        ages, levels = gamma_bridge(rng, ages, levels, c, clock, halvings=3)
    shapes, levels = c * ages[1:] ** 2, levels[:, 1:]
    mean_errors = (levels.mean(axis=0) * b / shapes - 1) * np.sqrt(shapes * paths)
    variance_errors = (levels.var(axis=0) * b**2 / shapes - 1) / np.sqrt((2 + 6 / shapes) / paths)
    assert np.abs([mean_errors, variance_errors]).max() < 3.5


def test_simulated_states_follow_the_matrix_exponential():
    truth = MarkovTruth(Scale.of("abc", ["a-b", "b-a", "b-c", "a-c"]), (1.0, 0.5, 0.7, 0.1))
    fleet = simulated_fleet(truth, Plan(20_000, 2.0, 1.0), seed=1)
    shares = np.bincount(fleet.values[:, -1].astype(int)) / 20_000
    matrix = np.array([[-1.1, 1.0, 0.1], [0.5, -1.2, 0.7], [0, 0, 0]])
    np.testing.assert_allclose(shares, expm(2 * matrix)[0], atol=0.012)
    assert (fleet.seen[:, 2] == (fleet.values[:, 1] < 2)).all()


def test_gamma_intervals_cover_95_percent_on_100_assets():
    result = study_plan(GammaTruth(2.5, 2.5, 35), Plan(100, 6.0, 1.0), repeats=1000)
    assert all(0.93 <= each.coverage <= 0.97 for each in result.parameters)


def test_wear_too_small_for_a_float_does_not_bias_the_refit():
    plan = Plan(50, 6.0, 0.5, "opportunistic")
    result = study_plan(GammaTruth(2.5, 2.5, 35, u=2.0), plan, repeats=60)
    assert all(abs(each.bias) < 0.03 for each in result.parameters)


def test_a_drawn_gamma_path_rises_from_new_through_its_inspections():
    found = np.array([2.0, 3.0]), np.array([4.0, 9.0])
    ages, levels = GammaTruth(2.5, 2.5, 35).path(np.random.default_rng(0), *found)
    assert ages.size > 50
    assert np.interp([0, 2, 3], ages, levels).tolist() == [0, 4, 9]
    assert (np.diff(levels) >= 0).all()


def test_few_readings_bias_c_upward():
    result = study_plan(GammaTruth(2.5, 2.5, 35), Plan(3, 6.0, 2.0), repeats=100)
    assert result.parameters[0].bias > 0.2


def test_the_quick_estimate_misses_a_short_stay_that_the_likelihood_finds():
    truth = MarkovTruth(Scale.of("abc"), (0.4, 3.0))
    result = study_plan(truth, Plan(300, 30.0, 0.5), repeats=40)
    assert result.quick[1].bias == pytest.approx(math.log(2.5) / 1.5 - 1, abs=0.03)
    assert abs(result.parameters[1].bias) < 0.04
    assert all(each.coverage >= 0.85 for each in result.parameters)


def test_plans_inspect_when_they_say():
    rng = np.random.default_rng(0)
    assert Plan(1, 3.0, 1.0).ages(rng).tolist() == [[0, 1, 2, 3]]
    assert Plan(1, 3.0, 1.0, "late", 1.0).ages(rng).tolist() == [[1, 2, 3]]
    random = Plan(2, 3.0, 1.0, "opportunistic").ages(rng)
    assert random.shape == (2, 4)
    assert (np.diff(random) > 0).all()
    assert (random[0, 1:] != random[1, 1:]).all()


def test_the_longest_interval_matches_large_sample_theory():
    # For smooth wear the standard error of log c is √(2/N), so 90 % of refits are within 15 %
    # at N = 2·(1.645/0.15)² = 240 increments: 12 for each of 20 assets.
    truth, plan = GammaTruth(50.0, 1.0, 1e6), Plan(20, 12.0, 1.0)
    search = longest_interval(truth, plan, "parameters", 0.15, repeats=80)
    assert 0.6 <= search.longest <= 1.35


def test_an_accuracy_out_of_reach_gives_no_interval():
    search = longest_interval(GammaTruth(2.0, 1.0, 10), Plan(2, 4.0, 1.0), "life", 1e-4, repeats=4)
    assert search.longest is None


def test_refits_that_fail_count_against_the_plan():
    result = study_plan(GammaTruth(2.0, 1.0, 10), Plan(1, 4.0, 4.0), repeats=3)
    assert (result.parameters[0].missing, result.accuracy("life")) == (1, np.inf)


def test_progress_can_stop_a_study():
    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study_plan(GammaTruth(2.0, 1.0, 10), Plan(5, 4.0, 1.0), 1000, progress=cancel)


@pytest.mark.parametrize(
    "build",
    [
        lambda: Plan(0, 1.0, 1.0),
        lambda: Plan(5, 1.0, 2.0),
        lambda: Plan(5, 4.0, 1.0, "late", 3.5),
        lambda: Plan(10_000, 100.0, 0.01),
        lambda: GammaTruth(0, 1, 1),
        lambda: MarkovTruth(Scale.of("abc"), (1.0,)),
        lambda: MarkovTruth(Scale.of("abc", ["a-b"]), (1.0,)),
    ],
)
def test_an_impossible_study_is_refused(build):
    with pytest.raises(WearlineError):
        build()
