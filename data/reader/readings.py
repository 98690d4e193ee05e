"""A table of readings as one sorted series for each asset and signal."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from wearline.data.reader import vocabulary
from wearline.data.reader.grid import Indices, Mask
from wearline.data.reader.guessing import Columns, Want, guess_columns, is_graded
from wearline.data.reader.numbers import is_missing
from wearline.data.reader.table import Labels, Table
from wearline.data.reader.times import read_times
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.timescale import TimeScale
from wearline.models.wording import count, listing

_ABSURD = 1e37
_NO_VALUE = (-999, -999.25, -999.9, -999.99, -9999, -9999.9, -32767, -32768, -99999, -999999)


@dataclass(frozen=True, eq=False)
class Series:
    """Finite values at strictly rising times. `rows` are their row numbers in the file."""

    times: Floats
    values: Floats
    rows: Indices


@dataclass(frozen=True, eq=False)
class ReadingsFile:
    """`series[asset][signal]`, with assets in the file's order.

    `units` has every signal. For a signal in `labels`, each value is a position in its words.
    `notes` say what was skipped or assumed.
    """

    name: str
    scale: TimeScale
    series: dict[str, dict[str, Series]]
    units: dict[str, str]
    labels: dict[str, tuple[str, ...]]
    columns: Columns
    notes: tuple[str, ...]

    @property
    def signals(self) -> list[str]:
        return list(self.units)

    def of(self, signal: str | None = None) -> dict[str, Series]:
        """One signal by asset. It need not be named where the file has no other."""
        if signal is None and len(self.units) > 1:
            raise WearlineError(
                f"{self.name} holds several signals ({listing(self.signals)}), where one is "
                "needed. Name one with --value-col."
            )
        signal = self.signals[0] if signal is None else signal
        return {asset: found[signal] for asset, found in self.series.items() if signal in found}


def readings_of(table: Table, want: Want = "one", columns: Columns | None = None) -> ReadingsFile:
    """With "grades", values are kept as text even where they are numbers.

    Raises where the columns cannot be guessed safely, unless they are given.
    """
    if columns is None:
        columns = guess_columns(table, want)
        if columns.doubts:
            raise columns.doubts[0]
    if want == "all" and not table.options.value_cols:
        _note_left_out(table, columns)
    assets = asset_labels(table, columns.assets)
    signals = table.labels(columns.signal) if columns.signal else None
    groups = assets.codes * len(signals.names) + signals.codes if signals else assets.codes
    times = read_times(table, columns.time, columns.clock, groups)
    usable = np.isfinite(times.values) & assets.where([bool(name) for name in assets.names])
    order = np.flatnonzero(usable & _wanted_signals(table, columns))
    order = order[np.lexsort((times.values[order], groups[order]))]
    splits = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1) if order.size else []
    parts = [(part, times.values[part], table.rows[part]) for part in splits]

    series: dict[str, dict[str, Series]] = {}
    units: dict[str, str] = {}
    labels: dict[str, tuple[str, ...]] = {}
    words: dict[str, int] = {}
    for column in columns.values:
        worded = want == "grades" or (table.look(column) != "number" and is_graded(table, column))
        notes = len(table.notes)
        values = _grades(table, column, words) if worded else _readings(table, column)
        if columns.wide:
            # Assets are read on different days, so blanks are no news.
            table.notes[notes:] = [note for note in table.notes[notes:] if "(blank)" not in note]
        name, unit = vocabulary.name_and_unit(column)
        if sum(vocabulary.name_and_unit(other)[0] == name for other in columns.values) > 1:
            name = column
        repeats = _Repeats()
        for part, moments, rows in parts:
            found = repeats.resolve(Series(moments, values[part], rows), worded)
            if not found.times.size:
                continue
            asset, signal = assets.names[assets.codes[part[0]]], name
            if columns.wide:
                asset, signal = name, "value"
            elif signals:
                signal = signals.names[signals.codes[part[0]]]
                signal += f" {name}" if len(columns.values) > 1 else ""
            series.setdefault(asset, {})[signal] = found
            stated = _stated_unit(table, columns.unit, part, units.get(signal, ""))
            units[signal] = stated or unit or table.units.get(column, "")
            if worded:
                labels[signal] = ()
        repeats.report(table, column, worded)
    if not series:
        headers = listing([f'"{column}"' for column in columns.values])
        raise WearlineError(
            f'{table.name} has no row with both a time in "{columns.time}" and a value in '
            f"{headers}. Check the columns."
        )
    if want == "all" and not (labels or columns.assets or columns.wide):
        series, units = _split_tags(series, units)
    labels = dict.fromkeys(labels, tuple(words))
    return ReadingsFile(table.name, times.scale, series, units, labels, columns, tuple(table.notes))


def _wanted_signals(table: Table, columns: Columns) -> Mask:
    if columns.signal is None:
        return np.ones(len(table), dtype=bool)
    signals = table.labels(columns.signal)
    if (nameless := signals.where([not name for name in signals.names])).any():
        table.note_skipped(columns.signal, nameless, "signal")
    return signals.where([n in columns.only if columns.only else bool(n) for n in signals.names])


def _note_left_out(table: Table, columns: Columns) -> None:
    used = {
        *columns.assets,
        columns.time,
        columns.clock,
        *columns.values,
        columns.signal,
        columns.unit,
    }
    if left := [f'"{column}"' for column in table.columns if column not in used]:
        table.note(f"{table.name}: not read as signals: {listing(left)}.")


def _split_tags(
    series: dict[str, dict[str, Series]], units: dict[str, str]
) -> tuple[dict[str, dict[str, Series]], dict[str, str]]:
    """A historian's tag, such as `T01.Oil temp`, names both the asset and the signal."""
    split: dict[str, dict[str, Series]] = {}
    split_units = {}
    for signals in series.values():
        for signal, one in signals.items():
            found = re.fullmatch(r"([A-Za-z]+[- ]?\d+[A-Z]?)[._:/ ]+(\D.*)", signal)
            if not found or found[2] in split.get(found[1], ()):
                return series, units
            split.setdefault(found[1], {})[found[2]] = one
            split_units[found[2]] = units[signal]
    # `Phase1 temp` and `Phase2 temp` are signals of one machine.
    parts = any(vocabulary.says(asset, vocabulary.POSITION) for asset in split)
    return (series, units) if parts else (split, split_units)


def asset_labels(table: Table, columns: tuple[str, ...]) -> Labels:
    """Several columns are joined by spaces. With none, the asset is named after the file."""
    if not columns:
        stem = re.sub(r"(\.[A-Za-z]\w{1,6}){1,2}$", "", table.name)
        return Labels([stem or table.name], np.zeros(len(table), np.intp))
    each = [_filled_down(table, column) for column in columns]
    if len(each) == 1:
        labels = each[0]
    else:
        _, first, codes = np.unique(
            np.stack([one.codes for one in each]), axis=1, return_index=True, return_inverse=True
        )
        joined = [" ".join(one.names[one.codes[row]] for one in each).strip() for row in first]
        position = {name: index for index, name in enumerate(dict.fromkeys(joined))}
        labels = Labels(list(position), np.array([position[n] for n in joined])[codes.ravel()])
    if (nameless := labels.where([not name for name in labels.names])).any():
        table.note_skipped(columns[0], nameless, "asset")
    spellings: dict[str, str] = {}
    for name in labels.names:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            table.note(f'{table.name}: "{other}" and "{name}" were read as two assets.')
            break
    return labels


def _filled_down(table: Table, column: str) -> Labels:
    """Reports and merged cells name an asset only on the first of its rows."""
    labels = table.labels(column)
    named = labels.where([bool(name) for name in labels.names])
    if named.all() or not named[0] or not np.diff(labels.codes[named]).all():
        return labels
    if np.mean(~named) < 0.3:
        return labels
    table.note(f'{table.name}, column "{column}": blank cells took the name above them.')
    above = np.maximum.accumulate(np.where(named, np.arange(len(table)), 0))
    return Labels(labels.names, labels.codes[above])


def _readings(table: Table, column: str) -> Floats:
    """Where it has no value, a logger writes -9999 and the like, or the largest float."""
    values = table.numbers(column)
    if np.fmin.reduce(values) > max(_NO_VALUE) and np.fmax.reduce(values) < _ABSURD:
        return values
    marked, absurd = np.isin(values, _NO_VALUE), np.abs(values) >= _ABSURD
    if marked.any() and np.any(values[~marked & ~absurd] < values[marked].max() / 3):
        marked[:] = False
    if (marked := marked | absurd).any():
        table.note_skipped(column, marked, "reading")
    return np.where(marked, np.nan, values)


def _grades(table: Table, column: str, words: dict[str, int]) -> Floats:
    """Positions in `words`, which grows. `Bad` and `None` are grades here, and `3.0` is `3`."""
    labels = table.labels(column)
    positions = np.full(len(labels.names), np.nan)
    # The commonest first, so that a grade gets its usual spelling.
    for code in np.argsort(-np.bincount(labels.codes, minlength=positions.size), kind="stable"):
        name = labels.names[code]
        if name and (name.casefold() in ("bad", "none", "nil") or not is_missing(name)):
            name = re.sub(
                r"^(-?\d+)[.,]0*$|^(\D+)\.$", r"\1\2", unicodedata.normalize("NFKC", name)
            )
            if len(words) > 1000:
                raise table.error(0, column, "these are not a few grades. Check the value column.")
            name = next((word for word in words if word.casefold() == name.casefold()), name)
            positions[code] = words.setdefault(name, len(words))
    values = positions[labels.codes]
    if np.isnan(values).any():
        table.note_skipped(column, np.isnan(values), "grade")
    return values


def _stated_unit(table: Table, column: str | None, part: Indices, known: str) -> str:
    if column is None:
        return ""
    labels = table.labels(column)
    for code in np.unique(labels.codes[part]):
        unit = labels.names[code]
        if unit and known and unit.casefold() != known.casefold():
            index = int(part[(labels.codes[part] == code).argmax()])
            raise table.error(index, column, f"one signal mixes {known} and {unit}. Convert it.")
        known = known or unit
    return known


class _Repeats:
    """Makes one reading of several at one time, and counts them."""

    def __init__(self) -> None:
        self.same = 0
        self.different = 0
        self.example = (0, 0)

    def resolve(self, series: Series, worded: bool) -> Series:
        times, values, rows = series.times, series.values, series.rows
        if not (good := np.isfinite(values)).all():
            times, values, rows = times[good], values[good], rows[good]
        again = times[1:] == times[:-1]
        if not again.any():
            return Series(times, values, rows)
        clash = again & (values[1:] != values[:-1])
        if clash.any() and not self.different:
            self.example = (rows[clash.argmax()], rows[clash.argmax() + 1])
        self.different += int(clash.sum())
        self.same += int((again & ~clash).sum())
        group = np.append(0, np.cumsum(~again))
        last = np.append(~again, True)
        kept = values[last]
        if not worded:
            mean = np.bincount(group, values / np.bincount(group)[group])
            kept = np.where(np.bincount(group[1:], clash, kept.size) > 0, mean, kept)
        return Series(times[last], kept, rows[last])

    def report(self, table: Table, column: str, worded: bool) -> None:
        where = f'{table.name}, column "{column}"'
        if self.same:
            table.note(f"{where}: skipped {count(self.same, 'repeated reading')}.")
        if self.different:
            table.note(
                f"{where}: {count(self.different, 'reading')} had the time of another but not its "
                f"value, as in rows {self.example[0]} and {self.example[1]}. "
                + ("The later row was kept." if worded else "Their mean was kept.")
            )
