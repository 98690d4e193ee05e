"""Where every asset's health index stands at the as-of date, under the saved thresholds."""

from dataclasses import dataclass

import numpy as np

from wearline.data.settings.health import HealthInputs, HealthScales, HealthThresholds
from wearline.data.settings.plant import Asset, Exclusions, Kind
from wearline.models.arrays import Floats
from wearline.models.health.alarms import Rule
from wearline.models.health.cleaning import VERDICT_WORDS, Verdict
from wearline.models.health.curve import ZONE_WORDS, zone
from wearline.models.health.scoring import Trace, fault_threshold
from wearline.models.progress import Progress
from wearline.models.timescale import DAY
from wearline.services.health import groups, indices
from wearline.services.health.indices import SignalSummary
from wearline.services.view import View

SILENT_AFTER = 2 * DAY
MISSED_READINGS = 3


@dataclass(frozen=True)
class DeadSignal:
    """`why` completes "The signal is ...". `since` is its last usable reading, if it had one."""

    asset: str
    signal: str
    why: str
    since: float | None


@dataclass(frozen=True)
class LatestIndex:
    """Times are seconds since 1970. `index` and `time` are None where there never was an index.

    `alarm_since` is set while the last step is in alarm, to the first alarm of the unbroken run;
    `peak` is that step's highest index. A `stale` index is days old, because the machine is
    stopped or its signals are dead. `dead` covers the asset and all below it.
    """

    index: float | None
    time: float | None
    peak: float | None
    peak_time: float | None
    fault: float
    alarm_since: float | None
    stale: bool
    dead: tuple[DeadSignal, ...]

    @property
    def in_alarm(self) -> bool:
        return self.alarm_since is not None

    @property
    def zone(self) -> str | None:
        return None if self.index is None else zone(self.index)

    @property
    def zone_words(self) -> str:
        return f"zone {self.zone}, {ZONE_WORDS[self.zone]}" if self.zone else "no index"


def latest_indices(view: View) -> dict[str, LatestIndex]:
    """Every asset that has an index, in tree order. The plant's own is under the name ""."""
    if not groups.indexed(view):
        return {}
    settings = (Asset, Kind, Exclusions, HealthInputs, HealthScales, HealthThresholds)
    depends = view.revision(*settings, "readings", "events")
    return view.slow("latest indices", depends, "Working out the health index", _compute)


def in_alarm(view: View, indices: dict[str, LatestIndex]) -> dict[str, str]:
    """Labels by asset. A train's index only repeats the alarms of its parts."""
    alarmed = {asset for asset, one in indices.items() if asset != groups.PLANT and one.in_alarm}
    return {
        asset: view.plant.label(asset)
        for asset in indices
        if asset in alarmed and alarmed.isdisjoint(view.plant.children(asset))
    }


@dataclass(frozen=True)
class _Ending:
    """The little of an asset's record that is needed here, so that thousands can be kept.

    `last` is its index and time, and then the same of the last step's peak. `level` is what that
    step held. `healthy` is given only where it helps to set the fault threshold.
    """

    signals: list[SignalSummary]
    parts: list[str]
    last: tuple[float, float, float, float] | None
    level: float
    healthy: tuple[Floats, Floats] | None


def _compute(view: View, progress: Progress) -> dict[str, LatestIndex]:
    known = groups.indexed(view)
    one_of = {group: asset for asset, group in known.items()}
    rules = {g: groups.rule_of(groups.thresholds(view, asset)) for g, asset in one_of.items()}
    samples = {group: set(groups.sample(view, asset)) for group, asset in one_of.items()}
    endings: dict[str, _Ending] = {}
    for asset, group in reversed(known.items()):
        endings[asset] = _ending(view, asset, rules[group], asset in samples[group])
        progress(len(endings) / len(known))
    faults = {
        group: fault_threshold(
            filter(None, (endings[a].healthy for a in sorted(sample))), rules[group]
        )
        for group, sample in samples.items()
    }
    found: dict[str, LatestIndex] = {}
    for asset, ending in endings.items():
        rule, fault = rules[known[asset]], faults[known[asset]]
        parts = [found[part] for part in ending.parts]
        newest = max([view.now - SILENT_AFTER, *(signal.last for signal in ending.signals)])
        dead = [d for signal in ending.signals if (d := _dead(asset, signal, newest))]
        dead += [signal for part in parts for signal in part.dead]
        if ending.last is None:
            found[asset] = LatestIndex(None, None, None, None, fault, None, True, tuple(dead))
            continue
        due = max([SILENT_AFTER, *(MISSED_READINGS * signal.spacing for signal in ending.signals)])
        stale = view.now - ending.last[1] > due and all(part.stale for part in parts)
        since = _alarm_since(view, asset, rule, fault) if ending.level > fault else None
        found[asset] = LatestIndex(*ending.last, fault, since, stale, tuple(dead))
    return dict(reversed(found.items()))


def _ending(view: View, asset: str, rule: Rule, sampled: bool) -> _Ending:
    def compute() -> _Ending:
        node = indices.node(view, asset, passing=True)
        trace = Trace.of(node.record, rule)
        healthy = trace.healthy if sampled else None
        if not trace.time.size:
            return _Ending(node.signals, node.parts, None, 0.0, healthy)
        first = trace.steps.first_row[-1]
        peak = first + trace.index[first:].argmax()
        now = float(trace.index[-1]), float(trace.time[-1])
        last = (*now, float(trace.index[peak]), float(trace.time[peak]))
        return _Ending(node.signals, node.parts, last, float(trace.peaks[-1]), healthy)

    depends = (indices.revision(view, asset), rule, sampled)
    return view.cached(("health ending", asset), depends, compute)


def _alarm_since(view: View, asset: str, rule: Rule, fault: float) -> float:
    def compute() -> float:
        trace = Trace.of(indices.node(view, asset, passing=True).record, rule)
        alarmed = trace.peaks > fault
        run = alarmed.size if alarmed.all() else int(np.argmin(alarmed[::-1]))
        return float(trace.time[trace.alarm_rows(fault)[-run]])

    depends = (indices.revision(view, asset), rule, fault)
    return view.cached(("health alarm", asset), depends, compute)


def _dead(asset: str, signal: SignalSummary, newest: float) -> DeadSignal | None:
    if signal.problem:
        why = f"unusable: {signal.problem}"
    elif newest - signal.last > MISSED_READINGS * signal.spacing:
        why = "silent"
    elif signal.last_verdict in (Verdict.KEPT, Verdict.STOPPED):
        return None
    elif signal.last_verdict is Verdict.UNCOMPENSATED:
        why = "left with nothing to compare with"
    else:
        why = VERDICT_WORDS[signal.last_verdict].replace("impossible", "giving impossible values")
    return DeadSignal(asset, signal.name, why, signal.last_kept)
