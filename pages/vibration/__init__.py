"""Vibration: from waveforms to a forecast, one tab a step."""

from typing import Any

from wearline.components.controls import field, query_select
from wearline.components.layout import stack
from wearline.pages.page import Page, Query
from wearline.pages.tabs import tab_bar
from wearline.pages.vibration import adding, features, forecast, snapshot
from wearline.pages.wiring import Wiring
from wearline.services.fleet import most_urgent
from wearline.services.vibration.snapshots import assets_with_waveforms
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
    return stack(
        tab_bar(view, "vibration", _TABS, tab, None if tab == "add" else picker, asset=asset),
        _PARTS[tab].layout(view, asset),
    )


def callbacks(wire: Wiring) -> None:
    for part in _PARTS.values():
        part.callbacks(wire)


PAGE = Page("vibration", "Vibration", "Engineer", "soundwave", layout, callbacks)
