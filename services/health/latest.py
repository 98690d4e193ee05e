"""Where every asset's health index stands at the as-of date, under the saved thresholds."""

from dataclasses import dataclass

import numpy as np

from wearline.data.settings.health import HealthInputs, HealthScales, HealthThresholds
from wearline.data.settings.plant import Asset, Exclusions, Kind
from wearline.models.health.cleaning import VERDICT_WORDS, Verdict
from wearline.models.health.curve import ZONE_WORDS, zone
from wearline.models.progress import Progress
from wearline.models.timescale import DAY
from wearline.services.health import groups, indices
from wearline.services.health.indices import SignalSummary
from wearline.services.health.trial import Trial, trial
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


def _compute(view: View, progress: Progress) -> dict[str, LatestIndex]:
    known = groups.indexed(view)
    trials: dict[str, Trial] = {}
    found: dict[str, LatestIndex] = {}
    for asset in reversed(known):
        if known[asset] not in trials:
            trials[known[asset]] = trial(view, asset)
        node = indices.node(view, asset)
        newest = max([view.now - SILENT_AFTER, *(signal.last for signal in node.signals)])
        dead = [d for signal in node.signals if (d := _dead(asset, signal, newest))]
        dead += [signal for part in node.parts for signal in found[part].dead]
        spacing = max((signal.spacing for signal in node.signals), default=0.0)
        stale = all(found[part].stale for part in node.parts)
        found[asset] = _latest(view, trials[known[asset]], asset, spacing, stale, tuple(dead))
        progress(len(found) / len(known))
    return dict(reversed(found.items()))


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


def _latest(
    view: View,
    tried: Trial,
    asset: str,
    spacing: float,
    parts_are_stale: bool,
    dead: tuple[DeadSignal, ...],
) -> LatestIndex:
    trace = tried.traces[asset]
    if not trace.time.size:
        return LatestIndex(None, None, None, None, tried.fault, None, True, dead)
    alarmed = trace.peaks > tried.fault
    run = alarmed.size if alarmed.all() else int(np.argmin(alarmed[::-1]))
    since = float(trace.time[trace.alarm_rows(tried.fault)[-run]]) if run else None
    first = trace.steps.first_row[-1]
    time, row = float(trace.time[-1]), first + trace.index[first:].argmax()
    peak = float(trace.index[row]), float(trace.time[row])
    stale = parts_are_stale and view.now - time > max(SILENT_AFTER, MISSED_READINGS * spacing)
    return LatestIndex(float(trace.index[-1]), time, *peak, tried.fault, since, stale, dead)
