"""Dates and clock times in their usual spellings, one distinct text at a time."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from wearline.data.reader.vocabulary import words

DATE_THEN_CLOCK = r"^(?P<date>.*?)(?:[Tt_ ,:]+(?:at )?(?P<clock>\d{1,2}:\d\d.*))?$"
"""Cuts a cell before its clock time. Valid for both Python and Arrow."""

_MONTH_NAMES = (
    "january januar janvier enero janv",
    "february februar fevrier febrero",
    "march marz mars marzo maart mrz",
    "april avril abril",
    "may mai mayo mei maj",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember desember decembre diciembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_FILLER = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)(s|rs?)?((nes|ur)?day)?|st|nd|rd|th|of|de|年|月|日"
)
_NUMERIC = re.compile(r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?|\d{4}[-/]\d\d?|\d\d?/\d{4}|\d{4}年.*")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T_ -]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?)?")
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"([a-z]{1,5})? ?(?:([-+−])(\d{1,2}):?(\d\d)?)?(?: ?[\[(].*[\])])?",
    re.IGNORECASE,
)
# Abbreviations with several meanings, such as CST and IST, are left out.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1}
_ZONE_HOURS |= {"cest": 2, "mesz": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cdt": -5}
_ZONE_HOURS |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "jst": 9}


class DateParts(NamedTuple):
    """Where the order is `open`, `day` and `month` are just the first and second number."""

    year: int
    month: int
    day: int
    open: bool = False

    def days(self, day_first: bool = True) -> int | None:
        """Days since 1970, or None where there is no such date."""
        swap = self.open and not day_first
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        if not (1800 <= self.year <= 2200 and month <= 12 and day <= 31):
            return None
        try:
            return (date(self.year, month, day) - date(1970, 1, 1)).days
        except ValueError:
            return None


def respell(cell: str) -> str:
    """Rarer spellings, rewritten so that `DATE_THEN_CLOCK` cuts them."""
    cell = " ".join(cell.strip("'=\"").split())
    if found := _COMPACT.fullmatch(cell):
        clock = f" {found[4]}:{found[5]}:{found[6] or '00'}{found[7] or ''}" if found[4] else ""
        return f"{found[1]}-{found[2]}-{found[3]}{clock}"
    if found := re.fullmatch(r"(.*\D \d\d?) (\d\d:\d\d:\d\d(?: [A-Z]+)?) (\d{4})", cell):
        return f"{found[1]} {found[3]} {found[2]}"
    if found := re.fullmatch(r"(\S{6,10})[ T](\d\d?)[.h](\d\d)(?:\.(\d\d))?", cell):
        return f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}"
    if found := re.fullmatch(r"(\d{4})[- ]?Q([1-4])|Q([1-4])[-/ ](\d{4})", cell):
        return f"{found[1] or found[4]}-{3 * int(found[2] or found[3]) - 2:02}"
    if found := re.fullmatch(r"([12]\d{3})-W(0[1-9]|[1-4]\d|5[0-3])", cell):
        return str(date.fromisocalendar(int(found[1]), 1, 1) + timedelta(weeks=int(found[2]) - 1))
    if (found := re.fullmatch(r"([^\W\d]{3})-(\d\d)", cell)) and found[1].lower() in _MONTHS:
        return f"{found[1]} {_year(found[2])}"
    return re.sub(r"^(\d{4}-\d\d-\d\d)(Z|[-+]\d\d:\d\d)$", r"\1", cell)


def parse_date(text: str) -> DateParts | None:
    if len(text) > 40:
        return None
    tokens = [token for token in words(text) if not _FILLER.fullmatch(token)]
    figures = [token for token in tokens if token.isdecimal()]
    names = [token for token in tokens if not token.isdecimal()]
    if len(names) == 1 and names[0] in _MONTHS and len(figures) in (1, 2):
        month = _MONTHS[names[0]]
        if len(figures) == 1:
            return DateParts(int(figures[0]), month, 1) if len(figures[0]) == 4 else None
        year, day = figures if len(figures[0]) == 4 else figures[::-1]
        return DateParts(_year(year), month, int(day)) if len(year) in (2, 4) else None
    if names or len(figures) not in (2, 3) or not _NUMERIC.search(text):
        return None
    if len(figures[0]) == 4:
        return DateParts(int(figures[0]), int(figures[1]), int([*figures, "1"][2]))
    if len(figures) == 2:
        return DateParts(int(figures[1]), int(figures[0]), 1)
    if len(figures[2]) not in (2, 4):
        return None
    return DateParts(_year(figures[2]), int(figures[1]), int(figures[0]), open=True)


def _year(figures: str) -> int:
    year = int(figures)
    return year if len(figures) == 4 else year + (2000 if year < 69 else 1900)


def parse_clock(text: str) -> tuple[float, float | None] | None:
    """Seconds into the day, and the offset from UTC where the text gives one."""
    found = _CLOCK.fullmatch(text.strip())
    if not found:
        return None
    hour, minute, second = int(found[1]), int(found[2]), float((found[3] or "0").replace(",", "."))
    if found[4]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    seconds = 3600 * hour + 60 * minute + second
    zone = (found[5] or "").lower()
    if minute > 59 or second >= 61 or seconds > 86400 or (zone and zone not in _ZONE_HOURS):
        return None
    if found[6]:
        offset = 3600 * int(found[7]) + 60 * int(found[8] or 0)
        return seconds, offset if found[6] == "+" else -offset
    return seconds, 3600.0 * _ZONE_HOURS[zone] if zone else None


def looks_like_date(cell: str) -> bool:
    found = re.match(DATE_THEN_CLOCK, respell(cell))
    return found is not None and parse_date(found["date"]) is not None


def looks_like_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell) is not None
