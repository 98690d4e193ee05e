"""Workbooks (xlsx, xls, ods) and Parquet."""

import io
import re
import zipfile
from datetime import date, time, timedelta
from typing import Any

import numpy as np
import pyarrow as pa

from wearline.data.reader import limits
from wearline.data.reader.cells import TYPED, look
from wearline.data.reader.grid import Grid, text_columns
from wearline.data.reader.heading import SAMPLE_ROWS, find_heading
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.unpacking import tidy
from wearline.models.errors import WearlineError
from wearline.models.wording import listing

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET_MARK = b"PAR1"


def read_workbook(name: str, data: bytes, sheet: str | None) -> Grid:
    """Reads the sheet asked for, or else the first visible one that holds a table."""
    try:
        sheets, chosen, rows = _sheet_rows(name, data, sheet)
    except (WearlineError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The parser panics on some damaged files, which is no Exception.
        raise WearlineError(
            f"{name} cannot be opened as a workbook: it is damaged, or locked with a password. "
            "Save it again as xlsx or CSV."
        ) from None
    heading = find_heading(rows[:SAMPLE_ROWS])
    body = rows[heading.start :]
    columns = text_columns(body, max(map(len, rows), default=0))
    grid = Grid(heading.names, columns, np.arange(len(body)) + heading.start + 1, sheets=sheets)
    if sheet is None and len(sheets) > 1:
        others = listing([f'"{other}"' for other in sheets if other != chosen])
        grid.notes.append(f'{name}: read the sheet "{chosen}", and not {others}.')
    return grid


def _sheet_rows(
    name: str, data: bytes, wanted: str | None
) -> tuple[tuple[str, ...], str, list[list[str]]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    _check_extent(name, data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = tuple(book.sheet_names)
    candidates = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        candidates = [s for s in sheets if s.casefold() == wanted.casefold()]
        candidates = candidates or [s for n, s in enumerate(sheets, 1) if str(n) == wanted]
        if not candidates:
            cause = f'{name} has no sheet "{wanted}", only {listing(sheets, 12)}.'
            raise NeedsOption(cause, "Pass one of them as --sheet.", "sheet")
    best: tuple[int, str, list[list[str]]] = (-1, "", [])
    for candidate in candidates:
        sheet = book.get_sheet_by_name(candidate)
        last_row, last_column = sheet.end or (0, 0)
        limits.check_shape(name, last_row + 1, last_column + 1, workbook=True)
        rows = [list(map(_as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            if top < len(rows) and left < len(rows[top]):
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = rows[top][left]
        figures = sum(any(look(cell) in TYPED for cell in row) for row in rows[:SAMPLE_ROWS])
        if figures > best[0]:
            best = (figures, candidate, rows)
        if figures >= 5:
            break
    return sheets, best[1], best[2]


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


def read_parquet(name: str, data: bytes) -> Grid:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        limits.check_shape(name, about.num_rows, about.num_columns)
        groups = range(about.num_row_groups)
        limits.check_unpacked(name, sum(about.row_group(g).total_byte_size for g in groups))
        # Text stays packed until its size is known: one long value may fill a million rows.
        texts = [
            f.name for f in file.schema_arrow if "string" in str(f.type) and not f.type.num_fields
        ]
        table = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read()
        table.validate(full=True)
        limits.check_unpacked(name, sum(map(_unpacked_size, table.columns)))
        kept = [i for i, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
        columns = [_plain(table.column(i)) for i in kept]
        names = [tidy(table.column_names[i]) for i in kept]
    except WearlineError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise WearlineError(
            f"{name} cannot be opened as Parquet: it is damaged or cut short. Export it again."
        ) from None
    names = ["" if column.startswith("__index_level_") else column for column in names]
    return Grid(names, columns, np.arange(table.num_rows) + 1)


def _unpacked_size(column: pa.ChunkedArray) -> int:
    import pyarrow.compute as pc

    if not (pa.types.is_dictionary(column.type) and "string" in str(column.type.value_type)):
        return column.nbytes
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(length).as_py() or 0 for length in lengths)


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Doubles and timestamps stay as they are; all else becomes text."""
    if pa.types.is_float64(column.type) or pa.types.is_timestamp(column.type):
        return column
    if pa.types.is_duration(column.type):
        import pyarrow.compute as pc

        seconds = pc.divide(column.cast(pa.duration("us"), safe=False).cast(pa.int64()), 1e6)
        column = pc.binary_join_element_wise(seconds.cast(pa.string()), "s", " ")
    return column.cast(pa.string()).fill_null("")
