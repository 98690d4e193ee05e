"""Labelled inputs and buttons. All are the browser's own, so they work by keyboard."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import dash_bootstrap_components as dbc
from dash import dcc, html

from wearline.components.status import icon

Options = Mapping[Any, str] | Iterable[str]


def field(label: str, control: Any, hint: str | None = None, width: int | None = None) -> Any:
    """`control` under its label. `width` is in pixels."""
    parts = [html.Span(label, className="field-label"), control]
    if hint:
        parts.append(html.Span(hint, className="hint"))
    style = {"width": width} if width else None
    if isinstance(control, dbc.Input | dbc.Select | dbc.Textarea):
        return html.Label(parts, className="field", style=style)
    return html.Div(parts, className="field", style=style, role="group", **{"aria-label": label})


def _options(options: Options) -> list[dict[str, Any]]:
    pairs = options.items() if isinstance(options, Mapping) else ((o, o) for o in options)
    return [{"value": value, "label": label} for value, label in pairs]


def select(id: Any, options: Options, value: Any, **props: Any) -> dbc.Select:
    """`options` maps values to labels. The browser gives the chosen value back as text."""
    choices = _options(options)
    # dbc.Select has a hidden option of its own for "", which it shows instead of the given one.
    blank = next((choice["label"] for choice in choices if choice["value"] == ""), None)
    props.setdefault("placeholder", blank)
    return dbc.Select(id=id, options=choices, value=value, size="sm", **props)


def query_select(key: str, options: Options, value: Any) -> dbc.Select:
    """A choice that lives in the URL as `?key=value`: assets/shell.js puts it there."""
    return select(f"query-{key}", options, value)


def multi_select(id: Any, options: Options, value: list, **props: Any) -> dcc.Dropdown:
    return dcc.Dropdown(id=id, options=_options(options), value=value, multi=True, **props)


def segments(id: Any, options: Options, value: Any, **props: Any) -> dbc.RadioItems:
    """A few exclusive choices, as joined buttons."""
    return dbc.RadioItems(
        id=id,
        options=_options(options),
        value=value,
        class_name="segments",
        input_class_name="btn-check",
        label_class_name="btn btn-sm btn-outline-secondary",
        **props,
    )


def number_input(id: Any, value: float | None = None, **props: Any) -> dbc.Input:
    return dbc.Input(id=id, type="number", value=value, size="sm", **{"step": "any", **props})


def text_input(id: Any, value: str | None = "", **props: Any) -> dbc.Input:
    return dbc.Input(id=id, value=value, size="sm", **props)


def date_input(id: Any, value: Any = None, **props: Any) -> dbc.Input:
    """Takes a date or ISO text, and gives ISO text."""
    return dbc.Input(id=id, type="date", value=value and str(value), size="sm", **props)


def slider(id: Any, low: float, high: float, step: float, value: float, **props: Any) -> dcc.Slider:
    """Reports while it is dragged, unless `updatemode` says otherwise."""
    props = {"marks": None, "updatemode": "drag", **props}
    return dcc.Slider(id=id, min=low, max=high, step=step, value=value, **props)


def button(
    label: str,
    id: Any,
    symbol: str | None = None,
    primary: bool = False,
    needs: Literal["operator", "engineer"] | None = None,
    **props: Any,
) -> html.Button:
    """With `needs`, it is hidden from lesser roles. The server is what enforces the role."""
    style = "btn btn-sm " + ("btn-primary" if primary else "btn-outline-secondary")
    children = [icon(symbol), " ", label] if symbol else label
    name = f"{style} needs-{needs}" if needs else style
    return html.Button(children, id=id, type="button", className=name, **props)


def upload(id: Any, prompt: str, **props: Any) -> dcc.Upload:
    """A drop zone that also opens the file chooser."""
    choose = html.Button("Choose…", type="button", className="btn btn-sm btn-primary")
    return dcc.Upload(
        [icon("cloud-arrow-up"), html.Span(prompt), choose],
        id=id,
        className="drop-zone",
        className_active="drop-zone drop-zone-active",
        **props,
    )
