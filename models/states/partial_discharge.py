"""How to read partial discharge in a stator winding. Levels are in nC and ages in days."""

import math
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

STATES = (
    "5 Excellent",
    "4 Good",
    "3 Average",
    "2 Still acceptable",
    "1 Inspection recommended",
    "0 Unreliable",
)
EDGES = (2.0, 4.0, 10.0, 15.0, 25.0)
RUN_IN_DAYS = 183.0
"""A new winding discharges strongly while its insulation cures, which says nothing of wear."""

_YEAR = 365.25
_FLAT_RISE_A_YEAR = 0.1
_PREDOMINANT = 1.5
_PERCENTILES = (25, 50, 75, 90)
# Peak magnitude Qm in mV of air-cooled stators at those percentiles, by rated kV.
_QM = {
    (2, 4): (7, 27, 100, 242),
    (6, 8): (17, 42, 116, 247),
    (10, 12): (35, 88, 214, 454),
    (13, 15): (44, 123, 246, 508),
    (16, math.inf): (37, 69, 195, 615),
}


def on_high_plateau(ages: Floats, levels: Floats, high: float = EDGES[-2]) -> bool:
    """Whether the level is at `high` or above and has stopped rising, as it can before failure.

    It looks at the last year, or the last three readings if they reach further back, and needs
    them to span three months. A rise below a tenth of the level a year counts as flat.
    """
    if ages.size < 3:
        return False
    recent = ages >= min(ages[-1] - _YEAR, ages[-3])
    years, level = (ages[recent] - ages[-1]) / _YEAR, float(np.median(levels[recent]))
    if min(level, levels[-1]) < high or years[0] > -0.25:
        return False
    return bool(np.polyfit(years, levels[recent], 1)[0] < _FLAT_RISE_A_YEAR * level)


@dataclass(frozen=True)
class QmRank:
    """Where a peak magnitude stands among air-cooled stators of `voltage_class`.

    `percentile` is held between 25 and 90, the ends of the table; `standing` says so.
    """

    voltage_class: str
    percentile: float
    standing: str


def qm_rank(qm: float, rated_kv: float) -> QmRank:
    """Interpolates on log Qm. A voltage between two classes takes the nearer one."""
    if not (0 <= qm < math.inf and 0 < rated_kv < math.inf):
        raise WearlineError("Qm must be 0 mV or more, and the rated voltage above 0 kV.")
    low, high = min(_QM, key=lambda span: max(span[0] - rated_kv, rated_kv - span[1]))
    name, table = f"{low}–{high} kV" if high < math.inf else f"over {low} kV", _QM[low, high]
    percentile = float(np.interp(math.log(max(qm, table[0])), np.log(table), _PERCENTILES))
    if qm < table[0]:
        return QmRank(name, percentile, "in the lowest 25 %")
    if qm > table[-1]:
        return QmRank(name, percentile, "in the highest 10 %")
    return QmRank(name, percentile, f"higher than {percentile:.0f} %")


def polarity_hint(positive: float, negative: float) -> str:
    """Where the voids probably are. One polarity predominates at 1.5 times the other."""
    positive, negative = abs(positive), abs(negative)
    if not positive + negative:
        return "There are no pulses of either polarity."
    if positive >= _PREDOMINANT * negative:
        return (
            "Positive pulses predominate: this points to voids at the core side, "
            "or to surface tracking."
        )
    if negative >= _PREDOMINANT * positive:
        return "Negative pulses predominate: this points to voids at the conductor."
    return "Neither polarity predominates: this points to voids within the insulation."
