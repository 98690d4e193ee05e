"""The stored plant, its forecasts and its seasons, as the season models take them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from wearline.data.open_psa import BasicEvent, read_open_psa
from wearline.data.settings.plant import Asset, Kind
from wearline.data.settings.seasons import Failures, Operation, Season, StoredTree
from wearline.data.store.records import EventType
from wearline.models.age import WeibullLife
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.system.calendar import lay_out
from wearline.models.system.demand import EITHER
from wearline.models.system.fixed_chance import FixedChance
from wearline.models.system.system import Component, Demand, Outage, System
from wearline.models.system.tree import FaultTree
from wearline.models.timescale import DAY
from wearline.services.forecasts import outlooks, outlooks_revision
from wearline.services.lives import histories
from wearline.services.view import View

YEARS = 2
"""Seasons that start within this many years are assessed."""


@dataclass(frozen=True, eq=False)
class Setup:
    """`system` is None where the plant has no season or nothing that a season needs.

    It holds the components of the trains and of the seasons' fault trees. Those in `unforecast`
    never fail in it, so they must be named beside any result; `assumed` ones go by age alone.
    """

    as_of: date
    system: System | None = None
    unforecast: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    demands: dict[str, Demand] = field(default_factory=dict)
    """By the season's name."""
    off_calendar: tuple[str, ...] = ()
    """Those of `unforecast` that have a forecast, but in a unit with no known length in days."""
    planned: tuple[str, ...] = ()
    """Those whose forecast assumes a planned load."""
    ageless: tuple[str, ...] = ()
    """Those of `assumed` that wear out with age, and whose age is not known."""
    outage_ahead: tuple[str, ...] = ()
    """Assets with a logged outage that has not begun, which the system does not hold."""
    outside: tuple[str, ...] = ()
    """The plant's components that no season's demand depends on."""


def setup(view: View, years: int = YEARS) -> Setup:
    """With every season that starts within `years`."""
    return view.cached(("season setup", years), setup_revision(view), lambda: _setup(view, years))


def setup_revision(view: View) -> Hashable:
    settings = (Season, Operation, Failures, StoredTree, Asset, Kind)
    return outlooks_revision(view), view.revision(*settings, "events")


def operation(view: View) -> Operation:
    return view.setting(Operation) or Operation()


def counted_trains(view: View) -> list[str]:
    """The top-level assets that count toward a demand."""
    top, chosen = view.plant.children(None), operation(view).trains
    if chosen is None:
        return view.plant.trains or top
    known = set(top)
    return [name for name in chosen if name in known]


def _setup(view: View, years: int) -> Setup:
    seasons, plant = view.settings(Season), view.plant
    if not seasons:
        return Setup(view.as_of)
    trees: dict[str, FaultTree] = {}
    stated: dict[str, BasicEvent] = {}
    for name in sorted({season.tree for season in seasons.values() if season.tree}):
        trees[name], unbound = _bound_tree(view, name)
        stated |= unbound
    train_of = {
        asset: train
        for train in counted_trains(view)
        for asset in (train, *plant.descendants(train))
    }
    bound = [event for tree in trees.values() for event in tree.events if event not in stated]
    components, assumed = _components(view, dict.fromkeys([*train_of, *bound]), train_of)
    if not components and not trees:
        return Setup(view.as_of)

    demands = {
        name: Demand(season.needs, season.standby, trees.get(season.tree or ""))
        for name, season in seasons.items()
    }
    spans = {name: (season.span, demands[name]) for name, season in seasons.items()}
    system = System(
        (*components, *(Component(name, None, _life(event)) for name, event in stated.items())),
        lay_out(spans, view.as_of, years),
        tuple(_outages(view, components)),
        crews=operation(view).repair_crews,
        common_cause=tuple((kind, f.common_cause) for kind, f in view.settings(Failures).items()),
    )
    unforecast = tuple(one.name for one in components if one.lifetime is None)
    found = outlooks(view)
    off_calendar = tuple(name for name in unforecast if name in found and found[name].lifetime)
    planned = tuple(c.name for c in components if c.name in found and found[c.name].what_if)
    counted = {*train_of, *bound}
    return Setup(
        view.as_of,
        system,
        unforecast,
        tuple(assumed),
        demands,
        off_calendar,
        planned,
        ageless=tuple(name for name in assumed if _is_ageless(view, name)),
        outage_ahead=tuple(name for name in _outages_ahead(view) if name in counted),
        outside=tuple(name for name in plant.components if name not in counted),
    )


def _is_ageless(view: View, asset: str) -> bool:
    life = view.plant.kind_of(asset).assumed
    past = histories(view, view.plant.assets[asset].kind)[asset]
    return past.start is None and (life is None or life.shape > 1)


def _outages_ahead(view: View) -> list[str]:
    """None as of an earlier date, since what was planned by then is not known."""
    events = () if view.pinned else view.store.events()
    ahead = (e for e in events if e.type is EventType.OUTAGE and e.dated and e.time >= view.cutoff)
    return list(dict.fromkeys(event.asset for event in ahead))


def _components(
    view: View, assets: dict[str, None], train_of: dict[str, str]
) -> tuple[list[Component], list[str]]:
    plant, found, failures = view.plant, outlooks(view), view.settings(Failures)
    lives = {name: found[name].on_calendar(view.now) for name in assets if name in found}
    new_lives: dict[str | None, Lifetime] = {}
    components, assumed = [], []
    for name in assets:
        life, kind = lives.get(name), plant.assets[name].kind
        if life is None and plant.children(name):
            continue
        if life and life.new_life:
            # Sisters get the same object, so that it is tabulated once.
            new_lives.setdefault(kind, life.new_life)
        if life and life.assumed:
            assumed.append(name)
        # An asset with both parts and a forecast is a gate and an event, under different names.
        above = [EITHER + one if lives.get(one) else one for one in (name, *plant.ancestors(name))]
        components.append(
            Component(
                name,
                train_of.get(name),
                life.lifetime if life else None,
                max(view.now - life.origin, 0.0) / DAY if life else 0.0,
                new_lives.get(kind),
                kind,
                failures[kind].repair_days if kind in failures and life else None,
                tuple(above[0 if plant.children(name) else 1 : -1][::-1]),
            )
        )
    return components, assumed


def _outages(view: View, components: list[Component]) -> Iterator[Outage]:
    """Those under way. One with no end lasts until the asset is renewed, or else for ever."""
    affected: dict[str, dict[str, None]] = {}
    for one in components:
        for asset in (one.name, *view.plant.ancestors(one.name)):
            affected.setdefault(asset, {})[asset if asset == one.train else one.name] = None
    for asset, names in affected.items():
        events = [event for event in view.events(asset) if event.dated]
        renewed = max((e.time for e in events if e.type is EventType.RENEWAL), default=-np.inf)
        ends = [
            np.inf if event.end is None else event.end
            for event in events
            if event.type is EventType.OUTAGE and (event.end is not None or event.time >= renewed)
        ]
        if (end := max(ends, default=-np.inf)) > view.now:
            yield from (Outage(name, 0.0, (end - view.now) / DAY) for name in names)


def _bound_tree(view: View, name: str) -> tuple[FaultTree, dict[str, BasicEvent]]:
    """With bound events named after their components, and the events that are not bound."""
    stored = view.setting(StoredTree, name)
    if stored is None:
        raise WearlineError(
            f'A season needs the fault tree "{name}", which is not stored. Import it, or change '
            "the season's demand."
        )
    file, components = read_open_psa(name, stored.xml), set(view.plant.components)
    for event, asset in stored.bindings.items():
        if asset not in components:
            raise WearlineError(
                f'In the fault tree "{name}", {event} is bound to "{asset}", which is no '
                "component. Bind it again."
            )
    tree = file.tree
    own = {node: f"\n{name}\n{node}" for node in (*tree.gates, *tree.events, *tree.constants)}
    unbound = {own[e]: event for e, event in file.events.items() if e not in stored.bindings}
    return tree.renamed(own | stored.bindings), unbound


def _life(event: BasicEvent) -> Lifetime:
    if event.rate is None or event.rate < 1e-300:
        return FixedChance(event.probability)
    return WeibullLife(1 / event.rate / 24)
