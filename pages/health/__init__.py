"""Health: the index of the plant, a train, a component or one signal, and its thresholds."""

from enum import StrEnum
from typing import Any

from dash import Output, State, dcc, html
from dash.exceptions import PreventUpdate

from wearline.components.controls import query_select
from wearline.components.layout import answer, columns, empty_state, link_button, stack
from wearline.components.status import icon, notice
from wearline.pages.health import details, setup, signal, suggestions, summary, tuning
from wearline.pages.health.common import ASSET, LATER, Shown
from wearline.pages.page import Page, Query, href
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.health import groups
from wearline.services.health.latest import latest_indices
from wearline.services.view import View

_MOST_CHOICES = 300


class Ids(StrEnum):
    BODY = "health-body"
    INDEXED = "health-indexed"


def layout(view: View, query: Query) -> Any:
    latest_indices(view)
    asset, known = query.get("asset", groups.PLANT), groups.indexed(view)
    offered = {
        name: "\u2003" * (1 + len(list(view.plant.ancestors(name))))
        + groups.label(view, name)
        + ("" if name in known else " (no index)")
        for name in view.plant.descendants(None)
        if name in known or groups.usable_signals(view, name)
    }
    if not offered:
        return empty_state(
            "There are no dated signals to build a health index from",
            "Import a file with a time column and a column for each sensor, such as a SCADA "
            "export. Add a failure log, and thresholds can be tuned against it.",
            link_button("Import files", href(view, "data"), primary=True),
            symbol="heart-pulse",
        )
    remark = None
    if asset not in offered:
        if asset in view.plant.assets:
            remark = notice(f"{groups.label(view, asset)} has no signals, so no health index.")
        asset = groups.PLANT if known else next(iter(offered))
    chosen = (
        query.get("signal") if query.get("signal") in groups.usable_signals(view, asset) else None
    )
    if len(offered) > _MOST_CHOICES:
        parent = view.plant.assets[asset].parent if asset else None
        near = {*view.plant.children(parent), *view.plant.children(asset or None)}
        offered = {name: text for name, text in offered.items() if name in near}
    choices = {groups.PLANT: view.info.name} | offered if known else offered
    body = signal.layout(view, asset, chosen) if chosen else _asset_view(view, asset)
    return stack(
        _trail(view, asset, chosen, choices),
        remark,
        html.Div(body, id=Ids.BODY),
        dcc.Store(id=Shown.ASSET, data=asset),
        dcc.Store(id=Ids.INDEXED, data=None if chosen else asset in known),
    )


def _trail(view: View, asset: str, chosen: str | None, choices: dict[str, str]) -> html.Nav:
    above = [groups.PLANT, *reversed(list(view.plant.ancestors(asset)))] if asset else []
    steps: list[Any] = []
    for name in [*above, asset] if chosen else above:
        link = dcc.Link(groups.label(view, name), href=href(view, "health", asset=name))
        steps += [link, icon("chevron-right")]
    if chosen:
        steps.append(html.Strong(chosen))
    else:
        # Bootstrap's select would show the plant's empty name as no choice at all.
        options = {name or "(plant)": text for name, text in choices.items()}
        picker = query_select("asset", options, asset or "(plant)")
        steps.append(html.Label([html.Span("Asset", className="visually-hidden"), picker]))
    return html.Nav(steps, className="health-trail", **{"aria-label": "Place in the plant"})


def _asset_view(view: View, asset: str) -> html.Div:
    if asset not in groups.indexed(view):
        return stack(
            answer(
                f"{groups.label(view, asset)} has no health index yet.",
                "Choose the signals that tell of its health, such as temperatures and vibration.",
            ),
            setup.inputs_card(view, asset, open=True),
        )
    top, scores = tuning.layout(view, asset)
    return stack(
        summary.layout(view, asset),
        top,
        columns(*scores, details.drivers_card(view, asset), widths=(1.05, 0.85, 2.35)),
        suggestions.layout(),
        details.tables(view, asset),
        setup.inputs_card(view, asset, open=False),
        tuning.history_card(view, asset),
        setup.wear_card(view, asset),
        summary.method(),
    )


def callbacks(wire: Wiring) -> None:
    for part in (summary, tuning, suggestions, details, setup, signal):
        part.callbacks(wire)

    @wire.reads(
        Output(Ids.BODY, "children"),
        Output(Ids.INDEXED, "data"),
        REFRESH,
        ASSET,
        State(Ids.INDEXED, "data"),
        **LATER,
    )
    def rebuild(view: View, _: Any, asset: str, was_indexed: bool | None) -> Any:
        """Only gaining or losing its index changes which cards an asset has."""
        if was_indexed in (None, asset in groups.indexed(view)):
            raise PreventUpdate
        return _asset_view(view, asset), not was_indexed


PAGE = Page("health", "Health", "Operate", "heart-pulse", layout, callbacks)
