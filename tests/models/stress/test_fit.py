import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import minimize

from wearline.models.errors import WearlineError
from wearline.models.stress.fit import fit_life_test
from wearline.models.stress.laws import Conditions
from wearline.models.stress.life_test import LifeTest
from wearline.models.stress.plotting_positions import plotting_positions


def values(fit):
    return {one.name: one.value for one in fit.parameters}


def assert_recovers(fit, **truth):
    for one in fit.parameters:
        if one.name in truth:
            assert one.low < truth[one.name] < one.high
            assert one.value == pytest.approx(truth[one.name], rel=0.08)


def voltage_test(seed, size=60, stop=np.inf):
    volts = np.resize([20.0, 30.0, 40.0], size)
    lives = 1000 * (volts / 20) ** -4 * np.random.default_rng(seed).weibull(2, size)
    return np.minimum(lives, stop), lives < stop, volts


def test_insulating_fluid_matches_the_reference(public_data):
    table = pd.read_csv(public_data / "life-tests/insulating-fluid.csv")
    fit = fit_life_test(LifeTest.of(table.Time, stresses=table.Voltage))
    assert values(fit)["shape"] == pytest.approx(0.77655, abs=1e-5)
    assert values(fit)["n"] == pytest.approx(17.7296, abs=5e-5)
    assert fit.log_likelihood == pytest.approx(-300.8176, abs=5e-5)


def test_class_b_insulation_matches_the_reference(public_data):
    table = pd.read_csv(public_data / "life-tests/class-b-insulation.csv")
    fit = fit_life_test(LifeTest.of(table.time, table.status, temperatures=table.temp), "lognormal")
    assert values(fit)["sigma"] == pytest.approx(0.59679, abs=5e-6)
    assert values(fit)["B"] == pytest.approx(9924.9, abs=0.05)
    assert fit.log_likelihood == pytest.approx(-148.5373, abs=5e-5)


@pytest.mark.parametrize(
    ("distribution", "b", "b_error", "n", "likelihood", "log_b10", "b10_error"),
    [
        ("weibull", 6216.60904, 2531.51585, 1.62333795, -243.628474, 7.67982927, 0.397597114),
        ("lognormal", 5763.76320, 2899.03266, 1.72770132, -243.033104, 7.68149945, 0.441273061),
    ],
)
def test_glass_capacitors_match_survreg_of_r(
    public_data, distribution, b, b_error, n, likelihood, log_b10, b10_error
):
    table = pd.read_csv(public_data / "life-tests/glass-capacitor.csv")
    test = LifeTest.of(
        table.time, table.status, temperatures=table.temperature, stresses=table.voltage
    )
    fit = fit_life_test(test, distribution)
    assert (fit.law.b, fit.law.n, fit.log_likelihood) == pytest.approx((b, n, likelihood))
    assert fit.parameters[1].high == pytest.approx(b + 1.959964 * b_error, rel=1e-5)
    expected = np.exp(log_b10 + 1.959964 * b10_error * np.array([0, -1, 1]))
    assert fit.life(Conditions(150, 150), 0.1)[:, 0] == pytest.approx(expected, rel=1e-5)


def test_two_stresses_are_recovered_from_simulation():
    rng = np.random.default_rng(1)
    heat, volts = rng.choice([120, 150, 180], 1500), rng.choice([5, 8, 12], 1500)
    lives = 1e-3 * np.exp(8000 / (heat + 273.15)) / volts**3 * rng.lognormal(0, 0.5, 1500)
    test = LifeTest.of(np.minimum(lives, 900), lives < 900, temperatures=heat, stresses=volts)
    fit = fit_life_test(test, "lognormal")
    assert_recovers(fit, B=8000, n=3, sigma=0.5)
    assert fit.acceleration(Conditions(150, 10), Conditions(150, 5))[0] == pytest.approx(8, 0.05)


def step_test(seed, size):
    """Units age hour by hour, so the simulation shares no formula with the fit."""
    starts, volts = np.array([0, 300, 500, 600]), np.array([20.0, 26, 32, 38])
    hours = np.arange(651)
    hourly = (volts[np.searchsorted(starts, hours[:-1], "right") - 1] / 20) ** 4 / 2000
    strength = np.random.default_rng(seed).weibull(2, size)
    worn = np.append(0, np.cumsum(hourly))
    return np.interp(strength, worn, hours), strength < worn[-1], starts, volts


def test_step_stress_is_recovered_from_simulation():
    times, failed, starts, volts = step_test(2, 6000)
    fit = fit_life_test(LifeTest.of(times, failed, stresses=volts, starts=starts))
    assert_recovers(fit, n=4, shape=2)
    at_20 = fit.equivalent_times(np.full(times.size, 400.0), Conditions(stress=20))
    assert at_20 == pytest.approx(300 + 100 * 1.3**fit.law.n)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_steps_intervals_and_counts_match_a_plain_scipy_likelihood(distribution):
    times, failed, starts, volts = step_test(3, 90)
    inspected = failed & (np.arange(90) % 2 == 0)
    since = np.where(inspected, times // 130 * 130, times)
    times = np.where(inspected, since + 130, times)
    counts = 1.0 + np.arange(90) % 3
    test = LifeTest.of(times, failed, stresses=volts, starts=starts, since=since, counts=counts)
    fit = fit_life_test(test, distribution)

    def minus_log_likelihood(theta):
        rates, sigma = np.exp(theta[1] * np.log(volts) - theta[0]), np.exp(theta[2])
        widths = np.diff(starts, append=np.inf)
        end, begin = (np.clip(t[:, None] - starts, 0, widths) @ rates for t in (times, since))
        law, shape = (stats.lognorm, sigma)
        if distribution == "weibull":
            law, shape = (stats.weibull_min, 1 / sigma)
        density = law.pdf(end, shape) * rates[np.searchsorted(starts, times) - 1]
        inside = law.sf(begin, shape) - law.sf(end, shape)
        chance = np.where(inspected, inside, np.where(failed, density, law.sf(end, shape)))
        return -counts @ np.log(chance)

    best = minimize(minus_log_likelihood, fit.theta * 1.01, method="Nelder-Mead", tol=1e-6)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    moves = np.linalg.cholesky(fit.covariance).T * 1e-3
    for move in (*moves, moves.sum(axis=0) / np.sqrt(3)):
        sides = minus_log_likelihood(fit.theta + move) + minus_log_likelihood(fit.theta - move)
        assert sides + 2 * fit.log_likelihood == pytest.approx(1e-6, rel=2e-3)


@given(st.integers(0, 1000), st.floats(-6, 6), st.floats(-3, 3))
def test_the_fit_ignores_units_and_row_order(seed, time_power, stress_power):
    times, failed, volts = voltage_test(seed, stop=700)
    first = fit_life_test(LifeTest.of(times, failed, stresses=volts))
    hour, volt = 10**time_power, 10**stress_power
    other = fit_life_test(
        LifeTest.of(times[::-1] * hour, failed[::-1], stresses=volts[::-1] * volt)
    )
    assert other.life(Conditions(stress=15 * volt)) == pytest.approx(
        first.life(Conditions(stress=15)) * hour, rel=1e-5
    )


def test_a_stress_floor_shifts_the_law_and_nothing_ages_below_it():
    times, failed, volts = voltage_test(4)
    plain = fit_life_test(LifeTest.of(times, failed, stresses=volts))
    test = LifeTest.of([*times, 5000], [*failed, False], stresses=[*(volts + 7), 5])
    shifted = fit_life_test(test, v0=7)
    assert values(shifted) == pytest.approx(values(plain))
    assert np.isinf(shifted.life(Conditions(stress=6))).all()
    with pytest.raises(WearlineError, match="nothing age"):
        fit_life_test(test, v0=28)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_five_failures_among_a_hundred_survivors_fit(distribution):
    test = LifeTest.of(
        [4e6, 7e6, 9e6, 2e5, 8e5, 1e7, 1e7, 1e7],
        [1, 1, 1, 1, 1, 0, 0, 0],
        temperatures=[150, 180, 180, 180, 180, 120, 150, 180],
        counts=[1, 1, 1, 1, 1, 40, 35, 25],
    )
    fit = fit_life_test(test, distribution)
    assert all(one.low < one.value < one.high < np.inf for one in fit.parameters)
    assert fit.law.b > 0
    assert "only 5 failures" in fit.warnings[0]


@pytest.mark.parametrize(
    ("times", "failed", "volts", "message"),
    [
        ([9, 9, 9, 9], [0, 0, 0, 0], [1, 1, 2, 2], "No unit failed.*cannot be estimated"),
        ([9, 9, 9, 4], [0, 0, 0, 1], [1, 1, 2, 2], "Only one unit failed.*cannot be estimated"),
        ([3, 5, 7, 9], [1, 1, 1, 1], [2, 2, 2, 2], "Every unit ran at one stress.*median life"),
        ([9, 9, 3, 4], [0, 0, 1, 1], [1, 1, 2, 2], "failed only at one stress.*so n,"),
        ([9, 4], [1, 1], [1, 2], "scatter of life cannot be estimated"),
        ([9, 4, 0], [1, 1, 1], [1, 2, 2], "above 0"),
    ],
)
def test_a_thin_test_says_what_cannot_be_estimated(times, failed, volts, message):
    with pytest.raises(WearlineError, match=message):
        fit_life_test(LifeTest.of(times, failed, stresses=volts))


def test_stresses_that_change_together_cannot_be_told_apart():
    test = LifeTest.of([9, 8, 3, 2], temperatures=[90, 90, 120, 120], stresses=[1, 1, 2, 2])
    with pytest.raises(WearlineError, match="change together"):
        fit_life_test(test)


@given(
    st.lists(
        st.tuples(st.floats(1e-3, 1e6), st.booleans(), st.sampled_from([10, 20, 35])),
        min_size=1,
        max_size=12,
    ),
    st.sampled_from(["weibull", "lognormal"]),
)
def test_any_small_test_fits_or_is_explained(rows, distribution):
    times, failed, volts = zip(*rows, strict=True)
    try:
        fit = fit_life_test(LifeTest.of(times, failed, stresses=volts), distribution)
    except WearlineError as error:
        assert "cannot be estimated" in str(error)
    else:
        middle, low, high = fit.life(Conditions(stress=20))[:, 0]
        assert low <= middle <= high


def test_only_a_far_extrapolation_is_warned_of():
    times, failed, volts = voltage_test(5)
    fit = fit_life_test(LifeTest.of(times, failed, stresses=volts))
    assert (
        fit.extrapolation(Conditions(stress=25)) == fit.extrapolation(Conditions(stress=18)) == ""
    )
    assert "Far extrapolation" in fit.extrapolation(Conditions(stress=6))


def test_plotting_positions_are_the_middles_of_the_kaplan_meier_steps():
    sound = np.array([1.0, 2, 3, 4])
    times, shares = plotting_positions(sound, np.array([1, np.inf, 3, 4]), np.ones(4))
    assert times.tolist() == [1, 3, 4]
    assert shares == pytest.approx([0.125, 0.4375, 0.8125])
