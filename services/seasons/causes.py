"""Why a season may fall short: its fault tree with each node's chance, and what matters most.

Here a basic event is "lost at some time in the season". The tree does not know when, so with
repairs its inner gates are upper bounds. The season's own risk comes from `risks`.
"""

import contextlib
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from wearline.models.system.cut_sets import CutSets, CutSetSummary
from wearline.models.system.demand import COMMON_CAUSE, EITHER, OUT, SHORTFALL, demand_tree
from wearline.models.system.diagram import Diagram
from wearline.models.system.hazards import hazards_of
from wearline.models.system.importance import Ranking, rank_events
from wearline.models.system.nodes import MOST_NODES
from wearline.models.system.system import SeasonRisk, System
from wearline.models.system.tree import FaultTree, Gate, TreeTooLarge
from wearline.services.plant import Plant

_MOST_WORK = 2e7
_PLANT_NODES = 200_000
_DRAWN_NODES, _DRAWN_INPUTS = 150, 24


@dataclass
class Branch:
    """One node as it is drawn. A gate with no `inputs` continues elsewhere; `hidden` counts the
    least likely inputs of a wide gate, which are left out."""

    name: str
    gate: Gate | None
    probability: float = 0.0
    house: bool = False
    inputs: list["Branch"] = field(default_factory=list)
    hidden: int = 0


@dataclass(frozen=True, eq=False)
class Causes:
    """`cut_sets` is None where they are too many to count."""

    tree: FaultTree
    drawing: Branch
    ranking: Ranking
    cut_sets: CutSetSummary | None


class SeasonTree:
    """Raises `TreeTooLarge`. `p` has one row an event and one column a shared draw."""

    def __init__(self, system: System, risk: SeasonRisk) -> None:
        period = risk.period
        out = [o.asset for o in system.outages if o.start < period.end and o.end > period.start]
        self.tree = demand_tree(system, period.demand, hazards_of(system).shocks, sorted({*out}))
        most_nodes = MOST_NODES if period.demand.tree else _PLANT_NODES
        self.diagram = Diagram(self.tree, most_nodes=most_nodes)
        if self.diagram.size > _MOST_WORK:
            raise TreeTooLarge("This season's tree is too large to break down.")
        lost = risk.lost
        if self.diagram.size * lost.shape[1] > _MOST_WORK / 10:
            lost = lost.mean(axis=1, keepdims=True)
        self.p = np.vstack([lost, np.ones((len({*out}), lost.shape[1]))])
        self._p_shortfall = risk.p_shortfall

    def causes(self, root: str | None = None) -> Causes:
        """The drawing starts from the gate `root`, or from the top."""
        cut_sets = summary = None
        with contextlib.suppress(TreeTooLarge):
            cut_sets = CutSets(self.diagram)
            summary = cut_sets.summary(self.p.mean(axis=1))
        start = root if root in self.tree.gates and root in self.tree.nodes else self.tree.top
        ranking = rank_events(self.diagram, self.p, cut_sets)
        return Causes(self.tree, self._drawing(start), ranking, summary)

    def _drawing(self, root: str) -> Branch:
        tree, values = self.tree, self.diagram.values(self.p).mean(axis=1)
        known = {name: values[row] for name, row in self.diagram.row.items()}

        def branch(name: str) -> Branch:
            return Branch(name, tree.gates.get(name), house=name in tree.constants)

        drawn, opened = [branch(root)], set()
        waiting = deque(drawn)
        while waiting and len(drawn) < _DRAWN_NODES:
            one = waiting.popleft()
            if one.gate and one.name not in opened:
                opened.add(one.name)
                names = list(one.gate.inputs)
                if len(names) > _DRAWN_INPUTS:
                    names = sorted(names, key=lambda name: -known.get(name, 1.0))[:_DRAWN_INPUTS]
                one.inputs, one.hidden = list(map(branch, names)), len(one.gate.inputs) - len(names)
                drawn += one.inputs
                waiting += one.inputs
        chances = self.diagram.gate_probabilities(self.p, [one.name for one in drawn])
        for one in drawn:
            chance = tree.constants[one.name] if one.house else chances[one.name].mean()
            one.probability = self._p_shortfall if one.name == tree.top else float(chance)
        return drawn[0]


def asset_of(plant: Plant, node: str) -> str | None:
    """The asset that a node of a season's tree stands for."""
    name = node.removeprefix(EITHER).removeprefix(OUT)
    return name if name in plant.assets else None


def node_label(plant: Plant, tree: FaultTree, node: str) -> str:
    if asset := asset_of(plant, node):
        return plant.label(asset) + (" out of service" if node.startswith(OUT) else "")
    if node.startswith(COMMON_CAUSE):
        return f"{node.removeprefix(COMMON_CAUSE)} common cause"
    return "Shortfall" if node == SHORTFALL else tree.label(node)
