"""Layouts in which the time is no single column, turned into one in which it is."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import vocabulary as v
from wearline.data.reader.cells import look
from wearline.data.reader.grid import Grid, as_text, filled

_DATE_PARTS = [
    v.word_set(words)
    for words in ("year yr jahr", "month monat", "day tag", "hour hr stunde", "minute min")
]
_DURATION = r"^(?P<h>\d{1,6}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?$"


def with_time_column(grid: Grid) -> Grid:
    """Any other table is left as it is."""
    if grid.names and grid.rows.size:
        grid.names += [""] * (len(grid.columns) - len(grid.names))
        dated = [_holds_dates(column) for column in grid.columns]
        stacked = _stack_times_across(grid, grid.names) or _stack_pairs(grid, grid.names, dated)
        if not (stacked or any(dated)):
            _join_date_parts(grid, grid.names)
            _durations_as_hours(grid)
    return grid


def _first_cells(column: pa.ChunkedArray) -> list[str]:
    return list(filter(None, map(str.strip, as_text(column.slice(0, 12)).to_pylist())))


def _holds_dates(column: pa.ChunkedArray) -> bool:
    cells = _first_cells(column)
    return 2 * sum(look(cell) == "date" for cell in cells) > len(cells)


def _stacked(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for c in columns for chunk in as_text(c).chunks], pa.string())


def _repeated(texts: list[str], size: int) -> pa.ChunkedArray:
    return pa.chunked_array([pa.repeat(text, size) for text in texts])


def _stack_times_across(grid: Grid, names: list[str]) -> bool:
    """A row for each asset, and a column for each inspection."""
    looks = [look(name) for name in names]
    counted = "date" not in looks and v.says(names[0], v.ASSET | v.IDENTIFIER)
    times = [i for i, kind in enumerate(looks) if kind == ("number" if counted else "date")]
    labels = [i for i, name in enumerate(names) if i not in times and (name or i == 0)]
    if len(times) < 2 or times[0] == 0 or (counted and any(v.age_rank(names[i]) for i in labels)):
        return False
    if counted and any(_holds_dates(grid.columns[i]) for i in labels):
        return False
    labels = [i for i in labels if i < times[0]]
    headers, size = [names[i] for i in times], grid.rows.size
    years = all(header.isdecimal() and 1900 <= int(header) <= 2100 for header in headers)
    columns = [_stacked([grid.columns[i]] * len(times)) for i in labels]
    columns += [_repeated(headers, size), _stacked([grid.columns[i] for i in times])]
    order = np.arange(size * len(times)).reshape(-1, size).T.ravel()
    # Not every asset is read each time.
    order = order[filled(columns[-1])[order]]
    time = "year" if years else "time" if counted else "date"
    grid.names = [*(names[i] or "asset" for i in labels), time, "value"]
    grid.columns = [column.take(order) for column in columns]
    grid.take(order % size)
    return True


def _stack_pairs(grid: Grid, names: list[str], dated: list[bool]) -> bool:
    """A historian's export in which each tag has a column of times of its own."""
    used = max((i + 1 for i, name in enumerate(names) if name), default=0)
    tags = [re.sub(r"(?i)[\s_.]*\b(valuey?|wert)$", "", name) for name in names[1:used:2]]
    if used < 4 or dated[:used] != [True, False] * (used // 2) or len({*tags} - {""}) < len(tags):
        return False
    if any(v.says(name, v.OTHER_DATE) for name in names[:used:2]):
        return False
    if any(look(c) == "word" for column in grid.columns[1:used:2] for c in _first_cells(column)):
        return False
    times, values = _stacked(grid.columns[:used:2]), _stacked(grid.columns[1:used:2])
    # The tags have different numbers of rows.
    there = pc.or_(pc.not_equal(times, ""), pc.not_equal(values, ""))
    columns = [_repeated(tags, grid.rows.size), times, values]
    grid.names, grid.columns = ["tag", "time", "value"], [c.filter(there) for c in columns]
    grid.take(np.flatnonzero(there.to_numpy()) % grid.rows.size)
    return True


def _join_date_parts(grid: Grid, names: list[str]) -> None:
    """Year and month, and perhaps day, hour and minute, in a column each."""
    found: list[int] = []
    for words in _DATE_PARTS:
        index = next((i for i, name in enumerate(names) if v.says_only(name, words)), None)
        if index is None:
            break
        found.append(index)
    years = _first_cells(grid.columns[found[0]]) if len(found) > 1 else []
    if not years or not all(re.fullmatch(r"(19|20)\d\d", year) for year in years):
        return
    year, month, *rest = (pc.utf8_trim_whitespace(as_text(grid.columns[i])) for i in found)
    dates = pc.binary_join_element_wise(year, month, rest[0] if rest else "1", "-")
    if len(rest) > 1:
        minute = pc.utf8_lpad(rest[2], 2, "0") if len(rest) > 2 else "00"
        clock = pc.binary_join_element_wise(rest[1], minute, ":")
        dates = pc.binary_join_element_wise(dates, clock, " ")
    # The parts go blank, and so are dropped, while later columns keep their numbers.
    for index in found[1:]:
        names[index], grid.columns[index] = "", _repeated([""], grid.rows.size)
    names[found[0]], grid.columns[found[0]] = "Date", pc.if_else(pc.equal(year, ""), "", dates)


def _durations_as_hours(grid: Grid) -> None:
    """Where there are no dates, 1500:30:00 is a time in service."""
    for index, column in enumerate(grid.columns):
        cells = _first_cells(column)
        if not cells or not all(re.match(_DURATION, cell) for cell in cells):
            continue
        found = pc.extract_regex(pc.utf8_trim_whitespace(column), _DURATION)
        parts = (pc.utf8_lpad(pc.struct_field(found, key), 1, "0") for key in "hms")
        h, m, s = (part.cast(pa.float64()).to_numpy() for part in parts)
        # With no seconds and under a day, these are likelier times of day or minutes.
        if np.nanmax(h) > 24 or all(cell.count(":") == 2 for cell in cells):
            hours = pa.array(h + m / 60 + s / 3600).cast(pa.string())
            spelled = pc.binary_join_element_wise(hours, "h", " ")
            grid.columns[index] = pc.if_else(found.is_valid(), spelled, column)
