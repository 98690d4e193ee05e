"""The stored snapshots: each a blob of samples, with its features beside it."""

import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearline.data.settings.vibration import Vibration
from wearline.data.store.records import Blob, Readings
from wearline.data.store.transaction import Transaction
from wearline.models.arrays import Floats
from wearline.models.vibration.features import NAMES, features
from wearline.services.lives import history
from wearline.services.view import View

COLLECTION = "waveforms"
STD, RMS = NAMES.index("std"), NAMES.index("rms")


@dataclass(frozen=True, eq=False)
class FeatureLife:
    """One life's snapshots on one channel. `values` is shaped (snapshots, features)."""

    asset: str
    times: Floats
    values: Floats
    ended: bool


def packed(names: Sequence[str], channels: Sequence[Floats], **more: Any) -> tuple[bytes, dict]:
    """A blob's data, which is 32-bit samples channel after channel, and its details."""
    values = [features(channel).tolist() for channel in channels]
    data = np.array(channels, dtype="<f4").tobytes()
    return data, {"channels": list(names), "features": values, "crc": zlib.crc32(data), **more}


def samples(view: View, blob: Blob) -> Floats:
    """Shaped (channels, samples)."""
    flat = np.frombuffer(view.store.blob_data(blob.id), "<f4")
    return flat.reshape(len(blob.details["channels"]), -1).astype(float)


def add_levels(
    transaction: Transaction,
    import_id: int,
    asset: str,
    times: Sequence[float],
    levels: Sequence[float],
    dated: bool,
    unit: str,
) -> None:
    """The RMS as an ordinary signal, by which the rest of the app sees that data has arrived."""
    transaction.add_readings(
        import_id, asset, "Vibration RMS", times, levels, dated=dated, unit=unit
    )


def setting_of(view: View, kind_name: str | None) -> Vibration:
    return view.setting(Vibration, kind_name or "") or Vibration()


def all_stored(view: View) -> dict[str, list[Blob]]:
    """By asset, in order of time, whatever the as-of date."""

    def compute() -> dict[str, list[Blob]]:
        found: dict[str, dict[float, Blob]] = {}
        for blob in view.store.blobs(COLLECTION):
            found.setdefault(blob.asset, {}).setdefault(blob.time, blob)
        return {asset: list(blobs.values()) for asset, blobs in found.items()}

    return view.cached("waveforms", view.revision("blobs"), compute)


def assets_with_waveforms(view: View) -> list[str]:
    stored = all_stored(view)
    return [name for name in view.plant.assets if name in stored]


def visible(view: View, asset: str) -> list[Blob]:
    """Those up to the as-of date."""
    blobs = all_stored(view).get(asset, [])
    return [blob for blob in blobs if not blob.details["dated"] or blob.time < view.cutoff]


def revision(view: View, kind_name: str) -> Hashable:
    """Changes with this kind's snapshots, and not with another's."""
    stored = all_stored(view)
    ids = (blob.id for asset in view.plant.of_kind(kind_name) for blob in stored.get(asset, ()))
    return hash(tuple(ids))


def feature_lives(view: View, kind_name: str, channel: int) -> list[FeatureLife]:
    """Oldest first within each asset. A constant waveform is a dead sensor, and is left out."""
    assets = view.plant.of_kind(kind_name)

    def compute() -> list[FeatureLife]:
        found = []
        for asset in assets:
            rows = {
                blob.time: blob.details["features"][channel - 1]
                for blob in visible(view, asset)
                if len(blob.details["channels"]) >= channel
                and blob.details["dated"] == view.plant.kind(kind_name).scale.dated
            }
            rows = {time: row for time, row in rows.items() if row[STD] > 0}
            times, values = np.array(list(rows)), np.array(list(rows.values()))
            past = history(view, asset, Readings(times, np.arange(times.size, dtype=float)))
            for life in past.lives:
                if (own := life.levels.astype(int)).size:
                    ended = life.failed or life is not past.current
                    found.append(FeatureLife(asset, times[own], values[own], ended))
        return found

    depends = (revision(view, kind_name), view.revision_of(assets, ()), view.plant.kind(kind_name))
    return view.cached(("feature lives", kind_name, channel), depends, compute)
