import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.errors import WearlineError
from wearline.models.wear.onset import find_onset, trend_start

AGES = np.arange(100.0)


def kinked(seed):
    return np.maximum(AGES - 60, 0) * 0.5 + np.random.default_rng(seed).normal(size=100)


def test_flat_lives_looked_at_after_every_reading_rarely_get_an_onset():
    # A fixed test at level 0.1, repeated like this, finds an onset in about half of them.
    series = np.random.default_rng(3).normal(size=(80, 30))
    found = [any(trend_start(AGES[:n], y[:n]) is not None for n in range(3, 31)) for y in series]
    assert np.mean(found) <= 0.1


def test_dense_noise_that_lingers_is_not_taken_for_a_trend():
    shocks = np.random.default_rng(4).normal(size=(30, 1100))
    series = [np.convolve(row, 0.9 ** np.arange(100), "valid") for row in shocks]
    assert sum(trend_start(np.arange(y.size) * 1.0, y) is not None for y in series) <= 3


@pytest.mark.parametrize("seed", range(4))
def test_a_rise_is_found_soon_after_it_begins(seed):
    onset = find_onset(AGES, kinked(seed))
    assert 54 <= onset.began <= 66
    assert 60 < onset.clear <= 72


def test_falling_and_constant_signals_have_no_onset():
    assert find_onset(AGES, -kinked(0)) is None
    assert find_onset(AGES, np.full(100, 0.1)) is None


@given(st.floats(1e-6, 1e6), st.floats(1e-4, 1e4), st.floats(-100, 100))
def test_the_onset_does_not_depend_on_units(per_time, per_level, zero):
    assert find_onset(AGES * per_time, (kinked(1) + zero) * per_level) == find_onset(
        AGES, kinked(1)
    )


def test_a_rate_outside_0_to_1_is_refused():
    with pytest.raises(WearlineError, match="between 0 and 1"):
        find_onset(AGES, kinked(0), rate=10)


@pytest.mark.parametrize("last", [1.0, 50.0])
@pytest.mark.parametrize("noise", [0.0, 0.1])
def test_one_tick_of_the_gauge_or_one_spike_is_no_onset(last, noise):
    levels = np.append(np.random.default_rng(0).normal(0, noise, 19), last)
    assert find_onset(AGES[:20], levels) is None
