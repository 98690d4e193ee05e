"""The Data page: files in and out, typed entries, and the plant's assets and kinds."""

from typing import Any

from wearline.components.layout import stack
from wearline.pages.data import assets, entries, files, history, kinds
from wearline.pages.page import Page, Query
from wearline.pages.tabs import tab_bar
from wearline.pages.wiring import Wiring
from wearline.services.view import View

_TABS = {
    "": ("Import files", files),
    "enter": ("Type in", entries),
    "assets": ("Assets", assets),
    "kinds": ("Kinds and limits", kinds),
    "stored": ("Undo and export", history),
}


def layout(view: View, query: Query) -> Any:
    current = query.get("tab", "") if query.get("tab") in _TABS else ""
    titles = {tab: title for tab, (title, _) in _TABS.items()}
    tabs = tab_bar(view, "data", titles, current, asset=query.get("asset"))
    return stack(tabs, _TABS[current][1].layout(view, query))


def callbacks(wire: Wiring) -> None:
    for _, module in _TABS.values():
        module.callbacks(wire)


PAGE = Page("data", "Data", "Engineer", "database", layout, callbacks)
