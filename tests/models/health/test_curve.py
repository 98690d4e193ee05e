import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from wearline.models.errors import WearlineError
from wearline.models.health.curve import CEILING, POINT_INDICES, Curve, reference_points, zone

POINTS = (14, 42, 60, 77, 129, 164)


def test_matches_the_published_curve():
    curve = Curve.through(POINTS)
    assert (curve.a, curve.c) == pytest.approx((0.10233, -0.13364), abs=6e-6)
    assert curve.b == pytest.approx(0.0161155, abs=2e-7)
    assert curve([51, 136]) == pytest.approx([0.09914, 0.78227], abs=6e-6)


def test_matches_scipy_least_squares():
    points = np.array([3.0, 4.0, 4.4, 5.0, 6.5, 7.5])
    expected, _ = curve_fit(
        lambda x, a, b, c: a * np.exp(b * x) + c, points, POINT_INDICES, (0.1, 0.5, 0)
    )
    curve = Curve.through(points)
    assert (curve.a, curve.b, curve.c) == pytest.approx(expected, rel=1e-4)


def test_is_clipped_at_both_ends_and_keeps_gaps():
    assert Curve.through(POINTS)([-1e9, 1e300, np.nan]) == pytest.approx(
        [0, CEILING, np.nan], nan_ok=True
    )


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e3), st.sampled_from([1, -1]))
def test_does_not_depend_on_the_unit_or_direction(shift, size, sign):
    curve = Curve.through([shift + sign * size * point for point in POINTS])
    assert curve(shift + sign * size * 136) == pytest.approx(0.78227, abs=1e-5)


def test_points_are_the_box_plot_of_the_reference():
    values = np.arange(101.0)
    assert reference_points(values) == (0, 25, 50, 75, 150, 200)
    assert reference_points(values, bad_when_low=True) == (100, 75, 50, 25, -50, -100)
    assert reference_points(np.append(values[1:], -500))[0] == -50


def test_a_coarse_sensor_is_not_critical_at_its_usual_value():
    curve = Curve.through(reference_points(np.array([40.0] * 90 + [41.0] * 10)))
    assert curve(40) < 0.25 < curve(42)


@pytest.mark.parametrize(
    "points", [(1, 2, 3), (1, 3, 2, 4, 5, 6), (1,) * 6, (1, 2, 3, 4, 5, np.inf)]
)
def test_refuses_points_that_make_no_curve(points):
    with pytest.raises(WearlineError, match="six"):
        Curve.through(points)


def test_zones():
    assert [zone(index) for index in (0, 0.049, 0.05, 0.3, 0.6, 0.91, 5)] == list("EEDCBAA")
