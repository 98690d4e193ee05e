"""What does one snapshot show: which defect, and in which direction?"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearline.data.settings.vibration import Bearing, Vibration
from wearline.data.store.records import Blob
from wearline.models.errors import WearlineError
from wearline.models.vibration import spectra
from wearline.models.vibration.directions import direction_hints
from wearline.models.vibration.picture import SnapshotPicture
from wearline.models.wording import listing, number
from wearline.services.editing import change
from wearline.services.lives import histories
from wearline.services.vibration import snapshots
from wearline.services.vibration.snapshots import setting_of
from wearline.services.view import View

EXCESS_GROWTH = 1.6
"""Vibration counts as excess from 4 dB above the early level of the strongest direction."""
_EARLY = 5


@dataclass(frozen=True)
class DirectionLevels:
    """RMS by direction, and the level above which it is excess.

    Where the shaft's speed is known, only the vibration at its multiples counts.
    """

    levels: dict[str, float]
    allowed: float | None


def snapshot_at(view: View, asset: str, number_: int | None) -> Blob:
    """Counted from 1 among the visible ones; with None, the latest."""
    blobs = snapshots.visible(view, asset)
    if not blobs:
        raise WearlineError(f"{view.plant.label(asset)} has no snapshot up to this date.")
    return blobs[min(max(int(number_ or len(blobs)), 1), len(blobs)) - 1]


def picture(
    view: View,
    blob: Blob,
    channel: int | None = None,
    band: tuple[float | None, float | None] = (None, None),
) -> SnapshotPicture:
    """With no `band`, the envelope is taken where impacts show best."""
    setting = setting_of(view, view.plant.asset(blob.asset).kind)

    def compute() -> SnapshotPicture:
        channels = snapshots.samples(view, blob)
        samples = channels[min(channel or setting.channel, len(channels)) - 1]
        known = blob.details.get("rate") or setting.sample_rate
        rate = known or 1.0
        whole = spectra.spectrum(samples, rate)
        chosen = (band[0] or 0.0, rate / 2 if band[1] is None else band[1])
        if band == (None, None):
            chosen = spectra.ringing_band(samples, rate)
        envelope = spectra.envelope_spectrum(samples, rate, chosen)
        shaft, defects = None, []
        if known and setting.rpm:
            shaft = setting.rpm / 60
            if setting.bearing:
                lines = spectra.defect_frequencies(setting.rpm, *dict(setting.bearing).values())
                defects = spectra.find_defects(envelope, lines)
        return SnapshotPicture(
            samples, setting.unit, known, whole, envelope, chosen, shaft, tuple(defects)
        )

    return view.cached(("snapshot", blob.id, channel, band), setting.model_dump_json(), compute)


def defect_sentence(shown: SnapshotPicture) -> str:
    if shown.rate is None:
        return "The files do not give their sample rate. State it below to see frequencies in Hz."
    found = [f"{d.name.lower()} ({number(d.frequency)} Hz)" for d in shown.defects if d.found]
    if found:
        return f"The envelope spectrum points to a defect of the {listing(found)}."
    if shown.defects:
        return "No bearing defect stands out in the envelope spectrum."
    return "Give the shaft speed and the bearing's geometry to look for defects."


def direction_levels(view: View, blob: Blob) -> DirectionLevels:
    setting = setting_of(view, view.plant.asset(blob.asset).kind)

    def levels(one: Blob) -> dict[str, float]:
        rate, channels = (
            one.details.get("rate") or setting.sample_rate,
            snapshots.samples(view, one),
        )
        return {
            direction: spectra.shaft_level(samples, rate, setting.rpm / 60)
            if rate and setting.rpm
            else float(samples.std())
            for direction, samples in zip(setting.directions, channels, strict=False)
            if direction
        }

    starts = histories(view, view.plant.asset(blob.asset).kind)[blob.asset].starts
    start = max((s for s in starts if s is not None and s <= blob.time), default=-np.inf)
    first = [one for one in snapshots.visible(view, blob.asset) if one.time >= start][:_EARLY]
    early = np.median([max(levels(one).values(), default=0.0) for one in first])
    return DirectionLevels(
        {direction: float(f"{level:.3g}") for direction, level in levels(blob).items()},
        float(f"{EXCESS_GROWTH * early:.3g}") or None,
    )


def direction_sentences(levels: Mapping[str, float | None], allowed: float | None) -> list[str]:
    given = {direction: level for direction, level in levels.items() if level is not None}
    if len(given) < 2 or not allowed:
        return ["Hints need the levels in at least two directions, and the level that is excess."]
    said = [
        f"{hint.cause} is {'possible' if hint.missing else 'likely'}: {hint.evidence}."
        + (f" The {hint.missing[0]} level would tell." if hint.missing else "")
        for hint in direction_hints(given, allowed)
    ]
    if max(given.values()) <= allowed:
        return ["No direction is in excess."]
    return said or ["The excess fits neither imbalance, misalignment nor looseness."]


def save_machine(
    view: View, kind_name: str, seen: str, bearing: Mapping[str, Any], **values: Any
) -> Vibration:
    """`bearing` is as typed: all blank for none."""
    typed = {key: value for key, value in bearing.items() if value is not None}
    if typed and not {"elements", "element_diameter", "pitch_diameter"} <= set(typed):
        raise WearlineError("A bearing needs its number of elements and both diameters.")
    geometry = Bearing.of(**typed) if typed else None
    return change(view, Vibration, kind_name, seen, bearing=geometry, **values)
