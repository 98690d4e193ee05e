"""Which columns hold readings or grades."""

from typing import Literal

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.grid import Indices
from wearline.data.reader.guessing.name_columns import asset_rank
from wearline.data.reader.guessing.traits import ask, either, is_row_number, is_whole, rough
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table
from wearline.models.wording import listing

Want = Literal["one", "all", "grades"]
"""One wear signal, every signal, or one column of condition states."""

_MOST_GRADES = 12


def could_be_value(table: Table, column: str) -> bool:
    if table.look(column) != "number" or is_row_number(table, column):
        return False
    if not table.has_header:
        return True
    bystander = v.says_only(column, v.BYSTANDER) or asset_rank(table, column) >= 2
    return not (bystander or v.says(column, v.ANSWER) or v.age_rank(column))


def guess_values(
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
        plain = [c for c in graded if not v.says(c, v.BYSTANDER)]
        if found := named or plain or [c for c in graded if "status" in v.words(c)]:
            if len(found) > 1 and want != "all":
                doubts.append(ask(table, f"the condition state could be {either(found)}", "value"))
            return found if want == "all" else found[:1]
    if not candidates:
        raise ask(table, "no column holds readings", "value")
    named = [c for c in candidates if v.says_only(c, v.VALUE)]
    if len(named or candidates) == 1:
        return named or candidates
    # A nominal size or an alarm level does not change, and an hour meter has the best trend.
    likely = [c for c in candidates if _varies(table, c, groups)] or candidates
    likely = [c for c in likely if not v.hints_at_age(c) or v.says(c, v.WEAR)] or likely
    trends = {column: _trend(table, column, groups, time) for column in likely}
    worn = [c for c in likely if v.says(c, v.WEAR) and trends[c] > 0.5]
    best = max(worn or likely, key=trends.__getitem__)
    rival = max((trends[c] for c in likely if c != best), default=0.0)
    clear = trends[best] > 0.7 and (rival < 0.4 and (groups.any() or len(likely) == 1))
    if want == "one" and (clear or len(worn) == 1):
        others = listing([f'"{c}"' for c in candidates if c != best])
        table.note(f'{table.name}: read "{best}", which has a clear trend, and not {others}.')
    else:
        doubt = ask(table, f"the value could be {either(candidates)}", "value")
        if not groups.any():
            remedy = "Pass --value-col, or --wide assets if each column is an asset."
            doubt = NeedsOption(doubt.cause, remedy, doubt.option)
        doubts.append(doubt)
    return [best]


def is_graded(table: Table, column: str) -> bool:
    """Whether the column holds a few condition states, as words or as named whole numbers."""
    if table.look(column) == "number":
        return v.says(column, v.GRADE) and is_whole(table, column) and _few_grades(table, column)
    wordy = table.look(column) in ("word", "missing") and not v.says(column, v.REMARK)
    return wordy and (v.says(column, v.GRADE) or _few_grades(table, column))


def _few_grades(table: Table, column: str) -> bool:
    return len(set(table.sample(column))) <= _MOST_GRADES


def _varies(table: Table, column: str, groups: Indices) -> bool:
    values = rough(table, column)
    order = np.flatnonzero(np.isfinite(values))
    order = order[np.argsort(groups[order], kind="stable")]
    values, same_asset = values[order], np.diff(groups[order]) == 0
    return not order.size or bool((same_asset & (values[1:] != values[:-1])).any())


def _trend(table: Table, column: str, groups: Indices, time: str) -> float:
    """The size of the mean correlation with time within assets, from 0 to 1."""
    values = rough(table, column)
    times = rough(table, time)
    if np.isnan(times).all():
        times = np.arange(len(table), dtype=float)
    good = np.isfinite(values) & np.isfinite(times)
    groups = groups[good]
    sizes = np.bincount(groups)
    x, y = (
        part[good] - (np.bincount(groups, part[good]) / np.maximum(sizes, 1))[groups]
        for part in (times, values)
    )
    spread = np.sqrt(np.bincount(groups, x * x) * np.bincount(groups, y * y))
    correlations = np.bincount(groups, x * y) / np.maximum(spread, 1e-150)
    return abs(float(correlations[sizes > 2].mean())) if (sizes > 2).any() else 0.0
