"""The one graph wrapper, and the parts that figure builders share.

A figure is a plain dict: Plotly's own classes validate every property, which costs more than
computing most of these figures does.
"""

import html as markup
from collections.abc import Sequence
from typing import Any

from dash import dcc

from wearline.components import theme
from wearline.components.deferred import Deferred

Figure = dict[str, Any]

_CONFIG = {
    # Plotly otherwise offers to upload the plant's data.
    "showSendToCloud": False,
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
}


def graph(fig: Figure, id: str | None = None, height: int | str = 360, **props: Any) -> Deferred:
    """`height` is in pixels, or any CSS length."""
    if id is not None:
        props["id"] = id
    if isinstance(height, str):
        # A height that follows the window's would stretch the chart on an upright tablet.
        height = f"min({height}, 60vw)"
    config = _CONFIG | props.pop("config", {})
    drawn = dcc.Graph(figure=fig, config=config, responsive=True, style={"height": height}, **props)
    return Deferred(drawn, height)


def plain(text: object) -> str:
    """Users' text for a name, title or hover label, where Plotly would read tags and `%{}`."""
    return markup.escape(str(text), quote=False).replace("%{", "%&#123;")


def figure(traces: Sequence[dict], x_title: str = "", y_title: str = "", **layout: Any) -> Figure:
    """The titles are escaped here. `xaxis` and `yaxis` in `layout` add to them."""
    for axis, title in (("xaxis", x_title), ("yaxis", y_title)):
        layout[axis] = {"title": {"text": plain(title)}, **layout.get(axis, {})}
    return {"data": list(traces), "layout": {"template": theme.TEMPLATE, **layout}}


def empty_figure(reason: str) -> Figure:
    """In place of a blank chart."""
    text = {"text": plain(reason), "showarrow": False, "xref": "paper", "yref": "paper"}
    hidden = {"visible": False}
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[text | {"font": {"size": 14}}])


def line(x: Any, y: Any, name: str, colour: str = theme.ACCENT, **more: Any) -> dict:
    """`dash` and `width` style the line; the rest of `more` goes to the trace."""
    style = {"color": colour, "dash": more.pop("dash", "solid"), "width": more.pop("width", 2)}
    return {"x": x, "y": y, "name": plain(name), "mode": "lines", "line": style, **more}


def ribbon(
    x: Sequence, low: Any, high: Any, name: str, colour: str = theme.ACCENT, opacity: float = 0.18
) -> dict:
    """The area between two curves."""
    return {
        "x": [*x, *x[::-1]],
        "y": [*high, *low[::-1]],
        "name": plain(name),
        "mode": "none",
        "fill": "toself",
        "fillcolor": theme.faded(colour, opacity),
        "hoverinfo": "skip",
    }


def level_line(y: float, label: str, colour: str = theme.MUTED, dash: str = "dash") -> dict:
    """A labelled horizontal line, for `shapes`."""
    text = {"text": plain(label), "textposition": "start", "yanchor": "bottom"}
    span = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    style = {"color": colour, "dash": dash, "width": 1.5}
    return {"type": "line", **span, "line": style, "label": text | {"font": {"size": 11}}}


def time_line(
    x: Any, label: str, colour: str = theme.MUTED, dash: str = "dot", label_left: bool = False
) -> dict:
    """A vertical line, labelled at its top, for `shapes`."""
    text = {"text": plain(label), "textposition": "end", "textangle": 0}
    text |= {"xanchor": "right" if label_left else "left", "yanchor": "top"}
    span = {"yref": "paper", "x0": x, "x1": x, "y0": 0, "y1": 1}
    style = {"color": colour, "dash": dash, "width": 1.2}
    return {"type": "line", **span, "line": style, "label": text | {"font": {"size": 11}}}
