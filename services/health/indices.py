"""Each asset's signals and parts, made ready to combine into its index."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from wearline.data.settings.health import (
    HealthInputs,
    HealthScales,
    HealthThresholds,
    Scale,
    Treatment,
)
from wearline.data.store.records import Event, EventType
from wearline.models.errors import WearlineError
from wearline.models.health.aggregation import Index, Inputs
from wearline.models.health.cleaning import Verdict, near_duplicates
from wearline.models.health.compensation import Series
from wearline.models.health.scoring import Record
from wearline.models.health.signals import (
    Cleaned,
    Recipe,
    Running,
    Scaled,
    against_sisters,
    clean,
    scale,
)
from wearline.models.health.timing import HOUR, reach
from wearline.models.timescale import DAY, to_seconds
from wearline.services.health import groups
from wearline.services.view import View

MOST_SISTERS = 8
"""A median of this many is as steady as one of hundreds, and a fleet's cost stays linear."""

_MOST_READINGS_KEPT = 6_000_000
_FEW_PARTS = 20


@dataclass(frozen=True)
class SignalSummary:
    """`last` is the time of its last reading, and `last_kept` of the last that gave an index."""

    name: str
    readings: int
    dropped: dict[Verdict, int]
    problem: str | None
    reference_period: tuple[float, float]
    compensated: bool
    last: float
    last_kept: float | None
    last_verdict: Verdict
    spacing: float


@dataclass(frozen=True)
class Node:
    """The rows of `record.inputs` are the asset's `signals`, then its `parts`."""

    asset: str
    signals: list[SignalSummary]
    parts: list[str]
    record: Record
    failures: list[Event]
    duplicates: list[tuple[str, str, float]]


def revision(view: View, asset: str) -> Hashable:
    """Changes when `node` may. An asset's own thresholds are not among what it reads."""

    def compute() -> Hashable:
        below = list(view.plant.descendants(asset or None))
        read = [asset, *view.plant.ancestors(asset)] if asset else []
        for name in (asset, *below):
            if any(t.sisters for t in groups.inputs_setting(view, name).treatments.values()):
                for sister in _sisters(view, name):
                    read += [sister, *view.plant.ancestors(sister)]
        settings = view.revision(HealthInputs, HealthScales)
        of_parts = view.revision(HealthThresholds) if below else ()
        return view.revision_of(dict.fromkeys(read + below)), settings, of_parts

    return view.cached(("health revision", asset), view.revision("store"), compute)


def node(view: View, asset: str, passing: bool = False) -> Node:
    """A caller that only wants a summary of each of many assets is `passing`. On a large plant
    their nodes then go to the cache of readings, and push out no fits."""
    if asset not in groups.indexed(view):
        if asset:
            view.plant.asset(asset)
        raise WearlineError(f"No signal feeds a health index of {groups.label(view, asset)}.")
    return view.cached(
        ("health node", asset),
        revision(view, asset),
        lambda: _node(view, asset),
        bulky=passing and _is_large(view),
    )


def _is_large(view: View) -> bool:
    def compute() -> bool:
        counts = (
            view.signals(asset)[name].count
            for asset in groups.indexed(view)
            for name in groups.feeding_signals(view, asset)
        )
        return sum(counts) > _MOST_READINGS_KEPT

    return view.cached("health is large", view.revision("store"), compute)


def _node(view: View, asset: str) -> Node:
    names, parts = groups.feeding_signals(view, asset), groups.parts(view, asset)
    signals = {name: scaled_signal(view, asset, name) for name in names}
    indices = [signal.index for signal in signals.values()]
    indices += [_index(view, part, len(parts)) for part in parts]
    stated = groups.inputs_setting(view, asset).weights
    weights = [stated.get(n, 1.0) for n in names + [groups.weight_name(view, p) for p in parts]]
    failures = [e for name in groups.covered(view, asset) for e in own_failures(view, name)]
    failures.sort(key=lambda event: event.time)
    record = Record(Inputs(indices, weights), np.array([event.time for event in failures]))
    duplicates = near_duplicates({n: (s.cleaned.time, s.cleaned.value) for n, s in signals.items()})
    summaries = [_summary(name, signal) for name, signal in signals.items()]
    return Node(asset, summaries, parts, record, failures, duplicates)


def _index(view: View, part: str, parts: int) -> Index:
    """One of the `parts` inputs of an asset. It is kept where one new reading below that asset
    would otherwise have every other component worked out again."""
    rule = groups.thresholds(view, part)
    combination = (rule.method, rule.warning, rule.critical)

    def compute() -> Index:
        inputs = node(view, part, passing=True).record.inputs
        return inputs.index(inputs.combine(*combination)).as_one_of(parts)

    if parts <= _FEW_PARTS and not groups.parts(view, part):
        return compute()
    return view.cached(("health index", part), (revision(view, part), combination, parts), compute)


def own_failures(view: View, asset: str) -> list[Event]:
    return [e for e in view.events(asset) if e.type is EventType.FAILURE and e.dated]


def _summary(name: str, signal: Scaled) -> SignalSummary:
    cleaned = signal.cleaned
    kept = cleaned.time[np.isfinite(signal.index.value)]
    return SignalSummary(
        name,
        cleaned.time.size,
        cleaned.dropped(),
        signal.problem,
        cleaned.reference_period,
        cleaned.compensated,
        last=float(cleaned.time[-1]) if cleaned.time.size else -np.inf,
        last_kept=float(kept[-1]) if kept.size else None,
        last_verdict=Verdict(cleaned.verdict[-1]) if cleaned.time.size else Verdict.EMPTY,
        spacing=reach(cleaned.time),
    )


def saved_treatment(view: View, asset: str, signal: str) -> Treatment:
    return groups.inputs_setting(view, asset).treatments.get(signal) or Treatment()


def saved_scale(view: View, asset: str, signal: str) -> Scale:
    return (view.setting(HealthScales, asset) or HealthScales()).signals.get(signal) or Scale()


def scaled_signal(
    view: View,
    asset: str,
    signal: str,
    treatment: Treatment | None = None,
    own_scale: Scale | None = None,
) -> Scaled:
    """As saved, or with a `treatment` and a scale that are being tried."""
    treatment = treatment or saved_treatment(view, asset, signal)
    cleaned, recipe = _cleaned(view, asset, signal, treatment, own_scale)
    if treatment.sisters:
        sisters = [
            _sister_signal(view, sister, signal, treatment)
            for sister in _sisters(view, asset)
            if signal in groups.usable_signals(view, sister)
        ]
        cleaned = against_sisters(cleaned, sisters, recipe)
    return scale(cleaned, recipe)


def _sister_signal(view: View, sister: str, signal: str, treatment: Treatment) -> Cleaned:
    return view.cached(
        ("health sister", sister, signal),
        (revision(view, sister), view.revision("readings"), treatment),
        lambda: _cleaned(view, sister, signal, treatment, None)[0],
    )


def _sisters(view: View, asset: str) -> list[str]:
    return nearest_sisters(groups.members(view, asset), asset)


def nearest_sisters(everyone: list[str], asset: str) -> list[str]:
    """The nearest in the plant's order, which are likeliest to share its weather."""
    if asset not in everyone:
        return []
    first = max(min(everyone.index(asset) - MOST_SISTERS // 2, len(everyone) - MOST_SISTERS - 1), 0)
    return [name for name in everyone[first : first + MOST_SISTERS + 1] if name != asset]


def _cleaned(
    view: View, asset: str, signal: str, treatment: Treatment, own_scale: Scale | None
) -> tuple[Cleaned, Recipe]:
    own_scale = own_scale or saved_scale(view, asset, signal)
    nearby, running = groups.nearby_signals(view, asset), groups.inputs_setting(view, asset).running

    def series(name: str) -> Series:
        readings = view.readings(nearby[name].asset, name)
        return readings.times, readings.values

    conditions = [name for name in treatment.conditions if name != signal]
    start, end = own_scale.reference_start, own_scale.reference_end
    events = (e for owner in (asset, *view.plant.ancestors(asset)) for e in view.events(owner))
    recipe = Recipe(
        bad_when_low=treatment.bad_when_low,
        minimum=treatment.minimum,
        maximum=treatment.maximum,
        stuck_after=treatment.stuck_hours * HOUR,
        reference_start=to_seconds(start) if start else None,
        reference_end=to_seconds(end) + DAY - 1 if end else None,
        points=own_scale.points,
        conditions=[series(name) for name in conditions if name in nearby],
        smoothing=treatment.smoothing_hours * HOUR,
        renewals=np.array([e.time for e in events if e.type is EventType.RENEWAL and e.dated]),
    )
    if running and running.signal in nearby:
        rule = Running(series(running.signal), running.at_least, 60 * running.settle_minutes)
        recipe = replace(recipe, running=rule)
    readings = view.readings_of([asset], signal)[asset]
    cleaned = clean(readings.times, readings.values, recipe)
    if absent := [name for name in conditions if name not in nearby]:
        cleaned = replace(cleaned, problem=f'there is no "{absent[0]}" to compensate it for')
    return cleaned, recipe
