"""Graphs and tables cost tens of milliseconds each to draw, so those in the window go first."""

from typing import Any, ClassVar

from dash.development.base_component import Component


class Deferred(Component):
    """Keeps `height` free until assets/deferred.js draws `children`: at once in the window, a
    moment later outside it, and in a closed fold only when that opens."""

    _namespace, _type = "wearlineComponents", "Deferred"
    _prop_names = available_properties = ("children", "height")
    _valid_wildcard_attributes = available_wildcard_properties = ()
    _children_props: ClassVar[list[str]] = []
    _base_nodes: ClassVar[list[str]] = ["children"]

    def __init__(self, children: Any, height: int | str) -> None:
        super().__init__(children=children, height=height)
