"""The motors' simulated partial discharge: slow gamma wear, and one winding that accelerates."""

from itertools import zip_longest

import numpy as np

from wearline.data.demo import TRAINS, WORST_MOTOR, Demo
from wearline.data.settings.plant import Band, Kind
from wearline.data.store.records import Event, EventType
from wearline.data.store.transaction import Transaction
from wearline.models.arrays import Floats
from wearline.models.states.partial_discharge import EDGES, RUN_IN_DAYS, STATES
from wearline.models.timescale import DAY, YEAR_DAYS, to_seconds

SIGNAL = "Partial discharge"
LIMIT = EDGES[-1]

_YEAR = YEAR_DAYS * DAY
_NEW_LEVEL = 1.0
_JUMP_NC = 0.06
# By train: years since the rewind, the power of the wear curve, and its years to the limit.
_WINDINGS = {1: (11, 1.5, 24), 2: (8, 1.3, 27), 4: (13, 1.7, 21), 5: (5, 1.5, 20), 6: (3, 1.4, 24)}
_EARLIER = {1: (1.9, 19), 2: (1.5, 26), 4: (2.4, 16), 5: (1.6, 27), 6: (2.2, 17), 3: (1.8, 20)}


def populate(transaction: Transaction, demo: Demo) -> None:
    bands = tuple(Band(name=name, until=until) for name, until in zip_longest(STATES, EDGES))
    transaction.save(
        "Motor", Kind(signal=SIGNAL, unit="nC", limit=LIMIT, bands=bands, run_in_days=RUN_IN_DAYS)
    )
    source = transaction.begin_import("Simulated partial-discharge inspections")
    ends_in = (to_seconds(demo.story_winter) + 195 * DAY - demo.now) / _YEAR
    windings = _WINDINGS | {WORST_MOTOR: (12, 3.0, 12 + ends_in)}
    for train in TRAINS:
        motor, rng = f"Motor {train}", demo.rng(f"motor {train}")
        age, power, life = windings[train]
        rewound = demo.now - round(age * YEAR_DAYS) * DAY
        transaction.add_event(Event(motor, rewound, EventType.RENEWAL, "Stator rewound"))
        last = demo.now - int(rng.integers(12, 70)) * DAY
        lives = [(rewound, last, power, life)]
        lives.append((to_seconds(demo.commissioned(train)), rewound - 20 * DAY, *_EARLIER[train]))
        for start, end, *curve in lives:
            times, levels = _inspections(rng, start, end, *curve)
            transaction.add_readings(source, motor, SIGNAL, times, levels, unit="nC")


def _inspections(
    rng: np.random.Generator, start: float, end: float, power: float, life: float
) -> tuple[Floats, Floats]:
    """Readings every three to eight months, back from `end`, with 1 % of reading noise."""
    gaps = np.append(0, rng.integers(90, 240, size=150))
    times = (end - np.cumsum(gaps) * DAY)[::-1]
    times = times[times > start + _YEAR / 2]
    mean = (LIMIT - _NEW_LEVEL) * ((times - start) / _YEAR / life) ** power
    # Beta splits tie the path to its mean at the end, so the story holds on whatever day it is.
    rises = rng.gamma(np.diff(mean, prepend=0) / _JUMP_NC)
    levels = _NEW_LEVEL + np.cumsum(rises) / rises.sum() * mean[-1]
    levels *= 1 + 0.01 * rng.standard_normal(times.size)
    kept = np.cumsum(levels >= LIMIT) <= 1
    return times[kept], np.round(levels[kept], 2)
