"""What does this file hold: wear, gradings, sensor signals or events?"""

from dataclasses import dataclass, replace

from wearline.data.reader import vocabulary as v
from wearline.data.reader.events import (
    EventColumns,
    EventsFile,
    event_type,
    events_of,
    guess_event_columns,
    holds_types,
)
from wearline.data.reader.guessing import DENSE_ROWS, Columns, Want, guess_columns, is_graded
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.readings import ReadingsFile, readings_of
from wearline.data.reader.table import Table
from wearline.data.store.records import SignalRole
from wearline.models.errors import WearlineError
from wearline.models.timescale import TimeScale
from wearline.services.importing.choices import Choices, Content
from wearline.services.view import View

_WANTS: dict[Content, Want] = {"wear": "one", "states": "grades", "signals": "all"}
_CONTENTS: dict[SignalRole, Content] = {SignalRole.WEAR: "wear", SignalRole.STATE: "states"}
_LOG_WORDS = v.word_set(
    "failure failures failed fault faults breakdown breakdowns malfunction event events outage "
    "outages overhaul overhauls overhauled renewal renewals renewed replacement replacements "
    "replaced repair repairs maintenance"
)


@dataclass(frozen=True)
class Layout:
    """The guesses about a table, before any of its cells can fail to be read."""

    content: Content
    columns: Columns | EventColumns


@dataclass(frozen=True)
class Contents:
    content: Content
    file: ReadingsFile | EventsFile


def guess_layout(view: View, table: Table, choices: Choices) -> Layout:
    notes = list(table.notes)
    content = choices.content or _guess_content(view, table, choices)
    table.notes[:] = notes
    if content == "events":
        log = guess_event_columns(table, choices.component_col)
        if not (choices.content or _shows_events(table, log)):
            cause = f"{table.name} holds no readings, and does not say that its rows are failures."
            doubt = NeedsOption(cause, "If they are, pass --content events.", "content")
            log = replace(log, doubts=(*log.doubts, doubt))
        return Layout(content, log)
    columns = guess_columns(table, _WANTS[content])
    unnamed = not (columns.assets or columns.wide) and table.options.asset_col is None
    if unnamed and (column := _column_of_known_assets(view, table)):
        table.options = replace(table.options, asset_col=column)
        columns = guess_columns(table, _WANTS[content])
    if content != "signals" and not table.options.value_cols and not columns.wide:
        columns = _as_before(view, columns)
    return Layout(content, columns)


def read_contents(view: View, table: Table, layout: Layout, choices: Choices) -> Contents:
    if layout.columns.doubts and not choices.confirmed:
        raise layout.columns.doubts[0]
    file: ReadingsFile | EventsFile
    if isinstance(layout.columns, EventColumns):
        file = events_of(table, layout.columns)
    else:
        _note_events_beside(table)
        file = readings_of(table, _WANTS[layout.content], layout.columns)
        file = _spelled_as_stored(view, file)
        if file.labels and layout.content == "wear":
            cause = f'{table.name}: "{next(iter(file.labels))}" holds words, not a wear signal.'
            raise NeedsOption(cause, "If they are grades, pass --content states.", "content")
    if choices.asset and not layout.columns.assets:
        file = _renamed(file, choices.asset)
    if choices.time_unit and not file.scale.dated:
        file = replace(file, scale=TimeScale(choices.time_unit))
    return Contents(layout.content, file)


def _column_of_known_assets(view: View, table: Table) -> str | None:
    """With one row an asset, nothing in the file itself may show which column names them."""
    for column in table.columns:
        sample = table.sample(column) if table.look(column) == "word" else []
        if 2 * sum(cell in view.plant.assets for cell in sample) > len(sample):
            return column
    return None


def _note_events_beside(table: Table) -> None:
    for column in table.columns:
        if v.says(column, v.EVENT_TYPE) and table.look(column) == "word":
            types = set(map(event_type, table.sample(column))) & {"failure", "renewal"}
            if types and holds_types(table, column):
                table.note(
                    f'{table.name}: "{column}" holds events. To keep them too, import the file '
                    "once more, as events."
                )


def _stored_names(view: View) -> dict[tuple[str, ...], str]:
    """Signals' names by their words, so that `GEN TEMP` finds `Gen_Temp`."""
    names = {name for asset in view.plant.assets for name in view.signals(asset)}
    names |= {kind.signal for kind in view.plant.kinds.values() if kind.signal}
    return {_spelling(name): name for name in sorted(names)} | {(name,): name for name in names}


def _spelling(name: str) -> tuple[str, ...]:
    # The signs tell `Qm+` from `Qm-`.
    return ("", *v.words(name), name[-1] if name[-1:] in ("+", "-") else "")


def _as_stored(name: str, stored: dict[tuple[str, ...], str]) -> str:
    return stored.get((name,)) or stored.get(_spelling(name), name)


def _spelled_as_stored(view: View, file: ReadingsFile) -> ReadingsFile:
    stored = _stored_names(view)
    names = {signal: _as_stored(signal, stored) for signal in file.signals}
    if len(set(names.values())) < len(names):
        return file
    return replace(
        file,
        series={a: {names[s]: one for s, one in own.items()} for a, own in file.series.items()},
        units={names[signal]: unit for signal, unit in file.units.items()},
        labels={names[signal]: words for signal, words in file.labels.items()},
    )


def _renamed(file: ReadingsFile | EventsFile, asset: str) -> ReadingsFile | EventsFile:
    if isinstance(file, EventsFile):
        return replace(file, events=tuple(replace(e, asset=asset) for e in file.events))
    if len(file.series) > 1:
        return file
    return replace(file, series={asset: next(iter(file.series.values()))})


def _as_before(view: View, columns: Columns) -> Columns:
    """A column that one of the plant's kinds already wears by settles which is the value."""
    wearing = {kind.signal for kind in view.plant.kinds.values()}
    stored = _stored_names(view)
    known = [c for c in columns.candidates if _as_stored(v.name_and_unit(c)[0], stored) in wearing]
    if len(known) != 1:
        return columns
    doubts = tuple(doubt for doubt in columns.doubts if doubt.option != "value_cols")
    return replace(columns, values=tuple(known), doubts=doubts)


def _guess_content(view: View, table: Table, choices: Choices) -> Content:
    try:
        every = guess_columns(table, "all")
    except NeedsOption as error:
        if error.option == "value_cols" and not table.options.value_cols:
            guess_event_columns(table, choices.component_col)
            return "events"
        raise
    if not table.options.value_cols and _is_log(table, every):
        return "events"
    if choices.limit is not None:
        return "wear"
    if every.signal:
        names = [name for name in table.labels(every.signal).names if name]
    else:
        names = [v.name_and_unit(column)[0] for column in every.values]
    stored = _stored_names(view)
    if known := _known_content(view, {_as_stored(name, stored) for name in names}):
        return known
    assets = len(table.labels(every.assets[0]).names) if every.assets else 1
    dense = len(table) >= DENSE_ROWS * assets * (len(names) if every.signal else 1)
    graded = [
        column
        for column in (table.options.value_cols and every.values) or table.columns
        if v.says(column, v.GRADE) and is_graded(table, column)
    ]
    measured = [column for column in every.values if column not in graded]
    # One measurement beside a grade is what the grade was read from.
    if graded and len(measured) != 1 and len(names) < 8 and (not dense or len(names) == 1):
        return "states"
    if all(is_graded(table, column) for column in every.values):
        return "states"
    if every.wide or len(names) == 1:
        return "wear"
    return "signals" if len(names) >= 8 or (dense and table.look(every.time) == "date") else "wear"


def _shows_events(table: Table, log: EventColumns) -> bool:
    """A file of readings that has lost its values must not pass for a failure log."""
    named = any(v.says(header, _LOG_WORDS) for header in (table.name, *table.columns))
    described = bool(log.component or log.end) or any(v.says(c, v.REMARK) for c in log.notes)
    lost = any(
        table.look(c) in ("blank", "missing") and not v.says(c, v.REMARK) for c in table.columns
    )
    return named or bool(log.type) or (described and not lost)


def _is_log(table: Table, columns: Columns) -> bool:
    if any(v.says(c, v.GRADE | v.VALUE) for c in table.columns if not v.says(c, v.REMARK)):
        return False
    if columns.wide:
        return False
    try:
        log = guess_event_columns(table)
    except WearlineError:
        return False
    named = any(v.says(header, _LOG_WORDS) for header in (table.name, columns.time))
    types = {event_type(word) for word in table.labels(log.type).names} if log.type else {None}
    figures = [column for column in columns.candidates if table.look(column) == "number"]
    if not all(v.says(column, v.EXPENSE) for column in figures):
        # A file of readings does not call every row a failure or a renewal.
        return not types & {None, "note"} or (named and bool(log.component))
    if figures:
        return named or bool(log.type or log.end or log.component)
    described = any(v.says(c, v.REMARK | v.EVENT_TYPE | _LOG_WORDS) for c in columns.values)
    return bool(log.type or log.component or described or named)


def _known_content(view: View, names: set[str]) -> Content | None:
    """A file with signals that the plant already has is more of the same."""
    roles = {
        signal.role
        for asset in view.plant.assets
        for name, signal in view.signals(asset).items()
        if name in names and not v.says_only(name, v.VALUE) and not name.isdigit()
    }
    if not roles:
        return None
    contents = {_CONTENTS.get(role, "signals") for role in roles}
    return contents.pop() if len(contents) == 1 else "signals"
