"""The pieces that pages are laid out with."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from wearline.components.status import icon
from wearline.components.theme import Tone


def answer(sentence: Any, detail: Any = None, id: str | None = None) -> html.Div:
    """What a page opens with."""
    parts = [html.P(sentence, className="answer-main")]
    if detail:
        parts.append(html.P(detail, className="answer-detail"))
    return html.Div(parts, className="answer", **({"id": id} if id else {}))


def card(title: Any, *children: Any, tools: Any = None, id: str | None = None) -> html.Section:
    """`tools` sit at the right of the title."""
    head = html.Div([html.H2(title), html.Div(tools, className="tools")], className="panel-head")
    parts = [head, *children] if title else children
    return html.Section(list(parts), className="panel", **({"id": id} if id else {}))


def fold(title: Any, *children: Any, open: bool = False, id: str | None = None) -> html.Details:
    """A card that starts closed, for details that only engineers want."""
    props = {"id": id} if id else {}
    return html.Details([html.Summary(title), *children], className="panel", open=open, **props)


def columns(*children: Any, widths: Sequence[float] | None = None) -> html.Div:
    """Side by side, and stacked on a tablet. `widths` are relative."""
    shares = " ".join(f"minmax(0, {width}fr)" for width in widths or [1] * len(children))
    return html.Div(list(children), className="columns", style={"--widths": shares})


def stack(*children: Any) -> html.Div:
    return html.Div([child for child in children if child is not None], className="stack")


def toolbar(*children: Any) -> html.Div:
    """Fields and buttons in a row that wraps."""
    return html.Div(list(children), className="toolbar")


def figures(*stats: html.Div) -> html.Div:
    """A row of `stat`s."""
    return html.Div(list(stats), className="stats")


def stat(label: str, value: Any, note: Any = None, tone: Tone | None = None) -> html.Div:
    shown = html.Div(value, className="stat-value" + (f" tone tone-{tone}" if tone else ""))
    name = html.Div(label, className="stat-label")
    return html.Div([name, shown, html.Div(note, className="hint")], className="stat")


def hint(*children: Any) -> html.P:
    return html.P(list(children), className="hint")


def empty_state(title: str, text: Any, *actions: Any, symbol: str = "inbox") -> html.Section:
    """Why there is nothing to show, and what to do next."""
    parts = [icon(symbol), html.H2(title), html.P(text), toolbar(*actions)]
    return html.Section(parts, className="panel empty-state")


def link_button(label: str, href: str, primary: bool = False) -> dcc.Link:
    style = "btn-primary" if primary else "btn-outline-secondary"
    return dcc.Link(label, href=href, className=f"btn btn-sm {style}")
