import json
from datetime import date

import pytest
from click.testing import CliRunner
from support.season_plants import add_trains, lasts

from wearline.cli import main
from wearline.services.workspace import utc_today


def seasons(tmp_path, *flags):
    return CliRunner().invoke(main, ["seasons", "--db", str(tmp_path / "plant.db"), *flags])


def test_every_winter_needs_all_pumps_to_last_until_its_end(workspace, tmp_path):
    add_trains(workspace)
    answer = json.loads(seasons(tmp_path, "--json").stdout)
    assert list(answer["seasons"][0]) == ["name", "start", "end", "p_shortfall"]
    assert answer["seasons"][0]["start"] == str(utc_today())
    winters = [one for one in answer["seasons"] if one["name"] == "Winter"]
    assert len(winters) >= 2
    for one in winters:
        days = (date.fromisoformat(one["end"]) - utc_today()).days + 1
        assert one["p_shortfall"] == pytest.approx(1 - lasts(days) ** 3)
    assert "chance of falling short next winter" in seasons(tmp_path).stdout


def test_a_plant_with_no_seasons_says_so(workspace, tmp_path):
    result = seasons(tmp_path, "--json")
    assert json.loads(result.stdout) == {"seasons": []}
    assert "no seasons" in result.stderr


def test_a_missing_database_is_refused_and_not_made(tmp_path):
    assert seasons(tmp_path).exit_code == 2
    assert not (tmp_path / "plant.db").exists()
