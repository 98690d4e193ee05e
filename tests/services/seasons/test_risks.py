"""The plant is seen from 15 June 2026: 108 days of summer are left, and winter ends on day 290."""

from datetime import date, timedelta

import numpy as np
import pytest
from support.plants import START, add_pumps, add_readings, save
from support.season_plants import add_trains, lasts

from wearline.data.demo import Demo, motors, plant, seasons
from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.data.settings.seasons import Operation, Season
from wearline.data.store.records import Event, EventType
from wearline.data.store.store import Store
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.timescale import DAY
from wearline.services.forecasts import outlooks
from wearline.services.seasons.comparison import comparison
from wearline.services.seasons.risks import WhatIf, headline, season_causes, season_risks
from wearline.services.workspace import Workspace

OCTOBER = date(2026, 10, 1)


def two_lost(days):
    up = lasts(days)
    return 1 - up**3 - 3 * up**2 * (1 - up)


def chances(workspace, what_if=None):
    return [one.p_shortfall for one in season_risks(workspace.view(), what_if).seasons]


def test_seasons_follow_one_another_from_mid_season(workspace):
    add_trains(workspace)
    summer, winter, later, *_ = season_risks(workspace.view()).seasons
    assert (summer.start, summer.end, summer.under_way) == (
        date(2026, 6, 15),
        date(2026, 9, 30),
        True,
    )
    assert (winter.title, winter.start) == ("Winter 2026/27", OCTOBER)
    found = [one.p_shortfall for one in (summer, winter, later)]
    assert found == pytest.approx([two_lost(108), 1 - lasts(290) ** 3, two_lost(473)])
    assert headline(workspace.view()).sentence == "21 % chance of falling short next winter."


def test_what_ifs_match_their_closed_forms_and_store_nothing(workspace):
    add_trains(workspace)
    stored = workspace.store.revisions()
    renewed = chances(workspace, WhatIf(renew=("Pump 1",), day=OCTOBER))
    assert renewed[1] == pytest.approx(1 - lasts(290) ** 2 * lasts(182))
    out = chances(workspace, WhatIf(out=("Train 1",), back=OCTOBER))
    assert out[:2] == pytest.approx([1 - lasts(108) ** 2, 1 - lasts(290) ** 3])
    assert chances(workspace, WhatIf(season="Winter", needs=2))[1] == pytest.approx(two_lost(290))
    assert workspace.store.revisions() == stored


@pytest.mark.parametrize("days_left", [30, None])
def test_a_train_that_is_out_today_counts_until_it_is_back(workspace, days_left):
    add_trains(workspace)
    now = workspace.view().now
    with workspace.view().write() as transaction:
        end = days_left and now + days_left * DAY
        transaction.add_event(Event("Train 2", now - DAY, EventType.OUTAGE, end=end))
    summer, winter, *_ = chances(workspace)
    if days_left:
        assert two_lost(108) + 0.005 < summer < 1 - lasts(108) ** 2
        assert winter == pytest.approx(1 - lasts(290) ** 3)
    else:
        assert (summer, winter) == pytest.approx((1 - lasts(108) ** 2, 1))
        found = headline(workspace.view())
        assert "because of Train 2 out of service" in found.sentence
        assert "no end date" in found.caveats[0]


def test_a_plant_that_is_short_today_is_not_told_of_next_year(workspace):
    add_trains(workspace, summer=3)
    with workspace.view().write() as transaction:
        transaction.add_event(Event("Pump 1", workspace.view().now - DAY, EventType.FAILURE))
    assert "in the rest of this summer, because of Pump 1" in headline(workspace.view()).sentence


def test_what_the_risk_leaves_out_is_named(workspace):
    add_trains(workspace)
    assert season_risks(workspace.view()).caveats == ()
    now = workspace.view().now
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(assumed=AssumedLife(years=10, shape=3)))
        transaction.save("Train 1", Asset(commissioned=date(2020, 1, 1)))
        transaction.save("Spare pump", Asset(kind="Pump"))
        transaction.add_event(Event("Train 2", now + DAY, EventType.OUTAGE, end=now + 9 * DAY))
    risks = season_risks(workspace.view())
    ahead, ageless = risks.caveats
    assert "once it begins: Train 2." in ahead and "taken as new: Pump 2 and Pump 3." in ageless
    assert risks.setup.outside == ("Spare pump",)


def test_standby_spares_the_idle_train_for_winter(workspace):
    add_trains(workspace)
    save(workspace, "", Operation(trains=("Train 3", "Train 1", "Train 2")))
    running, standby, winter = comparison(workspace.view(date(2026, 3, 31))).variants
    assert (running.as_set, standby.as_set, standby.idle) == (True, False, ("Train 2",))
    assert running.after.p_shortfall == pytest.approx(1 - lasts(366) ** 3)
    assert standby.after.p_shortfall == pytest.approx(1 - lasts(183) ** 3 * lasts(183) ** 2)
    assert winter.lasting.mean / 365.25 == pytest.approx(10 / 3)
    assert standby.lasting.mean / 365.25 == pytest.approx(10 / 2 + 10 / 2)


def test_a_component_with_no_forecast_is_named_and_never_taken_as_safe(workspace):
    add_pumps(workspace, limit=None)
    save(workspace, "Winter", Season(start="10-01", end="03-31"))
    found = headline(workspace.view())
    assert "is unknown" in found.sentence and "Pump 1, Pump 2 and Pump 3" in found.caveats[0]
    assert found.season.to_json()["p_shortfall"] is None


def test_a_new_reading_changes_the_risk_but_not_that_of_an_earlier_date(workspace):
    add_pumps(workspace)
    save(workspace, "Winter", Season(start="10-01", end="03-31"))
    earlier = date(2026, 1, 1)
    before = season_risks(workspace.view(earlier)).seasons[0].p_shortfall
    add_readings(workspace, "Pump 2", [850], [4.5])
    assert headline(workspace.view()).sentence.endswith("next winter, because of Pump 2.")
    assert season_risks(workspace.view(earlier)).seasons[0].p_shortfall == before < 1


def test_a_wide_plant_is_drawn_with_its_likeliest_trains(workspace):
    add_trains(workspace, trains=60, summer=58)
    found = season_causes(workspace.view(), "2026-09-30")
    assert (len(found.drawing.inputs), found.drawing.hidden) == (24, 36)
    assert found.cut_sets.count == 60 * 59 * 58 // 6


def test_fitted_sisters_agree_with_a_simulation_that_draws_what_they_share(workspace):
    """Six pumps, each read three times, leave their kind's curve of wear open."""
    rng, names = np.random.default_rng(3), [f"Pump {number}" for number in range(6)]
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(signal="Wear", limit=2.5, model="gamma", shape="power"))
        transaction.save("Winter", Season(start="10-01", end="03-31", needs=3))
        source = transaction.begin_import("Simulated")
        for name in names:
            transaction.save(name, Asset(kind="Pump"))
            levels = np.append(0, np.cumsum(rng.gamma(8, 0.1, 2)))
            times = START + DAY * np.array([0, 440, 880])
            transaction.add_readings(source, name, "Wear", times, levels)
    view = workspace.view()
    found = [outlooks(view)[name] for name in names]
    by_draw = np.array([one.lifetime.cdf_per_draw(one.elapsed + 290)[:, 0] for one in found])
    luck = rng.random((6, 400_000))

    def four_fail(draws):
        return np.mean((luck < np.take_along_axis(by_draw, draws, axis=1)).sum(axis=0) >= 4)

    shared = four_fail(rng.integers(SHARED_DRAWS, size=(1, 400_000)))
    apart = four_fail(rng.integers(SHARED_DRAWS, size=(6, 400_000)))
    noise = 3 * (shared / 400_000) ** 0.5
    assert chances(workspace)[0] == pytest.approx(shared, abs=noise)
    assert shared > apart + 2 * noise


@pytest.mark.parametrize("today", [date(2027, 5, 15), date(2027, 9, 10)])
def test_one_motor_drives_the_demos_winter_in_any_month(tmp_path, today):
    with Workspace(Store.open(tmp_path / "demo.db"), lambda: today) as workspace:
        with workspace.view().write() as transaction:
            for part in (plant, motors, seasons):
                part.populate(transaction, Demo(today))
        found = headline(workspace.view())
        assert "next winter" in found.sentence and found.sentence.endswith("mostly from Motor 3.")
        assert 0.15 < found.season.p_shortfall < 0.45
        renewal = WhatIf(renew=("Motor 3",), day=found.season.start - timedelta(1))
        after = season_risks(workspace.view(), renewal).season(found.season.key)
        assert after.p_shortfall < found.season.p_shortfall / 4
