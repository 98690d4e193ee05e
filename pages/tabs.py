"""The tabs of a page, as links: `?tab=` keeps the chosen one in the URL."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from wearline.pages.page import href
from wearline.services.view import View


def tab_bar(
    view: View, path: str, titles: Mapping[str, str], current: str, tools: Any = None, **query: Any
) -> html.Div:
    """`tools` sit at the right, and `query` goes along to every tab."""
    links = [
        dcc.Link(
            title,
            href=href(view, path, tab=tab, **query),
            className="nav-link active" if tab == current else "nav-link",
        )
        for tab, title in titles.items()
    ]
    tabs = html.Nav(
        links,
        className="nav nav-tabs flex-grow-1 align-self-end",
        **{"aria-label": "Parts of this page"},
    )
    return html.Div([tabs, html.Div(tools, className="tools")], className="panel-head")
