"""A readings file, and a file of earlier lives that ended in failure, as the models take them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.data.reader.guessing import named_columns
from wearline.data.reader.options import NeedsOption, ReadOptions, Source
from wearline.data.reader.readings import ReadingsFile, readings_of
from wearline.data.reader.table import Table, read_table
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.timescale import UNITS_PER_DAY, TimeScale
from wearline.models.wear.fusion import Record, side_by_side
from wearline.models.wear.regimes import regime_columns
from wearline.models.wording import count, listing


@dataclass(frozen=True)
class FileLives:
    """`running` come from the readings file and `ended` from the history.

    A running life has no rows where all its readings lie before age 0.
    """

    running: list[Record]
    ended: list[Record]
    signals: list[str]
    regimes: list[str]
    scale: TimeScale
    notes: tuple[str, ...]

    @property
    def fused(self) -> bool:
        return len(self.signals) > 1 or bool(self.regimes)


@dataclass(frozen=True)
class _File:
    table: Table
    readings: ReadingsFile
    failed: bool


def read_lives(
    source: Source | None,
    history: Source | None,
    options: ReadOptions,
    regime_cols: Sequence[str] = (),
    find_regimes: bool = False,
) -> FileLives:
    """Dated lives count their age from their first reading."""
    files = _read_alike(
        [(s, failed) for s, failed in ((source, False), (history, True)) if s], options
    )
    first, last = files[0], files[-1]
    _require_same_time(first.readings, last.readings)
    stated = [
        column
        for names in _expanded(regime_cols, first.table)
        for column in named_columns(first.table, names, "regime_col")
    ]
    signals = [signal for signal in first.readings.signals if signal not in stated]
    if not signals:
        raise WearlineError("Every value column is also a regime column. Name a wear signal.")
    notes = [note for file in files for note in file.readings.notes]
    regimes = list(dict.fromkeys(stated))
    if find_regimes and not any(name == "" for name in regime_cols) and not stated:
        regimes = _found_regimes(last, [c for c in last.table.columns if c in first.table.columns])
        if regimes:
            notes.append(
                f"Column {listing(regimes)} marks operating regimes, so the signals are compared "
                'within each. Pass --regime-col to name other columns, or --regime-col "" for none.'
            )
    records: dict[bool, list[Record]] = {False: [], True: []}
    for file, conditions in zip(files, _conditions(files, regimes), strict=True):
        own = signals if len(first.readings.signals) > 1 else file.readings.signals
        records[file.failed], early = _records(file, own, conditions)
        if early:
            notes.append(
                f"{file.table.name}: skipped {count(early, 'reading')} at an age below 0, which "
                "is before commissioning."
            )
    ended = [record for record in records[True] if record.ages.size]
    scale = first.readings.scale
    return FileLives(records[False], ended, signals, regimes, scale, tuple(dict.fromkeys(notes)))


def _expanded(names: Sequence[str], table: Table) -> tuple[str, ...]:
    """Where columns go by number, `6-9` stands for `6,7,8,9`."""

    def spelled(span: re.Match) -> str:
        low, high = int(span[1]), int(span[2])
        return ",".join(map(str, range(low, high + 1))) if low <= high else span[0]

    if table.has_header:
        return tuple(names)
    return tuple(re.sub(r"\b(\d{1,4})-(\d{1,4})\b", spelled, text) for text in names)


def _read_alike(sources: Sequence[tuple[Source, bool]], options: ReadOptions) -> list[_File]:
    """Where only one file's columns are clear, the other is read by the same ones."""
    tables = [read_table(source, options) for source, _ in sources]
    found: list[ReadingsFile | NeedsOption] = []
    for table in tables:
        table.options = replace(options, value_cols=_expanded(options.value_cols, table))
        try:
            found.append(readings_of(table))
        except NeedsOption as doubt:
            found.append(doubt)
    clear = next((one for one in found if isinstance(one, ReadingsFile)), None)
    files = []
    for table, one, (_, failed) in zip(tables, found, sources, strict=True):
        if clear and not (isinstance(one, ReadingsFile) and one.signals == clear.signals):
            one = _read_like(table, clear) or one
        if isinstance(one, NeedsOption):
            raise one
        if clear and len(clear.signals) > 1 and (gone := set(clear.signals) - set(one.signals)):
            raise WearlineError(
                f"{table.name} has no readings of {listing(sorted(gone))}. Both files need every "
                "signal: leave it out of --value-col."
            )
        if clear and len(clear.signals) == 1:
            one.of()
        files.append(_File(table, one, failed))
    return files


def _read_like(table: Table, other: ReadingsFile) -> ReadingsFile | None:
    columns = other.columns
    needed = {*columns.assets, *columns.values, columns.time, columns.clock, columns.signal}
    if columns.wide or not needed <= {*table.columns, None}:
        return None
    return readings_of(table, columns=replace(columns, unit=None))


def _require_same_time(one: ReadingsFile, other: ReadingsFile) -> None:
    units = {file.scale.duration_unit.lower() for file in (one, other)}
    if len(units) > 1 and (one.scale.dated or other.scale.dated or units <= UNITS_PER_DAY.keys()):
        first, second = (file.scale.unit or "dates" for file in (one, other))
        raise WearlineError(
            f"{one.name} is timed in {first} and {other.name} in {second}. Use one unit in both."
        )


def _found_regimes(file: _File, shared: Sequence[str]) -> list[str]:
    columns = file.readings.columns
    if columns.wide or columns.signal:
        return []
    names, candidates = [], []
    for name in (name for name in shared if name in columns.candidates):
        try:
            candidates.append(file.table.numbers(name))
        except WearlineError:
            continue
        names.append(name)
    if not names:
        return []
    records = _records(file, file.readings.signals, np.column_stack(candidates))[0]
    records.sort(key=lambda record: record.asset)
    signals = np.vstack([record.signals for record in records])
    conditions = np.vstack([record.conditions for record in records])
    rows = np.flatnonzero(np.isfinite(signals).all(axis=1))
    return [names[place] for place in regime_columns(signals[rows], conditions[rows])]


def _conditions(files: Sequence[_File], names: Sequence[str]) -> list[Floats]:
    """For each file, the regime columns by row. Words get the same number in both files."""
    found = [np.empty((len(file.table), len(names))) for file in files]
    for place, name in enumerate(names):
        worded = any(file.table.look(name) == "word" for file in files)
        words = (
            sorted({w for f in files for w in f.table.labels(name).names if w}) if worded else []
        )
        if len(words) > 11:
            raise WearlineError(f'Column "{name}" has {len(words)} words: too many for regimes.')
        for file, conditions in zip(files, found, strict=True):
            if worded:
                labels = file.table.labels(name)
                codes = [words.index(word) if word else np.nan for word in labels.names]
                conditions[:, place] = np.array(codes)[labels.codes]
            else:
                conditions[:, place] = file.table.numbers(name)
    return found


def _records(file: _File, signals: Sequence[str], conditions: Floats) -> tuple[list[Record], int]:
    """One record an asset, and how many rows were dropped for lying before age 0."""
    scale, records, early = file.readings.scale, [], 0
    for asset, by_signal in file.readings.series.items():
        read = [by_signal.get(name) for name in signals]
        if not any(read):
            continue
        times, values = side_by_side(read)
        rows = np.zeros(times.size, dtype=int)
        for series in filter(None, read):
            rows[np.searchsorted(times, series.times)] = series.rows
        ages = scale.since(times[0] if scale.dated else 0.0, times)
        kept = ages >= 0
        early += int((~kept).sum())
        own = conditions[np.searchsorted(file.table.rows, rows[kept])]
        records.append(Record(asset, ages[kept], values[kept], own, file.failed))
    return records, early
