"""The flags that say how to read a file. A command gets them as one `options: ReadOptions`."""

import functools
from collections.abc import Callable
from typing import Any

import click

from wearline.services.files import ReadOptions

Command = Callable[..., Any]

_FLAGS = {
    "asset_col": click.option(
        "--asset-col", metavar="COLUMN", help="The asset's column: a header, or a number from 1."
    ),
    "time_col": click.option("--time-col", metavar="COLUMN", help="The column of dates or ages."),
    "value_cols": click.option(
        "--value-col",
        "value_cols",
        metavar="COLUMN",
        multiple=True,
        help="The column of readings; several with commas.",
    ),
    "signal_col": click.option(
        "--signal-col", metavar="COLUMN", help="The column that names each row's signal."
    ),
    "wide": click.option(
        "--wide",
        type=click.Choice(["assets", "signals"]),
        help="What the columns are, in a file with no asset column.",
    ),
    "day_first": click.option(
        "--day-first/--month-first", default=None, help="How to read a date such as 03/04/2025."
    ),
    "timezone": click.option(
        "--timezone", metavar="ZONE", help="The file's clock, such as Europe/Oslo. Default: UTC."
    ),
    "decimal": click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."
    ),
    "sheet": click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    "encoding": click.option("--encoding", metavar="NAME", help="The encoding, such as cp1250."),
}


def with_flags(*fields: str) -> Callable[[Command], Command]:
    """A decorator that adds the flags for these fields of `ReadOptions`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(*args: Any, **given: Any) -> Any:
            options = ReadOptions(**{field: given.pop(field) for field in fields})
            return command(*args, options=options, **given)

        for field in reversed(fields):
            _FLAGS[field](gather)
        return gather

    return decorate


FORMAT_FIELDS = ("decimal", "sheet", "encoding")
file_options = with_flags(*_FLAGS)
