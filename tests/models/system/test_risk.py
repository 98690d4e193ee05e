import random
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import gammaincc
from support.system_cases import UncertainWeibull, one_history

from wearline.models.age import WeibullLife
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.system import exact
from wearline.models.system.calendar import YearlySpan, lay_out
from wearline.models.system.risk import assess, plant_life
from wearline.models.system.simulation import simulate
from wearline.models.system.system import Component, Demand, Outage, Period, Renewal, System
from wearline.models.system.tree import FaultTree, Gate

HALF_YEAR = 4380 / 24
CONSTANT = WeibullLife(1 / 1.458e-5 / 24)
WINTER, SUMMER, STANDBY = Demand(), Demand(3), Demand(3, standby=True)


def in_turn(*demands, days=HALF_YEAR):
    return tuple(Period(f"Season {i}", i * days, (i + 1) * days, d) for i, d in enumerate(demands))


def sisters(count, life, repair_days=None):
    return tuple(Component(f"c{i}", f"t{i}", life, 0, life, "k", repair_days) for i in range(count))


@pytest.mark.parametrize(
    ("demands", "repair_days", "survival"),
    [
        ([WINTER], None, 0.681702),
        ([SUMMER], None, 0.999801),
        ([STANDBY], None, 0.999952),
        ([WINTER, SUMMER], None, 0.681567),
        ([SUMMER, WINTER], None, 0.464718),
        ([STANDBY, WINTER], None, 0.562849),
        ([SUMMER, WINTER], 2190 / 24, 0.576641),
        ([STANDBY, WINTER], 2190 / 24, 0.626930),
    ],
)
def test_six_trains_match_the_reference_values_exactly_and_by_simulation(
    demands, repair_days, survival
):
    system = System(sisters(6, CONSTANT, repair_days), in_turn(*demands), crews=1)
    last, simulated = assess(system).seasons[-1], simulate(system).seasons[-1]
    assert 1 - last.p_any == pytest.approx(survival, abs=5e-7)
    assert last.error == last.any_error == 0
    assert 1 - simulated.p_any == pytest.approx(survival, abs=3.5 * simulated.any_error)
    assert simulated.p_shortfall == pytest.approx(last.p_shortfall, abs=3.5 * simulated.error)
    np.testing.assert_allclose(simulated.curve, last.curve, atol=0.012)
    np.testing.assert_allclose(simulated.available, last.available, atol=0.012)


@pytest.mark.parametrize(
    ("demand", "years"), [(WINTER, 1.30493), (SUMMER, 7.43810), (STANDBY, 10.43944)]
)
def test_the_plants_mean_life_matches_the_reference_values(demand, years):
    system = System(sisters(6, CONSTANT), in_turn(demand, days=50 * 365))
    life = plant_life(system)
    assert life.mean / 365 == pytest.approx(years, abs=5e-6)
    simulated = plant_life(replace(system, periods=in_turn(demand, demand, days=25 * 365)))
    assert simulated.mean == pytest.approx(life.mean, rel=0.04)
    assert simulated.median == pytest.approx(life.median, rel=0.06)


@dataclass(frozen=True)
class Machine(Lifetime):
    """Gamma wear with A(t) = c·t², at age 2.5, toward a limit of 34.919."""

    level: float
    c: float
    b: float
    time_scale = 3.0

    def _cdf(self, time):
        return gammaincc(self.c * ((2.5 + time) ** 2 - 2.5**2), self.b * (34.919 - self.level))


def test_two_worn_machines_match_the_reference_values():
    lives = Machine(6.1919, 2.55, 2.57), Machine(5.5034, 1.78, 1.88)
    parts = tuple(Component(f"m{i}", f"m{i}", life) for i, life in enumerate(lives))
    either, both = (assess(System(parts, in_turn(Demand(n), days=3))).seasons[0] for n in (2, 1))
    assert either.p_shortfall == pytest.approx(0.0925885, abs=5e-8)
    assert both.p_shortfall == pytest.approx(0.00208685, abs=5e-9)


def test_two_in_parallel_with_a_common_cause_match_the_reference_value():
    periods = in_turn(Demand(1), days=100)
    system = System(sisters(2, WeibullLife(200)), periods, common_cause=(("k", 0.1),))
    assert 1 - assess(system).seasons[0].p_shortfall == pytest.approx(0.826320, abs=5e-7)
    assert 1 - simulate(system).seasons[0].p_shortfall == pytest.approx(0.826320, abs=0.01)


def test_a_common_cause_does_not_lower_a_worn_components_own_risk():
    worn = Component("worn", "worn", WeibullLife(1000, 4, 1100), 0, WeibullLife(1000, 4), "k")
    spare = replace(worn, name="spare", train=None)
    system = System((worn, spare), in_turn(WINTER), common_cause=(("k", 0.3),))
    expected = worn.lifetime.cdf(HALF_YEAR)
    assert assess(system).seasons[0].p_shortfall == pytest.approx(expected, rel=1e-9)


@st.composite
def plants(draw, repaired):
    trains, each = draw(st.integers(2, 4)), draw(st.integers(1, 2))
    spread = draw(st.sampled_from([0.0, 0.5]))
    parts = []
    for kind in range(each):
        new = UncertainWeibull(draw(st.sampled_from([500, 900])), kind + 1.5, spread)
        repair = draw(st.sampled_from([40, 120, None])) if repaired else None
        for train in range(trains):
            elapsed = draw(st.sampled_from([0, 60, 200]))
            parts.append(
                Component(f"c{train}{kind}", f"t{train}", new, elapsed, new, f"k{kind}", repair)
            )
    gates = {"both": Gate("and", ("c00", "c10")), "top": Gate("or", ("both", parts[-1].name))}
    tree = FaultTree("top", gates, tuple({"c00": 0, "c10": 0, parts[-1].name: 0}))
    standby = st.booleans() if repaired else st.just(False)
    demands = st.builds(Demand, st.integers(1, trains), standby) | st.just(Demand(tree=tree))
    periods = [Period("P", a, b, draw(demands)) for a, b in ((0, 90), (90, 250), (280, 430))]
    days = st.sampled_from([0, 50, 90, 120, 260, 300])
    names = st.sampled_from([one.name for one in parts])
    renewals = draw(st.lists(st.builds(Renewal, names, days, st.sampled_from([0, 30])), max_size=2))
    outages = draw(st.sampled_from([(), (Outage("t0", 0, 100),), (Outage("c10", 110, 140),)]))
    crews = draw(st.sampled_from([None, 1]))
    return System(tuple(parts), tuple(periods), outages, tuple(renewals), crews)


def check_against_plain_simulation(system, found, histories):
    rng = random.Random(1)
    short, available = np.transpose([one_history(system, rng) for _ in range(histories)], (1, 2, 0))
    ever = np.logical_or.accumulate(short)
    for risk, *plain, up in zip(found.seasons, short, ever, available, strict=True):
        for ours, theirs in zip((risk.p_shortfall, risk.p_any), plain, strict=True):
            noise = np.sqrt((max(ours * (1 - ours), 0) + 1 / histories) / histories) + risk.error
            assert ours == pytest.approx(theirs.mean(), abs=4 * noise)
        mean = risk.available @ np.arange(risk.available.size)
        assert mean == pytest.approx(up.mean(), abs=4.5 * up.std() / histories**0.5 + 0.01)


@settings(max_examples=12)
@given(plants(repaired=False))
def test_exact_risks_agree_with_an_independent_simulation(system):
    found = assess(system)
    assert found.method == "diagram"
    check_against_plain_simulation(system, found, 1000)


@settings(max_examples=12)
@given(plants(repaired=True))
def test_standby_and_repair_agree_with_an_independent_simulation(system):
    check_against_plain_simulation(system, simulate(system, 8192), 1000)


@settings(max_examples=15)
@given(plants(repaired=False), st.sampled_from([0.0, 0.3]))
def test_both_methods_agree_on_every_figure_with_common_cause_too(system, beta):
    system = replace(system, common_cause=(("k0", beta),))
    for ours, theirs in zip(assess(system).seasons, simulate(system).seasons, strict=True):
        assert ours.p_any == pytest.approx(theirs.p_any, abs=0.015)
        np.testing.assert_allclose(ours.curve[1:], theirs.curve[1:], atol=0.015)
        np.testing.assert_allclose(ours.available, theirs.available, atol=0.015)
        # In a simulated history, a common cause hides the failure that would have followed.
        np.testing.assert_allclose(ours.lost.mean(1), theirs.lost.mean(1), atol=0.015 + beta / 2)


def test_sisters_share_their_parameters_and_kinds_do_not():
    life, rng = UncertainWeibull(1500, 1.5, 0.8), np.random.default_rng(5)
    scales = life.scale * np.exp(life.spread * rng.standard_normal((2, 400_000, 1)))
    failed = scales * rng.weibull(life.shape, (2, 400_000, 6)) < HALF_YEAR
    one_kind = System(sisters(6, life), in_turn(SUMMER))
    found = assess(one_kind).seasons[0].p_shortfall
    assert found == pytest.approx(np.mean(failed[0].sum(axis=1) >= 4), rel=0.1)
    apart = replace(
        one_kind, components=tuple(replace(c, kind=c.name) for c in one_kind.components)
    )
    assert found > 8 * assess(apart).seasons[0].p_shortfall

    others = tuple(replace(c, name=f"{c.name}'", kind="other") for c in one_kind.components)
    two_kinds = replace(one_kind, components=one_kind.components + others)
    expected = np.mean(failed.any(axis=0).sum(axis=1) >= 4)
    assert assess(two_kinds).seasons[0].p_shortfall == pytest.approx(expected, rel=0.08)
    assert simulate(two_kinds).seasons[0].p_shortfall == pytest.approx(expected, rel=0.12)


def test_a_limit_passed_unseen_counts_from_the_first_day():
    life = WeibullLife(300, 2)
    risk = assess(System((Component("c", "c", life, elapsed=100),), in_turn(WINTER))).seasons[0]
    assert risk.curve[[0, -1]] == pytest.approx(life.cdf([100, 100 + HALF_YEAR]))


@pytest.mark.parametrize("method", [assess, simulate])
def test_a_renewal_brings_back_a_failed_component(method):
    part = Component("c", "c", Reached(), new_life=WeibullLife(1000))
    system = System((part,), in_turn(WINTER, WINTER, days=100), renewals=(Renewal("c", 50, 20),))
    first, second = method(system).seasons
    assert first.p_shortfall == second.p_any == 1
    assert second.p_shortfall == pytest.approx(1 - np.exp(-0.13), abs=3 * second.error + 1e-9)


def test_a_tree_with_negation_falls_short_in_passing():
    gates = {"b works": Gate("not", ("c1",)), "top": Gate("and", ("c0", "b works"))}
    demand = Demand(tree=FaultTree("top", gates, ("c0", "c1")))
    risk = assess(System(sisters(2, WeibullLife(50)), in_turn(demand, days=500))).seasons[0]
    assert risk.p_shortfall == pytest.approx(0.5, abs=3 * risk.error)


def test_only_what_is_too_large_is_simulated(monkeypatch):
    system = System(
        sisters(30, WeibullLife(2000, 1.5)), in_turn(Demand(29), Demand(26), Demand(22))
    )
    whole = assess(system)
    monkeypatch.setattr(exact, "_MOST_NODES", 400)
    partly = assess(system)
    assert [r.p_shortfall for r in partly.seasons] == [r.p_shortfall for r in whole.seasons]
    last = partly.seasons[-1]
    assert last.error == 0 < last.any_error
    assert last.p_any == pytest.approx(whole.seasons[-1].p_any, abs=3 * last.any_error)


def test_the_same_plant_gives_the_same_simulation():
    runs = [System(sisters(4, WeibullLife(600, 2), 30), in_turn(WINTER)) for _ in range(2)]
    first, second = (assess(system).seasons[0] for system in runs)
    assert first.curve.tolist() == second.curve.tolist()
    assert 0 < first.error < 0.005


def test_impossible_systems_are_refused():
    with pytest.raises(WearlineError, match="needs 7 trains, but the plant has 6"):
        System(sisters(6, CONSTANT), in_turn(Demand(7)))
    with pytest.raises(WearlineError, match="too many to simulate"):
        assess(System(sisters(300, WeibullLife(0.5, 2), 0.1), in_turn(WINTER, days=700)))


def test_the_calendar_starts_in_mid_season_and_knows_leap_years():
    spans = {"Winter": YearlySpan("10-01", "02-28"), "Summer": YearlySpan("03-01", "09-30")}
    periods = lay_out({name: (span, WINTER) for name, span in spans.items()}, date(2028, 2, 1), 1)
    found = [(period.name, period.start, period.end) for period in periods]
    assert found == [("Winter", 0, 29), ("Summer", 29, 243), ("Winter", 243, 394)]


@pytest.mark.parametrize("other", [("03-31", "09-30"), ("12-01", "12-02"), ("09-01", "05-01")])
def test_overlapping_seasons_are_refused(other):
    with pytest.raises(WearlineError, match='"Winter" and "Other" overlap'):
        YearlySpan.check_apart(
            {"Winter": YearlySpan("10-01", "03-31"), "Other": YearlySpan(*other)}
        )
