import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lifetime_contract import check_lifetime

from wearline.models.age import WeibullLife
from wearline.models.lifetime import SHARED_DRAWS, Lifetime
from wearline.models.stress.laws import Conditions, StressLaw, n_from_two_lives
from wearline.models.stress.pace import Pace, PacedLife


def test_two_lives_give_the_reference_exponent():
    assert n_from_two_lives((552, 500), (0.0333, 0.04)) == pytest.approx(0.539706, abs=5e-7)


def test_ten_degrees_cooler_halves_the_pace_and_both_stresses_multiply():
    law, now = StressLaw(halving=10, n=9), Conditions(120, 11)
    assert law.acceleration(Conditions(110), now) == pytest.approx(0.5)
    assert law.acceleration(Conditions(110, 12.1), now) == pytest.approx(0.5 * 1.1**9)
    assert StressLaw(n=2, v0=5).acceleration(Conditions(stress=8), now) == pytest.approx(0.25)
    assert StressLaw(n=2, v0=5).acceleration(Conditions(stress=4), now) == 0


@pytest.mark.parametrize(
    "pace",
    [
        Pace((0.5,)),
        Pace((3.0,), start=200),
        Pace((0.7, 1.2), (180, 185), 40),
        Pace((0,), start=700),
    ],
)
def test_a_paced_life_keeps_the_contract(pace):
    check_lifetime(PacedLife(WeibullLife(1000, 2.5), pace), tolerance=4e-3)


def test_a_seasonal_pace_adds_up_by_hand():
    # 10 at the old pace, two whole years of 100 × 2 + 200 × 0, then 25 × 2.
    life = PacedLife(WeibullLife(460.0), Pace((2.0, 0.0), (100, 200), start=10))
    assert life.sf(635) == pytest.approx(np.exp(-1))
    assert life.quantile(1 - np.exp(-1)) == pytest.approx(635)
    assert life.pdf(200) == 0


@given(st.lists(st.sampled_from([0, 0.1, 1, 7]), min_size=1, max_size=4), st.floats(0.01, 1e4))
def test_when_inverts_the_clock(factors, worn):
    pace = Pace((*factors, 0.5), tuple(range(1, len(factors) + 2)), start=3)
    assert pace.clock(pace.when(np.array([worn]))) == pytest.approx(worn)


def test_shared_draws_are_kept():
    rates = np.linspace(0.5, 2, SHARED_DRAWS)[:, None]

    class Mixed(Lifetime):
        time_scale = 1.0

        def _cdf(self, time):
            return self._cdf_per_draw(time).mean(axis=0)

        def _cdf_per_draw(self, time):
            return 1 - np.exp(-rates * time)

    paced = PacedLife(Mixed(), Pace((0.5,)))
    assert paced.cdf_per_draw([4.0]) == pytest.approx(1 - np.exp(-rates * 2))
