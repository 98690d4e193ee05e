"""The seasons side by side, the plant's own remaining life, and how many trains it will have."""

import math
from typing import Any

from dash import html

from wearline.components.availability import availability_bars
from wearline.components.layout import card, hint
from wearline.components.status import notice, working
from wearline.models.errors import WearlineError
from wearline.models.system.risk import PlantLife
from wearline.models.timescale import DATES, FORECAST_YEARS
from wearline.models.wording import listing
from wearline.services.seasons.comparison import Variant, comparison
from wearline.services.view import Pending, View

_TITLE = "The seasons side by side"
_BEYOND = f"beyond {FORECAST_YEARS} years"


def panel(view: View) -> Any:
    try:
        found = comparison(view)
    except Pending as pending:
        return card(_TITLE, working(str(pending)))
    except WearlineError as error:
        return card(_TITLE, notice(str(error)))
    return card(
        _TITLE,
        html.P(_life_sentence(view, found.life), className="mb-0"),
        html.Div([_variant(view, one) for one in found.variants], className="variants"),
        hint(
            "Trains on standby do not age, which helps the season after. The life is the median "
            "time to a shortfall if that demand held all year."
        ),
    )


def _life_sentence(view: View, life: PlantLife | None) -> str:
    if life is None:
        return "The plant's remaining life is too much work to simulate."

    def moment(days: float) -> str:
        return DATES.moment(DATES.after(view.now, days), within=90)

    if life.high == 0:
        return "The plant falls short already."
    if life.median == math.inf:
        return f"The plant will probably not fall short within {FORECAST_YEARS} years."
    end = f"to {moment(life.high)}" if life.high < math.inf else "or later"
    return (
        f"With no overhaul, the plant will probably first fall short in {moment(life.median)}; "
        f"90 %: {moment(life.low)} {end}."
    )


def _lasting_text(life: PlantLife | None) -> str:
    if life is None:
        return "unknown"
    if life.median == math.inf:
        return _BEYOND
    return DATES.duration(life.median) if life.median else "none"


def _variant(view: View, one: Variant) -> html.Div:
    season, demand = one.next, one.next.risk.period.demand
    trains = season.risk.available.size - 1
    needs = trains if demand.needs is None else demand.needs
    how = {None: "", False: ", all running", True: ", with standby"}[one.standby]
    idle = f" Idle at first: {listing(list(map(view.plant.label, one.idle)), 3)}."
    facts = {"Shortfall": season.precise_chance}
    if not demand.tree:
        facts["Spare trains"] = f"{trains - needs:,}" if trains > needs else "none"
    if one.after:
        facts[f"Then in {one.after.title}"] = one.after.precise_chance
    facts["Life at this demand"] = _lasting_text(one.lasting)
    parts = [
        html.H3(season.title + how + ("" if one.as_set else " (alternative)")),
        hint(f"Needs {season.needs}." + idle * bool(one.idle)),
        html.Dl([part for name, text in facts.items() for part in (html.Dt(name), html.Dd(text))]),
    ]
    if trains:
        bars = availability_bars(season.risk.available, 0 if demand.tree else needs)
        parts += [hint("Trains available at its end"), bars]
    return html.Div(parts, className="variant" if one.as_set else "variant alternative")
