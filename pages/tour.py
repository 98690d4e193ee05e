"""The guided tour of the demo. The step is in the URL, so Back and shared links work."""

from typing import Any

from dash import html

from wearline.components.layout import link_button
from wearline.models.errors import WearlineError
from wearline.pages.page import Query, href
from wearline.services.tour import stops
from wearline.services.view import Pending, View


def bar(view: View, path: str, query: Query) -> Any:
    """What goes above a page: the tour's current stop, an invitation to it, or None."""
    if not view.simulated:
        return None
    step = query.get("tour", "")
    if not step.isdecimal():
        start = link_button("Take the 3-minute tour", href(view, "", tour=1))
        return None if path else html.Div(start, className="tour invitation")

    def end(primary: bool) -> Any:
        return link_button("End the tour", href(view, path, asset=query.get("asset")), primary)

    try:
        route = stops(view)
    except Pending:
        return html.Div(html.P("Preparing the tour…"), className="tour", role="status")
    except WearlineError as error:
        return html.Div([html.P(f"The tour cannot be given. {error}"), end(True)], className="tour")
    place = min(max(int(step), 1), len(route))

    def link(label: str, to: int, primary: bool = False) -> Any:
        stop = route[to - 1]
        return link_button(label, href(view, stop.page, **stop.query, tour=to), primary)

    stop, last = route[place - 1], place == len(route)
    buttons = [
        link("Back", place - 1) if place > 1 else None,
        None if last else link("Next", place + 1, primary=True),
        end(last),
    ]
    text = html.P([html.Strong(f"{place} of {len(route)}. {stop.title} "), stop.text])
    tools = html.Div(buttons, className="tools")
    return html.Section([text, tools], className="tour", **{"aria-label": "Guided tour"})
