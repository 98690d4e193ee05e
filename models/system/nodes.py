"""Decision diagrams built by OxiDD, and flattened into arrays that NumPy can walk."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import xor
from typing import Any

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError

from wearline.models.arrays import Floats
from wearline.models.system.tree import Gate, TreeTooLarge

MOST_NODES = 4_000_000
"""Of one diagram while it is built, intermediate results included."""

MOST_STEPS = 1_000_000
"""Of all the gates of one diagram."""

_CHUNK_CELLS = 2**19


@dataclass(frozen=True, eq=False)
class Nodes:
    """Node 0 is false and node 1 true. The others follow from the deepest variable up.

    `layers` holds each variable with the slice of its nodes.
    """

    variable: np.ndarray
    high: np.ndarray
    low: np.ndarray
    root: int
    layers: tuple[tuple[int, slice], ...]

    @classmethod
    def of(cls, root: Any, false: Any, true: Any) -> "Nodes":
        seen = {false: 0, true: 1}
        top = seen.setdefault(root, 2)
        queue, variables, children = list(seen)[2:], [-1, -1], [0, 0, 1, 1]
        for node in queue:
            variables.append(node.node_var())
            for child in node.cofactors():
                count = len(seen)
                index = seen.setdefault(child, count)
                if index == count:
                    queue.append(child)
                children.append(index)
        order = np.concatenate([[0, 1], 2 + np.argsort(variables[2:], kind="stable")[::-1]])
        place = np.argsort(order)
        variable = np.array(variables)[order]
        high, low = place[np.reshape(children, (-1, 2))[order]].T.copy()
        edges = [*(np.flatnonzero(np.diff(variable)) + 1).tolist(), variable.size]
        layers = tuple((int(variable[start]), slice(start, end)) for start, end in pairwise(edges))
        return cls(variable, high, low, int(place[top]), layers)

    def __len__(self) -> int:
        return self.variable.size

    def inner(self) -> Iterator[tuple[int, int, int]]:
        """The variable, high and low branch of node 2, 3, ..."""
        return zip(
            *(part[2:].tolist() for part in (self.variable, self.high, self.low)), strict=True
        )

    def values(self, p: Floats, family: bool = False) -> Floats:
        """Each node's probability, from `p` of shape (variables, columns).

        As a `family` of sets, each node's sum over its sets of the product of their `p`.
        """
        values = np.empty((len(self), p.shape[1]))
        values[0], values[1] = 0.0, 1.0
        for variable, layer in self.layers:
            low = values.take(self.low[layer], axis=0)
            high = values.take(self.high[layer], axis=0)
            high *= p[variable]
            if not family:
                low *= 1 - p[variable]
            np.add(high, low, out=values[layer])
        return values

    def value(self, p: Floats, family: bool = False) -> Floats:
        chunks = column_chunks(p, len(self))
        return np.concatenate([self.values(part, family)[self.root].copy() for part in chunks])

    def slopes(self, p: Floats, family: bool = False) -> Floats:
        """The derivative of `value` by each `p`, from one pass up and one down."""
        return np.hstack([self._slopes(part, family) for part in column_chunks(p, len(self))])

    def _slopes(self, p: Floats, family: bool) -> Floats:
        values, slopes = self.values(p, family), np.zeros_like(p)
        reach = np.zeros_like(values)
        reach[self.root] = 1.0
        for variable, layer in reversed(self.layers):
            high, low, here = self.high[layer], self.low[layer], reach[layer]
            gain = values[high] if family else values[high] - values[low]
            slopes[variable] = np.sum(here * gain, axis=0)
            np.add.at(reach, high, here * p[variable])
            np.add.at(reach, low, here if family else here * (1 - p[variable]))
        return slopes


def column_chunks(p: Floats, rows: int) -> list[Floats]:
    """Few enough columns at a time that `rows` of them stay in the processor's cache."""
    width = max(_CHUNK_CELLS // rows, 16 if rows < _CHUNK_CELLS else 1)
    return [p[:, start : start + width] for start in range(0, max(p.shape[1], 1), width)]


@contextmanager
def within_size(most_nodes: int) -> Iterator[None]:
    try:
        yield
    except DDMemoryError:
        raise TreeTooLarge(
            f"This fault tree is too large to solve exactly: its decision diagram passes "
            f"{most_nodes:,} nodes. Split it, or repeat fewer events between its branches."
        ) from None


def new_manager(variables: int, most_nodes: int, kind: Any = BDDManager) -> Any:
    # The cache is cleared when it is made, which would be most of the cost of a small diagram.
    manager = kind(most_nodes, min(max(variables**2 * 16, 2**10), 2**20), 1)
    manager.add_vars(variables)
    return manager


def build(
    manager: Any, inputs: Sequence[str], gates: Mapping[str, Gate], constants: Mapping[str, bool]
) -> dict[str, Any]:
    """The function of each of `gates`, which come bottom up. Variable i is `inputs[i]`."""
    if sum(gate.steps for gate in gates.values()) > MOST_STEPS:
        raise TreeTooLarge(
            "This fault tree is too large to solve exactly: its gates on repeated events take "
            f"more than {MOST_STEPS:,} steps. Split its widest votes."
        )
    true, false = manager.true(), manager.false()
    value = {name: manager.var(index) for index, name in enumerate(inputs)}
    value |= {name: true if state else false for name, state in constants.items()}
    for name, gate in gates.items():
        # Joining from the deepest variable up leaves what is built so far untouched.
        parts = sorted((value[one] for one in gate.inputs), key=lambda f: -(f.node_var() or 0))
        if gate.threshold is None:
            value[name] = ~parts[0] if gate.type == "not" else reduce(xor, parts)
            continue
        k = gate.threshold
        at_least = [true] + [false] * k
        for done, part in enumerate(parts, 1):
            for j in range(min(done, k), max(k - len(parts) + done, 1) - 1, -1):
                at_least[j] = at_least[j] | (part & at_least[j - 1])
        value[name] = at_least[k]
    return value
