"""Storing waveform files as one asset's snapshots."""

import json
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from wearline.data.settings.plant import Asset, Kind
from wearline.data.settings.vibration import Vibration
from wearline.data.store.records import Event, EventType
from wearline.data.store.transaction import Transaction
from wearline.data.waveforms.batch import Skipped, read_each
from wearline.data.waveforms.sources import MOST_FILE_BYTES, MOST_ZIP_BYTES, Upload, open_sources
from wearline.data.waveforms.times import Clues, Times, Timing, snapshot_times
from wearline.data.waveforms.waveform import Waveform
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.timescale import DAY, UNITS_PER_DAY
from wearline.models.vibration.directions import DIRECTIONS
from wearline.models.wording import count
from wearline.services.editing import require_own_plant
from wearline.services.fits import has_wear_model
from wearline.services.vibration import indicator, snapshots
from wearline.services.vibration.features import nothing_read
from wearline.services.view import View

__all__ = ["MOST_FILE_BYTES", "MOST_ZIP_BYTES", "Destination", "Report", "Timing"]

DEFAULT_KIND = "Bearing"
_MOST_CHANNELS = 8
_READING_SHARE = 0.7


@dataclass(frozen=True)
class Destination:
    """`kind` is for an asset that has none yet. With no `columns`, every channel is kept.

    `failed` says that the asset failed at the last of these snapshots.
    """

    asset: str
    kind: str = DEFAULT_KIND
    columns: Sequence[str] = ()
    sample_rate: float | None = None
    failed: bool = False


@dataclass(frozen=True)
class Report:
    asset: str
    added: int
    repeated: int
    skipped: list[Skipped]
    timed_by: str
    notes: list[str]

    @property
    def sentence(self) -> str:
        parts = [
            f"Added {count(self.added, 'snapshot')} to {self.asset}, timed by {self.timed_by}."
        ]
        if self.repeated:
            parts.append(f"Already there: {self.repeated:,}.")
        if self.skipped:
            parts.append(f"Skipped: {count(len(self.skipped), 'file')}.")
        return " ".join(parts)


@dataclass(frozen=True, slots=True)
class _Spooled:
    """A snapshot that waits in a scratch file, as a line of details and then its samples."""

    clues: Clues
    position: int
    size: int
    crc: int


def import_waveforms(
    view: View,
    given: Iterable[Path | Upload],
    to: Destination,
    timing: Timing = Timing(),  # noqa: B008 (frozen, so safe to share)
    progress: Progress = no_progress,
) -> Report:
    """One import, which can be repeated and undone. The first with enough snapshots also learns
    the kind's fusion; later ones only extend the indicator."""
    require_own_plant(view)
    if not to.asset.strip() or not to.kind.strip():
        raise WearlineError("Name the asset that these waveforms belong to, and its kind.")
    if to.sample_rate is not None and not 0 < to.sample_rate < np.inf:
        raise WearlineError("The sample rate must be a number above 0.")
    given = list(given)
    # Times are known only once every file is read, and the samples need not all fit in memory.
    with tempfile.TemporaryFile() as spool:
        files, skipped = _spool(given, to, spool, lambda share: progress(_READING_SHARE * share))
        times = _times(view, to.asset, files, timing)
        with view.write() as transaction:
            import_id = transaction.begin_import(_source_name(given, to.asset))
            kind_name = _prepare(transaction, import_id, to, times.dated)
            times_stored = times.seconds * _per_second(transaction.settings(Kind)[kind_name])
            new, repeated = _sort_out(view, to.asset, files, times_stored, skipped)
            kept = sorted(new + repeated, key=lambda pair: pair[0])
            if not kept:
                raise nothing_read(skipped)
            _store(transaction, import_id, to, kind_name, kept, spool, times.dated, progress)
    notes = _learn_if_first(view.fresh(), kind_name)
    return Report(to.asset, len(new), len(repeated), skipped, times.how, notes)


def _spool(
    given: list[Path | Upload], to: Destination, spool: IO[bytes], progress: Progress
) -> tuple[list[_Spooled], list[Skipped]]:
    files, skipped = [], []
    with open_sources(given) as sources:
        for found in read_each(sources, progress):
            if isinstance(found, Skipped):
                skipped.append(found)
                continue
            name, waveform = found
            try:
                data, details = _packed(waveform, to)
            except WearlineError as error:
                skipped.append(Skipped(name, str(error)))
                continue
            clues = Clues(name, waveform.stamp, waveform.clock)
            files.append(_Spooled(clues, spool.tell(), len(data), details["crc"]))
            spool.write(json.dumps(details).encode() + b"\n" + data)
    if not files:
        raise nothing_read(skipped)
    return files, skipped


def _packed(waveform: Waveform, to: Destination) -> tuple[bytes, dict]:
    channels = [waveform.column(name) for name in to.columns] or waveform.channels[:_MOST_CHANNELS]
    return snapshots.packed(
        [channel.name for channel in channels],
        [channel.samples for channel in channels],
        rate=to.sample_rate or waveform.rate,
        clock=waveform.clock,
    )


def _per_second(kind: Kind) -> float:
    """How many of the kind's stored time units make a second."""
    if kind.time_unit is None:
        return 1.0
    per_day = UNITS_PER_DAY.get(kind.time_unit.lower()) or kind.per_day
    if per_day is None:
        raise WearlineError(
            f"This kind counts age in {kind.time_unit}. Say on the Data page how many pass in a "
            "day, or give the waveforms to an asset of another kind."
        )
    return per_day / DAY


def _times(view: View, asset: str, files: list[_Spooled], timing: Timing) -> Times:
    stored = snapshots.all_stored(view).get(asset, [])
    per_second = _per_second(view.plant.kind_of(asset)) if stored else 1.0
    earlier = [Clues(b.name, "", b.details.get("clock"), b.time / per_second) for b in stored]
    times = snapshot_times([file.clues for file in files], timing, earlier)
    if stored and stored[-1].details["dated"]:
        return Times(times.seconds, True, times.how)
    return times


def _source_name(given: list[Path | Upload], asset: str) -> str:
    names = [one.name if isinstance(one, Path) else one[0] for one in given]
    return f"Waveforms of {asset}: {names[0] if len(names) == 1 else count(len(names), 'file')}"


def _prepare(transaction: Transaction, import_id: int, to: Destination, dated: bool) -> str:
    """Create the asset and its kind as needed. Returns the kind's name."""
    asset = transaction.settings(Asset).get(to.asset) or Asset()
    name = asset.kind or to.kind
    kind = transaction.settings(Kind).get(name)
    if kind is None:
        kind = Kind(time_unit=None if dated else "hours")
    elif kind.scale.dated and not dated:
        raise WearlineError(
            f"{name} is timed by dates, and these files carry none. Give the date of the first "
            "snapshot, or choose another kind."
        )
    elif dated and not kind.scale.dated:
        raise WearlineError(
            f"{name} is timed in {kind.time_unit}, and these files carry dates. State the interval "
            "between snapshots, with no first date, or choose another kind."
        )
    if not has_wear_model(kind) and kind.model != "markov":
        kind = indicator.as_vibration_kind(kind)
    transaction.save(name, kind, import_id=import_id)
    transaction.save(to.asset, asset.changed(kind=name), import_id=import_id)
    return name


Timed = list[tuple[float, _Spooled]]


def _sort_out(
    view: View, asset: str, files: list[_Spooled], times: np.ndarray, skipped: list[Skipped]
) -> tuple[Timed, Timed]:
    """The new snapshots and the repeated ones. The rest are added to `skipped`."""
    stored = snapshots.all_stored(view).get(asset, [])
    taken = {round(b.time, 6): (b.time, b.name, b.details["crc"]) for b in stored}
    new: Timed = []
    repeated: Timed = []
    for time, file in zip(times.tolist(), files, strict=True):
        other = taken.get(round(time, 6))
        if not np.isfinite(time):
            skipped.append(Skipped(file.clues.name, "it does not say when it was taken"))
        elif other is None:
            taken[round(time, 6)] = (time, file.clues.name, file.crc)
            new.append((time, file))
        elif other[2] == file.crc:
            repeated.append((other[0], file))
        else:
            skipped.append(Skipped(file.clues.name, f"{other[1]} has its time, and other samples"))
    return new, repeated


def _store(
    transaction: Transaction,
    import_id: int,
    to: Destination,
    kind_name: str,
    kept: Timed,
    spool: IO[bytes],
    dated: bool,
    progress: Progress,
) -> None:
    """Repeated snapshots are stored again, to outlive the undoing of their first import."""
    setting, levels = transaction.settings(Vibration).get(kind_name), []
    for done, (time, file) in enumerate(kept):
        progress(_READING_SHARE + (1 - _READING_SHARE) * done / len(kept))
        spool.seek(file.position)
        details = json.loads(spool.readline()) | {"dated": dated}
        data = spool.read(file.size)
        transaction.add_blob(
            import_id, to.asset, snapshots.COLLECTION, file.clues.name, time, data, details
        )
        setting = setting or _first_setting(details)
        own = details["features"][setting.channel - 1 : setting.channel]
        levels.append(own[0][snapshots.RMS] if own else np.nan)
    assert setting is not None
    transaction.save(kind_name, setting, import_id=import_id)
    times = [time for time, _ in kept]
    snapshots.add_levels(transaction, import_id, to.asset, times, levels, dated, setting.unit)
    if to.failed:
        note = "At the last snapshot"
        transaction.add_event(
            Event(to.asset, times[-1], EventType.FAILURE, note, dated=dated), import_id
        )


def _first_setting(details: dict) -> Vibration:
    varying = (n for n, row in enumerate(details["features"], 1) if row[snapshots.STD] > 0)
    directions = [
        next((d for d in DIRECTIONS if d[:4] in name.lower()), "") for name in details["channels"]
    ]
    return Vibration.of(channel=next(varying, 1), directions=directions if any(directions) else ())


def _learn_if_first(view: View, kind_name: str) -> list[str]:
    if snapshots.setting_of(view, kind_name).fusion is not None:
        return []
    try:
        indicator.learn(view, kind_name)
    except WearlineError as error:
        return [f"There is no indicator yet. {error}"]
    view.fresh()
    if indicator.is_in_use(view.plant.kind(kind_name)):
        found, _ = indicator.from_failures(view, kind_name)
        if found is not None and found.level > 0:
            indicator.set_limit(view, kind_name, "failures", None)
    return []
