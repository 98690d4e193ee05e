"""Yearly seasons, laid out on the real calendar."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import combinations

from wearline.models.errors import WearlineError
from wearline.models.system.system import Demand, Period

_LEAP_YEAR = 2000
_ONE_DAY = timedelta(days=1)


@dataclass(frozen=True)
class YearlySpan:
    """From the first day to the last, both included and written `MM-DD`. It may cross New Year.

    A span that ends on 28 or 29 February ends with February in every year.
    """

    first: str
    last: str

    def __post_init__(self) -> None:
        _month_day(self.last)
        if _month_day(self.first) == (2, 29):
            raise WearlineError("A season cannot start on 29 February. Start it on 1 March.")

    def dates(self, year: int) -> tuple[date, date]:
        """The first and last day of the one that starts in `year`."""
        first, last = _month_day(self.first), _month_day(self.last)
        last_year = year + (last < first)
        if last in ((2, 28), (2, 29)):
            return date(year, *first), date(last_year, 3, 1) - _ONE_DAY
        return date(year, *first), date(last_year, *last)

    def shared_day(self, other: "YearlySpan") -> date | None:
        first, last = self.dates(_LEAP_YEAR)
        for year in range(_LEAP_YEAR - 1, _LEAP_YEAR + 2):
            other_first, other_last = other.dates(year)
            if max(first, other_first) <= min(last, other_last):
                return max(first, other_first)
        return None

    @staticmethod
    def check_apart(spans: Mapping[str, "YearlySpan"]) -> None:
        for (name, span), (other_name, other) in combinations(spans.items(), 2):
            if day := span.shared_day(other):
                raise WearlineError(
                    f'The seasons "{name}" and "{other_name}" overlap: both include '
                    f"{day.day} {day:%B}. End one before the other starts."
                )


def lay_out(
    seasons: Mapping[str, tuple[YearlySpan, Demand]], as_of: date, years: int
) -> tuple[Period, ...]:
    """Every season that starts within `years`, in order. One under way starts at `as_of`."""
    YearlySpan.check_apart({name: span for name, (span, _) in seasons.items()})
    periods = []
    for name, (span, demand) in seasons.items():
        for year in range(as_of.year - 1, as_of.year + years + 1):
            first, last = span.dates(year)
            within = (year - years, first.month, first.day) < (as_of.year, as_of.month, as_of.day)
            if last >= as_of and within:
                start, end = max((first - as_of).days, 0), (last - as_of).days + 1
                periods.append(Period(name, float(start), float(end), demand))
    return tuple(sorted(periods, key=lambda period: period.start))


def _month_day(text: str) -> tuple[int, int]:
    try:
        if re.fullmatch(r"\d\d-\d\d", text):
            day = date.fromisoformat(f"{_LEAP_YEAR}-{text}")
            return day.month, day.day
    except ValueError:
        pass
    raise WearlineError(f'"{text}" is no day of the year. Write month-day, such as 10-01.')
