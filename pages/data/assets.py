"""The plant's tree of assets, and the form that adds or changes one."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components.controls import button, date_input, field, select, text_input
from wearline.components.layout import card, columns, hint, toolbar
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.pages.data.forms import Form, edit_selected, grid, with_blank
from wearline.pages.page import Query
from wearline.pages.wiring import REFRESH, Wiring, notify, parse_date
from wearline.services import editing
from wearline.services.records import asset_editing
from wearline.services.roles import Role
from wearline.services.view import View

FORM = Form("data-asset")


class Ids(StrEnum):
    TABLE = "data-assets"
    EDITOR = "data-asset-editor"
    EDITED = "data-asset-edited"
    NEW = "data-new-asset"
    SAVE = "data-save-asset"
    REMOVE = "data-remove-asset"


def layout(view: View, query: Query) -> Any:
    headers = [
        Column("Asset", 150),
        Column("Part of", 90),
        Column("Kind", 100),
        Column("Commissioned"),
    ]
    tree = card(
        "Assets",
        hint("Select one to change it."),
        table(
            Ids.TABLE,
            [*headers, Column("Readings", 90, numeric=True)],
            *_rows(view),
            most_rows=11,
            empty="No assets yet",
        ),
        tools=button("New asset", Ids.NEW, "plus-lg", needs="engineer"),
    )
    return columns(tree, html.Div(_editor(view, query.get("asset")), id=Ids.EDITOR), widths=[5, 3])


def _rows(view: View) -> tuple[list[Row], list[str]]:
    plant = view.plant
    names = list(plant.descendants(None))
    rows: list[Row] = []
    for name in names:
        asset, indent = plant.assets[name], "\u2003" * len(list(plant.ancestors(name)))
        rows.append(
            [
                Cell(indent + plant.label(name), plant.label(name)),
                plant.label(asset.parent) if asset.parent else "",
                asset.kind or "",
                str(asset.commissioned or ""),
                sum(signal.count for signal in view.signals(name).values()),
            ]
        )
    return rows, names


def _editor(view: View, name: str | None) -> Any:
    plant = view.plant
    known = plant.assets.get(name or "")
    name, asset = (name, known) if known else (None, asset_editing.Asset())
    own = {name, *plant.descendants(name)} if name else set()
    parents = {"": "The plant"} | {n: plant.label(n) for n in plant.assets if n not in own}
    fields = grid(
        field(
            "Name",
            text_input(FORM.id("name"), name or "", disabled=bool(name)),
            "As in your files; permanent",
        ),
        field("Shown as", text_input(FORM.id("label"), asset.label or ""), "Blank: its name"),
        field("Part of", select(FORM.id("parent"), parents, asset.parent or "")),
        field("Kind", select(FORM.id("kind"), with_blank(plant.kinds, "None"), asset.kind or "")),
        field(
            "Commissioned",
            date_input(FORM.id("commissioned"), asset.commissioned),
            "Age counts from here",
        ),
    )
    actions = toolbar(
        button("Save" if name else "Add the asset", Ids.SAVE, primary=True, needs="engineer"),
        button("Remove", Ids.REMOVE, "trash", needs="engineer", hidden=not name),
    )
    edited = dcc.Store(id=Ids.EDITED, data=[name, editing.version_of(known) if name else None])
    return card(plant.label(name) if name else "A new asset", fields, actions, edited)


def callbacks(wire: Wiring) -> None:
    editor, edited = Output(Ids.EDITOR, "children", allow_duplicate=True), State(Ids.EDITED, "data")
    edit_selected(wire, Ids.TABLE, Ids.NEW, Ids.EDITOR, _editor)

    @wire.writes(Role.ENGINEER, editor, Input(Ids.SAVE, "n_clicks"), edited, FORM.state)
    def save(view: View, _: int, which: list, __: Any) -> Any:
        form = {key: value or None for key, value in FORM.values().items()}
        name = form.pop("name") or ""
        if form["commissioned"]:
            form["commissioned"] = parse_date(form["commissioned"], "The commissioning date")
        asset_editing.save_asset(view, which[0] or name, which[1], **form)
        notify(f"{name} is saved.")
        return _editor(view.fresh(), which[0] or name)

    @wire.writes(Role.ENGINEER, editor, Input(Ids.REMOVE, "n_clicks"), edited)
    def remove(view: View, _: int, which: list) -> Any:
        asset_editing.remove_asset(view, which[0] or "")
        notify(f"{which[0]} is removed.")
        return _editor(view.fresh(), None)

    @wire.reads(Output(Ids.TABLE, "rowData"), REFRESH, prevent_initial_call=True)
    def redraw(view: View, _: Any) -> Any:
        return table_rows(*_rows(view))
