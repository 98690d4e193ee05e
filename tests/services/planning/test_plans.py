from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from support.planning_problems import Needs, simulate
from support.plants import save
from support.station import SOUND, WORN, add_costs, add_seasons, add_trains

from wearline.data.settings.planning import KindCosts, Plan, PlantCosts
from wearline.data.settings.plant import Asset, AssumedLife, Kind, PlantInfo
from wearline.data.settings.seasons import Season
from wearline.data.store.records import Event, EventType
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY
from wearline.services.planning.costs import CostRow, cost_rows, costs_version, save_costs
from wearline.services.planning.drafts import saved_plan
from wearline.services.planning.plans import budget_curve, plan
from wearline.services.planning.setup import missing, planning_problem
from wearline.services.seasons.risks import headline, season_risks


def test_the_worn_pump_is_overhauled_before_winter_and_every_job_falls_in_a_summer(station):
    answer = plan(station.view(), Plan())
    first = answer.jobs[0]
    assert (first.asset, first.start.year, first.season) == (WORN, 2026, "Winter 2026/27")
    assert all(job.start.month >= 4 and job.last_day.month <= 9 for job in answer.jobs)
    assert first.last_day <= date(2026, 9, 30 - 14)
    assert answer.sentence.startswith(f"Overhaul {WORN} in ")
    assert answer.nothing.risks[1] > 0.9 and answer.plan.risks[1] < 0.05
    assert answer.plan.bill.total < answer.by_age.bill.total < answer.nothing.bill.total
    assert answer.optimal and answer.verdict.startswith("Optimal")


@pytest.mark.parametrize("years", [1, 3])
def test_the_risks_of_doing_nothing_are_those_of_the_seasons_page(station, years):
    view = station.view()
    answer, shown = plan(view, Plan(years=years)), season_risks(view).seasons
    both = min(len(shown), len(answer.seasons))
    assert answer.nothing.risks[:both] == tuple(one.p_shortfall for one in shown[:both])
    assert [one.name for one in answer.seasons[:both]] == [one.title for one in shown[:both]]


def test_the_warning_about_other_seasons_follows_a_change_of_tolerance(station):
    def warned(tolerance):
        save(station, "", PlantInfo(tolerance=tolerance))
        notes = plan(station.view(), Plan()).notes
        return any("above the tolerance" in note for note in notes)

    assert (warned(0.001), warned(0.5)) == (True, False)


def test_a_lone_job_removes_the_difference_between_the_two_risks_shown(station):
    answer = plan(station.view(), Plan(years=1))
    (job,) = answer.jobs
    assert job.risk_removed == pytest.approx(answer.nothing.risks[1] - answer.plan.risks[1])


def test_the_cost_and_risks_shown_agree_with_an_independent_simulation(station):
    view, draft, runs = station.view(), Plan(years=2), 2000
    answer, problem = plan(view, draft), planning_problem(view, draft)
    trains = list(problem.members.values())
    listed = tuple(
        replace(one, demand=Needs(3 if one.name.startswith("Winter") else 2, trains))
        for one in problem.periods
    )
    names = [one.name for one in problem.components]
    jobs = [problem.job(names.index(j.asset), (j.start - view.as_of).days) for j in answer.jobs]
    for outcome, own in ((answer.nothing, []), (answer.plan, jobs)):
        paid, short = simulate(
            replace(problem, periods=listed), own, np.random.default_rng(0), runs
        )
        bill, error = outcome.bill, paid.std() / runs**0.5
        assert bill.total + bill.life_gained == pytest.approx(paid.mean(), abs=4 * error)
        assert outcome.risks == pytest.approx(short.mean(axis=1), abs=4 * 0.5 / runs**0.5)


def test_the_budget_curve_starts_at_doing_nothing_and_buys_the_worn_pump_first(station):
    view = station.view()
    first, second, *_ = points = budget_curve(view, Plan(years=2))
    assert (first.spend, first.risks) == (0, plan(view, Plan(years=2)).nothing.risks)
    assert (second.spend, second.labels) == (20_000, (WORN,))
    assert sum(points[-1].risks) <= sum(second.risks) < sum(first.risks)


@pytest.mark.parametrize(
    ("budget", "says"),
    [
        (0, "A budget of zero buys no overhaul: the cheapest costs 20k EUR."),
        (5000, "A budget of 5k EUR buys no overhaul: the cheapest costs 20k EUR."),
    ],
)
def test_a_budget_that_buys_nothing_is_explained(station, budget, says):
    answer = plan(station.view(), Plan(budget=budget))
    assert (answer.jobs, answer.sentence) == ((), says)
    assert answer.plan.risks == answer.nothing.risks


def test_what_is_not_set_up_is_asked_for_in_turn(workspace):
    add_trains(workspace)
    assert missing(workspace.view()).title == "The plan needs seasons"
    add_seasons(workspace)
    assert missing(workspace.view()).title == "The plan needs costs"
    save(workspace, "Pump", KindCosts(overhaul=1, overhaul_days=5, failure=9))
    notes = " ".join(plan(workspace.view(), Plan(years=1)).notes)
    assert "No costs are set for Drive" in notes and "shortfall is not set" in notes


def test_a_plant_with_no_forecast_is_not_called_safe(workspace):
    save(workspace, "Pump", Kind())
    save(workspace, "Pump 1", Asset(kind="Pump"))
    save(workspace, "Pump", KindCosts(overhaul=1, overhaul_days=5, failure=9))
    add_seasons(workspace, summer_needs=0)
    with pytest.raises(WearlineError, match="nothing that the seasons need has a forecast"):
        plan(workspace.view(), Plan())


def test_a_plant_that_can_never_spare_a_train_is_told_so(workspace):
    add_trains(workspace)
    add_costs(workspace)
    add_seasons(workspace, summer_needs=3)
    assert "no season can spare a train" in plan(workspace.view(), Plan()).sentence


def test_an_overhaul_that_fits_no_window_is_explained(station):
    for kind in ("Pump", "Drive"):
        save(station, kind, KindCosts(overhaul=1, overhaul_days=200, failure=9))
    assert "longer than any window" in plan(station.view(), Plan(years=1)).sentence


def test_a_year_in_which_the_only_spare_train_is_out_is_named(station):
    now = station.view().now
    with station.view().write() as transaction:
        transaction.add_event(Event("Train 3", now - DAY, EventType.OUTAGE, end=now + 480 * DAY))
    answer = plan(station.view(), Plan())
    assert all(job.start.year > 2027 for job in answer.jobs if job.train != "Train 3")
    assert any(
        note.startswith("The year from June 2026 has no window for") and WORN in note
        for note in answer.notes
    )


def test_a_winter_that_no_job_can_help_is_not_hidden_behind_a_later_one(station):
    save(station, "Pump", KindCosts(overhaul=20_000, overhaul_days=120, failure=50_000))
    answer = plan(station.view(), Plan())
    assert answer.season.name != "Winter 2026/27"
    assert "above the tolerance in Winter 2026/27" in answer.notes[0]


def test_the_gap_between_seasons_is_a_window(station):
    with station.view().write() as transaction:
        transaction.remove(Season, "Summer")
    first = plan(station.view(), Plan()).jobs[0]
    assert first.asset == WORN and first.end <= date(2026, 10, 1)


def test_a_component_that_no_season_needs_is_planned_for_its_own_cost(station):
    save(station, "Fan", Kind(assumed=AssumedLife(years=2, shape=8)))
    save(station, "Fan 1", Asset(kind="Fan", commissioned=date(2025, 9, 1)))
    save(station, "Fan", KindCosts(overhaul=100, overhaul_days=2, failure=5000))
    job = next(job for job in plan(station.view(), Plan()).jobs if job.asset == "Fan 1")
    assert job.risk_text == "none" and job.start < date(2027, 4, 1)


def test_loose_assets_timed_in_running_hours_are_planned_as_trains(workspace):
    wear = {"signal": "Wear", "limit": 4.0, "time_unit": "hours", "per_day": 10}
    rng = np.random.default_rng(0)
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(**wear, model="gamma", shape="linear", plain=True))
        source = transaction.begin_import("pumps")
        for name, count in {"A": 6, "B": 34, "C": 9}.items():
            transaction.save(name, Asset(kind="Pump"))
            hours, levels = 300.0 * np.arange(count), np.cumsum(rng.gamma(40, 0.0025, count))
            transaction.add_readings(source, name, "Wear", hours, levels, dated=False)
    add_seasons(workspace)
    save(workspace, "Pump", KindCosts(overhaul=1, overhaul_days=5, failure=9))
    (job,) = plan(workspace.view(), Plan(years=1)).jobs
    # 0.6 mm at 0.1 mm in 300 hours, and 10 hours a day, are 180 days.
    assert job.asset == "B" and abs((job.limit[1] - workspace.today()).days - 180) < 45


def test_costs_are_saved_together_or_not_at_all(station):
    view = station.view()
    before, seen = cost_rows(view), costs_version(view)
    rows = {"Pump": CostRow(1, 2, 3, 4), "Drive": CostRow(overhaul=5)}
    with pytest.raises(WearlineError, match="Drive: give the overhaul's cost"):
        save_costs(view, "NOK", 7, rows, seen)
    assert cost_rows(station.view()) == before

    rows["Drive"] = CostRow()
    save_costs(view, "NOK", 7, rows, seen)
    assert cost_rows(station.view()) == rows
    assert station.view().setting(PlantCosts) == PlantCosts(currency="NOK", shortfall_per_day=7)
    with pytest.raises(WearlineError, match="Someone changed the costs"):
        save_costs(view, "USD", 7, rows, seen)


def test_a_plan_seen_from_an_earlier_date_knows_no_later_reading(station):
    earlier = station.view(date(2025, 10, 15))
    before = plan(earlier, Plan(years=1)).jobs
    with station.view().write() as transaction:
        source = transaction.begin_import("later")
        transaction.add_readings(source, SOUND, "Wear", [station.view().now], [3.9])
    assert plan(station.view(date(2025, 10, 15)), Plan(years=1)).jobs == before
    assert SOUND in [job.asset for job in plan(station.view(), Plan(years=1)).jobs[:2]]


def test_the_demo_s_plan_removes_most_of_the_risk_that_motor_3_brings(demo):
    view = demo.view()
    answer = plan(view, saved_plan(view))
    assert answer.main_jobs[0].label == "Motor 3"
    assert answer.plan.risks[answer.headline] < answer.nothing.risks[answer.headline] / 2
    assert headline(view, str(answer.season.last_day)).asset == "Motor 3"
