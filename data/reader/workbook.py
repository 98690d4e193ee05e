"""Workbooks: xlsx, xls and ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from wearline.data.reader import limits
from wearline.data.reader import vocabulary as v
from wearline.data.reader.cells import TYPED, look
from wearline.data.reader.grid import Grid, Indices, text_columns
from wearline.data.reader.heading import SAMPLE_ROWS, Heading, find_heading
from wearline.data.reader.options import NeedsOption
from wearline.models.errors import WearlineError
from wearline.models.wording import listing

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ENOUGH_ROWS = 5
"""A sheet with fewer rows of figures may be a cover."""


@dataclass(frozen=True)
class _Sheet:
    name: str
    rows: list[list[str]]
    heading: Heading

    @property
    def body(self) -> list[list[str]]:
        return self.rows[self.heading.start :]

    @property
    def numbers(self) -> Indices:
        return np.arange(self.heading.start, len(self.rows)) + 1

    @property
    def positions(self) -> dict[str, int]:
        """By header, in lower case."""
        return {name.casefold(): i for i, name in enumerate(self.heading.names or ()) if name}

    @property
    def figures(self) -> int:
        rows = self.rows[:SAMPLE_ROWS]
        return min(sum(any(look(cell) in TYPED for cell in row) for row in rows), _ENOUGH_ROWS)


def read_workbook(name: str, data: bytes, wanted: str | None) -> Grid:
    """The sheet asked for, or else the first that holds a table and those with its header."""
    try:
        names, sheets = _open(name, data, wanted)
        first = max(sheets, key=lambda sheet: sheet.figures)
    except (WearlineError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The parser panics on some damaged files, which is no Exception.
        raise WearlineError(
            f"{name} cannot be opened as a workbook: it is damaged, or locked with a password. "
            "Save it again as xlsx or CSV."
        ) from None
    alike = [sheet for sheet in sheets if sheet is first or _continues(first, sheet)]
    read = alike if _spreads_over_sheets(first.heading.names or []) else [first]
    grid = _joined(read) if len(read) > 1 else _alone(first)
    grid.sheets = names
    if wanted is None and len(names) > 1:
        taken = [sheet.name for sheet in read]
        note = f"{name}: read the sheet{'s' * (len(read) > 1)} {_quoted(taken)}"
        left = [other for other in names if other not in taken]
        grid.notes.append(f"{note}, and not {_quoted(left)}." if left else f"{note} as one table.")
    return grid


def _quoted(names: list[str]) -> str:
    return listing([f'"{name}"' for name in names])


def _spreads_over_sheets(headers: list[str]) -> bool:
    """Readings may have a sheet for each asset or year. Waveforms, timed in seconds, do not."""
    return any(
        v.says(h, v.ASSET | v.DATE) or v.age_unit(h) not in (None, "seconds") for h in headers
    )


def _continues(first: _Sheet, other: _Sheet) -> bool:
    """Whether it has the same headers, each once, or one of the two has some more."""
    ours, theirs = first.positions.keys(), other.positions.keys()
    nested = ours <= theirs or (theirs < ours and len(theirs) > 2)
    headed = sum(map(bool, first.heading.names or ()))
    return 1 < headed == len(first.positions) and nested


def _alone(sheet: _Sheet) -> Grid:
    width = max(map(len, sheet.rows), default=0)
    return Grid(sheet.heading.names, text_columns(sheet.body, width), sheet.numbers)


def _joined(sheets: list[_Sheet]) -> Grid:
    """Unless the sheets are periods, their names become a column, since they may be the assets."""
    names = {name.casefold(): name for s in sheets for name in s.heading.names or () if name}
    headers = list(names.values())
    if not all(_is_period(sheet.name) for sheet in sheets):
        headers.append("Sheet")
    rows = []
    for sheet in sheets:
        picks = list(map(sheet.positions.get, names))
        for row in sheet.body:
            rows.append([*("" if i is None else row[i] for i in picks), sheet.name * any(row)])
    numbers = np.concatenate([sheet.numbers for sheet in sheets])
    row_sheets = np.repeat([s.name for s in sheets], [len(s.body) for s in sheets])
    return Grid(headers, text_columns(rows, len(headers)), numbers, row_sheets=row_sheets)


def _is_period(name: str) -> bool:
    year = re.search(r"\b(19|20)\d\d\b|^(Q\d|(?i:sheet|tabelle) ?\d+)$", name)
    return bool(year) or look(f"{name} 2000") == "date"


def _open(name: str, data: bytes, wanted: str | None) -> tuple[tuple[str, ...], list[_Sheet]]:
    """All sheets' names, and the content of the one that is wanted or else of the visible ones."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    _check_extent(name, data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = tuple(book.sheet_names)
    chosen = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        chosen = [s for s in names if s.casefold() == wanted.casefold()]
        chosen = chosen[:1] or [s for n, s in enumerate(names, 1) if str(n) == wanted]
        if not chosen:
            cause = f'{name} has no sheet "{wanted}", only {listing(names, 12)}.'
            raise NeedsOption(cause, "Pass one of them as --sheet.", "sheet")
    return names, list(_sheets(name, book, chosen))


def _sheets(name: str, book: Any, chosen: list[str]) -> Iterator[_Sheet]:
    cells = 0
    for title in chosen:
        sheet = book.get_sheet_by_name(title)
        height, width = (last + 1 for last in sheet.end or (0, 0))
        limits.check_shape(name, height + cells // width, width, workbook=True)
        cells += height * width
        rows = [list(map(_as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            if top < len(rows) and left < len(rows[top]):
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = rows[top][left]
        yield _Sheet(title, rows, find_heading(rows[:SAMPLE_ROWS]))


def _check_extent(name: str, data: bytes) -> None:
    """The parser allots the whole rectangle, so one far-off cell could exhaust the memory."""
    if not data.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    for member in archive.namelist():
        if "worksheets/" in member and member.endswith(".xml"):
            xml = archive.read(member)
            rows = max(map(int, re.findall(rb'row [^>]*?\br="(\d+)"[^>]*[^/]>', xml)), default=0)
            letters = set(re.findall(rb'c r="([A-Z]{1,3})\d+"[^>/]*>', xml))
            columns = (sum(26**i * (c - 64) for i, c in enumerate(s[::-1])) for s in letters)
            limits.check_shape(name, rows, max(columns, default=0), workbook=True)


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        # Fifteen digits are all that a spreadsheet shows.
        return f"{cell:.15g}"
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds() / 3600:.15g} h"
    return str(cell)
