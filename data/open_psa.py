"""Fault trees in the Open-PSA Model Exchange Format (XML)."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import cast
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.system.tree import FaultTree, Gate, GateType, TreeTooLarge
from wearline.models.wording import listing

MOST_BYTES = 10_000_000
MOST_EVENTS = 10_000
MOST_GATES = 20_000
MOST_DEPTH = 500
MISSION_HOURS = 8760.0
"""The value of `<system-mission-time/>`, which the format leaves to the tool."""

_GATES = ("and", "or", "atleast", "not", "xor")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONTAINERS = ("define-fault-tree", "model-data")
_REMARKS = ("label", "attributes")
_HOUSE = "house-event"


@dataclass(frozen=True)
class BasicEvent:
    """`probability` is at the file's mission time. An exponential event has a `rate` per hour."""

    probability: float
    rate: float | None = None


@dataclass(frozen=True, eq=False)
class TreeFile:
    tree: FaultTree
    events: Mapping[str, BasicEvent]

    @property
    def probabilities(self) -> Floats:
        return np.array([self.events[name].probability for name in self.tree.events])


def read_open_psa(source: str, data: bytes | str) -> TreeFile:
    """`source` names the file in errors. Events that the top does not use are left out."""
    try:
        return _Reader(_parse(data)).result()
    except WearlineError as error:
        raise type(error)(f"{source}: {error}") from None


def xml_text(data: bytes) -> str:
    """The file as text, whatever its encoding, for keeping."""
    return tostring(_parse(data), encoding="unicode")


def _parse(data: bytes | str) -> Element:
    if len(data) > MOST_BYTES:
        raise TreeTooLarge(f"A fault tree's file may be at most {MOST_BYTES // 10**6} MB.")
    try:
        root = fromstring(data)
    except DefusedXmlException:
        raise WearlineError(
            "It declares XML entities, which are not read. Remove its DOCTYPE and write their "
            "values out."
        ) from None
    except (ParseError, LookupError, ValueError) as error:
        raise WearlineError(f"This is not well-formed XML ({error}).") from None
    level, depth = [root], 0
    while level:
        if (depth := depth + 1) > MOST_DEPTH:
            raise TreeTooLarge(
                f"Its elements nest more than {MOST_DEPTH} deep. Give the inner formulas gates "
                "of their own."
            )
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if root.tag != "opsa-mef":
        raise WearlineError(f"An Open-PSA file starts with <opsa-mef>, not <{root.tag}>.")
    return root


class _Reader:
    def __init__(self, root: Element) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, BasicEvent] = {}
        self.constants: dict[str, bool] = {}
        self.labels: dict[str, str] = {}
        for outer in _content(root):
            for element in _content(outer) if outer.tag in _CONTAINERS else [outer]:
                self._define(element)

    def result(self) -> TreeFile:
        if not self.gates:
            raise WearlineError("It defines no gate, so there is no tree.")
        used = {name for gate in self.gates.values() for name in gate.inputs}
        tops = [name for name in self.gates if name not in used]
        # With no top the gates form a cycle, which the tree reports.
        top = next(iter(tops or self.gates))
        events = tuple(name for name in self.events if name in used)
        tree = FaultTree(top, self.gates, events, self.constants, self.labels)
        if len(tops) > 1:
            raise WearlineError(
                f"It has {len(tops)} top gates ({listing(tops)}). Keep one, or join them in a gate."
            )
        return TreeFile(tree, {name: self.events[name] for name in events})

    def _define(self, element: Element) -> None:
        if element.tag not in ("define-gate", "define-basic-event", "define-house-event"):
            raise _unsupported(element, "gates, basic events and house events")
        name, content = _name(element), list(_content(element))
        if name in self.gates or name in self.events or name in self.constants:
            raise WearlineError(f'"{name}" is defined twice. Give each event its own name.')
        if label := " ".join(element.findtext("label", "").split()):
            self.labels[name] = label
        if element.tag == "define-house-event" and not content:
            self.constants[name] = False
        elif len(content) != 1:
            needed = {"define-gate": "formula", "define-basic-event": "probability"}
            what = needed.get(element.tag, "state")
            raise WearlineError(f'"{name}" needs one {what}, but has {len(content)}.')
        elif element.tag == "define-gate":
            self._formula(name, content[0])
        elif element.tag == "define-basic-event":
            self.events[name] = _basic_event(name, content[0])
        else:
            self.constants[name] = _constant(name, content[0])
        if len(self.events) > MOST_EVENTS:
            raise TreeTooLarge(f"A fault tree may have at most {MOST_EVENTS:,} basic events.")

    def _formula(self, owner: str, formula: Element) -> None:
        """A nested formula becomes a gate of its own, named like `owner (2)`."""
        pending = [(owner, formula)]
        for name, element in pending:
            if element.tag not in (*_GATES, *_REFERENCES, "constant"):
                raise _unsupported(element, "and, or, atleast, not and xor", owner)
            if element.tag == "constant" and name != owner:
                self.constants[name] = _constant(owner, element)
                continue
            inputs = []
            for part in _content(element) if element.tag in _GATES else [element]:
                if part.tag in _REFERENCES:
                    inputs.append(_name(part))
                else:
                    inputs.append(f"{owner} ({len(pending)})")
                    pending.append((inputs[-1], part))
            self.gates[name] = _gate(owner, element, tuple(inputs))
            if len(self.gates) > MOST_GATES:
                raise TreeTooLarge(f"A fault tree may have at most {MOST_GATES:,} gates.")


def _gate(owner: str, element: Element, inputs: tuple[str, ...]) -> Gate:
    gate = Gate(cast(GateType, element.tag if element.tag in _GATES else "or"), inputs)
    if gate.type != "atleast":
        return gate
    if not re.fullmatch(r"-?[0-9]{1,9}", least := element.get("min", "").strip()):
        raise WearlineError(f'<atleast> in "{owner}" needs a whole number, such as min="2".')
    return replace(gate, k=int(least))


def _basic_event(name: str, element: Element) -> BasicEvent:
    if element.tag != "exponential":
        if not 0 <= (probability := _number(name, element)) <= 1:
            raise WearlineError(
                f'"{name}" has the probability {probability:g}. It must lie between 0 and 1.'
            )
        return BasicEvent(probability)
    if len(element) != 2:
        raise WearlineError(f'<exponential> in "{name}" needs a rate and a time.')
    rate, whole_mission = _number(name, element[0]), element[1].tag == "system-mission-time"
    if whole_mission and element[1].get("unit", "hours") != "hours":
        raise WearlineError(f'The mission time of "{name}" must be in hours.')
    hours = MISSION_HOURS if whole_mission else _number(name, element[1])
    if rate < 0 or hours < 0:
        raise WearlineError(f'The rate and the time of "{name}" must not be negative.')
    return BasicEvent(-math.expm1(-rate * hours), rate)


def _number(owner: str, element: Element) -> float:
    if element.tag not in ("float", "int"):
        raise _unsupported(element, "constant and exponential events, with plain numbers", owner)
    try:
        if math.isfinite(number := float(element.get("value", ""))):
            return number
    except ValueError:
        pass
    raise WearlineError(
        f'"{owner}" has the value "{element.get("value", "")}", which is no number.'
    )


def _constant(owner: str, element: Element) -> bool:
    if element.tag != "constant":
        raise _unsupported(element, "house events as a <constant>", owner)
    if element.get("value") not in ("true", "false"):
        raise WearlineError(f'<constant> in "{owner}" needs value="true" or value="false".')
    return element.get("value") == "true"


def _name(element: Element) -> str:
    name = element.get("name", "").strip()
    if not re.fullmatch(r"\S+", name):
        raise WearlineError(f'A <{element.tag}> needs a name without spaces, but has "{name}".')
    return name


def _content(element: Element) -> Iterator[Element]:
    return (child for child in element if child.tag not in _REMARKS)


def _unsupported(element: Element, supported: str, owner: str = "") -> WearlineError:
    where = f' in "{owner}"' if owner else ""
    return WearlineError(f"<{element.tag}>{where} is not supported. Wearline reads {supported}.")


def write_open_psa(name: str, file: TreeFile) -> str:
    """Names become identifiers that the format allows; the originals are kept as labels."""
    tree = file.tree
    taken: dict[str, int] = {}
    identifier = {
        node: _identifier(tree.label(node) if "\n" in node else node, taken) for node in tree.nodes
    }
    root = Element("opsa-mef")
    gates = SubElement(root, "define-fault-tree", name=_identifier(name, {}))
    data = SubElement(root, "model-data")

    def tag(node: str) -> str:
        return "gate" if node in tree.gates else "basic-event" if node in file.events else _HOUSE

    for node in reversed(tree.nodes):
        parent = gates if node in tree.gates else data
        element = SubElement(parent, f"define-{tag(node)}", name=identifier[node])
        if tree.label(node) != identifier[node]:
            SubElement(element, "label").text = " ".join(tree.label(node).split())
        if gate := tree.gates.get(node):
            # Other tools refuse a gate of one input, and a vote that is an AND or an OR.
            if gate.threshold:
                gate = Gate.at_least(gate.threshold, gate.inputs)
            if len(gate.inputs) > 1 or gate.type == "not":
                element = SubElement(element, gate.type, {"min": str(gate.k)} if gate.k else {})
            for one in gate.inputs:
                SubElement(element, tag(one), name=identifier[one])
        elif node in tree.constants:
            SubElement(element, "constant", value=str(tree.constants[node]).lower())
        else:
            _write_event(element, file.events[node])
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _write_event(parent: Element, event: BasicEvent) -> None:
    if not event.rate or event.probability == 1:
        SubElement(parent, "float", value=repr(float(event.probability)))
        return
    exponential = SubElement(parent, "exponential")
    for value in (event.rate, -math.log1p(-event.probability) / event.rate):
        SubElement(exponential, "float", value=f"{value:.15g}")


def _identifier(name: str, taken: dict[str, int]) -> str:
    """Unique among `taken`, which counts the uses of each."""
    stem = "-".join(re.findall(r"[A-Za-z0-9_]+", name))
    unique = stem = stem if re.match(r"[A-Za-z_]", stem) else f"e{stem}"
    while unique.lower() in taken:
        taken[stem.lower()] += 1
        unique = f"{stem}-{taken[stem.lower()]}"
    taken[unique.lower()] = 1
    return unique
