"""States shown by shape, word and colour together."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from wearline.components.theme import Tone


def icon(name: str) -> html.I:
    """One of the Bootstrap icons, as decoration beside a word."""
    return html.I(className=f"bi bi-{name}", **{"aria-hidden": "true"})


def badge(text: str, tone: Tone) -> html.Span:
    return html.Span(text, className=f"tone tone-{tone}")


def notice(children: Any, tone: Tone = Tone.NORMAL) -> html.Div:
    """A remark, a warning or an error, in the flow of the page."""
    role = "alert" if tone is Tone.ALARM else "note"
    return html.Div(html.Div(children), className=f"notice tone tone-{tone}", role=role)


def working(title: str, share: float | None = None) -> html.Div:
    """A progress bar; with no `share`, one that only shows that work goes on."""
    bar = dbc.Progress(value=max(100 * share, 3) if share else 100, striped=True, animated=True)
    hidden = html.Div(bar, **{"aria-hidden": "true"})
    return html.Div([html.Span(f"{title}…"), hidden], className="working", role="status")
