import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.lifetime_contract import check_lifetime

from wearline.models.errors import WearlineError
from wearline.models.wear.backtest import first_readings
from wearline.models.wear.base import Life, Limit, Status, WearOptions
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.registry import fit_wear, restore_fit

OPTIONS = WearOptions("trajectory")
SHARES = np.array([0.05, 0.5, 0.95])


def simulated(rng, name, length=None):
    """Wear-in, a quiet middle and wear-out, from 0 to failure at 10, after about 100."""
    length = length or 100 * np.exp(rng.normal(0, 0.3))
    ages = np.linspace(0, length, int(length / 2))
    share = (ages / length) ** np.exp(rng.normal(0, 0.1))
    levels = 5 + 5 * np.sinh(5 * (share - 0.5)) / np.sinh(2.5) + rng.normal(0, 0.2, ages.size)
    return Life(name, ages, levels, failed=True)


@pytest.fixture(scope="module")
def history():
    rng = np.random.default_rng(0)
    return [simulated(rng, f"earlier {number}") for number in range(15)]


@pytest.fixture(scope="module")
def fit(history):
    return fit_wear(history, None, OPTIONS)


@pytest.fixture(scope="module")
def running():
    """At 70 of the 100 that it will last."""
    return first_readings(simulated(np.random.default_rng(1), "running", 100.0), 35)


def test_intervals_hold_with_no_limit_and_beat_age_alone(fit):
    rng, held, errors, by_age = np.random.default_rng(2), [], [], []
    for _ in range(100):
        life = simulated(rng, "new")
        past = first_readings(life, int(life.ages.size * rng.uniform(0.3, 0.9)))
        low, median, high = fit.forecast(past).lifetime.quantile(SHARES) + past.ages[-1]
        held.append(low <= life.ages[-1] <= high)
        errors.append(abs(median - life.ages[-1]))
        by_age.append(abs(max(100, past.ages[-1]) - life.ages[-1]))
    assert 0.82 <= np.mean(held) <= 0.98
    assert np.mean(errors) < np.mean(by_age) / 3


@pytest.mark.parametrize("limit", [None, Limit(8.0), Limit(12.0, 1.0)])
def test_lifetimes_keep_the_contract(fit, running, limit):
    check_lifetime(fit.forecast(running, limit).lifetime)
    check_lifetime(fit.new_life(limit))


@pytest.mark.parametrize("length", [30.0, 350.0])
def test_a_life_far_shorter_or_longer_than_any_before_is_followed(fit, length):
    life = simulated(np.random.default_rng(3), "odd", length)
    past = first_readings(life, int(0.85 * life.ages.size))
    median = fit.forecast(past).lifetime.quantile(0.5)
    assert past.ages[-1] + median == pytest.approx(length, rel=0.08)


def test_a_life_first_seen_half_worn_is_shifted_along_the_curves(fit):
    life = simulated(np.random.default_rng(4), "second-hand", 100.0)
    seen = Life("second-hand", life.ages[25:43] - life.ages[25], life.levels[25:43])
    assert fit.forecast(seen).lifetime.quantile(0.5) == pytest.approx(100 - life.ages[42], abs=5)


@pytest.mark.parametrize("which", range(5))
def test_one_earlier_life_is_enough_with_a_warning(history, running, which):
    fit = fit_wear([history[which]], None, OPTIONS)
    low, _, high = fit.forecast(running).lifetime.quantile(SHARES)
    assert low < 100 - running.ages[-1] < high
    assert "only 1 earlier life" in fit.summary.warnings[0]


def test_lives_still_running_correct_the_short_lengths_of_the_first_to_end(history):
    cut = [
        life if life.ages[-1] <= 90 else first_readings(life, np.searchsorted(life.ages, 90))
        for life in history
    ]
    true = np.exp(np.mean([np.log(life.ages[-1]) for life in history]))
    ended = [life for life in cut if life.failed]
    assert fit_wear(ended, None, OPTIONS).new_life().quantile(0.5) < 0.85 * true
    assert fit_wear(cut, None, OPTIONS).new_life().quantile(0.5) == pytest.approx(true, rel=0.07)


def test_moving_the_limit_agrees_with_fitting_to_it(history, fit, running):
    moved = fit.forecast(running, Limit(8.0)).lifetime.quantile(0.5)
    refitted = fit_wear(history, Limit(8.0), OPTIONS).forecast(running).lifetime.quantile(0.5)
    assert moved == pytest.approx(refitted, rel=0.15)
    assert moved < fit.forecast(running).lifetime.quantile(0.5) - 5


def test_only_a_stated_limit_can_be_passed(history, fit, running):
    high = replace(running, levels=np.append(running.levels[:-1], 11.5))
    assert fit.forecast(high).status is Status.OK
    assert fit_wear(history, Limit(9.0), OPTIONS).forecast(high).status is Status.PAST_LIMIT


@settings(max_examples=8)
@given(st.floats(1e-6, 1e6), st.floats(1e-4, 1e4), st.sampled_from([1, -1]), st.floats(-50, 50))
def test_forecasts_do_not_depend_on_units_or_order(history, running, per_time, per, sign, zero):
    def converted(life):
        return replace(life, ages=life.ages * per_time, levels=(life.levels + zero) * per * sign)

    other = fit_wear([converted(life) for life in history[3::-1]], None, OPTIONS)
    np.testing.assert_allclose(
        other.forecast(converted(running)).lifetime.quantile(SHARES) / per_time,
        fit_wear(history[:4], None, OPTIONS).forecast(running).lifetime.quantile(SHARES),
        rtol=1e-3,
    )


def test_the_fan_reaches_the_failure_level_at_the_median_life(fit, running):
    forecast = fit.forecast(running)
    fan = fit.level_quantiles(running, np.array([0, forecast.lifetime.quantile(0.5)]), SHARES)
    np.testing.assert_allclose(fan[1], [forecast.level, 10], atol=0.3)
    assert forecast.trend > 0


def test_residuals_are_standard_normal(fit):
    rng = np.random.default_rng(5)
    lives = [first_readings(simulated(rng, "new"), 20) for _ in range(15)]
    residuals = np.concatenate([fit.residuals(life)[1] for life in lives])
    assert abs(residuals.mean()) < 0.2
    assert 0.8 < residuals.std() < 1.15


def test_a_stored_fit_forecasts_the_same(fit, running):
    restored = restore_fit(json.loads(json.dumps(fit.to_json(), allow_nan=False)))
    assert restored.summary == fit.summary
    assert restored.forecast(running).lifetime.cdf(30.0) == fit.forecast(running).lifetime.cdf(30.0)


def test_parameters_can_be_moved_within_their_domain(fit):
    assert fit.with_parameters({"life": 50}).new_life().quantile(0.5) == pytest.approx(50, rel=0.01)
    with pytest.raises(WearlineError, match="above 0"):
        fit.with_parameters({"life_spread": 0})


def test_it_says_why_it_cannot_fit(running):
    with pytest.raises(TooFewReadings, match="earlier life"):
        fit_wear([running], Limit(10.0), OPTIONS)
    with pytest.raises(NoTrend):
        fit_wear([Life("flat", np.arange(9.0), np.ones(9), failed=True)], None, OPTIONS)
