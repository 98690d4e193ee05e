"""From a file's bytes to what the plant holds."""

from datetime import date

import pytest
from support.plants import save

from wearline.data.settings.plant import Asset, Kind, Simulated
from wearline.models.errors import WearlineError
from wearline.models.timescale import to_seconds
from wearline.services.files import NeedsOption
from wearline.services.importing.choices import Choices
from wearline.services.importing.preview import preview
from wearline.services.importing.storing import import_files
from wearline.services.records import entering

PUMPS = "pump,date,wear [mm] / P1,2024-01-15,1.5 / P1,2024-06-15,2.25 / P2,2024-01-15,1"
LOG = (
    "Turbine;Component;Timestamp;Remarks / T1;GENERATOR_BEARING;2024-01-05T02:10:00+00:00;Hot / "
    "T9;GEARBOX;2024-01-06T00:00:00+00:00;Noise"
)


def source(rows, name="file.csv"):
    return name, rows.replace(" / ", "\n").encode()


def put(workspace, rows, name="file.csv", **choices):
    return import_files(workspace.view(), [source(rows, name)], Choices(**choices))[0]


def stored(workspace):
    view = workspace.view()
    return {
        (asset, signal): view.readings(asset, signal).values.tolist()
        for asset in view.plant.assets
        for signal in view.signals(asset)
    }


def scada(header="turbine,time,Gen_Bear_Temp,Gear_Oil_Temp,Power", row="T1,{},50.5,60.5,900"):
    times = (f"2024-01-{1 + hour // 24:02} {hour % 24:02}:00" for hour in range(240))
    return " / ".join([header, *map(row.format, times)])


def test_one_file_and_a_limit_make_a_kind_and_its_assets(workspace):
    report = put(workspace, PUMPS, limit=4)
    assert report.sentence == "file.csv: imported 3 readings of 2 assets."
    assert workspace.view().plant.kinds == {"Pump": Kind(signal="wear", unit="mm", limit=4)}
    assert stored(workspace) == {("P1", "wear"): [1.5, 2.25], ("P2", "wear"): [1]}


def test_a_repeated_import_doubles_nothing_however_it_is_spelled(workspace):
    put(workspace, PUMPS)
    before = stored(workspace)
    again = put(workspace, PUMPS.upper().replace("2.25", "2.2500001"), "copy.csv")
    assert (again.readings, again.repeated, again.conflicts) == (0, 3, 0)
    assert stored(workspace) == before and len(workspace.store.imports()) == 1


def test_a_conflict_is_reported_and_wins_only_when_told(workspace):
    put(workspace, PUMPS, limit=4)
    changed = PUMPS.replace("2.25", "2.9")
    assert "stored 2.25, file 2.9" in put(workspace, changed).notes[0]
    assert stored(workspace)["P1", "wear"] == [1.5, 2.25]
    put(workspace, changed, replace=True)
    assert stored(workspace)["P1", "wear"] == [1.5, 2.9]
    entering.undo_import(workspace.view(), max(one.id for one in workspace.store.imports()))
    assert stored(workspace)["P1", "wear"] == [1.5, 2.25]


def test_undoing_the_only_import_leaves_an_empty_plant(workspace):
    put(workspace, PUMPS, limit=4)
    entering.undo_import(workspace.view(), workspace.store.imports()[0].id)
    plant = workspace.view().plant
    assert (plant.assets, plant.kinds, workspace.store.imports()) == ({}, {}, [])


@pytest.mark.parametrize(
    ("second", "message"),
    [("", "is empty"), (PUMPS.replace("[mm]", "[in]"), 'is in in, but the kind "Pump" is in mm')],
)
def test_one_bad_file_keeps_the_others_out(workspace, second, message):
    with pytest.raises(WearlineError, match=message):
        import_files(workspace.view(), [source(PUMPS), source(second)], Choices())
    assert not workspace.view().plant.assets


def test_numbered_assets_of_two_files_stay_apart(workspace):
    put(workspace, "unit,hours,drift / 1,0,1 / 1,9,2 / 2,0,3", "lamps.csv")
    put(workspace, "unit,cycles,crack / 1,0,7 / 1,9,8", "beams.csv")
    put(workspace, "unit,cycles,crack / 1,20,9", "week 2.csv")
    assert stored(workspace) == {
        ("1", "drift"): [1, 2],
        ("2", "drift"): [3],
        ("Beams 1", "crack"): [7, 8, 9],
    }


def test_a_round_with_one_row_an_asset_finds_them(workspace):
    put(workspace, PUMPS)
    put(workspace, "where,date,wear / P1,2024-09-01,3 / P2,2024-09-02,2", "round 3.csv")
    assert stored(workspace) == {("P1", "wear"): [1.5, 2.25, 3], ("P2", "wear"): [1, 2]}


def test_a_file_for_each_asset_makes_one_kind(workspace):
    files = [source("hours,wear / 0,1 / 9,2", f"Fan {n}.csv") for n in (1, 2)]
    import_files(workspace.view(), files, Choices())
    assert workspace.view().plant.of_kind("Fan") == ["Fan 1", "Fan 2"]


def test_readings_find_assets_that_were_set_up_first(workspace):
    save(workspace, "Seal", Kind(limit=3))
    save(workspace, "10-P-001", Asset(label="p1", kind="Seal"))
    assert put(workspace, PUMPS).kind == "Seal"
    assert stored(workspace)["10-P-001", "wear"] == [1.5, 2.25]


def test_signals_and_a_log_are_mapped_to_components(workspace):
    files = [source(LOG, "log.csv"), source(scada())]
    _, log = import_files(workspace.view(), files, Choices())
    view = workspace.view()
    roles = {(a, s.name, s.role) for a in view.plant.assets for s in view.signals(a).values()}
    assert roles == {
        ("T1 Generator", "Gen_Bear_Temp", "health"),
        ("T1 Gearbox", "Gear_Oil_Temp", "health"),
        ("T1", "Power", "operating"),
    }
    (event,) = view.events("T1 Generator")
    assert (event.type, event.note) == ("failure", "Hot")
    assert event.time == to_seconds(date(2024, 1, 5)) + 2 * 3600 + 600
    assert "1 failure of assets that have no signals" in log.notes[0]
    assert "T9 Gearbox" in log.notes[0] and len(view.events("T9 Gearbox")) == 1
    assert put(workspace, LOG).events == 0


def test_a_mapping_can_be_given(workspace):
    put(workspace, scada(), components={"Gen_Bear_Temp": "Drive end"})
    put(workspace, LOG, components={"GENERATOR_BEARING": "Drive end"})
    view = workspace.view()
    assert list(view.signals("T1 Drive end")) == ["Gen_Bear_Temp"]
    assert len(view.events("T1 Drive end")) == 1
    with pytest.raises(WearlineError, match='named "Typo"'):
        put(workspace, LOG, components={"Typo": "x"})


@pytest.mark.parametrize(
    ("name", "rows", "content"),
    [
        ("a.csv", "pump,date,condition / P1,2024-01-01,Good / P1,2024-02-01,Poor", "states"),
        ("a.csv", "pump,date,wear,state / P1,2024-01-01,1.5,On / P1,2024-02-01,2.5,On", "wear"),
        ("events.csv", "pump,date,x,event / P1,2024-01-01,1.5, / P1,2024-02-01,0,new", "wear"),
        ("failures.csv", "asset,date / P1,2024-01-01 / P2,2024-02-01", "events"),
        ("a.csv", "date,machineID,failure / 2024-01-01,1,seal / 2024-02-01,1,shaft", "events"),
        ("a.csv", "pump,Failure date,Downtime hours,Cost / P1,2024-01-01,5,900", "events"),
        ("a.csv", scada("tag,time,value", "Oil temp,{0},1 / Speed,{0},2"), "signals"),
    ],
    ids=range(7),
)
def test_what_a_file_holds_is_guessed(workspace, name, rows, content):
    assert put(workspace, rows, name).content == content


@pytest.mark.parametrize("rest", ["", ",wear,remark"])
def test_readings_that_lost_their_values_are_not_taken_for_failures(workspace, rest):
    with pytest.raises(NeedsOption, match="holds no readings"):
        put(workspace, f"pump,date{rest} / P1,2024-01-01{rest and ',,Wet'}")


def test_a_list_of_overhauls_holds_no_failures(workspace):
    put(workspace, "pump,Overhaul date / P1,2024-01-01")
    assert [event.type for event in workspace.store.events()] == ["renewal"]


def test_events_beside_readings_are_pointed_out_and_can_be_had(workspace):
    rows = "pump,date,x,event / P1,2024-01-01,1, / P1,2024-02-01,0,Replaced / P1,2024-03-01,1,"
    assert '"event" holds events' in put(workspace, rows).notes[0]
    put(workspace, rows, content="events")
    assert [(e.asset, e.type) for e in workspace.store.events()] == [("P1", "renewal")]


def test_a_reading_from_the_future_is_pointed_out(workspace):
    assert "after today, first in row 5" in put(workspace, f"{PUMPS} / P2,2042-01-01,2").notes[0]


def test_the_preview_shows_a_doubt_that_stops_a_command(workspace):
    rows = "pump,t,x,y,limit / " + " / ".join(f"A,{t},{t}.5,-{t}.5,7.1" for t in range(5))
    with pytest.raises(NeedsOption, match="--value-col"):
        put(workspace, rows)
    shown = preview(workspace.view(), source(rows), Choices())
    assert 'could be "x" or "y"' in shown.doubts[0]
    assert (shown.summary, shown.stated_limit) == (
        "5 readings of 1 asset, at ages from 0 to 4",
        7.1,
    )
    assert not workspace.view().plant.assets


def test_the_demo_takes_no_files(workspace):
    save(workspace, "", Simulated(built=date(2024, 1, 1), version="1"))
    with pytest.raises(WearlineError, match="Start your own plant"):
        put(workspace, PUMPS)
