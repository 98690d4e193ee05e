"""Forms whose controls are found by name, so that a callback gets them as one dict."""

from collections.abc import Callable, Iterable
from typing import Any

from dash import ALL, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from wearline.pages.wiring import Wiring
from wearline.services.view import View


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


def edit_selected(
    wire: Wiring, table: str, new: str, editor: str, draw: Callable[[View, str | None], Any]
) -> None:
    """Fill `editor` with the form of the table's selected row, or after `new` with a blank one."""

    @wire.reads(
        Output(editor, "children", allow_duplicate=True),
        Input(table, "selectedRows"),
        Input(new, "n_clicks"),
        prevent_initial_call=True,
    )
    def choose(view: View, selected: list[dict] | None, _: int) -> Any:
        if ctx.triggered_id == new:
            return draw(view, None)
        if not selected:
            raise PreventUpdate
        return draw(view, selected[0]["id"])


def grid(*fields: Any) -> html.Div:
    return html.Div([one for one in fields if one is not None], className="data-form")


def spanning(field: Any, span: str = "across") -> html.Div:
    """`span` is "across" or "double"."""
    return html.Div(field, className=span)


def with_blank(names: Iterable[str], blank: str) -> dict[str, str]:
    return {"": blank, **{name: name for name in names}}
