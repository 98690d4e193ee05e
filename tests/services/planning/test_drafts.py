from datetime import date

import pytest
from support.season_plants import add_trains
from support.station import SOUND, WORN, add_reading

from wearline.data.settings.base import fingerprint
from wearline.data.settings.planning import KindCosts, Plan, PlannedJob, PlantCosts
from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.data.settings.seasons import Failures, Season
from wearline.data.store.records import Event, EventType
from wearline.models.errors import WearlineError
from wearline.models.timescale import to_seconds
from wearline.services.planning import drafts
from wearline.services.planning.plans import is_saved, plan, save_plan

JULY = date(2026, 7, 1)


def starts(answer, asset):
    return [job.start for job in answer.jobs if job.asset == asset]


def test_dropping_the_worn_pump_brings_the_risk_back(station):
    view = station.view()
    free = plan(view, Plan())
    answer = plan(view, drafts.dropped(Plan(), PlannedJob(asset=WORN, start=free.jobs[0].start)))
    assert all(start.year > 2026 for start in starts(answer, WORN))
    assert answer.plan.risks[1] > 0.9 and answer.season == free.season
    assert (answer.free.risks, answer.free.bill) == (free.plan.risks, free.plan.bill)


def test_a_job_moved_by_a_year_does_not_come_back_to_its_old_summer(station):
    view, later = station.view(), date(2027, 7, 1)
    was = plan(view, Plan()).jobs[0].start
    answer = plan(view, drafts.pinned(view, Plan(), WORN, later, was))
    assert starts(answer, WORN)[0] == later
    assert "too late for Winter 2026/27" in answer.sentence
    assert answer.plan.bill.total > answer.free.bill.total


@pytest.mark.parametrize(
    ("asset", "start", "crews", "why"),
    [
        (SOUND, date(2026, 12, 1), 1, "Winter 2026/27 cannot spare Train 2"),
        (SOUND, date(2026, 9, 10), 1, "14 days and the margin of 14 would run past the end"),
        (SOUND, date(2026, 7, 5), 1, f"no crew is free because of {WORN}"),
        (SOUND, date(2026, 7, 5), 2, "beside the trains that are already out"),
        (WORN, date(2026, 8, 1), 1, "already has a job in Summer 2026"),
        (SOUND, date(2026, 6, 1), 1, "that date is past"),
        (SOUND, date(2031, 6, 1), 1, "after the plan ends"),
        ("Train 1", JULY, 1, "no forecast or no costs"),
    ],
)
def test_a_date_that_cannot_be_kept_is_refused_with_the_reason(station, asset, start, crews, why):
    view = station.view()
    draft = drafts.pinned(view, Plan(crews=crews), WORN, JULY)
    with pytest.raises(WearlineError, match=why):
        drafts.pinned(view, draft, asset, start)


def test_pinned_jobs_stay_even_past_the_budget_and_that_is_said(station):
    view = station.view()
    answer = plan(view, drafts.pinned(view, Plan(budget=0), SOUND, JULY))
    assert [(job.asset, job.status) for job in answer.jobs] == [(SOUND, "Pinned")]
    assert "The fixed jobs alone pass the budget by 20k EUR." in answer.notes


def test_a_saved_plan_keeps_its_dates_when_readings_arrive(station):
    proposed = plan(station.view(), Plan())
    assert not is_saved(station.view(), proposed)
    save_plan(station.view(), Plan(), fingerprint(None))
    view = station.view()
    saved = plan(view, drafts.saved_plan(view))
    assert is_saved(view, saved) and saved.free is None

    add_reading(station, WORN, 3.8)
    view = station.view()
    assert starts(plan(view, drafts.saved_plan(view)), WORN)[0] == proposed.jobs[0].start
    assert starts(plan(view, Plan()), WORN)[0] < proposed.jobs[0].start
    with pytest.raises(WearlineError, match="changed this while you were editing"):
        save_plan(view, Plan(years=1), fingerprint(None))


def test_a_plan_that_is_not_proven_best_does_not_change_by_being_saved(workspace):
    add_trains(workspace, trains=4)
    with workspace.view().write() as transaction:
        transaction.save("Winter", Season(start="10-01", end="03-31", needs=3))
        transaction.save("", PlantCosts(shortfall_per_day=20_000))
        for kind, years, price in (("Pump", 3, 12_000), ("Seal", 5, 1500)):
            transaction.save(kind, Kind(assumed=AssumedLife(years=years, shape=2)))
            transaction.save(kind, KindCosts(overhaul=price, overhaul_days=5, failure=4 * price))
        for number in range(1, 5):
            transaction.save(f"Train {number}", Asset(commissioned=date(2021 + number, 1, 1)))
            transaction.save(f"Seal {number}", Asset(parent=f"Train {number}", kind="Seal"))
    proposed = plan(workspace.view(), Plan())
    draft = save_plan(workspace.view(), Plan())
    saved = plan(workspace.view(), draft)
    assert not proposed.optimal and is_saved(workspace.view(), saved)
    assert saved.plan == proposed.plan


def test_a_failed_component_that_nothing_repairs_soon_is_pointed_out(station):
    with station.view().write() as transaction:
        transaction.add_event(Event("Drive 2", station.view().now + 60, EventType.FAILURE))
    assert not any("no repair time" in note for note in plan(station.view(), Plan(budget=0)).notes)
    with station.view().write() as transaction:
        transaction.save("Drive", Failures())
    assert any("leaves Drive 2 down" in note for note in plan(station.view(), Plan(budget=0)).notes)


def test_a_saved_job_whose_date_has_passed_is_asked_about_until_its_renewal_is_logged(station):
    draft = Plan(years=1, jobs=(PlannedJob(asset=WORN, start=date(2026, 5, 1)),))
    assert "log its renewal" in plan(station.view(), draft).notes[0]
    with station.view().write() as transaction:
        transaction.add_event(Event(WORN, to_seconds(date(2026, 6, 15)), EventType.RENEWAL))
    answer = plan(station.view(), draft)
    assert (answer.notes, starts(answer, WORN)) == ((), [])
