import threading
from datetime import date

import numpy as np
import pytest
from support.plants import START, add_event, add_pumps, add_readings, save

from wearline.components.history_figure import history_figure
from wearline.components.validation_figures import alpha_lambda_figure
from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.models.timescale import DAY, to_date
from wearline.services.backtests import validation
from wearline.services.backtests.forecast_history import forecast_history
from wearline.services.backtests.validation import TrackRecord, kind_backtest, track_record
from wearline.services.forecasts import outlook
from wearline.services.workspace import Workspace

PUMPS = [f"Pump {number}" for number in range(1, 6)]


@pytest.fixture
def pumps(workspace):
    """All five pass 2 mm after about 600 days."""
    add_pumps(workspace, PUMPS, limit=2.0)
    return workspace


def test_the_record_counts_four_forecasts_a_life(pumps):
    record = track_record(pumps.view(), "Pump")
    assert (record.forecasts, record.lives, record.poor) == (20, 5, False)
    assert record.held >= 15
    assert record.sentence == f"This kind's 90 % intervals held {record.held} times of 20."


def test_nothing_after_the_as_of_date_is_seen(pumps):
    early, later = pumps.view(date(2024, 12, 1)), date(2026, 1, 1)
    assert "no life has been followed to its end" in track_record(early, "Pump").sentence
    before = kind_backtest(pumps.view(later), "Pump")
    add_readings(pumps, "Pump 1", [800, 830], [9.0, 15.0])
    assert kind_backtest(pumps.view(later), "Pump") == before
    assert kind_backtest(pumps.view(), "Pump") != before


def test_every_kind_has_a_sentence(workspace):
    add_pumps(workspace, ["Pump 1"], limit=2.0)
    add_pumps(workspace, ["Fan 1", "Fan 2"], "Fan", limit=2.0, model="gbm")
    save(workspace, "Drive", Kind(assumed=AssumedLife(years=9)))
    save(workspace, "Graded", Kind(signal="Grade", model="markov"))
    save(workspace, "Unused", Kind(signal="Wear"))
    reasons = {
        "Pump": "too few lives",
        "Fan": "does not fit",
        "Drive": "no wear readings",
        "Graded": "condition states",
        "Unused": "no life has been followed",
        None: "no wear readings",
    }
    for kind, reason in reasons.items():
        record = track_record(workspace.view(), kind)
        assert reason in record.sentence
        assert (record.short, record.poor) == ("none yet", False)


def test_a_page_does_not_wait_and_keeps_the_previous_record(pumps, monkeypatch):
    gate, backtest = threading.Event(), validation.run_backtest
    monkeypatch.setattr(validation, "run_backtest", lambda *all: gate.wait(60) and backtest(*all))
    monkeypatch.setattr("wearline.services.view.PAGE_WAIT_SECONDS", 0.0)

    def on_a_page():
        return track_record(pumps.view().for_page(may_write=False), "Pump")

    assert on_a_page().pending
    gate.set()
    first = track_record(pumps.view(), "Pump")
    gate.clear()
    add_pumps(pumps, ["Pump 6"], limit=2.0)
    assert on_a_page() == first
    gate.set()
    assert track_record(pumps.view(), "Pump").lives == 6


def test_a_restart_does_not_backtest_again(pumps, tmp_path, monkeypatch):
    first = kind_backtest(pumps.view(), "Pump")
    monkeypatch.setattr(validation, "run_backtest", None)
    with Workspace.open(tmp_path / "plant.db") as again:
        assert kind_backtest(again.view(), "Pump") == first


@pytest.mark.parametrize(
    ("held", "forecasts", "poor"), [(52, 60, False), (42, 60, True), (3, 4, False), (0, 4, True)]
)
def test_a_record_is_poor_only_beyond_bad_luck(held, forecasts, poor):
    assert TrackRecord(held, forecasts).poor is poor


def test_a_kind_with_no_ends_can_be_tested_to_a_lower_level(workspace):
    add_pumps(workspace, PUMPS, limit=40.0)
    view = workspace.view()
    level = validation.level_to_try(view, "Pump")
    assert level == pytest.approx(2.3, abs=0.2)
    assert kind_backtest(view, "Pump").trials == ()
    assert kind_backtest(view, "Pump", level).lives >= 3


def test_all_models_are_scored_on_the_same_lives_or_say_why_not(workspace):
    add_pumps(workspace, PUMPS[:2], limit=2.0)
    found = {one.label: one for one in validation.model_results(workspace.view(), "Pump")}
    assert [label for label in found if found[label].in_use] == ["Gamma process, linear, textbook"]
    assert "above 0" in found.pop("Geometric Brownian motion").problem
    assert len(found) == 7
    assert {one.result.scores.forecasts for one in found.values()} == {8}


def test_names_stay_text_in_the_chart(pumps):
    result, scale = kind_backtest(pumps.view(), "Pump"), Kind().scale
    chart = alpha_lambda_figure(result.trials, dict.fromkeys(range(5), "<b>"), scale, False)
    points = chart["data"][2:]
    assert sum(len(trace["x"]) for trace in points) == 45
    assert all(text.startswith("&lt;b&gt;<br>") for trace in points for text in trace["text"])


@pytest.mark.parametrize("names", [PUMPS, PUMPS[:1]])
def test_the_history_ends_with_the_present_forecast(workspace, names):
    add_pumps(workspace, names)
    history, now = forecast_history(workspace.view(), "Pump 1"), outlook(workspace.view(), "Pump 1")
    assert history.times[-1] == now.origin == START + 720 * DAY
    np.testing.assert_allclose(history.ends[:, -1], now.origin + DAY * np.array(now.range))
    assert history.refitted is (len(names) == 1)
    assert len(history_figure(history)["data"][1]["y"]) == history.times.size > 5


def test_a_lone_asset_s_history_is_what_was_forecast_on_each_day(workspace):
    add_pumps(workspace, ["Pump 1"])
    history = forecast_history(workspace.view(), "Pump 1")
    then = outlook(workspace.view(to_date(history.times[3])), "Pump 1")
    assert history.ends[1, 3] == pytest.approx(then.origin + DAY * then.range[1])


def test_the_history_says_which_way_the_date_moved(workspace):
    add_pumps(workspace, PUMPS)
    add_readings(workspace, "Pump 1", [750, 780], [3.0, 3.6])
    assert forecast_history(workspace.view(), "Pump 1").sentence.endswith("months earlier.")
    add_readings(workspace, "Pump 1", [800], [4.4])
    assert forecast_history(workspace.view(), "Pump 1").ended == START + 790 * DAY


def test_there_is_no_history_without_wear_readings(pumps):
    save(pumps, "Valve", Asset())
    add_event(pumps, "Pump 1", 800, "renewal")
    assert forecast_history(pumps.view(), "Valve") is None
    assert forecast_history(pumps.view(), "Pump 1") is None
