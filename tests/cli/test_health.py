import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from wearline.cli import main

GENERATOR = "Gen_Bear_Temp_Avg,Gen_Bear2_Temp_Avg,Gen_Phase1_Temp_Avg,Gen_SlipRing_Temp_Avg"


def run(*arguments):
    return CliRunner().invoke(main, ["health", *map(str, arguments)])


def assets(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return {entry.pop("asset"): entry for entry in json.loads(result.stdout)["assets"]}


@pytest.fixture
def frame():
    """60 days of hours. Pump 007 runs hot on days 48 and 49, and both stop on day 55."""
    rng, hours = np.random.default_rng(0), np.arange(60 * 24)
    frames = []
    for name in ("007", "NA"):
        power = np.where(hours // 24 == 55, 0, 100)
        hot = 3 * ((hours // 24 >= 48) & (hours // 24 < 50)) * (name == "007")
        columns = {"A [°C]": rng.random(hours.size) + hot, "B": rng.random(hours.size)}
        time = pd.Timestamp("2025-01-01") + pd.to_timedelta(hours, "h")
        frames.append(pd.DataFrame({"Asset": name, "Time": time, "Power": power, **columns}))
    return pd.concat(frames)


@pytest.fixture
def file(frame, tmp_path):
    frame.to_csv(tmp_path / "scada.csv", index=False)
    return tmp_path / "scada.csv"


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(
        "Asset,Component,Date\n007,Motor,2025-02-19 23:30\n007,Seal,2025-01-20 10:00\n"
        "008,Motor,2025-02-01 10:00\n"
    )
    return path


def test_keys_and_counts(file, log):
    plain = assets(file, "--signals", "A,B", "--fault", 1)
    assert [list(plain[name]) for name in ("007", "NA")] == [["index", "alarms"]] * 2
    scored = assets(
        file, "--signals", "A,B", "--fault", 1, "--failures", log, "--component", "motor"
    )
    counts = {"alarms": 2, "tp": 2, "fp": 0, "fn": 5, "tn": 53}
    mcc = pytest.approx(2 * 53 / np.sqrt(2 * 7 * 53 * 58))
    assert scored["007"] == {"index": plain["007"]["index"], **counts, "mcc": mcc}
    assert scored["NA"]["tn"] == 60


def test_the_table_and_its_notes(file, log):
    result = run(file, "--signals", "A,B", "--failures", log, "--running", "Power>=50")
    assert "1 of 2" in result.stdout
    assert "1 failure of 008" in result.stderr
    assert "48 stopped" in result.stderr


def test_options_change_the_alarms(file):
    def alarms(*more):
        return assets(file, "--signals", "A,B", "--fault", 1, *more)["007"]["alarms"]

    assert alarms("--step", 0.5) == 4
    assert alarms("--persist", 30) == 1
    assert alarms("--maximum", 2) == 0
    assert alarms("--bad-when-low", "A") == 0
    assert alarms("--sisters", "--fault", 3) == 2
    assert alarms("--compensate", "B", "--signals", "A", "--reference", 20) >= 2


def test_long_form_and_plain_ages_give_the_same_as_the_wide_file(frame, file, tmp_path):
    expected = assets(file, "--signals", "A,B", "--fault", 1)
    frame = frame.rename(columns={"A [°C]": "A"})
    frame.melt(["Asset", "Time"], var_name="Signal", value_name="Value").to_csv(
        tmp_path / "long.csv", index=False
    )
    assert assets(tmp_path / "long.csv", "--signals", "A,B", "--fault", 1) == expected
    frame.assign(Time=frame.index).to_csv(tmp_path / "ages.csv", index=False)
    assert assets(tmp_path / "ages.csv", "--signals", "A,B", "--fault", 1, "--step", 24) == expected


def test_a_dead_sensor_is_named(frame, tmp_path):
    frame["B"] = frame["B"].where(frame.index < 1400)
    frame.to_csv(tmp_path / "dead.csv", index=False)
    assert "007: B is silent or dead" in run(tmp_path / "dead.csv", "--signals", "A,B").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--signals", "A,C"], 'no column "C"'),
        (["--signals", ","], "at least one"),
        (["--signals", "Power", "--running", "Power>=50"], "gives no health index"),
        (["--signals", "A", "--warning", 0.9, "--critical", 0.6], "no higher than"),
        (["--signals", "A", "--running", "Power"], "Power>=80"),
        (["--signals", "A", "--fault", "nan"], "finite"),
        (["--signals", "A", "--failures", "nowhere.csv"], "nowhere.csv"),
        (["--signals", "A", "--component", "Motor"], "no component"),
    ],
)
def test_bad_input_gets_one_message(file, arguments, cause):
    result = run(file, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_spreadsheet_export_gives_what_the_same_rows_of_the_parquet_file_do(
    public_data, tmp_path
):
    from wearline.services.files import read_readings

    folder = public_data / "wind-farm"
    rows = pd.read_parquet(folder / "scada.parquet").query("Turbine_ID == 'T07'")
    rows = rows[rows["Timestamp"].between("2017-08-01", "2017-09-01", inclusive="left")]
    rows = rows.sort_values("Timestamp")
    export = read_readings(folder / "scada-excel-export.csv", want="all").series["T07"]
    assert list(export) == list(rows.columns[2:])
    for name, series in export.items():
        assert series.times.tolist() == [time.timestamp() for time in rows["Timestamp"]]
        np.testing.assert_allclose(series.values, rows[name], atol=0.051)
    rows.to_parquet(tmp_path / "rows.parquet")
    assert assets(folder / "scada-excel-export.csv", "--signals", GENERATOR)[
        "T07"
    ] == pytest.approx(assets(tmp_path / "rows.parquet", "--signals", GENERATOR)["T07"])
