import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from support.lifetime_contract import check_lifetime
from support.wear_lives import THREE, life

from wearline.models.estimates import Parameter
from wearline.models.wear.base import FitSummary, Limit, Status
from wearline.models.wear.first_passage import monte_carlo, passage_methods, propagate
from wearline.models.wear.passage import WienerPassage, paced_gamma_sf, wiener_cdf
from wearline.models.wear.plain import PlainFit
from wearline.models.wear.shapes import STEADY, Clock


def stated(model, shape, direction="up", **values):
    parameters = tuple(Parameter(name, value) for name, value in values.items())
    return PlainFit(FitSummary(model, shape, "", direction, None, parameters, None), 0.0, 0.0)


def remaining(fit, age, level, limit, spread=0.0):
    return fit.forecast(life([age], [level]), Limit(limit, spread)).lifetime


def variance(lifetime):
    times = np.linspace(0, lifetime.quantile(1 - 1e-12), 20_001)
    return integrate.simpson(2 * times * lifetime.sf(times), x=times) - lifetime.mean() ** 2


MACHINE_1 = stated("gamma", "power", c=2.55, b=2.57, u=2.0)
WIENER = remaining(stated("wiener", "linear", mu=1.0, sigma=0.4), 0, 0, 50)
GEOMETRIC = remaining(stated("gbm", "linear", mu=1.0, sigma=0.4), 0, 0.1, 50)
RECEDING = WienerPassage(STEADY, 0.0, np.array([5.0]), np.ones(1), drift=-0.1, sigma=1.0)
PROCESSES = {
    "gamma": remaining(MACHINE_1, 2.5, 6.1919, 34.919),
    "gamma in rare jumps": remaining(stated("gamma", "linear", c=0.2, b=0.5), 3, 1, 4),
    "gamma, limit partly passed": remaining(MACHINE_1, 2.5, 32, 35, spread=5),
    "wiener": WIENER,
    "geometric": GEOMETRIC,
    "wiener, falling and rough": remaining(
        stated("wiener", "power", "down", mu=-0.2, sigma=1.0, u=1.5), 2, 9, 5
    ),
    "wiener, receding": RECEDING,
}


def test_two_machines_match_the_reference_values():
    one = PROCESSES["gamma"]
    assert one.sf(3) == pytest.approx(0.940252, abs=1e-6)
    assert one.mean() == pytest.approx(3.442912, abs=1e-6)
    assert one.quantile(THREE) == pytest.approx([2.974725, 3.444159, 3.906843], abs=1e-6)
    assert one.pdf(3.5) == pytest.approx(1.383332, abs=1e-6)
    two = remaining(stated("gamma", "power", c=1.78, b=1.88, u=2.0), 2.5, 5.5034, 34.919)
    assert two.sf(3) == pytest.approx(0.965072, abs=1e-6)
    assert two.mean() == pytest.approx(3.622319, abs=1e-6)


def test_sinh_shape_matches_the_reference_values():
    assert 5 * Clock("sinh", a=0.8, m=2.0).elapsed(0, 3) == pytest.approx(16.31837, abs=1e-5)
    fit = stated("gamma", "sinh", c=5.0, b=2.0, a=0.8, m=2.0)
    assert remaining(fit, 3, 8, 30).sf(2) == pytest.approx(0.9998235, abs=1e-7)


def test_uniform_limit_matches_the_reference_value():
    assert remaining(MACHINE_1, 2.5, 6.1919, 35, spread=5).sf(3.5) == pytest.approx(
        0.444031, abs=1e-6
    )


def test_the_passed_part_of_an_uncertain_limit_is_mass_at_zero():
    assert PROCESSES["gamma, limit partly passed"].p_reached == pytest.approx(0.2)
    assert MACHINE_1.forecast(life([2.5], [40]), Limit(35, 5)).status == Status.PAST_LIMIT


def test_gamma_with_a_random_rate_matches_the_reference_values():
    ahead = 2 * 5.5**2 - 2 * 2.5**2
    assert paced_gamma_sf(ahead, 29, 8 + 2 * 2.5**2, 4 + 6) == pytest.approx(0.776449, abs=1e-6)
    fixed = remaining(stated("gamma", "power", c=2.0, b=2.0, u=2.0), 2.5, 6, 35)
    assert fixed.sf(3) == pytest.approx(0.919415, abs=1e-6)
    # Monitoring began at age 20, so only the shape since then counts.
    late = paced_gamma_sf(2 * np.array([9.98155, 9.98165]), 10, 8 + 2 * (25 - 20), 4 + 5)
    assert late[0] > 0.5 > late[1]


def test_inverse_gaussian_matches_the_reference_values():
    assert (WIENER.mean(), variance(WIENER)) == pytest.approx((50, 8), abs=1e-5)
    assert WIENER.cdf([45, 50, 55]) == pytest.approx([0.0331876, 0.5112748, 0.9567748], abs=1e-7)
    assert (GEOMETRIC.mean(), variance(GEOMETRIC)) == pytest.approx((6.755009, 1.276939), abs=1e-6)
    assert GEOMETRIC.cdf(6) == pytest.approx(0.2649151, abs=1e-7)
    assert 1 - RECEDING.p_never == pytest.approx(0.3678794, abs=1e-7)
    assert RECEDING.cdf(1e6) == pytest.approx(0.3678794, abs=1e-7)


def test_inverse_gaussian_does_not_overflow_for_small_scatter():
    assert wiener_cdf(45, 50, 1, 0.1**2) == pytest.approx(4.785975e-14, rel=1e-6, abs=0)
    assert wiener_cdf(50, 50, 1, 0.01**2) == pytest.approx(0.5002821, abs=1e-7)


@given(st.floats(0.5, 40), st.floats(0.05, 2), st.floats(0.1, 3))
def test_inverse_gaussian_matches_scipy(time, drift, sigma):
    shape = (10 / sigma) ** 2
    expected = stats.invgauss.cdf(time, 10 / drift / shape, scale=shape)
    assert wiener_cdf(time, 10, drift, sigma**2) == pytest.approx(expected, abs=1e-9)


def test_a_normal_drift_is_the_average_over_fixed_drifts():
    drifts, weights = np.polynomial.hermite_e.hermegauss(120)
    times = np.array([2.0, 10.0, 40.0])
    fixed = wiener_cdf(times[:, None], 5, 0.3 + 0.25 * drifts, 0.8)
    assert wiener_cdf(times, 5, 0.3, 0.8, 0.25**2) == pytest.approx(fixed @ weights / weights.sum())


@pytest.mark.parametrize("name", PROCESSES)
def test_the_three_methods_agree_and_halving_the_step_changes_little(name):
    exact = PROCESSES[name]
    check_lifetime(exact)
    middle = 1 - exact.p_reached - exact.p_never
    times = exact.quantile(exact.p_reached + middle * np.linspace(0.01, 0.99, 50))
    carried = propagate(exact)
    assert carried.cdf(times) == pytest.approx(exact.cdf(times), abs=0.002)
    assert propagate(exact, steps=240).cdf(times) == pytest.approx(carried.cdf(times), abs=0.002)
    sampling = 1.63 / np.sqrt(10_000)
    for steps in (40, 80):
        drawn = monte_carlo(exact, np.random.default_rng(steps), steps, paths=10_000)
        assert drawn.cdf(times) == pytest.approx(exact.cdf(times), abs=0.002 + sampling)


def test_the_bridge_correction_catches_crossings_between_long_steps():
    rough = PROCESSES["wiener, falling and rough"]
    drawn = monte_carlo(rough, np.random.default_rng(0), steps=6, paths=40_000)
    assert drawn.reached == pytest.approx(rough.cdf(drawn.times), abs=0.008)


def test_the_methods_are_lifetimes_and_absent_past_the_limit():
    fit = stated("wiener", "linear", mu=1.0, sigma=0.4)
    methods = passage_methods(fit, life([0], [0]), Limit(50))
    assert list(methods) == ["Closed form", "Numerical propagation", "Monte Carlo"]
    for lifetime in methods.values():
        check_lifetime(lifetime, tolerance=5e-3)
    assert passage_methods(fit, life([0], [60]), Limit(50)) == {}


@given(
    st.sampled_from([STEADY, Clock("power", u=0.6), Clock("sinh", a=0.3, m=5.0)]),
    st.floats(0, 20),
    st.floats(1e-6, 30),
)
def test_a_clock_inverts_and_its_speed_is_its_slope(clock, age, ahead):
    assert clock.time_for(age, clock.elapsed(age, ahead)) == pytest.approx(ahead, rel=1e-5)
    assert clock.elapsed(age + 1, 1e-7) / 1e-7 == pytest.approx(clock.speed(age + 1), rel=1e-5)
