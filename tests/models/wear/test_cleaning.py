import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.wear_lives import life

from wearline.models.wear.cleaning import clean


def ramp(count, seed=0):
    """From 1 to 7, on the way to a limit of 10."""
    return np.linspace(1, 7, count) + 0.05 * np.random.default_rng(seed).standard_normal(count)


def cleaned(levels, sign=1.0):
    return clean(life(range(len(levels)), levels), sign, way=9.0)


def seen(result):
    return [(remark.what, remark.age) for remark in result.remarks]


@pytest.mark.parametrize("count", [30, 2000])
def test_spikes_and_drop_outs_are_named_and_left_out(count):
    levels = ramp(count)
    levels[10], levels[20] = 9.0, 0.0
    result = cleaned(levels)
    assert seen(result) == [("spike", 10), ("drop-out", 20)]
    np.testing.assert_array_equal(result.parts[0].levels, np.delete(levels, [10, 20]))


def test_a_zero_in_a_falling_signal_is_a_drop_out():
    levels = 12 - ramp(30)
    levels[12] = 0.0
    assert seen(cleaned(levels, sign=-1.0)) == [("drop-out", 12)]


def test_a_long_outage_is_not_a_renewal():
    levels = ramp(500)
    levels[300:360] = 0.0
    result = cleaned(levels)
    assert seen(result) == [("drop-out", 300)]
    assert [part.ages.size for part in result.parts] == [440]


def test_an_outage_that_still_lasts_keeps_the_level_before_it():
    result = cleaned(np.append(ramp(300), np.zeros(40)))
    assert seen(result) == [("drop-out", 300)]
    assert result.parts[0].levels[-1] == pytest.approx(7, abs=0.2)


def test_one_low_reading_is_not_a_renewal():
    levels = np.append(ramp(30), [7.3, 3.5, 6.4, 7.2, 7.6])
    assert len(cleaned(levels).parts) == 1


def test_a_lasting_drop_starts_a_new_life():
    result = cleaned(np.append(ramp(30), ramp(30, seed=1)[:8]))
    assert seen(result) == [("drop", 30)]
    assert "renewal" in result.remarks[0].text
    assert result.parts[1].ages == pytest.approx(np.arange(8) + 0.5)


def test_a_last_inspection_that_leaps_ahead_is_believed_and_one_that_drops_is_not():
    assert not cleaned(np.append(ramp(20), 14.0)).remarks
    result = cleaned(np.append(ramp(20), 0.0))
    assert seen(result) == [("drop-out", 20)]
    assert result.parts[0].levels[-1] == pytest.approx(7.3, abs=0.3)


def test_a_dense_signal_that_leaps_and_stays_there_is_believed():
    result = cleaned(np.append(ramp(300), [11.0, 11.1]))
    assert result.parts[0].levels[-1] == 11.1


def test_a_dense_signal_that_runs_away_at_the_end_is_believed():
    result = cleaned(np.append(ramp(300), [7.5, 8.5, 11.0, 19.0]))
    assert result.parts[0].levels[-1] == 19.0


@given(st.integers(0, 999), st.integers(1, 300))
def test_ordinary_noise_and_lasting_jumps_are_left_alone(seed, count):
    jumps = np.random.default_rng(seed).gamma(0.1, 1.0, count).cumsum()
    for levels in (ramp(count, seed), jumps):
        result = cleaned(levels)
        assert not result.remarks
        np.testing.assert_array_equal(result.parts[0].levels, levels)
