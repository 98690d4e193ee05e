"""Saving how the health index is built and when it alarms, and going back on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wearline.data.settings.base import fingerprint
from wearline.data.settings.health import (
    HealthInputs,
    HealthScales,
    HealthThresholds,
    RunningRule,
    Scale,
    Treatment,
)
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES
from wearline.services import editing
from wearline.services.health import groups
from wearline.services.view import View

__all__ = ["HealthThresholds", "Scale", "Treatment"]


@dataclass(frozen=True)
class ThresholdChange:
    id: int
    time: float
    author: str
    old: HealthThresholds
    new: HealthThresholds
    reason: str


def thresholds_version(view: View, asset: str) -> str:
    return fingerprint(view.setting(HealthThresholds, groups.group_of(view, asset)))


def inputs_version(view: View, asset: str) -> str:
    return fingerprint(view.setting(HealthInputs, groups.group_of(view, asset)))


def signal_version(view: View, asset: str) -> list[str]:
    return [inputs_version(view, asset), fingerprint(view.setting(HealthScales, asset))]


def save_thresholds(
    view: View, asset: str, thresholds: HealthThresholds, reason: str, seen: str | None = None
) -> None:
    if thresholds == groups.thresholds(view, asset):
        raise WearlineError("These thresholds are already in use. Move one first.")
    if not reason.strip():
        raise WearlineError("Give a reason for the change: it is kept with the old and new values.")
    with view.write() as transaction:
        transaction.save(groups.group_of(view, asset), thresholds, seen=seen, reason=reason.strip())


def threshold_history(view: View, asset: str) -> list[ThresholdChange]:
    """Newest first. Before the first save, the defaults were in use."""
    return [
        ThresholdChange(
            change.id,
            change.time,
            change.author,
            HealthThresholds.of(**change.old or {}),
            HealthThresholds.of(**change.new or {}),
            change.reason,
        )
        for change in view.store.changes(HealthThresholds.section, groups.group_of(view, asset))
    ]


def revert_thresholds(
    view: View, asset: str, change_id: int | None = None, seen: str | None = None
) -> HealthThresholds:
    """Goes back to what was in use before a change, by default the last. That is recorded too."""
    history = threshold_history(view, asset)
    change = next((c for c in history if change_id in (None, c.id)), None)
    if change is None:
        raise WearlineError("There is no saved change to revert.")
    if change.old == groups.thresholds(view, asset):
        raise WearlineError("The thresholds from before that change are already in use.")
    reason = f"Reverted the change of {DATES.moment(change.time, 0)} UTC"
    save_thresholds(view, asset, change.old, reason, seen)
    return change.old


def save_inputs(
    view: View,
    asset: str,
    signals: Sequence[str],
    running: dict[str, Any] | None,
    weights: dict[str, float],
    seen: str | None = None,
) -> None:
    """`running` holds a `RunningRule`'s values. Signals that only a sister has stay as they are."""
    if running and running.get("at_least") is None:
        raise WearlineError(f'Give the level of "{running["signal"]}" at which the machine runs.')
    old, chosen = groups.inputs_setting(view, asset), None
    if set(signals) == set(groups.feeding_signals(view, asset)):
        chosen = old.signals
    else:
        own = groups.usable_signals(view, asset)
        theirs = (n for m in groups.members(view, asset) for n in groups.feeding_signals(view, m))
        chosen = tuple(dict.fromkeys([*signals, *(name for name in theirs if name not in own)]))
    editing.change(
        view,
        HealthInputs,
        groups.group_of(view, asset),
        seen=seen,
        signals=chosen,
        running=RunningRule.of(**running) if running else None,
        weights={name: w for name, w in (old.weights | weights).items() if w != 1},
    )


def save_signal(
    view: View,
    asset: str,
    signal: str,
    treatment: Treatment,
    scale: Scale,
    all_signals: bool = False,
    seen: Sequence[str | None] = (None, None),
) -> None:
    """The treatment goes to the sisters too; the scale is the asset's own.

    With `all_signals`, the other signals get the same compensation and reference period.
    """
    inputs = groups.inputs_setting(view, asset)
    treatments, period = {signal: treatment}, scale.model_dump(exclude={"points"})
    if all_signals:
        shared = treatment.model_dump(include={"conditions", "sisters", "smoothing_hours"})
        for name in groups.feeding_signals(view, asset):
            treatments.setdefault(name, inputs.treatments.get(name, Treatment()).changed(**shared))
    # Points that were placed on readings would be nonsense on departures, and the reverse.
    outdated = {
        name
        for name, new in treatments.items()
        if _measures(new) != _measures(inputs.treatments.get(name, Treatment()))
    }
    reason = f"{signal} of {groups.label(view, asset)}"
    with view.write() as transaction:
        new = inputs.changed(treatments=inputs.treatments | treatments)
        transaction.save(groups.group_of(view, asset), new, seen=seen[0], reason=reason)
        for name in groups.members(view, asset):
            old = transaction.settings(HealthScales).get(name) or HealthScales()
            scales = {
                key: entry.changed(points=None) if key in outdated else entry
                for key, entry in old.signals.items()
            }
            if name == asset:
                scales |= {key: scales.get(key, Scale()).changed(**period) for key in treatments}
                scales[signal] = scale
            scales = {key: entry for key, entry in scales.items() if entry != Scale()}
            if scales != old.signals:
                own_seen = seen[1] if name == asset else None
                transaction.save(name, HealthScales(signals=scales), seen=own_seen, reason=reason)


def _measures(treatment: Treatment) -> tuple[bool, bool]:
    """Whether the curve reads departures, and whether it falls."""
    return bool(treatment.conditions or treatment.sisters), treatment.bad_when_low
