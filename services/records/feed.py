"""Readings and events that a program posts as they happen. Posting one twice changes nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from wearline.data.store.records import Event, EventType, SignalRole
from wearline.models.errors import WearlineError
from wearline.services.editing import require_own_plant
from wearline.services.view import View

_SOURCE = "API"


@dataclass(frozen=True)
class PostedReading:
    asset: str
    time: datetime | float
    value: float | str
    signal: str | None = None


@dataclass(frozen=True)
class PostedEvent:
    asset: str
    time: datetime | float
    type: str
    note: str = ""
    end: datetime | float | None = None


def post_readings(view: View, posted: Sequence[PostedReading], replace: bool) -> dict[str, int]:
    """All are stored, or none. Returns how many were new, repeated and in conflict."""
    require_own_plant(view)
    by_signal = defaultdict(list)
    for reading in posted:
        signal = reading.signal or view.plant.kind_of(reading.asset).signal
        if signal is None:
            raise WearlineError(f'"{reading.asset}" has no wear signal, so name the signal.')
        by_signal[reading.asset, signal].append(reading)
    totals = dict.fromkeys(("new", "repeated", "conflicts"), 0)
    with view.write() as transaction:
        source = transaction.begin_import(_SOURCE, daily=True)
        for (asset, signal), readings in by_signal.items():
            words = list(dict.fromkeys(r.value for r in readings if isinstance(r.value, str)))
            role = _role(view, asset, signal)
            if words and (role != SignalRole.STATE or not all(r.value in words for r in readings)):
                raise WearlineError(f'"{words[0]}" is no number, and "{signal}" holds numbers.')
            kind = view.plant.kind_of(asset)
            added = transaction.add_readings(
                source,
                asset,
                signal,
                [_stored_time(view, asset, r.time) for r in readings],
                [words.index(r.value) if isinstance(r.value, str) else r.value for r in readings],
                dated=kind.scale.dated,
                unit=kind.unit if signal == kind.signal else "",
                role=role,
                labels=words,
                replace=replace,
            )
            totals = {name: total + getattr(added, name) for name, total in totals.items()}
    return totals


def post_events(view: View, posted: Sequence[PostedEvent]) -> dict[str, int]:
    require_own_plant(view)
    with view.write() as transaction:
        source, new = transaction.begin_import(_SOURCE, daily=True), 0
        for one in posted:
            if one.end is not None and one.type != EventType.OUTAGE:
                raise WearlineError(f"Only an outage has an end, and this is a {one.type}.")
            end = None if one.end is None else _stored_time(view, one.asset, one.end)
            time, dated = _stored_time(view, one.asset, one.time), isinstance(one.time, datetime)
            event = Event(one.asset, time, EventType(one.type), one.note, end, dated)
            new += transaction.add_event(event, source)
    return {"new": new, "repeated": len(posted) - new}


def _role(view: View, asset: str, signal: str) -> SignalRole:
    """That of the asset's own signal of this name, or else of a sister's."""
    for sister in (asset, *view.plant.of_kind(view.plant.asset(asset).kind)):
        if known := view.signals(sister).get(signal):
            return known.role
    kind = view.plant.kind_of(asset)
    if signal != kind.signal:
        return SignalRole.HEALTH
    return SignalRole.STATE if kind.model == "markov" and not kind.bands else SignalRole.WEAR


def _stored_time(view: View, asset: str, time: datetime | float) -> float:
    scale = view.plant.kind_of(asset).scale
    if isinstance(time, datetime) != scale.dated:
        wanted = "an ISO date and time" if scale.dated else f"a number of {scale.unit}"
        raise WearlineError(f'The time of "{asset}" must be {wanted}, not {time}.')
    if not isinstance(time, datetime):
        return time
    if not 1900 <= time.year <= 2200:
        raise WearlineError(f"The time {time} must lie between the years 1900 and 2200.")
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp()
