"""Vibration: from waveforms to a forecast, one tab a step."""

from typing import Any

from wearline.components.controls import field, query_select
from wearline.components.layout import empty_state, stack
from wearline.pages.page import Page, Query
from wearline.pages.tabs import tab_bar
from wearline.pages.vibration import adding, features, forecast, snapshot
from wearline.pages.wiring import Wiring
from wearline.services.fleet import most_urgent
from wearline.services.vibration.snapshots import assets_with_waveforms, visible
from wearline.services.view import View

_TABS = {"": "Forecast", "snapshot": "Spectra", "features": "Features", "add": "Add waveforms"}
_PARTS: dict[str, Any] = {"": forecast, "snapshot": snapshot, "features": features, "add": adding}


def layout(view: View, query: Query) -> Any:
    assets, asked = assets_with_waveforms(view), query.get("asset")
    if not assets:
        return adding.layout(view, asked if asked in view.plant.assets else None)
    near = [asked]
    if asked in view.plant.assets:
        assert asked is not None
        near += view.plant.descendants(view.plant.train_of(asked) or asked)
    asset = next((name for name in near if name in assets), None) or most_urgent(view, assets)
    tab = query.get("tab", "") if query.get("tab") in _TABS else ""
    picker = field("Asset", query_select("asset", {a: view.plant.label(a) for a in assets}, asset))
    if tab == "add" or visible(view, asset):
        body = _PARTS[tab].layout(view, asset)
    else:
        title = f"{view.plant.label(asset)} has no snapshot up to this date"
        body = empty_state(title, "Choose a later as-of date.", symbol="soundwave")
    return stack(
        tab_bar(view, "vibration", _TABS, tab, None if tab == "add" else picker, asset=asset),
        body,
    )


def callbacks(wire: Wiring) -> None:
    for part in _PARTS.values():
        part.callbacks(wire)


PAGE = Page("vibration", "Vibration", "Engineer", "soundwave", layout, callbacks)
