"""A kind's stored readings as inspections: grades as recorded, or bands of a wear signal."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.data.settings.plant import Kind
from wearline.data.store.records import EventType, SignalRole
from wearline.models.states.bands import band_of, band_ranges, without_dips
from wearline.models.states.scale import Scale, tidy
from wearline.models.states.steps import GradedLife, Inspection
from wearline.models.wear.base import Life
from wearline.services.lives import histories, life_events
from wearline.services.view import View

_DENSE = 500


def is_banded(view: View, kind_name: str) -> bool:
    return len(view.plant.kind(kind_name).bands) > 1 and not is_worded(view, kind_name)


def is_worded(view: View, kind_name: str) -> bool:
    return any(_labels(view, asset) for asset in view.plant.of_kind(kind_name))


def has_states(view: View, kind_name: str) -> bool:
    kind = view.plant.kind(kind_name)
    signals = (view.signals(a).get(kind.signal or "") for a in view.plant.of_kind(kind_name))
    graded = any(signal and signal.role is SignalRole.STATE for signal in signals)
    return kind.model == "markov" or len(kind.bands) > 1 or graded


def edges_of(kind: Kind) -> list[float]:
    return [band.until for band in kind.bands if band.until is not None]


def ranges_of(kind: Kind) -> tuple[str, ...]:
    """Each band's levels in words."""
    ranges = band_ranges(edges_of(kind), kind.direction != "down")
    return tuple(f"{text} {kind.unit}".strip() for text in ranges)


@dataclass(frozen=True)
class Recorded:
    """A life's inspections at their ages, with what the event log adds to them.

    `current` marks the asset's present life, and `renewed` one that began with a logged renewal.
    """

    asset: str
    graded: GradedLife
    current: bool
    renewed: bool
    failure_age: float | None

    def completed(self, scale: Scale, starts_best: bool, exact_failures: bool) -> GradedLife:
        """With the renewal as a sighting of the best state, and the failure at its exact time."""
        seen = [each for each in self.graded.inspections if scale.find(each.grade) is not None]
        if exact_failures:
            seen = [replace(each, exact=scale.find(each.grade) == scale.failed) for each in seen]
        if self.renewed and starts_best and not (seen and seen[0].time == 0):
            seen.insert(0, Inspection(0.0, scale.states[0], "its renewal"))
        if self.failure_age is not None:
            seen = [each for each in seen if each.time < self.failure_age]
            seen.append(Inspection(self.failure_age, scale.states[-1], "its failure", exact=True))
        return GradedLife(self.graded.asset, seen)


def recorded_lives(view: View, kind_name: str, repairs: bool) -> list[Recorded]:
    """`repairs` says that states may improve, so that a dip below a band's edge is not noise."""
    kind, banded = view.plant.kind(kind_name), is_banded(view, kind_name)
    found = []
    for asset, past in histories(view, kind_name).items():
        events = life_events(view, asset)
        renewals = {event.time for event in events if event.type is EventType.RENEWAL}
        failures = [event.time for event in events if event.type is EventType.FAILURE]
        for life, start, end in zip(past.lives, past.starts, [*past.starts[1:], None], strict=True):
            if start is None:
                continue
            grades = _bands(kind, life, repairs) if banded else _grades(view, life)
            seen = [
                Inspection(age, grade, kind.scale.moment(kind.scale.after(start, age)))
                for age, grade in grades
            ]
            own = [t for t in failures if start < t and (end is None or t <= end)]
            failure = kind.scale.since(start, own[-1]) if life.failed and own else None
            graded = GradedLife(view.plant.label(asset), seen)
            found.append(Recorded(asset, graded, life is past.current, start in renewals, failure))
    return found


def grade_names(view: View, asset: str, values: list[float]) -> list[str]:
    labels = _labels(view, asset)
    if labels and max(values, default=0) >= len(labels):
        # A new word was stored after this view was made, and before its readings were fetched.
        name = view.plant.kind_of(asset).signal
        labels = next(s.labels for s in view.store.signals() if (s.asset, s.name) == (asset, name))
    return [labels[int(value)] if labels else tidy(value) for value in values]


def _labels(view: View, asset: str) -> tuple[str, ...]:
    signal = view.signals(asset).get(view.plant.kind_of(asset).signal or "")
    return signal.labels if signal else ()


def _grades(view: View, life: Life) -> list[tuple[float, str]]:
    grades = grade_names(view, life.asset, life.levels.tolist())
    return list(zip(life.ages.tolist(), grades, strict=True))


def _bands(kind: Kind, life: Life, repairs: bool) -> list[tuple[float, str]]:
    bands = band_of(life.levels, edges_of(kind), kind.direction != "down")
    bands = bands if repairs else without_dips(bands)
    kept = np.ones(bands.size, dtype=bool)
    if bands.size > _DENSE:
        # The readings on either side of each change say all that a dense signal does.
        kept[1:-1] = (bands[1:-1] != bands[:-2]) | (bands[1:-1] != bands[2:])
    names = [kind.bands[band].name for band in bands[kept]]
    return list(zip(life.ages[kept].tolist(), names, strict=True))
