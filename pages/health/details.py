"""What lies behind an index: its drivers at one moment, its parts, signals and failures."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, ctx, html, no_update
from dash.exceptions import PreventUpdate

from wearline.components.controls import field
from wearline.components.layout import card, hint, stack
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.components.theme import Tone
from wearline.models.health.cleaning import VERDICT_WORDS
from wearline.models.health.timing import YEAR
from wearline.models.timescale import DATES
from wearline.models.wording import count, listing, quantity
from wearline.pages.health import tuning
from wearline.pages.health.common import ASSET, LATER, asset_cell, index_cell, signal_cell
from wearline.pages.health.scores import warning_text
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.health import groups, indices
from wearline.services.health.latest import LatestIndex, latest_indices
from wearline.services.health.trial import drivers, failure_outcomes, trial, unscored_failures
from wearline.services.view import View


class Ids(StrEnum):
    MOMENT = "health-moment"
    DRIVERS = "health-drivers"
    TABLES = "health-tables"
    PARTS = "health-parts"
    SIGNALS = "health-signals"
    FAILURES = "health-failures"


def drivers_card(view: View, asset: str) -> html.Section:
    moment, rows = _driver_rows(view, asset, view.cutoff)
    heads = [Column("Signal", 185), Column("Index", 155), Column("Reading", 80, numeric=True)]
    if groups.parts(view, asset):
        heads.insert(0, Column("Asset", 125))
    at = dbc.Input(id=Ids.MOMENT, type="datetime-local", value=moment, size="sm", debounce=600)
    return card(
        "What drove the index",
        table(Ids.DRIVERS, heads, rows, most_rows=5),
        hint("Click the timeline to pick a moment, and drag across it to zoom."),
        tools=field("At (UTC)", at),
    )


def _driver_rows(view: View, asset: str, time: float) -> tuple[str, list[Row]]:
    time, found = drivers(view, asset, time)
    has_parts = bool(groups.parts(view, asset))
    rows: list[Row] = [
        [
            *([asset_cell(view, driver.asset)] if has_parts else []),
            signal_cell(view, driver.asset, driver.signal),
            index_cell(driver.index, driver.zone),
            "none"
            if driver.reading is None
            else Cell(quantity(driver.reading, driver.unit), driver.reading),
        ]
        for driver in found
    ]
    return DATES.axis(time)[0][:16], rows


def tables(view: View, asset: str) -> html.Div:
    return html.Div(_tables(view, asset), id=Ids.TABLES)


def _tables(view: View, asset: str) -> html.Div:
    return stack(_parts(view, asset), _signals(view, asset), _failures(view, asset))


def _state(latest: LatestIndex) -> Cell:
    if latest.stale:
        since = f"since {DATES.moment(latest.time)}" if latest.time is not None else "yet"
        return Cell(f"No index {since}", tone=Tone.UNKNOWN)
    if latest.alarm_since is not None:
        return Cell(f"In alarm since {DATES.moment(latest.alarm_since)}", tone=Tone.ALARM)
    return Cell("No alarm", tone=Tone.NORMAL)


def _parts(view: View, asset: str) -> Any:
    everyone = latest_indices(view)
    shown = {
        name: everyone[name] for name in view.plant.children(asset or None) if name in everyone
    }
    if not shown:
        return None
    rows = [
        [
            asset_cell(view, name),
            _state(latest),
            index_cell(latest.index, latest.zone),
            latest.fault,
            Cell(listing([d.signal for d in latest.dead]), tone=Tone.WARNING)
            if latest.dead
            else "",
        ]
        for name, latest in shown.items()
    ]
    heads = [
        Column("Part", 140),
        Column("State", 210),
        Column("Latest index", 160),
        Column("Alarms above", 100, numeric=True),
        Column("Dead signals", 240),
    ]
    without = [groups.label(view, n) for n in view.plant.children(asset or None) if n not in shown]
    note = (
        hint(f"Not covered, for lack of health signals: {listing(without)}.") if without else None
    )
    return card("Parts", table(Ids.PARTS, heads, rows, most_rows=8), note)


def dropped_text(dropped: dict[Any, int]) -> str:
    return ", ".join(f"{amount:,} {VERDICT_WORDS[why]}" for why, amount in dropped.items())


def _signals(view: View, asset: str) -> Any:
    node = indices.node(view, asset)
    if not node.signals:
        return None
    rows: list[Row] = []
    short = False
    for signal in node.signals:
        start, end = signal.reference_period
        treatment = indices.saved_treatment(view, asset, signal.name)
        against = [*treatment.conditions, *(["sisters"] if treatment.sisters else [])]
        short |= not against and not signal.problem and end - start < 0.9 * YEAR
        period = Cell(f"{DATES.moment(start)} to {DATES.moment(end)}", start)
        rows.append(
            [
                signal_cell(view, asset, signal.name),
                Cell("Gives no index", tone=Tone.WARNING) if signal.problem else period,
                listing(against) or "nothing",
                signal.readings,
                Cell(dropped_text(signal.dropped) or "none", sum(signal.dropped.values())),
            ]
        )
    heads = [
        Column("Signal", 175),
        Column("Reference period", 195),
        Column("Compensated for", 195),
        Column("Readings", 85, numeric=True),
        Column("Dropped", 335),
    ]
    problems = [f"{one.name} gives no index: {one.problem}." for one in node.signals if one.problem]
    notes = [notice(" ".join(problems), Tone.WARNING)] if problems else []
    if pairs := [f"{one} with {other}" for one, other, _ in node.duplicates]:
        text = f"Near-duplicates, so one fault counts more than once: {listing(pairs, 3)}."
        notes.append(notice(text))
    if short:
        text = "The reference period is under a year, so a season that it lacks may raise alarms."
        notes.append(notice(f"{text} Compensating for ambient temperature helps."))
    return card(
        "Signals",
        table(Ids.SIGNALS, heads, rows, most_rows=8),
        *notes,
        tools=hint("Open a signal for its box plot, curve and compensation."),
    )


def _failures(view: View, asset: str) -> Any:
    found = []
    for event, outcome in failure_outcomes(view, trial(view, asset)):
        verdict = Cell(f"Caught {warning_text(outcome.warning)} ahead", tone=Tone.NORMAL)
        if outcome.warning is None:
            verdict = Cell("Missed", tone=Tone.WARNING)
        if not outcome.seen:
            verdict = Cell("Not scored: no readings before it", tone=Tone.UNKNOWN)
        found.append((event, verdict))
    blind = unscored_failures(view, asset)
    found += [(e, Cell("Not scored: the asset has no signals", tone=Tone.UNKNOWN)) for e in blind]
    rows: list[Row] = [
        [
            Cell(DATES.moment(event.time, 0), event.time),
            asset_cell(view, event.asset),
            event.note,
            verdict,
        ]
        for event, verdict in found
    ]
    if not rows:
        return None
    heads = [
        Column("When (UTC)", 140),
        Column("Asset", 130),
        Column("Log entry", 260),
        Column("With the saved thresholds", 235),
    ]
    names = list(dict.fromkeys(groups.label(view, event.asset) for event in blind))
    note = (
        f"{count(len(blind), 'failure')} cannot be scored, for lack of signals: {listing(names)}."
    )
    return card(
        "Logged failures",
        notice(note) if blind else None,
        table(Ids.FAILURES, heads, rows, most_rows=8),
    )


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.DRIVERS, "rowData"),
        Output(Ids.MOMENT, "value"),
        Input(tuning.Ids.TIMELINE, "clickData"),
        Input(Ids.MOMENT, "value"),
        REFRESH,
        ASSET,
        **LATER,
    )
    def show_drivers(view: View, click: Any, typed: str | None, _: Any, asset: str) -> Any:
        clicked = click and ctx.triggered_id == tuning.Ids.TIMELINE
        try:
            moment = datetime.fromisoformat(click["points"][0]["x"] if clicked else typed or "")
        except ValueError:
            raise PreventUpdate from None
        if asset not in groups.indexed(view):
            raise PreventUpdate
        # The box shows whole minutes, and stands for the last reading in its minute.
        time = moment.replace(tzinfo=UTC).timestamp() + (0 if clicked else 59)
        shown, rows = _driver_rows(view, asset, time)
        return table_rows(rows), shown if clicked else no_update

    @wire.reads(Output(Ids.TABLES, "children"), REFRESH, ASSET, inline=True, **LATER)
    def show_tables(view: View, _: Any, asset: str) -> Any:
        return _tables(view, asset)
