"""A column of text as numbers, with its decimal mark judged from the whole file."""

import re
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearline.data.reader.numbers import Mark, is_missing, marks_shown, split_number
from wearline.data.reader.options import NeedsOption
from wearline.models.arrays import Floats
from wearline.models.wording import listing

if TYPE_CHECKING:
    from wearline.data.reader.table import Table

_THOUSANDS_OR_DECIMALS = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"


def parse_numbers(table: "Table", column: str) -> Floats:
    cells = table.cells(column)
    if table.options.decimal != "comma" and not _points_may_group(table, cells):
        try:
            return cells.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            pass
    encoded = cells.combine_chunks().dictionary_encode()
    codes, texts = encoded.indices.to_numpy(), encoded.dictionary
    values, shown = np.full(len(texts), np.nan), set[Mark]()
    # Arrow converts the plain spellings, so that Python sees only the few odd ones.
    todo = ~pc.match_substring_regex(texts, r"^-?[1-9]\d{0,2}[.,]\d{3}$").to_numpy(False)
    plain = np.zeros(len(texts), dtype=bool)
    marks: tuple[tuple[Mark, str], ...] = (("point", "."), ("comma", ","))
    for mark, sign in marks:
        pattern = rf"^-?\d+([{sign}]\d+)?([eE][-+]?\d{{1,3}})?$"
        match = todo & pc.match_substring_regex(texts, pattern).to_numpy(False)
        chosen = texts.filter(match)
        values[match] = pc.replace_substring(chosen, ",", ".").cast(pa.float64()).to_numpy()
        plain |= match
        if pc.any(pc.match_substring(chosen, sign)).as_py():
            shown.add(mark)
    odd = dict(zip(np.flatnonzero(~plain).tolist(), texts.filter(~plain).to_pylist(), strict=True))
    shown |= marks_shown(odd.values())
    decided = table.options.decimal or _only(shown or table.marks_shown)
    if decided is None and not shown:
        decided = _mark_by_custom(table, column, texts)

    def first(code: int) -> int:
        return int((codes == code).argmax())

    units: dict[str, int] = {}
    for code, text in odd.items():
        if (number := split_number(text)) is None:
            if re.match(r"\W*\d", text) and not is_missing(text):
                problem = f'"{text[:60]}" is not a number. Correct the cell, or empty it.'
                raise table.error(first(code), column, problem)
            continue
        meanings, unit = number
        if len(set(meanings.values())) > 1 and decided is None:
            cause = f"{table.place(first(code), column)}: {text} could be "
            cause += " or ".join(f"{value:g}" for value in sorted(meanings.values())) + "."
            raise NeedsOption(cause, "Pass --decimal point or --decimal comma.", "decimal")
        values[code] = meanings.get(decided or "point", next(iter(meanings.values())))
        if unit:
            units.setdefault(unit, code)
    if len(units) > 1:
        problem = f"the column mixes {listing(list(units))}. Convert it to one unit."
        raise table.error(first(list(units.values())[1]), column, problem)
    if units:
        table.units[column] = next(iter(units))
    return values[codes]


def _points_may_group(table: "Table", cells: pa.ChunkedArray) -> bool:
    """Whether every point in the column could be a European thousands separator."""
    if table.options.decimal or not (table.separator == ";" or "comma" in table.marks_shown):
        return False
    pointed = cells.filter(pc.match_substring(cells, "."))
    return bool(pc.all(pc.match_substring_regex(pointed, _THOUSANDS_OR_DECIMALS)).as_py())


def _mark_by_custom(table: "Table", column: str, texts: pa.Array) -> Mark | None:
    """Where no cell proves the mark. Beside 750, 1.250 may well be a thousand and more."""
    points, commas = (pc.any(pc.match_substring(texts, sign)).as_py() for sign in ".,")
    hundreds = pc.any(pc.match_substring_regex(texts, r"^-?\d{3}$")).as_py()
    if not commas and (table.separator != ";" or not hundreds):
        return "point"
    pointed = any(
        "." in "".join(table.sample(c)) for c in table.columns if table.look(c) == "number"
    )
    if table.separator == "," and (hundreds or pointed) and not points:
        table.note(f'{table.name}, column "{column}": the comma was read as marking thousands.')
        return "point"
    if table.separator == ";" and not points and not hundreds:
        table.note(f'{table.name}, column "{column}": the comma was read as the decimal mark.')
        return "comma"
    return None


def _only(marks: set[Mark]) -> Mark | None:
    return next(iter(marks)) if len(marks) == 1 else None
