"""What the parts of the Health page share."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc

from wearline.components.controls import button
from wearline.components.table import Cell
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.health.curve import ZONE_WORDS
from wearline.models.health.timeline import Span
from wearline.pages.page import href
from wearline.pages.wiring import Wiring
from wearline.services.health import groups
from wearline.services.view import View


class Shown(StrEnum):
    ASSET = "health-asset"


ASSET = State(Shown.ASSET, "data")
LATER: dict[str, Any] = {"prevent_initial_call": True}

_ZONE_TONES = {"A": Tone.ALARM, "B": Tone.WARNING}


def asset_cell(view: View, asset: str) -> Cell:
    return Cell(groups.label(view, asset), href=href(view, "health", asset=asset))


def signal_cell(view: View, asset: str, signal: str) -> Cell:
    return Cell(signal, href=href(view, "health", asset=asset, signal=signal))


def index_cell(index: float | None, zone: str | None) -> Cell:
    if index is None or zone is None:
        return Cell("none", tone=Tone.UNKNOWN)
    return Cell(f"{index:.2f}, {ZONE_WORDS[zone]} ({zone})", index, tone=_ZONE_TONES.get(zone))


def given(value: float | None, what: str) -> float:
    if value is None:
        raise WearlineError(f"Give a number for {what}.")
    return value


def zoom_tools(view: View, graph_id: str) -> list[Any]:
    """Buttons for the usual spans. The chart's span is kept in the store `<graph_id>-span`."""
    return [
        button("Last 30 days", f"{graph_id}-recent"),
        button("Whole record", f"{graph_id}-all"),
        dcc.Store(id=f"{graph_id}-span"),
        dcc.Store(id=f"{graph_id}-end", data=view.cutoff),
    ]


def follow_zoom(wire: Wiring, graph_id: str) -> Input:
    wire.app.clientside_callback(
        "(...values) => window.healthSpan(...values)",
        Output(f"{graph_id}-span", "data"),
        Input(graph_id, "relayoutData"),
        Input(f"{graph_id}-recent", "n_clicks"),
        Input(f"{graph_id}-all", "n_clicks"),
        State(f"{graph_id}-end", "data"),
        **LATER,
    )
    return Input(f"{graph_id}-span", "data")


def span_of(stored: list[float] | None) -> Span | None:
    return (min(stored), max(stored)) if stored and stored[0] != stored[1] else None
