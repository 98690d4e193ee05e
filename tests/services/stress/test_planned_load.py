from datetime import timedelta

import pytest

from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.data.settings.seasons import Season
from wearline.data.settings.stress import Stress
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import Conditions
from wearline.services.editing import change, export_plant_file, import_plant_file
from wearline.services.forecasts import outlook
from wearline.services.seasons.risks import season_risks
from wearline.services.stress import life_tests, load_what_if

LAW = {"halving": 10, "n": 3, "present": {"temperature": 90, "stress": 100}}


@pytest.fixture
def pumps(workspace):
    """Two pumps with exponential lives of ten years, both needed in winter."""
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(assumed=AssumedLife(years=10)))
        transaction.save("Winter", Season(start="10-01", end="03-31"))
        for name in "AB":
            transaction.save(name, Asset(kind="Pump"))
    return workspace


def median(workspace, asset="A"):
    return outlook(workspace.view(), asset).range[1]


@pytest.mark.parametrize(
    ("planned", "longer"),
    [
        ({"temperature": 80}, 2),
        ({"temperature": 110}, 1 / 4),
        ({"stress": 50}, 8),
        ({"temperature": 100, "stress": 50}, 4),
    ],
)
def test_a_saved_plan_stretches_life_by_the_law(pumps, planned, longer):
    before = median(pumps)
    change(pumps.view(), Stress, "Pump", **LAW, planned=planned, assets=["A"])
    assert median(pumps) == pytest.approx(longer * before)
    assert median(pumps, "B") == before


def test_a_seasonal_load_counts_only_on_its_days(pumps):
    change(pumps.view(), Stress, "Pump", **LAW, seasons={"Winter": {"temperature": 100}})
    view = pumps.view()
    days = [view.as_of + timedelta(n) for n in range(1000)]
    worn = sum(1 if 4 <= day.month <= 9 else 2 for day in days)
    assert outlook(view, "A").lifetime.sf(1000) == pytest.approx(2.718281828 ** (-worn / 3652.5))
    assert outlook(view, "A").what_if.startswith("10 °C hotter in Winter moves the date from")


def test_cooler_running_lowers_the_chance_of_falling_short(pumps):
    before = season_risks(pumps.view()).season().p_shortfall
    change(pumps.view(), Stress, "Pump", **LAW, planned={"temperature": 80})
    after = season_risks(pumps.view()).season().p_shortfall
    assert 1 - after == pytest.approx((1 - before) ** 0.5, rel=2e-3)


def test_a_load_below_the_floor_stops_the_wear(pumps):
    change(pumps.view(), Stress, "Pump", **LAW, v0=60, planned={"stress": 50})
    assert outlook(pumps.view(), "A").likely_text == "beyond 30 years"
    assert season_risks(pumps.view()).season().p_shortfall < 1e-9


def test_a_plan_moves_a_forecast_from_readings_and_a_trial_saves_nothing(demo):
    view = demo.view()
    before = outlook(view, "Motor 3")
    setting = view.setting(Stress, "Motor").changed(planned={"temperature": 80})
    trial = load_what_if.try_plan(view, "Motor 3", setting)
    assert not trial.is_saved
    assert trial.planned.range[1] - before.elapsed == pytest.approx(
        2 * (before.range[1] - before.elapsed)
    )
    assert outlook(demo.view(), "Motor 3").range == before.range
    load_what_if.save(view, "Motor 3", setting, None)
    assert outlook(demo.view(), "Motor 3").range == trial.planned.range


def test_a_fitted_law_replaces_the_rule_of_thumb_and_survives_the_plant_file(pumps):
    change(pumps.view(), Stress, "Pump", **LAW, seasons={"Winter": {"stress": 110}})
    analysis = life_tests.analyse(life_tests.example(), life_tests.Question("arrhenius"))
    life_tests.adopt(pumps.view(), "Pump", analysis, Conditions(155))
    saved = pumps.view().setting(Stress, "Pump")
    assert saved.b == pytest.approx(11_500, rel=0.15)
    assert (saved.halving, saved.n, saved.present.temperature) == (None, 3, 90)
    text = export_plant_file(pumps.view())
    assert import_plant_file(pumps.view(), "plant.toml", text.encode()) == 0


def test_a_plan_needs_a_law_and_a_load_to_compare_with():
    with pytest.raises(WearlineError, match="needs the exponent"):
        Stress.of(planned={"stress": 3})
    with pytest.raises(WearlineError, match="the one until now"):
        Stress.of(halving=10, planned={"temperature": 80})
