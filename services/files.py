"""Reading a user's file, for commands and pages. The reader loads only when it is used."""

from typing import TYPE_CHECKING

from wearline.data.reader.options import GUESS, NeedsOption, ReadOptions, Source

if TYPE_CHECKING:
    from wearline.data.reader.events import EventsFile
    from wearline.data.reader.guessing import Want
    from wearline.data.reader.readings import ReadingsFile
    from wearline.data.reader.table import Table

__all__ = ["NeedsOption", "ReadOptions", "Source", "read_events", "read_readings", "read_table"]


def read_table(source: Source, options: ReadOptions = GUESS) -> "Table":
    from wearline.data.reader import table

    return table.read_table(source, options)


def read_readings(
    source: Source, options: ReadOptions = GUESS, want: "Want" = "one"
) -> "ReadingsFile":
    """`want` says what to take where no value column is named: one signal, all, or grades."""
    from wearline.data.reader.readings import readings_of

    return readings_of(read_table(source, options), want)


def read_events(
    source: Source, options: ReadOptions = GUESS, component_col: str | None = None
) -> "EventsFile":
    from wearline.data.reader.events import events_of, guess_event_columns

    table = read_table(source, options)
    columns = guess_event_columns(table, component_col)
    if columns.doubts:
        raise columns.doubts[0]
    return events_of(table, columns)
