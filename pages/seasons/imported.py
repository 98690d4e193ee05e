"""Importing a fault tree, and binding its events to components."""

from typing import Any

from dash import Input, Output, State, html, set_props

from wearline.components.controls import button, field, select, upload
from wearline.components.layout import fold, hint, stack, toolbar
from wearline.components.table import Cell, Column, table
from wearline.models.wording import number
from wearline.pages.seasons.ids import NOTHING, Ids
from wearline.pages.seasons.settings import tree_options
from wearline.pages.shell import own_plant_prompt
from wearline.pages.wiring import Wiring, notify
from wearline.services.importing.uploads import decoded
from wearline.services.roles import Role
from wearline.services.seasons import editing
from wearline.services.seasons.editing import StoredTree
from wearline.services.view import View

_TITLE = "Fault trees from Open-PSA files"


def panel(view: View) -> Any:
    if view.simulated:
        return fold(_TITLE, own_plant_prompt("Fault trees"))
    return fold(
        _TITLE,
        html.Div(upload(Ids.UPLOAD, "Drop an Open-PSA XML file here"), className="needs-engineer"),
        hint("To use a tree, choose it as a season's demand above."),
        html.Div(_stored(view, None), id=Ids.STORED),
    )


def _stored(view: View, name: str | None) -> Any:
    trees = view.settings(StoredTree)
    if not trees:
        return None
    name = name if name and name in trees else next(iter(trees))
    return stack(
        toolbar(
            field("Tree", select(Ids.STORED_NAME, trees.keys(), name)),
            button("Remove tree", Ids.REMOVE_TREE, needs="engineer"),
        ),
        html.Div(_events(view, name), id=Ids.STORED_EVENTS),
    )


def _events(view: View, name: str) -> Any:
    file, plant = editing.stored_file(view, name), view.plant
    bindings = view.settings(StoredTree)[name].bindings
    components = {one: plant.label(one) for one in plant.components}
    rows = (
        [
            event,
            file.tree.labels.get(event, ""),
            Cell(number(one.probability), one.probability) if one.rate is None else "",
            "" if one.rate is None else Cell(number(one.rate), one.rate),
            components.get(bindings.get(event, ""), bindings.get(event, "")),
        ]
        for event, one in file.events.items()
    )
    stated = Column("Probability", numeric=True), Column("Rate (per hour)", numeric=True)
    sources = {NOTHING: "The file's own figure"} | components
    return stack(
        toolbar(
            field("Event", select(Ids.EVENT, file.events.keys(), next(iter(file.events), None))),
            field("Takes its forecast from", select(Ids.COMPONENT, sources, NOTHING)),
            button("Bind", Ids.BIND, primary=True, needs="engineer"),
        ),
        table(
            Ids.BINDINGS, ["Event", Column("Label", 200), *stated, "Bound to"], rows, most_rows=8
        ),
    )


def _show(view: View, name: str | None) -> None:
    set_props(Ids.STORED, {"children": _stored(view.fresh(), name)})
    options = [{"value": value, "label": label} for value, label in tree_options(view).items()]
    set_props(Ids.SEASON_TREE, {"options": options})


def callbacks(wire: Wiring) -> None:
    @wire.writes(Role.ENGINEER, Input(Ids.UPLOAD, "contents"), State(Ids.UPLOAD, "filename"))
    def import_tree(view: View, contents: str, file_name: str) -> None:
        # Otherwise the same file, once corrected, could not be dropped again.
        set_props(Ids.UPLOAD, {"contents": None})
        name, probability = editing.import_tree(view, *decoded([file_name], [contents])[0])
        notify(
            f"Imported {name}. With the file's own figures its probability is {probability:.6g}."
        )
        _show(view, name)

    @wire.reads(
        Output(Ids.STORED_EVENTS, "children"),
        Input(Ids.STORED_NAME, "value"),
        inline=True,
        prevent_initial_call=True,
    )
    def show_events(view: View, name: str) -> Any:
        return _events(view, name)

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.BIND, "n_clicks"),
        *(State(id, "value") for id in (Ids.STORED_NAME, Ids.EVENT, Ids.COMPONENT)),
    )
    def bind(view: View, _: int, name: str, event: str, component: str) -> None:
        editing.bind(view, name, event, None if component == NOTHING else component)
        _show(view, name)

    @wire.writes(Role.ENGINEER, Input(Ids.REMOVE_TREE, "n_clicks"), State(Ids.STORED_NAME, "value"))
    def remove_tree(view: View, _: int, name: str) -> None:
        editing.remove_tree(view, name)
        notify(f"Removed {name}.")
        _show(view, None)
