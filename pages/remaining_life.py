"""Remaining life: the whole distribution, comparisons, and what-if sliders that save nothing."""

import math
from enum import StrEnum
from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from wearline.components import controls
from wearline.components.controls import field
from wearline.components.graph import graph
from wearline.components.history_figure import history_figure
from wearline.components.layout import card, columns, hint, stack, toolbar
from wearline.components.life_figures import CURVES, Curve, life_figure
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.models.timescale import YEAR_DAYS, to_date, to_seconds
from wearline.pages.forecast_text import forecast_answer, forecast_notes
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import (
    component_picker,
    nearby_components,
    no_assets_yet,
    picked_component,
)
from wearline.pages.wiring import REFRESH, Wiring, parse_date
from wearline.services import remaining_life as service
from wearline.services.backtests.forecast_history import forecast_history
from wearline.services.forecasts import outlook
from wearline.services.outlook import Outlook
from wearline.services.stress.planned_load import unplanned
from wearline.services.view import View

_COMPARISONS = {
    "age": "Age alone",
    "assets": "Other assets",
    "models": "Other models",
    "methods": "Methods of calculation",
}
_PRESENT_LOAD = "At the present load"
_SLIDER_STEPS = 100


class Ids(StrEnum):
    ASSET = "life-asset"
    OPENING = "life-opening"
    HISTORY = "life-history"
    CURVE = "life-curve"
    COMPARE = "life-compare"
    OTHERS = "life-others"
    OTHERS_BOX = "life-others-box"
    CHART = "life-chart"
    TABLE = "remaining-life"
    BEFORE = "life-before"
    CHANCE = "life-chance"
    RISK = "life-risk"
    RISK_TIME = "life-risk-time"
    KNOB = "life-knob"
    FITTED = "life-fitted"
    RESET = "life-reset"
    WHAT_IF = "life-what-if"


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    one = outlook(view, picked_component(view, query))
    compared = _compared(view, one, {}, "age", [])
    tools = [component_picker(view, one.asset), controls.segments(Ids.CURVE, CURVES, "cdf")]
    chart = graph(_figure(one, compared, "cdf"), Ids.CHART, "max(340px, 100vh - 380px)")
    headers = [Column("Forecast", 190), Column("Likely", 170), Column("90 % range", 190)]
    headers.append(Column("Mean life left", 150, hint="From the last reading"))
    return stack(
        html.Div(_opening(view, one), id=Ids.OPENING),
        columns(
            card(one.label, chart, _comparison(view, one), tools=tools),
            stack(_questions(view, one), _sliders(view, one)),
            widths=(5, 2),
        ),
        card("Side by side", table(Ids.TABLE, headers, _rows(compared), most_rows=None)),
        html.Div(_history(view, one), id=Ids.HISTORY),
        dcc.Store(id=Ids.ASSET, data=one.asset),
    )


def _opening(view: View, one: Outlook) -> Any:
    return stack(forecast_answer(view, one), *forecast_notes(view, one))


def _history(view: View, one: Outlook) -> Any:
    history = forecast_history(view, one.asset)
    if history is None:
        return None
    return card(
        "How the forecast has moved",
        html.P(history.sentence),
        graph(history_figure(history), height=300),
        hint(history.method),
    )


def _comparison(view: View, one: Outlook) -> Any:
    others = {
        name: label
        for name, label in nearby_components(view, one.asset).items()
        if name != one.asset and view.plant.kind_of(name).scale == one.scale
    }
    sisters = [name for name in view.plant.of_kind(one.kind) if name in others][:5]
    chooser = field("Assets", controls.multi_select(Ids.OTHERS, others, sisters), width=420)
    return toolbar(
        field("Compare with", controls.select(Ids.COMPARE, _COMPARISONS, "age")),
        html.Div(chooser, id=Ids.OTHERS_BOX, hidden=True),
    )


def _questions(view: View, one: Outlook) -> Any:
    risk = view.info.tolerance
    if one.scale.dated:
        time = to_seconds(to_date(one.scale.after(one.now, YEAR_DAYS)))
        before = field("Chance before", controls.date_input(Ids.BEFORE, to_date(time)))
    else:
        time = float(f"{one.origin + min(one.range[1], one.age):.3g}")
        before = field(f"Chance before ({one.scale.unit})", controls.number_input(Ids.BEFORE, time))
    at_risk = field(
        f"{'Date' if one.scale.dated else 'Age'} at a risk of (%)",
        controls.number_input(Ids.RISK, round(100 * risk, 6), min=0, max=100),
    )
    return card(
        None,
        html.Div(
            [
                before,
                html.Output(service.chance_before(one, time), id=Ids.CHANCE),
                at_risk,
                html.Output(service.time_at_risk(one, risk), id=Ids.RISK_TIME),
            ],
            className="questions",
        ),
    )


def _sliders(view: View, one: Outlook) -> Any:
    sliders, fitted = [], {}
    for knob in service.knobs(view, one):
        step = 10.0 ** math.floor(math.log10((knob.high - knob.low) / _SLIDER_STEPS) + 0.5)
        low, high, value = (
            float(f"{round(end / step) * step:.10g}") for end in (knob.low, knob.high, knob.value)
        )
        fitted[knob.name] = value
        label = f"Limit {f'({knob.meaning})' if knob.meaning else ''}"
        slider = controls.slider({"type": Ids.KNOB, "name": knob.name}, low, high, step, value)
        if knob.name == service.LIMIT:
            sliders.append(field(label, slider))
        else:
            sliders.append(html.Div(field(knob.name, slider), title=knob.meaning))
    without_sliders: Any = "There is no fitted wear model to vary."
    if one.basis == "states":
        states = href(view, "states", asset=one.asset)
        without_sliders = dcc.Link("Try what the next inspection may find", href=states)
    load = href(view, "stress-life", tab="load", asset=one.asset)
    limit, parameters = sliders[:1], sliders[1:]
    return card(
        "What if",
        *limit,
        html.Details([html.Summary("Model parameters"), *parameters]) if parameters else None,
        html.P(id=Ids.WHAT_IF, role="status"),
        hint("Nothing here is saved." if sliders else without_sliders),
        hint(dcc.Link("Plan another temperature or load", href=load)) if one.kind else None,
        dcc.Store(id=Ids.FITTED, data=list(fitted.items())),
        tools=controls.button("Reset", Ids.RESET, hidden=not sliders),
    )


def _compared(
    view: View, one: Outlook, moved: dict[str, float], against: str, others: list[str]
) -> dict[str, Outlook]:
    found = {one.label: one}
    if one.what_if:
        found[_PRESENT_LOAD] = unplanned(one)
    if moved:
        found["What if"] = service.what_if(view, one, moved)
    if against == "assets":
        found |= {other.label: other for other in (outlook(view, name) for name in others)}
    elif against == "models":
        found |= service.by_each_model(view, one.asset)
    elif against == "methods":
        found |= {f"Textbook: {k}": v for k, v in service.by_each_method(view, one.asset).items()}
    elif by_age := service.by_age_alone(one):
        found[_COMPARISONS["age"]] = by_age
    return found


def _figure(one: Outlook, compared: dict[str, Outlook], shown: str) -> Any:
    curves = []
    for name, each in compared.items():
        if each.lifetime is not None and not each.over:
            _, median, high = each.range
            reach = min(median + 1.6 * (high - median) if high < math.inf else high, 4 * median)
            reach = min(reach, each.furthest)
            reach = reach if reach < math.inf else 10 * each.age
            curves.append(
                Curve(name, each.lifetime, each.origin, reach, name == _COMPARISONS["age"])
            )
    return life_figure(one.scale, curves, shown, one.now)


def _rows(compared: dict[str, Outlook]) -> list[Row]:
    return [
        [
            name,
            Cell(one.likely_text, one.scale.after(one.origin, one.range[1])),
            Cell(one.range_text, one.scale.after(one.origin, one.range[0])),
            Cell(service.mean_text(one), one.range[1]),
        ]
        for name, one in compared.items()
    ]


def _moved(fitted: dict[str, float], values: list[float | None]) -> dict[str, float]:
    pairs = zip(fitted.items(), values, strict=False)
    return {name: value for (name, was), value in pairs if value is not None and value != was}


def callbacks(wire: Wiring) -> None:
    knobs = Input({"type": Ids.KNOB, "name": ALL}, "value")
    page = (State(Ids.FITTED, "data"), State(Ids.ASSET, "data"))

    @wire.reads(
        Output(Ids.CHART, "figure"),
        Output(Ids.TABLE, "rowData"),
        Output(Ids.WHAT_IF, "children"),
        Output(Ids.OTHERS_BOX, "hidden"),
        *(Input(id, "value") for id in (Ids.CURVE, Ids.COMPARE, Ids.OTHERS)),
        knobs,
        REFRESH,
        *page,
        prevent_initial_call=True,
    )
    def redraw(
        view: View, shown: str, against: str, others: list, values: list, _: Any, *state: Any
    ) -> Any:
        one = outlook(view, state[1])
        compared = _compared(view, one, _moved(dict(state[0]), values), against, others or [])
        sentence = compared["What if"].sentence if "What if" in compared else ""
        rows = table_rows(_rows(compared))
        return _figure(one, compared, shown), rows, sentence, against != "assets"

    @wire.reads(
        Output(Ids.OPENING, "children"),
        Output(Ids.HISTORY, "children"),
        REFRESH,
        State(Ids.ASSET, "data"),
        prevent_initial_call=True,
    )
    def follow_new_data(view: View, _: Any, asset: str) -> Any:
        one = outlook(view, asset)
        return _opening(view, one), _history(view, one)

    @wire.reads(
        Output(Ids.CHANCE, "children"),
        Output(Ids.RISK_TIME, "children"),
        Input(Ids.BEFORE, "value"),
        Input(Ids.RISK, "value"),
        knobs,
        *page,
        prevent_initial_call=True,
    )
    def ask(view: View, before: Any, risk: float | None, values: list, *state: Any) -> Any:
        one = service.what_if(view, outlook(view, state[1]), _moved(dict(state[0]), values))
        if one.scale.dated:
            before = to_seconds(parse_date(before)) if before and before >= "1900" else None
        return (
            "" if before is None else service.chance_before(one, before),
            service.time_at_risk(one, risk / 100) if risk and 0 < risk < 100 else "",
        )

    wire.app.clientside_callback(
        "(_, fitted) => fitted.map(([, value]) => value)",
        Output({"type": Ids.KNOB, "name": ALL}, "value"),
        Input(Ids.RESET, "n_clicks"),
        State(Ids.FITTED, "data"),
        prevent_initial_call=True,
    )


PAGE = Page("remaining-life", "Remaining life", "Operate", "hourglass-split", layout, callbacks)
