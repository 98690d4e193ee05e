import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.fused_lives import SENSORS, cut, engines
from support.wear_lives import THREE

from wearline.models.wear.backtest import first_readings
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.fusion import Record, fused_backtest, learn_fusion
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.regimes import regime_columns
from wearline.models.wear.registry import fit_wear, restore_fit


def wear_of(record):
    return (record.ages / record.ages[-1]) ** 3


def simulated(rng, name):
    """Four signals see the wear through noise of 0.1, a gear and a load; two see nothing."""
    ages = np.arange(1.0, rng.integers(80, 160))
    gear, load = rng.integers(0, 3, ages.size), rng.normal(50, 10, ages.size)
    seen = (ages / ages[-1])[:, None] ** 3 * [1, 1, 1, 1, 0] + rng.normal(0, 0.1, (ages.size, 5))
    signals = seen * [1, -20, 300, 0.01, 1] + np.array([0, 7, 2])[gear, None] * [
        1,
        50,
        -900,
        0.1,
        3,
    ]
    signals[:, 0] += 0.05 * load
    signals = np.column_stack([signals, np.full(ages.size, 518.67)])
    return Record(name, ages, signals, np.column_stack([gear, load]), failed=True)


@pytest.fixture(scope="module")
def history():
    rng = np.random.default_rng(0)
    return [simulated(rng, str(number)) for number in range(12)]


@pytest.fixture(scope="module")
def fusion(history):
    return learn_fusion(history)


@pytest.fixture(scope="module")
def other():
    return simulated(np.random.default_rng(1), "other")


def test_four_equal_signals_halve_the_noise_whatever_the_regime(fusion, other):
    levels = fusion.indicator(other).levels
    line = np.polyfit(wear_of(other), levels, 1)
    np.testing.assert_allclose(line, [1.07, 0], atol=0.06)
    assert np.std(levels - np.polyval(line, wear_of(other))) / line[0] < 0.06
    assert len(fusion.baseline.gains) == 3
    assert fusion.shares == pytest.approx(dict.fromkeys(range(4), 0.25), abs=0.08)


def test_a_dead_sensor_leaves_the_scale_alone(fusion, other):
    signals = other.signals.copy()
    signals[30:, 1] = np.nan
    signals[:2] = np.nan
    life = fusion.indicator(replace(other, signals=signals))
    assert life.ages[0] == 3
    assert life.levels[-10:].mean() == pytest.approx(
        fusion.indicator(other).levels[-10:].mean(), abs=0.04
    )


@given(st.integers(1, 70))
def test_the_indicator_never_looks_ahead(fusion, other, count):
    signals = np.where(
        np.random.default_rng(count).random(other.signals.shape) < 0.2, np.nan, other.signals
    )
    past = Record("other", other.ages[:count], signals[:count], other.conditions[:count])
    early = fusion.indicator(past).levels
    whole = fusion.indicator(replace(other, signals=signals)).levels
    np.testing.assert_allclose(early, whole[: early.size], atol=1e-12)


@settings(max_examples=8)
@given(st.lists(st.floats(1e-3, 1e3), min_size=6, max_size=6), st.floats(-100, 100))
def test_the_indicator_does_not_depend_on_units(history, fusion, other, factors, zero):
    def converted(record):
        return replace(
            record, signals=(record.signals + zero) * factors, conditions=record.conditions * 9
        )

    again = learn_fusion([converted(record) for record in history])
    np.testing.assert_allclose(
        again.indicator(converted(other)).levels, fusion.indicator(other).levels, atol=1e-5
    )


def test_lives_still_running_teach_it_nothing(history, fusion, other):
    again = learn_fusion([*history, replace(other, signals=other.signals * 5, failed=False)])
    assert again.shares == fusion.shares


def test_only_a_column_that_explains_the_jumps_is_taken_for_a_regime(history):
    signals = np.vstack([record.signals for record in history])
    gear, load = np.vstack([record.conditions for record in history]).T
    stage = np.concatenate([np.round(3 * wear_of(record)) for record in history])
    coin = np.random.default_rng(2).integers(0, 2, gear.size)
    assert regime_columns(signals, np.column_stack([load, stage, coin, gear])) == [3]
    assert regime_columns(signals, np.column_stack([load, stage, coin])) == []


def test_the_backtest_relearns_the_fusion_and_forecasts_well(history):
    result = fused_backtest(
        history, lambda lives: fit_wear(lives, None, WearOptions("trajectory")), most_folds=4
    )
    assert result.scores.forecasts == 48
    assert result.by_share()[0.7].error < 0.03
    assert result.scores.coverage >= 0.85


def test_it_says_why_it_cannot_fuse(other):
    with pytest.raises(TooFewReadings, match="ended in failure"):
        learn_fusion([replace(other, failed=False)])
    with pytest.raises(NoTrend):
        learn_fusion([replace(other, signals=other.signals[:, 5:])])


def engine_records(lives, failed):
    return [
        Record(
            life["unit"][0],
            life["cycle"].to_numpy(float),
            life[SENSORS].to_numpy(),
            life[["mode"]].to_numpy(float),
            failed,
        )
        for life in lives
    ]


@pytest.fixture(scope="module")
def engine_fit():
    ended = engine_records(engines(0, 25), failed=True)
    fusion = learn_fusion(ended)
    return fusion, fit_wear([fusion.indicator(r) for r in ended], None, WearOptions("trajectory"))


def test_the_manner_of_wearing_sharpens_forecasts_that_still_hold(engine_fit):
    fusion, fit = engine_fit
    parts, truth = cut(engines(1, 40))
    lives = [fusion.indicator(record) for record in engine_records(parts, failed=False)]

    def ranges(lives):
        return np.array([fit.forecast(life).lifetime.quantile(THREE) for life in lives]).T

    low, median, high = ranges(lives)
    _, without, _ = ranges([Life(life.asset, life.ages, life.levels) for life in lives])
    assert np.std(median - truth) < 0.75 * np.std(without - truth)
    assert np.mean((low <= truth) & (truth <= high)) >= 0.85


def test_a_cut_or_stored_forecast_sees_no_later_manner(engine_fit):
    fusion, fit = engine_fit
    (whole,) = engines(2, 1)
    early, later = (fusion.indicator(r) for r in engine_records([whole[:45], whole], False))
    expected = fit.forecast(early).lifetime.quantile(THREE)
    stored = restore_fit(json.loads(json.dumps(fit.to_json())))
    found = stored.forecast(first_readings(later, 45)).lifetime.quantile(THREE)
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    lower = fit.forecast(early, Limit(0.8)).lifetime.quantile(THREE)
    assert np.all(lower < expected)


def test_lives_that_all_wear_alike_have_no_manner(fusion):
    assert fusion.manner is None
