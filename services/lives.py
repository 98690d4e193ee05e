"""An asset's readings, cut into lives at its renewals."""

import importlib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wearline.data.store.records import NO_READINGS, Event, EventType, Readings
from wearline.models.timescale import DAY, TimeScale, to_seconds
from wearline.models.wear.base import Life
from wearline.services.learning import earlier_lives
from wearline.services.view import View

# Each has `readings(view, kind_name) -> dict[asset, Readings]` and `revision(view, kind_name)`.
_DERIVED_SIGNALS = {
    "health": "wearline.services.health.wear_signal",
    "fusion": "wearline.services.learning.fused_signal",
    "vibration": "wearline.services.vibration.indicator",
}


@dataclass(frozen=True)
class History:
    """One asset's lives, oldest first, each with the time at which it started.

    The last is the current life, which may have no readings yet. Its start is None where nothing
    tells. `failed_at` is the time of a failure after which the asset has not run again, and
    `repaired_after` that of the current life's last failure after which it has.
    """

    lives: tuple[Life, ...]
    starts: tuple[float | None, ...]
    failed_at: float | None
    repaired_after: float | None = None
    before_commissioning: int = 0
    in_run_in: int = 0

    @property
    def current(self) -> Life:
        return self.lives[-1]

    @property
    def start(self) -> float | None:
        return self.starts[-1]


def _derived(view: View, kind_name: str | None) -> Any | None:
    source = view.plant.kind(kind_name).source if kind_name else "readings"
    return importlib.import_module(_DERIVED_SIGNALS[source]) if source != "readings" else None


def kind_readings(view: View, kind_name: str | None) -> dict[str, Readings]:
    """The signal that ends the kind's lives, for each asset that has it."""
    if derived := _derived(view, kind_name):
        return derived.readings(view, kind_name)
    signal = view.plant.kind(kind_name).signal if kind_name else None
    return view.readings_of(view.plant.of_kind(kind_name), signal) if signal else {}


def kind_revision(view: View, kind_name: str | None) -> Hashable:
    """Changes when the kind's settings or its `histories` may, and not with other kinds'."""

    def compute() -> Hashable:
        kind = view.plant.kind(kind_name) if kind_name else None
        derived, assets = _derived(view, kind_name), view.plant.of_kind(kind_name)
        data = view.revision_of(assets, [kind.signal] if kind and kind.signal else [])
        running = tuple(asset for asset in assets if _runs_again(view, asset))
        earlier = earlier_lives.revision(view, kind_name)
        return kind, data, running, earlier, derived and derived.revision(view, kind_name)

    return view.cached(("kind revision", kind_name), view.revision("store"), compute)


def histories(view: View, kind_name: str | None) -> dict[str, History]:
    """Every asset of the kind; with None, every component that has no kind."""

    def compute() -> dict[str, History]:
        readings = kind_readings(view, kind_name)
        found = {
            asset: history(view, asset, readings.get(asset, NO_READINGS))
            for asset in view.plant.of_kind(kind_name)
        }
        with_manner = getattr(_derived(view, kind_name), "with_manner", None)
        return with_manner(view, kind_name, found) if with_manner else found

    return view.cached(
        ("histories", kind_name), kind_revision(view, kind_name), compute, bulky=True
    )


def kind_lives(view: View, kind_name: str) -> list[Life]:
    """All lives of the kind that have readings, earlier ones included."""
    kind = view.plant.kind(kind_name)
    lives = [life for past in histories(view, kind_name).values() for life in past.lives]
    if kind.source == "readings" and kind.signal:
        lives += earlier_lives.of_signal(view, kind_name, kind.signal)
    elif kind.source == "fusion" and (fused := _derived(view, kind_name)):
        lives += fused.fused_earlier_lives(view, kind_name)
    return [life for life in lives if life.ages.size]


def life_events(view: View, asset: str) -> list[Event]:
    """The asset's events, and the renewals and outages of what it is part of, oldest first."""
    dated = view.plant.kind_of(asset).scale.dated
    inherited = [
        event
        for ancestor in view.plant.ancestors(asset)
        for event in view.events(ancestor)
        if event.type in (EventType.RENEWAL, EventType.OUTAGE)
    ]
    events = [event for event in view.events(asset) + inherited if event.dated == dated]
    return sorted(events, key=lambda event: event.time)


def commissioned(view: View, asset: str) -> float | None:
    """The asset's date, or else that of the nearest asset above it, in seconds since 1970."""
    dates = (view.plant.assets[name].commissioned for name in (asset, *view.plant.ancestors(asset)))
    return next((to_seconds(day) for day in dates if day), None)


def history(view: View, asset: str, readings: Readings) -> History:
    """A reading at the very time of a renewal belongs to the new life."""
    kind = view.plant.kind_of(asset)
    scale, run_in = kind.scale, kind.run_in_days * (kind.units_per_day or 0)
    events = life_events(view, asset)
    failures = [event.time for event in events if event.type is EventType.FAILURE]
    renewals = sorted({event.time for event in events if event.type is EventType.RENEWAL})

    first = commissioned(view, asset) if scale.dated else 0.0
    first_seen = None
    if first is None and len(readings) and not (renewals and renewals[0] <= readings.times[0]):
        first = first_seen = float(readings.times[0])
    starts = [first, *(time for time in renewals if first is None or time > first)]
    early = 0 if first is None else int(np.searchsorted(readings.times, first))

    lives, failure, running_in = [], None, 0
    for start, end in zip(starts, [*starts[1:], np.inf], strict=True):
        begin = -np.inf if start is None else start
        assert end is not None
        own = readings.between(begin, end)
        failure = max((time for time in failures if begin < time <= end), default=None)
        if failure is not None and _ran_after(own, failure, scale):
            failure = None
        ages = scale.since(start or 0.0, own.times)
        # Where monitoring began is no start of a life, so no run-in follows it.
        running_in = 0 if start == first_seen else int(np.searchsorted(ages, run_in))
        lives.append(Life(asset, ages[running_in:], own.values[running_in:], failure is not None))
    if failure is not None and _runs_again(view, asset):
        lives[-1], failure = replace(lives[-1], failed=False), None
    repaired = [time for time in failures if failure is None and time > (starts[-1] or -np.inf)]
    return History(
        tuple(lives), tuple(starts), failure, max(repaired, default=None), early, running_in
    )


def _runs_again(view: View, asset: str) -> bool:
    """Whether any of the asset's signals goes on after its last failure."""
    failures = [event for event in view.events(asset) if event.type is EventType.FAILURE]
    scale = view.plant.kind_of(asset).scale
    return bool(failures) and any(
        _ran_after(view.readings(asset, signal), failures[-1].time, scale)
        for signal in view.signals(asset)
    )


def _ran_after(readings: Readings, failure: float, scale: TimeScale) -> bool:
    """A reading on the day of a failure may be the inspection that found it."""
    return len(readings) > 0 and readings.times[-1] > failure + (DAY if scale.dated else 0)
