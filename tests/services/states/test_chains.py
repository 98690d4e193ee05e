import csv
import math
from datetime import date

import numpy as np
import pytest

from wearline.data.settings.plant import Asset, Band, Kind
from wearline.data.settings.states import States
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.models.errors import WearlineError
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.states.plans import Plan
from wearline.models.states.scale import Scale
from wearline.models.states.truths import MarkovTruth
from wearline.models.timescale import DAY, YEAR_DAYS, to_seconds
from wearline.services.editing import export_plant_file
from wearline.services.forecasts import kind_outlooks, outlook
from wearline.services.states import setup
from wearline.services.states.chains import kind_chain
from wearline.services.states.outlooks import discharge_notes, grade_axis
from wearline.services.states.prospects import state_outlooks, what_if
from wearline.services.states.study import Study, fitted_sources, fitted_truth

START, YEAR = to_seconds(date(2015, 1, 1)), YEAR_DAYS * DAY
WORDS = {"g": "Good", "w": "Worn", "b": "Bad", "x": "Wron"}


def graded(workspace, *histories, order=("Good", "Worn", "Bad"), events=()):
    """Each history is a grade a letter, a year apart; a space is a year with no inspection."""
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(signal="Grade", model="markov"))
        transaction.save("Pump", States(order=order))
        source = transaction.begin_import("gradings")
        for n, grades in enumerate(histories, 1):
            transaction.save(f"P{n}", Asset(kind="Pump"))
            labels = sorted(set(grades) - {" "})
            seen = [(START + i * YEAR, labels.index(g)) for i, g in enumerate(grades) if g != " "]
            words = [WORDS[letter] for letter in labels]
            times, values = zip(*seen, strict=True)
            transaction.add_readings(
                source, f"P{n}", "Grade", times, values, role=SignalRole.STATE, labels=words
            )
        for asset, years, what in events:
            transaction.add_event(Event(asset, START + years * YEAR, what))
    return workspace.view()


def measured(workspace, levels, years=1.0, commissioned=None, **kind):
    with workspace.view().write() as transaction:
        transaction.save("Motor", Kind(signal="PD", **{"unit": "nC", "plain": True, **kind}))
        transaction.save("M1", Asset(kind="Motor", commissioned=commissioned))
        times = START + np.arange(len(levels)) * years * YEAR
        source = transaction.begin_import("discharge")
        transaction.add_readings(source, "M1", "PD", times, levels)
        transaction.add_readings(source, "M1", "Qm+", times[-1:], [100.0])
        transaction.add_readings(source, "M1", "Qm-", times[-1:], [-214.0])
    return workspace.view()


def save(workspace, kind, **form):
    view = workspace.view()
    return setup.save_states(view, kind, setup.StatesForm(**form), setup.versions(view, kind))


def test_an_asset_is_past_its_limit_since_it_was_first_found_so(workspace):
    assert outlook(graded(workspace, "gwbbb", "ggw"), "P1").reason == "past limit since 31 Dec 2016"


def test_a_new_word_that_arrives_during_a_fit_does_not_break_it(workspace):
    view = graded(workspace, "ggw", "gww")
    view.signals("P1")
    with workspace.view().write() as transaction:
        source, role = transaction.begin_import("later"), SignalRole.STATE
        when = [START + 2 * YEAR + 60]
        transaction.add_readings(source, "P1", "Grade", when, [0], role=role, labels=["Bad"])
    assert outlook(view, "P1").band == "Bad"


def test_word_grades_give_outlooks_with_shared_draws(workspace):
    found = kind_outlooks(graded(workspace, "ggwwb", "gggww", "gg"), "Pump")
    assert [(one.band, one.status) for one in found.values()] == [
        ("Bad", "past_limit"),
        ("Worn", "ok"),
        ("Good", "ok"),
    ]
    assert found["P2"].range[1] < found["P3"].range[1]
    assert found["P2"].lifetime.cdf_per_draw([100.0]).shape == (SHARED_DRAWS, 1)


def test_typed_rates_are_per_year_and_forecast_a_lone_inspection(workspace):
    view = graded(workspace, "w")
    assert outlook(view, "P1").status == "too_few_readings"
    assert "P1, 1 Jan 2015" in kind_chain(view, "Pump").problem
    rates = [("Good-Worn", 0.2, 1), ("Worn-Bad", 0.5, 1)]
    save(workspace, "Pump", order=["Good", "Worn", "Bad"], rates=rates)
    one = outlook(workspace.view(), "P1")
    assert one.range[1] == pytest.approx(2 * math.log(2) * YEAR_DAYS)
    assert 'transition = "Worn-Bad"' in export_plant_file(workspace.view())


def test_what_if_restarts_the_life_at_the_finding(workspace):
    graded(workspace, "           g")
    rates = [("Good-Worn", 1.0, 1), ("Worn-Bad", 1.0, 1)]
    save(workspace, "Pump", order=["Good", "Worn", "Bad"], rates=rates)
    view = workspace.view()
    one = outlook(view, "P1")
    case = what_if(kind_chain(view, "Pump"), one, found=1, wait=2 * YEAR_DAYS - one.elapsed)
    assert case.chance == pytest.approx(2 * math.exp(-2))
    assert case.after.origin == pytest.approx(START + 13 * YEAR)
    assert case.after.range[1] == pytest.approx(math.log(2) * YEAR_DAYS)


def test_logged_failures_are_exact_and_renewals_are_as_new(workspace):
    events = [("P1", 2.5, EventType.FAILURE), ("P1", 3, EventType.RENEWAL)]
    view = graded(workspace, "ggg   g", order=("Good", "Bad"), events=events)
    chain = kind_chain(view, "Pump")
    assert chain.fit.rates[0].value * YEAR_DAYS == pytest.approx(1 / (2.5 + 3), rel=1e-5)
    assert not chain.warnings


def test_an_improvement_with_no_renewal_names_the_asset_and_date(workspace):
    chain = kind_chain(graded(workspace, "ggwwb", "gwgww"), "Pump")
    assert "P2, 31 Dec 2016 (Worn → Good)" in chain.warnings[0]
    assert not chain.problem


def test_an_unknown_grade_is_named_and_stops_only_its_own_forecast(workspace):
    view = graded(workspace, "ggwwb", "gwx", "gxw")
    assert 'P2, 31 Dec 2016 ("Wron")' in kind_chain(view, "Pump").warnings[0]
    assert [outlook(view, name).status for name in ("P2", "P3")] == ["no_fit", "ok"]
    names, positions = grade_axis(view, "Pump")
    assert (names, positions["P3"].values.tolist()) == (("Good", "Worn", "Bad"), [0, 1])


@pytest.mark.parametrize("order", [(), ("Bad", "Worn", "Good")])
def test_a_missing_or_reversed_order_is_worked_out_and_said(workspace, order):
    view = graded(workspace, "ggwwb", "gwwb", "gw", order=order)
    assert "Good, Worn, Bad" in outlook(view, "P3").notes[0]


def test_the_as_of_date_hides_later_gradings(workspace):
    graded(workspace, "gwb", "ggwwb")
    one = outlook(workspace.view(date(2017, 6, 1)), "P2")
    assert (one.band, one.status) == ("Worn", "ok")


def test_bands_ignore_noise_at_an_edge_and_can_take_over_the_forecasts(workspace):
    measured(workspace, [1, 1.5, 2.1, 1.9, 2.6, 3.1], limit=5.0)
    save(workspace, "Motor", order=["A", "B", "C"], edges=[2, 5], forecasts=False)
    view = workspace.view()
    assert kind_chain(view, "Motor").fit.rates[0].value * YEAR_DAYS == pytest.approx(
        math.log(2), rel=1e-5
    )
    assert (outlook(view, "M1").basis, state_outlooks(view, "Motor")["M1"].basis) == (
        "wear",
        "states",
    )
    save(workspace, "Motor", order=["A", "B", "C"], edges=[2, 5])
    one = outlook(workspace.view(), "M1")
    assert (one.basis, one.band, one.level, one.limit) == ("states", "B", 3.1, 5)


def test_a_dense_signal_gives_one_over_the_time_in_each_band(workspace):
    bands = (Band(name="A", until=2), Band(name="B", until=8), Band(name="C"))
    view = measured(workspace, np.arange(9000) / 1000, 0.001, bands=bands, model="markov")
    chain = kind_chain(view, "Motor")
    np.testing.assert_allclose(
        [r.value * YEAR_DAYS for r in chain.fit.rates], [1 / 2, 1 / 6], rtol=2e-3
    )
    assert chain.steps.counts.sum() < 10


def test_the_preset_sets_bands_skips_the_run_in_and_reads_the_pulses(workspace):
    levels = [30, 1, 3, 8, 14, 19, 19.3, 19.1]
    view = measured(workspace, levels, 0.51, commissioned=date(2015, 1, 1), model="markov")
    setup.apply_preset(
        view, "Motor", setup.versions(view, "Motor"), rated_kv=11, positive="Qm+", negative="Qm-"
    )
    view = workspace.view()
    assert outlook(view, "M1").band == "1 Inspection recommended"
    assert not any("improved" in warning for warning in kind_chain(view, "Motor").warnings)
    plateau, rank, polarity = discharge_notes(view, "M1")
    assert "no comfort" in plateau
    assert "214 mV, is higher than 75 %" in rank
    assert "conductor" in polarity
    setup.remove_preset(view, "Motor")
    assert discharge_notes(workspace.view(), "M1") == []
    assert "improved" in kind_chain(workspace.view(), "Motor").warnings[0]


def test_the_preset_refuses_another_unit(workspace):
    view = measured(workspace, [1, 2], unit="mV")
    with pytest.raises(WearlineError, match="in nC"):
        setup.apply_preset(view, "Motor", setup.versions(view, "Motor"))


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"order": ["A", "B", "C"], "edges": [1]}, "need 2 band edges"),
        ({"order": ["A", "B", "C"], "edges": [1, 1]}, "all rise or all fall"),
        ({"order": ["A", "B"], "transitions": ["A-C"]}, "does not join"),
        ({"order": ["A", "B"], "rates": [("A-B", -1, 1)]}, "rate"),
    ],
)
def test_a_bad_form_changes_nothing(workspace, form, cause):
    before = export_plant_file(measured(workspace, [1, 2]))
    with pytest.raises(WearlineError, match=cause):
        save(workspace, "Motor", **form)
    assert export_plant_file(workspace.view()) == before


def test_a_stale_form_is_refused(workspace):
    view = graded(workspace, "gw")
    seen = setup.versions(view, "Pump")
    save(workspace, "Pump", order=["Good", "Worn"])
    with pytest.raises(WearlineError):
        setup.save_states(workspace.view(), "Pump", setup.StatesForm(["Good", "Bad"]), seen)


def test_a_study_takes_a_falling_signals_parameters_in_years(workspace):
    wear = np.cumsum(np.random.default_rng(0).gamma(0.2, 0.5, 1000))
    view = measured(workspace, 500 - wear, 0.01, limit=300.0, shape="linear")
    assert fitted_sources(view) == [("gamma", "Motor")]
    truth = fitted_truth(view, "gamma", "Motor")
    assert (truth.c, truth.b, truth.limit) == pytest.approx((20, 2, 200), rel=0.2)


def test_the_download_reads_back_and_holds_no_formula():
    truth = MarkovTruth(Scale.of(["=cmd()", "-1"]), (1.0,))
    rows = list(
        csv.reader(Study(truth, Plan(3, 20.0, 1.0)).as_csv("periodic", "years").splitlines())
    )
    assert rows[:2] == [["asset", "years", "state"], ["Simulated 1", "0", "'=cmd()"]]
    assert [row[2] for row in rows].count("-1") == 3


def test_failed_readings_can_be_exact_failure_times(workspace):
    graded(workspace, "ggb", "gggg")
    save(workspace, "Pump", order=["Good", "Bad"], exact_failures=True)
    rate = kind_chain(workspace.view(), "Pump").fit.rates[0]
    assert rate.value * YEAR_DAYS == pytest.approx(1 / 5, rel=1e-5)
