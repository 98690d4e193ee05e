from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.errors import WearlineError
from wearline.services.files import NeedsOption, ReadOptions, read_readings, read_table


def times(*cells, header="Date", **options):
    data = f"{header};x\n" + "".join(f"{cell};1\n" for cell in cells)
    return read_table(("t.csv", data.encode()), ReadOptions(**options)).times(1)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "cell",
    [
        "2024-05-31 14:30",
        "2024-05-31T14:30:00.000Z",
        "2024-05-31T16:30:00+02:00",
        "2024-05-31 09:00:00 -0530",
        "2024-05-31 16:30 CEST",
        "2024/5/31 14:30",
        "31.05.2024 14.30",
        "31/05/24 14:30",
        "5/31/2024 2:30:00 PM",
        "31-May-24 14:30:00",
        "May 31st, 2024 at 2:30 pm",
        "Fri, 31 May 2024 14:30:00 GMT",
        "Fri May 31 14:30:00 2024",
        "31. Mai 2024 14:30",
        "31MAY2024:14:30:00",
        "20240531T143000",
        "20240531143000",
        "2024年5月31日 14:30",
        "1717165800",
        "1717165800000",
        "45443.6041666667",
    ],
)
def test_every_spelling_of_one_moment(cell):
    assert times(cell).values.tolist() == [utc(2024, 5, 31, 14, 30)]


@given(
    st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)), max_size=6),
    st.sampled_from(["%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d %B %Y %H:%M:%S", "%c"]),
)
def test_one_late_day_settles_the_order_for_the_whole_column(moments, pattern):
    moments = [*(m.replace(microsecond=0) for m in moments), datetime(1999, 1, 31)]
    found = times(*(moment.strftime(pattern) for moment in moments))
    assert found.values.tolist() == [m.replace(tzinfo=UTC).timestamp() for m in moments]


def test_a_cell_that_lost_its_date_format():
    found = times("2024-05-30", "45443", "2024-06-01")
    assert found.values.tolist() == [utc(2024, 5, 30), utc(2024, 5, 31), utc(2024, 6, 1)]


def test_an_open_order_is_asked_about():
    with pytest.raises(NeedsOption) as asked:
        times("01/01/2025", "03/04/2025")
    assert str(asked.value) == (
        't.csv, row 3, column "Date": 03/04/2025 could be March or April. '
        "Pass --day-first or --month-first."
    )
    assert times("03/04/2025", day_first=True).values[0] == utc(2025, 4, 3)
    assert times("03/04/2025", day_first=False).values[0] == utc(2025, 3, 4)


def test_mixed_orders_and_years_in_front_are_not_misread():
    with pytest.raises(WearlineError, match=r"row 3.*with the day first"):
        times("13/01/2025", "01/14/2025")
    with pytest.raises(NeedsOption, match="may start with the year"):
        times("24-05-01", "24-05-09", "24-06-28")


@pytest.mark.parametrize(
    ("header", "cell", "unit"),
    [
        ("Operating hours", "45000", "hours"),
        ("Time (s)", "700000000", "seconds"),
        ("cycle", "20240531", "cycles"),
        ("age [shots]", "12", "shots"),
        ("Time", "45000", "time units"),
    ],
)
def test_a_number_stays_an_age_unless_the_header_says_date(header, cell, unit):
    found = times(cell, header=header)
    assert (found.values.tolist(), found.scale.unit) == ([float(cell)], unit)


def test_calendar_years_are_dates():
    assert times("2019", "2021", header="Year").values.tolist() == [
        utc(2019, 1, 1),
        utc(2021, 1, 1),
    ]


@pytest.mark.parametrize(
    "cell", ["Apr-24", "2024 Q2", "Q2 2024", "2024-W14", "2024-04", "April 2024"]
)
def test_a_period_is_its_first_day(cell):
    assert times(cell).values.tolist() == [utc(2024, 4, 1)]


def test_an_hour_meters_minutes_are_kept():
    found = times("0:00:00", "1500:30:00", header="Run time")
    assert (found.values.tolist(), found.scale.unit) == ([0, 1500.5], "hours")


def test_a_bare_date_is_not_moved_by_a_time_zone():
    assert times("2024-05-31", timezone="Asia/Tokyo").values[0] == utc(2024, 5, 31)


def night(day, order=list):
    """Two assets' readings across a clock change in Oslo, and their true times."""
    true = [datetime(*day, tzinfo=UTC) + timedelta(minutes=20 * n) for n in range(-6, 12)]
    clocks = [f"{t.astimezone(ZoneInfo('Europe/Oslo')):%Y-%m-%d %H:%M}" for t in true]
    rows = order([f"{a},{clock},{n + 10}" for a in "AB" for n, clock in enumerate(clocks)])
    return ("n.csv", "\n".join(["asset,time,x", *rows]).encode()), [t.timestamp() for t in true]


@pytest.mark.parametrize("order", [list, sorted, lambda rows: rows[::-1]])
@pytest.mark.parametrize("day", [(2024, 3, 31), (2024, 10, 27)])
def test_a_clock_change_moves_no_reading(day, order):
    source, true = night(day, order)
    for series in read_readings(source, ReadOptions(timezone="Europe/Oslo")).of().values():
        assert series.times.tolist() == true
        assert series.values.tolist() == list(range(10, 28))


def test_the_repeated_hour_is_kept_even_with_no_time_zone():
    file = read_readings(night((2024, 10, 27))[0])
    assert sorted(file.of()["A"].values) == list(range(10, 28))
    assert "the clock goes back at row 11" in file.notes[0]


def test_a_wrong_time_zone_is_noticed():
    with pytest.raises(NeedsOption, match="clocks in Europe/Oslo skipped 2024-03-31 02:30"):
        times("2024-03-31 02:30", timezone="Europe/Oslo")
    with pytest.raises(NeedsOption, match="is not a time zone"):
        times("2024-03-31 02:30", timezone="Oslo")


def test_a_column_of_clock_times_joins_the_dates():
    file = read_readings(("a.csv", b"Date,Time,x\n2024-05-31,14:30,1\n2024-05-31,15:30,2\n"))
    assert file.of()["a"].times.tolist() == [utc(2024, 5, 31, 14, 30), utc(2024, 5, 31, 15, 30)]
