"""Forms whose controls are found by name, so that a callback gets them as one dict."""

from collections.abc import Iterable
from typing import Any

from dash import ALL, Input, State, ctx, html


class Form:
    def __init__(self, name: str) -> None:
        self._name = name
        self.state = State({"form": name, "key": ALL}, "value")
        self.input = Input({"form": name, "key": ALL}, "value")

    def id(self, key: str) -> dict[str, str]:
        return {"form": self._name, "key": key}

    def values(self) -> dict[str, Any]:
        """In a callback that has `state` or `input`. Text is trimmed."""
        groups = (
            group for group in (*ctx.inputs_list, *ctx.states_list) if isinstance(group, list)
        )
        found = {
            control["id"]["key"]: control.get("value")
            for group in groups
            for control in group
            if control["id"].get("form") == self._name
        }
        return {key: v.strip() if isinstance(v, str) else v for key, v in found.items()}


def grid(*fields: Any) -> html.Div:
    return html.Div([one for one in fields if one is not None], className="data-form")


def spanning(field: Any, span: str = "across") -> html.Div:
    """`span` is "across" or "double"."""
    return html.Div(field, className=span)


def with_blank(names: Iterable[str], blank: str) -> dict[str, str]:
    return {"": blank, **{name: name for name in names}}
