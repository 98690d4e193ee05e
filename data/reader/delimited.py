"""Text tables: CSV, TSV, and columns set apart by spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from wearline.data.reader import limits
from wearline.data.reader.cells import TYPED, look
from wearline.data.reader.grid import Grid, text_columns
from wearline.data.reader.heading import SAMPLE_ROWS, find_heading
from wearline.data.reader.unpacking import to_utf8
from wearline.models.errors import WearlineError

_SAMPLE_BYTES = 1_000_000
_NO_SEPARATOR = "\x1f"


def read_delimited(name: str, data: bytes, encoding: str | None) -> Grid:
    data, note = to_utf8(name, data, encoding)
    if re.match(rb'\s*(<[?!a-zA-Z]|\{\s*"|\[\s*[{\[]|%PDF)', data[:200]):
        raise WearlineError(f"{name} is a document, not a table. Save its table as CSV or xlsx.")
    try:
        grid = _parse(name, data)
    except (csv.Error, pa.ArrowInvalid):
        raise WearlineError(
            f"{name} cannot be split into rows and columns. Look for a quotation mark that is "
            "never closed, or save it again as CSV."
        ) from None
    grid.notes += filter(None, [note])
    return grid


def _parse(name: str, data: bytes) -> Grid:
    line_ends = data.count(b"\n")
    limits.check_shape(name, line_ends - 1, 1)
    if declared := re.match(rb'"?sep=([,;|\t])"?[,;]*\n', data):
        data, separator = data[declared.end() - 1 :], declared[1].decode()
    else:
        separator = _separator(_first_lines(data))
    if separator == " ":
        data, separator = _spaces_to_tabs(data), "\t"
    elif f'{separator} "'.encode() in data[:_SAMPLE_BYTES]:
        data = re.sub(re.escape(separator).encode() + rb' +"(?=\w)', f'{separator}"'.encode(), data)

    lines = _first_lines(data)
    reader, sample, line_counts = csv.reader(lines, delimiter=separator), [], [0]
    for row in reader:
        limits.check_shape(name, 1, len(row))
        sample.append(row)
        line_counts.append(reader.line_num)
    heading = find_heading(sample)
    widths = Counter(len(row) for row in sample[heading.start :] if row)
    if not widths:
        _check_quotes(name, sample, range(1, len(sample) + 1), separator, 2)
        return Grid(heading.names, [], np.empty(0, np.intp))
    usual = widths.most_common(1)[0][0]
    width = len(heading.names) if heading.names else usual
    limits.check_shape(name, line_ends - heading.start, max(width, usual))
    offset = sum(len(line.encode()) for line in lines[: line_counts[heading.start]])
    columns, odd = _split(memoryview(data)[offset:], separator, usual, b'"' in data)

    numbers = np.arange(len(columns[0]) + len(odd)) + heading.start + 1
    odd_numbers, numbers = numbers[list(odd)], np.delete(numbers, list(odd))
    odd_rows = [next(csv.reader([text], delimiter=separator), []) for text in odd.values()]
    if b'"' in data:
        _check_quotes(name, odd_rows, odd_numbers.tolist(), separator, width)
        for column in columns:
            broken = np.flatnonzero(pc.match_substring(column, "\n").to_numpy())
            cells = [[cell] for cell in column.take(broken).to_pylist()]
            _check_quotes(name, cells, numbers[broken].tolist(), separator, width)
    for row, number in zip(odd_rows, odd_numbers, strict=True):
        if any(cell.strip() for cell in row[width:]) and not row[0].startswith("#"):
            raise _too_wide(name, number, width, separator)
    for column in columns[width:]:
        if (
            extra := pc.index(pc.not_equal(pc.utf8_trim_whitespace(column), ""), True).as_py()
        ) >= 0:
            raise _too_wide(name, numbers[extra], width, separator)
    columns = columns[:width] + [pa.chunked_array([pa.repeat("", len(numbers))])] * (width - usual)
    if odd:
        numbers = np.concatenate([numbers, odd_numbers])
        order = np.argsort(numbers)
        pairs = zip(columns, text_columns(odd_rows, width), strict=True)
        columns = [pa.chunked_array([*a.chunks, *b.chunks]).take(order) for a, b in pairs]
        numbers = numbers[order]
    return Grid(heading.names, columns, numbers, separator)


def _split(
    body: memoryview, separator: str, width: int, quoted: bool
) -> tuple[list[pa.ChunkedArray], dict[int, str]]:
    """The rows that have `width` cells, as columns; and the text of the others, by position."""
    odd: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    names = [str(column) for column in range(width)]
    table = arrow_csv.read_csv(
        pa.BufferReader(body),
        # Arrow numbers the rows only when it reads on one thread.
        arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 23),
        arrow_csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=quoted,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return table.columns, odd


def _first_lines(data: bytes) -> list[str]:
    text = data[:_SAMPLE_BYTES].decode(errors="ignore")
    return list(islice(io.StringIO(text, newline="\n"), SAMPLE_ROWS))


def _separator(lines: list[str]) -> str:
    """The one that sets free the most numbers and dates, which a decimal comma does not."""
    lines = [line[:2000] for line in lines if line.strip()]
    lines = lines[len(lines) // 3 :][-30:]

    def score(rows: list[list[str]]) -> tuple[int, float]:
        if 3 * sum(len(row) > 1 for row in rows) < len(rows) or not rows:
            return -1, 0.0
        figures = sum(look(cell) in TYPED for row in rows for cell in row)
        return figures, figures / sum(map(len, rows))

    scores = {
        mark: score([next(csv.reader([line], delimiter=mark)) for line in lines])
        for mark in "\t;|,"
    }
    best = max(scores, key=lambda mark: scores[mark][0])
    if best == "," and scores[";"][1] >= scores[","][1] and scores[";"][0] > 0:
        best = ";"
    spaced = score([line.split() for line in lines])
    if scores[best][0] > 0 and all(f"{best} " in line for line in lines) and best != "\t":
        return best
    if spaced[0] > max(scores[best][0], 0) and (scores[best][0] <= 0 or spaced[1] > 0.6):
        # A date and its clock time are two figures only to the eye of this count.
        return best if best == "\t" and scores[best][1] >= 0.5 else " "
    return best if scores[best][0] >= 0 else _NO_SEPARATOR


def _spaces_to_tabs(data: bytes) -> bytes:
    lines = [line.strip() for line in _first_lines(data) if line.strip()]
    aligned = {len(re.split(r"\s{2,}|\t", line)) for line in lines}
    if len(aligned) == 1 and aligned != {1} and len({len(line.split()) for line in lines}) > 1:
        return b"\n".join(re.sub(rb"\s{2,}", b"\t", line.strip()) for line in data.split(b"\n"))
    if b'"' in data:
        cells = re.compile(rb'"[^"]*"|\S+').findall
        return b"\n".join(b"\t".join(cells(line)) for line in data.split(b"\n"))
    data = b"\n".join(b"\t".join(line.split()) for line in data.split(b"\n"))
    if len(lines[0].split()) < len(lines[-1].split()):
        data = re.sub(rb"(\d[-/.]\d+)\t(\d\d?:\d\d)", rb"\1 \2", data)
    return data.removeprefix(b"#\t")


def _check_quotes(
    name: str, rows: list[list[str]], numbers: Iterable[int], mark: str, width: int
) -> None:
    """A stray quotation mark swallows the rows after it, which would be lost without a word."""
    for row, number in zip(rows, numbers, strict=True):
        for cell in row:
            swallowed = (line.split(mark) for line in cell.split("\n")[1:])
            if any(len(cells) >= min(width, 3) and _has_figure(cells) for cells in swallowed):
                raise WearlineError(
                    f"{name}, row {number}: a quotation mark opens here and takes in the rows "
                    "below. Close it or remove it."
                )


def _has_figure(cells: list[str]) -> bool:
    return any(look(cell) in TYPED for cell in cells)


def _too_wide(name: str, row: int, width: int, separator: str) -> WearlineError:
    remedy = "Remove the extra cells, or give their column a header."
    if separator == ",":
        remedy = "If a number or a remark holds a comma, put it in quotation marks."
    return WearlineError(
        f"{name}, row {row}: there are more cells than the {width} columns. {remedy}"
    )
