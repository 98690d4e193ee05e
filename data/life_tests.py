"""A life test from a table, as laboratories and statistics packages save one."""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from wearline.data.reader import vocabulary
from wearline.data.reader.numbers import is_missing, marks_shown, split_number
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.vocabulary import word_set
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import KELVIN
from wearline.models.stress.life_test import LifeTest
from wearline.models.wording import listing

if TYPE_CHECKING:
    from wearline.data.reader.table import Table


_TEMPERATURE = word_set("temp temperature temperatur celsius degc kelvin degrees")
_STRESS = word_set("voltage volt volts kv stress load field pressure force torque current mpa")
_TIME = word_set(
    "time times life lifetime ttf hours hrs minutes days cycles end to upper right until"
)
_SINCE = word_set("start from lower left since last")
_FAILED = word_set("failed fail failure failures event status state outcome result f")
_RUNNING = word_set(
    "censored censor censoring suspended suspension suspensions survived survivors running"
)
_COUNT = word_set("count counts n number qty quantity freq frequency units")
_UNIT_NAMES = word_set("unit asset specimen sample serial id")
_FILLERS = word_set("of in or s is type code flag indicator right cens")

_SAYS_FAILED = word_set(
    "f fail failed failure dead broke broken breakdown event exact interval left"
)
_SAYS_RUNNING = _RUNNING | word_set(
    "s c r right alive ok pass passed removed withdrawn runout unfailed"
)
_YES, _NO = word_set("1 1.0 true t yes y x"), word_set("0 0.0 false no n")
_STILL_RUNNING = re.compile(r"^\s*[>≥]=?|[+*]\s*$")


@dataclass(frozen=True)
class LifeTestColumns:
    """Headers, or numbers from 1. None is guessed, and the empty text means there is none.

    A failure lies between `since` and `time` where both are given. With `asset`, the rows that
    share one are the steps of one unit, and `time` is when each step ended.
    """

    time: str | None = None
    failed: str | None = None
    count: str | None = None
    since: str | None = None
    temperature: str | None = None
    stress: str | None = None
    asset: str = ""


def guess_columns(table: "Table", given: LifeTestColumns) -> LifeTestColumns:
    """With every column as its header. One that several could be is left as None."""
    found = {role: name and table.find(name) for role, name in vars(given).items()}

    def free(numeric: bool = True) -> list[str]:
        looks = ("number",) if numeric else ("number", "word")
        return [c for c in table.columns if c not in found.values() and table.look(c) in looks]

    def settle(role: str, candidates: list[str]) -> None:
        if found[role] is None and len(candidates) < 2:
            found[role] = candidates[0] if candidates else ""

    def only(header: str, known: frozenset[str]) -> bool:
        return vocabulary.says(header, known) and vocabulary.says_only(header, known | _FILLERS)

    hot = [c for c in free() if vocabulary.says(c, _TEMPERATURE) or "°" in c]
    settle("temperature", hot or [c for c in free() if c == "T"])
    loads = [c for c in free() if vocabulary.says(c, _STRESS) and c not in hot]
    settle("stress", loads or [c for c in free() if c in ("V", "U")])
    settle("count", [c for c in free() if only(c, _COUNT | {"state"}) and _is_count(table, c)])
    marks = [c for c in free(False) if only(c, _FAILED | _RUNNING | {"cens"})]
    marks = marks or [c for c in free(False) if _holds_outcomes(table, c)]
    settle("failed", [c for c in marks if not vocabulary.says(c, _RUNNING)] or marks)
    timed = [c for c in free() if vocabulary.says(c, _TIME | _SINCE) or vocabulary.age_unit(c)]
    # Beside steps, a column such as `start` is when a step began, and no inspection.
    if len(timed) + bool(found["time"]) > 1 and not found["asset"]:
        settle("since", [c for c in timed if vocabulary.says(c, _SINCE)])
    found["since"] = found["since"] or ""
    ends = [
        c for c in timed if c != found["since"] and not vocabulary.says(c, word_set("start from"))
    ]
    settle("time", ends or free())
    return LifeTestColumns(**found)


def _is_count(table: "Table", column: str) -> bool:
    """A column named `number` may just number the rows."""
    cells = table.text(column)
    return vocabulary.says(column, _COUNT) and cells != [str(n + 1) for n in range(len(cells))]


def _holds_outcomes(table: "Table", column: str) -> bool:
    words = {_plain(name) for name in table.labels(column).names} - {""}
    return bool(words & _SAYS_FAILED) and words <= _SAYS_FAILED | _SAYS_RUNNING


def _plain(cell: str) -> str:
    words = re.sub(r"[^a-z0-9.]+", " ", cell.lower()).split()
    if words[:1] in (["not"], ["no"], ["still"], ["run"]) and len(words) > 1:
        return "running"
    return words[0] if words else ""


def life_test_of(table: "Table", columns: LifeTestColumns, steps: str = "") -> LifeTest:
    """`columns` come from `guess_columns`.

    `steps` is one profile for all units, such as `0:20,100:25`: each start and its level. It
    stands for whichever of the temperature and the stress is None.
    """
    for role in ("time", "failed", "count"):
        if getattr(columns, role) is None or (role == "time" and not columns.time):
            cause = f"{table.name}: it is not clear which column is the {role} column."
            remedy = f"Pass --{role}-col; the columns are {listing(table.columns, 30)}."
            raise NeedsOption(cause, remedy, role)
    assert columns.time
    times, marked = _times(table, columns.time)
    counts = _counts(table, columns.count) if columns.count else np.ones(len(table))
    failures, running = _outcomes(table, columns, marked)
    since = times
    if columns.since:
        since = np.nan_to_num(_times(table, columns.since)[0])
        open_ended = ~np.isfinite(times)
        failures, running = failures * ~open_ended, running + failures * open_ended
        times = np.where(open_ended, since, times)
        _require(
            table, columns.since, (since >= 0) & (since <= times), "must lie from 0 to the end"
        )
    _require(table, columns.time, np.isfinite(times), "is not a time")
    _require(table, columns.time, (times > 0) | ((times == 0) & (failures == 0)), "must be above 0")

    heat = _celsius(table, columns.temperature) if columns.temperature else None
    stress = _levels(table, columns.stress) if columns.stress else None
    if columns.asset:
        return _stepped(table, columns, times, since, failures > 0, counts, heat, stress)
    _note_possible_steps(table, columns)
    starts = np.zeros(1)
    levels = [None if one is None else one[:, None] for one in (heat, stress)]
    if steps:
        starts, profile = parse_steps(steps)
        levels[columns.temperature is not None] = np.tile(profile, (len(table), 1))
    # A row may hold both failures and survivors, and then becomes two.
    weights = np.concatenate([counts * failures, counts * running])
    kept = np.flatnonzero(weights > 0)
    rows = kept % len(table)
    heat, stress = (None if one is None else one[rows] for one in levels)
    return LifeTest.of(
        times[rows],
        kept < len(table),
        since=since[rows],
        counts=weights[kept],
        starts=starts,
        temperatures=heat,
        stresses=stress,
    )


def _note_possible_steps(table: "Table", columns: LifeTestColumns) -> None:
    for column in table.columns:
        named = vocabulary.says(column, _UNIT_NAMES) and column not in vars(columns).values()
        if named and 1 < len(set(table.text(column))) < len(table):
            table.note(
                f'{table.name}: names repeat in "{column}", but each row was read as a unit of its '
                "own. If those rows are one unit's steps, choose that column for the steps."
            )


def parse_steps(text: str) -> tuple[Floats, Floats]:
    try:
        pairs = [part.split(":") for part in re.split(r"[,;]", text.strip(" ,;"))]
        starts, levels = np.array(pairs, dtype=float).T
    except ValueError:
        raise WearlineError(
            "Write the steps as start:level pairs, such as 0:20, 100:25, 200:30."
        ) from None
    if not (starts[0] == 0 and np.all(np.diff(starts) > 0)):
        raise WearlineError("The first step must start at 0, and each later one after the last.")
    return starts, levels


def _require(table: "Table", column: str, fine: np.ndarray, problem: str) -> None:
    if not fine.all():
        index = int(fine.argmin())
        cell = f'"{table.cell(index, column)}"' if table.cell(index, column) else "a blank cell"
        raise table.error(index, column, f"{cell} {problem}. Correct it, or remove the row.")


def _times(table: "Table", column: str) -> tuple[Floats, np.ndarray]:
    """NaN where there is none, and whether each is marked as still running, as in `5448+`."""
    cells = table.text(column)
    marked = np.array([bool(_STILL_RUNNING.search(cell)) for cell in cells])
    if not marked.any():
        notes = list(table.notes)
        times = table.numbers(column)
        # Nothing is skipped here: a missing time is an open interval, or an error.
        table.notes[:] = [n for n in table.notes if n in notes or "skipped" not in n]
        return times, marked
    bare = [_STILL_RUNNING.sub("", cell).strip() for cell in cells]
    mark = table.options.decimal or min(marks_shown(bare), default="point")
    meanings = [number[0] if (number := split_number(cell)) else {} for cell in bare]
    return np.array([m.get(mark, next(iter(m.values()), np.nan)) for m in meanings]), marked


def _counts(table: "Table", column: str, blank: float = 1.0) -> Floats:
    empty = np.array([not cell or is_missing(cell) for cell in table.text(column)])
    counts = np.where(empty, blank, _times(table, column)[0])
    _require(table, column, (counts >= 0) & (counts == counts.round()), "is not a count")
    return counts


def _outcomes(
    table: "Table", columns: LifeTestColumns, marked: np.ndarray
) -> tuple[Floats, Floats]:
    """How many of each row's units failed, and how many still ran."""
    column = columns.failed
    if not column:
        if not (marked.any() or columns.since):
            table.note(f"{table.name} marks no unit as still running, so all count as failed.")
        return 1.0 * ~marked, 1.0 * marked
    inverted = vocabulary.says(column, _RUNNING) and not vocabulary.says(column, _FAILED)
    survivors = [
        other
        for other in table.columns
        if other not in vars(columns).values()
        and vocabulary.says_only(other, _RUNNING | _FILLERS | _COUNT)
        and vocabulary.says(other, _RUNNING)
        and table.look(other) == "number"
    ]
    if len(survivors) == 1 and not inverted and table.look(column) == "number":
        return _counts(table, column, 0.0), _counts(table, survivors[0], 0.0)

    labels = table.labels(column)
    words = [_plain(name) for name in labels.names]
    yes, no = _YES, _NO | ({"f"} if "t" in words else set())
    if not no & set(words) and yes & set(words):
        no |= {""}
    flags = [(w in yes) != inverted if w in yes | no else w in _SAYS_FAILED for w in words]
    known = [word in yes | no | _SAYS_FAILED | _SAYS_RUNNING for word in words]
    _require(table, column, labels.where(known), "is neither failed (1, F) nor running (0, S)")
    if (yes | no) & set(words) and (inverted or vocabulary.says(column, word_set("cens"))):
        meaning = "still running" if inverted else "failed"
        table.note(f'{table.name}, column "{column}": 1 or yes was read as {meaning}.')
    failed = labels.where(flags) & ~marked
    return 1.0 * failed, 1.0 * ~failed


def _levels(table: "Table", column: str) -> Floats:
    """A blank cell repeats the one above, as the merged cells of a spreadsheet do."""
    filled = np.array([bool(cell) for cell in table.text(column)])
    above = np.maximum.accumulate(np.arange(len(table)) * filled)
    levels = _times(table, column)[0][above]
    _require(table, column, np.isfinite(levels), "is not a number")
    if not filled.all():
        table.note(f'{table.name}, column "{column}": blank cells repeat the value above them.')
    return levels


def _celsius(table: "Table", column: str) -> Floats:
    levels = _levels(table, column)
    unit = {*vocabulary.words(column)[-1:], *vocabulary.words(table.units.get(column, ""))}
    if unit & {"k", "kelvin"}:
        table.note(f'{table.name}, column "{column}": the temperatures were read as kelvin.')
        levels = levels - KELVIN
    elif unit & {"f", "degf", "fahrenheit"}:
        table.note(f'{table.name}, column "{column}": the temperatures were read as °F.')
        levels = (levels - 32) / 1.8
    _require(table, column, levels > -KELVIN, "is below absolute zero")
    return levels


def _stepped(
    table: "Table",
    columns: LifeTestColumns,
    times: Floats,
    since: Floats,
    failed: np.ndarray,
    counts: Floats,
    *levels: Floats | None,
) -> LifeTest:
    codes = table.labels(columns.asset).codes
    units = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    units = [rows[np.argsort(times[rows], kind="stable")] for rows in units]
    if columns.failed:
        early = np.zeros(len(table), dtype=bool)
        early[np.concatenate([rows[:-1] for rows in units])] = True
        _require(
            table, columns.failed, ~(early & failed), "is a failure before the unit's last step"
        )
    width = max(map(len, units))
    padded = np.array([np.pad(rows, (0, width - rows.size), mode="edge") for rows in units])
    last = padded[:, -1]
    starts = np.where(padded[:, 1:] != padded[:, :-1], times[padded[:, :-1]], np.inf)
    starts = np.column_stack([np.zeros(len(units)), starts])
    repeated = np.zeros(len(table), dtype=bool)
    repeated[padded[starts == times[padded]]] = True
    _require(table, columns.time or "", ~repeated, "must count from the start of the unit's test")
    heat, stress = (None if one is None else one[padded] for one in levels)
    test = LifeTest.of(
        times[last], failed[last], since=since[last], counts=counts[last], starts=starts
    )
    return replace(test, temperatures=heat, stresses=stress)
