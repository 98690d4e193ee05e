from datetime import date

import numpy as np
import pandas as pd
import pytest
from support.fused_lives import SENSORS, as_csv, cut, engines
from support.plants import add_pumps

from wearline.data.reader.options import ReadOptions
from wearline.data.settings.plant import Kind
from wearline.models.errors import WearlineError
from wearline.models.wear.base import WearOptions
from wearline.services import editing
from wearline.services.backtests.validation import track_record
from wearline.services.forecasts import outlooks
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files
from wearline.services.learning import earlier_life_files, earlier_lives, fused_signal
from wearline.services.lives import kind_lives
from wearline.services.rul.forecast import Request, forecast_file

RUNNING, TRUTH = cut(engines(1, 4, "N"))
ENDED = engines(0, 8)


def file(lives, name="ended.csv"):
    return name, as_csv(lives).encode()


def bring(workspace, lives):
    choices = Choices(content="signals", kind="Engine", confirmed=True)
    import_files(workspace.view(), [file(lives, "running.csv")], choices)


def fuse(workspace):
    fused_signal.use_fusion(workspace.view(), "Engine", SENSORS, ["mode"])
    editing.change(workspace.view(), Kind, "Engine", model="trajectory")


@pytest.fixture
def plant(workspace):
    bring(workspace, RUNNING)
    earlier_life_files.add(workspace.view(), "Engine", file(ENDED))
    return workspace


def test_the_app_forecasts_as_the_command_does(plant):
    fuse(plant)
    found = np.array([one.range for one in outlooks(plant.view()).values()])
    reading = ReadOptions(value_cols=tuple(SENSORS))
    answer = forecast_file(Request(file(RUNNING), file(ENDED), reading, WearOptions("trajectory")))
    np.testing.assert_allclose(found, [one.percentiles[[4, 49, 94]] for one in answer.assets], 1e-4)
    np.testing.assert_allclose(found[:, 1], TRUTH, rtol=0.35)
    assert track_record(plant.view(), "Engine").lives == 8


def test_the_mode_is_suggested_as_a_condition_and_the_idle_dial_is_left_out(plant):
    chosen = fused_signal.setup(plant.view(), "Engine").chosen
    assert (set(chosen.signals), chosen.conditions) == (set(SENSORS), ("mode",))
    fuse(plant)
    setup = fused_signal.setup(plant.view(), "Engine")
    assert (setup.regimes, setup.lives, "dial" in setup.shares) == (2, 8, False)
    assert "[fusion.Engine]" in editing.export_plant_file(plant.view()).replace('"', "")


def test_a_file_counts_once_and_goes_with_its_import(plant):
    assert "nothing new" in earlier_life_files.add(plant.view(), "Engine", file(ENDED))
    earlier_life_files.add(plant.view(), "Engine", file(engines(0, 9), "more.csv"))
    assert len(earlier_lives.stored(plant.view(), "Engine")) == 9
    fuse(plant)
    with plant.view().write() as transaction:
        for entry in plant.store.imports()[:2]:
            transaction.undo_import(entry.id)
    assert "needs an earlier life" in fused_signal.setup(plant.view(), "Engine").problem
    assert all(one.lifetime is None for one in outlooks(plant.view()).values())


def test_the_assets_own_readings_become_their_failures(workspace):
    bring(workspace, ENDED)
    said = earlier_life_files.add(workspace.view(), "Engine", file(ENDED))
    assert said.startswith("ended.csv: recorded the failure of 8 assets")
    fuse(workspace)
    assert [life.failed for life in kind_lives(workspace.view(), "Engine")] == [True] * 8


def test_dated_lives_are_hidden_until_they_have_ended(workspace):
    def dated(lives):
        days = (pd.Timestamp("2025-01-01") + pd.to_timedelta(one["cycle"], "D") for one in lives)
        pairs = zip(lives, days, strict=True)
        return [life.assign(cycle=day).rename(columns={"cycle": "date"}) for life, day in pairs]

    bring(workspace, dated(RUNNING))
    said = earlier_life_files.add(workspace.view(), "Engine", file(dated(ENDED)))
    assert "6 ended after the as-of date" in said
    fuse(workspace)
    medians = [one.range[1] for one in outlooks(workspace.view(date(2025, 6, 1))).values()]
    np.testing.assert_allclose(medians, TRUTH, rtol=0.35)
    ended = earlier_lives.stored(workspace.view(date(2025, 3, 22)), "Engine")
    assert 0 < len(ended) == sum(len(life) <= 80 for life in ENDED) < 8


def test_stopping_puts_the_limit_back(plant):
    editing.change(plant.view(), Kind, "Engine", signal="heat", limit=7.0, unit="K")
    before = plant.view().plant.kind("Engine")
    fuse(plant)
    assert plant.view().plant.kind("Engine").limit is None
    fused_signal.stop_using_fusion(plant.view(), "Engine")
    assert plant.view().plant.kind("Engine") == before


def test_a_single_signal_learns_its_limit_from_earlier_lives(workspace):
    add_pumps(workspace, limit=None)
    rows = "".join(
        f"R{rig},{np.datetime64('2020-01-01') + 100 * step},{step * end / 10}\n"
        for rig, end in enumerate([2.9, 3.0, 3.1])
        for step in range(11)
    )
    earlier_life_files.add(workspace.view(), "Pump", ("rig.csv", f"rig,date,gap\n{rows}".encode()))
    assert outlooks(workspace.view())["Pump 1"].limit == pytest.approx(3.0)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("unit,date,heat\nA,2020-01-01,1\nA,2020-02-01,2", "is timed in dates"),
        ("unit,cycle,depth\nA,1,1.5\nA,2,2.5", "Name the columns alike"),
        ("", "empty"),
    ],
)
def test_a_file_that_does_not_fit_the_kind_is_refused(plant, text, said):
    with pytest.raises(WearlineError, match=said):
        earlier_life_files.add(plant.view(), "Engine", ("other.csv", text.encode()))


@pytest.mark.parametrize(
    ("signals", "said"),
    [([], "at least one"), (["heat", "mode"], "but once"), (["dial"], "none of these signals")],
)
def test_signals_that_cannot_be_fused_change_nothing(plant, signals, said):
    with pytest.raises(WearlineError, match=said):
        fused_signal.use_fusion(plant.view(), "Engine", signals, ["mode"])
    assert plant.view().plant.kind("Engine").source == "readings"


def test_a_lone_signal_that_is_read_coarsely_is_not_taken_for_a_condition(workspace):
    rows = (
        f"W{n},{2018 + year}-06-01,{9.5 - year * pace:.1f}\n"
        for n, pace in enumerate((0.22, 0.3, 0.37))
        for year in range(9)
    )
    walls = ("walls.csv", "".join(["wall,date,thickness\n", *rows]).encode())
    import_files(workspace.view(), [walls], Choices(content="wear", kind="Wall", confirmed=True))
    assert fused_signal.setup(workspace.view(), "Wall").chosen.signals == ("thickness",)
