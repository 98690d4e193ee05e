from datetime import date

import numpy as np
import pytest
from scipy import stats
from support.plants import START, add_event, add_pumps, add_readings, save

from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.models.timescale import DAY, YEAR_DAYS
from wearline.services import degradation, fits, remaining_life
from wearline.services.editing import change
from wearline.services.fleet import fleet
from wearline.services.forecasts import outlook, outlooks
from wearline.services.lives import histories
from wearline.services.workspace import Workspace


@pytest.fixture
def fitted_kinds(monkeypatch):
    """The first asset of each kind that is fitted from here on."""
    calls, fit_wear = [], fits.fit_wear

    def counting(lives, *rest):
        calls.append(lives[0].asset)
        return fit_wear(lives, *rest)

    monkeypatch.setattr(fits, "fit_wear", counting)
    return calls


def test_the_forecast_follows_the_simulated_pace(workspace):
    add_pumps(workspace)
    one = outlook(workspace.view(), "Pump 1")
    assert one.range[1] == pytest.approx((4 - one.level) / (0.1 / 30), rel=0.1)
    assert one.origin == START + 720 * DAY
    assert one.sentence.startswith("Pump 1 will probably reach 4 mm in ")
    assert one.band == "Worn"


@pytest.mark.parametrize("settings", [{}, {"model": "auto", "shape": None, "plain": False}])
def test_a_forecast_as_of_a_date_ignores_all_that_came_later(workspace, tmp_path, settings):
    add_pumps(workspace, **settings)
    as_of = date(2025, 6, 1)
    before = {name: one.range for name, one in outlooks(workspace.view(as_of)).items()}
    add_readings(workspace, "Pump 1", [800, 830], [3.5, 3.9])
    add_event(workspace, "Pump 2", 600, "renewal")
    with workspace.store.engine.begin() as connection:
        connection.exec_driver_sql("DELETE FROM results")
    with Workspace.open(tmp_path / "plant.db") as again:
        assert {name: one.range for name, one in outlooks(again.view(as_of)).items()} == before
        assert outlook(again.view(date(2026, 6, 1)), "Pump 1").level > 3.5


def test_new_data_refits_only_its_kind_even_from_another_process(workspace, tmp_path, fitted_kinds):
    add_pumps(workspace)
    add_pumps(workspace, ["Fan 1", "Fan 2"], "Fan")
    outlooks(workspace.view())
    with Workspace.open(tmp_path / "plant.db") as other:
        add_readings(other, "Fan 2", [800], [3.3])
    assert outlooks(workspace.view())["Fan 2"].level == 3.3
    assert fitted_kinds == ["Pump 1", "Fan 1", "Fan 1"]


def test_a_restart_does_not_refit(workspace, tmp_path, fitted_kinds):
    add_pumps(workspace)
    first = outlook(workspace.view(), "Pump 1").range
    with Workspace.open(tmp_path / "plant.db") as again:
        assert outlook(again.view(), "Pump 1").range == first
    assert len(fitted_kinds) == 1


def test_a_renewal_of_a_train_starts_new_lives_for_its_components(workspace):
    add_pumps(workspace)
    save(workspace, "Train", Asset())
    save(workspace, "Pump 1", Asset(kind="Pump", parent="Train"))
    add_event(workspace, "Pump 1", 725, "failure")
    assert outlook(workspace.view(), "Pump 1").sentence == "Pump 1 failed on 26 Dec 2025."

    add_event(workspace, "Train", 730, "renewal")
    renewed = outlook(workspace.view(), "Pump 1")
    assert renewed.basis == "assumed"
    assert renewed.age + renewed.range[1] == pytest.approx(4 / (0.1 / 30), rel=0.1)

    add_readings(workspace, "Pump 1", [730, 760], [0.0, 0.1])
    old, new = histories(workspace.view(), "Pump")["Pump 1"].lives
    assert (old.failed, old.ages.size, new.failed, list(new.ages)) == (True, 25, False, [0, 30])


def test_an_asset_that_runs_on_after_a_logged_failure_is_not_failed(workspace):
    add_pumps(workspace)
    add_event(workspace, "Pump 1", 100, "failure")
    assert outlook(workspace.view(), "Pump 1").status == "ok"


def test_readings_before_commissioning_and_in_the_run_in_are_left_out_and_counted(workspace):
    add_pumps(workspace, run_in_days=60)
    save(workspace, "Pump 1", Asset(kind="Pump", commissioned=date(2024, 2, 15)))
    view = workspace.view()
    assert outlook(view, "Pump 1").notes == (
        "Left out: 2 readings from before it was commissioned.",
        "Left out: 2 readings from its run-in.",
    )
    assert [past.current.ages.size for past in histories(view, "Pump").values()] == [21, 25, 25]


def test_a_component_with_no_readings_is_assumed_and_never_perfect(workspace):
    save(workspace, "Drive", Kind(assumed=AssumedLife(years=20, shape=2)))
    save(workspace, "Old", Asset(kind="Drive", commissioned=date(2016, 6, 15)))
    save(workspace, "Unknown", Asset())
    found, life = outlooks(workspace.view()), stats.weibull_min(2, scale=20)
    assert found["Old"].basis == "assumed"
    assert found["Old"].chance_within(YEAR_DAYS) == pytest.approx(
        1 - life.sf(11) / life.sf(10), 1e-3
    )
    assert found["Unknown"].sentence == "Unknown has no forecast: no readings."
    assert found["Unknown"].on_calendar(0.0) is None


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize(
    ("levels", "limit", "says"),
    [
        ([1.0], 4, "too few readings"),
        ([1.0, 1.2], 4, "too few readings"),
        ([1.0] * 9, 4, "no trend"),
        ([3.0, 2.8, 2.7, 2.3, 2.2, 2.0, 1.7], 4, "no trend"),
        ([1.0, 2.1, 2.9, 4.2, 5.0], 4, "past limit since 31 Mar 2024"),
        ([9.0, 8.1, 6.9, 6.2, 5.0, 3.9], 4, "past limit since 30 May 2024"),
        ([1.0, 2.1, 2.9, 4.2, 5.0], None, "no limit is set"),
    ],
)
def test_a_forecast_that_cannot_be_made_says_why(workspace, levels, limit, says, plain):
    save(workspace, "Pump", Kind(signal="Wear", limit=limit, plain=plain))
    save(workspace, "P", Asset(kind="Pump"))
    add_readings(workspace, "P", 30 * np.arange(len(levels)), levels)
    view = workspace.view()
    assert outlook(view, "P").likely_text == says
    assert degradation.picture(view, "P").lives[0].levels.tolist() == levels
    assert len(fleet(view).standings) == 1


def test_the_chance_of_having_passed_the_limit_unseen_is_kept(workspace):
    add_pumps(workspace)
    one = outlook(workspace.view(date(2029, 1, 1)), "Pump 1")
    assert one.stale
    assert one.chance_within(0) > 0.99
    assert "probably reached 4 mm" in one.sentence


def test_historical_data_is_seen_from_its_last_reading(workspace):
    add_pumps(workspace)
    assert workspace.view().as_of == workspace.today()
    workspace.today = lambda: date(2031, 1, 1)
    assert workspace.view().as_of == date(2025, 12, 21)


@pytest.mark.parametrize(
    ("logged", "as_of", "failed"),
    [
        (date(2026, 3, 1), date(2026, 3, 1), True),
        (date(2030, 12, 1), date(2031, 1, 1), True),
        (date(2031, 6, 1), date(2025, 12, 21), False),
    ],
)
def test_a_failure_long_after_the_last_reading_is_seen(workspace, logged, as_of, failed):
    add_pumps(workspace)
    workspace.today = lambda: date(2031, 1, 1)
    assert outlook(workspace.view(), "Pump 1").status != "failed"
    add_event(workspace, "Pump 1", (logged - date(2024, 1, 1)).days, "failure")
    assert workspace.view().as_of == as_of
    assert (outlook(workspace.view(), "Pump 1").status == "failed") == failed


def test_an_excluded_reading_is_out_of_the_fit_until_it_is_included_again(workspace):
    add_pumps(workspace)
    before = outlook(workspace.view(), "Pump 1").range
    add_readings(workspace, "Pump 1", [730], [99.0])
    degradation.set_excluded(workspace.view(), "Pump 1", START + 730 * DAY, True)
    assert outlook(workspace.view(), "Pump 1").range == before
    assert degradation.picture(workspace.view(), "Pump 1").excluded.levels.tolist() == [99]
    degradation.set_excluded(workspace.view(), "Pump 1", START + 730 * DAY, False)
    assert outlook(workspace.view(), "Pump 1").status == "past_limit"


def test_fleet_ranks_the_most_urgent_first_and_the_unknown_last(workspace):
    add_pumps(workspace)
    save(workspace, "A valve", Asset())
    add_readings(workspace, "Pump 3", [880], [4.5])
    add_readings(workspace, "Pump 2", [880], [3.9])
    found = fleet(workspace.view(), {None: 3})
    assert [(one.outlook.asset, one.urgency) for one in found.standings] == [
        ("Pump 3", "alarm"),
        ("Pump 2", "alarm"),
        ("Pump 1", "normal"),
        ("A valve", "unknown"),
    ]


def test_a_what_if_equals_saving_the_limit_but_saves_nothing(workspace):
    add_pumps(workspace)
    view = workspace.view()
    before = workspace.store.revisions()
    tried = remaining_life.what_if(view, outlook(view, "Pump 1"), {"limit": 6.0})
    assert workspace.store.revisions() == before
    change(view, Kind, "Pump", limit=6.0)
    assert tried.range == pytest.approx(outlook(workspace.view(), "Pump 1").range)


def test_fits_on_a_dask_cluster_equal_local_ones(workspace, tmp_path, fitted_kinds):
    from distributed import LocalCluster

    from wearline.services.served_plants import Plants

    add_pumps(workspace)
    add_pumps(workspace, ["Fan 1", "Fan 2"], "Fan", limit=5.0)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        plants = Plants(str(tmp_path / "plant.db"), cluster.scheduler_address)
        remote = {name: one.range for name, one in outlooks(plants.main.view()).items()}
        plants.close()
    assert fitted_kinds == []
    with workspace.store.engine.begin() as connection:
        connection.exec_driver_sql("DELETE FROM results")
    assert remote == {name: one.range for name, one in outlooks(workspace.view()).items()}


def test_a_limit_changed_from_minus_one_to_minus_two_reaches_every_forecast(workspace):
    add_pumps(workspace, limit=-1.0)
    assert outlooks(workspace.view())["Pump 1"].limit == -1
    change(workspace.view(), Kind, "Pump", limit=-2.0)
    assert outlooks(workspace.view())["Pump 1"].limit == -2


def test_a_life_by_ages_with_no_reading_yet_counts_from_its_start(workspace):
    save(workspace, "Lamp", Kind(time_unit="hours", assumed=AssumedLife(years=1)))
    save(workspace, "Lamp 1", Asset(kind="Lamp"))
    assert "hours after the start of this life" in outlook(workspace.view(), "Lamp 1").sentence
