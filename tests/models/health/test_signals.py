import numpy as np
import pytest

from wearline.models import simulated_heat
from wearline.models.health.cleaning import Verdict, near_duplicates
from wearline.models.health.signals import Recipe, Running, against_sisters, clean, scale
from wearline.models.health.timing import DAY, HOUR, YEAR

TIME = np.arange(0, 100 * DAY, HOUR)


def noise(seed=0, time=TIME):
    return np.random.default_rng(seed).normal(60, 2, time.size)


def test_rows_are_dropped_while_stopped_and_starting():
    power = np.full(TIME.size, 500.0)
    power[10:15] = 0
    recipe = Recipe(running=Running((TIME, power), 80, settle=2 * HOUR))
    scaled = scale(clean(TIME, noise(), recipe), recipe)
    assert np.flatnonzero(np.isnan(scaled.index.value)).tolist() == list(range(10, 17))
    assert scaled.cleaned.dropped() == {Verdict.STOPPED: 7}
    assert not scaled.index.incomplete.any()


def test_impossible_and_stuck_values_are_dropped_and_flagged():
    value = noise()
    value[5], value[-200:-100] = 205, 61
    recipe = Recipe(maximum=180)
    scaled = scale(clean(TIME, value, recipe), recipe)
    assert scaled.cleaned.dropped() == {Verdict.IMPOSSIBLE: 1, Verdict.STUCK: 100 - 24}
    assert scaled.index.incomplete.sum() == 77


@pytest.mark.parametrize("sign", [1, -1])
def test_a_broken_wire_is_not_read_as_perfect_health_but_a_wild_fault_is_kept(sign):
    value = noise()
    value[-2:] = 500, 0
    recipe = Recipe(bad_when_low=sign < 0)
    index = scale(clean(TIME, sign * value, recipe), recipe).index
    assert index.value[-2] > 1
    assert np.isnan(index.value[-1]) and index.incomplete[-1]


def test_the_reference_is_the_first_year_but_at_most_half_and_never_past_the_data():
    long = np.arange(0, 3 * YEAR, DAY)
    assert clean(long, noise(time=long), Recipe()).reference_period == (0, YEAR)
    assert clean(TIME, noise(), Recipe()).reference_period == (0, TIME[-1] / 2)
    assert clean(TIME, noise(), Recipe(reference_end=YEAR)).reference_period == (0, TIME[-1])


@pytest.mark.parametrize(
    ("value", "why"),
    [(np.full(TIME.size, 3.0), "never changes"), (np.full(TIME.size, np.nan), "too few")],
)
def test_a_signal_without_a_curve_says_why(value, why):
    recipe = Recipe(stuck_after=None)
    scaled = scale(clean(TIME, value, recipe), recipe)
    assert why in scaled.problem
    assert scaled.index.incomplete.all()


def test_compensation_leaves_the_planted_fault_and_little_else():
    rng = np.random.default_rng(1)
    load, ambient = simulated_heat.load(rng, TIME), simulated_heat.ambient(rng, TIME)
    value = simulated_heat.temperature(
        rng, TIME, load, ambient, 80, [simulated_heat.Fault(TIME[-1], 10)]
    )
    departure = clean(TIME, value, Recipe(conditions=[(TIME, load), (TIME, ambient)])).value
    assert value.std() > 10
    assert departure[: -7 * 24].std() < 1.3
    assert departure[-6:].mean() == pytest.approx(10, abs=2)


def test_sisters_take_off_what_all_share_even_while_the_warm_one_is_away():
    weather = 10 * np.sin(TIME / DAY)
    values = [weather + noise(seed) / 10 + offset for seed, offset in enumerate([0, 0, 30])]
    values[2][1500:1600] = np.nan
    values[0][-10:] += 5
    own, *sisters = (clean(TIME, value, Recipe()) for value in values)
    departure = against_sisters(own, sisters, Recipe()).value
    assert np.abs(departure[:-10]).max() < 1.5
    assert departure[-10:].mean() == pytest.approx(5, abs=0.5)
    assert "no sister" in against_sisters(own, [], Recipe()).problem


def test_a_renewal_resets_the_normal_level():
    value = noise() + 6 * (TIME >= 70 * DAY)
    conditions = [(TIME, noise(1))]
    kept = clean(TIME, value, Recipe(conditions=conditions))
    reset = clean(TIME, value, Recipe(conditions=conditions, renewals=np.array([70 * DAY])))
    assert kept.value[-200:].mean() == pytest.approx(6, abs=0.6)
    assert reset.value[-200:].mean() == pytest.approx(0, abs=0.6)


def test_near_duplicates_are_pointed_out():
    signals = {"a": (TIME, noise()), "b": (TIME, noise(1)), "c": (TIME, 1.8 * noise() + 32)}
    assert near_duplicates(signals) == [("a", "c", pytest.approx(1))]


def test_heat_from_load_during_a_gap_is_not_taken_for_a_fault():
    rng = np.random.default_rng(2)
    load, ambient = simulated_heat.load(rng, TIME), simulated_heat.ambient(rng, TIME)
    load[2000:2024], load[2024:2040] = 105, 50
    value = simulated_heat.temperature(rng, TIME, load, ambient, 80)
    seen = np.delete(np.arange(TIME.size), np.arange(2000, 2024))
    recipe = Recipe(conditions=[(TIME[seen], load[seen]), (TIME[seen], ambient[seen])])
    cleaned = clean(TIME[seen], value[seen], recipe)
    assert cleaned.dropped() == {Verdict.UNCOMPENSATED: 3}
    assert value[2024] - value[2039] > 30
    assert np.nanmax(cleaned.value) < 10


def test_smoothing_is_a_trailing_mean_that_waits_for_half_its_readings():
    value, recipe = noise(), Recipe(smoothing=6 * HOUR)
    smoothed = scale(clean(TIME, value, recipe), recipe).cleaned.value
    assert np.isnan(smoothed[:2]).all()
    assert smoothed[5:] == pytest.approx(np.convolve(value, np.ones(6) / 6, "valid"))
