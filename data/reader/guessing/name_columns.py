"""Which columns name the asset, the signal and the unit of each row."""

import re

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.guessing.traits import (
    ask,
    combined_codes,
    either,
    is_row_number,
    is_whole,
    rough,
)
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.table import Table


def holds_units(table: Table, column: str) -> bool:
    """`Unit` is as often the machine as the unit of measurement."""
    if not v.says_only(column, v.UNIT | {"of", "measure", "eng"}) or table.look(column) != "word":
        return False
    names = [name for name in table.labels(column).names if name]
    others = [c for c in table.columns if c != column and asset_rank(table, c) >= 2]
    if all(map(v.is_unit, names)) and (len(names) == 1 or any(len(n) > 1 for n in names)):
        return True
    return bool(others) and (len(names) == 1 or any(len(n) > 1 and v.is_unit(n) for n in names))


def guess_signal(table: Table, free: list[str], has_asset: bool) -> str | None:
    for column in free:
        if table.look(column) == "word" and v.says(column, v.SIGNAL):
            others = has_asset or any(asset_rank(table, c) >= 2 for c in free if c != column)
            only = v.says_only(column, v.SIGNAL | v.IDENTIFIER)
            if only and (others or not v.says(column, v.IDENTIFIER | {"tagname", "sensor"})):
                return column
    return None


def asset_rank(table: Table, column: str) -> int:
    """3 for `Turbine ID`, 2 for `Tag` or `PTNUM`, 1 for other text, 0 for other whole numbers."""
    kind = table.look(column)
    if v.says(column, v.BYSTANDER | v.GRADE | v.ANSWER) or is_row_number(table, column):
        return -1
    if v.says_only(column, v.ASSET | v.IDENTIFIER) and v.says(column, v.ASSET):
        if kind == "number" and not (is_whole(table, column) or _few(table, column)):
            return -1
        return 2 if v.says(column, v.word_set("serial sn")) else 3
    if kind == "number" and not is_whole(table, column):
        return -1
    last = (v.words(column) or [""])[-1]
    if last in v.IDENTIFIER | {"tagname"} or re.fullmatch(r"[A-Z]+(ID|NUM|NO)", column):
        return 2
    if kind == "word":
        return 2 if v.says(column, v.ASSET) else 1
    if kind != "number":
        return -1
    return int(3 * table.looks(column)["word"] >= table.looks(column).total())


def guess_assets(
    table: Table, free: list[str], keys: list[str], has_values: bool, doubts: list[NeedsOption]
) -> list[str]:
    """The column under which times stop repeating, with the header as the first witness."""
    ranks = {c: rank for c in free if (rank := asset_rank(table, c)) >= 0}
    if (
        not has_values
        and len(free) == 1
        and (ranks.get(free[0]) != 3 or table.look(free[0]) != "word")
    ):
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
    if not likely:
        likely = [c for c in list(ranks)[:8] if groups(c) and _starts_anew(table, c, keys[0])][:1]
    if not likely and alone > 0.1:
        likely = [c for c in list(ranks)[:8] if groups(c) and repeats([c]) < 0.02][:1]
    if not likely:
        if alone > 0.3:
            doubts.append(ask(table, "times repeat, but no column is clearly the asset", "asset"))
        return []
    left = {column: repeats([column]) for column in likely}

    def merit(column: str) -> tuple[int, ...]:
        fits = left[column] < min(left.values()) + 0.05
        specific = table.look(column) == "word" and not v.says(column, v.word_set("train"))
        return ranks[column] >= 2, fits, ranks[column], specific

    best = max(likely, key=merit)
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
        nested = len(table.labels(finest).names) == together
        if ranks[best] >= 2 or (nested and _in_blocks(table, finest)):
            return [finest] if nested else rivals
        doubts.append(ask(table, f"the asset could be {either(rivals)}", "asset"))
    return [best]


def _in_blocks(table: Table, column: str) -> bool:
    """Whether rows with the same cell stand together."""
    labels = table.labels(column)
    return np.count_nonzero(np.diff(labels.codes)) + 1 == len(labels.names) > 1


def _starts_anew(table: Table, column: str, time: str) -> bool:
    """Whether time goes back just where the column changes, which marks the next asset."""
    if not _in_blocks(table, column):
        return False
    back = np.diff(rough(table, time)) < 0
    changes = np.diff(table.labels(column).codes) != 0
    return bool(back[changes].mean() > 0.6 and back[~changes].mean() < 0.1)


def are_assets(names: list[str], dense: bool) -> bool:
    """`M1, M2`, `Pump A, Pump B` and `P-101, K-201` are. `Temp 1, Temp 2` and `TT101` are signals.

    Names that differ only in a number and say nothing else are assets unless `dense`.
    """
    names = [v.name_and_unit(name)[0] for name in names]
    stems = {re.sub(r"\d+[A-Za-z]?|(?<![A-Za-z])[A-Z]$", "", name) for name in names}
    if len(names) < 2 or any(re.fullmatch(r"[FLPSTVZ]D?[EIT][-_ ]?", stem) for stem in stems):
        return False
    if len(stems) > 1:
        tags = all(re.fullmatch(r"(?i)[A-Z]{1,2}-\d{2,}[A-Z]?", name) for name in names)
        return tags or all(v.says_only(stem, v.ASSET) for stem in stems)
    stem = stems.pop()
    if v.says(stem, v.ASSET):
        return not (dense and v.says(stem, v.QUANTITY))
    short = len(re.sub(r"[\W_]", "", stem)) <= 3
    return not v.says(stem, v.QUANTITY) and (short or not dense)


def holds_signal_tags(table: Table, column: str) -> bool:
    """Whether a historian's `Tag` column names signals, such as `Oil temp`, and not assets."""
    tag = v.says(column, v.SIGNAL) and v.says_only(column, v.SIGNAL | v.IDENTIFIER)
    names = [name for name in table.labels(column).names if name] if tag else []
    return len(names) > 1 and table.look(column) == "word" and not are_assets(names, dense=True)


def _few(table: Table, column: str) -> bool:
    return len(table.labels(column).names) <= len(table) / 3
