"""What one cell looks like: a number, a date, a mark for "no value", or a word."""

import re
from typing import Literal

from wearline.data.reader.dates import looks_like_clock, looks_like_date
from wearline.data.reader.numbers import is_missing, split_number

Look = Literal["blank", "missing", "number", "date", "clock", "word"]
TYPED = ("number", "date", "clock")
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")


def look(cell: str) -> Look:
    cell = cell.strip()
    if not cell:
        return "blank"
    if _PLAIN_NUMBER.fullmatch(cell):
        return "number"
    if is_missing(cell):
        return "missing"
    if len(cell) > 60:
        return "word"
    if looks_like_date(cell):
        return "date"
    if looks_like_clock(cell):
        return "clock"
    return "number" if split_number(cell) else "word"
