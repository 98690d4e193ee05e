"""Fleet: what needs attention today."""

from collections.abc import Container
from itertools import islice
from typing import Any

from wearline.components.controls import field, query_select
from wearline.components.layout import answer, card, columns, hint, link_button, stack
from wearline.components.overview import Tile, overview
from wearline.components.theme import Tone
from wearline.models.wording import count, percent
from wearline.pages import advisories
from wearline.pages.fleet.glances import glances, known_indices
from wearline.pages.fleet.ranking import ranking
from wearline.pages.forecast_text import record_link
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import no_assets_yet
from wearline.services.fleet import LIKELY, Fleet, Standing, fleet
from wearline.services.health.latest import in_alarm
from wearline.services.view import View

_MOST_TRAINS, _MOST_TILES, _MOST_ROWS = 8, 40, 200


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    found = fleet(view, _chosen_horizons(query))
    first, alarmed = found.standings[0].outlook, in_alarm(view, known_indices(view))
    tiles, beside = _overview(view, found, alarmed), glances(view)
    return stack(
        answer(
            found.sentence(list(alarmed.values())), [first.sentence, " ", record_link(view, first)]
        ),
        advisories.panel(view),
        columns(tiles, stack(*beside), widths=(5, 2)) if beside else tiles,
        _ranking(view, found, alarmed, query),
    )


def _ranking(view: View, found: Fleet, alarmed: Container[str], query: Query) -> Any:
    total, standings = len(found.standings), found.standings
    if alarmed:
        standings = sorted(
            standings, key=lambda one: one.urgency != "alarm" and one.outlook.asset not in alarmed
        )
    if total <= _MOST_ROWS or query.get("show") == "all":
        return card("All components, most urgent first", *ranking(view, found, standings))
    return card(
        f"The {_MOST_ROWS} most urgent components",
        *ranking(view, found, standings[:_MOST_ROWS]),
        tools=link_button(f"List all {total:,}", href(view, "", **{**query, "show": "all"})),
    )


def _horizon_key(unit: str | None) -> str:
    return f"horizon-{unit}" if unit else "horizon"


def _chosen_horizons(query: Query) -> dict[str | None, float]:
    chosen: dict[str | None, float] = {}
    for key, value in query.items():
        name, _, unit = key.partition("-")
        if name == "horizon":
            try:
                chosen[unit or None] = float(value)
            except ValueError:
                continue
    return chosen


def _overview(view: View, found: Fleet, alarmed: Container[str]) -> Any:
    plant = view.plant
    by_train = found.by_train
    others = by_train.get(None, [])[:_MOST_TILES]
    worst = set(islice(filter(None, by_train), _MOST_TRAINS))
    order = {name: place for place, name in enumerate(plant.kinds)}

    def tiles(standings: list[Standing]) -> list[Tile]:
        in_order = sorted(standings, key=lambda one: order.get(one.outlook.kind or "", len(order)))
        return [_tile(view, one, one.outlook.asset in alarmed) for one in in_order]

    trains = {plant.label(t): tiles(by_train[t][:_MOST_TILES]) for t in plant.trains if t in worst}
    hidden = len(found.standings) - len(others) - sum(map(len, trains.values()))
    choices = [
        field(
            "Within",
            query_select(
                _horizon_key(unit),
                {f"{value:g}": text for value, text in horizon.choices.items()},
                f"{horizon.chosen:g}",
            ),
        )
        for unit, horizon in found.horizons.items()
    ]
    return card(
        "Chance of reaching the limit",
        overview(trains, tiles(others)),
        hint(
            f"A triangle marks over {percent(view.info.tolerance)}, an octagon {percent(LIKELY)} "
            "or more.",
            f" The table has {count(hidden, 'less urgent component')} more." if hidden else "",
        ),
        tools=choices,
    )


def _tile(view: View, standing: Standing, alarmed: bool) -> Tile:
    one = standing.outlook
    if standing.chance is None:
        text = one.reason
    elif one.over:
        text = one.status.replace("_", " ")
    else:
        text = percent(standing.chance) + (" assumed" if one.basis == "assumed" else "")
    tone, page = Tone(standing.urgency), "degradation"
    if alarmed and tone is not Tone.ALARM:
        text, tone, page = "health alarm", Tone.ALARM, "health"
    return Tile(one.label, one.kind or "Other", text, tone, href(view, page, asset=one.asset))


PAGE = Page("", "Fleet", "Operate", "grid-3x3-gap", layout, advisories.callbacks, live=True)
