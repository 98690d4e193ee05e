"""Storing a file of lives that ended in failure. Apart, because the reader is slow to import."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearline.data.reader.options import NeedsOption, Source
from wearline.data.reader.readings import ReadingsFile, Series, readings_of
from wearline.data.reader.table import read_table
from wearline.data.store.records import Event, EventType
from wearline.models.errors import WearlineError
from wearline.models.timescale import UNITS_PER_DAY
from wearline.models.wear.fusion import side_by_side
from wearline.models.wording import count, listing
from wearline.services.editing import require_own_plant
from wearline.services.learning.earlier_lives import COLLECTION
from wearline.services.roles import Role
from wearline.services.view import View


def add(view: View, kind_name: str, source: Source) -> str:
    """Each life in the file failed at its last row. Says in a sentence what was stored.

    A life that is an asset's own readings is not stored twice: that asset gets the failure.
    """
    view.user.require(Role.ENGINEER)
    require_own_plant(view)
    file = _read(view, kind_name, source)
    signals = [name for name in file.signals if name not in file.labels]
    assets = view.plant.of_kind(kind_name)
    lives, failures = {}, []
    for name, series in file.series.items():
        read = [series.get(signal) for signal in signals]
        times, values = side_by_side(read)
        if owner := _owner(view, assets, series):
            failures.append(Event(owner, times[-1], EventType.FAILURE, dated=file.scale.dated))
        elif (rows := np.column_stack([times, values])[file.scale.dated | (times >= 0)]).size:
            lives[name] = rows
    packed = io.BytesIO()
    np.savez_compressed(packed, *lives.values())
    digest = hashlib.sha256(b"".join([kind_name.encode(), *(r.tobytes() for r in lives.values())]))
    details = {"kind": kind_name, "file": file.name, "dated": file.scale.dated}
    with view.write() as transaction:
        batch = transaction.begin_import(file.name)
        failed = sum(transaction.add_event(event, batch) for event in failures)
        # A blob needs an asset to hang on. Any of the kind will do.
        blob = (assets[0], COLLECTION, digest.hexdigest(), 0.0, packed.getvalue())
        new = bool(lives) and transaction.add_blob(
            batch, *blob, {**details, "signals": signals, "lives": list(lives)}
        )
    done = [f"stored {count(len(lives), 'earlier life', 'earlier lives')}"] if new else []
    if failed:
        done.append(f"recorded the failure of {count(failed, 'asset')} whose readings these are")
    said = [f"{file.name}: {' and '.join(done) or 'nothing new'}."]
    if later := file.scale.dated * sum(rows[-1, 0] >= view.cutoff for rows in lives.values()):
        said.append(f"{later:,} ended after the as-of date, and will count from then.")
    return " ".join([*said, *file.notes[:3]])


def _read(view: View, kind_name: str, source: Source) -> ReadingsFile:
    kind, assets = view.plant.kind(kind_name), view.plant.of_kind(kind_name)
    try:
        file = readings_of(read_table(source), "all")
    except NeedsOption as doubt:
        raise WearlineError(
            f"{doubt.cause} Give the file the columns asset, time and one for each signal, with "
            "any dates as year-month-day."
        ) from None
    units = {scale.duration_unit.lower() for scale in (file.scale, kind.scale)}
    if file.scale.dated != kind.scale.dated or (len(units) > 1 and units <= UNITS_PER_DAY.keys()):
        raise WearlineError(
            f'{file.name} is timed in {file.scale.unit or "dates"}, but the kind "{kind_name}" in '
            f"{kind.time_unit or 'dates'}. Convert the times."
        )
    known = {name: one.unit for asset in assets for name, one in view.signals(asset).items()}
    if len(file.signals) == len(known) == 1 and file.signals != list(known):
        (given,), (wanted,) = file.signals, known
        series = {asset: {wanted: by_name[given]} for asset, by_name in file.series.items()}
        file = replace(file, series=series, units={wanted: file.units[given]})
    shared = [name for name in file.signals if name in known and name not in file.labels]
    if not shared:
        raise WearlineError(
            f"{file.name} holds {listing(file.signals)}, but the assets of {kind_name} have "
            f"{listing(list(known)) or 'no readings'}. Name the columns alike."
        )
    for name in shared:
        if len({unit.casefold() for unit in (file.units[name], known[name]) if unit}) > 1:
            raise WearlineError(
                f'{file.name} has "{name}" in {file.units[name]}, but {kind_name} has it in '
                f"{known[name]}. Convert the readings."
            )
    return file


def _owner(view: View, assets: Sequence[str], series: dict[str, Series]) -> str | None:
    """The asset that has exactly these readings."""

    def has(asset: str, signal: str) -> bool:
        given = series[signal]
        if view.signals(asset)[signal].count != given.times.size:
            return False
        own = view.readings(asset, signal, with_excluded=True)
        return np.array_equal(own.times, given.times) and np.allclose(own.values, given.values)

    for asset in assets:
        shared = [signal for signal in series if signal in view.signals(asset)]
        if shared and all(has(asset, signal) for signal in shared):
            return asset
    return None
