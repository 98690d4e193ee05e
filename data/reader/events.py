"""A failure log, or any other list of dated events."""

from dataclasses import dataclass

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.guessing import guess_time, named_columns
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.readings import asset_labels
from wearline.data.reader.table import Table
from wearline.data.reader.times import read_times
from wearline.models.errors import WearlineError
from wearline.models.timescale import TimeScale
from wearline.models.wording import listing

_TYPE_STEMS = {
    "note": ("note", "inspect", "comment", "remark"),
    "renewal": ("renew", "replace", "overhaul", "rewind", "rewound"),
    "outage": ("outage", "shutdown", "stop", "downtime"),
    "failure": ("fail", "fault", "breakdown", "trip", "damage"),
}


@dataclass(frozen=True)
class LoggedEvent:
    """`type` is failure, renewal, outage or note, or None where the log does not say."""

    asset: str
    component: str
    time: float
    end: float | None
    type: str | None
    note: str
    row: int


@dataclass(frozen=True)
class EventColumns:
    assets: tuple[str, ...]
    time: str
    clock: str | None
    component: str | None
    type: str | None
    end: str | None
    notes: tuple[str, ...]
    doubts: tuple[NeedsOption, ...]


@dataclass(frozen=True)
class EventsFile:
    name: str
    scale: TimeScale
    events: tuple[LoggedEvent, ...]
    columns: EventColumns
    notes: tuple[str, ...]


def guess_event_columns(table: Table, component_col: str | None = None) -> EventColumns:
    """The empty text as `component_col` says that the log has none."""
    doubts: list[NeedsOption] = []
    assets = named_columns(table, table.options.asset_col or "", "asset_col")
    component = table.find(component_col, "component_col") if component_col else None
    free = [c for c in table.columns if c not in (*assets, component)]
    time, clock = guess_time(table, free, doubts)
    free = [c for c in free if c not in (time, clock)]
    end = next((c for c in free if v.says(c, v.END) and table.look(c) == table.look(time)), None)
    free = [c for c in free if c != end and table.look(c) not in ("blank", "date", "clock")]
    kind = next((c for c in free if v.says(c, v.EVENT_TYPE) and holds_types(table, c)), None)
    free = [c for c in free if c != kind]
    parts = [c for c in free if v.says(c, v.COMPONENT) and not v.says(c, v.REMARK)]
    if table.options.asset_col is None:
        named = [c for c in free if v.says_only(c, v.ASSET | v.IDENTIFIER) and c not in parts]
        named.sort(key=lambda column: not v.says(column, v.ASSET))
        texts = [c for c in free if table.look(c) == "word" and not v.says(c, v.BYSTANDER)]
        machines = [c for c in named if v.says(c, v.ASSET) or c in texts]
        assets = (machines or [c for c in texts if c not in parts] or named or parts)[:1]
    if component_col is None:
        component = next((c for c in parts if c not in assets), None)
    rest = [c for c in free if c not in (*assets, component) and table.look(c) == "word"]
    notes = [c for c in rest if v.says(c, v.REMARK | v.EVENT_TYPE)] or rest
    return EventColumns(
        tuple(assets), time, clock, component, kind, end, tuple(notes), tuple(doubts)
    )


def events_of(table: Table, columns: EventColumns | None = None) -> EventsFile:
    if columns is None:
        columns = guess_event_columns(table)
        if columns.doubts:
            raise columns.doubts[0]
    assets = asset_labels(table, columns.assets).tolist()
    each = np.arange(len(table))
    times = read_times(table, columns.time, columns.clock, each)
    ends = np.full(len(table), np.nan)
    if columns.end:
        notes = list(table.notes)
        ends = read_times(table, columns.end, series=each).values
        table.notes[:] = notes  # Most events have no end, which is not worth a note.
        if (early := ends < times.values).any():
            problem = "the event ends before it starts. Correct one of the two."
            raise table.error(int(early.argmax()), columns.end, problem)
    components, types = (
        table.text(column) if column else [""] * len(table)
        for column in (columns.component, columns.type)
    )
    remarks = [table.text(column) for column in columns.notes]
    if unknown := sorted({word for word in types if word and not event_type(word)}):
        table.note(f"{table.name}: events of type {listing(unknown)} were read as notes.")
    # Beside readings, or wherever few rows have a type, the other rows are no events.
    sparse = 2 * sum(map(bool, types)) < len(table) and columns.type is not None
    events = []
    for index in np.flatnonzero(np.isfinite(times.values)):
        if not assets[index] or (sparse and not types[index]):
            continue
        word, texts = types[index], [remark[index] for remark in remarks]
        kind = event_type(word) or ("note" if word else None)
        events.append(
            LoggedEvent(
                assets[index],
                components[index],
                float(times.values[index]),
                None if np.isnan(ends[index]) else float(ends[index]),
                kind,
                "; ".join(filter(None, [word if word in unknown else "", *texts])),
                int(table.rows[index]),
            )
        )
    if not events:
        raise WearlineError(f'{table.name} has no row with a time in "{columns.time}".')
    return EventsFile(table.name, times.scale, tuple(events), columns, tuple(table.notes))


def event_type(word: str) -> str | None:
    found = v.words(word)
    for kind, stems in _TYPE_STEMS.items():
        if any(token.startswith(stems) for token in found):
            return kind
    return None


def holds_types(table: Table, column: str) -> bool:
    """Under `Failure type` stand causes, such as `Bearing`, which are remarks."""
    sample = table.sample(column)
    known = sum(len(v.words(cell)) <= 2 and event_type(cell) is not None for cell in sample)
    return 2 * known >= len(sample) and not v.says(column, frozenset({"failure", "fault"}))
