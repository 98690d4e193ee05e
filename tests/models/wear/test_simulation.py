import numpy as np
import pytest
from scipy import stats

from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_bridge, gamma_paths, gbm_paths, wiener_paths

AGES = np.array([1.0, 2.0, 4.0, 5.0])
SQUARE = Clock("power", u=2.0)


def follows(sample, distribution):
    return stats.kstest(sample, distribution.cdf).pvalue > 0.01


def test_gamma_paths_have_gamma_levels():
    paths = gamma_paths(np.random.default_rng(0), AGES, 0.5, 2.0, SQUARE, 3000, start=3.0)
    assert np.all(paths[:, 0] == 3)
    assert follows(paths[:, 2], stats.gamma(0.5 * (16 - 1), loc=3, scale=0.5))


def test_the_bridge_keeps_the_given_levels_and_fills_in_gamma_increments():
    rng = np.random.default_rng(1)
    coarse = gamma_paths(rng, AGES[[0, -1]], 0.5, 2.0, SQUARE, 3000)
    ages, fine = gamma_bridge(rng, AGES[[0, -1]], coarse, 0.5, SQUARE, halvings=2)
    assert ages == pytest.approx([1, 2, 3, 4, 5])
    np.testing.assert_array_equal(fine[:, [0, -1]], coarse)
    steps = np.diff(fine)
    assert follows(steps[:, 1], stats.gamma(0.5 * (9 - 4), scale=0.5))
    assert abs(np.corrcoef(steps[:, 0], steps[:, 1])[0, 1]) < 0.06


def test_wiener_paths_have_normal_levels():
    paths = wiener_paths(np.random.default_rng(2), AGES, -0.3, 0.4, SQUARE, 3000, start=9.0)
    assert follows(paths[:, -1], stats.norm(9 - 0.3 * 24, 0.4 * 24**0.5))


def test_geometric_paths_grow_at_mu_in_the_mean():
    paths = gbm_paths(np.random.default_rng(3), AGES, 0.3, 0.25, paths=20_000, start=2.0)
    assert paths[:, -1].mean() == pytest.approx(2 * np.exp(0.3 * 4), rel=0.015)
