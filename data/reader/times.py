"""A column as times: dates in seconds since 1970 UTC, or plain ages."""

import calendar
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader import dates, vocabulary
from wearline.data.reader.clock_changes import to_utc
from wearline.data.reader.grid import Indices, Mask
from wearline.data.reader.numbers import is_missing
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.arrays import Floats
from wearline.models.timescale import DATES, DAY, TimeScale

UNKNOWN_UNIT = "time units"
_EXCEL_1970 = 25569
_EARLIEST, _LATEST = -5.4e9, 7.3e9
_REMEDY = "Write it like 2024-05-31 or 2024-05-31 14:30."


@dataclass(frozen=True, eq=False)
class Times:
    """`values` is NaN where a row has no time."""

    values: Floats
    scale: TimeScale


def read_times(
    table: Table, column: str, clock: str | None = None, series: Indices | None = None
) -> Times:
    """`series` numbers each row's series, within which a repeated hour is told apart."""
    cells = table.cells(column)
    if pa.types.is_timestamp(cells.type):
        values, local = _seconds(cells), np.full(len(table), cells.type.tz is None)
    elif table.look(column) == "number" and not _compact_dates(table, column):
        numbers = table.numbers(column)
        counted = _dates_from_numbers(table, column, numbers)
        if (wild := np.abs(numbers) > 1e30).any():
            raise table.error(
                int(wild.argmax()), column, "this is too large for an age. Correct it."
            )
        if counted is None:
            unit = vocabulary.age_unit(table.units.get(column) or column)
            stated = vocabulary.name_and_unit(column)[1]
            return Times(numbers, TimeScale(unit or stated or UNKNOWN_UNIT))
        values, local = counted[0], np.full(len(table), counted[1])
    else:
        if not pa.types.is_string(cells.type):
            cells = cells.cast(pa.int64(), safe=False).cast(pa.string()).fill_null("")
        values, local = _iso(cells) or _spelled(table, column, cells)
    if clock is not None:
        labels = table.labels(clock)
        seconds, offsets = _clocks(table, clock, labels.names, labels.codes)
        values = np.floor(values / DAY) * DAY + seconds - np.nan_to_num(offsets)
        local = np.isnan(offsets)
    if (wild := (values < _EARLIEST) | (values > _LATEST)).any():
        index = int(wild.argmax())
        raise table.error(index, column, f'"{table.cell(index, column)}" is no date. {_REMEDY}')
    if (missing := np.isnan(values)).any():
        table.note_skipped(column, missing, "date")
    local &= ~missing
    # A bare date is the same day everywhere, and is not moved.
    if local.any() and (values[local] % DAY).any():
        values = to_utc(table, column, values, local, series)
    return Times(values, DATES)


def _seconds(stamps: pa.ChunkedArray) -> Floats:
    per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[stamps.type.unit]
    return np.round(stamps.cast(pa.int64()).to_numpy() / per_second, 6)


def _compact_dates(table: Table, column: str) -> bool:
    """Such as 20240531. Under a header such as `cycles` that is a count."""
    if vocabulary.age_unit(column) and not vocabulary.says(column, vocabulary.DATE):
        return False
    sample = [cell for cell in table.sample(column) if not is_missing(cell)]
    pattern = r"(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d{4}|\d{6})?"
    return all(re.fullmatch(pattern, cell) for cell in sample)


def _dates_from_numbers(table: Table, column: str, numbers: Floats) -> tuple[Floats, bool] | None:
    """Dates that are written as numbers, and whether they are on the local clock."""
    if np.isnan(numbers).all():
        return None
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    unit = vocabulary.age_unit(column)
    named = vocabulary.says(column, vocabulary.DATE - {"day"})
    if unit == "years" and low >= 1900 and high <= 2100:
        years = np.floor(np.nan_to_num(numbers, nan=1970))
        start, end = (
            (years - 1970 + n).astype(int).astype("M8[Y]").astype("M8[s]").astype(float)
            for n in (0, 1)
        )
        return start + (numbers - years) * (end - start), False
    if named and low >= 15_000 and high < 80_000 and unit is None:
        table.note(f'{table.name}, column "{column}": the numbers were read as spreadsheet dates.')
        return np.round((numbers - _EXCEL_1970) * DAY), True
    for per_second in (1, 1e3, 1e6, 1e9):
        if (named or unit is None) and low >= 6e8 * per_second and high < 4e9 * per_second:
            table.note(f'{table.name}, column "{column}": the numbers were read as Unix times.')
            return numbers / per_second, False
    return None


def _iso(cells: pa.ChunkedArray) -> tuple[Floats, Mask] | None:
    for zone in (None, "UTC"):
        try:
            # Arrow is slow to fail on a whole column, so one cell goes first.
            cells.slice(0, 1).cast(pa.timestamp("us", zone))
            return _seconds(cells.cast(pa.timestamp("us", zone))), np.full(len(cells), not zone)
        except pa.ArrowInvalid:
            continue
    return None


def _spelled(table: Table, column: str, cells: pa.ChunkedArray) -> tuple[Floats, Mask]:
    """Dates and clock times are parsed apart, since each has few distinct texts."""
    encoded = cells.combine_chunks().dictionary_encode()
    texts, codes = encoded.dictionary, encoded.indices.to_numpy()
    usual = r"^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}([ T]\d\d?:[ -~]*)?$"
    if not pc.all(pc.match_substring_regex(texts, usual)).as_py():
        texts = pa.array(
            [_serial_as_date(text) or dates.respell(text) for text in texts.to_pylist()],
            pa.string(),
        )
    halves = pc.extract_regex(texts, dates.DATE_THEN_CLOCK)
    day, clock = (halves.field(half).dictionary_encode() for half in ("date", "clock"))
    day_codes, clock_codes = day.indices.to_numpy()[codes], clock.indices.to_numpy()[codes]
    days = _days(table, column, day.dictionary.to_pylist(), day_codes)
    seconds, offsets = _clocks(table, column, clock.dictionary.to_pylist(), clock_codes)
    return days * DAY + seconds - np.nan_to_num(offsets), np.isnan(offsets)


def _serial_as_date(text: str) -> str | None:
    """Among dates, a spreadsheet's cell that has lost its date format."""
    if not re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        return None
    return str(np.datetime64(round((float(text) - _EXCEL_1970) * DAY), "s"))


def _days(table: Table, column: str, texts: list[str], codes: Indices) -> Floats:
    def first(code: int) -> int:
        return int((codes == code).argmax())

    parts = {}
    for code, text in enumerate(texts):
        if part := dates.parse_date(text):
            parts[code] = part
        elif re.search(r"\d", text) and not is_missing(text):
            cell = table.cell(first(code), column)
            raise table.error(first(code), column, f'"{cell}" is not a date. {_REMEDY}')
    day_first = table.options.day_first
    if day_first is None:
        open_parts = {code: part for code, part in parts.items() if part.open}
        day_first = _order(table, column, texts, open_parts, codes)
    days = np.full(len(texts), np.nan)
    for code, part in parts.items():
        if (found := part.days(day_first)) is None:
            order = f", with the {'day' if day_first else 'month'} first" if part.open else ""
            problem = f"there is no date {texts[code]}{order}. Correct it."
            raise table.error(first(code), column, problem)
        days[code] = found
    return days[codes]


def _order(
    table: Table, column: str, texts: list[str], parts: dict[int, dates.DateParts], codes: Indices
) -> bool:
    """Whether the day comes first, judged from the whole column."""

    def ask(code: int, doubt: str) -> NeedsOption:
        cause = f"{table.place(int((codes == code).argmax()), column)}: {texts[code]} {doubt}"
        return NeedsOption(cause, "Pass --day-first or --month-first.", "day_first")

    if _may_start_with_year(texts, parts):
        raise ask(next(iter(parts)), "may start with the year. If it does, write four digits.")
    day_proofs = sum(part.day > 12 for part in parts.values())
    month_proofs = sum(part.month > 12 for part in parts.values())
    if day_proofs or month_proofs:
        return day_proofs >= month_proofs
    for code, part in parts.items():
        # Nobody who writes 03.04.2025 puts the month first.
        if part.day != part.month and min(part[1:3]) > 0 and "." not in texts[code]:
            months = [calendar.month_name[month] for month in sorted(part[1:3])]
            raise ask(code, f"could be {months[0]} or {months[1]}.")
    return True


def _may_start_with_year(texts: list[str], parts: dict[int, dates.DateParts]) -> bool:
    """24-05-01, 24-05-09 and 24-05-30 are likelier one month than the 24th of three Mays."""
    if len(parts) < 3 or any(re.search(r"\d{4}", texts[code]) for code in parts):
        return False
    if not all(1 <= part.year % 100 <= 31 and part.month <= 12 for part in parts.values()):
        return False
    firsts, lasts = ({getattr(p, field) for p in parts.values()} for field in ("day", "year"))
    return max(firsts) > 12 and 2 * (max(firsts) - min(firsts)) < max(lasts) - min(lasts)


def _clocks(table: Table, column: str, texts: list[str], codes: Indices) -> tuple[Floats, Floats]:
    """Seconds into the day, and offsets from UTC that are NaN where none is given."""
    parsed = np.full((len(texts), 2), [0.0, np.nan])
    for code, text in enumerate(texts):
        if clock := dates.parse_clock(text):
            parsed[code] = clock[0], np.nan if clock[1] is None else clock[1]
        elif text and not is_missing(text):
            problem = f'"{text[:40]}" is not a time of day. Write it like 14:30 or 14:30+02:00.'
            raise table.error(int((codes == code).argmax()), column, problem)
    return parsed[codes, 0], parsed[codes, 1]
