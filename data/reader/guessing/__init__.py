"""Which column is the asset, which the time, and which hold values."""

from dataclasses import dataclass

from wearline.data.reader import vocabulary as v
from wearline.data.reader.guessing.name_columns import (
    are_assets,
    guess_assets,
    guess_signal,
    holds_signal_tags,
    holds_units,
)
from wearline.data.reader.guessing.time_column import guess_time
from wearline.data.reader.guessing.traits import ask, combined_codes, named_columns
from wearline.data.reader.guessing.value_columns import (
    Want,
    could_be_value,
    guess_values,
    is_graded,
)
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.errors import WearlineError

__all__ = ["Columns", "Want", "guess_columns", "guess_time", "is_graded", "named_columns"]

DENSE_ROWS = 200
"""With this many dated rows an asset, value columns are taken for sensors, not inspections."""


@dataclass(frozen=True)
class Columns:
    """How a table is laid out. `doubts` holds the guesses that a user must confirm.

    `candidates` are all columns that could be values. With `wide`, each value column is an asset.
    Where the column `signal` names each row's signal, `only` may pick some of them.
    """

    assets: tuple[str, ...]
    time: str
    clock: str | None
    values: tuple[str, ...]
    candidates: tuple[str, ...]
    signal: str | None
    only: tuple[str, ...]
    unit: str | None
    wide: bool
    doubts: tuple[NeedsOption, ...]


def guess_columns(table: Table, want: Want = "one") -> Columns:
    options, doubts = table.options, list[NeedsOption]()
    values, only = _named_values(table)
    assets = named_columns(table, options.asset_col or "", "asset_col")
    signal = table.find(options.signal_col, "signal_col") if options.signal_col else None
    free = [c for c in table.columns if c not in (*values, *assets, signal)]
    time, clock = guess_time(table, free, doubts)
    if time in (*values, *assets):
        raise WearlineError(f'{table.name}: "{time}" cannot be both the time and something else.')
    free = [c for c in free if c not in (time, clock) and table.look(c) != "blank"]
    moments = [c for c in (time, clock) if c]

    unit = next((c for c in free if holds_units(table, c)), None)
    free = [c for c in free if c != unit]
    if options.signal_col is None:
        signal = guess_signal(table, free, bool(assets) or options.asset_col == "")
        free = [c for c in free if c != signal]
    # A column of grades for each asset would otherwise pass for a column of assets' names.
    graded = all(is_graded(table, c) for c in free) and are_assets(free, dense=False)
    if options.asset_col is None and options.wide != "assets" and not graded:
        keys = [*moments, *filter(None, [signal])]
        assets = guess_assets(table, free, keys, bool(values), doubts)
        free = [c for c in free if c not in assets]
        tags = len(assets) == 1 and options.signal_col is None and not signal
        if tags and want == "all" and holds_signal_tags(table, assets[0]):
            signal = assets.pop()
        empty = [
            c
            for c in table.columns
            if table.look(c) == "blank" and v.says_only(c, v.ASSET - v.UNIT)
        ]
        if empty and not assets:
            doubts.append(ask(table, f'the column "{empty[0]}" names no asset', "asset"))

    candidates = [c for c in free if could_be_value(table, c) or (graded and not assets)]
    wide = options.wide == "assets" and not assets
    if options.wide is None and not assets and not signal:
        dense = len(table) >= DENSE_ROWS and table.look(time) == "date"
        wide = table.has_header and are_assets(values or candidates, dense)
        wide = wide and (want != "all" or not values)
    if not values:
        groups = combined_codes(table, assets)
        values = guess_values(
            table, free, candidates, groups, time, "all" if wide else want, doubts
        )
    return Columns(
        tuple(assets),
        time,
        clock,
        tuple(values),
        tuple(c for c in table.columns if c in candidates or c in values),
        signal,
        only,
        unit,
        wide,
        tuple(doubts),
    )


def _named_values(table: Table) -> tuple[list[str], tuple[str, ...]]:
    """The value columns that were asked for, or else the signals of a file with one a row."""
    asked = table.options.value_cols
    try:
        found = [c for names in asked for c in named_columns(table, names, "value_cols")]
        return list(dict.fromkeys(found)), ()
    except NeedsOption:
        wanted = tuple(name.strip() for names in asked for name in names.split(","))
        column = table.options.signal_col or guess_signal(table, table.columns, True)
        if column and set(wanted) <= set(table.labels(column).names):
            return [], wanted
        raise
