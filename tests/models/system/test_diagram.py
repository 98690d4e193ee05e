import csv
import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from support.system_cases import enumerated, minimal_cut_sets, occurs, outcomes, trees

from wearline.data.open_psa import read_open_psa
from wearline.models.errors import WearlineError
from wearline.models.system import cut_sets as cut_sets_module
from wearline.models.system.cut_sets import CutSets
from wearline.models.system.demand import demand_diagram
from wearline.models.system.diagram import Diagram
from wearline.models.system.importance import rank_events
from wearline.models.system.system import Component, Demand, Period, System
from wearline.models.system.tree import FaultTree, Gate, TreeTooLarge


def trains(count, each, needs):
    parts = (Component(f"c{t}.{c}", f"t{t}", None) for t in range(count) for c in range(each))
    return demand_diagram(System(tuple(parts), (Period("Any", 0, 1),)), Demand(needs))


def test_two_of_three_at_a_fifth():
    assert trains(3, 1, 2).probability(np.full(3, 0.2)) == pytest.approx(0.104, rel=1e-12)


@pytest.mark.parametrize(("each", "needs", "count"), [(4, 6, 24), (1, 3, 15), (4, 3, 3840)])
def test_cut_sets_of_six_trains(each, needs, count):
    assert CutSets(trains(6, each, needs)).count() == count


def test_six_unlike_trains_match_the_reference_values():
    p, summer = np.arange(1, 7) * 0.05, trains(6, 1, 3)
    assert trains(6, 1, 6).probability(p) == pytest.approx(0.694765, abs=5e-7)
    assert summer.probability(p) == pytest.approx(0.0080575, abs=5e-8)
    assert CutSets(summer).upper_bound(p) == pytest.approx(0.0101044, abs=5e-8)
    assert CutSets(summer).rare_event(p) == pytest.approx(0.01015, abs=5e-8)


@settings(max_examples=120)
@given(trees())
def test_probabilities_match_enumeration(case):
    tree, p = case
    diagram = Diagram(tree)
    both = diagram.probability(np.column_stack([p, 1 - p]))
    assert both == pytest.approx([enumerated(tree, p), enumerated(tree, 1 - p)], abs=1e-12)
    gates = diagram.gate_probabilities(p, tree.gates)
    for name in tree.gates.keys() & set(tree.nodes):
        assert gates[name][0] == pytest.approx(enumerated(tree, p, name), abs=1e-12)
    cases = [failed for failed, _ in outcomes(tree, p)]
    states = np.array([[event in failed for failed in cases] for event in tree.events])
    assert tree.occurs(states).tolist() == [occurs(tree, failed) for failed in cases]


@settings(max_examples=120)
@given(trees())
def test_cut_sets_and_both_approximations_match_enumeration(case):
    tree, p = case
    found, expected = CutSets(Diagram(tree)), minimal_cut_sets(tree)
    chances = [math.prod(p[tree.events.index(event)] for event in cut) for cut in expected]
    listed = list(found.likeliest(p))
    assert found.count() == len(listed) == len(expected)
    assert {frozenset(one.events) for one in listed} == expected
    assert [one.probability for one in listed] == pytest.approx(sorted(chances, reverse=True))
    assert found.rare_event(p) == pytest.approx(min(sum(chances), 1))
    assert found.upper_bound(p) == pytest.approx(1 - math.prod(1 - q for q in chances))


@settings(max_examples=80)
@given(trees(coherent=True))
def test_importance_matches_its_definitions(case):
    tree, p = case
    diagram, top, cuts = Diagram(tree), enumerated(tree, p), minimal_cut_sets(tree)
    for one in rank_events(diagram, p, CutSets(diagram)).events if top else ():
        mine = np.array(tree.events) == one.event
        certain, without = (enumerated(tree, np.where(mine, q, p)) for q in (1.0, 0.0))
        own = [cut for cut in cuts if one.event in cut]
        through = sum(q for failed, q in outcomes(tree, p) if any(cut <= failed for cut in own))
        assert one.birnbaum == pytest.approx(certain - without, abs=1e-12)
        assert one.criticality == pytest.approx((top - without) / top, abs=1e-9)
        assert one.fussell_vesely == pytest.approx(through / top, abs=1e-9)
        assert one.risk_achievement == pytest.approx(certain / top)
        assert one.risk_reduction == pytest.approx(top / without if without else math.inf)


def test_a_large_module_sums_its_cut_sets_for_fussell_vesely_and_says_so(monkeypatch):
    monkeypatch.setattr(cut_sets_module, "_EXACT_UNIONS", 0)
    pairs = {pair: Gate("and", tuple(pair)) for pair in ("ab", "ac", "bc")}
    diagram = Diagram(FaultTree("top", {**pairs, "top": Gate("or", tuple(pairs))}, tuple("abc")))
    ranking = rank_events(diagram, np.full(3, 0.2), CutSets(diagram))
    assert not ranking.exact
    assert ranking.events[0].fussell_vesely == pytest.approx(0.08 / 0.104)


@pytest.mark.parametrize("needs", [1, 2, 5, 8, 9])
def test_a_vote_has_the_slopes_of_finite_differences(needs):
    diagram, p = trains(9, 1, needs), np.linspace(0.1, 0.8, 9)
    one, none = (diagram.probability(np.where(np.eye(9), q, p[:, None])) for q in (1, 0))
    np.testing.assert_allclose(diagram.gradient(p)[1], one - none, atol=1e-13)


def test_astronomically_many_cut_sets_are_counted_and_searched():
    diagram, p = trains(40, 5, 21), np.full(200, 0.01)
    p[::5] = 0.02
    found = CutSets(diagram)
    assert found.count() == math.comb(40, 20) * 5**20
    assert [one.probability for one in islice(found.likeliest(p), 3)] == pytest.approx(
        [0.02**20] * 3
    )


def test_five_thousand_components_match_the_binomial_tail():
    from scipy.special import bdtrc

    expected = bdtrc(100, 1250, 1 - 0.99**4)
    assert trains(1250, 4, 1150).probability(np.full(5000, 0.01)) == pytest.approx(expected, 1e-9)


def test_a_long_chain_of_gates_needs_no_recursion():
    gates = {f"g{i}": Gate("or", ("shared", f"e{i}", f"g{i + 1}")) for i in range(3000)}
    events = ("shared", "g3000", *(f"e{i}" for i in range(3000)))
    diagram = Diagram(FaultTree("g0", gates, events))
    assert diagram.probability(np.full(3002, 1e-4)) == pytest.approx(1 - 0.9999**3002)


def test_a_diagram_past_its_size_is_refused():
    xs, ys = ([f"{letter}{i}" for i in range(18)] for letter in "xy")
    pairs = {x + y: Gate("and", (x, y)) for x, y in zip(xs, ys, strict=True)}
    gates = {**pairs, "xs": Gate("and", tuple(xs)), "top": Gate("or", ("xs", *pairs))}
    with pytest.raises(TreeTooLarge, match="passes 5,000 nodes"):
        Diagram(FaultTree("top", gates, (*xs, *ys)), most_nodes=5000)


def test_a_probability_outside_the_unit_interval_is_refused():
    with pytest.raises(WearlineError, match="between 0 and 1"):
        trains(2, 1, 1).probability(np.array([0.5, 1.5]))


def test_the_aralia_trees_match_scram(public_data):
    folder = public_data / "fault-trees"
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    assert len(rows) == 10
    for row in rows:
        file = read_open_psa(row["tree"], (folder / f"{row['tree']}.xml").read_bytes())
        diagram = Diagram(file.tree)
        found = diagram.probability(file.probabilities)
        assert float(f"{found:.6g}") == float(row["probability"]), row
        if row["minimal_cut_sets"]:
            assert CutSets(diagram).count() == int(row["minimal_cut_sets"]), row
