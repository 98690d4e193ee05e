"""Which column is the asset, which the time, and which hold values."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.grid import Indices
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import listing

Want = Literal["one", "all", "grades"]
"""One wear signal, every signal, or one column of condition states."""

_MOST_GRADES = 12


@dataclass(frozen=True)
class Columns:
    """How a table is laid out. `doubts` holds the guesses that a user must confirm.

    `candidates` are all columns that could be values. With `wide`, each value column is an asset.
    Where the column `signal` names each row's signal, `only` may pick some of them.
    """

    assets: tuple[str, ...]
    time: str
    clock: str | None
    values: tuple[str, ...]
    candidates: tuple[str, ...]
    signal: str | None
    only: tuple[str, ...]
    unit: str | None
    wide: bool
    doubts: tuple[NeedsOption, ...]


def named_columns(table: Table, names: str, option: str) -> list[str]:
    """A header may itself hold a comma, so the whole text is tried first."""
    try:
        return [table.find(names, option)] if names else []
    except NeedsOption:
        return [table.find(name.strip(), option) for name in names.split(",") if name.strip()]


def combined_codes(table: Table, columns: "list[str] | tuple[str, ...]") -> Indices:
    """One number for each combination of these columns' cells."""
    codes = np.zeros(len(table), dtype=np.intp)
    for position, column in enumerate(columns):
        labels = table.labels(column)
        codes = codes * len(labels.names) + labels.codes
        if position:
            codes = np.unique(codes, return_inverse=True)[1]
    return codes


def guess_columns(table: Table, want: Want = "one") -> Columns:
    options, doubts = table.options, list[NeedsOption]()
    values, only = _named_values(table)
    assets = named_columns(table, options.asset_col or "", "asset_col")
    signal = table.find(options.signal_col, "signal_col") if options.signal_col else None
    free = [c for c in table.columns if c not in (*values, *assets, signal)]
    time, clock = guess_time(table, free, doubts)
    if time in (*values, *assets):
        raise WearlineError(f'{table.name}: "{time}" cannot be both the time and something else.')
    free = [c for c in free if c not in (time, clock) and table.look(c) != "blank"]
    moments = [c for c in (time, clock) if c]

    unit = next((c for c in free if _holds_units(table, c)), None)
    free = [c for c in free if c != unit]
    if options.signal_col is None:
        signal = _guess_signal(table, free, bool(assets) or options.asset_col == "")
        free = [c for c in free if c != signal]
    if options.asset_col is None and options.wide != "assets":
        keys = [*moments, *filter(None, [signal])]
        assets = _guess_assets(table, free, keys, bool(values), doubts)
        free = [c for c in free if c not in assets]

    candidates = [c for c in free if _could_be_value(table, c)]
    wide = options.wide == "assets" and not assets
    if options.wide is None and not assets and not signal:
        wide = _named_alike(table, values or candidates) and (want != "all" or not values)
    if not values:
        groups = combined_codes(table, assets)
        values = _guess_values(
            table, free, candidates, groups, time, "all" if wide else want, doubts
        )
    return Columns(
        tuple(assets),
        time,
        clock,
        tuple(values),
        tuple(c for c in table.columns if c in candidates or c in values),
        signal,
        only,
        unit,
        wide,
        tuple(doubts),
    )


def _named_values(table: Table) -> tuple[list[str], tuple[str, ...]]:
    """The value columns that were asked for, or else the signals of a file with one a row."""
    asked = table.options.value_cols
    try:
        found = [c for names in asked for c in named_columns(table, names, "value_cols")]
        return list(dict.fromkeys(found)), ()
    except NeedsOption:
        wanted = tuple(name.strip() for names in asked for name in names.split(","))
        column = table.options.signal_col or _guess_signal(table, table.columns, True)
        if column and set(wanted) <= set(table.labels(column).names):
            return [], wanted
        raise


def guess_time(table: Table, free: list[str], doubts: list[NeedsOption]) -> tuple[str, str | None]:
    """The time column, and the column with its time of day if that stands apart."""
    clocks = [c for c in free if table.look(c) == "clock"]
    if table.options.time_col:
        time, *rest = named_columns(table, table.options.time_col, "time_col") or [table.find("")]
        if rest:
            return time, rest[0]
    else:
        time = _guess_time_column(table, free, doubts)
    bare = table.look(time) == "date" and all(
        ":" not in cell or "00:00:00" in cell for cell in table.sample(time)
    )
    after = [c for c in clocks if table.columns.index(c) == table.columns.index(time) + 1]
    named = [c for c in clocks if v.says_only(c, v.TIME | {"of", "day", "clock", "utc"})]
    return time, next(iter(named or after), None) if bare else None


def _guess_time_column(table: Table, free: list[str], doubts: list[NeedsOption]) -> str:
    def rank(column: str) -> float:
        if table.look(column) == "date":
            if v.says(column, v.OTHER_DATE):
                return 0.5
            constant = len(table) > 1 and len(set(table.sample(column))) == 1
            return 0.7 if constant else 3 + v.says(column, v.DATE | v.TIME)
        return v.age_rank(column) if table.look(column) == "number" else 0

    ranks = {column: rank(column) for column in free}
    best = [c for c in free if ranks[c] == max(ranks.values()) > 0]
    if len(best) > 1:
        doubts.append(_ask(table, f"the time could be {_either(best)}", "time"))
    if best:
        return best[0]
    if unreadable := [c for c in free if v.says_only(c, v.DATE | v.TIME)]:
        return unreadable[0]
    numbers = [c for c in free if table.look(c) == "number" and not _is_row_number(table, c)]
    rising = [c for c in numbers if np.mean(np.diff(_rough(table, c), prepend=-np.inf) > 0) > 0.6]
    if not numbers:
        raise _ask(table, "no column holds dates or ages", "time")
    time = (rising or numbers)[0]
    # With no header, the custom is asset, time, values.
    if table.has_header or not rising or free.index(time) > 1:
        doubts.append(_ask(table, "no column is clearly the time", "time"))
    return time


def _holds_units(table: Table, column: str) -> bool:
    """`Unit` is as often the machine as the unit of measurement."""
    if not v.says_only(column, v.UNIT | {"of", "measure", "eng"}) or table.look(column) != "word":
        return False
    names = [name for name in table.labels(column).names if name]
    others = [c for c in table.columns if c != column and _asset_rank(table, c) >= 2]
    if all(map(v.is_unit, names)) and (len(names) == 1 or any(len(n) > 1 for n in names)):
        return True
    return bool(others) and (len(names) == 1 or any(len(n) > 1 and v.is_unit(n) for n in names))


def _guess_signal(table: Table, free: list[str], has_asset: bool) -> str | None:
    for column in free:
        if table.look(column) == "word" and v.says(column, v.SIGNAL):
            others = has_asset or any(_asset_rank(table, c) >= 2 for c in free if c != column)
            only = v.says_only(column, v.SIGNAL | v.IDENTIFIER)
            if only and (others or not v.says(column, v.IDENTIFIER | {"tagname", "sensor"})):
                return column
    return None


def _asset_rank(table: Table, column: str) -> int:
    """3 for `Turbine ID`, 2 for `Tag` or `PTNUM`, 1 for other text, 0 for other whole numbers."""
    kind = table.look(column)
    if v.says(column, v.BYSTANDER | v.GRADE | v.ANSWER) or _is_row_number(table, column):
        return -1
    if v.says_only(column, v.ASSET | v.IDENTIFIER) and v.says(column, v.ASSET):
        return 3 if kind != "number" or _is_whole(table, column) or _few(table, column) else -1
    if kind == "number" and not _is_whole(table, column):
        return -1
    last = (v.words(column) or [""])[-1]
    if last in v.IDENTIFIER | {"tagname"} or re.fullmatch(r"[A-Z]+(ID|NUM|NO)", column):
        return 2
    if kind == "word":
        return 2 if v.says(column, v.ASSET) else 1
    return 0 if kind == "number" else -1


def _guess_assets(
    table: Table, free: list[str], keys: list[str], has_values: bool, doubts: list[NeedsOption]
) -> list[str]:
    """The column under which times stop repeating, with the header as the first witness."""
    ranks = {c: rank for c in free if (rank := _asset_rank(table, c)) >= 0}
    if not has_values and len(free) == 1:
        return []
    named = [c for c in ranks if ranks[c] >= 2]
    if len(named) == 1 and list(ranks.values()).count(1) == 0 and ranks[named[0]] == 3:
        return named

    def repeats(columns: list[str]) -> float:
        return 1 - np.unique(combined_codes(table, [*columns, *keys])).size / len(table)

    def groups(column: str) -> bool:
        return len(table.labels(column).names) <= max(1, 0.6 * len(table))

    alone = repeats([])
    likely = [c for c in ranks if ranks[c] == 3 or (ranks[c] >= 1 and groups(c))]
    if not likely:
        likely = [c for c in ranks if ranks[c] >= 1 and table.look(c) == "word" and alone > 0]
    if not likely and alone > 0.1:
        likely = [c for c in list(ranks)[:8] if groups(c) and repeats([c]) < 0.02][:1]
    if not likely:
        if alone > 0.3:
            doubts.append(_ask(table, "times repeat, but no column is clearly the asset", "asset"))
        return []
    left = {column: repeats([column]) for column in likely}
    best = max(likely, key=lambda c: (ranks[c] >= 2, left[c] < min(left.values()) + 0.05, ranks[c]))
    if left[best] > 0.1:
        for other in likely:
            if other != best and repeats([best, other]) < 0.02:
                return [c for c in table.columns if c in (best, other)]
    # Dates seldom repeat across assets, so of `Train` and `Motor` both would seem to fit.
    size = len(table.labels(best).names)
    rivals = [c for c in likely if ranks[c] == ranks[best] and left[c] < left[best] + 0.05]
    together = np.unique(combined_codes(table, rivals)).size
    if together > size:
        finest = max(rivals, key=lambda c: len(table.labels(c).names))
        if ranks[best] >= 2:
            return [finest] if len(table.labels(finest).names) == together else rivals
        doubts.append(_ask(table, f"the asset could be {_either(rivals)}", "asset"))
    return [best]


def _could_be_value(table: Table, column: str) -> bool:
    if table.look(column) != "number" or _is_row_number(table, column):
        return False
    if not table.has_header:
        return True
    bystander = v.says_only(column, v.BYSTANDER) or _asset_rank(table, column) >= 2
    return not (bystander or v.says(column, v.ANSWER) or v.age_rank(column))


def _guess_values(
    table: Table,
    free: list[str],
    candidates: list[str],
    groups: Indices,
    time: str,
    want: Want,
    doubts: list[NeedsOption],
) -> list[str]:
    graded = [c for c in free if is_graded(table, c)]
    if want == "all" and candidates:
        return candidates
    if want == "grades" or not candidates:
        named = [c for c in graded if v.says(c, v.GRADE)]
        if found := named or graded:
            if len(found) > 1 and want != "all":
                doubts.append(
                    _ask(table, f"the condition state could be {_either(found)}", "value")
                )
            return found if want == "all" else found[:1]
    if not candidates:
        raise _ask(table, "no column holds readings", "value")
    named = [c for c in candidates if v.says_only(c, v.VALUE)]
    if len(named or candidates) == 1:
        return named or candidates
    trends = {column: _trend(table, column, groups, time) for column in candidates}
    best, second = sorted(candidates, key=lambda column: -trends[column])[:2]
    if trends[best] > 0.7 and trends[second] < 0.4 and want == "one" and groups.any():
        others = listing([c for c in candidates if c != best])
        table.note(f'{table.name}: read "{best}", which has a clear trend, and not {others}.')
    else:
        doubt = _ask(table, f"the value could be {_either(candidates)}", "value")
        if not groups.any():
            remedy = "Pass --value-col, or --wide assets if each column is an asset."
            doubt = NeedsOption(doubt.cause, remedy, doubt.option)
        doubts.append(doubt)
    return [best]


def is_graded(table: Table, column: str) -> bool:
    """Whether the column holds a few condition states, as words or as named whole numbers."""
    if table.look(column) == "number":
        return v.says(column, v.GRADE) and _is_whole(table, column) and _few_grades(table, column)
    wordy = table.look(column) in ("word", "missing") and not v.says(column, v.REMARK)
    return wordy and (v.says(column, v.GRADE) or _few_grades(table, column))


def _few_grades(table: Table, column: str) -> bool:
    return len(set(table.sample(column))) <= _MOST_GRADES


def _trend(table: Table, column: str, groups: Indices, time: str) -> float:
    """The size of the mean correlation with time within assets, from 0 to 1."""
    values = _rough(table, column)
    times = (
        _rough(table, time) if table.look(time) == "number" else np.arange(len(table), dtype=float)
    )
    good = np.isfinite(values) & np.isfinite(times) & (np.abs(values) + np.abs(times) < 1e70)
    groups = groups[good]
    sizes = np.bincount(groups)
    x, y = (
        part[good] - (np.bincount(groups, part[good]) / np.maximum(sizes, 1))[groups]
        for part in (times, values)
    )
    spread = np.sqrt(np.bincount(groups, x * x) * np.bincount(groups, y * y))
    correlations = np.bincount(groups, x * y) / np.maximum(spread, 1e-150)
    return abs(float(correlations[sizes > 2].mean())) if (sizes > 2).any() else 0.0


def _rough(table: Table, column: str) -> Floats:
    """The numbers of a column that may not be used, so neither errors nor notes are wanted."""
    notes = list(table.notes)
    try:
        return table.numbers(column)
    except WearlineError:
        return np.full(len(table), np.nan)
    finally:
        table.notes[:] = notes


def _named_alike(table: Table, columns: list[str]) -> bool:
    """`M1, M2, M3` and `Pump A, Pump B` are assets. `Temp 1, Temp 2` are signals."""
    if len(columns) < 2 or not table.has_header:
        return False
    names = [v.name_and_unit(column)[0] for column in columns]
    stems = {re.sub(r"\d+[A-Za-z]?|(?<![A-Za-z])[A-Z]$", "", name) for name in names}
    if len(stems) > 1:
        return all(v.says_only(re.sub(r"\d+|\b[A-Z]$", "", name), v.ASSET) for name in names)
    stem = stems.pop()
    return v.says(stem, v.ASSET) or len(re.sub(r"[\W_]", "", stem)) <= 3


def _is_whole(table: Table, column: str) -> bool:
    figures = [cell for cell in table.sample(column) if cell[-1].isdigit()]
    return all(re.fullmatch(r"'?-?\d+([.,]0*)?", cell) for cell in figures)


def _few(table: Table, column: str) -> bool:
    return len(table.labels(column).names) <= len(table) / 3


def _is_row_number(table: Table, column: str) -> bool:
    unnamed = re.fullmatch(r"Column 1|Unnamed: 0|#", column) or v.says_only(column, v.ROW_NUMBER)
    if not unnamed or table.look(column) != "number" or not _is_whole(table, column):
        return False
    return len(table.labels(column).names) == len(table) and len(table.columns) > 2


def _either(columns: list[str]) -> str:
    return " or ".join(listing([f'"{c}"' for c in columns], 6).rsplit(" and ", 1))


def _ask(table: Table, doubt: str, role: str) -> NeedsOption:
    remedy = f"Pass --{role}-col with {'a header' if table.has_header else 'a number from 1'}."
    option = "value_cols" if role == "value" else f"{role}_col"
    return NeedsOption(f"{table.name}: {doubt}.", remedy, option)
