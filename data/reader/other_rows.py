"""Rows below the header that are no data: empty ones, comments, totals and repeated headers."""

import re
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import vocabulary
from wearline.data.reader.cells import TYPED, look
from wearline.data.reader.grid import Mask, as_text, filled
from wearline.data.reader.numbers import is_missing
from wearline.data.reader.unpacking import tidy
from wearline.models.wording import count

if TYPE_CHECKING:
    from wearline.data.reader.table import Table


def other_rows(table: "Table") -> Mask:
    """All but the empty ones are counted in a note."""
    columns = [table.cells(column) for column in table.columns]
    cells = np.zeros(len(table), dtype=np.int16)
    for column in columns:
        cells += filled(column)
    lead, other = columns[0], np.zeros(len(table), dtype=bool)
    if pa.types.is_string(lead.type):
        pattern = _suspect_pattern(table.columns[0])
        suspects = pc.match_substring_regex(lead, pattern, ignore_case=True).to_numpy()
        alone = (cells == 1) & (len(columns) > 1) & filled(lead)
        indices = np.flatnonzero(suspects | alone)
        # Thousands of such rows are data: tags that start with #, or times without values.
        if indices.size < max(2000, len(table) // 20):
            picked = (as_text(column.take(indices)).to_pylist() for column in columns)
            other[indices] = [_is_other(table, row) for row in zip(*picked, strict=True)]
    if other.any():
        table.note(
            f"{table.name}: skipped {count(int(other.sum()), 'row')} of comments, totals "
            f"or repeated headers, first row {table.rows[other.argmax()]}."
        )
    return other | (cells == 0)


def _suspect_pattern(first_header: str) -> str:
    literal = "".join(rf"\x{{{ord(letter):x}}}" for letter in first_header[:40])
    return rf"^(#|//|grand |({'|'.join(sorted(vocabulary.TOTAL))}):?$|{literal}$)"


def _is_other(table: "Table", row: tuple[str, ...]) -> bool:
    if table.has_header and _repeats(table.columns, row):
        return True
    figures = sum(look(cell) in TYPED for cell in row)
    if re.match(r"(#|//)(\s|$)", row[0]) or (row[0].startswith("#") and not figures):
        return len(row) > 1 or not is_missing(row[0])
    if vocabulary.says_only(row[0], vocabulary.TOTAL | {"grand"}):
        # An asset that happens to be called Max has dates, or several full rows.
        lead = table.labels(table.columns[0])
        several = np.sum(lead.codes == lead.names.index(tidy(row[0]))) > 1
        return not (any(look(cell) == "date" for cell in row) or (several and all(row)))
    return len(row) > 1 and not figures and not any(row[1:])


def _repeats(headers: list[str], row: tuple[str, ...]) -> bool:
    """A header may be longer than its cell, by the unit from the row below it."""
    names = [tidy(cell).casefold() for cell in row]
    pairs = zip(names, headers, strict=True)
    starts = all(header.casefold().startswith(name) for name, header in pairs)
    return starts and names[0] == headers[0].casefold() and all(names[:2])
