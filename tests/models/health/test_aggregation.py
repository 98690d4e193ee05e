import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wearline.models.errors import WearlineError
from wearline.models.health import aggregation
from wearline.models.health.aggregation import METHODS, Index, Inputs


def index(time, value, incomplete=None):
    value = np.array(value, dtype=float)
    incomplete = np.isnan(value) if incomplete is None else np.array(incomplete)
    return Index(np.array(time, dtype=float), value, incomplete, np.ones(value.size, dtype=bool))


def combine(values, *rule, weights=None):
    return Inputs([index([0], [value]) for value in values], weights).combine(*rule)[0]


def test_matches_the_published_composites():
    assert combine([0.7392656, 0.8116141, 0.5972773]) == pytest.approx(1.4798856, abs=1e-7)
    assert combine([0.09811076, 0.10194194, 0.10676738]) == pytest.approx(0.0511367, abs=1e-7)


def test_the_other_methods():
    values = [0.1, 0.6, 0.95]
    assert combine(values, "maximum") == 0.95
    assert combine(values, "sum") == pytest.approx(1.65)
    assert combine(values, "mean", weights=[2, 1, 1]) == pytest.approx(1.75 / 4)
    assert combine(values, "logarithmic") == pytest.approx((3 + 30 + 100) / 300)


def test_a_lone_input_passes_through_and_missing_ones_are_left_out():
    assert combine([0.3]) == combine([np.nan, 0.3]) == 0.3
    for method in METHODS:
        assert combine([0.3, np.nan, 0.9], method) == pytest.approx(combine([0.3, 0.9], method))


def test_all_inputs_critical_is_their_sum():
    assert combine([0.9, 1.0, 1.1]) == pytest.approx(3.0)
    assert combine([0.6, 0.6], "increment", 0.6, 0.6) == pytest.approx(1.2)


levels = st.floats(0, 3) | st.sampled_from([0.5, 0.6, 0.8])


@settings(max_examples=200)
@given(
    st.lists(levels, min_size=1, max_size=6),
    levels,
    st.sampled_from(list(METHODS)),
    st.sampled_from([(0.5, 0.8), (0.6, 0.6), (0.1, 2.0)]),
)
def test_raising_one_input_never_lowers_the_composite(values, rise, method, thresholds):
    raised = combine([values[0] + rise, *values[1:]], method, *thresholds)
    assert np.isfinite(raised)
    assert raised >= combine(values, method, *thresholds) - 1e-12


@given(st.lists(levels, min_size=2, max_size=5), st.booleans())
def test_a_dead_sensor_is_flagged_at_every_level(values, sends_nothing):
    dead = index([0, 1], [values[0]] * 2) if sends_nothing else index(range(3), [1, 1, np.nan])
    component = Inputs([dead, *(index(range(3), [value] * 3) for value in values[1:])])
    train = Inputs([component.index(component.combine()), index(range(3), [0.1] * 3)])
    assert component.incomplete.tolist() == train.incomplete.tolist() == [False, False, True]


def test_a_stopped_machine_and_a_sensor_not_yet_fitted_are_not_dead():
    stopped = index(range(3), [0.1, np.nan, 0.1], incomplete=[False] * 3)
    assert not Inputs([stopped, index([1, 2], [0.2, 0.2])]).incomplete.any()


def test_a_slow_signal_holds_until_its_next_reading_is_due_and_never_looks_ahead():
    inputs = Inputs([index(range(8), [0.1] * 8), index([1, 4], [0.5, 0.7])])
    assert inputs.combine("maximum").tolist() == [0.1, 0.5, 0.5, 0.5, 0.7, 0.7, 0.7, 0.1]


def test_refuses_a_warning_above_critical():
    with pytest.raises(WearlineError, match="no higher than"):
        combine([0.1, 0.2], "increment", 0.9, 0.8)


def test_many_inputs_on_their_own_clocks_stay_small_and_keep_a_spike_and_a_flag(monkeypatch):
    monkeypatch.setattr(aggregation, "MOST_CELLS", 10_000)
    rng = np.random.default_rng(0)
    times = np.arange(100) * 3600.0 + rng.uniform(0, 3000, (50, 100))
    values = np.full(times.shape, 0.1)
    values[7, 40], values[9, 60] = 3.0, np.nan
    inputs = Inputs(list(map(index, times, values)))
    assert inputs.time.tolist() == times.max(axis=0).tolist()
    assert np.flatnonzero(inputs.combine() > 1).tolist() == [40]
    assert np.flatnonzero(inputs.incomplete).tolist() == [60]


def test_a_long_part_of_a_wide_asset_gives_the_worst_of_each_slot(monkeypatch):
    monkeypatch.setattr(aggregation, "MOST_CELLS", 10_000)
    values = np.random.default_rng(0).random(600)
    part = index(np.arange(600) * 600, values)
    assert part.as_one_of(10) is part
    assert part.as_one_of(100).value.tolist() == values.reshape(100, 6).max(axis=1).tolist()
