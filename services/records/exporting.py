"""Readings and events as CSV files, which spreadsheets open safely and Wearline reads back."""

import csv
import gzip
import io
import re
from collections.abc import Iterator

import numpy as np

from wearline.data.store.records import Signal
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wording import spreadsheet_text
from wearline.services.view import View

PLAIN_UP_TO = 1_000_000
"""More rows than a spreadsheet opens anyway, so beyond this the file is compressed."""
MOST_READINGS = 20_000_000


def export_readings(view: View, kind: str | None) -> tuple[str, bytes]:
    """The file's name and content: every stored reading of a kind, or of the assets with none."""
    assets = [name for name, asset in view.plant.assets.items() if asset.kind == kind]
    signals = [signal for asset in assets for signal in view.signals(asset).values()]
    total = sum(signal.count for signal in signals)
    if not total:
        raise WearlineError("These assets have no readings to export.")
    if total > MOST_READINGS:
        raise WearlineError(
            f"An export holds up to {MOST_READINGS:,} readings. For more, use `wearline backup`."
        )
    unit = view.plant.kind(kind).time_unit if kind else None
    time = "time" if signals[0].dated else f"age [{unit}]" if unit else "age"
    name = re.sub(r"[^\w -]+", "_", kind or "other") + " readings.csv"
    file = io.BytesIO()
    packed = total > PLAIN_UP_TO
    stream = gzip.GzipFile(fileobj=file, mode="wb", compresslevel=2) if packed else file
    stream.write(_rows([["asset", "signal", time, "value", "unit"]]).encode("utf-8-sig"))
    for signal in signals:
        for lines in _reading_lines(view, signal):
            stream.write(lines.encode())
    if packed:
        stream.close()
    return name + ".gz" * packed, file.getvalue()


def export_events(view: View) -> tuple[str, bytes]:
    """Events timed by plain ages have theirs under `age`."""
    events = view.store.events()
    if not events:
        raise WearlineError("There are no events to export.")
    aged = any(not event.dated for event in events)
    rows = [["asset", "time", "end", "type", "note", *["age"] * aged]]
    for event in events:
        time = _times(np.array([event.time]), event.dated)[0]
        end = "" if event.end is None else _times(np.array([event.end]), event.dated)[0]
        dated, age = (time, "") if event.dated else ("", time)
        row = [
            spreadsheet_text(event.asset),
            dated,
            end,
            event.type.value,
            spreadsheet_text(event.note),
        ]
        rows.append(row + [age] * aged)
    return "events.csv", _rows(rows).encode("utf-8-sig")


def _reading_lines(view: View, signal: Signal) -> Iterator[str]:
    readings = view.store.readings([signal])[0]
    before = _rows([[spreadsheet_text(signal.asset), spreadsheet_text(signal.name)]]).removesuffix(
        "\r\n"
    )
    after = _rows([["", spreadsheet_text(signal.unit)]])
    words = [_rows([[spreadsheet_text(word)]]).removesuffix("\r\n") for word in signal.labels]
    for start in range(0, len(readings), 100_000):
        part = readings[start : start + 100_000]
        values = [words[int(value)] for value in part.values] if words else part.values.tolist()
        pairs = zip(_times(part.times, signal.dated), values, strict=True)
        yield "".join(f"{before},{time},{value}{after}" for time, value in pairs)


def _times(times: Floats, dated: bool) -> list[str]:
    if not dated:
        return list(map(repr, times.tolist()))
    stamps = np.round(times * 1e6).astype("datetime64[us]")
    return np.datetime_as_string(stamps, "us" if (times % 1).any() else "s", "UTC").tolist()


def _rows(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
