import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.decomposition import PCA

from wearline.models.errors import WearlineError
from wearline.models.vibration import ranking
from wearline.models.vibration.features import NAMES, features
from wearline.models.vibration.fusion import learn_fusion


def wearing(seed, size=40, gain=1.0):
    rng = np.random.default_rng(seed)
    levels = 1 + 3 * np.linspace(0, 1, size) ** 2
    return np.array([features(gain * level * rng.standard_normal(500)) for level in levels])


def column(*values):
    return np.array(values, dtype=float)[:, None]


@given(st.integers(1, 50))
def test_the_trailing_mean_matches_pandas(window):
    life = wearing(1, 20)
    expected = pd.DataFrame(life).rolling(window, min_periods=1).mean()
    np.testing.assert_allclose(ranking.trailing_mean(life, window), expected, atol=1e-9)


def test_the_three_scores_match_a_calculation_by_hand():
    lives = [column(0, 1, 2, 1, 4), column(0, 2, 4, 6, 8)]
    assert ranking.monotonicity(lives) == pytest.approx((2 / 4 + 1) / 2)
    assert ranking.prognosability(lives) == pytest.approx(np.exp(-np.sqrt(8) / 6))
    lines = [column(0, 1, 2), column(9, 7, 5, 3)]
    assert ranking.trendability(lines) == pytest.approx(1)
    assert ranking.trendability([*lines, column(0, 1, 0)]) == pytest.approx(0, abs=1e-9)


def test_a_constant_feature_scores_zero():
    flat = np.full((30, 1), 0.1)
    assert ranking.rank([flat, flat], [True, True], 5).score == 0


def test_the_best_few_are_kept_where_none_passes_the_cut():
    scores = ranking.Ranking(np.array([0.1, 0.25, 0.05, 0.2, 0.15]))
    assert scores.best(0.18) == [1, 3]
    assert scores.best(0.3) == [1, 3, 4]


def test_the_indicator_is_the_first_component_of_the_early_part_as_sklearn_finds_it():
    life, chosen = wearing(2), ["rms", "peak", "margin"]
    smooth = pd.DataFrame(life, columns=NAMES)[chosen].rolling(3, min_periods=1).mean()
    standard = (smooth - smooth[:16].mean()) / smooth[:16].std()
    expected = PCA(1).fit(standard[:16]).transform(standard)[:, 0]
    expected = (expected - expected[0]) * np.sign(expected[-1] - expected[0])
    np.testing.assert_allclose(
        learn_fusion([life], [False], chosen).indicator(life), expected, atol=1e-9
    )


@given(st.integers(0, 100), st.floats(-3, 3))
def test_the_indicator_rises_from_zero_in_any_unit_and_its_past_stays(seed, power):
    life, scaled = wearing(seed), wearing(seed, gain=10**power)
    fusion = learn_fusion([life[:30]], [False])
    whole = fusion.indicator(life)
    assert whole[0] == pytest.approx(0, abs=1e-9)
    assert whole[-1] > whole[20] > 0
    assert np.array_equal(fusion.indicator(life[:30]), whole[:30])
    np.testing.assert_allclose(
        learn_fusion([scaled[:30]], [False]).indicator(scaled), whole, atol=1e-6
    )


def test_a_limit_in_g_becomes_the_indicator_of_a_waveform_that_large():
    fusion = learn_fusion([wearing(3)], [False], window=1)
    x = np.random.default_rng(4).standard_normal(500)
    level = fusion.level_at(features(x), "peak", 7 * np.abs(x).max())
    assert level == pytest.approx(fusion.indicator(features(7 * x)[None])[0])
    assert fusion.growth_to(features(x), level) == pytest.approx(7, rel=1e-3)


def test_too_few_or_unchanging_snapshots_are_explained():
    with pytest.raises(WearlineError, match="needs 8 snapshots"):
        learn_fusion([wearing(1, 5)], [False])
    with pytest.raises(WearlineError, match="do not vary"):
        learn_fusion([np.tile(features([1.0, 2, 4]), (20, 1))], [False])


def test_a_trend_is_ranked_high_however_dense_the_snapshots():
    noise = np.random.default_rng(5).normal(0, 0.03, (3000, 2))
    life = noise + np.linspace(0, 1, 3000)[:, None] * [1, 0]
    trend, flat = ranking.rank([life], [False], 5).score
    assert trend > 0.8
    assert flat < 0.1


def test_a_machine_that_is_running_in_does_not_count_as_wearing():
    life = wearing(6)[::-1]
    fusion = learn_fusion([life], [False])
    assert fusion.indicator(life)[-1] < 0
    assert fusion.level_at(life[0], "rms", 40) > 0


def test_features_that_moved_apart_while_running_in_do_not_cancel_later():
    life, rms, kurtosis = np.ones((50, len(NAMES))), NAMES.index("rms"), NAMES.index("kurtosis")
    life[:, rms] = np.interp(range(50), [0, 20, 49], [1.2, 1, 3])
    life[:, kurtosis] = np.interp(range(50), [0, 20, 49], [3, 3.2, 5.2])
    fusion = learn_fusion([life], [False], ["rms", "kurtosis"])
    assert min(fusion.weights.values()) > 0
