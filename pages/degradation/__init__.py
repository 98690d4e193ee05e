"""Degradation: one component's readings and where they are heading."""

from typing import Any

from dash import html

from wearline.components.controls import field, query_select
from wearline.components.graph import graph
from wearline.components.layout import card, empty_state, link_button, stack
from wearline.components.status import notice
from wearline.components.wear_figures import wear_figure
from wearline.pages.degradation import fit, readings
from wearline.pages.forecast_text import forecast_answer, forecast_notes
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import component_picker, no_assets_yet, picked_component
from wearline.pages.wiring import Wiring
from wearline.services import degradation
from wearline.services.forecasts import outlook
from wearline.services.states.discharge import PLATEAU, discharge_notes
from wearline.services.view import View


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    asset = picked_component(view, query)
    one, lives = outlook(view, asset), query.get("lives", "current")
    picture = degradation.picture(view, asset, all_lives=lives == "all")
    tools = [
        component_picker(view, asset),
        field("Show", query_select("lives", {"current": "This life", "all": "All lives"}, lives)),
        link_button("Remaining life", href(view, "remaining-life", asset=asset)),
    ]
    if view.plant.kind_of(asset).model == "markov":
        tools.append(link_button("Condition states", href(view, "states", asset=asset)))
    if picture is None:
        several = one.kind and len(view.signals(asset)) > 1
        fusing = href(view, "validation", kind=one.kind, tab="learning")
        nothing = empty_state(
            "No wear readings",
            f"{one.label} has no readings of a wear signal up to the as-of date.",
            link_button("Add readings", href(view, "data"), primary=True),
            link_button("Forecast from several signals", fusing) if several else None,
            symbol="graph-up",
        )
        return stack(forecast_answer(view, one), card(one.label, tools=tools[::2]), nothing)
    fitted = degradation.fit_of(view, asset)
    discharge = [note for note in discharge_notes(view, asset) if note != PLATEAU]
    derived = view.plant.kind_of(asset).source != "readings"
    chart = graph(wear_figure(picture), readings.Ids.CHART, "max(380px, 100vh - 330px)")
    return stack(
        forecast_answer(view, one),
        *forecast_notes(view, one),
        card(
            one.label, chart, html.Div(readings.picked_reading(asset), hidden=derived), tools=tools
        ),
        notice(" ".join(discharge)) if discharge else None,
        fit.fit_panel(view, one, fitted) if fitted else None,
        html.Div(readings.readings_panel(view, one), hidden=derived),
    )


def callbacks(wire: Wiring) -> None:
    fit.callbacks(wire)
    readings.callbacks(wire)


PAGE = Page("degradation", "Degradation", "Operate", "graph-up-arrow", layout, callbacks, live=True)
