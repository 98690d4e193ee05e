"""A component's readings as a table, and excluding a bad one."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update

from wearline.components.controls import button
from wearline.components.layout import fold, hint
from wearline.components.table import Cell, Column, table
from wearline.models.wording import quantity
from wearline.pages.wiring import Wiring, notify
from wearline.services import degradation
from wearline.services.outlook import Outlook
from wearline.services.roles import Role
from wearline.services.view import View

_MOST_ROWS = 500


class Ids(StrEnum):
    CHART = "degradation-chart"
    TABLE = "readings"
    ASSET = "degradation-asset"
    PICKED = "degradation-picked"
    PICKED_TEXT = "degradation-picked-text"
    EXCLUDE = "degradation-exclude"


def picked_reading(asset: str) -> Any:
    text = "Click a reading, here or in the table below, to exclude it from the fit."
    return html.Div(
        [
            html.Span(text, id=Ids.PICKED_TEXT, className="hint"),
            button("Exclude", Ids.EXCLUDE, hidden=True),
            dcc.Store(id=Ids.PICKED),
            dcc.Store(id=Ids.ASSET, data=asset),
        ],
        className="tools needs-engineer",
    )


def readings_panel(view: View, one: Outlook) -> Any:
    stored = degradation.stored_readings(view, one.asset)
    signal = view.plant.kind_of(one.asset).signal or ""
    latest, excluded = stored[::-1][:_MOST_ROWS], set(view.excluded(one.asset, signal))
    words = view.signals(one.asset)[signal].labels if len(stored) else ()
    rows = [
        [
            Cell(one.scale.moment(time, 1 if time % 86400 == 0 else 0), time),
            words[int(value)] if words else Cell(f"{value:.6g}", value),
            "Excluded" if time in excluded else "",
        ]
        for time, value in zip(latest.times.tolist(), latest.values.tolist(), strict=True)
    ]
    titles = [one.scale.axis_title, f"{signal} ({one.unit})" if one.unit else signal, "Note"]
    more = f"The latest {_MOST_ROWS} are listed. The Data page exports them all."
    return fold(
        f"Readings ({len(stored):,})",
        table(Ids.TABLE, [Column(title) for title in titles], rows, latest.times.tolist(), 8),
        hint(more) if len(stored) > _MOST_ROWS else None,
    )


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.PICKED, "data"),
        Output(Ids.PICKED_TEXT, "children"),
        Output(Ids.EXCLUDE, "children"),
        Output(Ids.EXCLUDE, "hidden"),
        Input(Ids.CHART, "clickData"),
        Input(Ids.TABLE, "selectedRows"),
        State(Ids.ASSET, "data"),
        prevent_initial_call=True,
    )
    def pick(view: View, click: dict | None, rows: list | None, asset: str) -> Any:
        if ctx.triggered_id == Ids.TABLE:
            near = rows[0]["id"] if rows else None
        else:
            near = click["points"][0].get("customdata") if click else None
        if near is None:
            return no_update
        time, value, excluded = degradation.reading_near(view, asset, near)
        kind = view.plant.kind_of(asset)
        text = f"Reading {kind.scale.at(time)}"
        if kind.model != "markov":
            text += f": {quantity(value, kind.unit, 5)}"
        return [time, not excluded], text, "Include again" if excluded else "Exclude", False

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.EXCLUDE, "n_clicks"),
        State(Ids.ASSET, "data"),
        State(Ids.PICKED, "data"),
    )
    def exclude(view: View, _: int, asset: str, picked: list) -> None:
        degradation.set_excluded(view, asset, *picked)
        notify("The reading is excluded from fits." if picked[1] else "The reading counts again.")
