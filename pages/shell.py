"""The frame around every page: menu, header, as-of date, routing and refreshing."""

from enum import StrEnum
from itertools import groupby
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update, set_props

from wearline.components.controls import date_input
from wearline.components.layout import empty_state, link_button
from wearline.components.status import icon, notice, working
from wearline.components.theme import Tone
from wearline.pages import advisories, tour
from wearline.pages.page import Page, Query, href
from wearline.pages.web.limits import MOST_UPLOAD_BYTES
from wearline.pages.wiring import (
    REFRESH,
    Shell,
    Wiring,
    explained,
    query_of,
    refresh,
    revision_token,
)
from wearline.services.view import Pending, View

WATCH_SECONDS = 5
_OFFLINE = (
    "The server does not answer, or your login has ended. "
    "What you see may be out of date: reload the page."
)


class Ids(StrEnum):
    MENU = "menu"
    TITLE = "page-title"
    PLANT = "plant-name"
    CONTENT = "page"
    PROGRESS = "progress"
    AS_OF = "as-of"
    AS_OF_SHOWN = "as-of-shown"
    AS_OF_RESET = "as-of-reset"
    UNFINISHED = "page-unfinished"
    DRAWN = "page-drawn"
    WATCH_TICK = "watch-tick"
    HEARD = "watch-heard"
    OFFLINE = "offline"


def post_button(label: Any, action: str, primary: bool = False, **fields: str) -> html.Form:
    """A button that posts to one of the app's own routes, and so reloads the page."""
    style = "btn btn-sm " + ("btn-primary" if primary else "btn-outline-secondary")
    name, value = next(iter(fields.items()), (None, None))
    return html.Form(
        html.Button(label, type="submit", className=style, name=name, value=value),
        action=f"./{action}",
        method="post",
    )


def own_plant_prompt(what: str = "Files") -> html.Section:
    """Shown in the demo wherever a user's own data would go in."""
    return empty_state(
        "This is the simulated demo plant",
        f"{what} go into a plant of your own, which is stored apart from the demo.",
        post_button("Go to my own plant", "plant", primary=True, choice="own"),
        symbol="building-add",
    )


def frame(view: View, session_controls: list[Any]) -> html.Div:
    brand = html.Div([html.Img(src="./assets/icon.svg", height=26, alt=""), "Wearline"])
    brand.className = "brand"
    side = html.Aside(html.Div([brand, html.Nav(id=Ids.MENU)]), className="side")
    small = "btn btn-sm btn-outline-secondary"
    header = html.Header(
        [
            html.H1("Wearline", id=Ids.TITLE),
            html.Span(id=Ids.PLANT, className="plant-name"),
            html.Span("Simulated", className="chip") if view.simulated else None,
            html.Div(id=Ids.PROGRESS, className="spacer"),
            html.Label(["As of", date_input(Ids.AS_OF, debounce=700)], className="as-of"),
            html.Button("Back to latest", id=Ids.AS_OF_RESET, className=small, hidden=True),
            *session_controls,
            html.Button(
                icon("circle-half"), "theme-switch", className=small, title="Light or dark"
            ),
        ],
        className="top",
    )
    skip = html.A("Skip to the page", href="#page", className="skip-link visually-hidden-focusable")
    main = html.Main(id=Ids.CONTENT, tabIndex="-1")
    return html.Div(
        [
            skip,
            side,
            html.Div(
                [header, html.Div(notice(_OFFLINE, Tone.ALARM), Ids.OFFLINE, hidden=True), main]
            ),
            dcc.Store(id=Ids.HEARD, data=0),
            advisories.dialog(),
            dbc.Toast(id=Shell.MESSAGE, is_open=False, dismissable=True, class_name="message"),
            dcc.Location(id=Shell.URL, refresh=False),
            dcc.Interval(id=Ids.WATCH_TICK, interval=1000 * WATCH_SECONDS),
            dcc.Interval(id=Shell.WAITING_TICK, interval=700, disabled=True),
            *map(
                _store,
                (
                    Shell.REFRESH,
                    Shell.WAITING,
                    Shell.SEEN,
                    Ids.UNFINISHED,
                    Ids.DRAWN,
                    Ids.AS_OF_SHOWN,
                ),
            ),
        ],
        className=f"frame role-{view.user.role.name.lower()}",
        **{"data-most-upload": MOST_UPLOAD_BYTES},
    )


def _store(id: str) -> dcc.Store:
    return dcc.Store(id=id)


def _menu(view: View, pages: dict[str, Page], current: str, asset: str | None) -> list[html.Div]:
    asset = asset if asset in view.plant.assets else None

    def entry(page: Page) -> dcc.Link:
        style = "nav-entry current" if page.path == current else "nav-entry"
        link = href(view, page.path, asset=asset if page.path else None)
        return dcc.Link([icon(page.symbol), page.title], href=link, className=style)

    return [
        html.Div([html.Div(group, className="nav-group"), *map(entry, members)])
        for group, members in groupby(pages.values(), lambda page: page.group)
    ]


def _unknown_asset(view: View, query: Query) -> Any:
    """Pages fall back on another asset, which must not pass for the one in an old link."""
    asset = query.get("asset")
    if not asset or asset in view.plant.assets:
        return None
    text = f'The link is to "{asset}", which is not in this plant.'
    return html.Div(notice(text, Tone.WARNING), className="mb-3")


def _content(view: View, page: Page | None, query: Query) -> Any:
    if page is None:
        home = link_button("Go to Fleet", href(view, ""), primary=True)
        return empty_state("There is no such page", "Choose one from the menu.", home)
    try:
        return page.layout(view, query)
    except Pending as pending:
        return working(str(pending))
    except Exception as error:
        return notice(explained(error), Tone.ALARM)


def register(wire: Wiring, pages: dict[str, Page]) -> None:
    @wire.reads(
        Output(Ids.CONTENT, "children"),
        Output(Ids.MENU, "children"),
        Output(Ids.TITLE, "children"),
        Output(Ids.PLANT, "children"),
        Output(Ids.AS_OF_SHOWN, "data"),
        Output(Ids.UNFINISHED, "data"),
        Output(Ids.DRAWN, "data"),
        Output(Shell.SEEN, "data"),
        Input(Shell.URL, "pathname"),
        Input(Shell.URL, "search"),
        REFRESH,
        State(Ids.UNFINISHED, "data"),
        State(Ids.DRAWN, "data"),
    )
    def route(
        view: View, pathname: str, search: str, _: Any, unfinished: bool, drawn: str | None
    ) -> Any:
        path, query = (pathname or "").rpartition("/")[2], query_of(search)
        page = pages.get(path)
        address, content = f"{path}{search}", no_update
        # Not by what triggered this: a refresh replaces a move that is still under way.
        if address != drawn or unfinished or (page and page.live):
            parts = [tour.bar(view, path, query), _unknown_asset(view, query)]
            content = html.Div([*parts, _content(view, page, query)], key=address)
        return (
            content,
            _menu(view, pages, path, query.get("asset")),
            page.title if page else "Not found",
            view.info.name,
            [str(view.as_of), view.pinned is not None],
            view.stale_answers > 0,
            address,
            revision_token(view),
        )

    @wire.reads(
        Output(Ids.HEARD, "data"),
        Input(Ids.WATCH_TICK, "n_intervals"),
        State(Shell.SEEN, "data"),
        **_LATER,
    )
    def watch_for_new_data(view: View, tick: int, seen: str | None) -> int:
        if seen not in (None, revision_token(view)):
            refresh()
        return tick

    @wire.reads(
        Output(Ids.PROGRESS, "children"),
        Input(Shell.WAITING_TICK, "n_intervals"),
        State(Shell.WAITING, "data"),
        **_LATER,
    )
    def wait_for_work(view: View, _: int, finished_before: int) -> Any:
        running = view.workspace.refreshes.running()
        if running and view.workspace.refreshes.finished == finished_before:
            return working(running[0].title, running[0].share)
        set_props(Shell.WAITING_TICK, {"disabled": True})
        refresh()
        return None

    in_browser = wire.app.clientside_callback
    in_browser(
        "(title) => { document.title = `${title} · Wearline`; }", Input(Ids.TITLE, "children")
    )
    in_browser(
        "(tick, heard) => tick - heard < 6",
        Output(Ids.OFFLINE, "hidden"),
        Input(Ids.WATCH_TICK, "n_intervals"),
        State(Ids.HEARD, "data"),
        **_LATER,
    )
    in_browser(
        "([day, pinned]) => [day, !pinned]",
        Output(Ids.AS_OF, "value"),
        Output(Ids.AS_OF_RESET, "hidden"),
        Input(Ids.AS_OF_SHOWN, "data"),
        **_LATER,
    )
    in_browser(
        """(day, shown) => {
            if (shown && day !== shown[0] && day >= "1900") wearline.setQuery("as_of", day);
        }""",
        Input(Ids.AS_OF, "value"),
        State(Ids.AS_OF_SHOWN, "data"),
        **_LATER,
    )


_LATER: dict[str, Any] = {"prevent_initial_call": True}
