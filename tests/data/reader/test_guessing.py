import numpy as np
import pandas as pd
import pytest

from wearline.models.errors import WearlineError
from wearline.services.files import NeedsOption, ReadOptions, read_events, read_readings


def source(rows):
    return "file.csv", rows.replace(" / ", "\n").encode()


def values(rows, want="one", **options):
    file = read_readings(source(rows), ReadOptions(**options), want)
    return {(a, s): x.values.tolist() for a, own in file.series.items() for s, x in own.items()}


TWO = {("A", "x"): [1, 2], ("B", "x"): [3, 4]}


@pytest.mark.parametrize(
    "rows",
    [
        "x,thing,t / 1,A,0 / 2,A,1 / 3,B,0 / 4,B,1",
        "pump,hours,x,RUL / A,0,1,9 / A,1,2,8 / B,0,3,7 / B,1,4,6",
        "pump,hours,x,unit / A,0,1,mm / A,1,2,mm / B,0,3,mm / B,1,4,mm",
        "id,pump,hours,x / 1,A,0,1 / 2,A,1,2 / 3,B,0,3 / 4,B,1,4",
        "site,pump,hours,x,by / N,A,0,1,Jo / N,A,1,2,Al / N,B,0,3,Jo / N,B,1,4,Al",
        "pump,hours,x / A,0,1 / ,1,2 / B,0,3 / ,1,4",
        "asset,signal,hours,value / A,x,0,1 / A,x,1,2 / B,x,0,3 / B,x,1,4",
        "pump,installed,hours,x / A,2020-01-01,0,1 / A,2020-01-01,1,2 / B,2021-01-01,0,3 / "
        "B,2021-01-01,1,4",
        "tag,date,hours,x / A,2024-01-01,5,1 / A,2024-02-01,9,2 / B,2024-01-02,5,3 / "
        "B,2024-02-02,8,4",
        "Sample No,Unit ID,Oil hours,x / S1,A,0,1 / S2,A,9,2 / S3,B,0,3 / S4,B,9,4",
        "Circuit,CML,t,x / L,A,0,1 / L,A,1,2 / L,B,0,3 / L,B,1,4",
        "train,motor,t,x / 1,A,0,1 / 1,A,1,2 / 2,B,0,3 / 2,B,1,4",
        "pump,year,month,day,x / A,2024,1,9,1 / A,2024,2,9,2 / B,2024,1,9,3 / B,2024,2,9,4",
        "pump,run time,x / A,0:00:00,1 / A,1500:30:00,2 / B,0:00:00,3 / B,1500:30:00,4",
    ],
)
def test_long_layouts(rows):
    assert values(rows) == TWO


@pytest.mark.parametrize(
    "rows",
    [
        "hours,M1,M2 / 0,1,3 / 10,2,4",
        "date,M1 (mm),M2 (mm) / 2024-01-01,1, / 2024-01-02,,3 / 2024-02-01,2,4",
        "motor,2023,2024 / M1,1,2 / M2,3,4",
        ",2023-01-31,2024-01-31 / M1,1,2 / M2,3,4",
        "motor,site,2023-01-31,2023-06-30,2024-01-31 / M1,North,1,,2 / M2,North,3,4,",
    ],
)
def test_a_column_or_a_row_for_each_asset(rows):
    assert values(rows) == {("M1", "value"): [1, 2], ("M2", "value"): [3, 4]}


@pytest.mark.parametrize(
    ("headers", "assets"),
    [
        ("P-101A,K-201", True),
        ("Coupon 1,Coupon 2", True),
        ("Temp 1,Temp 2", False),
        ("TT1,TT2", False),
    ],
)
def test_columns_are_assets_or_signals_by_their_names(headers, assets):
    found = values(f"hours,{headers} / 0,1,3 / 10,2,4", "all")
    assert [key[0 if assets else 1] for key in found] == headers.split(",")


def test_a_column_of_grades_for_each_asset():
    rows = "year,Pump 1,Pump 2 / 2022,GOOD,Good / 2023,Good,Not inspected / 2024,Good,Poor"
    file = read_readings(source(rows), want="grades")
    words = {a: [file.labels["value"][int(v)] for v in s.values] for a, s in file.of().items()}
    assert words == {"Pump 1": ["Good"] * 3, "Pump 2": ["Good", "Poor"]}


@pytest.mark.parametrize("header", ["i,x,y / ", "Motornr,Exposure time,y / ", ""])
def test_numbered_assets_are_told_by_time_starting_anew(header):
    rows = " / ".join(f"{a},{10 * t + a},{t}.5" for a in range(1, 8) for t in range(4))
    found = values(header + rows)
    assert [asset for asset, _ in found] == list("1234567")
    assert list(found.values()) == [[0.5, 1.5, 2.5, 3.5]] * 7


def test_nominal_sizes_and_hour_meters_are_not_the_value():
    rows = " / ".join(f"{a},2024-0{t}-01,{t}00,12.7,{13 - t}.5" for a in "AB" for t in range(1, 5))
    assert list(values(f"pipe,date,Oil hours,Nominal,Wall / {rows}")) == [
        ("A", "Wall"),
        ("B", "Wall"),
    ]


def test_a_loggers_mark_for_no_value_is_skipped_unless_it_could_be_a_reading():
    assert values("t,x / 0,1 / 1,-9999 / 2,3") == {("file", "x"): [1, 3]}
    assert values("t,x / 0,1 / 1,3.4028235e38 / 2,-1e308 / 3,1e308") == {("file", "x"): [1]}
    assert values("t,x / 0,-950 / 1,-999 / 2,-1020") == {("file", "x"): [-950, -999, -1020]}


def test_unlike_columns_are_not_taken_for_assets_unless_told():
    rows = "hours,north,south / 0,1,3 / 10,2,4"
    with pytest.raises(NeedsOption, match="--value-col, or --wide assets"):
        values(rows)
    assert values(rows, value_cols=("SOUTH",)) == {("file", "south"): [3, 4]}
    assert list(values(rows, wide="assets")) == [("north", "value"), ("south", "value")]


def test_two_trending_columns_are_asked_about():
    rows = "pump,t,x,y / " + " / ".join(f"{a},{t},{t}.5,{-t}.5" for a in "AB" for t in range(5))
    with pytest.raises(NeedsOption, match='could be "x" or "y"'):
        values(rows)


def test_the_answer_is_never_taken_for_the_value():
    with pytest.raises(NeedsOption, match="no column holds readings"):
        values("unit,cycle,RUL / 1,1,9 / 1,2,8")


def test_two_columns_name_an_asset_together():
    rows = "train,component,t,x / " + " / ".join(
        f"{train},{part},{t},1" for train in "AB" for part in ("fan", "pump") for t in (0, 1)
    )
    assert [asset for asset, _ in values(rows)] == ["A fan", "A pump", "B fan", "B pump"]


@pytest.mark.parametrize(
    "rows",
    [
        "time,T01.Oil,T02.Oil / 2024-01-01,1,3 / 2024-01-02,2,4",
        "tag,time,value / T01_Oil,2024-01-01,1 / T01_Oil,2024-01-02,2 / T02_Oil,2024-01-01,3 / "
        "T02_Oil,2024-01-02,4",
        "Time,T01.Oil Value,Time,T02.Oil Value / 2024-01-01,1,2024-01-03,3 / "
        "2024-01-02,2,2024-01-04,4",
        ",T01,T02 / Time,Oil,Oil / 2024-01-01,1,3 / 2024-01-02,2,4",
    ],
)
def test_a_historians_tags_are_split(rows):
    assert values(rows, "all") == {("T01", "Oil"): [1, 2], ("T02", "Oil"): [3, 4]}


def test_one_signal_is_picked_from_a_file_with_one_a_row():
    rows = "asset,signal,t,value / A,x,0,1 / A,y,0,5 / A,x,1,2"
    assert values(rows, value_cols=("y",)) == {("A", "y"): [5]}
    with pytest.raises(WearlineError, match="several signals"):
        read_readings(source(rows)).of()


def test_two_values_at_one_time_become_their_mean_and_are_reported():
    file = read_readings(source("pump,t,x / A,0,1 / A,1,2 / A,1,3 / A,2,0.1 / A,2,0.1"))
    assert file.of()["A"].values.tolist() == [1, 2.5, 0.1]
    assert "1 repeated reading" in file.notes[0] and "rows 3 and 4" in file.notes[1]


def test_grades_keep_their_words_and_rows():
    rows = "pump,t,condition / A,0,Good / A,1,good. / A,2, / A,3,Bad"
    file = read_readings(source(rows), want="grades")
    series = file.of()["A"]
    assert [file.labels["condition"][int(v)] for v in series.values] == ["Good", "Good", "Bad"]
    assert series.rows.tolist() == [2, 3, 5]


def test_a_log_with_types_and_ends():
    rows = (
        "Work order,Machine,Event,Start,End,Comment / 71,P1,Outage,2024-01-01,2024-01-03,Planned / "
        "72,P1,Replaced,2024-01-02,, / 73,P2,Greased,2024-01-05,,Twice"
    )
    outage, renewal, other = read_events(source(rows)).events
    assert (outage.asset, outage.type, outage.end - outage.time) == ("P1", "outage", 2 * 86400)
    assert (renewal.type, renewal.end) == ("renewal", None)
    assert (other.type, other.note, other.row) == ("note", "Greased; Twice", 4)


@pytest.mark.parametrize(
    ("name", "asset", "time", "value", "unit"),
    [
        ("wear/laser.csv", "unit", "hours", "increase", "hours"),
        ("wear/alloy-a.csv", "specimen", "megacycles", "inches", "megacycles"),
        ("wear/battery.csv", "battery", "cycle", "capacity_Ah", "cycles"),
        ("wear/gas-filter.csv", "life", "Time", "Differential_pressure", "time units"),
        ("condition-states/motors.csv", "motor", "years", "state", "years"),
    ],
)
def test_public_files_read_as_pandas_reads_them(public_data, name, asset, time, value, unit):
    file = read_readings(public_data / name)
    frame = pd.read_csv(public_data / name, dtype={asset: str})
    assert (file.scale.unit, list(file.series)) == (unit, list(frame[asset].unique()))
    for one, rows in frame.groupby(asset):
        np.testing.assert_allclose(file.of()[one].times, rows[time], rtol=1e-12)
        np.testing.assert_allclose(file.of()[one].values, rows[value], rtol=1e-12)


def test_the_spreadsheet_export_matches_the_parquet_rows(public_data):
    file = read_readings(public_data / "wind-farm/scada-excel-export.csv", want="all")
    frame = pd.read_parquet(public_data / "wind-farm/scada.parquet")
    rows = frame[(frame.Turbine_ID == "T07") & (frame.Timestamp.dt.month == 8)]
    rows = rows[rows.Timestamp.dt.year == 2017]
    assert file.signals == list(frame.columns[2:])
    for signal, series in file.series["T07"].items():
        assert series.times.tolist() == [stamp.timestamp() for stamp in rows.Timestamp]
        np.testing.assert_allclose(series.values, rows[signal], rtol=0, atol=1e-9)
