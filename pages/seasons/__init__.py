"""Seasons: will the plant get through next winter?"""

from typing import Any

from dash import Output, State, dcc, html

from wearline.components.controls import button
from wearline.components.graph import graph
from wearline.components.layout import (
    answer,
    card,
    columns,
    empty_state,
    figures,
    hint,
    stack,
    stat,
)
from wearline.components.season_figures import risk_figure
from wearline.components.status import notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.wording import count, listing
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import no_assets_yet
from wearline.pages.seasons import causes, comparison, imported, settings, what_if
from wearline.pages.seasons.ids import Ids
from wearline.pages.wiring import REFRESH, Shell, Wiring, query_of
from wearline.services.fleet import LIKELY
from wearline.services.seasons.risks import ComingSeason, Risks, headline, season_risks
from wearline.services.view import Pending, View

_TO_SETTINGS: dict[str, Any] = {"data-unfold": Ids.SETTINGS}


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    return stack(
        html.Div(_results(view, query, what_if.Choices()), id=Ids.RESULTS),
        settings.panel(view),
        imported.panel(view),
        dcc.Download(id=Ids.DOWNLOAD),
    )


def _results(view: View, query: Query, choices: what_if.Choices) -> Any:
    """An error stays within the results, since the forms below are how it is put right."""
    try:
        risks = season_risks(view)
        if not risks.seasons:
            return _no_seasons()
        season = risks.season(query.get("season"))
        first = headline(view, season.key)
    except Pending as pending:
        return working(str(pending))
    except WearlineError as error:
        return notice(str(error), Tone.ALARM)
    after, outcome = what_if.outcome(view, risks, season, choices)
    curves = risk_figure(what_if.curves(view, risks), risks.seasons.index(season), after)
    return stack(
        answer(first and first.sentence, _detail(view, risks, season), Ids.ANSWER),
        *(notice(caveat, Tone.WARNING) for caveat in risks.caveats),
        figures(*(_season_card(view, one, one is season) for one in risks.seasons)),
        columns(
            card(
                "How the risk builds up in each season",
                graph(curves, Ids.CURVE, 285),
                hint(risks.method),
                tools=button("Edit seasons", Ids.EDIT, "pencil", **_TO_SETTINGS),
            ),
            what_if.panel(view, risks, season, choices, outcome, first.asset if first else None),
            widths=(2, 1),
        ),
        causes.panels(view, risks, season, query.get("gate")),
        None if season.unknown else comparison.panel(view),
        dcc.Store(id=Ids.KEY, data=season.key),
    )


def _no_seasons() -> Any:
    return empty_state(
        "This plant has no seasons yet",
        "A season is a yearly span of dates with a demand. Start from a winter (October to March) "
        "that needs every train and a summer that needs half, or enter your own below.",
        button("Add winter and summer", Ids.USUAL, primary=True, needs="engineer"),
        symbol="calendar-range",
    )


def _detail(view: View, risks: Risks, season: ComingSeason) -> str:
    start, end = (f"{day.day} {day:%b %Y}" for day in (season.start, season.end))
    text = f"From {start} to {end} the plant needs {season.demand}."
    if assumed := len(risks.setup.assumed):
        text += f" For {count(assumed, 'component')}, the life is assumed from age alone."
    if outside := [view.plant.label(name) for name in risks.setup.outside]:
        text += f" In no train, and so not counted: {listing(outside, 3)}."
    return text


def _season_card(view: View, season: ComingSeason, chosen: bool) -> Any:
    risk = season.p_shortfall
    tone = Tone.ALARM if risk >= LIKELY else Tone.WARNING if risk > view.info.tolerance else None
    title = f"Rest of {season.title}" if season.under_way else season.title
    return dcc.Link(
        stat(title, season.chance, f"Needs {season.demand}", tone),
        href=href(view, "seasons", season=season.key),
        className="season-card chosen" if chosen else "season-card",
    )


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.RESULTS, "children"),
        REFRESH,
        State(Shell.URL, "search"),
        State(Ids.KEY, "data", allow_optional=True),
        *(State(id, "value", allow_optional=True) for id in what_if.CONTROLS),
        inline=True,
        prevent_initial_call=True,
    )
    def redraw(view: View, _: Any, search: str, key: str | None, *values: Any) -> Any:
        query = {"season": key or ""} | query_of(search)
        return _results(view, query, what_if.Choices(*values))

    for part in (what_if, causes, settings, imported):
        part.callbacks(wire)


PAGE = Page("seasons", "Seasons", "Operate", "calendar-range", layout, callbacks)
