"""The plant's kinds, and the form that sets a kind's limit, bands, clock and assumed life."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components.controls import button, field, number_input, select, text_input
from wearline.components.layout import card, columns, hint, toolbar
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.components.theme import Tone
from wearline.models.wording import quantity
from wearline.pages.data.forms import Form, edit_selected, grid
from wearline.pages.page import Query
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services import editing
from wearline.services.records import asset_editing
from wearline.services.records.asset_editing import Kind
from wearline.services.roles import Role
from wearline.services.view import View

FORM = Form("data-kind")
_DIRECTIONS = {"": "Toward the limit", "up": "Upward", "down": "Downward"}


class Ids(StrEnum):
    TABLE = "data-kinds"
    EDITOR = "data-kind-editor"
    EDITED = "data-kind-edited"
    NEW = "data-new-kind"
    SAVE = "data-save-kind"
    REMOVE = "data-remove-kind"


def layout(view: View, query: Query) -> Any:
    plant = view.plant
    asset = plant.assets.get(query.get("asset", ""))
    name = query.get("kind") or (asset.kind if asset else None) or next(iter(plant.kinds), None)
    headers = [Column("Kind", 120), Column("Assets", 70, numeric=True), Column("Life ends at", 130)]
    kinds = card(
        "Kinds",
        hint("Assets of one kind share a limit and a fitted model. Select one to change it."),
        table(Ids.TABLE, headers, *_rows(view), most_rows=None, empty="No kinds yet"),
        tools=button("New kind", Ids.NEW, "plus-lg", needs="engineer"),
    )
    return columns(kinds, html.Div(_editor(view, name), id=Ids.EDITOR), widths=[2, 3])


def _rows(view: View) -> tuple[list[Row], list[str]]:
    def ending(kind: Kind) -> Cell | str:
        if kind.model == "markov":
            return "The worst state"
        if kind.limit is not None:
            return Cell(quantity(kind.limit, kind.unit, 5), kind.limit)
        return f"Assumed: {quantity(kind.assumed.years, 'years')}" if kind.assumed else "Not set"

    kinds = view.plant.kinds
    return [[n, len(view.plant.of_kind(n)), ending(k)] for n, k in kinds.items()], list(kinds)


def _editor(view: View, name: str | None) -> Any:
    known = view.plant.kinds.get(name or "")
    name, kind = (name, known) if known else (None, Kind())

    def text(label: str, key: str, value: str | None, note: str | None = None, **props: Any) -> Any:
        return field(label, text_input(FORM.id(key), value or "", **props), note)

    def figure(label: str, key: str, value: float | None, note: str | None = None) -> Any:
        return field(label, number_input(FORM.id(key), value), note)

    assumed = kind.assumed
    signals = [html.Option(value=s) for s in asset_editing.kind_signals(view, name or "")]
    fields = grid(
        None if name else text("Name", "name", ""),
        text("Wear signal", "signal", kind.signal, "The one that ends a life", list="data-signals"),
        figure("Limit", "limit", kind.limit),
        text("Unit", "unit", kind.unit),
        figure("Limit is uncertain by ±", "limit_spread", kind.limit_spread or None),
        field("Wear runs", select(FORM.id("direction"), _DIRECTIONS, kind.direction or "")),
        figure("Gauge resolution", "resolution", kind.resolution, "Blank: from the readings"),
        figure("Run-in (days)", "run_in_days", kind.run_in_days or None, "Left out of each life"),
        text("Time unit", "time_unit", kind.time_unit, "Blank where there are dates"),
        figure("Time units a day", "per_day", kind.per_day, "Puts cycles on the calendar"),
        figure(
            "Assumed life (years)",
            "assumed_years",
            assumed.years if assumed else None,
            "Where there are no readings",
        ),
        figure(
            "Its Weibull shape",
            "assumed_shape",
            assumed.shape if assumed else None,
            "1: random; above 1: wear-out",
        ),
    )
    actions = toolbar(
        button("Save" if name else "Add the kind", Ids.SAVE, primary=True, needs="engineer"),
        button("Remove", Ids.REMOVE, "trash", needs="engineer", hidden=not name),
    )
    edited = dcc.Store(id=Ids.EDITED, data=[name, editing.version_of(known) if name else None])
    choices = html.Datalist(signals, id="data-signals")
    unread = asset_editing.unread_note(view, name) if name else ""
    warning = notice(unread, Tone.WARNING) if unread else None
    return card(name or "A new kind", warning, fields, choices, _bands(kind), actions, edited)


def _bands(kind: Kind) -> Any:
    """Always with spare rows to add a band in."""
    bands = [(band.name, band.until) for band in kind.bands]
    rows = [
        html.Div(
            [
                field(f"Band {row + 1}", text_input(FORM.id(f"band:{row}"), name)),
                field("Until", number_input(FORM.id(f"until:{row}"), until)),
            ]
        )
        for row, (name, until) in enumerate(bands + [("", None)] * max(1, 4 - len(bands)))
    ]
    title = html.Summary(f"Condition bands ({', '.join(name for name, _ in bands) or 'none'})")
    why = hint("From best to worst. Each lasts until its level; leave the last one's level blank.")
    body = html.Div([why, html.Div(rows, className="data-bands")])
    return html.Details([title, body], className="data-details")


def callbacks(wire: Wiring) -> None:
    editor, edited = Output(Ids.EDITOR, "children", allow_duplicate=True), State(Ids.EDITED, "data")
    edit_selected(wire, Ids.TABLE, Ids.NEW, Ids.EDITOR, _editor)

    @wire.writes(Role.ENGINEER, editor, Input(Ids.SAVE, "n_clicks"), edited, FORM.state)
    def save(view: View, _: int, which: list, __: Any) -> Any:
        form: dict[str, Any] = {
            key: None if value == "" else value for key, value in FORM.values().items()
        }
        name = form.pop("name", None) or which[0] or ""
        rows = range(sum(key.startswith("band:") for key in form))
        bands = [(form.pop(f"band:{row}"), form.pop(f"until:{row}")) for row in rows]
        form |= {
            "unit": form["unit"] or "",
            **{key: form[key] or 0.0 for key in ("limit_spread", "run_in_days")},
        }
        asset_editing.save_kind(
            view, name, which[1], [b for b in bands if b != (None, None)], **form
        )
        notify(f"{name} is saved.")
        return _editor(view.fresh(), name)

    @wire.writes(Role.ENGINEER, editor, Input(Ids.REMOVE, "n_clicks"), edited)
    def remove(view: View, _: int, which: list) -> Any:
        asset_editing.remove_kind(view, which[0] or "")
        notify(f"{which[0]} is removed.")
        return _editor(view.fresh(), None)

    @wire.reads(Output(Ids.TABLE, "rowData"), REFRESH, prevent_initial_call=True)
    def redraw(view: View, _: Any) -> Any:
        return table_rows(*_rows(view))
