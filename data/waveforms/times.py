"""When each snapshot was taken: from its name, from its content, or from a stated interval."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from wearline.data.reader.options import ReadOptions
from wearline.data.waveforms.sources import file_order
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY

TimeSource = Literal["auto", "name", "content", "interval"]

_YEAR_FIRST = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_./]?([01]\d)[-_./]?([0-3]\d)"
    r"(?:[-_. T]{0,2}([0-2]\d)[-_.:h]?([0-5]\d)(?:[-_.:m]?([0-5]\d))?)?(?!\d)"
)
_YEAR_LAST = re.compile(
    r"(?<!\d)(\d\d?)[-_.](\d\d?)[-_.]((?:19|20)\d\d)"
    r"(?:[-_. T]{1,2}([0-2]\d)[-_.:h]?([0-5]\d)(?:[-_.:m]?([0-5]\d))?)?(?!\d)"
)
_EPOCH = re.compile(r"(?<!\d)([12]\d{9})(?:\d{3})?(?!\d)")


@dataclass(frozen=True)
class Timing:
    """`interval` is in seconds, and `start` is the date of the first snapshot given."""

    source: TimeSource = "auto"
    interval: float | None = None
    start: float | None = None
    day_first: bool | None = None


@dataclass(frozen=True, slots=True)
class Clues:
    """What one file says of its time. `seconds` is set on a snapshot that is stored already."""

    name: str
    stamp: str = ""
    clock: float | None = None
    seconds: float | None = None


@dataclass(frozen=True, eq=False)
class Times:
    """Seconds since 1970 if `dated`, else seconds of age; NaN where a file tells none."""

    seconds: Floats
    dated: bool
    how: str


def snapshot_times(files: Sequence[Clues], timing: Timing, stored: Sequence[Clues] = ()) -> Times:
    """`files` are in the order of their names. With no dates, they continue `stored`."""
    source = "interval" if timing.source == "auto" and timing.interval else timing.source
    if source in ("auto", "name"):
        dates = _dates([_stamp_in_name(file.name) for file in files], timing.day_first)
        if source == "name" and np.isnan(dates).all():
            raise WearlineError("No file has a date in its name. State the interval instead.")
        if source == "name" or _mostly(dates):
            return Times(dates, True, "the dates in the files' names")
    if source in ("auto", "content"):
        dates = _dates([file.stamp for file in files], timing.day_first)
        if _mostly(dates):
            return Times(dates, True, "the dates in the files")
        if not _mostly(np.array([file.clock for file in files], dtype=float)):
            raise WearlineError(
                "These files do not say when they were taken"
                f"{', by name or by content' if source == 'auto' else ''}. "
                "State the interval between snapshots."
            )
        return _continued(files, stored, timing, None)
    if timing.interval is None or not 0 < timing.interval < np.inf:
        raise WearlineError("State the interval between snapshots, as a number above 0.")
    return _continued(files, stored, timing, timing.interval)


def _mostly(times: Floats) -> bool:
    """Whether most files tell a time, and not all the same one."""
    known = times[np.isfinite(times)]
    return 2 * known.size > times.size and 2 * np.unique(known).size > known.size


def _stamp_in_name(path: str) -> str:
    """The date nearest the end of the path, rewritten as a table would hold it."""
    for part in (path.rpartition("/")[2], path):
        for found in reversed(list(_YEAR_FIRST.finditer(part))):
            stamp = "{}-{}-{} {}:{}:{}".format(*found.groups("00"))
            with suppress(ValueError):
                return str(datetime.fromisoformat(stamp))
        if last := _YEAR_LAST.search(part):
            return "{}/{}/{} {}:{}:{}".format(*last.groups("00"))
        if epoch := _EPOCH.search(part):
            return f"{datetime.fromtimestamp(int(epoch[1]), UTC):%Y-%m-%d %H:%M:%S}"
    return ""


def _dates(stamps: list[str], day_first: bool | None) -> Floats:
    """Read as a column of a table is, so that all of them settle the order of day and month."""
    from wearline.data.reader.table import read_table

    if not any(stamps):
        return np.full(len(stamps), np.nan)
    rows = "".join(f"{number};{stamp}\n" for number, stamp in enumerate(stamps))
    source = ("The snapshots' dates", f"File;Date\n{rows}".encode())
    return read_table(source, ReadOptions(day_first=day_first)).times("Date").values


def _base_name(path: str) -> str:
    return path.rpartition("/")[2]


def _numbers(files: Sequence[Clues]) -> Floats | None:
    """The last number in each name, if these rise from file to file."""
    found = [re.findall(r"[0-9]{1,12}", _base_name(file.name).rsplit(".", 1)[0]) for file in files]
    numbers = np.array([float(digits[-1]) if digits else np.nan for digits in found])
    return numbers if np.isfinite(numbers).all() and np.all(np.diff(numbers) > 0) else None


def _continued(
    files: Sequence[Clues], stored: Sequence[Clues], timing: Timing, interval: float | None
) -> Times:
    """Stored and new files are timed as one series, which is then tied to the last stored one."""
    if timing.start is not None:
        stored = ()
    by_base = len({_base_name(file.name) for file in files}) == len(files)

    def key(file: Clues) -> str:
        return _base_name(file.name) if by_base else file.name

    series = {key(file): file for file in (*stored, *files)}
    names = sorted(series, key=file_order)
    ordered = [series[name] for name in names]
    numbers = _numbers(ordered)
    if interval is None:
        ages, how = _by_clock(ordered, numbers), "the clock in the files"
    elif numbers is not None:
        ages, how = numbers * interval, "the files' numbers and the interval"
    else:
        names = list(series)
        ages, how = (
            np.arange(len(names), dtype=float) * interval,
            "the files' order and the interval",
        )
    age_of = dict(zip(names, ages.tolist(), strict=True))
    seconds = np.array([age_of[key(file)] for file in files])
    if timing.start is not None:
        return Times(seconds - np.nanmin(seconds) + timing.start, True, how)
    if stored:
        seconds += (stored[-1].seconds or 0.0) - age_of[key(stored[-1])]
    return Times(seconds, False, how)


def _by_clock(files: Sequence[Clues], numbers: Floats | None) -> Floats:
    """Ages from times of day, which start again at midnight.

    Where the clock keeps step with the files' numbers, these are used: one wrong clock would
    otherwise add a day to all later snapshots.
    """
    clocks = np.array([file.clock for file in files], dtype=float)
    known = np.isfinite(clocks)
    gaps = np.diff(clocks[known]) % DAY
    if numbers is not None and gaps.size:
        steps = gaps / np.diff(numbers[known])
        step = np.median(steps)
        if step > 0 and np.mean(np.abs(steps - step) <= 0.02 * step) >= 0.8:
            return (numbers - numbers[0]) * round(float(step), 3)
    clocks[known] = np.append(0.0, np.cumsum(gaps))
    return clocks
