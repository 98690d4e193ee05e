"""The allowance for a model's own error."""

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import lognorm
from support.lifetime_contract import check_lifetime
from support.wear_lives import THREE, life

from wearline.models.wear.base import Limit
from wearline.models.wear.drawn_life import Correction, DrawnLife
from wearline.models.wear.trials import Record, correction

WHOLE = life([0, 10], [0, 10])


def test_a_corrected_lognormal_life_is_the_lognormal_of_the_formula():
    scores = np.linspace(-6, 6, 25)
    rows = np.append(0.0, ndtr(scores))[None]
    corrected = DrawnLife(np.log(50) + 0.2 * scores, rows, Correction(-0.5, 1.5, 0.4))
    check_lifetime(corrected)
    assert corrected.quantile(THREE) == pytest.approx(
        lognorm.ppf(THREE, 0.5, scale=50 * np.exp(-0.1)), rel=1e-3
    )


@pytest.mark.parametrize(
    ("mean", "deviation", "expected"), [(-0.5, 1.2, (-0.5, 1.2)), (0.5, 0.5, (0, 1))]
)
def test_many_trials_give_their_bias_but_never_promise_more(mean, deviation, expected):
    shares = ndtr(np.random.default_rng(0).normal(mean, deviation, 5000))
    found = correction([Record(shares, shares, shares)], np.ones(1), [WHOLE], Limit(10))
    assert (found.shift, found.widening) == pytest.approx(expected, abs=0.05)


def test_doubt_falls_with_the_wear_seen():
    young = life([0, 1], [0, 1])
    lone, few, many = (
        correction([], np.ones(1), lives, Limit(10))
        for lives in ([young], [young] * 20, [WHOLE] * 20)
    )
    assert lone.doubt == pytest.approx(2 * few.doubt) == pytest.approx(20 * many.doubt)
    assert few.widening > 1.3 * many.widening
