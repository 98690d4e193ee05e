"""A file of any format as named columns, which can be had as text or as numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import binary_formats, vocabulary
from wearline.data.reader.cells import TYPED, Look, look
from wearline.data.reader.delimited import read_delimited
from wearline.data.reader.grid import Grid, Indices, Mask
from wearline.data.reader.numbers import Mark, is_missing, marks_shown, split_number
from wearline.data.reader.options import GUESS, NeedsOption, ReadOptions, Source
from wearline.data.reader.unpacking import load, tidy
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import count, listing

if TYPE_CHECKING:
    from wearline.data.reader.times import Times

Column = str | int
"""A header, in any case, or a number from 1."""

_THOUSANDS_OR_DECIMALS = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"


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
    if data.startswith(binary_formats.WORKBOOK_MARKS):
        grid = binary_formats.read_workbook(name, data, options.sheet)
    elif data.startswith(binary_formats.PARQUET_MARK):
        grid = binary_formats.read_parquet(name, data)
    else:
        grid = read_delimited(name, data, options.encoding)
    return Table(name, grid, options)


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
        self._separator = grid.separator
        self._cells: dict[str, pa.ChunkedArray] = {}
        self._numbers: dict[str, int] = {}
        self._looks: dict[str, Look] = {}
        self._labels: dict[str, Labels] = {}
        self.units: dict[str, str] = {}
        """The unit that a column's cells carry, as in `12 mm`, once it has been read."""
        headers = grid.names or []
        for number, cells in enumerate(grid.columns, 1):
            header = headers[number - 1] if number <= len(headers) else ""
            if pa.types.is_string(cells.type):
                cells = pc.utf8_trim_whitespace(cells)
                if not header and not pc.any(pc.not_equal(cells, "")).as_py():
                    continue
            header = header or (f"Column {number}" if self.has_header else str(number))
            while header in self._cells:
                header += f" ({number})"
            self._cells[header], self._numbers[header] = cells, number
        self.columns = list(self._cells)
        if self.columns and len(self):
            self._drop_other_rows()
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
        return f'{self.name}, row {self.rows[index]}, column "{self.find(column)}"'

    def error(self, index: int, column: Column, problem: str) -> WearlineError:
        return WearlineError(f"{self.place(index, column)}: {problem}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def cells(self, column: Column) -> pa.ChunkedArray:
        return self._cells[self.find(column)]

    def cell(self, index: int, column: Column) -> str:
        """Short enough to quote in a message."""
        return _as_text(self.cells(column).slice(int(index), 1))[0].as_py()[:60]

    def sample(self, column: Column, size: int = 200) -> list[str]:
        """Cells that are not blank, from all over the column."""
        cells = self.cells(column)
        for _ in range(2):
            spread = np.linspace(0, len(cells) - 1, min(size, len(cells))).astype(int)
            found = [cell for cell in _as_text(cells.take(spread)).to_pylist() if cell]
            if 2 * len(found) >= spread.size:
                break
            cells = cells.filter(_filled(cells))
        return found

    def look(self, column: Column) -> Look:
        """What most of the column holds, leaving aside marks for missing values."""
        column = self.find(column)
        if column not in self._looks:
            size = max(20, min(200, 20_000 // len(self.columns)))
            seen = Counter(map(look, self.sample(column, size)))
            if self.has_header and vocabulary.says(column, vocabulary.DATE | vocabulary.TIME):
                seen["date"] *= 2
            known: list[Look] = ["number", "date", "clock", "word"]
            best = max(known, key=lambda kind: seen[kind])
            self._looks[column] = best if seen[best] else "missing" if seen["missing"] else "blank"
        return self._looks[column]

    def labels(self, column: Column) -> Labels:
        """The column as text, in order of first appearance. `007` and `NA` stay as they are."""
        column = self.find(column)
        if column not in self._labels:
            encoded = _as_text(self._cells[column]).combine_chunks().dictionary_encode()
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
        values = self._parse(column) if pa.types.is_string(cells.type) else cells.to_numpy()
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
        texts = pc.unique(_as_text(self._cells[column].filter(skipped)))[:20].to_pylist()
        shown = listing([f'"{text[:30]}"' if text else "blank" for text in texts], 3)
        self.note(
            f'{self.name}, column "{column}": skipped {count(int(skipped.sum()), "cell")} with no '
            f"{lacking} ({shown}), first in row {self.rows[skipped.argmax()]}."
        )

    def _parse(self, column: str) -> Floats:
        cells = self._cells[column]
        if self.options.decimal != "comma" and not self._points_may_group(cells):
            try:
                return cells.cast(pa.float64()).to_numpy()
            except pa.ArrowInvalid:
                pass
        encoded = cells.combine_chunks().dictionary_encode()
        codes, texts = encoded.indices.to_numpy(), encoded.dictionary
        values, shown = np.full(len(texts), np.nan), set[Mark]()
        # Arrow converts the plain spellings, so that Python sees only the few odd ones.
        todo = ~pc.match_substring_regex(texts, r"^-?[1-9]\d{0,2}[.,]\d{3}$").to_numpy(False)
        plain = np.zeros(len(texts), dtype=bool)
        marks: tuple[tuple[Mark, str], ...] = (("point", "."), ("comma", ","))
        for mark, sign in marks:
            pattern = rf"^-?\d+([{sign}]\d+)?([eE][-+]?\d{{1,3}})?$"
            match = todo & pc.match_substring_regex(texts, pattern).to_numpy(False)
            chosen = texts.filter(match)
            values[match] = pc.replace_substring(chosen, ",", ".").cast(pa.float64()).to_numpy()
            plain |= match
            if pc.any(pc.match_substring(chosen, sign)).as_py():
                shown.add(mark)
        odd = dict(
            zip(np.flatnonzero(~plain).tolist(), texts.filter(~plain).to_pylist(), strict=True)
        )
        shown |= marks_shown(odd.values())
        decided = self.options.decimal or _only(shown or self._marks_shown)
        if decided is None and not shown:
            decided = self._mark_by_custom(column, texts)

        def first(code: int) -> int:
            return int((codes == code).argmax())

        units: dict[str, int] = {}
        for code, text in odd.items():
            if (number := split_number(text)) is None:
                if re.match(r"\W*\d", text) and not is_missing(text):
                    problem = f'"{text[:60]}" is not a number. Correct the cell, or empty it.'
                    raise self.error(first(code), column, problem)
                continue
            meanings, unit = number
            if len(set(meanings.values())) > 1 and decided is None:
                cause = f"{self.place(first(code), column)}: {text} could be "
                cause += " or ".join(f"{value:g}" for value in sorted(meanings.values())) + "."
                raise NeedsOption(cause, "Pass --decimal point or --decimal comma.", "decimal")
            values[code] = meanings.get(decided or "point", next(iter(meanings.values())))
            if unit:
                units.setdefault(unit, code)
        if len(units) > 1:
            problem = f"the column mixes {listing(list(units))}. Convert it to one unit."
            raise self.error(first(list(units.values())[1]), column, problem)
        if units:
            self.units[column] = next(iter(units))
        return values[codes]

    def _points_may_group(self, cells: pa.ChunkedArray) -> bool:
        """Whether every point in the column could be a European thousands separator."""
        if self.options.decimal or not (self._separator == ";" or "comma" in self._marks_shown):
            return False
        pointed = cells.filter(pc.match_substring(cells, "."))
        return bool(pc.all(pc.match_substring_regex(pointed, _THOUSANDS_OR_DECIMALS)).as_py())

    def _mark_by_custom(self, column: str, texts: pa.Array) -> Mark | None:
        """Where no cell proves the mark. Beside 750, 1.250 may well be a thousand and more."""
        points, commas = (pc.any(pc.match_substring(texts, sign)).as_py() for sign in ".,")
        hundreds = pc.any(pc.match_substring_regex(texts, r"^-?\d{3}$")).as_py()
        if not commas and (self._separator != ";" or not hundreds):
            return "point"
        if self._separator == ";" and not points and not hundreds:
            self.note(f'{self.name}, column "{column}": the comma was read as the decimal mark.')
            return "comma"
        return None

    @cached_property
    def _marks_shown(self) -> set[Mark]:
        texts = [c for c in self.columns[:50] if pa.types.is_string(self._cells[c].type)]
        return marks_shown(c for t in texts if self.look(t) == "number" for c in self.sample(t))

    def _drop_other_rows(self) -> None:
        filled = np.zeros(len(self), dtype=np.int16)
        for cells in self._cells.values():
            filled += _filled(cells)
        drop = filled == 0
        lead = self._cells[self.columns[0]]
        if pa.types.is_string(lead.type):
            suspects = pc.match_substring_regex(
                lead, _suspect_pattern(self.columns[0]), ignore_case=True
            )
            alone = (filled == 1) & (len(self.columns) > 1) & _filled(lead)
            other = np.zeros(len(self), dtype=bool)
            indices = np.flatnonzero(suspects.to_numpy() | alone)
            # Thousands of such rows are data: tags that start with #, or times without values.
            if indices.size < max(2000, len(self) // 20):
                picked = (_as_text(c.take(indices)).to_pylist() for c in self._cells.values())
                other[indices] = [self._is_other(row) for row in zip(*picked, strict=True)]
            if other.any():
                self.note(
                    f"{self.name}: skipped {count(int(other.sum()), 'row')} of comments, totals "
                    f"or repeated headers, first row {self.rows[other.argmax()]}."
                )
            drop |= other
        if drop.any():
            self.rows = self.rows[~drop]
            self._cells = {name: cells.filter(~drop) for name, cells in self._cells.items()}

    def _is_other(self, row: tuple[str, ...]) -> bool:
        names = [tidy(cell).casefold() for cell in row]
        if (
            self.has_header
            and all(
                column.casefold().startswith(name)
                for name, column in zip(names, self.columns, strict=True)
            )
            and names[0] == self.columns[0].casefold()
            and all(names[:2])
        ):
            return True
        figures = sum(look(cell) in TYPED for cell in row)
        if re.match(r"(#|//)(\s|$)", row[0]) or (row[0].startswith("#") and not figures):
            return len(row) > 1 or not is_missing(row[0])
        if vocabulary.says_only(row[0], vocabulary.TOTAL | {"grand"}):
            return True
        return len(row) > 1 and not figures and not any(row[1:])


def _suspect_pattern(first_header: str) -> str:
    literal = "".join(rf"\x{{{ord(letter):x}}}" for letter in first_header[:40])
    return rf"^(#|//|grand |({'|'.join(sorted(vocabulary.TOTAL))}):?$|{literal}$)"


def _without_unit(header: str) -> list[str]:
    return vocabulary.words(vocabulary.name_and_unit(header)[0])


def _only(marks: set[Mark]) -> Mark | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _as_text(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp("s", cells.type.tz and "UTC"), safe=False)
    return cells if pa.types.is_string(cells.type) else cells.cast(pa.string()).fill_null("")


def _filled(cells: pa.ChunkedArray) -> Mask:
    flags = pc.not_equal(cells, "") if pa.types.is_string(cells.type) else cells.is_valid()
    return flags.to_numpy()
