"""The wear signal fused from a kind's snapshots: reading it, learning it, and its limit."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearline.data.settings.plant import Kind
from wearline.data.settings.vibration import LearnedFusion, Vibration
from wearline.data.store.records import Readings
from wearline.data.store.transaction import Transaction
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.vibration.features import NAMES, amplified
from wearline.models.vibration.fusion import FEWEST_SNAPSHOTS, Fusion, early_level, learn_fusion
from wearline.models.vibration.ranking import rank, trailing_mean
from wearline.models.wear.base import Limit
from wearline.models.wear.limits import learn_limit
from wearline.models.wording import count, number, quantity
from wearline.services.lives import kind_lives
from wearline.services.vibration import snapshots
from wearline.services.vibration.snapshots import RMS, FeatureLife, feature_lives, setting_of
from wearline.services.view import View
from wearline.services.wear_source import kind_before, switch_back

__all__ = ["FEWEST_SNAPSHOTS"]

SIGNAL = "Vibration indicator"
UNIT = "points"
ASSUMED_GROWTH = 10.0
"""With nothing better to go on, the limit is vibration 20 dB above its early level."""


@dataclass(frozen=True)
class Ranked:
    """One feature's scores. `share` is its part in the indicator's movement, if it is fused."""

    name: str
    score: float
    monotonicity: float
    trendability: float | None
    prognosability: float | None
    share: float | None


def fusion_of(setting: Vibration) -> Fusion | None:
    learned = setting.fusion
    return Fusion(learned.weights, learned.offset, setting.window) if learned else None


def early_of(setting: Vibration) -> Floats:
    assert setting.fusion is not None
    return np.array([setting.fusion.early[name] for name in NAMES])


def readings(view: View, kind_name: str) -> dict[str, Readings]:
    setting = setting_of(view, kind_name)
    fusion = fusion_of(setting)
    if fusion is None:
        return {}
    parts: dict[str, list[Floats]] = {}
    for life in feature_lives(view, kind_name, setting.channel):
        parts.setdefault(life.asset, []).append(
            np.array([life.times, fusion.indicator(life.values)])
        )
    return {asset: Readings(*np.hstack(lives)) for asset, lives in parts.items()}


def revision(view: View, kind_name: str) -> Hashable:
    setting = setting_of(view, kind_name)
    return snapshots.revision(view, kind_name), setting.channel, repr(fusion_of(setting))


def is_in_use(kind: Kind) -> bool:
    return kind.source == "vibration"


def as_vibration_kind(kind: Kind) -> Kind:
    """`kind` forecast from the indicator, without what belonged to its former signal."""
    if is_in_use(kind):
        return kind
    kept = {"time_unit": kind.time_unit, "per_day": kind.per_day, "assumed": kind.assumed}
    # Vibration mostly stays level and then speeds up, which is this model's shape.
    own = {"signal": SIGNAL, "unit": UNIT, "direction": "up", "model": "exponential"}
    return Kind.of(source="vibration", **own, **kept)


def ranking(view: View, kind_name: str) -> list[Ranked]:
    """On all visible snapshots, best first. It may have changed since the fusion was learned."""
    setting = setting_of(view, kind_name)
    lives = feature_lives(view, kind_name, setting.channel)
    if not lives:
        return []
    smoothed = [trailing_mean(life.values, setting.window) for life in lives]
    scores = rank([life.values for life in lives], [life.ended for life in lives], setting.window)
    spread = dict(zip(NAMES, np.concatenate(smoothed).std(axis=0), strict=True))
    weights = setting.fusion.weights if setting.fusion else {}
    pull = {name: abs(weight) * spread[name] for name, weight in weights.items()}
    columns = (scores.score, scores.monotonicity, scores.trendability, scores.prognosability)
    rows: list[Any] = [[None] * len(NAMES) if c is None else c.tolist() for c in columns]
    rows.append([pull[n] / (sum(pull.values()) or 1) if n in pull else None for n in NAMES])
    return sorted(map(Ranked, NAMES, *rows), key=lambda one: -one.score)


def trends(view: View, asset: str) -> tuple[Floats, Floats, Floats] | None:
    """The times, features and smoothed features of the asset's latest life with snapshots."""
    kind_name = view.plant.asset(asset).kind or ""
    setting = setting_of(view, kind_name)
    own = [life for life in feature_lives(view, kind_name, setting.channel) if life.asset == asset]
    if not own:
        return None
    return own[-1].times, own[-1].values, trailing_mean(own[-1].values, setting.window)


def hindsight(view: View, kind_name: str) -> str:
    """A remark where the as-of date lies before snapshots that the fusion was learned from."""
    learned, scale = setting_of(view, kind_name).fusion, view.plant.kind(kind_name).scale
    if learned is None or not scale.dated or learned.until < view.cutoff:
        return ""
    return (
        f"The fusion was learned from snapshots up to {scale.moment(learned.until)}. Like the "
        "limit it is a setting, so the as-of date does not take it back."
    )


def learn(view: View, kind_name: str, seen: str | None = None, **changes: Any) -> None:
    """Learn the fusion anew from the visible snapshots, with `changes` to the setting."""
    setting = setting_of(view, kind_name).changed(**changes)
    lives = feature_lives(view, kind_name, setting.channel)
    with view.write() as transaction:
        save_learned(transaction, kind_name, setting, lives, seen)


def save_learned(
    transaction: Transaction,
    kind_name: str,
    setting: Vibration,
    lives: Sequence[FeatureLife],
    seen: str | None = None,
) -> None:
    """A new fusion has a new unit, so the limit is carried over as the vibration it stood for."""
    values = [life.values for life in lives]
    ended = [life.ended for life in lives]
    fusion = learn_fusion(
        values, ended, setting.features, setting.window, setting.cut, setting.training
    )
    early = early_level(values, setting.training)
    learned = LearnedFusion(
        weights=dict(fusion.weights),
        offset=fusion.offset,
        until=max(float(life.times[-1]) for life in lives),
        early=dict(zip(NAMES, early.tolist(), strict=True)),
    )
    kind = transaction.settings(Kind)[kind_name]
    assumed = None
    if is_in_use(kind):
        before = transaction.settings(Vibration).get(kind_name) or Vibration()
        was_assumed = kind.limit is None or kind.limit == before.assumed_limit
        if was_assumed:
            assumed = _level_for(fusion, early, ASSUMED_GROWTH)
            limit = Limit(assumed) if assumed else None
        else:
            limit = _carried_over(kind, before, fusion, early)
        level, spread = (limit.level, limit.spread) if limit else (None, 0.0)
        transaction.save(kind_name, kind.changed(limit=level, limit_spread=spread, bands=()))
    transaction.save(kind_name, setting.changed(fusion=learned, assumed_limit=assumed), seen=seen)


def _level_for(fusion: Fusion, early: Floats, growth: float) -> float | None:
    """None where the fused features do not rise with the size of the vibration."""
    level, before = (float(fusion.level(amplified(early, k))) for k in (growth, 0.99 * growth))
    return _rounded(level) if level > max(before, 0) else None


def _rounded(level: float) -> float:
    return float(round(level) if level > 50 else f"{level:.3g}")


def _carried_over(kind: Kind, before: Vibration, fusion: Fusion, early: Floats) -> Limit | None:
    old = fusion_of(before)
    assert kind.limit is not None
    if old is None or old == fusion:
        return Limit(kind.limit, kind.limit_spread)
    growth = old.growth_to(early_of(before), kind.limit)
    level = growth and _level_for(fusion, early, growth * early_of(before)[RMS] / early[RMS])
    if not level:
        return None
    return Limit(level, abs(float(f"{kind.limit_spread * level / (kind.limit or 1):.3g}")))


def use_for_forecasts(view: View, kind_name: str) -> None:
    """Forecast the kind from its vibration, in place of the signal that it has now."""
    setting = setting_of(view, kind_name)
    lives = feature_lives(view, kind_name, setting.channel)
    with view.write() as transaction:
        transaction.save(kind_name, as_vibration_kind(view.plant.kind(kind_name)))
        save_learned(transaction, kind_name, setting, lives)


def left_without(view: View, kind_name: str) -> list[str]:
    """The labels of the kind's assets that a switch to vibration would leave with no signal."""
    stored = snapshots.all_stored(view)
    return [view.plant.label(name) for name in view.plant.of_kind(kind_name) if name not in stored]


def former_signal(view: View, kind_name: str) -> str | None:
    return kind_before(view, kind_name, "vibration").signal


def stop_using(view: View, kind_name: str) -> None:
    """Puts back the signal, limit, bands and model that the kind had before."""
    keys = Kind.model_fields.keys() - {"time_unit", "per_day", "assumed"}
    switch_back(view, kind_name, "vibration", keys, "No longer from vibration")


def from_failures(view: View, kind_name: str) -> tuple[Limit | None, int]:
    """The range of levels at which earlier lives failed, and their number."""
    lives = kind_lives(view, kind_name)
    return learn_limit(lives), sum(life.failed for life in lives)


def set_limit(
    view: View, kind_name: str, measure: str, value: float | None, seen: str | None = None
) -> None:
    """`measure` is `indicator`, `rms`, `peak`, `growth` (times the early level) or `failures`."""
    spread = 0.0
    if measure == "failures":
        found, _ = from_failures(view, kind_name)
        if found is None:
            raise WearlineError("No life of this kind has ended in a recorded failure.")
        measure, value = "indicator", _rounded(found.level)
        spread = float(f"{found.spread:.3g}")
    with view.write() as transaction:
        save_limit(transaction, kind_name, measure, value, spread, seen)


def save_limit(
    transaction: Transaction,
    kind_name: str,
    measure: str,
    value: float | None,
    spread: float = 0.0,
    seen: str | None = None,
) -> None:
    kind = transaction.settings(Kind).get(kind_name) or Kind()
    setting = transaction.settings(Vibration).get(kind_name) or Vibration()
    fusion = fusion_of(setting)
    if fusion is None or not is_in_use(kind):
        raise WearlineError(f"{kind_name} is not forecast from a vibration indicator yet.")
    if value is None or not 0 < value < 1e30:
        raise WearlineError("Give the limit as a number above 0.")
    if measure != "indicator":
        early = early_of(setting)
        typical = float(early[NAMES.index(measure)]) if measure in ("rms", "peak") else 1.0
        if value <= typical:
            raise WearlineError(f"The limit must lie above the early level, {number(typical)}.")
        value = _level_for(fusion, early, value / typical)
        if value is None:
            raise WearlineError(
                "The indicator does not rise to that vibration. Give the limit as a level of the "
                "indicator, or fuse a feature such as RMS."
            )
    transaction.save(kind_name, kind.changed(limit=value, limit_spread=spread), seen=seen)
    transaction.save(kind_name, setting.changed(assumed_limit=None))


def limit_is_assumed(view: View, kind_name: str) -> bool:
    limit = view.plant.kind(kind_name).limit
    return limit is not None and limit == setting_of(view, kind_name).assumed_limit


def limit_sentences(view: View, kind_name: str) -> list[str]:
    """What the limit stands for, and what earlier lives suggest."""
    kind, setting = view.plant.kind(kind_name), setting_of(view, kind_name)
    fusion, said = fusion_of(setting), []
    if kind.limit is None:
        said.append("No limit is set.")
    elif fusion and (growth := fusion.growth_to(early := early_of(setting), kind.limit)):
        rms = quantity(growth * early[RMS], setting.unit, 2)
        said.append(
            f"The limit, {quantity(kind.limit, UNIT, 4)}, stands for an RMS of about {rms}: "
            f"{number(growth, 2)} times the early level."
        )
    else:
        said.append(f"The limit is {quantity(kind.limit, UNIT, 4)}.")
    found, failures = from_failures(view, kind_name)
    if found is not None:
        within = f" ± {number(found.spread, 2)}" if found.spread else ""
        lives = count(failures, "life", "lives")
        said.append(f"{lives} failed at {number(found.level)}{within} {UNIT}.")
    return said
