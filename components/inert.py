"""Markup that no callback touches. Dash consults each of its components at every change on a
page, so hundreds of them would slow all of that page's controls."""

from typing import Any, ClassVar

from dash.development.base_component import Component


class Inert(Component):
    """assets/inert.js draws `markup`, made of `html` components and `dcc.Link`, as one piece."""

    _namespace, _type = "wearlineComponents", "Inert"
    _prop_names = available_properties = ("markup",)
    _valid_wildcard_attributes = available_wildcard_properties = ()
    _children_props: ClassVar[list[str]] = []
    _base_nodes: ClassVar[list[str]] = []

    def __init__(self, markup: Any) -> None:
        super().__init__(markup=markup)
