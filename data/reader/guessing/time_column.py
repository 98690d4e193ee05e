"""Which column holds the time."""

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.guessing.traits import (
    ask,
    either,
    is_row_number,
    is_whole,
    named_columns,
    rough,
)
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table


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
        if table.look(column) != "number":
            return 0
        if named := v.age_rank(column):
            return named
        return 0.6 * (
            v.hints_at_age(column) and (_rises(table, column) or _is_sorted(table, column))
        )

    ranks = {column: rank(column) for column in free}
    best = [c for c in free if ranks[c] == max(ranks.values()) > 0]
    if len(best) > 1:
        doubts.append(ask(table, f"the time could be {either(best)}", "time"))
    elif best and ranks[best[0]] == 0.5:
        doubts.append(ask(table, "no column is clearly the time", "time"))
    if best:
        return best[0]
    if unreadable := [c for c in free if v.says_only(c, v.DATE | v.TIME)]:
        return unreadable[0]
    numbers = [c for c in free if table.look(c) == "number" and not is_row_number(table, c)]
    if not numbers:
        raise ask(table, "no column holds dates or ages", "time")
    rising = [c for c in numbers if _rises(table, c)]
    if not table.has_header:
        # The custom is asset, time, values.
        time, clear = (rising or numbers)[0], bool(rising) and free.index(rising[0]) <= 1
    else:
        rest = [c for c in rising if not v.says(c, v.WEAR | v.VALUE) and c.lower() != "y"]
        clear = len(rest) == 1 < len(rising)
        time = max(rest or rising or numbers, key=lambda column: is_whole(table, column))
    if not clear:
        doubts.append(ask(table, "no column is clearly the time", "time"))
    return time


def _rises(table: Table, column: str) -> bool:
    return bool(np.mean(np.diff(rough(table, column), prepend=-np.inf) > 0) > 0.6)


def _is_sorted(table: Table, column: str) -> bool:
    steps = np.diff(rough(table, column))
    return bool((steps >= 0).all() and steps.any())
