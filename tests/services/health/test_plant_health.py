from datetime import date

import numpy as np
import pytest
from support.health_plants import FAILED, NOW, TIME, add_pumps

from wearline.data.settings.health import HealthThresholds, Scale, Treatment
from wearline.data.settings.plant import Kind
from wearline.data.store.transaction import EditConflict
from wearline.models.errors import WearlineError
from wearline.models.health.cleaning import Verdict
from wearline.models.health.curve import POINT_INDICES
from wearline.models.progress import no_progress
from wearline.models.timescale import DAY, to_date
from wearline.services import editing, lives
from wearline.services.cache import Cache
from wearline.services.forecasts import outlook
from wearline.services.health import groups, indices, saving, trial, wear_signal
from wearline.services.health.latest import latest_indices
from wearline.services.health.signal_detail import signal_detail

HIGH = HealthThresholds(fault=2.0)


@pytest.fixture
def pumps(workspace):
    return add_pumps(workspace)


def add(pumps, asset, signal, times, values):
    with pumps.view().write() as transaction:
        source = transaction.begin_import("more")
        transaction.add_readings(source, asset, signal, times, values, replace=True)


def test_an_empty_plant_has_no_index(workspace):
    assert latest_indices(workspace.view()) == {}


def test_a_fault_shows_from_signal_to_plant(pumps):
    view = pumps.view(to_date(FAILED - DAY))
    latest = latest_indices(view)
    assert list(latest) == ["", "Train 1", "Pump 1", "Train 2", "Pump 2"]
    assert [name for name, one in latest.items() if one.in_alarm] == ["", "Train 1", "Pump 1"]
    assert (latest["Pump 1"].alarm_since, latest["Pump 1"].zone) == (FAILED - 3 * DAY, "A")
    moment, (worst, *_) = trial.drivers(view, "", FAILED - DAY + 100)
    assert (moment, worst.asset, worst.signal) == (FAILED - DAY, "Pump 1", "Bearing")
    assert worst.reading > 55


def test_failures_are_scored_or_reported(pumps):
    view = pumps.view()
    tried = trial.trial(view, "Pump 2", HIGH)
    assert (tried.score().confusion.tp, tried.score().confusion.fn) == (4, 3)
    assert tried.score("Pump 2").failures == 0
    [(event, outcome)] = trial.failure_outcomes(view, tried)
    assert (event.asset, outcome.warning) == ("Pump 1", 3 * DAY)
    for asset in ("Pump 1", "Train 1", ""):
        assert [event.asset for event in trial.unscored_failures(view, asset)] == ["Pump 3"]
    assert trial.suggest_thresholds(view, "Pump 1", HIGH, no_progress).tuned.caught == 1


def test_nothing_after_the_as_of_date_is_seen_even_by_a_stated_reference_period(pumps):
    period = Scale(reference_end=date(2026, 6, 1))
    saving.save_signal(pumps.view(), "Pump 1", "Bearing", Treatment(sisters=True), period)
    as_of = date(2026, 3, 1)
    before = latest_indices(pumps.view(as_of))
    later = TIME[pumps.view(as_of).cutoff <= TIME]
    for pump in ("Pump 1", "Pump 2"):
        add(pumps, pump, "Bearing", later, 90 + np.sin(later))
    assert latest_indices(pumps.view(as_of)) == before
    assert trial.trial(pumps.view(as_of), "Pump 1").score().outcomes == ()
    assert latest_indices(pumps.view(date(2020, 1, 1))) == {}


def test_a_silent_signal_is_flagged_up_to_the_plant(pumps):
    times = NOW + np.arange(1, 10) * 3600.0
    add(pumps, "Pump 2", "Casing", times, 47 + np.sin(times))
    view = pumps.view()
    for asset in ("Pump 2", "Train 2", ""):
        [dead] = latest_indices(view)[asset].dead
        assert (dead.asset, dead.signal, dead.why, dead.since) == (
            "Pump 2",
            "Bearing",
            "silent",
            NOW,
        )
        assert trial.timeline(view, asset, trial.trial(view, asset)).incomplete.size
    assert not latest_indices(view)["Pump 2"].stale
    assert latest_indices(pumps.view(date(2026, 6, 25)))[""].stale


def test_trying_stores_nothing_and_saving_is_recorded_and_can_be_reverted(pumps):
    automatic = latest_indices(pumps.view())["Pump 2"].fault
    revision = pumps.view().revision("store")
    trial.trial(pumps.view(), "Pump 1", HIGH.changed(critical=0.6))
    assert pumps.view().revision("store") == revision
    assert trial.trial(pumps.view(), "Pump 1").fault == automatic

    seen = saving.thresholds_version(pumps.view(), "Pump 1")
    with pytest.raises(WearlineError, match="reason"):
        saving.save_thresholds(pumps.view(), "Pump 1", HIGH, " ", seen)
    saving.save_thresholds(pumps.view(), "Pump 1", HIGH, "Too many alarms", seen)
    assert latest_indices(pumps.view())["Pump 2"].fault == 2
    with pytest.raises(EditConflict):
        saving.save_thresholds(pumps.view(), "Pump 2", HIGH.changed(fault=3), "Mine", seen)

    saving.revert_thresholds(pumps.view(), "Pump 1")
    assert latest_indices(pumps.view())["Pump 2"].fault == automatic
    reverted, saved = saving.threshold_history(pumps.view(), "Pump 1")
    assert (saved.old.fault, saved.new.fault, saved.reason) == (None, 2, "Too many alarms")
    assert (reverted.old.fault, reverted.new.fault) == (2, None)


def test_a_new_reading_reloads_only_its_own_asset_even_if_no_record_is_kept(pumps, monkeypatch):
    monkeypatch.setattr(indices, "_MOST_READINGS_KEPT", 0)
    pumps.readings_cache = Cache(0)
    latest_indices(pumps.view())
    add(pumps, "Pump 2", "Casing", np.array([NOW]), np.array([70.0]))
    loaded, load = set(), pumps.store.readings

    def watched(signals):
        loaded.update(signal.asset for signal in signals)
        return load(signals)

    monkeypatch.setattr(pumps.store, "readings", watched)
    assert latest_indices(pumps.view())[""].alarm_since == NOW
    assert loaded == {"Pump 2"}


def test_a_large_group_takes_one_fault_threshold_from_its_sample(pumps, monkeypatch):
    monkeypatch.setattr(groups, "MOST_SCORED", 1)
    view = pumps.view()
    first, second = (trial.trial(view, pump) for pump in ("Pump 1", "Pump 2"))
    assert (list(first.traces), list(second.traces)) == (["Pump 1"], ["Pump 1", "Pump 2"])
    assert first.fault == second.fault == latest_indices(view)["Pump 2"].fault


def test_a_parts_saved_method_reaches_its_train(pumps):
    latest_indices(pumps.view())
    saving.save_thresholds(pumps.view(), "Pump 1", HealthThresholds(method="sum"), "Test")
    view = pumps.view()
    signals = trial.drivers(view, "Pump 2", NOW)[1]
    assert latest_indices(view)["Train 2"].index == pytest.approx(sum(s.index for s in signals))


def test_chosen_inputs_and_the_running_rule_apply_to_sisters(pumps):
    running = {"signal": "Load", "at_least": 75}
    saving.save_inputs(pumps.view(), "Pump 1", ["Casing"], running, {})
    view = pumps.view()
    [casing] = indices.node(view, "Pump 2").signals
    assert casing.dropped == {Verdict.STOPPED: (view.readings("Train 2", "Load").values < 75).sum()}
    saving.save_inputs(view, "Pump 1", [], None, {})
    assert groups.indexed(pumps.view()) == {}


def test_moved_points_shape_the_index_and_go_when_the_scale_changes(pumps):
    moved = (None, None, None, None, 80, 90)
    detail = signal_detail(pumps.view(), "Pump 1", "Bearing", Treatment(), Scale(), moved)
    assert detail.curve.points == (*detail.box[:4], 80, 90)
    saving.save_signal(pumps.view(), "Pump 1", "Bearing", Treatment(), detail.scale)
    assert trial.trial(pumps.view(), "Pump 1", HIGH).score().caught == 0

    by_load = Treatment(conditions=("Load",))
    saving.save_signal(pumps.view(), "Pump 2", "Casing", by_load, Scale(), all_signals=True)
    view = pumps.view()
    assert indices.saved_scale(view, "Pump 1", "Bearing").points is None
    assert all(signal.compensated for signal in indices.node(view, "Pump 1").signals)
    assert trial.trial(view, "Pump 1", HIGH).score().caught == 1


def test_a_missing_condition_is_named(pumps):
    saving.save_signal(pumps.view(), "Pump 1", "Bearing", Treatment(conditions=("Wind",)), Scale())
    assert '"Wind"' in latest_indices(pumps.view())["Pump 1"].dead[0].why


def test_the_index_serves_as_a_wear_signal_and_gives_way_again(pumps):
    own = editing.change(pumps.view(), Kind, "Pump", signal="Casing", unit="°C", limit=70)
    wear_signal.use_index(pumps.view(), "Pump", 1.0)
    view = pumps.view()
    life = lives.histories(view, "Pump")["Pump 2"].current
    hourly = trial.trial(view, "Pump 2").traces["Pump 2"].index
    assert life.levels[:-1] == pytest.approx(hourly[:-1].reshape(200, 24).mean(axis=1))
    wear_signal.stop_using_index(view, "Pump")
    assert pumps.view().plant.kind("Pump") == own


def test_a_climbing_index_is_forecast_to_reach_its_limit_when_the_signal_does(pumps):
    noise = np.random.default_rng(1).normal(0, 0.3, (2, TIME.size))
    for pump, own in zip(("Pump 1", "Pump 2"), noise, strict=True):
        add(pumps, pump, "Casing", TIME, 50 + 0.05 * (TIME - TIME[0]) / DAY + own)
        # On a straight line to the points' indices, so 1 is reached at 65: 100 days from now.
        points = tuple(50 + 15 * index for index in POINT_INDICES)
        saving.save_signal(pumps.view(), pump, "Casing", Treatment(), Scale(points=points))
    saving.save_inputs(pumps.view(), "Pump 2", ["Casing"], None, {})
    wear_signal.use_index(pumps.view(), "Pump", 1.0)
    assert outlook(pumps.view(), "Pump 2").range[1] == pytest.approx(100, rel=0.15)


def test_the_settings_survive_the_plant_file(pumps):
    points = Scale(points=(1, 2, 3, 4, 5, 6), reference_start=date(2026, 1, 1))
    saving.save_signal(pumps.view(), "Pump 1", "Bearing", Treatment(maximum=150), points)
    saving.save_thresholds(pumps.view(), "", HIGH, "Test")
    text = editing.export_plant_file(pumps.view())
    assert '[health_thresholds."(plant)"]' in text
    assert editing.import_plant_file(pumps.view(), "plant.toml", text.encode()) == 0
    with pytest.raises(WearlineError, match="warning threshold"):
        editing.import_plant_file(pumps.view(), "p.toml", b"[health_thresholds.Pump]\nwarning = 2")


def test_the_demo_has_one_warm_bearing_and_catches_the_faults_that_gave_a_sign(demo):
    view = demo.view()
    assert latest_indices(view)["Motor 5"].in_alarm
    assert not any(one.dead for one in latest_indices(view).values())
    score = trial.trial(view, "Motor 1").score()
    assert score.failures == 6 and score.caught >= 5
