"""Adding, changing and removing assets and kinds."""

from collections.abc import Sequence
from typing import Any

from wearline.data.settings.base import fingerprint
from wearline.data.settings.plant import Asset, AssumedLife, Band, Kind, PlantInfo
from wearline.models.errors import WearlineError
from wearline.models.wording import listing
from wearline.services import editing
from wearline.services.view import View
from wearline.services.wear_source import kind_before

__all__ = ["Asset", "Kind", "PlantInfo"]


def save_asset(view: View, name: str, seen: str | None, **values: Any) -> None:
    """With no `seen`, the asset must be new."""
    name = name.strip()
    if seen is None and name in view.plant.assets:
        raise WearlineError(f'There is already an asset named "{name}".')
    if (kind := values.get("kind")) and name in view.plant.assets:
        wanted = view.plant.kind(kind).scale.dated
        if any(signal.dated != wanted for signal in view.signals(name).values()):
            have, needs = ("plain ages", "dates") if wanted else ("dates", "plain ages")
            raise WearlineError(f'"{name}" is timed by {have}, but the kind "{kind}" by {needs}.')
    editing.change(view, Asset, name, seen or fingerprint(None), **values)


def remove_asset(view: View, name: str) -> None:
    if parts := view.plant.children(name):
        raise WearlineError(
            f'"{name}" still has parts: {listing(parts)}. Remove or move them first.'
        )
    with view.write() as transaction:
        transaction.remove(Asset, name)


def save_kind(
    view: View,
    name: str,
    seen: str | None,
    bands: Sequence[tuple[str, float | None]],
    assumed_years: float | None,
    assumed_shape: float | None,
    **values: Any,
) -> None:
    """`bands` are names with the level at which each ends. With no `seen`, the kind must be new."""
    name = name.strip()
    if seen is None and name in view.plant.kinds:
        raise WearlineError(f'There is already a kind named "{name}".')
    dated = values.get("time_unit") is None
    for asset in view.plant.of_kind(name):
        if any(signal.dated != dated for signal in view.signals(asset).values()):
            remedy = "Give the unit of those ages." if dated else "Leave the time unit blank."
            timed = "plain ages" if dated else "dates"
            raise WearlineError(f'The readings of "{asset}" are timed by {timed}. {remedy}')
    if any(not band for band, _ in bands):
        raise WearlineError("Every band needs a name.")
    if assumed_years is not None and assumed_years <= 0:
        raise WearlineError("The assumed life must be more than 0 years.")
    values["bands"] = tuple(Band.of(name=band, until=until) for band, until in bands)
    shape = 1.0 if assumed_shape is None else assumed_shape
    values["assumed"] = AssumedLife.of(years=assumed_years, shape=shape) if assumed_years else None
    known = view.plant.kinds.get(name)
    if known and known.source == "vibration" and values.get("signal", known.signal) != known.signal:
        # Or else the name would change while the forecasts still came from the waveforms.
        values |= {"source": "readings", "model": kind_before(view, name, "vibration").model}
    editing.change(view, Kind, name, seen or fingerprint(None), **values)


def remove_kind(view: View, name: str) -> None:
    if assets := view.plant.of_kind(name):
        raise WearlineError(f'"{name}" is still the kind of {listing(assets)}. Change them first.')
    with view.write() as transaction:
        transaction.remove(Kind, name)


def unread_note(view: View, name: str) -> str:
    """For a kind whose wear signal is none of those that its assets have, as after a renaming."""
    kind, known = view.plant.kind(name), kind_signals(view, name)
    if kind.source != "readings" or not known or kind.signal in (None, *known):
        return ""
    have = listing([f'"{signal}"' for signal in known])
    return f'Its assets have no readings of "{kind.signal}" to forecast from. They have {have}.'


def kind_signals(view: View, name: str) -> list[str]:
    """Every signal that an asset of the kind has."""
    return list(dict.fromkeys(s for asset in view.plant.of_kind(name) for s in view.signals(asset)))
