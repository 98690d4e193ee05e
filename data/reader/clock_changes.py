"""From a local clock to UTC, keeping both passes through the hour that autumn repeats."""

from collections import defaultdict
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from wearline.data.reader.grid import Indices, Mask
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.arrays import Floats
from wearline.models.timescale import DAY, to_datetime
from wearline.models.wording import count

_QUARTER_HOUR = 900
"""Clocks change only on a quarter hour."""


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        cause = f'"{name}" is not a time zone.'
        raise NeedsOption(cause, "Name one like Europe/Oslo or UTC.", "timezone") from None


def to_utc(table: Table, column: str, times: Floats, local: Mask, series: Indices | None) -> Floats:
    """Moves the `local` ones among `times`. With no time zone they are taken as UTC."""
    series = np.zeros(times.size, np.intp) if series is None else series
    if table.options.timezone is None:
        return _keep_repeated_hour(table, times, local, series)
    zone, rows = zone_named(table.options.timezone), np.flatnonzero(local)
    quarters, which = np.unique(times[rows] // _QUARTER_HOUR, return_inverse=True)
    clocks = [to_datetime(quarter * _QUARTER_HOUR).replace(tzinfo=None) for quarter in quarters]
    before, after = (
        np.array([zone.utcoffset(c.replace(fold=fold)) for c in clocks], "m8[s]").astype(float)[
            which
        ]
        for fold in (0, 1)
    )
    if (skipped := before < after).any():
        index = int(rows[skipped.argmax()])
        raise NeedsOption(
            f"{table.place(index, column)}: clocks in {zone.key} skipped "
            f"{table.cell(index, column)}, so the file does not follow them.",
            "Pass the --timezone that it does follow, such as UTC, or Etc/GMT-1 for UTC+1.",
            "timezone",
        )
    second = _second_pass(times, rows[before > after], series)
    utc = times.copy()
    utc[rows] -= np.where(second[rows], after, before)
    return utc


def _second_pass(times: Floats, twice: Indices, series: Indices) -> Mask:
    """Which of the rows in a repeated hour come after the clock went back."""
    nights = defaultdict(list)
    for row in twice:
        nights[series[row], times[row] // DAY].append(row)
    second = np.zeros(times.size, dtype=bool)
    newest_first = np.sum(np.diff(times) < 0) > np.sum(np.diff(times) > 0)
    for rows in nights.values():
        latest, seen = -np.inf, dict[float, int]()
        for row in rows[::-1] if newest_first else rows:
            second[row] = times[row] <= latest
            if times[row] in seen:
                second[seen[times[row]]] = False
            latest, seen[times[row]] = max(latest, times[row]), row
    return second


def _keep_repeated_hour(table: Table, times: Floats, local: Mask, series: Indices) -> Floats:
    """Times that repeat only in the small hours of an autumn Sunday betray a local clock."""
    days = np.floor(np.where(local, times, 0) / DAY).astype(np.int64)
    night = np.flatnonzero(local & (days % 7 == 3) & (times - days * DAY < 4 * 3600))
    months = days[night].astype("M8[D]").astype("M8[M]").astype(int) % 12 + 1
    night = night[np.isin(months, (4, 10, 11))]
    repeats = _repeats(times, series, night)
    if not repeats.size or _repeats(times, series, np.flatnonzero(local)).size > 2 * repeats.size:
        return times
    table.note(
        f"{table.name}: the clock goes back at row {table.rows[repeats.min()]}, so these look like "
        f"local times. They were read as UTC, with {count(repeats.size, 'repeated time')} put one "
        "second later. Set the time zone to place them exactly."
    )
    times = times.copy()
    times[repeats] += 1
    return times


def _repeats(times: Floats, series: Indices, rows: Indices) -> Indices:
    rows = rows[np.lexsort((times[rows], series[rows]))]
    return rows[1:][(np.diff(times[rows]) == 0) & (np.diff(series[rows]) == 0)]
