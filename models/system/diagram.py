"""The exact probability of a fault tree, for many dates or draws in one pass.

The tree is cut into modules: gates that share nothing below them with the rest, and so act as
single independent events. A module whose inputs are themselves independent is a plain vote; any
other gets a binary decision diagram, on which a repeated event counts once.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.system import voting
from wearline.models.system.nodes import MOST_NODES, Nodes, build, new_manager, within_size
from wearline.models.system.tree import FaultTree, Gate


@dataclass(frozen=True, eq=False)
class Module:
    """`inputs` are events and other modules, found in `rows` of the diagram's table of values.

    `gates` come bottom up, and end with the module's own. A vote has `k` and no `nodes`.
    """

    name: str
    inputs: tuple[str, ...]
    rows: np.ndarray
    gates: dict[str, Gate]
    k: int = 0
    nodes: Nodes | None = None

    @property
    def size(self) -> int:
        inputs = len(self.inputs)
        return len(self.nodes) if self.nodes else inputs * min(self.k, inputs - self.k + 1)

    def value(self, p: Floats) -> Floats:
        return self.nodes.value(p) if self.nodes else voting.at_least(self.k, p)

    def slopes(self, p: Floats) -> Floats:
        return self.nodes.slopes(p) if self.nodes else voting.slopes(self.k, p)


class Diagram:
    """Probabilities have shape (events,) or (events, columns), in the order of `tree.events`.

    Variables are ordered depth first, or with `keep_order` as `tree.events` is.
    """

    def __init__(
        self, tree: FaultTree, keep_order: bool = False, most_nodes: int = MOST_NODES
    ) -> None:
        self.tree = tree
        self.row = {name: row for row, name in enumerate(tree.events)}
        self.modules: list[Module] = []
        order = tree.events if keep_order else tree.nodes
        rank = {name: place for place, name in enumerate(order)}
        place = {name: place for place, name in enumerate(tree.nodes)}
        manager = None
        for name in _module_names(tree):
            inputs, inside = self._contents(name)
            inputs.sort(key=rank.__getitem__)
            gates = {one: tree.gates[one] for one in sorted(inside, key=place.__getitem__)}
            # A top that is itself an event gets a gate to pass it through.
            gates = gates or {name: Gate("or", (name,))}
            gate, nodes = next(reversed(gates.values())), None
            if len(gates) > 1 or not gate.threshold or len(inputs) < len(gate.inputs):
                manager = manager or new_manager(len(tree.events), most_nodes)
                with within_size(most_nodes):
                    root = build(manager, inputs, gates, tree.constants)[name]
                nodes = Nodes.of(root, manager.false(), manager.true())
            rows = np.array([self.row[one] for one in inputs], dtype=int)
            self.modules.append(
                Module(name, tuple(inputs), rows, gates, gate.threshold or 0, nodes)
            )
            self.row.setdefault(name, len(self.row))
            rank[name] = min((rank[one] for one in inputs), default=0)

    @property
    def size(self) -> int:
        """About how many multiplications one column costs."""
        return sum(module.size for module in self.modules)

    def probability(self, p: Floats) -> Floats:
        return self.values(p)[self.row[self.tree.top]].reshape(np.shape(p)[1:])[()]

    def gradient(self, p: Floats) -> tuple[Floats, Floats]:
        """The probability, and its derivative by each event's: Birnbaum's importance."""
        values, top = self.values(p), self.row[self.tree.top]
        slopes = np.zeros_like(values)
        slopes[top] = 1.0
        for module in reversed(self.modules):
            own = slopes[self.row[module.name]]
            slopes[module.rows] = own * module.slopes(values[module.rows])
        return values[top].reshape(np.shape(p)[1:])[()], slopes[: len(p)].reshape(np.shape(p))

    def values(self, p: Floats) -> Floats:
        """The probability of every event and module, by `row`, with shape (rows, columns)."""
        p = np.asarray(p, dtype=float)
        if len(p) != len(self.tree.events) or not np.all((p >= 0) & (p <= 1)):
            raise WearlineError("Every event needs a probability between 0 and 1.")
        values = np.empty((len(self.row), int(np.prod(p.shape[1:]))))
        values[: len(p)] = p.reshape(len(p), values.shape[1])
        for module in self.modules:
            values[self.row[module.name]] = np.minimum(module.value(values[module.rows]), 1.0)
        return values

    def gate_probabilities(self, p: Floats, names: Collection[str]) -> dict[str, Floats]:
        """Of these gates, and of every event and module, each with one value a column."""
        values = self.values(p)
        found = {name: values[row] for name, row in self.row.items()}
        wanted = set(names) - found.keys()
        shared = [module for module in self.modules if module.gates.keys() & wanted]
        manager = new_manager(len(self.tree.events), MOST_NODES) if shared else None
        for module in shared:
            assert manager is not None
            with within_size(MOST_NODES):
                built = build(manager, module.inputs, module.gates, self.tree.constants)
            for name in module.gates.keys() & wanted:
                nodes = Nodes.of(built[name], manager.false(), manager.true())
                found[name] = nodes.value(values[module.rows])
        return found

    def _contents(self, module: str) -> tuple[list[str], set[str]]:
        """What feeds the module, and the gates inside it."""
        inputs, inside, stack = set(), set(), [module]
        while stack:
            name = stack.pop()
            if name in self.row:
                inputs.add(name)
            elif name in self.tree.gates and name not in inside:
                inside.add(name)
                stack += self.tree.gates[name].inputs
        return list(inputs), inside


def _module_names(tree: FaultTree) -> list[str]:
    """Bottom up, ending with the top, by the visit times of Dutuit and Rauzy's linear algorithm.

    Below the top, only gates with no negation or house event under them are taken, so that the
    minimal cut sets of a module can stand in for it.
    """
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    left: dict[str, int] = {}
    stack, clock = [(tree.top, False)], 0
    while stack:
        (name, leaving), clock = stack.pop(), clock + 1
        last[name] = clock
        if leaving:
            left[name] = clock
        elif first.setdefault(name, clock) == clock and name in tree.gates:
            stack += [(name, True), *((one, False) for one in tree.gates[name].inputs)]

    modules, impure = [], set(tree.constants)
    for name in tree.nodes[:-1]:
        if gate := tree.gates.get(name):
            earliest = min(first[one] for one in gate.inputs)
            latest = max(last[one] for one in gate.inputs)
            if gate.threshold is None or not impure.isdisjoint(gate.inputs):
                impure.add(name)
            elif first[name] < earliest and latest < left[name]:
                modules.append(name)
            first[name], last[name] = min(first[name], earliest), max(last[name], latest)
    return [*modules, tree.top]
