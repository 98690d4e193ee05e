"""Minimal cut sets: the smallest groups of events that are together enough for the top event.

They are held as one zero-suppressed diagram a module, so billions can be counted, summed and
searched without being listed. Under NOT and XOR, events that must not occur are left out.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, takewhile
from typing import Any

import numpy as np
from oxidd.zbdd import ZBDDManager

from wearline.models.arrays import Floats
from wearline.models.system.diagram import Diagram, Module
from wearline.models.system.nodes import MOST_NODES, Nodes, build, new_manager, within_size
from wearline.models.system.tree import TreeTooLarge

_LARGEST_VOTE = 100_000
_POWERS = np.arange(1, 56)
_EXACT_UNIONS = 60_000
"""Inputs × nodes of a module, up to which the cut sets of each input are joined exactly."""


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class CutSetSummary:
    count: int
    upper_bound: float
    rare_event: float
    likeliest: tuple[CutSet, ...]


class CutSets:
    """`p` has one probability an event, in the order of the tree's `events`."""

    def __init__(self, diagram: Diagram, most_nodes: int = MOST_NODES) -> None:
        self.diagram, self._most_nodes = diagram, most_nodes
        self._width = max(len(module.inputs) for module in diagram.modules)
        self._top = diagram.row[diagram.tree.top]
        functions = new_manager(self._width, most_nodes)
        sets = new_manager(self._width, most_nodes, ZBDDManager)
        with within_size(most_nodes):
            self._families = [
                (module, diagram.row[module.name], self._minimal(module, functions, sets))
                for module in diagram.modules
            ]

    def summary(self, p: Floats, listed: int = 100) -> CutSetSummary:
        likeliest = tuple(islice(self.likeliest(p), listed))
        return CutSetSummary(self.count(), self.upper_bound(p), self.rare_event(p), likeliest)

    def count(self) -> int:
        counts = [1] * len(self.diagram.row)
        for module, row, family in self._families:
            weights, under = [counts[one] for one in module.rows], [0, 1]
            for variable, high, low in family.inner():
                under.append(weights[variable] * under[high] + under[low])
            counts[row] = under[family.root]
        return counts[self._top]

    def rare_event(self, p: Floats) -> float:
        """The sum of the cut sets' probabilities, capped at 1."""
        return float(np.fmin(self._sums(p[:, None])[0], 1.0))

    def upper_bound(self, p: Floats) -> float:
        """`1 − Π(1 − P(set))`, by `log(1 − x) = −Σ xᵐ/m`, whose terms are sums over all sets.

        The series is slow above x = 0.5, so those few sets are taken out and multiplied directly.
        """
        likely = takewhile(lambda one: one.probability > 0.5, self.likeliest(p))
        large = np.array([one.probability for one in islice(likely, _POWERS.size)])
        rest = self._sums(p[:, None] ** _POWERS) - np.sum(large[:, None] ** _POWERS, axis=0)
        with np.errstate(divide="ignore"):
            return float(np.fmin(0.0 - np.expm1(np.log1p(-large).sum() - rest @ (1 / _POWERS)), 1))

    def likeliest(self, p: Floats) -> Iterator[CutSet]:
        """The cut sets that can occur, from the most probable down, each found on demand."""
        events, weight = self.diagram.tree.events, self._weights(p[:, None])[:, 0]
        tables = {}
        for module, row, family in self._families:
            best = np.zeros(len(family))
            best[1] = 1.0
            for variable, layer in family.layers:
                taken = weight[module.rows[variable]] * best[family.high[layer]]
                best[layer] = np.maximum(taken, best[family.low[layer]])
            tables[row], weight[row] = (module.rows, family, best), best[family.root]

        # An entry is a partial set with its best completion; `todo` lists (module, node) pairs.
        ticket = count()
        heap: list[Any] = [(-weight[self._top], 0, ((self._top, self._families[-1][2].root),), ())]
        while heap and heap[0][0] < 0:
            score, _, todo, chosen = heapq.heappop(heap)
            while todo:
                (row, node), todo = todo[0], todo[1:]
                if node == 1:
                    continue
                rows, family, best = tables[row]
                one, high, low = rows[family.variable[node]], family.high[node], family.low[node]
                inner = () if one < len(events) else ((one, tables[one][1].root),)
                with_it = (*inner, (row, high), *todo), chosen if inner else (*chosen, one)
                ways = [
                    (weight[one] * best[high], *with_it),
                    (best[low], ((row, low), *todo), chosen),
                ]
                (_, todo, chosen), (worse, *other) = sorted(ways, key=lambda way: -way[0])
                if worse > 0:
                    heapq.heappush(heap, (score * worse / best[node], -next(ticket), *other))
            yield CutSet(
                tuple(events[one] for one in sorted(chosen)), float(p[list(chosen)].prod())
            )

    def through_each_event(self, p: Floats) -> tuple[Floats, bool]:
        """The chance that some cut set with each event occurs, for `p` of (events, columns).

        Also whether that is exact: a large module sums its sets instead of joining them.
        """
        values, exact = self.diagram.values(p), self.diagram.tree.coherent
        through = np.zeros_like(values)
        through[self._top] = values[self._top]
        for module, row, family in reversed(self._families):
            q, own = values[module.rows], values[row]
            if module.nodes is None:
                joined = q * (own + (1 - q) * module.slopes(q))
            elif len(family) * len(q) <= _EXACT_UNIONS:
                with within_size(self._most_nodes):
                    unions = [union.value(q) for union in self._unions(family, len(q))]
                joined = np.reshape(unions, q.shape)
            else:
                joined, exact = q * family.slopes(q, family=True), False
            share = np.divide(joined, own, out=np.zeros_like(q), where=own > 0)
            through[module.rows] = through[row] * np.minimum(share, 1.0)
        return through[: len(p)], exact

    def _unions(self, family: Nodes, inputs: int) -> Iterator[Nodes]:
        manager = new_manager(self._width, self._most_nodes)
        false, true, any_set = manager.false(), manager.true(), _any_set(family, manager)
        for wanted in range(inputs):
            with_it = [false, false]
            for variable, high, low in family.inner():
                below = (any_set if variable == wanted else with_it)[high]
                with_it.append((manager.var(variable) & below) | with_it[low])
            yield Nodes.of(with_it[family.root], false, true)

    def _minimal(self, module: Module, functions: Any, sets: Any) -> Nodes:
        """Rauzy's rule: the low branch's sets, and the high branch's others with the variable."""
        nodes, false, true = module.nodes, functions.false(), functions.true()
        if nodes is None:
            if module.size > _LARGEST_VOTE:
                raise TreeTooLarge("There are too many cut sets to count.")
            root = build(functions, module.inputs, module.gates, {})[module.name]
            nodes = Nodes.of(root, false, true)
        elif not all(gate.threshold for gate in module.gates.values()):
            nodes = Nodes.of(_any_set(nodes, functions)[nodes.root], false, true)
        single = [sets.singleton(variable) for variable in range(len(module.inputs))]
        found = [sets.empty(), sets.base()]
        for variable, high, low in nodes.inner():
            found.append(single[variable].make_node(found[high] - found[low], found[low]))
        return Nodes.of(found[nodes.root], sets.empty(), sets.base())

    def _weights(self, p: Floats) -> Floats:
        return np.vstack([p, np.zeros((len(self.diagram.row) - len(p), p.shape[1]))])

    def _sums(self, p: Floats) -> Floats:
        sums = self._weights(p)
        with np.errstate(over="ignore", invalid="ignore"):
            for module, row, family in self._families:
                sums[row] = family.value(sums[module.rows], family=True)
        return sums[self._top]


def _any_set(nodes: Nodes, manager: Any) -> list[Any]:
    """For each node, the function "all high branches of some path to true occur"."""
    functions = [manager.false(), manager.true()]
    for variable, high, low in nodes.inner():
        functions.append((manager.var(variable) & functions[high]) | functions[low])
    return functions
