import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.differentiate import hessian
from support.wear_lives import THREE, gamma_fleet, in_units, life, public_lives, values

from wearline.models.errors import WearlineError
from wearline.models.wear.base import Limit, Status, WearOptions
from wearline.models.wear.limits import NoTrend, TooFewReadings, forecast_without_fit
from wearline.models.wear.registry import fit_wear, restore_fit


def plain(lives, limit, model="auto", shape=None, **more):
    return fit_wear(lives, Limit(limit), WearOptions(model, shape, plain=True, **more))


def steps(lives):
    """Start, end, level before and level after."""
    return np.hstack([[x.ages[:-1], x.ages[1:], x.levels[:-1], x.levels[1:]] for x in lives])


def test_lasers_match_the_reference_gamma_fit(public_data):
    lives = public_lives(public_data, "laser")
    fit = plain(lives, 10, "gamma")
    assert values(fit) == pytest.approx({"c": 0.0287836, "b": 14.1241}, rel=2e-6)
    assert fit.summary.log_likelihood == pytest.approx(69.63518, abs=1e-5)
    assert lives[1].asset == "102.0"
    found = fit.forecast(lives[1]).lifetime.quantile(THREE)
    assert found == pytest.approx([198.35, 363.15, 559.61], abs=0.005)


def test_cracks_match_the_reference_power_fit(public_data):
    fit = plain(public_lives(public_data, "alloy-a"), 1.6, "gamma", "power")
    assert values(fit) == pytest.approx({"c": 1322.84, "u": 1.38445, "b": 101.742}, rel=3e-6)
    assert fit.summary.log_likelihood == pytest.approx(581.16538, abs=1e-5)


def test_lasers_match_the_reference_wiener_fit(public_data):
    fit = plain(public_lives(public_data, "laser"), 10, "wiener")
    assert values(fit) == pytest.approx({"mu": 0.00203791, "sigma": 0.0126597}, rel=3e-6)
    assert fit.summary.log_likelihood == pytest.approx(45.51955, abs=1e-5)


def test_drift_is_the_ratio_of_the_sums():
    fit = plain([life([0, 1, 10], [0, 3, 5])], 20, "wiener")
    assert values(fit) == pytest.approx({"mu": 0.5, "sigma": np.sqrt((2.5**2 + 2.5**2 / 9) / 2)})


@pytest.mark.parametrize("model", ["gamma", "wiener", "gbm"])
def test_likelihood_and_intervals_match_scipy(model):
    lives = gamma_fleet(0, size=8, power=1.5)
    fit = plain(lives, 20, model, "power")
    start, end, before, after = steps(lives)

    def likelihood(logs):
        first, second, u = np.exp(logs)[..., None]
        run = end**u - start**u
        if model == "gamma":
            return stats.gamma.logpdf(after - before, first * run, scale=1 / second).sum(axis=-1)
        if model == "wiener":
            return stats.norm.logpdf(after - before, first * run, second * run**0.5).sum(axis=-1)
        median = before * np.exp((first - second**2 / 2) * run)
        return stats.lognorm.logpdf(after, second * run**0.5, scale=median).sum(axis=-1)

    logs = np.log(list(values(fit).values()))
    assert fit.summary.log_likelihood == pytest.approx(likelihood(logs))
    assert likelihood(logs[:, None] + 1e-3 * np.hstack([np.eye(3), -np.eye(3)])).max() < likelihood(
        logs
    )
    curvature = hessian(likelihood, logs, initial_step=0.01, maxiter=1, order=4).ddf
    reach = 1.96 * np.sqrt(np.diag(np.linalg.inv(-curvature)))
    for parameter, expected in zip(fit.summary.parameters, reach, strict=True):
        ratio = parameter.high / parameter.value
        assert (ratio - 1 if parameter.name == "mu" else np.log(ratio)) == pytest.approx(
            expected, rel=2e-3
        )


def test_aicc_finds_a_filter_shape_and_recovers_it():
    rng, ages = np.random.default_rng(0), np.linspace(0, 5, 26)
    shapes = 20 * np.diff(np.sinh(0.8 * (ages - 2)))
    lives = [life(ages, np.append(0, rng.gamma(shapes, 0.5).cumsum()), str(n)) for n in range(80)]
    fit = plain(lives, 200)
    assert values(fit) == pytest.approx({"c": 20, "b": 2, "a": 0.8, "m": 2}, rel=0.1)
    (chosen,) = (c for c in fit.summary.candidates if c.weight)
    assert chosen.aicc == pytest.approx(-2 * fit.summary.log_likelihood + 8 + 40 / (2000 - 5))
    assert "above 0" in next(c for c in fit.summary.candidates if c.options.model == "gbm").refusal


def test_an_unchanged_reading_is_scored_as_a_probability():
    lives = [life(range(7), [1, 1.9, 1.9, 3.2, 3.6, 4.9, 5.5])]
    rises = np.array([0.9, 1.3, 0.4, 1.3, 0.6])
    for resolution, tick in ((None, 0.4), (0.1, 0.1)):
        fit = plain(lives, 10, "gamma", resolution=resolution)
        step = stats.gamma(values(fit)["c"], scale=1 / values(fit)["b"])
        assert fit.summary.log_likelihood == pytest.approx(
            step.logpdf(rises).sum() + step.logcdf(tick)
        )
        fit = plain(lives, 10, "wiener", resolution=resolution)
        step = stats.norm(*values(fit).values())
        still = np.log(step.cdf(tick) - step.cdf(-tick))
        assert fit.summary.log_likelihood == pytest.approx(step.logpdf(rises).sum() + still)


@given(st.integers(0, 99), st.sampled_from([1e-4, 3.15e7]), st.sampled_from([1e-6, 1e3]))
def test_the_choice_and_the_forecast_do_not_depend_on_units(seed, time, level):
    lives = [life(x.ages, x.levels.round(1), x.asset) for x in gamma_fleet(seed, 3, power=1.3)]
    fit, scaled = plain(lives, 30), in_units(lives, time, level)
    other = plain(scaled[::-1], 30 * level)
    assert other.summary.label == fit.summary.label
    expected = fit.forecast(lives[0]).lifetime.quantile(THREE) * time
    assert other.forecast(scaled[0]).lifetime.quantile(THREE) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("model", ["gamma", "wiener"])
def test_a_falling_signal_is_the_mirror_of_a_rising_one(model):
    lives = gamma_fleet(1)
    falling = [life(x.ages, 100 - x.levels, x.asset) for x in lives]
    up, down = plain(lives, 12, model), plain(falling, 88, model)
    assert down.summary.direction == "down"
    rises, falls = up.forecast(lives[0]), down.forecast(falling[0])
    assert falls.lifetime.quantile(THREE) == pytest.approx(rises.lifetime.quantile(THREE))
    assert falls.trend == pytest.approx(-rises.trend)
    ahead, shares = np.array([0.0, 20.0]), np.array(THREE)
    fan = down.level_quantiles(falling[0], ahead, shares)
    assert fan == pytest.approx(100 - up.level_quantiles(lives[0], ahead, shares)[::-1])


def test_the_gamma_fan_meets_the_limit_at_the_lifetime_quantiles():
    lives = gamma_fleet(2)
    fit = plain(lives, 12, "gamma")
    times = fit.forecast(lives[0]).lifetime.quantile(THREE)
    assert np.diag(fit.level_quantiles(lives[0], times, np.array(THREE[::-1]))) == pytest.approx(12)


@pytest.mark.parametrize("model", ["gamma", "wiener"])
def test_residuals_are_standard(model):
    lives = gamma_fleet(3, size=40, alpha=1e6)
    fit = plain(lives, 12, model)
    residuals = np.concatenate([fit.residuals(one)[1] for one in lives])
    assert (residuals.mean(), residuals.std()) == pytest.approx((0, 1), abs=0.05)


def test_a_falling_reading_is_named_and_the_default_suggested():
    lives = [life([0, 1, 2], [1, 2, 3], "Fan"), life([0, 5, 7, 9], [1, 2.5, 2.25, 4], "Pump")]
    with pytest.raises(WearlineError, match=r"Pump falls from 2.5 to 2.25 at age 7.*default"):
        plain(lives, 10, "gamma")
    assert plain(lives, 10).summary.model != "gamma"


@pytest.mark.parametrize("model", ["auto", "gamma", "wiener"])
def test_equal_steps_do_not_send_the_fit_to_infinity(model):
    ages = np.cumsum(np.random.default_rng(0).gamma(8, 10 / 8, 12))
    at_levels = life(ages, np.arange(12))
    on_a_coarse_gauge = life(np.arange(120), np.arange(120) // 10)
    for lives in ([at_levels], [on_a_coarse_gauge]):
        low, median, high = plain(lives, 21, model).forecast(lives[0]).lifetime.quantile(THREE)
        assert median == pytest.approx(100, rel=0.3)
        assert high - low > 20


def test_readings_exactly_on_a_line_give_its_date_and_a_warning():
    line = life(range(10), np.arange(10) / 2)
    fit = plain([line], 10)
    assert fit.forecast(line).lifetime.quantile(THREE) == pytest.approx(11, rel=0.01)
    assert "too sure" in fit.summary.warnings[0]


def test_kinds_that_cannot_be_fitted_still_get_a_status():
    for levels, error, status in (
        ([1, 2], TooFewReadings, Status.TOO_FEW_READINGS),
        ([1, 12], TooFewReadings, Status.PAST_LIMIT),
        ([2, 2, 2, 2], NoTrend, Status.NO_TREND),
        ([4, 3, 2, 1], NoTrend, Status.NO_TREND),
    ):
        one = life(range(len(levels)), levels)
        with pytest.raises(error) as raised:
            plain([one], 10, "gamma")
        assert forecast_without_fit(one, Limit(10), "up", raised.value).status == status


def test_an_improving_signal_has_no_trend():
    improving = life(range(5), [5, 4.4, 4.5, 3.6, 3])
    assert plain([improving], 10, "wiener").forecast(improving).status == Status.NO_TREND


def test_a_stored_fit_forecasts_the_same_and_its_parameters_can_be_moved():
    lives = gamma_fleet(4)
    fit = plain(lives, 12, "wiener")
    stored = restore_fit(json.loads(json.dumps(fit.to_json(), allow_nan=False)))
    assert stored == fit
    assert fit.new_life().mean() == pytest.approx(11 / values(fit)["mu"])
    assert stored.with_parameters({"mu": 0.5}).new_life().mean() == pytest.approx(22)
    for bad, message in (({"sigma": 0.0}, "above 0"), ({"c": 1.0}, "no parameter c")):
        with pytest.raises(WearlineError, match=message):
            fit.with_parameters(bad)


@pytest.mark.parametrize(
    ("limit", "options", "message"),
    [
        (Limit(9), WearOptions("weibull"), "Choose from auto"),
        (Limit(9), WearOptions("gamma", "cubic"), "Choose from linear"),
        (Limit(np.nan), WearOptions(), "must be a number"),
        (Limit(-1), WearOptions("gbm", plain=True), "limit above 0"),
    ],
)
def test_bad_requests_say_what_to_do(limit, options, message):
    with pytest.raises(WearlineError, match=message):
        fit_wear(gamma_fleet(0), limit, options)
