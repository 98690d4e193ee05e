"""The two ways to tell time: by date, or by a plain age such as hours or cycles."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.wording import count, number

DAY = 86400.0
YEAR_DAYS = 365.25
MONTH_DAYS = YEAR_DAYS / 12
FORECAST_YEARS = 30
"""No date is named further ahead than this."""

UNITS_PER_DAY = {
    "seconds": DAY,
    "minutes": 1440.0,
    "hours": 24.0,
    "days": 1.0,
    "weeks": 1 / 7,
    "months": 1 / MONTH_DAYS,
    "years": 1 / YEAR_DAYS,
}

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
Times = TypeVar("Times", float, Floats)


def to_seconds(day: date) -> float:
    """Seconds since 1970 at the start of `day`, in UTC."""
    return (day - _EPOCH.date()).days * DAY


def to_datetime(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def to_date(seconds: float) -> date:
    return to_datetime(seconds).date()


@dataclass(frozen=True)
class TimeScale:
    """With no `unit`, times are seconds since 1970 UTC and durations are days.

    With one, times and durations are both plain numbers in that unit.
    """

    unit: str | None = None

    @property
    def dated(self) -> bool:
        return self.unit is None

    @property
    def duration_unit(self) -> str:
        return self.unit or "days"

    @property
    def axis_title(self) -> str:
        return "Date" if self.dated else f"Age ({self.unit})"

    def since(self, start: float, times: Times) -> Times:
        """The duration from `start` to `times`."""
        return (times - start) / (DAY if self.dated else 1.0)

    def after(self, start: float, durations: Times) -> Times:
        """The time that lies `durations` after `start`."""
        return start + durations * (DAY if self.dated else 1.0)

    def axis(self, times: ArrayLike) -> list[Any]:
        """Times as a chart's axis takes them: ISO text for dates."""
        values = np.atleast_1d(np.asarray(times, dtype=float))
        if self.dated:
            return np.datetime_as_string(np.round(values).astype("datetime64[s]")).tolist()
        return values.tolist()

    def moment(self, time: float, within: float = 1.0) -> str:
        """`4 May 2026` or `4,363 hours`, no finer than an uncertainty of `within` supports."""
        if not self.dated:
            return f"{number(time)} {self.unit}"
        when = to_datetime(time)
        if within > 15 * YEAR_DAYS:
            return f"{when:%Y}"
        if within > 2 * MONTH_DAYS:
            return f"{when:%b %Y}"
        return f"{when.day} {when:%b %Y}" + (f" {when:%H:%M}" if within < 1 else "")

    def at(self, time: float, within: float = 1.0) -> str:
        """`moment` with its preposition: `on 4 May 2026`, `in Mar 2028`, `at 4,363 hours`."""
        word = "at" if not self.dated else "in" if within > 2 * MONTH_DAYS else "on"
        return f"{word} {self.moment(time, within)}"

    def duration(self, length: float) -> str:
        """`14 months` or `363 hours`."""
        if not self.dated:
            return f"{number(length)} {self.unit}"
        if length >= 2 * YEAR_DAYS:
            return f"{number(length / YEAR_DAYS, 2)} years"
        for days, name in ((MONTH_DAYS, "month"), (1.0, "day"), (1 / 24, "hour")):
            if length >= 2 * days:
                return count(round(length / days), name)
        return count(round(length * 1440), "minute")


DATES = TimeScale()
