from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from wearline.models.errors import WearlineError
from wearline.models.vibration.features import NAMES, amplified, features


def test_the_first_pronostia_snapshot_matches_the_reference(public_data):
    x = np.loadtxt(public_data / "bearing/bearing1_1/acc_00001.csv", delimiter=",")[:, 4]
    reference = (
        "0.00346523 0.561845 -0.00471107 2.868535 3.773 0.561746 3.578132 1.245904 4.458010 "
        "9.887489 807.82895 2.01"
    )
    for value, text in zip(features(x), reference.split(), strict=True):
        assert value == pytest.approx(
            float(text), abs=0.5 * 10 ** Decimal(text).as_tuple().exponent
        )


@given(st.integers(0, 1000), st.floats(-20, 20))
def test_features_match_scipy_at_any_scale(seed, power):
    unit = np.random.default_rng(seed).gamma(2, size=200) - 1
    x = unit * 10**power
    size, rms = np.abs(x), np.sqrt(np.mean(x**2))
    expected = [x.mean(), x.std(ddof=1), stats.skew(unit), stats.kurtosis(unit, fisher=False)]
    expected += [np.ptp(x), rms, size.max() / rms, rms / size.mean(), size.max() / size.mean()]
    expected += [size.max() / size.mean() ** 2, np.sum(x**2), size.max()]
    np.testing.assert_allclose(features(x), expected, rtol=1e-9)
    np.testing.assert_allclose(amplified(features(unit), 10**power), expected, rtol=1e-9)


@pytest.mark.parametrize("level", [0.0, 0.1, -3.0])
def test_a_constant_waveform_gives_no_nan(level):
    found = dict(zip(NAMES, features(np.full(100, level)), strict=True))
    assert np.isfinite(list(found.values())).all()
    assert (found["std"], found["kurtosis"], found["rms"]) == pytest.approx((0, 0, abs(level)))


@pytest.mark.parametrize("waveform", [[], [1.0], [1.0, np.nan], [np.inf, 0.0]])
def test_what_is_no_waveform_is_refused(waveform):
    with pytest.raises(WearlineError, match="waveform"):
        features(waveform)
