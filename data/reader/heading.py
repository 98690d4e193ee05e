"""Finds the header among a file's first rows, below any title and above any row of units."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from wearline.data.reader import vocabulary
from wearline.data.reader.cells import TYPED, Look, look
from wearline.data.reader.unpacking import tidy

SAMPLE_ROWS = 150


@dataclass(frozen=True)
class Heading:
    """`names` is None for a file with no header. `start` counts the rows above the data."""

    names: list[str] | None
    start: int


def find_heading(rows: Sequence[Sequence[str]]) -> Heading:
    """A header is told by having words above columns that hold numbers or dates."""
    width = max(map(len, rows), default=0)
    looks: dict[int, list[Look]] = {
        index: [look(cell) for cell in (*row, *[""] * (width - len(row)))]
        for index, row in enumerate(rows)
        if any(cell.strip() for cell in row)
    }
    if not looks:
        return Heading(None, 0)
    filled = {index: width - row.count("blank") for index, row in looks.items()}
    # Titles and footers have one cell, and must not outvote a short table.
    full = [index for index in looks if filled[index] > 1] or list(looks)
    body = full[len(full) // 2 :]
    usual = median(filled[index] for index in body)
    typed = [
        column
        for column in range(width)
        if sum((looks[i][column] in TYPED) - (looks[i][column] == "word") for i in body) > 0
    ]
    wordy = {index: sum(looks[index][column] == "word" for column in typed) for index in looks}

    def could_head(index: int) -> bool:
        return filled[index] >= 0.6 * usual and (wordy[index] > 0 or not typed)

    def is_data(index: int) -> bool:
        seen = [looks[index][column] for column in typed]
        if not any(kind in TYPED for kind in seen) or filled[index] < 0.75 * usual:
            return False
        # Among numbered assets, one may have a name.
        named = typed[0] == 0 and len(seen) > 2 and all(kind in TYPED for kind in seen[1:])
        under_header = wordy.get(index - 1) == len(typed)
        return not wordy[index] or (named and (under_header or seen.count("date") == 1))

    first = next((index for index in full if is_data(index)), len(rows))
    above = [index for index in full if index < first and could_head(index)]
    if not above:
        # A line such as `Exported,2024-05-01` passes for data, so look a little further.
        later = [i for i in full[:12] if typed and wordy[i] == len(typed) and filled[i] >= usual]
        above = [i for i in later[:1] if all(filled[j] < filled[i] for j in full if j < i)]
    if not above:
        return _without_words(rows, full[0])
    if not typed:
        header = max(above, key=lambda index: filled[index])
    else:
        named = [i for i in above if i - 1 not in above or not _is_units(rows[i])]
        header = max(named, key=lambda index: (wordy[index], filled[index], index))
    names = [tidy(cell) for cell in rows[header]]
    names[0] = names[0].removeprefix("#").strip() or names[0]
    for other in (header + 1, header - 1):
        spans = other in looks and other < first and not _is_units(rows[other])
        if spans and (joined := _two_rows(rows, header, other, typed)):
            names, header = joined, max(header, other)
            break
    if header + 1 in looks and typed and _is_units(rows[header + 1]):
        for column, cell in enumerate(rows[header + 1][: len(names)]):
            if (unit := tidy(cell).strip("[]()")) not in (
                "",
                "-",
                vocabulary.name_and_unit(names[column])[1],
            ):
                names[column] += f" [{unit}]"
        header += 1
    return Heading(names, header + 1)


def _two_rows(
    rows: Sequence[Sequence[str]], header: int, other: int, typed: list[int]
) -> list[str] | None:
    """Assets above their signals: where names repeat, the neighbouring row may tell them apart."""

    def distinct(names: Sequence[str]) -> bool:
        return len({names[column] for column in typed if column < len(names)}) == len(typed)

    upper, lower = (map(tidy, rows[index]) for index in sorted((header, other)))
    spread = [*upper, *[""] * len(rows[max(header, other)])]
    for column in range(1, len(spread)):
        spread[column] = spread[column] or spread[column - 1]
    joined = [f"{top} {low}".strip() for top, low in zip(spread, lower, strict=False)]
    return joined if distinct(joined) and not distinct(rows[header]) else None


def _without_words(rows: Sequence[Sequence[str]], first: int) -> Heading:
    """`Asset,2023,2024` is a header although it has figures above figures."""
    names = [tidy(cell) for cell in rows[first]]
    below = [row[0].strip() for row in rows[first + 1 :] if row]
    labelled = vocabulary.says_only(names[0], vocabulary.ASSET | vocabulary.IDENTIFIER)
    dated = len(names) > 2 and all(look(name) == "date" for name in names[-2:])
    dated = dated and look(rows[-1][-1] if rows[-1] else "") != "date"
    if (labelled or dated) and names[0] not in below:
        return Heading(names, first + 1)
    return Heading(None, first)


def _is_units(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip() not in ("", "-")]
    units = sum(cell[0] in "[(" or vocabulary.is_unit(cell) for cell in cells)
    return 2 * units >= len(cells) and not any(look(cell) in TYPED for cell in cells)
