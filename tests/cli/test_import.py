import json
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from wearline.cli import import_, main
from wearline.services.importing import watching
from wearline.services.workspace import Workspace

PUMPS = "pump,date,wear\nP1,03/04/2024,1.5\nP1,05/06/2024,2.5\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pumps.csv").write_text(PUMPS)
    return lambda *arguments: CliRunner().invoke(main, ["import", "--db", "plant.db", *arguments])


def test_a_plant_file_and_readings(run, tmp_path):
    (tmp_path / "plant.toml").write_text('[plant]\nname = "North"\n')
    result = run("pumps.csv", "plant.toml", "--limit", "4", "--day-first", "--json")
    assert json.loads(result.stdout) == {
        "settings": 1,
        "files": [
            {
                "file": "pumps.csv",
                "content": "wear",
                "kind": "Pump",
                "assets": ["P1"],
                "new_assets": ["P1"],
                "readings": 2,
                "events": 0,
                "repeated": 0,
                "conflicts": 0,
                "notes": [],
            }
        ],
    }
    assert "nothing new" in run("pumps.csv", "--day-first").stdout
    with Workspace.open(tmp_path / "plant.db") as workspace:
        assert workspace.view().plant.kind("Pump").limit == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give the files"),
        (["none.csv"], "There is no file none.csv"),
        (["."], "cannot be read"),
        (["pumps.csv"], "could be March or April. Pass --day-first or --month-first"),
        (["pumps.csv", "--limit", "nan"], "--limit must be a number"),
        (["pumps.csv", "--time-col", "when"], "Its columns are pump, date and wear"),
        (["--watch", "pumps.csv"], "is not a folder"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_watching_imports_until_it_is_stopped(run, monkeypatch):
    moments = [0, watching.QUIET_SECONDS]

    def now():
        if not moments:
            raise KeyboardInterrupt
        return moments.pop(0)

    monkeypatch.setattr(import_, "time", SimpleNamespace(monotonic=now, sleep=lambda _: None))
    assert run("--watch", ".", "--day-first").stdout.splitlines()[1:] == [
        "pumps.csv: imported 2 readings of 1 asset.",
        "Stopped.",
    ]
