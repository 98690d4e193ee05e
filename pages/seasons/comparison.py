"""The seasons side by side, the plant's own remaining life, and how many trains it will have."""

import math
from typing import Any

from dash import Input, Output, html

from wearline.components.graph import graph
from wearline.components.layout import card, columns
from wearline.components.season_figures import availability_figure
from wearline.components.status import working
from wearline.components.table import Cell, Column, table
from wearline.models.system.risk import PlantLife
from wearline.models.timescale import DATES, FORECAST_YEARS
from wearline.pages.seasons.ids import Ids
from wearline.pages.wiring import Wiring
from wearline.services.seasons.comparison import Variant, comparison
from wearline.services.seasons.risks import ComingSeason, Risks
from wearline.services.view import View

_BEYOND = f"beyond {FORECAST_YEARS} years"
_COLUMNS = (
    Column("Season", 120),
    Column("Needs", 215),
    Column("Shortfall in it", 80, True),
    Column("In the season after", 100, True, "Idle trains do not age, which helps the next season"),
    Column("Life at this demand", 125, True, "The median time to a shortfall if it held all year"),
)


def panels(risks: Risks, season: ComingSeason) -> Any:
    # Simulating decades takes longer than the rest of the page, so it follows in a callback.
    later = html.Div(working("Comparing the seasons"), id=Ids.COMPARISON, className="stack")
    side_by_side, demand = card("The seasons side by side", later), season.risk.period.demand
    trains = season.risk.available.size - 1
    if not trains:
        return side_by_side
    needs = None if demand.tree else trains if demand.needs is None else demand.needs
    picture = graph(availability_figure(season.risk.available, needs), height=210)
    available = card(f"Trains at the end of {season.title}", picture)
    return columns(side_by_side, available, widths=(2.1, 1))


def _life_sentence(view: View, life: PlantLife | None) -> str:
    if life is None:
        return "The plant's remaining life is too much work to simulate."

    def moment(days: float) -> str:
        return DATES.moment(DATES.after(view.now, days), within=90) if days < math.inf else _BEYOND

    if life.high == 0:
        return "The plant falls short already."
    if life.median == math.inf:
        return f"The plant will probably not fall short within {FORECAST_YEARS} years."
    return (
        f"With no overhaul, the plant will probably first fall short in {moment(life.median)}; "
        f"90 %: {moment(life.low)} to {moment(life.high)}."
    )


def _row(one: Variant) -> list[Cell | str]:
    life = Cell("–")
    if one.lasting:
        median = one.lasting.median
        life = Cell(
            _BEYOND if median == math.inf else DATES.duration(median) if median else "none", median
        )
    how = ", all running" if one.standby is False else ""
    return [
        Cell(one.next.title, one.next.key),
        f"{one.next.demand}{how}" if one.as_set else f"If {one.next.demand}{how}",
        Cell(one.next.chance, one.next.p_shortfall),
        Cell(one.after.chance, one.after.p_shortfall) if one.after else "–",
        life,
    ]


def callbacks(wire: Wiring) -> None:
    @wire.reads(Output(Ids.COMPARISON, "children"), Input(Ids.KEY, "data"), inline=True)
    def compare(view: View, _: str) -> Any:
        found = comparison(view)
        return [
            html.P(_life_sentence(view, found.life), className="mb-0"),
            table(Ids.VARIANTS, _COLUMNS, map(_row, found.variants)),
        ]
