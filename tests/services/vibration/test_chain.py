from datetime import date, timedelta

import numpy as np
import pytest
from support.bearings import RATE, as_csv, level, snapshots, zipped
from support.plants import START, add_pumps

from wearline.data.settings.vibration import Vibration
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY
from wearline.services.editing import change, export_plant_file, import_plant_file, version_of
from wearline.services.forecasts import outlook
from wearline.services.records.asset_editing import save_kind
from wearline.services.vibration import diagnosis, forecasts, indicator
from wearline.services.vibration import snapshots as stored
from wearline.services.vibration.importing import Destination, Timing, import_waveforms

HOURLY = Timing(interval=3600)


def add(workspace, files, asset="Pump", timing=HOURLY, **more):
    return import_waveforms(workspace.view(), files, Destination(asset, **more), timing)


def levels(workspace, asset="Pump"):
    return indicator.readings(workspace.view(), "Bearing")[asset].values


def test_a_zip_becomes_a_forecast_of_when_the_true_rms_reaches_the_limit(workspace):
    add(workspace, [("run.zip", zipped(snapshots(range(40))))])
    assert indicator.limit_is_assumed(workspace.view(), "Bearing")
    indicator.set_limit(workspace.view(), "Bearing", "rms", level(50))
    view = workspace.view()
    assert not indicator.limit_is_assumed(view, "Bearing")
    compared = forecasts.compare(view, "Pump").outlooks
    assert list(compared) == ["Exponential", "Wiener", "Geometric"]
    for one in (outlook(view, "Pump"), compared["Exponential"], compared["Geometric"]):
        assert one.origin + one.range[1] == pytest.approx(50, rel=0.1)


def test_new_snapshots_extend_the_indicator_and_its_past_stays(workspace):
    add(workspace, snapshots(range(20)))
    before = levels(workspace)
    report = add(workspace, snapshots(range(15, 30)))
    after = levels(workspace)
    assert (report.added, report.repeated, after.size) == (10, 5, 30)
    assert np.array_equal(after[:20], before)
    assert after[-1] > before[-1] > before[0] == 0


@pytest.mark.parametrize("by_form", [False, True])
def test_a_kind_that_was_switched_to_vibration_can_go_back(workspace, by_form):
    add_pumps(workspace)
    before = outlook(workspace.view(), "Pump 2").sentence
    add(workspace, snapshots(range(10)), "Pump 1", Timing(interval=DAY, start=START + 700 * DAY))
    assert indicator.left_without(workspace.view(), "Pump") == ["Pump 2", "Pump 3"]
    indicator.use_for_forecasts(workspace.view(), "Pump")
    view = workspace.view()
    assert outlook(view, "Pump 2").last_value is None
    if by_form:
        seen = version_of(view.plant.kind("Pump"))
        save_kind(view, "Pump", seen, [], None, None, signal="Wear", limit=4.0)
        assert outlook(workspace.view(), "Pump 2").basis == "wear"
    else:
        indicator.stop_using(view, "Pump")
        assert outlook(workspace.view(), "Pump 2").sentence == before


def test_bad_files_are_named_and_a_dead_sensor_is_left_out(workspace):
    files = dict(snapshots(range(20)))
    files |= {"acc_003.csv": b"", "acc_004.csv": b"\0\1", "acc_005.csv": as_csv([1] * 99, [1] * 99)}
    report = add(workspace, files.items())
    assert [one.file for one in report.skipped] == ["acc_003.csv", "acc_004.csv"]
    assert np.isfinite(levels(workspace)).sum() == 17


def test_an_import_that_fails_or_is_undone_leaves_nothing(workspace):
    with pytest.raises(WearlineError, match="State the interval"):
        add(workspace, snapshots(range(10)), timing=Timing())
    assert not workspace.view().plant.assets
    add(workspace, snapshots(range(10)))
    with workspace.view().write() as transaction:
        transaction.undo_import(workspace.store.imports()[0].id)
    view = workspace.view()
    assert not (stored.all_stored(view) or view.plant.assets or view.settings(Vibration))


def test_the_indicator_waits_for_enough_snapshots(workspace):
    assert "needs 8 snapshots" in add(workspace, snapshots(range(5))).notes[0]
    assert not add(workspace, snapshots(range(5, 10))).notes
    assert levels(workspace).size == 10


def test_learning_again_keeps_the_vibration_that_the_limit_stands_for(workspace):
    add(workspace, snapshots(range(30)))
    indicator.set_limit(workspace.view(), "Bearing", "rms", 4.0)
    indicator.learn(workspace.view(), "Bearing", features=["rms"], window=1)
    view = workspace.view()
    fusion = stored.setting_of(view, "Bearing").fusion
    assert list(fusion.weights) == ["rms"]
    limit = view.plant.kind("Bearing").limit
    assert (limit + fusion.offset) / fusion.weights["rms"] == pytest.approx(4, rel=0.02)


def test_a_failed_life_sets_the_limit_for_its_sisters(workspace):
    add(workspace, snapshots(range(41)), "Old", failed=True)
    add(workspace, snapshots(range(25), seed=1), "New")
    view = workspace.view()
    assert "1 life failed at" in indicator.limit_sentences(view, "Bearing")[1]
    new = outlook(view, "New")
    assert new.origin + new.range[1] == pytest.approx(40, abs=4)
    assert forecasts.replay_start(view, "Old") in (36, 37)


def test_the_as_of_date_and_a_replay_hide_later_snapshots(workspace):
    first = date(2026, 1, 1)
    add(workspace, snapshots(range(40), lambda n: f"{first + timedelta(n)}.csv"), timing=Timing())
    then = workspace.view(first + timedelta(29))
    assert len(stored.visible(then, "Pump")) == 30
    assert "learned from snapshots up to 9 Feb 2026" in indicator.hindsight(then, "Bearing")
    replayed = forecasts.compare(workspace.view(), "Pump", 30).outlooks["Exponential"]
    assert replayed.range == forecasts.compare(then, "Pump").outlooks["Exponential"].range


def test_the_fusion_survives_the_plant_file(workspace):
    add(workspace, snapshots(range(10)))
    text = export_plant_file(workspace.view())
    assert "[vibration.Bearing" in text
    assert import_plant_file(workspace.view(), "plant.toml", text.encode()) == 0


@pytest.mark.parametrize(
    ("impacts", "unbalance", "defect", "hint"),
    [(6, 0, "outer race (100 Hz)", "No direction"), (0, 2, "No bearing defect", "Imbalance")],
)
def test_a_bearing_defect_and_an_imbalance_are_told_apart(
    workspace, impacts, unbalance, defect, hint
):
    rng, time = np.random.default_rng(1), np.arange(4000) / RATE
    ringing = np.exp(-600 * (time % 0.01)) * np.sin(2 * np.pi * 2500 * (time % 0.01))
    shaft = np.sin(2 * np.pi * 25 * time)
    files = []
    for number in range(6):
        x, y = 0.5 * shaft + rng.normal(0, 0.3, (2, time.size)) + (number == 5) * impacts * ringing
        x += (number == 5) * unbalance * shaft
        files.append((f"{number}.csv", as_csv(time, x, y, header="t,Horizontal,Axial")))
    add(workspace, files)
    bearing = {"elements": 10, "element_diameter": 10, "pitch_diameter": 50}
    change(workspace.view(), Vibration, "Bearing", rpm=1500, bearing=bearing)
    view = workspace.view()
    last = diagnosis.snapshot_at(view, "Pump", None)
    assert defect in diagnosis.defect_sentence(diagnosis.picture(view, last))
    found = diagnosis.direction_levels(view, last)
    assert found.levels["horizontal"] == pytest.approx((0.5 + unbalance) / np.sqrt(2), rel=0.15)
    assert hint in diagnosis.direction_sentences(found.levels, found.allowed)[0]
