"""Fleet's ranked table."""

from dataclasses import replace
from typing import Any

from dash import dcc

from wearline.components.layout import hint
from wearline.components.table import Cell, Column, table
from wearline.components.theme import Tone
from wearline.models.timescale import YEAR_DAYS
from wearline.models.wording import number, percent, quantity
from wearline.pages.fleet.glances import index_text, index_tone, known_indices
from wearline.pages.page import href
from wearline.services.backtests.validation import track_record
from wearline.services.fleet import Fleet, Standing
from wearline.services.health.latest import LatestIndex
from wearline.services.outlook import Outlook
from wearline.services.view import View

_ROOM_PIXELS, _LETTER_PIXELS, _MOST_COLUMN_PIXELS = 1034, 6, 240


def ranking(view: View, fleet: Fleet, standings: list[Standing]) -> list[Any]:
    spans = " or ".join(horizon.text for horizon in fleet.horizons.values())
    dated = list(fleet.horizons) == [None]
    columns = [
        Column("Component", 96),
        Column("Condition", 110),
        Column("Level / limit", 104, hint="The bar shows the way from new to the limit"),
        Column("Trend", 100),
        Column("Likely date" if dated else "Likely end", 84, hint="The median forecast"),
        Column("90 % range", 150),
        Column(f"Chance in {spans}", 82, hint="Of reaching the limit"),
        Column("Health index", 64, hint="0 is best; higher is worse"),
        Column("Last reading", 98),
        Column("Inspect by", 80, hint="Before the chance passes the plant's tolerance"),
    ]
    indices = known_indices(view)
    rows = [_row(view, one, indices.get(one.outlook.asset)) for one in standings]
    return [table("fleet", *_fitted(columns, rows), most_rows=14), _track_records(view, standings)]


def _fitted(columns: list[Column], rows: list[list[Cell]]) -> tuple[list[Column], list[list[Cell]]]:
    """Leave out the columns that this plant has nothing for, and give their room to long texts."""
    letters = [max(len(cell.text) for cell in cells) for cells in zip(*rows, strict=True)]
    kept = [at for at, longest in enumerate(letters) if longest]
    room, fitted = _ROOM_PIXELS - sum(columns[at].width for at in kept), []
    for at in kept:
        wanted = min(_LETTER_PIXELS * (letters[at] + 3), _MOST_COLUMN_PIXELS)
        extra = max(min(wanted - columns[at].width, room), 0)
        fitted.append(replace(columns[at], width=columns[at].width + extra))
        room -= extra
    return fitted, [[row[at] for at in kept] for row in rows]


def _track_records(view: View, standings: list[Standing]) -> Any:
    kinds = dict.fromkeys(one.outlook.kind for one in standings if one.outlook.lifetime)
    records = [f"{kind}: {track_record(view, kind).short}" for kind in kinds if kind]
    link = dcc.Link("How often past 90 % ranges held", href=href(view, "validation"))
    return hint(link, f". {'. '.join(records)}.") if records else None


def _health(view: View, asset: str, latest: LatestIndex | None) -> Cell:
    if latest is None:
        return Cell("")
    return Cell(
        index_text(latest), latest.index, href(view, "health", asset=asset), index_tone(latest)
    )


def _row(view: View, standing: Standing, latest: LatestIndex | None) -> list[Cell]:
    one, chance = standing.outlook, standing.chance
    low, median, _ = one.range
    return [
        Cell(one.label, href=href(view, "degradation", asset=one.asset)),
        Cell("Assumed by age" if one.basis == "assumed" else one.band, one.used),
        _level(one),
        _trend(one),
        Cell(one.likely_text, median - one.elapsed, href(view, "remaining-life", asset=one.asset)),
        Cell(one.range_text, low - one.elapsed),
        Cell("unknown" if chance is None else percent(chance), chance, tone=Tone(standing.urgency)),
        _health(view, one.asset, latest),
        _last_reading(one),
        _inspection(standing),
    ]


def _level(one: Outlook) -> Cell:
    if one.level is None or (one.basis == "states" and one.limit is None):
        return Cell("", one.used, bar=one.used)
    limit = "" if one.limit is None else f" / {number(one.limit, 4)}"
    return Cell(f"{number(one.level)}{limit} {one.unit}".strip(), one.used, bar=one.used)


def trend_text(one: Outlook) -> str:
    if one.trend is None:
        return ""
    rate, per = one.trend, f"{one.scale.duration_unit.removesuffix('s')}"
    if one.scale.dated:
        rate, per = one.trend * YEAR_DAYS, "yr"
    arrow = "↑" if rate > 0 else "↓" if rate < 0 else "→"
    return f"{arrow} {quantity(abs(rate), one.unit, 2)}/{per}"


def _trend(one: Outlook) -> Cell:
    return Cell(trend_text(one), one.trend)


def _last_reading(one: Outlook) -> Cell:
    if one.last_reading is None:
        return Cell("none")
    if not one.scale.dated:
        return Cell(one.scale.moment(one.last_reading), one.last_reading)
    text = "today" if one.elapsed <= 0 else f"{one.scale.duration(max(one.elapsed, 1))} ago"
    return Cell(text, one.elapsed, tone=Tone.WARNING if one.stale else None)


def _inspection(standing: Standing) -> Cell:
    one, wait = standing.outlook, standing.inspect_in
    if wait is None:
        return Cell("")
    if wait <= one.elapsed:
        return Cell("overdue", wait - one.elapsed, tone=Tone.WARNING)
    within = 1 if wait - one.elapsed < YEAR_DAYS / 2 else YEAR_DAYS
    return Cell(one.scale.moment(one.scale.after(one.origin, wait), within), wait - one.elapsed)
