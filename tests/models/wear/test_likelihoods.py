"""The default models' likelihoods and forecasts against quadrature and dense linear algebra."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats
from support.wear_lives import gamma_fleet, life

from wearline.models.wear.belief import Belief, Member, case_rows, mixed_life
from wearline.models.wear.cases import Cases
from wearline.models.wear.design import Design
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.optimise import maximise
from wearline.models.wear.posterior import evaluate, find_mode, log_likelihoods, sample_posterior

# Ages and levels as they are, so that the parameters mean what they say.
UNSCALED = Frame(1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.5, 0.0, 0.0, True, 1e-3, 0.0)
PACED = Design("gamma", "power", exact=True)


def paced_point(c, alpha, beta, u):
    return np.log([[c * beta / alpha, alpha**-0.5, c, u]])


def paced_life(point, one, limit):
    (cases,) = case_rows([Member(PACED, point)], UNSCALED)
    belief = Belief(cases, UNSCALED, UNSCALED.condense(one), unseen=False)
    return mixed_life([belief], np.array([limit]), np.ones(1), 0.0)


def test_the_paced_gamma_likelihood_is_the_integral_over_the_rate():
    one = life([1, 2, 2.5, 4], [0.3, 2.0, 4.5, 13.0])

    def given(rate):
        steps = stats.gamma.pdf(np.diff(one.levels), 2 * np.diff(one.ages**2), scale=1 / rate)
        return steps.prod() * stats.gamma.pdf(rate, 8, scale=1 / 4)

    found = log_likelihoods(PACED, UNSCALED, UNSCALED.condense(one), paced_point(2, 8, 4, 2))
    assert found.item() == pytest.approx(np.log(integrate.quad(given, 0, 20)[0]))


def test_the_tabulated_forecast_matches_the_reference_values():
    early = paced_life(paced_point(2, 8, 4, 2), life([0, 2.5], [0, 6]), 35)
    assert early.sf(3) == pytest.approx(0.776449, abs=1e-3)
    late = paced_life(paced_point(2, 8, 4, 1), life([20, 25], [30, 35]), 45)
    assert late.quantile(0.5) == pytest.approx(9.9816, rel=1e-3)


@pytest.mark.parametrize("model", ["wiener", "gbm"])
def test_the_filter_matches_a_multivariate_normal(model):
    lives = [life([1, 2, 2.5, 4, 5], [1.0, 1.4, 1.3, 2.6, 3.1]), life([0, 3, 4], [0.8, 1.9, 2.0])]
    design = Design(model, "power")
    point = np.array([[*np.log([0.3, 0.25, 0.2, 0.1]), 0.5, np.log(1.3)]])
    cases = Cases.grid(design, UNSCALED, point)
    state = evaluate(cases, UNSCALED, Series.beside([UNSCALED.condense(one) for one in lives]))
    pace, doubt, variance, prior = (
        cases.arrays[name].ravel()[3] for name in ("pace", "pace_doubt", "variance", "log_prior")
    )
    for place, one in enumerate(lives):
        runs = np.diff(one.ages**1.3)
        differences = np.diff(np.eye(one.ages.size), axis=0)
        covariance = (
            np.diag(variance * runs)
            + doubt * np.outer(runs, runs)
            + 0.1**2 * differences @ differences.T
        )
        wear = np.log(one.levels) if model == "gbm" else one.levels
        expected = stats.multivariate_normal.logpdf(np.diff(wear), pace * runs, covariance)
        expected -= (model == "gbm") * np.log(one.levels[1:]).sum()
        assert state.log_weights[0, place, 0, 3] - prior == pytest.approx(expected)


def test_averaging_a_dense_path_does_not_shrink_its_scatter():
    rng, ages = np.random.default_rng(0), np.linspace(0, 1, 2000)
    lives = [life(ages, ages + 0.2 * np.cumsum(rng.normal(0, 2000**-0.5, 2000))) for _ in range(40)]
    frame = replace(UNSCALED, monotone=False)
    series = Series.beside([frame.condense(one) for one in lives])
    mode = find_mode(Design("wiener", "linear"), frame, series)
    assert np.exp(mode.point[mode.design.names.index("sigma")]) == pytest.approx(0.2, rel=0.08)


def test_the_draws_match_the_posterior_on_a_grid():
    lives, design = gamma_fleet(0, size=3), Design("gamma", "linear", exact=True)
    frame = Frame.of(lives, 1.0, None)
    series = Series.beside([frame.condense(one) for one in lives])
    mode = find_mode(design, frame, series)
    axes = mode.point[:, None] + np.array([[1.5], [3.0], [1.5]]) * np.linspace(-1, 1, 27)
    points = np.reshape(np.meshgrid(*axes), (3, -1)).T
    logs = log_likelihoods(design, frame, series, points).sum(axis=1)
    weights = np.exp(logs + stats.norm.logpdf(points, *design.prior(frame)).sum(axis=1))
    mean = np.average(points, axis=0, weights=weights)
    deviation = np.sqrt(np.average((points - mean) ** 2, axis=0, weights=weights))
    draws = sample_posterior(mode, frame, series).draws(2000)
    assert np.all(np.abs(draws.mean(axis=0) - mean) < 0.15 * deviation)
    assert draws.std(axis=0) == pytest.approx(deviation, rel=0.15)


def test_the_search_climbs_a_curved_valley_and_stops_at_a_bound():
    def valley(points):
        return -((1 - points[:, 0]) ** 2) - 100 * (points[:, 1] - points[:, 0] ** 2) ** 2

    start, low = np.array([-1.2, 1.0]), np.full(2, -5.0)
    assert maximise(valley, start, low, np.full(2, 5.0)).point == pytest.approx([1, 1], abs=1e-4)
    held = maximise(valley, start, low, np.array([0.5, 5.0]))
    assert held.point == pytest.approx([0.5, 0.25], abs=1e-4)
    assert held.bounded.tolist() == [True, False]
