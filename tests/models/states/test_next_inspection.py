import math

import pytest

from wearline.models.age import WeibullLife
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.states.next_inspection import next_inspection


def test_exponential_life_matches_the_closed_form():
    assert next_inspection(WeibullLife(1000.0), 0.05) == pytest.approx(-1000 * math.log(0.95))


def test_an_asset_past_its_limit_is_due_at_once():
    assert next_inspection(Reached(), 0.05) == 0


def test_the_wait_never_exceeds_the_longest_allowed():
    assert next_inspection(WeibullLife(1e9), 0.05, longest=365.0) == 365


@pytest.mark.parametrize("tolerance", [0.0, 1.0, -0.1, math.nan])
def test_a_tolerance_must_be_a_chance(tolerance):
    with pytest.raises(WearlineError, match="tolerance"):
        next_inspection(WeibullLife(1.0), tolerance)
