"""Beside Fleet's overview: the next season's risk and the health index, each in a few words."""

from collections.abc import Callable
from typing import Any

from dash import dcc, html

from wearline.components.layout import card, hint
from wearline.components.status import badge, notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.health.curve import ZONE_WORDS
from wearline.models.wording import listing
from wearline.pages.page import href
from wearline.services.fleet import urgency_of
from wearline.services.health.groups import PLANT
from wearline.services.health.latest import LatestIndex, in_alarm, latest_indices
from wearline.services.seasons.risks import headline
from wearline.services.view import Pending, View


def glances(view: View) -> list[Any]:
    """Only what the plant has set up."""
    return list(filter(None, (_apart(view, _season), _apart(view, _health))))


def _apart(view: View, draw: Callable[[View], Any]) -> Any:
    """Neither a wait nor a refusal here may hold up the rest of Fleet."""
    try:
        return draw(view)
    except Pending as pending:
        return card(None, working(str(pending)))
    except WearlineError as error:
        return notice(str(error), Tone.WARNING)


def _glance(title: str, value: str, tone: Tone, link: str, *details: Any) -> Any:
    figure = dcc.Link(badge(value, tone), href=link, className="glance")
    return card(title, html.Div([figure, *details]))


def _season(view: View) -> Any:
    found = headline(view)
    if found is None:
        return None
    season = found.season
    tone = Tone(urgency_of(season.p_shortfall, view.info.tolerance))
    tone = Tone.UNKNOWN if season.unknown else tone
    link = href(view, "seasons", season=season.key)
    cause = f" Largest cause: {found.causes[0][0]}." if found.causes else ""
    details = [html.P(f"Chance of falling short.{cause}"), *map(hint, found.caveats)]
    return _glance(season.title, season.chance, tone, link, *details)


def _health(view: View) -> Any:
    indices = latest_indices(view)
    if not indices:
        return None
    plant, alarmed = indices[PLANT], in_alarm(view, indices)
    text = (
        f"In alarm: {listing(list(alarmed.values()), 3)}."
        if alarmed
        else "No component is in alarm."
    )
    dead = [f"{one.signal} of {view.plant.label(one.asset)}" for one in plant.dead]
    details = [html.P(text), hint(f"Without {listing(dead, 2)}.") if dead else None]
    value = index_text(plant) + (f", {ZONE_WORDS[plant.zone]}" if plant.zone else "")
    return _glance("Plant health index", value, index_tone(plant), href(view, "health"), *details)


def known_indices(view: View) -> dict[str, LatestIndex]:
    """Empty while they are worked out, or where they cannot be: `glances` says why."""
    try:
        return latest_indices(view)
    except (Pending, WearlineError):
        return {}


def index_text(latest: LatestIndex) -> str:
    return "none" if latest.index is None else f"{latest.index:.2f}"


def index_tone(latest: LatestIndex) -> Tone:
    if latest.in_alarm:
        return Tone.ALARM
    return Tone.UNKNOWN if latest.stale or latest.dead or latest.index is None else Tone.NORMAL
