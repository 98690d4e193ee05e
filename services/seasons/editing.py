"""Changing the seasons and the imported fault trees, and exporting a season's tree."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from wearline.data.open_psa import BasicEvent, TreeFile, read_open_psa, write_open_psa, xml_text
from wearline.data.settings.seasons import Failures, Operation, Season, StoredTree
from wearline.models.errors import WearlineError
from wearline.models.system.diagram import Diagram
from wearline.models.wording import count, listing
from wearline.services.editing import require_own_plant
from wearline.services.seasons.causes import node_label
from wearline.services.seasons.risks import season_risks, season_tree
from wearline.services.seasons.setup import counted_trains
from wearline.services.view import View

__all__ = ["Failures", "Operation", "Season", "StoredTree"]


def save_season(view: View, old_name: str | None, name: str, seen: str, **values: Any) -> None:
    """With no `old_name` it is a new season. `seen` is the version of the old one."""
    season, name, trains = Season.of(**values), name.strip(), len(counted_trains(view))
    if not name:
        raise WearlineError("Give the season a name.")
    if (season.needs or 0) > trains:
        raise WearlineError(
            f"The plant has {count(trains, 'train')}, so it cannot need {season.needs}."
        )
    with view.write() as transaction:
        if name != old_name and name in transaction.settings(Season):
            raise WearlineError(f'There is already a season named "{name}".')
        if season.tree and season.tree not in transaction.settings(StoredTree):
            raise WearlineError(f'There is no fault tree named "{season.tree}".')
        transaction.save(old_name or name, season, seen=seen)
        if old_name and old_name != name:
            transaction.remove(Season, old_name, f"Renamed to {name}")
            transaction.save(name, season)


def remove_season(view: View, name: str) -> None:
    with view.write() as transaction:
        transaction.remove(Season, name)


def add_usual_seasons(view: View) -> None:
    """Winter needs every train, and summer half of them."""
    half = max((len(counted_trains(view)) + 1) // 2, 1)
    with view.write() as transaction:
        if not transaction.settings(Season):
            transaction.save("Winter", Season(start="10-01", end="03-31"))
            transaction.save("Summer", Season(start="04-01", end="09-30", needs=half))


def stored_file(view: View, name: str) -> TreeFile:
    stored = view.setting(StoredTree, name)
    if stored is None:
        raise WearlineError(f'There is no fault tree named "{name}".')
    return read_open_psa(name, stored.xml)


def import_tree(view: View, file_name: str, data: bytes) -> tuple[str, float]:
    """Stores it under its file's name, and returns that with its probability as the file has it.

    An event whose name or label is a component's is bound to it. Importing again keeps bindings.
    """
    require_own_plant(view)
    name, file = PurePath(file_name).stem, read_open_psa(file_name, data)
    probability = float(Diagram(file.tree).probability(file.probabilities))
    components = {view.plant.label(one): one for one in view.plant.components}
    components |= {one: one for one in view.plant.components}
    matches = {e: components.get(e) or components.get(file.tree.label(e)) for e in file.events}
    with view.write() as transaction:
        old = transaction.settings(StoredTree).get(name)
        known = matches | (old.bindings if old else {})
        bindings = {event: one for event, one in known.items() if one and event in file.events}
        transaction.save(name, StoredTree(xml=xml_text(data), bindings=bindings))
    return name, probability


def bind(view: View, name: str, event: str, component: str | None) -> None:
    """With no `component`, the event goes back to the file's probability."""
    if component is not None and component not in view.plant.components:
        raise WearlineError(f'There is no component named "{component}".')
    with view.write() as transaction:
        stored = transaction.settings(StoredTree).get(name)
        if stored is None:
            raise WearlineError(f'There is no fault tree named "{name}".')
        bindings = {e: one for e, one in {**stored.bindings, event: component}.items() if one}
        transaction.save(name, stored.changed(bindings=bindings))


def remove_tree(view: View, name: str) -> None:
    with view.write() as transaction:
        if users := [
            n for n, season in transaction.settings(Season).items() if season.tree == name
        ]:
            raise WearlineError(f'"{name}" is the demand of {listing(users)}. Change that first.')
        transaction.remove(StoredTree, name)


def export_tree(view: View, key: str | None) -> tuple[str, str]:
    """The season's title, and its tree with each event's chance of being lost in that season."""
    risks = season_risks(view.waiting())
    found, title = season_tree(risks, key), risks.season(key).title
    labels = {node: node_label(view.plant, found.tree, node) for node in found.tree.nodes}
    chances = map(BasicEvent, found.p.mean(axis=1).tolist())
    events = dict(zip(found.tree.events, chances, strict=True))
    return title, write_open_psa(title, TreeFile(replace(found.tree, labels=labels), events))
