import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support.lifetime_contract import check_lifetime

from wearline.models.age import Survived, WeibullLife
from wearline.models.derived_lifetimes import Reached, Rescaled
from wearline.models.errors import WearlineError


@given(st.floats(1e-3, 1e8), st.floats(0.7, 8), st.sampled_from([0, 0.01, 0.5, 1.2]))
def test_weibull_lives_keep_the_contract(scale, shape, age):
    check_lifetime(WeibullLife(scale, shape, age * scale))
    check_lifetime(Survived(WeibullLife(scale, shape), age * scale))
    check_lifetime(Rescaled(WeibullLife(scale, shape), 24.0))


def test_a_reached_limit_leaves_no_life():
    check_lifetime(Reached())
    assert Reached().mean() == 0
    assert Reached().quantile(0.99) == 0


@pytest.mark.parametrize("life", [WeibullLife(10, 2.5, 6), Survived(WeibullLife(10, 2.5), 6)])
def test_remaining_life_by_age_matches_scipy(life):
    whole = stats.weibull_min(2.5, scale=10)
    ahead = np.array([0.5, 3, 12])
    np.testing.assert_allclose(life.sf(ahead), whole.sf(6 + ahead) / whole.sf(6))
    assert life.mean() == pytest.approx(whole.expect(lb=6, conditional=True) - 6)


def test_an_exponential_life_does_not_age():
    assert WeibullLife(7, 1, age=500).mean() == pytest.approx(7)


def test_impossible_lives_are_refused():
    with pytest.raises(WearlineError, match="above 0"):
        WeibullLife(-1)
    with pytest.raises(WearlineError, match="lasts this long"):
        Survived(WeibullLife(1, 5), 10)
