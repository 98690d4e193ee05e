import numpy as np
import pytest

from wearline.models.errors import WearlineError
from wearline.models.states import partial_discharge as discharge
from wearline.models.states.bands import band_of, band_ranges, without_dips


def test_preset_bands_put_an_edge_in_the_worse_state():
    levels = np.array([0, 1.99, 2, 4, 9.9, 10, 15, 24.9, 25, 80])
    grades = [discharge.STATES[band][0] for band in band_of(levels, discharge.EDGES)]
    assert "".join(grades) == "5543321100"


def test_bands_of_a_falling_signal():
    assert band_of(np.array([12, 10, 7, 5.0]), [10, 5]).tolist() == [0, 1, 1, 2]
    assert band_ranges([10, 5]) == ("> 10", "10 to 5", "≤ 5")
    assert band_of(np.array([12, 3.0]), [5], rising=False).tolist() == [0, 1]


def test_edges_must_run_one_way():
    with pytest.raises(WearlineError, match="all rise or all fall"):
        band_of(np.ones(1), [1, 3, 2])


def test_noise_around_an_edge_is_no_repair_but_a_large_drop_is_kept():
    assert without_dips(np.array([0, 1, 0, 0, 3, 2, 0])).tolist() == [0, 1, 1, 1, 3, 3, 0]


@pytest.mark.parametrize(
    ("levels", "warned"),
    [
        ([8, 14, 19, 19.4, 19.1], True),
        ([8, 12, 15, 18, 22], False),
        ([5, 5, 5, 5, 5], False),
        ([19, 19], False),
    ],
)
def test_only_a_high_and_flat_level_is_a_plateau(levels, warned):
    assert discharge.on_high_plateau(np.arange(len(levels)) * 180.0, np.array(levels)) is warned


def test_a_few_days_of_readings_are_no_plateau():
    assert not discharge.on_high_plateau(np.arange(10.0), np.full(10, 20.0))


@pytest.mark.parametrize(
    ("kv", "qm", "percentile", "voltage_class"),
    [
        (3.3, 27, 50, "2–4 kV"),
        (4.16, 242, 90, "2–4 kV"),
        (6.6, 116, 75, "6–8 kV"),
        (11, (88 * 214) ** 0.5, 62.5, "10–12 kV"),
        (13.8, 44, 25, "13–15 kV"),
        (22, 195, 75, "over 16 kV"),
    ],
)
def test_qm_percentiles_follow_the_table(kv, qm, percentile, voltage_class):
    rank = discharge.qm_rank(qm, kv)
    assert (rank.percentile, rank.voltage_class) == (pytest.approx(percentile), voltage_class)


def test_qm_beyond_the_table_is_not_extrapolated():
    assert "highest 10 %" in discharge.qm_rank(5000, 11).standing
    assert "lowest 25 %" in discharge.qm_rank(0, 11).standing


@pytest.mark.parametrize(
    ("positive", "negative", "place"),
    [(200, 90, "core side"), (90, -200, "conductor"), (100, 110, "within the insulation")],
)
def test_polarity_points_to_the_place_of_the_voids(positive, negative, place):
    assert place in discharge.polarity_hint(positive, negative)
