import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.special import gammainc
from support.lifetime_contract import check_lifetime

from wearline.models.states.chain import Chain, generator
from wearline.models.states.lifetime import StateLife

YEAR = 8760.0
PER_HOUR = [3.78e-5, 4.70e-5, 8.76e-5, 1.423e-4, 3.517e-4]


def stepwise(rates, start=0):
    moves = [(i, i + 1) for i in range(len(rates))]
    return StateLife(generator(len(rates) + 1, moves, np.array([rates], dtype=float)), start)


def test_stator_chain_matches_the_reference_probabilities():
    life = stepwise(PER_HOUR)
    expected = [0.718113, 0.228458, 0.041387, 0.008865, 0.001824, 0.001353]
    np.testing.assert_allclose(life.state_probabilities(np.array([YEAR]))[0], expected, atol=5e-7)
    assert life.cdf(20 * YEAR) == pytest.approx(0.985819, abs=5e-7)


def test_stator_chain_matches_the_reference_lives():
    assert stepwise(PER_HOUR).mean() / YEAR == pytest.approx(7.87875, abs=5e-6)
    assert stepwise(PER_HOUR, 1).mean() / YEAR == pytest.approx(4.85877, abs=5e-6)
    years = stepwise(PER_HOUR).quantile([0.025, 0.5, 0.975]) / YEAR
    np.testing.assert_allclose(years, [2.14876, 7.07957, 18.14554], atol=5e-6)


@pytest.mark.parametrize("apart", [0.0, 1e-15, 1e-12, 1e-9])
def test_equal_and_nearly_equal_rates_give_the_erlang_life(apart):
    life = stepwise(2.0 * (1 + apart * np.arange(-2, 3)))
    times = np.array([1e-6, 1e-2, 1.0, 2.5, 40.0])
    np.testing.assert_allclose(life.cdf(times), gammainc(5, 2 * times), rtol=1e-11)


@pytest.mark.parametrize("rates", [(1e-3, 1e3), (1e3, 1e-3), (1e-6, 1e6)])
def test_rates_a_million_times_apart_match_the_closed_form(rates):
    a, b = rates
    times = np.array([1 / max(rates), 1.0, 1 / min(rates), 100 / min(rates)])
    life = stepwise(rates)
    survival = (b * np.exp(-a * times) - a * np.exp(-b * times)) / (b - a)
    failure = (a * np.expm1(-b * times) - b * np.expm1(-a * times)) / (b - a)
    np.testing.assert_allclose(life.sf(times), survival, rtol=1e-10)
    np.testing.assert_allclose(life.cdf(times), failure, rtol=1e-10)


@given(st.integers(0, 10_000), st.integers(2, 7), st.floats(0.01, 50))
def test_any_chain_matches_scipy_expm(seed, size, time):
    rng = np.random.default_rng(seed)
    moves = [(i, j) for i in range(size) for j in range(size) if i != j and rng.random() < 0.6]
    matrix = generator(size, moves, rng.lognormal(0, 1.5, len(moves)))
    found = [Chain(matrix).probabilities(start, np.array([time]))[0] for start in range(size)]
    np.testing.assert_allclose(found, expm(matrix * time), atol=1e-11)


@pytest.mark.parametrize("rates", [PER_HOUR, [1, 1, 1], [1e-3, 1e3, 1], [0.5]])
def test_contract(rates):
    check_lifetime(stepwise(rates))


def test_the_failed_state_has_no_life_left():
    life = stepwise([1, 1], start=2)
    check_lifetime(life)
    assert (life.p_reached, life.mean()) == (1, 0)


def test_a_repair_from_the_failed_state_does_not_undo_the_failure():
    life = StateLife(generator(2, [(0, 1), (1, 0)], np.array([[0.5, 9.0]])), 0)
    assert life.cdf(2.0) == pytest.approx(1 - math.exp(-1))


def test_a_dead_end_is_mass_at_infinity():
    matrices = generator(3, [(0, 1), (0, 2)], np.array([[1.0, 3.0]]))
    assert StateLife(matrices, 0).p_never == pytest.approx(0.25)
    assert StateLife(matrices, 1).quantile(0.01) == np.inf
    check_lifetime(StateLife(matrices, 0))
