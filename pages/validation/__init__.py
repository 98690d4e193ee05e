"""Validation: how well a kind's past was forecast, and the earlier lives that it learns from."""

from typing import Any

from wearline.components.controls import field, query_select
from wearline.components.layout import empty_state, link_button, stack
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import no_assets_yet
from wearline.pages.tabs import tab_bar
from wearline.pages.validation import learning, results
from wearline.pages.wiring import Wiring
from wearline.services.backtests.validation import testable_kinds
from wearline.services.fits import has_wear_model
from wearline.services.view import View

_TABS = {"backtest": "Backtest", "learning": "Earlier lives and fused signals"}


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    kinds = testable_kinds(view)
    if not kinds:
        return empty_state(
            "There are no forecasts to test",
            "A backtest replays the readings of a wear signal, and no kind has any yet.",
            link_button("Add readings", href(view, "data"), primary=True),
        )
    asset = view.plant.assets.get(query.get("asset", ""))
    wanted = (query.get("kind"), asset and asset.kind)
    kind = next((name for name in wanted if name in kinds), None) or kinds[0]
    usual = "backtest" if has_wear_model(view.plant.kind(kind)) else "learning"
    tab = query["tab"] if query.get("tab") in _TABS else usual
    picker = field("Kind", query_select("kind", kinds, kind))
    tabs = tab_bar(view, "validation", _TABS, tab, picker, kind=kind)
    body = results.layout(view, kind, query) if tab == "backtest" else learning.layout(view, kind)
    return stack(tabs, body)


def callbacks(wire: Wiring) -> None:
    results.callbacks(wire)
    learning.callbacks(wire)


PAGE = Page("validation", "Validation", "Engineer", "clipboard-check", layout, callbacks)
