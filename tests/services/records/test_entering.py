"""Typing in, editing and exporting."""

import pytest
from support.plants import START, add_pumps

from wearline.data.settings.plant import Kind
from wearline.data.settings.states import States
from wearline.data.store.store import Store
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY
from wearline.services import editing
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files
from wearline.services.records import asset_editing, entering, exporting
from wearline.services.workspace import Workspace

LATER = START + 800 * DAY


def test_a_typed_reading_takes_either_decimal_mark_and_replaces_only_when_told(workspace):
    add_pumps(workspace)
    said = entering.add_reading(workspace.view(), "Pump 1", "Wear", LATER, "2,75")
    assert said == "2.75 mm for Pump 1 on 11 Mar 2026 is saved."
    with pytest.raises(WearlineError, match=r"already has 2\.75"):
        entering.add_reading(workspace.view(), "Pump 1", "Wear", LATER, "3.5")
    entering.add_reading(workspace.view(), "Pump 1", "Wear", LATER, "3.5", replace=True)
    assert workspace.view().readings("Pump 1", "Wear").values[-1] == 3.5


@pytest.mark.parametrize(
    ("time", "text", "message"),
    [
        (LATER, "", "must be a number"),
        (LATER, "1e999", "must be a number"),
        (LATER, "1,250", r"could be 1\.25 or 1250"),
        (LATER, "0.1 in", "is in mm, not in in"),
        (LATER + 400 * DAY, "1", "in the future"),
    ],
)
def test_a_doubtful_reading_is_refused(workspace, time, text, message):
    add_pumps(workspace)
    with pytest.raises(WearlineError, match=message):
        entering.add_reading(workspace.view(), "Pump 1", "Wear", time, text)
    assert len(workspace.view().readings("Pump 1", "Wear")) == 25


def test_a_reading_that_jumps_past_the_limit_says_how_to_take_it_back(workspace):
    add_pumps(workspace)
    assert "past the limit" in entering.add_reading(workspace.view(), "Pump 1", "Wear", LATER, "85")
    said = entering.add_reading(workspace.view(), "Pump 1", "Wear", LATER, "0.85", replace=True)
    assert said.endswith("is saved.")


def test_a_mistyped_grade_does_not_become_a_state(workspace):
    rows = b"seal,date,condition\nS1,2024-01-01,Dry\nS1,2025-01-01,Dripping\nS2,2024-01-01,Dry\n"
    (report,) = import_files(workspace.view(), [("seals.csv", rows)], Choices())

    def grade(text, days=0):
        return entering.add_reading(workspace.view(), "S2", "condition", LATER + days * DAY, text)

    with pytest.raises(WearlineError, match="not one of the grades"):
        grade("Driping")
    assert grade("damp").startswith("damp for S2")
    entering.undo_import(workspace.view(), entering.imports(workspace.view())[0].id)
    assert entering.grades(workspace.view(), "S2", "condition") == ["Dry", "Dripping"]
    order = ("Dry", "damp", "Dripping", "Leaking")
    editing.change(workspace.view(), States, report.kind, order=order)
    with pytest.raises(WearlineError, match="not one of the grades"):
        grade("Soaked", 1)
    assert grade("leaking", 1).startswith("Leaking for S2")


def test_a_wear_signal_that_no_asset_has_is_pointed_out(workspace):
    add_pumps(workspace)
    assert asset_editing.unread_note(workspace.view(), "Pump") == ""
    editing.change(workspace.view(), Kind, "Pump", signal="Clearance")
    assert asset_editing.unread_note(workspace.view(), "Pump").endswith('They have "Wear".')


def test_what_is_in_use_is_not_removed_or_put_on_another_clock(workspace):
    add_pumps(workspace)
    view = workspace.view()
    seen = editing.version_of(view.plant.kind("Pump"))
    with pytest.raises(WearlineError, match=r'still has readings.* import of "Pump.csv"'):
        asset_editing.remove_asset(view, "Pump 1")
    with pytest.raises(WearlineError, match="still the kind of Pump 1"):
        asset_editing.remove_kind(view, "Pump")
    with pytest.raises(WearlineError, match="timed by dates"):
        asset_editing.save_kind(view, "Pump", seen, [], None, None, time_unit="hours")
    with pytest.raises(WearlineError, match="already an asset"):
        asset_editing.save_asset(view, " Pump 1 ", None)


def content(workspace):
    signals = workspace.store.signals()
    readings = zip(signals, workspace.store.readings(signals), strict=True)
    series = {(s.asset, s.name, s.unit): (r.times.tolist(), r.values.tolist()) for s, r in readings}
    return series, [(e.asset, e.time, e.end, e.type, e.note) for e in workspace.store.events()]


def test_exports_run_no_formula_and_are_read_back_exactly(workspace, tmp_path):
    add_pumps(workspace, names=("=1+1", 'Süd, "2"', "007"))
    entering.add_event(workspace.view(), "=1+1", "outage", START, "@SUM(A1)", START + DAY)
    entering.add_event(workspace.view(), "007", "renewal", LATER)
    view = workspace.view()
    files = [exporting.export_readings(view, "Pump"), exporting.export_events(view)]
    assert all(b"\n=" not in data and b",@" not in data for _, data in files)
    with Workspace(Store.open(tmp_path / "other.db"), workspace.today) as other:
        import_files(other.view(), files, Choices())
        assert content(other) == content(workspace)


def test_events_timed_by_age_are_read_back_too(workspace):
    import_files(workspace.view(), [("a.csv", b"fan,hours,x\nF1,0,1\nF1,9,2\n")], Choices())
    entering.add_event(workspace.view(), "F1", "failure", 9.5, "Seized")
    before = content(workspace)
    entering.remove_event(workspace.view(), workspace.store.events()[0].id)
    entering.add_event(workspace.view(), "F1", "failure", 9.5, "Seized")
    view = workspace.view()
    files = [exporting.export_readings(view, "Fan"), exporting.export_events(view)]
    reports = import_files(view, files, Choices())
    assert [report.repeated for report in reports] == [2, 1] and content(workspace) == before
