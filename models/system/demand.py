"""A season's demand as a fault tree on the plant's components."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from wearline.models.system.diagram import Diagram
from wearline.models.system.hazards import Shock
from wearline.models.system.system import Demand, System
from wearline.models.system.tree import FaultTree, Gate

# No asset's name holds a line break, so these cannot clash with one.
SHORTFALL = "\nshortfall"
COMMON_CAUSE = "\ncommon cause "
OUT = "\nout "
EITHER = "\neither "


def demand_diagram(system: System, demand: Demand) -> Diagram:
    """Its events are all of the system's components, in order."""
    return Diagram(demand_tree(system, demand))


def demand_tree(
    system: System, demand: Demand, shocks: Sequence[Shock] = (), out: Collection[str] = ()
) -> FaultTree:
    """The events are all components, then one a shock, then one an asset that is `out`."""
    other_causes: dict[int, list[str]] = defaultdict(list)
    events = [one.name for one in system.components]
    groups = [(COMMON_CAUSE + shock.kind, list(shock.members)) for shock in shocks]
    for event, members in groups + [(OUT + asset, system.members(asset)) for asset in out]:
        events.append(event)
        for index in members:
            other_causes[index].append(event)
    if demand.tree is None:
        return _of_trains(system, demand, tuple(events), other_causes)

    causes = {name: other_causes[system.position[name]] for name in demand.tree.events}
    tree = demand.tree.renamed({name: EITHER + name for name, more in causes.items() if more})
    either = {EITHER + name: Gate("or", (name, *more)) for name, more in causes.items() if more}
    labels = {**demand.tree.labels, **tree.labels}
    return replace(tree, gates={**tree.gates, **either}, events=tuple(events), labels=labels)


def _of_trains(
    system: System, demand: Demand, events: tuple[str, ...], other_causes: dict[int, list[str]]
) -> FaultTree:
    inputs: dict[str, dict[str, None]] = defaultdict(dict)
    trains = []
    for train, members in system.trains.items():
        more = dict.fromkeys(event for index in members for event in other_causes[index])
        if train in system.position and not more:
            trains.append(train)
            continue
        trains.append(EITHER + train if train in system.position else train)
        for one in (system.components[index] for index in members):
            for parent, child in zip(
                (trains[-1], *one.within), (*one.within, one.name), strict=True
            ):
                inputs[parent][child] = None
        inputs[trains[-1]] |= more
    gates = {name: Gate("or", tuple(children)) for name, children in inputs.items()}
    if (spare := system.spare(demand)) == len(trains):
        return FaultTree(SHORTFALL, {}, events, {SHORTFALL: False})
    return FaultTree(
        SHORTFALL, gates | {SHORTFALL: Gate.at_least(spare + 1, tuple(trains))}, events
    )
