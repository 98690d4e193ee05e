"""A kind's wear signal fused from several, learned from the lives that failed by the as-of date."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wearline.data.settings.fusion import FusedSignals
from wearline.data.settings.plant import Kind
from wearline.data.store.records import NO_READINGS, Readings, SignalRole
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.wear.base import Life
from wearline.models.wear.fusion import Fusion, Record, learn_fusion, side_by_side
from wearline.models.wear.manner import MannerLife
from wearline.models.wear.regimes import regime_columns
from wearline.services.learning import earlier_lives
from wearline.services.lives import History, history
from wearline.services.plant import natural_order
from wearline.services.view import View
from wearline.services.wear_source import CLEARED, switch_back

_ON_THE_INDICATOR = CLEARED | {"source": "fusion", "plain": False}


@dataclass(frozen=True, eq=False)
class _Lived:
    """A life of one of today's assets, with the time of each of its rows."""

    record: Record
    times: Floats


def _holder(view: View, asset: str, condition: str) -> str:
    """A condition such as load is often recorded on the train, not on its components."""
    holders = (asset, *view.plant.ancestors(asset))
    return next((name for name in holders if condition in view.signals(name)), asset)


def _lived(view: View, kind_name: str, chosen: FusedSignals) -> list[_Lived]:
    assets, found = view.plant.of_kind(kind_name), []
    signals = [view.readings_of(assets, signal) for signal in chosen.signals]
    for asset in assets:
        read = [by_asset.get(asset, NO_READINGS) for by_asset in signals]
        times, values = side_by_side(read)
        conditions = np.empty((times.size, len(chosen.conditions)))
        for place, name in enumerate(chosen.conditions):
            known = view.readings(_holder(view, asset, name), name)
            latest = np.searchsorted(known.times, times, "right")
            conditions[:, place] = np.append(np.nan, known.values)[latest]
        # Cutting the row numbers into lives cuts every column with them.
        numbered = Readings(times, np.arange(times.size, dtype=float))
        for life in history(view, asset, numbered).lives:
            if (rows := life.levels.astype(int)).size:
                record = Record(asset, life.ages, values[rows], conditions[rows], life.failed)
                found.append(_Lived(record, times[rows]))
    return found


def _earlier(view: View, kind_name: str, chosen: FusedSignals) -> list[Record]:
    lives = earlier_lives.stored(view, kind_name)
    return [life.record(chosen.signals, chosen.conditions) for life in lives]


def records(view: View, kind_name: str, chosen: FusedSignals | None = None) -> list[Record]:
    """Every life of the kind before fusion, of the saved signals unless others are `chosen`."""
    if not (chosen := chosen or view.setting(FusedSignals, kind_name)):
        return []
    own = [life.record for life in _lived(view, kind_name, chosen)]
    return own + _earlier(view, kind_name, chosen)


def revision(view: View, kind_name: str) -> Hashable:
    chosen, assets = view.setting(FusedSignals, kind_name), view.plant.of_kind(kind_name)
    if chosen is None:
        return None
    holders = {_holder(view, asset, name) for asset in assets for name in chosen.conditions}
    data = view.revision_of(sorted({*assets, *holders}), chosen.signals + chosen.conditions)
    return chosen, data, earlier_lives.revision(view, kind_name), view.plant.kind(kind_name)


def _fusion(view: View, kind_name: str) -> Fusion | str:
    """Or the sentence that says why there is none."""

    def compute() -> Fusion | str:
        try:
            return learn_fusion(records(view, kind_name))
        except WearlineError as error:
            return str(error)

    return view.cached(("fusion", kind_name), revision(view, kind_name), compute)


def _fused(view: View, kind_name: str) -> tuple[dict[str, Readings], dict[str, Readings]]:
    """Each asset's indicator and its manner of wearing, over all its lives."""

    def compute() -> tuple[dict[str, Readings], dict[str, Readings]]:
        levels: dict[str, Readings] = {}
        manners: dict[str, Readings] = {}
        chosen, fusion = view.setting(FusedSignals, kind_name), _fusion(view, kind_name)
        if chosen is not None and not isinstance(fusion, str):
            for life in _lived(view, kind_name, chosen):
                fused = fusion.indicator(life.record)
                _extend(levels, life, fused.ages, fused.levels)
                if isinstance(fused, MannerLife):
                    _extend(manners, life, fused.manner_ages, fused.manner)
        return levels, manners

    return view.cached(("fused", kind_name), revision(view, kind_name), compute, bulky=True)


def _extend(found: dict[str, Readings], life: _Lived, ages: Floats, values: Floats) -> None:
    times = life.times[np.searchsorted(life.record.ages, ages)]
    before = found.get(life.record.asset, NO_READINGS)
    found[life.record.asset] = Readings(
        np.append(before.times, times), np.append(before.values, values)
    )


def readings(view: View, kind_name: str) -> dict[str, Readings]:
    return _fused(view, kind_name)[0]


def with_manner(view: View, kind_name: str, pasts: dict[str, History]) -> dict[str, History]:
    scale, found = view.plant.kind(kind_name).scale, dict(pasts)
    for asset, manner in _fused(view, kind_name)[1].items():
        lives = (
            MannerLife(
                **vars(life),
                manner_ages=scale.since(start or 0.0, manner.times),
                manner=manner.values,
            )
            for life, start in zip(pasts[asset].lives, pasts[asset].starts, strict=True)
        )
        found[asset] = replace(pasts[asset], lives=tuple(lives))
    return found


def fused_earlier_lives(view: View, kind_name: str) -> list[Life]:
    def compute() -> list[Life]:
        chosen, fusion = view.setting(FusedSignals, kind_name), _fusion(view, kind_name)
        if chosen is None or isinstance(fusion, str):
            return []
        return [fusion.indicator(record) for record in _earlier(view, kind_name, chosen)]

    return view.cached(("fused earlier lives", kind_name), revision(view, kind_name), compute)


@dataclass(frozen=True)
class FusionSetup:
    """What there is to choose from, and what is `chosen`: as `saved`, or else a suggestion.

    `shares` has each used signal's part in the indicator; `problem` says why there are none.
    """

    signals: list[str]
    conditions: list[str]
    saved: FusedSignals | None
    chosen: FusedSignals | None
    in_use: bool
    shares: dict[str, float] = field(default_factory=dict)
    regimes: int = 1
    lives: int = 0
    problem: str = ""


def setup(view: View, kind_name: str) -> FusionSetup:
    assets = view.plant.of_kind(kind_name)
    above = {name for asset in assets for name in view.plant.ancestors(asset)}
    own, every = _roles(view, assets), _roles(view, [*assets, *sorted(above)])
    saved = view.setting(FusedSignals, kind_name)
    chosen = saved or view.cached(
        ("suggested fusion", kind_name),
        view.revision("store"),
        lambda: _suggestion(view, kind_name, own),
    )
    in_use = view.plant.kind(kind_name).source == "fusion"
    found = FusionSetup(list(own), list(every), saved, chosen, in_use)
    if not (in_use and saved):
        return found
    fusion = _fusion(view, kind_name)
    if isinstance(fusion, str):
        return replace(found, problem=fusion)
    shares = {saved.signals[place]: share for place, share in fusion.shares.items()}
    regimes = len(fusion.baseline.regimes.centres)
    return replace(found, shares=shares, regimes=regimes, lives=fusion.lives)


def _roles(view: View, assets: Sequence[str]) -> dict[str, SignalRole]:
    """Of the signals that are numbers."""
    found = {n: s.role for a in assets for n, s in view.signals(a).items() if not s.labels}
    return {name: found[name] for name in sorted(found, key=natural_order)}


def _suggestion(view: View, kind_name: str, roles: dict[str, SignalRole]) -> FusedSignals | None:
    conditions = [name for name, role in roles.items() if role is SignalRole.OPERATING][:20]
    signals = [name for name in roles if name not in conditions][:200]
    if not signals:
        return None
    lives = records(view, kind_name, FusedSignals(signals=tuple(signals)))
    if lives and not conditions and len(signals) > 1:
        rows = np.vstack([life.signals for life in lives])
        stepped = [signals[place] for place in regime_columns(rows, rows)]
        # Coarse readings can look like a setting, but something must be left to show the wear.
        conditions = stepped if len(stepped) < len(signals) else []
    signals = [name for name in signals if name not in conditions]
    return FusedSignals(signals=tuple(signals), conditions=tuple(conditions))


def use_fusion(
    view: View,
    kind_name: str,
    signals: Sequence[str],
    conditions: Sequence[str],
    seen: str | None = None,
) -> None:
    """Forecast the kind to failure from these signals. Nothing is saved if they cannot be fused."""
    if not signals:
        raise WearlineError("Choose at least one signal to fuse.")
    chosen = FusedSignals.of(signals=signals, conditions=conditions)
    learn_fusion(records(view, kind_name, chosen))
    with view.write() as transaction:
        transaction.save(kind_name, chosen, seen=seen)
        kind = transaction.settings(Kind)[kind_name]
        if kind.source != "fusion":
            reason = "Fused signals became the wear signal"
            transaction.save(kind_name, kind.changed(**_ON_THE_INDICATOR), reason=reason)


def stop_using_fusion(view: View, kind_name: str) -> None:
    """Puts back the limit, bands and model that the kind had before."""
    switch_back(view, kind_name, "fusion", _ON_THE_INDICATOR, "No longer from fused signals")
