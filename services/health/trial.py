"""An asset and its sisters under a set of thresholds, saved or only being tried."""

import heapq
from dataclasses import dataclass, replace

import numpy as np

from wearline.data.settings.health import HealthThresholds
from wearline.data.store.records import Event
from wearline.models.health.alarms import FEWEST_REFERENCE_STEPS, Rule
from wearline.models.health.curve import zone
from wearline.models.health.early_warning import EarlyWarning, early_warning
from wearline.models.health.scoring import Outcome, Roc, Score, Trace, fault_threshold, roc
from wearline.models.health.timeline import Span, Timeline, marks, thinned
from wearline.models.health.timing import reach
from wearline.models.health.tuning import Suggestion, suggest
from wearline.models.progress import Progress
from wearline.services.health import groups, indices
from wearline.services.view import View

_SPARE_COMPONENTS = 20


@dataclass(frozen=True)
class Trial:
    """`fault` is the threshold in force, whether the rule states it or its alarm rate sets it."""

    rule: Rule
    fault: float
    traces: dict[str, Trace]

    @property
    def calibrated(self) -> bool:
        """False where the reference period is too short to set a fault threshold from."""
        steps = sum(trace.healthy[0].size for trace in self.traces.values())
        return self.rule.fault is not None or steps >= FEWEST_REFERENCE_STEPS

    def score(self, only: str | None = None) -> Score:
        return Score.pooled([trace.score(self.fault) for trace in self._chosen(only)])

    def roc(self, only: str | None = None) -> Roc | None:
        traces = self._chosen(only)
        peaks, positive = [t.peaks for t in traces], [t.positive for t in traces]
        return roc(np.concatenate(peaks), np.concatenate(positive))

    def _chosen(self, only: str | None) -> list[Trace]:
        return list(self.traces.values()) if only is None else [self.traces[only]]


def trial(view: View, asset: str, thresholds: HealthThresholds | None = None) -> Trial:
    """Under the saved thresholds, or under others. Nothing is stored."""
    indices.node(view, asset)
    saved = groups.thresholds(view, asset)
    rule = groups.rule_of(thresholds or saved)
    # The fault threshold only cuts the trace, so moving it recomputes nothing.
    shape, saved_shape = (
        replace(r, fault=None, alarms_a_year=0) for r in (rule, groups.rule_of(saved))
    )

    def trace(name: str) -> Trace:
        return view.cached(
            ("health trace", name, shape == saved_shape),
            (indices.revision(view, name), shape),
            lambda: Trace.of(indices.node(view, name).record, shape),
        )

    traces = {name: trace(name) for name in _scored(view, asset)}
    healthy = (traces[name].healthy for name in groups.sample(view, asset))
    return Trial(rule, fault_threshold(healthy, rule), traces)


def _scored(view: View, asset: str) -> list[str]:
    return list(dict.fromkeys([*groups.sample(view, asset), asset]))


def timeline(view: View, asset: str, tried: Trial, span: Span | None = None) -> Timeline | None:
    """The whole record up to the as-of date, or `span` of it. None where there is no index."""
    node, trace = indices.node(view, asset), tried.traces[asset]
    if not trace.time.size:
        return None
    span = span or (float(trace.time[0]), view.cutoff)
    failures = [
        (event.time, ": ".join(filter(None, [groups.label(view, event.asset), event.note])))
        for event in node.failures
    ]
    return Timeline(
        span,
        thinned(trace.time, trace.index, span),
        marks(trace.time[trace.alarm_rows(tried.fault)], span),
        marks(node.record.inputs.incomplete_times, span),
        failures,
    )


@dataclass(frozen=True)
class Driver:
    """One signal at one moment. `index` is None where it gave none."""

    asset: str
    signal: str
    index: float | None
    zone: str | None
    reading: float | None
    unit: str


def drivers(view: View, asset: str, time: float, most: int = 40) -> tuple[float, list[Driver]]:
    """The moment with an index at or before `time`, and the signals behind it, worst first."""
    clock = indices.node(view, asset).record.inputs.time
    if clock.size:
        time = float(clock[max(int(np.searchsorted(clock, time + 0.5, side="right")) - 1, 0)])
    found, opened = [], 0
    # Worst part first, so that a plant of thousands need not open them all.
    waiting = [(0.0, asset)]
    while waiting and opened < most + _SPARE_COMPONENTS:
        node = indices.node(view, heapq.heappop(waiting)[1])
        inputs, own = node.record.inputs, len(node.signals)
        row = _row_at(inputs.time, time)
        values: list[float | None] = [None] * len(inputs.values)
        if row is not None:
            values = [None if np.isnan(v) else float(v) for v in inputs.values[:, row]]
        for signal, value in zip(node.signals, values[:own], strict=True):
            found.append((value, node.asset, signal.name))
        for part, value in zip(node.parts, values[own:], strict=True):
            heapq.heappush(waiting, (1.0 if value is None else -value, part))
        opened += bool(own)
    found.sort(key=lambda entry: 1.0 if entry[0] is None else -entry[0])
    shown = []
    for index, name, signal_name in found[:most]:
        readings = view.readings(name, signal_name)
        row = _row_at(readings.times, time)
        reading = None if row is None else float(readings.values[row])
        unit = view.signals(name)[signal_name].unit
        its_zone = None if index is None else zone(index)
        shown.append(Driver(name, signal_name, index, its_zone, reading, unit))
    return time, shown


def _row_at(clock: np.ndarray, time: float) -> int | None:
    row = int(np.searchsorted(clock, time, side="right")) - 1
    return row if row >= 0 and time - clock[row] < reach(clock) else None


def failure_outcomes(view: View, tried: Trial) -> list[tuple[Event, Outcome]]:
    """Each scored failure of these assets, newest first."""
    pairs = [
        pair
        for name, trace in tried.traces.items()
        for pair in zip(
            indices.node(view, name).failures, trace.score(tried.fault).outcomes, strict=True
        )
    ]
    return sorted(pairs, key=lambda pair: -pair[0].time)


def unscored_failures(view: View, asset: str) -> list[Event]:
    """Logged failures in the asset, or on others of its kind, that no signal could have seen."""
    known, group = groups.indexed(view), groups.group_of(view, asset)
    tops = [name for name in view.plant.assets if groups.group_of(view, name) == group]
    names = [
        n for top in tops or [groups.PLANT] for n in (top, *view.plant.descendants(top or None))
    ]
    events = [e for n in names if n not in known for e in indices.own_failures(view, n)]
    return sorted(events, key=lambda event: -event.time)


def suggest_thresholds(
    view: View, asset: str, thresholds: HealthThresholds, progress: Progress
) -> Suggestion:
    records = [indices.node(view, name).record for name in _with_readings(view, asset)]
    return suggest(records, groups.rule_of(thresholds), progress)


def train_early_warning(
    view: View, asset: str, thresholds: HealthThresholds, progress: Progress
) -> tuple[list[str], EarlyWarning]:
    names = _with_readings(view, asset)
    records = [indices.node(view, name).record for name in names]
    return names, early_warning(records, groups.rule_of(thresholds), progress)


def _with_readings(view: View, asset: str) -> list[str]:
    names = _scored(view, asset)
    return [n for n in names if indices.node(view, n).record.inputs.time.size] or [asset]
