"""Numbers as people write them: either decimal mark, grouped digits, a unit behind."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from wearline.data.reader.vocabulary import is_unit

Mark = Literal["point", "comma"]

_MISSING = re.compile(
    r"[-–—?.*/#]+|n/?a|n\.a\.?|[-+]?nan|nat|null|none|nil|[-+]?inf(inity)?|\\n|<na>|<null>|missing"
    r"|not (inspected|measured|graded|available|taken)|n/?[im]"
    r"|bad.*|i/o timeout|no (good )?data|comm fail|shutdown|pt created|scan off|calc failed"
    r"|#[a-z/0!?]+|-?1\.#\w+|\[-\d+\].*|err(or)?\b.*|[<>≤≥].*\d.*",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?[$€£]?(?P<digits>[\d.,]*\d[.,]?|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d*)?)"
    r"(?P<exponent>[eEdD][-+]?\d{1,3})?(?P<minus>-?) ?(?P<unit>[^\d\s.,+-]\S{0,7})?",
    re.ASCII,
)
_GROUPED = {
    "point": re.compile(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    "comma": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def is_missing(cell: str) -> bool:
    """Whether this is how a spreadsheet, a historian or a laboratory says "no value"."""
    return _MISSING.fullmatch(cell) is not None


def split_number(cell: str) -> tuple[dict[Mark, float], str] | None:
    """The cell's value under each decimal mark that it allows, and its unit."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(str.maketrans("−–’", "--'"))
    cell = re.sub(r'^(?:="(.*)"|\'(.*))$', r"\1\2", cell.strip())
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    found = _NUMBER.fullmatch(cell) if len(cell) <= 60 else None
    if not found or (found["unit"] and not is_unit(found["unit"])):
        return None
    digits = found["digits"].replace(" ", "").replace("'", "")
    sign = "-" if found["minus"] else found["sign"]
    exponent = "e" + found["exponent"][1:] if found["exponent"] else ""
    values: dict[Mark, float] = {}
    marks: tuple[tuple[Mark, str, str], ...] = (("point", ".", ","), ("comma", ",", "."))
    for mark, decimal, group in marks:
        grouped = not exponent and _GROUPED[mark].fullmatch(digits)
        if digits.count(decimal) <= 1 and (group not in digits or grouped):
            values[mark] = float(sign + digits.replace(group, "").replace(decimal, ".") + exponent)
    return (values, found["unit"] or "") if values else None


def marks_shown(cells: Iterable[str]) -> set[Mark]:
    """The decimal marks that these cells prove: `1,5` proves the comma, `1,500` nothing."""
    shown: set[Mark] = set()
    for cell in cells:
        telling = "," in cell or cell.count(".") > ("point" in shown)
        if telling and (number := split_number(cell)) and len(number[0]) == 1:
            shown.update(number[0])
    return shown
