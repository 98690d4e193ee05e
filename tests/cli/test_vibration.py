import json

import pytest
from click.testing import CliRunner
from support.bearings import snapshots, write

from wearline.cli import main
from wearline.services.forecasts import outlook


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_the_first_pronostia_snapshot_matches_the_reference(public_data):
    result = run("features", public_data / "bearing/bearing1_1", "--value-col", 5, "--json")
    first = json.loads(result.stdout)["snapshots"][0]
    assert first.pop("file") == "acc_00001.csv"
    expected = {"mean": 0.00346523, "std": 0.561845, "skewness": -0.00471107, "kurtosis": 2.868535}
    expected |= {"peak_to_peak": 3.773, "rms": 0.561746, "crest": 3.578132, "shape": 1.245904}
    expected |= {"impulse": 4.458010, "margin": 9.887489, "energy": 807.82895, "peak": 2.01}
    assert first == pytest.approx(expected, rel=2e-6)


def test_bad_files_among_hundreds_are_named_and_a_constant_one_gives_numbers(tmp_path):
    files = {f"{number}.csv": b"3\n-4\n3\n-4\n" for number in range(300)}
    files |= {"7.csv": b"", "150.csv": b"\0\xff", "299.csv": b"2\n2\n2\n"}
    result = run("features", write(tmp_path / "run", files.items()), "--json")
    answer = json.loads(result.stdout)
    assert [one["file"] for one in answer["skipped"]] == ["7.csv", "150.csv"]
    assert "Skipped 7.csv: it is empty." in result.stderr
    assert [one["energy"] for one in answer["snapshots"]] == [50] * 297 + [12]
    assert None not in answer["snapshots"][-1].values()


def test_a_column_that_is_not_there_is_one_message_and_status_2(tmp_path):
    result = run("features", write(tmp_path / "run", snapshots(range(2))), "--value-col", 9)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "only Horizontal and Axial" in result.stderr


def test_waveforms_go_from_a_folder_into_a_plant(workspace, tmp_path):
    folder = write(tmp_path / "run", snapshots(range(30)))
    flags = "--asset", "Fan", "--interval", 86400, "--start", "2026-05-01"
    result = run("waveforms", folder, "--db", tmp_path / "plant.db", *flags)
    assert "Added 30 snapshots to Fan" in result.stdout
    assert "points" in outlook(workspace.view(), "Fan").sentence
