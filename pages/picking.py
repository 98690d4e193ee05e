"""Choosing the component that a page is about."""

from typing import Any

from wearline.components.controls import field, query_select
from wearline.components.layout import empty_state, link_button
from wearline.pages.page import Query, href
from wearline.services.fleet import most_urgent
from wearline.services.view import View

_MOST_CHOICES = 400


def no_assets_yet(view: View) -> Any:
    return empty_state(
        "This plant has no assets yet",
        "Drop a file of inspections on the Data page and give the limit. "
        "Wearline creates the assets and forecasts each of them.",
        link_button("Add readings", href(view, "data"), primary=True),
    )


def picked_component(view: View, query: Query) -> str:
    """The one in the URL; for a train, or with none, the most urgent."""
    plant, asset = view.plant, query.get("asset")
    if asset not in plant.assets:
        return most_urgent(view, plant.components)
    assert asset is not None
    if plant.children(asset) and plant.assets[asset].kind is None:
        return most_urgent(
            view, [name for name in plant.descendants(asset) if not plant.children(name)]
        )
    return asset


def nearby_components(view: View, asset: str) -> dict[str, str]:
    """Labels by name. In a large plant, only those near `asset`: Fleet leads to the rest."""
    plant = view.plant
    names = plant.components
    if len(names) > _MOST_CHOICES:
        sisters = plant.of_kind(plant.assets[asset].kind)
        start = max(sisters.index(asset) - _MOST_CHOICES // 2, 0)
        names = sisters[start : start + _MOST_CHOICES]
    return {name: plant.label(name) for name in ([] if asset in names else [asset]) + names}


def component_picker(view: View, asset: str) -> Any:
    return field("Component", query_select("asset", nearby_components(view, asset), asset))
