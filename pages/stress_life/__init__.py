"""Stress life: a law fitted to a life test, and what a planned load does under such a law."""

from typing import Any

from wearline.components.layout import stack
from wearline.pages.page import Page, Query
from wearline.pages.picking import component_picker, no_assets_yet, picked_component
from wearline.pages.stress_life import life_test, load
from wearline.pages.tabs import tab_bar
from wearline.pages.wiring import Wiring
from wearline.services.view import View

_TABS = {"": "Life test", "load": "Load what-if"}


def layout(view: View, query: Query) -> Any:
    asked = query.get("asset")
    if query.get("tab") != "load":
        tabs = tab_bar(view, "stress-life", _TABS, "", life_test.chooser(), asset=asked)
        return stack(tabs, life_test.layout(view, asked))
    if not view.plant.assets:
        return stack(tab_bar(view, "stress-life", _TABS, "load"), no_assets_yet(view))
    asset = picked_component(view, query)
    tabs = tab_bar(view, "stress-life", _TABS, "load", component_picker(view, asset), asset=asset)
    return stack(tabs, load.layout(view, asset))


def callbacks(wire: Wiring) -> None:
    life_test.callbacks(wire)
    load.callbacks(wire)


PAGE = Page("stress-life", "Stress life", "Engineer", "thermometer-half", layout, callbacks)
