"""Condition states: the chain of a kind, the forecasts from it, and its set-up."""

from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components.controls import field, query_select
from wearline.components.layout import empty_state, link_button, stack, toolbar
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import nearby_components
from wearline.pages.states import results, setup
from wearline.pages.states.ids import Ids
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.states.prospects import default_asset
from wearline.services.view import View


def layout(view: View, query: Query) -> Any:
    asset = default_asset(view, query.get("asset"))
    if asset is None:
        return empty_state(
            "No asset has condition states yet",
            "Drop a file of gradings on the Data page: an asset, a date and a grade in each row. "
            "Grades may be numbers or words.",
            link_button("Add gradings", href(view, "data"), primary=True),
            symbol="diagram-3",
        )
    plant, kind = view.plant, view.plant.assets[asset].kind
    assert kind is not None
    choices = {
        n: text for n, text in nearby_components(view, asset).items() if plant.assets[n].kind
    }
    picker = toolbar(field("Component", query_select("asset", choices, asset)))
    return stack(
        dcc.Store(id=Ids.SUBJECT, data={"asset": asset, "kind": kind}),
        html.Div(
            [html.Div(results.sections(view, asset, kind), id=Ids.RESULTS), picker],
            className="states-top",
        ),
        html.Div(setup.forms(view, kind), id=Ids.SETUP),
    )


def callbacks(wire: Wiring) -> None:
    subject, later = State(Ids.SUBJECT, "data"), {"prevent_initial_call": True, "inline": True}

    @wire.reads(Output(Ids.RESULTS, "children"), REFRESH, subject, **later)
    def redraw(view: View, _: Any, about: dict[str, str]) -> Any:
        return results.sections(view, about["asset"], about["kind"])

    @wire.reads(
        Output(Ids.WHAT_IF, "children"),
        Input(Ids.FOUND, "value"),
        Input(Ids.WAIT, "value"),
        subject,
        **later,
    )
    def suppose(view: View, found: str, wait: float | None, about: dict[str, str]) -> Any:
        return results.supposed(view, about["asset"], about["kind"], int(found), wait)

    setup.callbacks(wire)


PAGE = Page("states", "Condition states", "Engineer", "diagram-3", layout, callbacks)
