"""What does a stator's partial discharge say, beyond its level?"""

from dataclasses import dataclass

from wearline.data.settings.states import PartialDischarge
from wearline.models.states.partial_discharge import (
    QmRank,
    on_high_plateau,
    polarity_hint,
    qm_rank,
)
from wearline.models.wording import number
from wearline.services.lives import histories
from wearline.services.view import View

PLATEAU = (
    "The discharge has levelled off at a high level. That is no comfort: it can flatten shortly "
    "before failure. Inspect the winding."
)


@dataclass(frozen=True)
class Discharge:
    """From the latest readings of the current life. What is not recorded is None or empty."""

    plateau: bool
    qm: float | None
    rank: QmRank | None
    polarity: str

    @property
    def notes(self) -> list[str]:
        rank = self.rank and (
            f"Its peak magnitude Qm, {number(self.qm)} mV, is {self.rank.standing} of air-cooled "
            f"stators rated {self.rank.voltage_class}."
        )
        texts = (PLATEAU if self.plateau else "", rank, self.polarity)
        return [text for text in texts if text]


def discharge(view: View, asset: str) -> Discharge | None:
    """None unless the asset's kind uses the partial-discharge preset."""
    kind_name = view.plant.asset(asset).kind
    setting = view.setting(PartialDischarge, kind_name) if kind_name else None
    if setting is None:
        return None
    past, per_day = histories(view, kind_name)[asset], view.plant.kind_of(asset).units_per_day

    def latest(signal: str | None) -> float | None:
        readings = view.readings(asset, signal or "")
        if not len(readings) or (past.start is not None and readings.times[-1] < past.start):
            return None
        return abs(float(readings.values[-1]))

    qm, positive, negative = map(latest, (setting.qm, setting.positive, setting.negative))
    if qm is None:
        qm = max((peak for peak in (positive, negative) if peak is not None), default=None)
    life = past.current
    return Discharge(
        plateau=per_day is not None and on_high_plateau(life.ages / per_day, life.levels),
        qm=qm,
        rank=qm_rank(qm, setting.rated_kv) if qm is not None and setting.rated_kv else None,
        polarity="" if positive is None or negative is None else polarity_hint(positive, negative),
    )


def discharge_notes(view: View, asset: str) -> list[str]:
    found = discharge(view, asset)
    return found.notes if found else []
