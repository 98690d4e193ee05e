import math

import pytest
from support.season_plants import add_trains, lasts
from support.tree_files import exponential, open_psa

from wearline.data.settings.seasons import Season, StoredTree
from wearline.models.errors import WearlineError
from wearline.services.editing import version_of
from wearline.services.seasons import editing
from wearline.services.seasons.risks import season_risks
from wearline.services.seasons.tree_files import solve_file

COOLING = open_psa(
    {"top": "<or><and>{a}{b}</and>{valve}{power}</or>"},
    {"a": 0.5, "b": 0.5, "valve": 0.02, "power": exponential(1e-5)},
).encode()


def add_season(workspace, name, **values):
    editing.save_season(workspace.view(), None, name, version_of(None), **values)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("Spring", {"start": "03-15", "end": "03-20"}, "overlap: both include 15 March"),
        ("Spring", {"start": "02-30", "end": "03-20"}, '"02-30" is no day of the year'),
        ("Spring", {"start": "03-15", "end": "03-20", "needs": 4}, "has 3 trains"),
        ("Spring", {"start": "03-15", "end": "03-20", "tree": "x"}, "no fault tree"),
        ("Winter", {"start": "03-15", "end": "03-20"}, "already a season"),
        (" ", {"start": "03-15", "end": "03-20"}, "a name"),
    ],
)
def test_a_bad_season_is_refused_and_nothing_changes(workspace, name, values, message):
    add_trains(workspace)
    before = workspace.store.revisions()
    with pytest.raises(WearlineError, match=message):
        add_season(workspace, name, **values)
    assert workspace.store.revisions() == before


def test_a_season_is_renamed_and_a_second_editor_is_told(workspace):
    add_trains(workspace, trains=5, summer=None)
    editing.add_usual_seasons(workspace.view())
    summer = workspace.view().setting(Season, "Summer")
    assert summer.needs == 3
    dates = {"start": "05-01", "end": "08-31"}
    editing.save_season(workspace.view(), "Summer", "Dry", version_of(summer), **dates)
    assert sorted(workspace.view().settings(Season)) == ["Dry", "Winter"]
    with pytest.raises(WearlineError, match=r"changed|removed"):
        editing.save_season(workspace.view(), "Summer", "Summer", version_of(summer), **dates)


def test_an_imported_tree_is_a_demand_and_its_events_follow_their_components(workspace):
    add_trains(workspace, summer=None)
    assert editing.import_tree(workspace.view(), "cooling.xml", COOLING)[0] == "cooling"
    add_season(workspace, "Winter", start="10-01", end="03-31", tree="cooling")
    rest, pump = 0.98 * math.exp(-1e-5 * 24 * 290), 1 - lasts(290)

    def winter():
        return season_risks(workspace.view()).seasons[0].p_shortfall

    assert winter() == pytest.approx(1 - rest * 0.75)
    editing.bind(workspace.view(), "cooling", "a", "Pump 1")
    assert winter() == pytest.approx(1 - rest * (1 - 0.5 * pump))
    editing.bind(workspace.view(), "cooling", "b", "Pump 1")
    assert winter() == pytest.approx(1 - rest * (1 - pump))

    editing.import_tree(workspace.view(), "cooling.xml", COOLING)
    assert workspace.view().setting(StoredTree, "cooling").bindings == dict.fromkeys("ab", "Pump 1")
    _, xml = editing.export_tree(workspace.view(), None)
    exported = season_risks(workspace.view()).season().p_shortfall
    assert solve_file("export", xml).probability == pytest.approx(exported)
    with pytest.raises(WearlineError, match="demand of Winter"):
        editing.remove_tree(workspace.view(), "cooling")


def test_the_plants_own_tree_survives_export_and_import(workspace):
    add_trains(workspace)
    title, xml = editing.export_tree(workspace.view(), None)
    _, probability = editing.import_tree(workspace.view(), "own.xml", xml.encode())
    assert (title, probability) == ("Winter 2026/27", pytest.approx(1 - lasts(290) ** 3))
    bindings = workspace.view().setting(StoredTree, "own").bindings
    assert sorted(bindings.values()) == ["Pump 1", "Pump 2", "Pump 3"]
