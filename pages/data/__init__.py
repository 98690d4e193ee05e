"""The Data page: files in and out, typed entries, and the plant's assets and kinds."""

from typing import Any

from dash import Output, html

from wearline.components.layout import answer, stack
from wearline.models.wording import count, listing
from wearline.pages.data import assets, entries, files, history, kinds
from wearline.pages.page import Page, Query
from wearline.pages.tabs import tab_bar
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.records import entering
from wearline.services.view import View

_HOLDINGS = "data-holdings"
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
    return stack(
        html.Div(_holdings(view), id=_HOLDINGS), tabs, _TABS[current][1].layout(view, query)
    )


def _holdings(view: View) -> Any:
    assets, name = view.plant.assets, view.info.name
    readings = sum(signal.count for asset in assets for signal in view.signals(asset).values())
    amounts = {"asset": len(assets), "reading": readings, "event": len(entering.all_events(view))}
    held = (
        listing([count(amount, what) for what, amount in amounts.items() if amount])
        if assets
        else ""
    )
    sentence = (
        f"{name} holds {held}." if held else f"{name} is empty. Start with a file of readings."
    )
    where = html.Span(view.store.location, className="data-location")
    kept = (
        "It is simulated, and rebuilt from time to time in "
        if view.simulated
        else "It is stored in "
    )
    return answer(sentence, [kept, where])


def callbacks(wire: Wiring) -> None:
    @wire.reads(Output(_HOLDINGS, "children"), REFRESH, prevent_initial_call=True)
    def recount(view: View, _: Any) -> Any:
        return _holdings(view)

    for _, module in _TABS.values():
        module.callbacks(wire)


PAGE = Page("data", "Data", "Engineer", "database", layout, callbacks)
