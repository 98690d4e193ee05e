"""A file of any format as named columns, which can be had as text or as numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import parquet, vocabulary, workbook
from wearline.data.reader.cells import Look, look
from wearline.data.reader.delimited import read_delimited
from wearline.data.reader.grid import Grid, Indices, Mask, as_text, filled, trimmed
from wearline.data.reader.number_columns import parse_numbers
from wearline.data.reader.numbers import Mark, marks_shown
from wearline.data.reader.options import GUESS, NeedsOption, ReadOptions, Source
from wearline.data.reader.other_rows import other_rows
from wearline.data.reader.reshaping import with_time_column
from wearline.data.reader.unpacking import load, tidy
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import count, listing

if TYPE_CHECKING:
    from wearline.data.reader.times import Times

Column = str | int
"""A header, in any case, or a number from 1."""


@dataclass(frozen=True, eq=False)
class Labels:
    """Text, as each row's position in `names`. A blank cell has the name ""."""

    names: list[str]
    codes: Indices

    def tolist(self) -> list[str]:
        return [self.names[code] for code in self.codes]

    def where(self, flags: Sequence[bool]) -> Mask:
        """Spreads one flag a name over the rows."""
        return np.array(flags, dtype=bool)[self.codes]


def read_table(source: Source, options: ReadOptions = GUESS) -> "Table":
    name, data = load(source)
    if data.startswith(workbook.MARKS):
        grid = workbook.read_workbook(name, data, options.sheet)
    elif data.startswith(parquet.MARK):
        grid = parquet.read_parquet(name, data)
    else:
        grid = read_delimited(name, data, options.encoding)
    return Table(name, with_time_column(grid), options)


class Table:
    """The rows below the header, without empty rows, comments, totals and repeated headers.

    `columns` are the headers, or "1", "2", ... where `has_header` is false. `rows` holds each
    row's number in the file. `notes` grows as columns are read, with what was skipped.
    """

    def __init__(self, name: str, grid: Grid, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.has_header = grid.names is not None
        self.sheets = grid.sheets
        self.notes = grid.notes
        self.rows = grid.rows
        self._row_sheets = grid.row_sheets
        self.separator = grid.separator
        self._cells: dict[str, pa.ChunkedArray] = {}
        self._numbers: dict[str, int] = {}
        self._samples: dict[str, list[str]] = {}
        self._looks: dict[str, Counter[Look]] = {}
        self._labels: dict[str, Labels] = {}
        self.units: dict[str, str] = {}
        """The unit that a column's cells carry, as in `12 mm`, once it has been read."""
        headers = grid.names or []
        for number, cells in enumerate(grid.columns, 1):
            header = headers[number - 1] if number <= len(headers) else ""
            if pa.types.is_string(cells.type):
                cells = trimmed(cells)
                if not header and not pc.any(pc.not_equal(cells, "")).as_py():
                    continue
            header = header or (f"Column {number}" if self.has_header else str(number))
            while header in self._cells:
                header += f" ({number})"
            self._cells[header], self._numbers[header] = cells, number
        self.columns = list(self._cells)
        if self.columns and len(self):
            self._drop(other_rows(self))
        if not (self.columns and len(self)):
            what = "has no rows below its header" if self.has_header else "is empty"
            raise WearlineError(f"{name} {what}. Check that the export finished.")

    def __len__(self) -> int:
        return self.rows.size

    def find(self, column: Column, option: str = "") -> str:
        """The header that `column` stands for."""
        if isinstance(column, str):
            if column in self._cells:
                return column
            for spell in (str.casefold, vocabulary.words, _without_unit):
                same = [c for c in self.columns if spell(c) == spell(tidy(column))]
                if len(same) == 1:
                    return same[0]
        for header, number in self._numbers.items():
            if str(number) == str(column).strip():
                return header
        cause = f'{self.name} has no column "{column}".'
        have = f"Its columns are {listing(self.columns, 30)}."
        raise NeedsOption(cause, have, option)

    def place(self, index: int, column: Column) -> str:
        """`pd.csv, row 14, column "Date"`, for the row at `index`."""
        sheet = "" if self._row_sheets is None else f', sheet "{self._row_sheets[index]}"'
        return f'{self.name}{sheet}, row {self.rows[index]}, column "{self.find(column)}"'

    def error(self, index: int, column: Column, problem: str) -> WearlineError:
        return WearlineError(f"{self.place(index, column)}: {problem}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def cells(self, column: Column) -> pa.ChunkedArray:
        return self._cells[self.find(column)]

    def cell(self, index: int, column: Column) -> str:
        """Short enough to quote in a message."""
        return as_text(self.cells(column).slice(int(index), 1))[0].as_py()[:60]

    def sample(self, column: Column) -> list[str]:
        """Cells that are not blank, from all over the column."""
        column = self.find(column)
        if column not in self._samples:
            cells, size = self._cells[column], max(20, min(200, 20_000 // len(self.columns)))
            for _ in range(2):
                spread = np.linspace(0, len(cells) - 1, min(size, len(cells))).astype(int)
                found = [cell for cell in as_text(cells.take(spread)).to_pylist() if cell]
                if 2 * len(found) >= spread.size:
                    break
                cells = cells.filter(filled(cells))
            self._samples[column] = found
        return self._samples[column]

    def looks(self, column: Column) -> Counter[Look]:
        """How many cells of the sample look like what."""
        column = self.find(column)
        if column not in self._looks:
            self._looks[column] = Counter(map(look, self.sample(column)))
        return self._looks[column]

    def look(self, column: Column) -> Look:
        """What most of the column holds, leaving aside marks for missing values."""
        column = self.find(column)
        seen = self.looks(column).copy()
        if seen["date"] and vocabulary.says(column, vocabulary.DATE | vocabulary.TIME):
            seen["date"] *= 2
        known: list[Look] = ["number", "date", "clock", "word"]
        best = max(known, key=lambda kind: seen[kind])
        return best if seen[best] else "missing" if seen["missing"] else "blank"

    def labels(self, column: Column) -> Labels:
        """The column as text, in order of first appearance. `007` and `NA` stay as they are."""
        column = self.find(column)
        if column not in self._labels:
            encoded = as_text(self._cells[column]).combine_chunks().dictionary_encode()
            names: dict[str, int] = {}
            merged = [names.setdefault(tidy(t), len(names)) for t in encoded.dictionary.to_pylist()]
            self._labels[column] = Labels(list(names), np.array(merged)[encoded.indices.to_numpy()])
        return self._labels[column]

    def text(self, column: Column) -> list[str]:
        return self.labels(column).tolist()

    def numbers(self, column: Column, required: bool = False) -> Floats:
        """NaN, with a note, where a cell is blank or a word. With `required` that is an error."""
        column = self.find(column)
        cells = self._cells[column]
        if pa.types.is_timestamp(cells.type):
            raise self.error(0, column, "this is a date, where a number is needed.")
        values = parse_numbers(self, column) if pa.types.is_string(cells.type) else cells.to_numpy()
        missing = ~np.isfinite(values)
        if not missing.any():
            return values
        first = int(missing.argmax())
        if required:
            cell = self.cell(first, column)
            what = f'"{cell}" is not a number' if cell else "the cell is blank"
            raise self.error(first, column, f"{what}. Give a number, or remove the row.")
        self.note_skipped(column, missing, "number")
        return np.where(missing, np.nan, values)

    def times(self, column: Column, clock: Column | None = None) -> "Times":
        """Dates or plain ages. `clock` is a second column that holds the time of day."""
        from wearline.data.reader.times import read_times

        return read_times(self, self.find(column), None if clock is None else self.find(clock))

    def note_skipped(self, column: str, skipped: Mask, lacking: str) -> None:
        texts = pc.unique(as_text(self._cells[column].filter(skipped)))[:20].to_pylist()
        shown = listing([f'"{text[:30]}"' if text else "blank" for text in texts], 3)
        self.note(
            f'{self.name}, column "{column}": skipped {count(int(skipped.sum()), "cell")} with no '
            f"{lacking} ({shown}), first in row {self.rows[skipped.argmax()]}."
        )

    @cached_property
    def marks_shown(self) -> set[Mark]:
        """The decimal marks that the columns of numbers prove."""
        texts = [c for c in self.columns[:50] if pa.types.is_string(self._cells[c].type)]
        return marks_shown(c for t in texts if self.look(t) == "number" for c in self.sample(t))

    def _drop(self, rows: Mask) -> None:
        if rows.any():
            self.rows, self._labels = self.rows[~rows], {}
            self._row_sheets = None if self._row_sheets is None else self._row_sheets[~rows]
            self._cells = {name: cells.filter(~rows) for name, cells in self._cells.items()}


def _without_unit(header: str) -> list[str]:
    return vocabulary.words(vocabulary.name_and_unit(header)[0])
