"""A fault tree's logic, apart from any probabilities."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wearline.models.errors import WearlineError

Flags = NDArray[np.bool_]
GateType = Literal["and", "or", "atleast", "not", "xor"]


class TreeTooLarge(WearlineError):
    """The tree cannot be solved exactly within the stated size."""


@dataclass(frozen=True)
class Gate:
    """`atleast` occurs when `k` or more of its inputs do; `xor` when an odd number do."""

    type: GateType
    inputs: tuple[str, ...]
    k: int = 0

    @classmethod
    def at_least(cls, k: int, inputs: tuple[str, ...]) -> "Gate":
        """As OR or AND where it is one."""
        if k == 1:
            return cls("or", inputs)
        return cls("and", inputs) if k == len(inputs) else cls("atleast", inputs, k)

    @property
    def threshold(self) -> int | None:
        """How many inputs make it occur; None for the gates that negate."""
        return {"or": 1, "and": len(self.inputs), "atleast": self.k}.get(self.type)

    @property
    def steps(self) -> int:
        """About how many times two partial results are joined to work it out."""
        k = self.threshold or 1
        return k * (len(self.inputs) - k + 1)


@dataclass(frozen=True, eq=False)
class FaultTree:
    """Gates, basic `events` and house events (`constants`) share one set of names.

    Arrays of probabilities or states have one row an event, in the order of `events`.
    """

    top: str
    gates: Mapping[str, Gate]
    events: tuple[str, ...]
    constants: Mapping[str, bool] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        known: set[str] = set()
        for name in (*self.gates, *self.events, *self.constants):
            if name in known:
                raise WearlineError(f'"{name}" is defined twice. Give each event its own name.')
            known.add(name)
        if self.top not in known:
            raise WearlineError(f'The top event "{self.top}" is not defined.')
        for name, gate in self.gates.items():
            _check_gate(name, gate, known)
        self._bottom_up(list(self.gates))

    def label(self, name: str) -> str:
        return self.labels.get(name, name)

    @cached_property
    def nodes(self) -> list[str]:
        """All that the top depends on, depth first, each after its inputs."""
        return self._bottom_up([self.top])

    @cached_property
    def coherent(self) -> bool:
        """Whether a failure can only ever make things worse: there is no NOT or XOR."""
        return all(self.gates[name].threshold for name in self.nodes if name in self.gates)

    def occurs(self, states: Flags) -> Flags:
        """Whether the top event occurs in each column of `states`."""
        value = dict(zip(self.events, states, strict=True))
        value |= {name: np.full(states.shape[1:], state) for name, state in self.constants.items()}
        for name in self.nodes:
            if gate := self.gates.get(name):
                count = np.sum([value[one] for one in gate.inputs], axis=0)
                if gate.threshold:
                    value[name] = count >= gate.threshold
                else:
                    value[name] = count % 2 == (gate.type == "xor")
        return value[self.top]

    def renamed(self, names: Mapping[str, str]) -> "FaultTree":
        """Basic events that get the same name become one repeated event."""

        def new(name: str) -> str:
            return names.get(name, name)

        gates = {
            new(name): replace(gate, inputs=tuple(map(new, gate.inputs)))
            for name, gate in self.gates.items()
        }
        return FaultTree(
            new(self.top),
            gates,
            tuple(dict.fromkeys(map(new, self.events))),
            {new(name): state for name, state in self.constants.items()},
            {new(name): self.label(name) for name in (*self.gates, *self.events, *self.constants)},
        )

    def _bottom_up(self, roots: list[str]) -> list[str]:
        done: dict[str, None] = {}
        path: dict[str, None] = {}
        stack = [iter(roots)]
        while stack:
            name = next(stack[-1], None)
            if name is None:
                stack.pop()
                if path:
                    done[path.popitem()[0]] = None
            elif name in path:
                loop = [*list(path)[list(path).index(name) :], name]
                shown = " → ".join(loop if len(loop) < 9 else [*loop[:4], "…", *loop[-3:]])
                raise WearlineError(f"The gates form a cycle: {shown}. Remove one of its links.")
            elif name in self.gates and name not in done:
                path[name] = None
                stack.append(iter(self.gates[name].inputs))
            else:
                done.setdefault(name)
        return list(done)


def _check_gate(name: str, gate: Gate, known: set[str]) -> None:
    inputs = len(gate.inputs)
    if undefined := [one for one in gate.inputs if one not in known]:
        raise WearlineError(f'Gate "{name}" uses "{undefined[0]}", which is not defined.')
    if not inputs:
        raise WearlineError(f'Gate "{name}" has no inputs.')
    if gate.type == "not" and inputs != 1:
        raise WearlineError(f'Gate "{name}" is a NOT, which takes one input, but has {inputs}.')
    if gate.type == "atleast" and not 1 <= gate.k <= inputs:
        raise WearlineError(
            f'Gate "{name}" asks for at least {gate.k} of its {inputs} inputs. '
            f"The number must lie between 1 and {inputs}."
        )
