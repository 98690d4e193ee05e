import html
import re

import numpy as np
import pytest
from click.testing import CliRunner
from support.plants import save
from support.station import (
    SOUND,
    WORN,
    add_costs,
    add_reading,
    add_seasons,
    add_station,
    add_trains,
)

from wearline.cli import main
from wearline.data.settings.planning import Plan
from wearline.data.settings.plant import Asset, Kind, PlantInfo
from wearline.data.settings.seasons import Season
from wearline.services.backtests.validation import track_record
from wearline.services.planning.plans import plan
from wearline.services.seasons.risks import season_risks

COMPONENTS, RECORD = "The components nearest their limits", "The forecasts' track record"


@pytest.fixture
def run(workspace, tmp_path):
    def invoke(out="report.html", db="plant.db"):
        flags = ["--db", tmp_path / db, "--out", tmp_path / out, "--as-of", workspace.today()]
        return CliRunner().invoke(main, ["report", *map(str, flags)])

    return invoke


@pytest.fixture
def report(run, tmp_path):
    """Writes the report, and gives its markup, its text and its headings."""

    def write():
        result = run()
        assert result.exit_code == 0, result.output
        markup = (tmp_path / "report.html").read_text(encoding="utf-8")
        text = " ".join(html.unescape(re.sub("<[^>]*>", " ", markup.split("<body>")[1])).split())
        assert not re.search(r"\b(nan|None|inf)\b(?! of note)", text)
        return markup, text, list(map(html.unescape, re.findall("<h2>(.*)</h2>", markup)))

    return write


def test_the_report_has_the_numbers_of_the_pages_and_names_stay_text(workspace, report):
    add_station(workspace)
    save(workspace, "", PlantInfo(name="</title><script>"))
    markup, text, headings = report()
    view = workspace.view()
    answer, winter = plan(view, Plan()), season_risks(view).seasons[1]
    assert headings == ["Season risks", COMPONENTS, "The plan", RECORD, "Assumptions"]
    assert answer.sentence in text and answer.detail in text and "as of 15 Jun 2026" in text
    assert f"all 3 trains {winter.chance} {WORN} (" in text
    assert f"This plan {answer.plan.chance(1)}" in text and SOUND in text
    assert not re.search(r"<b>|<script|https?:|src=|url\(", markup)


def test_it_leaves_out_what_is_not_set_up(workspace, report):
    assert report()[2] == [] and "no assets yet" in report()[1]
    add_trains(workspace)
    assert report()[2] == [COMPONENTS, RECORD, "Assumptions"]
    add_seasons(workspace)
    assert report()[2] == ["Season risks", COMPONENTS, RECORD, "Assumptions"]
    add_costs(workspace)
    save(workspace, "", Plan(budget=0))
    assert "A budget of zero buys no overhaul" in report()[1]
    save(workspace, "Winter", Season(start="10-01", end="03-31", needs=9))
    assert "could not be assessed. Winter needs 9 trains" in report()[1]


def test_causes_that_each_suffice_are_named(workspace, report):
    add_trains(workspace)
    add_seasons(workspace)
    for pump in (WORN, SOUND):
        add_reading(workspace, pump, 4.5)
    assert f"all 3 trains 100 % {WORN} and {SOUND}" in report()[1]


def test_a_plant_timed_in_cycles_gets_its_track_record(workspace, report):
    rng = np.random.default_rng(0)
    with workspace.view().write() as transaction:
        wear = {"signal": "Crack", "limit": 2.0, "time_unit": "cycles"}
        transaction.save("Blade", Kind(**wear, model="gamma", shape="linear", plain=True))
        source = transaction.begin_import("blades")
        for number in range(5):
            transaction.save(f"Blade {number}", Asset(kind="Blade"))
            levels = np.cumsum(rng.gamma(10, 0.01, 30 if number else 10))
            ages = 100.0 * np.arange(levels.size)
            transaction.add_readings(source, f"Blade {number}", "Crack", ages, levels, dated=False)
    assert f"Blade 4 16 {track_record(workspace.view(), 'Blade').held} (" in report()[1]


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ({"out": "plant.db"}, "end --out with .html"),
        ({"out": "nowhere/report.html"}, "Cannot write"),
        ({"db": "absent.db"}, "absent.db"),
    ],
)
def test_bad_input_gets_one_message(run, flags, says):
    result = run(**flags)
    assert result.exit_code == 2 and says in result.stderr
