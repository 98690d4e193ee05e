from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.timescale import DATES, TimeScale, to_date, to_seconds
from wearline.models.wording import listing, number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [(4363.2, "4,363"), (0.012345, "0.0123"), (-0.0, "0"), (-2.5, "−2.5"), (None, "unknown")],
)
def test_a_number_keeps_three_figures_and_every_whole_digit(value, text):
    assert number(value) == text


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_a_chance_is_never_rounded_to_a_certainty(probability):
    assert percent(probability) not in ("0 %", "0.0 %", "100 %")


def test_a_long_list_is_counted():
    assert [listing("ABCDE"[:n], most=3) for n in (1, 2, 3, 5)] == [
        "A",
        "A and B",
        "A, B and C",
        "A, B, C and 2 more",
    ]


@given(st.dates(date(1900, 1, 1), date(2200, 1, 1)))
def test_a_date_survives_being_stored_as_seconds(day):
    assert to_date(to_seconds(day)) == day


@pytest.mark.parametrize(
    ("uncertain_days", "text"),
    [(0.1, "on 4 May 2026 06:00"), (10, "on 4 May 2026"), (200, "in May 2026"), (9000, "in 2026")],
)
def test_a_date_is_no_finer_than_its_uncertainty(uncertain_days, text):
    assert DATES.at(1_777_874_400, uncertain_days) == text


def test_a_duration_takes_a_natural_unit():
    assert [DATES.duration(days) for days in (0.5, 45, 426, 1000)] == [
        "12 hours",
        "45 days",
        "14 months",
        "2.7 years",
    ]
    assert TimeScale("cycles").duration(1200) == "1,200 cycles"
