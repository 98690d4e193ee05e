"""Which assets have a health index, which signals feed it, and who shares its settings."""

from wearline.data.settings.health import HealthInputs, HealthThresholds
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Signal, SignalRole
from wearline.models.health.alarms import Rule
from wearline.models.health.timing import HOUR
from wearline.models.timescale import DAY
from wearline.services.view import View

PLANT = ""
"""Stands for the whole plant wherever an asset's name is taken."""

MOST_SCORED = 100
_DEFAULT_INPUTS, _DEFAULT_THRESHOLDS = HealthInputs(), HealthThresholds()


def label(view: View, asset: str) -> str:
    return view.plant.label(asset) if asset else view.info.name


def group_of(view: View, asset: str) -> str:
    """The name under which the asset's and its sisters' settings are kept."""
    if asset == PLANT:
        return "(plant)"
    return view.plant.asset(asset).kind or f"(level {1 + len(list(view.plant.ancestors(asset)))})"


def inputs_setting(view: View, asset: str) -> HealthInputs:
    return view.setting(HealthInputs, group_of(view, asset)) or _DEFAULT_INPUTS


def thresholds(view: View, asset: str) -> HealthThresholds:
    return view.setting(HealthThresholds, group_of(view, asset)) or _DEFAULT_THRESHOLDS


def rule_of(setting: HealthThresholds) -> Rule:
    shared = setting.model_dump(exclude={"step_hours", "lag_days"})
    return Rule(**shared, step=setting.step_hours * HOUR, lag=setting.lag_days * DAY)


def usable_signals(view: View, asset: str) -> dict[str, Signal]:
    """The asset's numeric, dated signals that have begun by the as-of date."""
    return {
        name: signal
        for name, signal in view.signals(asset).items()
        if signal.dated and not signal.labels and signal.first < view.cutoff
    }


def nearby_signals(view: View, asset: str) -> dict[str, Signal]:
    """What can serve as an operating condition: its own signals, then those of what it is in."""
    found: dict[str, Signal] = {}
    for owner in (asset, *view.plant.ancestors(asset)) if asset else ():
        for name, signal in usable_signals(view, owner).items():
            found.setdefault(name, signal)
    return found


def feeding_signals(view: View, asset: str) -> list[str]:
    chosen, signals = inputs_setting(view, asset).signals, usable_signals(view, asset)
    if chosen is None:
        return [name for name, signal in signals.items() if signal.role is SignalRole.HEALTH]
    return [name for name in signals if name in chosen]


def _revision(view: View) -> tuple[int, ...]:
    return view.revision(Asset, Kind, HealthInputs, "readings")


def indexed(view: View) -> dict[str, str]:
    """The group of each asset with a signal that feeds an index on or below it, in tree order."""

    def compute() -> dict[str, str]:
        found = set()
        for asset in view.plant.assets:
            if feeding_signals(view, asset):
                found |= {PLANT, asset, *view.plant.ancestors(asset)}
        order = (PLANT, *view.plant.descendants(None))
        return {asset: group_of(view, asset) for asset in order if asset in found}

    return view.cached("indexed", _revision(view), compute)


def members(view: View, asset: str) -> list[str]:
    """The asset and its sisters that have an index."""

    def by_group() -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, group in indexed(view).items():
            found.setdefault(group, []).append(name)
        return found

    return view.cached("health groups", _revision(view), by_group).get(group_of(view, asset), [])


def sample(view: View, asset: str) -> list[str]:
    """The members on which thresholds are set and scored: all, or MOST_SCORED evenly spread."""
    everyone = members(view, asset)
    size = min(len(everyone), MOST_SCORED)
    return [everyone[number * len(everyone) // size] for number in range(size)]


def parts(view: View, asset: str) -> list[str]:
    """The assets directly below that have an index."""
    known = indexed(view)
    return [child for child in view.plant.children(asset or None) if child in known]


def covered(view: View, asset: str) -> list[str]:
    """The asset, and all below it that have an index."""
    known = indexed(view)
    return [asset, *(name for name in view.plant.descendants(asset or None) if name in known)]


def weight_name(view: View, part: str) -> str:
    return view.plant.assets[part].kind or part


def sharing(view: View, asset: str) -> str:
    """Whom a saved change affects, for a sentence."""
    others = len(members(view, asset)) - 1
    if others < 1:
        return label(view, asset)
    return f"{label(view, asset)} and its {others:,} sister{'s' * (others > 1)}"
