"""What every guess looks at in a column, and how it asks where it cannot tell."""

import re
from collections.abc import Sequence

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.cells import look
from wearline.data.reader.grid import Indices
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import listing


def named_columns(table: Table, names: str, option: str) -> list[str]:
    """A header may itself hold a comma, so the whole text is tried first."""
    try:
        return [table.find(names, option)] if names else []
    except NeedsOption:
        return [table.find(name.strip(), option) for name in names.split(",") if name.strip()]


def combined_codes(table: Table, columns: Sequence[str]) -> Indices:
    """One number for each combination of these columns' cells."""
    codes = np.zeros(len(table), dtype=np.intp)
    for position, column in enumerate(columns):
        labels = table.labels(column)
        codes = codes * len(labels.names) + labels.codes
        if position:
            codes = np.unique(codes, return_inverse=True)[1]
    return codes


def is_whole(table: Table, column: str) -> bool:
    others = (c for c in table.sample(column) if not re.fullmatch(r"'?-?\d+([.,]0*)?", c))
    return not any(look(cell) == "number" for cell in others)


def is_row_number(table: Table, column: str) -> bool:
    unnamed = re.fullmatch(r"Column 1|Unnamed: 0|#", column) or v.says_only(column, v.ROW_NUMBER)
    record = v.says(column, v.RECORD) and (
        v.says(column, v.IDENTIFIER) or "order" in v.words(column)
    )
    if record and len(table) > 1:
        others = any(v.says(c, v.ASSET - v.RECORD) for c in table.columns if c != column)
        return others and len(table.labels(column).names) == len(table)
    if not unnamed or table.look(column) != "number" or not is_whole(table, column):
        return False
    return len(table.labels(column).names) == len(table) and len(table.columns) > 2


def rough(table: Table, column: str) -> Floats:
    """The numbers or dates of a column that may not be used, so errors and notes are not wanted."""
    notes = list(table.notes)
    try:
        if table.look(column) == "date":
            return table.times(column).values
        return np.clip(table.numbers(column), -1e60, 1e60)
    except WearlineError:
        return np.full(len(table), np.nan)
    finally:
        table.notes[:] = notes


def either(columns: list[str]) -> str:
    return " or ".join(listing([f'"{c}"' for c in columns], 6).rsplit(" and ", 1))


def ask(table: Table, doubt: str, role: str) -> NeedsOption:
    remedy = f"Pass --{role}-col with {'a header' if table.has_header else 'a number from 1'}."
    option = "value_cols" if role == "value" else f"{role}_col"
    return NeedsOption(f"{table.name}: {doubt}.", remedy, option)
