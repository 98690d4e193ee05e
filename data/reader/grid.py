"""What every file format is read into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass
class Grid:
    """Columns of text, or of Parquet's own types. `rows` numbers them as a spreadsheet would.

    Where several sheets were joined, `row_sheets` names each row's.
    """

    names: list[str] | None
    columns: list[pa.ChunkedArray]
    rows: Indices
    separator: str = ""
    sheets: tuple[str, ...] = ()
    row_sheets: NDArray[np.str_] | None = None
    notes: list[str] = field(default_factory=list)

    def take(self, rows: Indices) -> None:
        """Renumber after the columns were rebuilt from these rows."""
        self.rows = self.rows[rows]
        self.row_sheets = None if self.row_sheets is None else self.row_sheets[rows]


def text_columns(rows: Sequence[Sequence[str]], width: int) -> list[pa.ChunkedArray]:
    """Short rows are filled with blanks."""
    columns = list(zip_longest(*rows, fillvalue=""))[:width]
    columns += [("",) * len(rows)] * (width - len(columns))
    return [pa.chunked_array([pa.array(column, pa.string())]) for column in columns]


def as_text(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp("s", cells.type.tz and "UTC"), safe=False)
    return cells if pa.types.is_string(cells.type) else cells.cast(pa.string()).fill_null("")


def filled(cells: pa.ChunkedArray) -> Mask:
    flags = pc.not_equal(cells, "") if pa.types.is_string(cells.type) else cells.is_valid()
    return flags.to_numpy()


def trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Most columns hold no space at all, which is far quicker to see than to trim."""
    # As signed bytes, those outside ASCII are below the space too.
    letters = (np.frombuffer(chunk.buffers()[2] or b"", np.int8) for chunk in cells.chunks)
    spaced = any(part.min(initial=127) <= ord(" ") for part in letters)
    return pc.utf8_trim_whitespace(cells) if spaced else cells
