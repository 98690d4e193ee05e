"""Typing in one inspection or event, and the list of events."""

from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, html

from wearline.components.controls import (
    button,
    date_input,
    field,
    number_input,
    query_select,
    select,
    text_input,
)
from wearline.components.layout import card, columns, hint, link_button, stack, toolbar
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES, TimeScale, to_seconds
from wearline.pages.data.forms import Form, grid, spanning
from wearline.pages.page import Query, href
from wearline.pages.picking import no_assets_yet
from wearline.pages.shell import own_plant_prompt
from wearline.pages.wiring import REFRESH, Wiring, notify, parse_date
from wearline.services.records import entering
from wearline.services.roles import Role
from wearline.services.view import View

READING, EVENT = Form("data-typed"), Form("data-event")
_MOST_EVENTS = 3000


class Ids(StrEnum):
    ASSET = "query-asset"
    SAVE_READING = "data-save-reading"
    SAVE_EVENT = "data-save-event"
    EVENTS = "data-events"
    REMOVE_EVENT = "data-remove-event"


def layout(view: View, query: Query) -> Any:
    plant = view.plant
    if not plant.assets:
        return no_assets_yet(view)
    rows, ids = _event_rows(view)
    headers = [Column("When", 130), Column("Asset", 150), Column("Event"), Column("Note", 380)]
    events = card(
        "Events",
        table(Ids.EVENTS, headers, rows, ids, most_rows=7, empty="No events yet"),
        tools=button("Remove the selected event", Ids.REMOVE_EVENT, "trash", needs="operator"),
    )
    if view.simulated:
        return stack(own_plant_prompt("Your own inspections and events"), events)
    inspected = (name for name in plant.components if plant.kind_of(name).signal)
    asset = (
        query["asset"]
        if query.get("asset") in plant.assets
        else next(inspected, plant.components[0])
    )
    picker = field("Asset", query_select("asset", {n: plant.label(n) for n in plant.assets}, asset))
    forecast = link_button("See its readings", href(view, "degradation", asset=asset))
    forms = columns(_reading_form(view, asset), _event_form(view, asset))
    return stack(toolbar(picker, forecast), forms, events)


def _when(view: View, form: Form, key: str, scale: TimeScale, label: str = "") -> Any:
    if scale.dated:
        day = None if label else view.workspace.today()
        return field(label or "Date", date_input(form.id(key), day))
    return field(f"{label or 'Age'} ({scale.unit})", number_input(form.id(key)))


def _time(scale: TimeScale, value: Any) -> float:
    if scale.dated:
        return to_seconds(parse_date(value))
    if value in (None, ""):
        raise WearlineError(f"Give the age in {scale.unit}.")
    return float(value)


def _reading_form(view: View, asset: str) -> Any:
    signals = entering.sister_signals(view, asset)
    if not signals:
        why = "This asset has no signal to read. Name one for its kind, under “Kinds and limits”."
        return card("An inspection", hint(why))
    names = {n: f"{n} ({s.unit})" if s and s.unit else n for n, s in signals.items()}
    words = entering.grades(view, asset, next(iter(signals)))
    value = text_input(READING.id("value"), list="data-grades", autocomplete="off")
    return card(
        "An inspection",
        grid(
            field("Signal", select(READING.id("signal"), names, next(iter(names)))),
            _when(view, READING, "time", entering.scale_of(view, asset)),
            field("Grade" if words else "Value", value),
            spanning(
                dbc.Checkbox(id=READING.id("replace"), label="Replace a reading at that time")
            ),
        ),
        html.Datalist([html.Option(value=word) for word in words], id="data-grades"),
        toolbar(button("Save the reading", Ids.SAVE_READING, primary=True, needs="operator")),
    )


def _event_form(view: View, asset: str) -> Any:
    scale = entering.scale_of(view, asset)
    types = {name: name.capitalize() for name in entering.EVENT_TYPES}
    return card(
        "An event",
        grid(
            field("What happened", select(EVENT.id("type"), types, "renewal")),
            _when(view, EVENT, "time", scale),
            _when(view, EVENT, "end", scale, "End of an outage"),
            spanning(field("Note", text_input(EVENT.id("note")))),
        ),
        toolbar(
            button("Save the event", Ids.SAVE_EVENT, primary=True, needs="operator"),
            hint("A renewal starts a new life."),
        ),
    )


def _event_rows(view: View) -> tuple[list[Row], list[int | None]]:
    events = entering.all_events(view)[:_MOST_EVENTS]
    rows: list[Row] = []
    for event in events:
        scale = (
            DATES
            if event.dated
            else TimeScale(view.plant.kind_of(event.asset).time_unit or "of age")
        )
        when = scale.moment(event.time) + (f" to {scale.moment(event.end)}" if event.end else "")
        label = view.plant.label(event.asset)
        rows.append([Cell(when, event.time), label, event.type.capitalize(), event.note])
    return rows, [event.id for event in events]


def callbacks(wire: Wiring) -> None:
    asset_state = State(Ids.ASSET, "value")

    @wire.writes(Role.OPERATOR, Input(Ids.SAVE_READING, "n_clicks"), asset_state, READING.state)
    def save_reading(view: View, _: int, asset: str, __: Any) -> None:
        form = READING.values()
        time = _time(entering.scale_of(view, asset), form["time"])
        value, replace = form["value"] or "", bool(form["replace"])
        notify(entering.add_reading(view, asset, form["signal"], time, value, replace))

    @wire.writes(Role.OPERATOR, Input(Ids.SAVE_EVENT, "n_clicks"), asset_state, EVENT.state)
    def save_event(view: View, _: int, asset: str, __: Any) -> None:
        form, scale = EVENT.values(), entering.scale_of(view, asset)
        end = None if form["end"] in (None, "") else _time(scale, form["end"])
        time = _time(scale, form["time"])
        notify(entering.add_event(view, asset, form["type"], time, form["note"] or "", end))

    @wire.writes(
        Role.OPERATOR, Input(Ids.REMOVE_EVENT, "n_clicks"), State(Ids.EVENTS, "selectedRows")
    )
    def remove_event(view: View, _: int, selected: list[dict] | None) -> None:
        if not selected:
            raise WearlineError("Select the event in the table first.")
        entering.remove_event(view, int(selected[0]["id"]))
        notify("The event is removed.")

    @wire.reads(Output(Ids.EVENTS, "rowData"), REFRESH, prevent_initial_call=True)
    def redraw(view: View, _: Any) -> Any:
        return table_rows(*_event_rows(view))
