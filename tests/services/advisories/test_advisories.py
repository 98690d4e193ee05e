import threading
from datetime import date, timedelta

import pytest
from support.health_plants import NOW
from support.health_plants import add_pumps as add_hot_pumps
from support.plants import save
from support.station import SOUND, WORN, YOUNG, add_reading, add_seasons, add_trains

from wearline.data.settings.advisories import Advisory, AdvisoryRules
from wearline.data.settings.plant import PlantInfo
from wearline.data.store.records import Event, EventType
from wearline.models.advisories import Cause, State
from wearline.models.errors import WearlineError
from wearline.services.advisories import register
from wearline.services.advisories.register import acknowledge_new, act, advisories
from wearline.services.forecasts import outlook
from wearline.services.roles import Role, User


@pytest.fixture
def station(workspace):
    add_trains(workspace)
    add_seasons(workspace)
    return workspace


def standing(workspace):
    entries = advisories(workspace.view())
    return {(one.advisory.asset, one.advisory.cause): one for one in entries if one.open}


def wait(workspace, days):
    later = workspace.today() + timedelta(days=days)
    workspace.today = lambda: later


def log(workspace, asset, type):
    with workspace.view().write() as transaction:
        transaction.add_event(Event(asset, workspace.view().now, type))


def test_only_the_pump_that_may_not_last_the_winter_is_a_risk(station):
    ((key, entry),) = standing(station).items()
    assert key == (WORN, Cause.RISK) and entry.page == "remaining-life"
    assert entry.text.endswith("before the next maintenance window opens on 1 Apr 2027.")


def test_with_no_seasons_the_risk_looks_a_set_number_of_days_ahead(workspace):
    add_trains(workspace)
    save(workspace, "", AdvisoryRules(look_ahead_days=60))
    assert standing(workspace) == {}
    save(workspace, "", AdvisoryRules(look_ahead_days=300))
    assert standing(workspace)[WORN, Cause.RISK].text.endswith("within 10 months.")


def test_a_leap_in_the_readings_moves_the_forecast_earlier(station):
    add_reading(station, YOUNG, 0.71)
    assert (YOUNG, Cause.EARLIER) not in standing(station)
    add_reading(station, SOUND, 2.4)
    assert "Now likely to reach its limit" in standing(station)[SOUND, Cause.EARLIER].text


def test_time_alone_silences_a_signal_and_then_makes_an_inspection_overdue(station):
    wait(station, 110)
    assert set(standing(station)) == {(WORN, Cause.RISK)}
    wait(station, 15)
    assert standing(station)[SOUND, Cause.SILENT].text == "No reading of Wear since 14 Jun 2026."
    assert (WORN, Cause.OVERDUE) not in standing(station)
    wait(station, 85)
    assert [asset for asset, cause in standing(station) if cause is Cause.OVERDUE] == [WORN]


def test_a_failure_is_told_at_once_and_before_an_older_risk(station):
    assert list(standing(station)) == [(WORN, Cause.RISK)]
    log(station, YOUNG, EventType.FAILURE)
    assert standing(station)[YOUNG, Cause.RISK].text == "Failed on 15 Jun 2026."
    assert [asset for asset, _ in standing(station)] == [YOUNG, WORN]


def test_a_train_that_stands_still_is_not_silent(station):
    log(station, "Train 2", EventType.OUTAGE)
    wait(station, 130)
    assert {asset for asset, cause in standing(station) if cause is Cause.SILENT} == {WORN, YOUNG}


def test_a_hot_bearing_raises_one_alarm_for_its_pump_and_none_for_its_train(workspace):
    add_hot_pumps(workspace)
    log(workspace, "Pump 3", EventType.RENEWAL)
    assert standing(workspace) == {}
    times = [NOW + 3600.0 * hour for hour in range(1, 13)]
    with workspace.view().write() as transaction:
        source = transaction.begin_import("hot")
        transaction.add_readings(source, "Train 2", "Load", times, [70 + t % 7 for t in times])
        transaction.add_readings(source, "Pump 2", "Bearing", times, [62 + t % 7 for t in times])
    ((key, entry),) = standing(workspace).items()
    assert (key, entry.page) == (("Pump 2", Cause.FAULT), "health")


def test_a_risk_that_hovers_around_the_tolerance_raises_one_advisory(workspace):
    add_trains(workspace)
    chance = outlook(workspace.view(), WORN).chance_within(180)
    for factor in (0.95, 1.05, 0.95, 1.05):
        save(workspace, "", PlantInfo(tolerance=chance * factor))
        (entry,) = advisories(workspace.view())
        assert entry.state is State.NEW and entry.advisory.normal_since is None


def test_an_overhaul_clears_the_advisory_after_a_day_and_its_history_stays(station):
    number = standing(station)[WORN, Cause.RISK].number
    act(station.view(user=User("ada", Role.OPERATOR)), number, State.ACKNOWLEDGED, " Booked ")
    log(station, WORN, EventType.RENEWAL)
    assert standing(station)[WORN, Cause.RISK].advisory.normal_since
    wait(station, 2)
    (entry,) = advisories(station.view())
    assert [(step.author, step.state, step.note) for step in entry.advisory.history] == [
        ("Wearline", "new", ""),
        ("ada", "acknowledged", "Booked"),
        ("Wearline", "cleared", ""),
    ]


def test_a_closed_advisory_is_raised_again_only_after_its_cause_has_gone(workspace):
    add_trains(workspace)

    def look_ahead(days):
        save(workspace, "", AdvisoryRules(look_ahead_days=days))
        return [entry.state for entry in advisories(workspace.view())]

    assert look_ahead(300) == ["new"]
    with pytest.raises(WearlineError, match="why it can be closed"):
        act(workspace.view(), "1", State.CLOSED, " ")
    act(workspace.view(), "1", State.CLOSED, "A spare is in stock")
    assert look_ahead(310) == look_ahead(10) == ["closed"]
    wait(workspace, 2)
    assert look_ahead(10) == ["closed"]
    assert look_ahead(300) == ["new", "closed"]


def test_a_snoozed_advisory_wakes(station):
    act(station.view(), standing(station)[WORN, Cause.RISK].number, State.SNOOZED, snooze_days=7)
    wait(station, 6)
    assert standing(station)[WORN, Cause.RISK].state is State.SNOOZED
    wait(station, 2)
    assert standing(station)[WORN, Cause.RISK].state is State.NEW


def test_acknowledging_many_leaves_those_already_dealt_with(station):
    wait(station, 130)
    numbers = [entry.number for entry in advisories(station.view())]
    act(station.view(), numbers[0], State.SNOOZED)
    assert acknowledge_new(station.view(), numbers[:-1]) == len(numbers) - 2
    states = [entry.state for entry in advisories(station.view())]
    assert states == ["new", *["acknowledged"] * (len(numbers) - 2), "snoozed"]


def test_a_viewer_cannot_act_and_a_look_at_the_past_raises_nothing(station):
    assert advisories(station.view(date(2026, 6, 1))) == []
    viewer = station.view(user=User("eve", Role.VIEWER))
    (entry,) = advisories(viewer)
    with pytest.raises(WearlineError, match="operator"):
        act(viewer, entry.number, State.ACKNOWLEDGED)


def test_the_watcher_raises_advisories_with_no_page_open(station, monkeypatch):
    monkeypatch.setattr(register, "REVIEW_SECONDS", 0.001)
    stop = threading.Event()

    def once():
        stop.set()
        return [station]

    register.watch(once, stop)
    assert [one.asset for one in station.view().settings(Advisory).values()] == [WORN]
