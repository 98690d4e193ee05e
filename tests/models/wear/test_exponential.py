import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.lifetime_contract import check_lifetime

from wearline.models.errors import WearlineError
from wearline.models.wear.backtest import first_readings
from wearline.models.wear.base import Life, Limit, Status, WearOptions
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.log_line import Regression
from wearline.models.wear.registry import fit_wear, restore_fit

OPTIONS = WearOptions("exponential")
LIMIT = Limit(23.0)
SHARES = np.array([0.05, 0.5, 0.95])


def simulated(rng, name, quiet=0.0, additive=0.0):
    """A whole life with φ 3, σ 0.05 and β about 0.05, and the age at which it reaches 23."""
    theta, beta = np.exp(rng.normal(0, 0.2)), rng.normal(0.05, 0.008)
    end = quiet + np.log(20 / theta) / beta
    ages = np.arange(0, end, 2.0)
    curve, noise = theta * np.exp(beta * np.maximum(ages - quiet, 0)), rng.normal(size=ages.size)
    levels = curve + additive * noise if additive else curve * np.exp(0.05 * noise - 0.05**2 / 2)
    return Life(name, ages, 3 + levels), end


@pytest.fixture(scope="module")
def sisters():
    rng = np.random.default_rng(0)
    return [simulated(rng, f"sister {number}")[0] for number in range(12)]


@pytest.fixture(scope="module")
def fit(sisters):
    return fit_wear(sisters, LIMIT, OPTIONS)


@pytest.fixture(scope="module")
def young():
    return first_readings(simulated(np.random.default_rng(1), "young")[0], 14)


def test_the_posterior_matches_the_worked_example():
    levels = np.array([0.12, 0.30, 0.41, 0.72, 0.98])
    regression = Regression.of(
        np.arange(1.0, 6.0), np.log(levels + 1)[None], np.ones((1, 5)), np.zeros(1)
    )
    mean, covariance, _ = regression.update(
        np.array([0.05]), np.array([[0.0, 0.1]]), np.diag([1.0, 0.01])[None]
    )
    np.testing.assert_allclose(mean[0], [-0.0337477, 0.1409018], atol=5e-8)
    np.testing.assert_allclose(np.diag(covariance[0]), [0.00268788, 0.00024337], atol=5e-9)


def test_the_kinds_parameters_are_recovered(fit):
    found = {parameter.name: parameter.value for parameter in fit.summary.parameters}
    assert found == pytest.approx({"phi": 3, "theta": 1, "beta": 0.05, "sigma": 0.05}, rel=0.15)


@pytest.mark.parametrize("limit", [LIMIT, Limit(23.0, 4.0)])
def test_lifetimes_keep_the_contract(fit, young, limit):
    check_lifetime(fit.forecast(young, limit).lifetime)
    check_lifetime(fit.new_life(limit))
    check_lifetime(fit_wear([young], limit, OPTIONS).forecast(young).lifetime)


def test_a_new_life_lasts_as_long_as_the_simulated_ones(fit):
    assert fit.new_life().quantile(0.5) == pytest.approx(np.log(20) / 0.05, rel=0.1)


@pytest.mark.parametrize(("alone", "additive"), [(False, 0), (True, 0), (True, 0.2)])
def test_intervals_hold_on_simulated_lives(fit, alone, additive):
    rng, held = np.random.default_rng(2), []
    for _ in range(40):
        life, end = simulated(rng, "new", additive=additive)
        past = first_readings(life, int(life.ages.size * rng.uniform(0.6, 0.9)))
        own = fit_wear([past], LIMIT, OPTIONS) if alone else fit
        low, high = own.forecast(past).lifetime.quantile([0.05, 0.95])
        held.append(low <= end - past.ages[-1] <= high)
    assert np.mean(held) >= 0.8


def test_sisters_narrow_the_forecast(fit, young):
    alone = fit_wear([young], LIMIT, OPTIONS).forecast(young).lifetime.quantile(SHARES)
    assert np.ptp(fit.forecast(young).lifetime.quantile(SHARES)) < np.ptp(alone) / 2


def test_a_quiet_time_has_no_trend_and_the_fit_restarts_after_it():
    life, end = simulated(np.random.default_rng(5), "late", quiet=100.0)
    with pytest.raises(NoTrend):
        fit_wear([first_readings(life, 45)], LIMIT, OPTIONS)
    past = first_readings(life, 72)
    forecast = fit_wear([past], LIMIT, OPTIONS).forecast(past)
    (onset,) = forecast.remarks
    assert onset.what == "onset"
    assert 100 < onset.age < 116
    assert forecast.lifetime.quantile(0.5) == pytest.approx(end - past.ages[-1], rel=0.3)


def test_a_flat_life_among_wearing_sisters_has_no_trend(fit):
    flat = Life("flat", np.arange(30.0) * 2, 4 + np.random.default_rng(6).normal(0, 0.05, 30))
    assert fit.forecast(flat).status is Status.NO_TREND
    assert np.ptp(fit.level_quantiles(flat, np.array([0.0, 50.0]), SHARES)) < 0.3


def test_two_readings_are_too_few_alone_but_enough_with_sisters(fit, young):
    two = first_readings(young, 2)
    with pytest.raises(TooFewReadings):
        fit_wear([two], LIMIT, OPTIONS)
    assert fit.forecast(two).status is Status.OK


def test_exact_readings_give_the_exact_answer():
    ages = np.arange(0.0, 40.0, 2.0)
    life = Life("exact", ages, 3 + np.exp(0.05 * ages))
    left = fit_wear([life], LIMIT, OPTIONS).forecast(life).lifetime.quantile(SHARES)
    np.testing.assert_allclose(left, np.log(20) / 0.05 - 38, rtol=0.01)


@settings(max_examples=8)
@given(st.floats(1e-6, 1e6), st.floats(1e-4, 1e4), st.sampled_from([1, -1]), st.floats(-50, 50))
def test_a_lone_forecast_does_not_depend_on_units(young, per_time, per_level, sign, zero):
    other = Life("young", young.ages * per_time, (young.levels + zero) * per_level * sign)
    limit = Limit((23 + zero) * per_level * sign)
    np.testing.assert_allclose(
        fit_wear([other], limit, OPTIONS).forecast(other).lifetime.quantile(SHARES) / per_time,
        fit_wear([young], LIMIT, OPTIONS).forecast(young).lifetime.quantile(SHARES),
        rtol=1e-3,
    )


def test_the_fan_meets_the_limit_at_the_median_life(fit, young):
    median = fit.forecast(young).lifetime.quantile([0.5])
    assert fit.level_quantiles(young, median, SHARES)[1, 0] == pytest.approx(23, rel=0.02)


def test_residuals_are_standard_normal(fit, sisters):
    residuals = np.concatenate([fit.residuals(life)[1] for life in sisters])
    assert abs(residuals.mean()) < 0.15
    assert 0.85 < residuals.std() < 1.1


def test_a_stored_fit_forecasts_the_same(fit, sisters):
    restored = restore_fit(json.loads(json.dumps(fit.to_json(), allow_nan=False)))
    life = first_readings(sisters[0], 10)
    assert restored.summary == fit.summary
    assert restored.forecast(life).lifetime.cdf(40.0) == fit.forecast(life).lifetime.cdf(40.0)


def test_twice_the_growth_rate_halves_the_remaining_life(fit, young):
    beta = next(p.value for p in fit.summary.parameters if p.name == "beta")
    faster = fit.with_parameters({"beta": 2 * beta}).forecast(young).lifetime.quantile(0.5)
    assert faster == pytest.approx(fit.forecast(young).lifetime.quantile(0.5) / 2, rel=0.01)
    with pytest.raises(WearlineError, match="below every reading"):
        fit.with_parameters({"phi": 10})
