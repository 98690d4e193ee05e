"""The inlet filters' simulated pressure drop: wear-in, a quiet middle and wear-out.

They stand outside the trains, because a filter is changed without stopping its train.
"""

import numpy as np

from wearline.data.demo import Demo
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, EventType
from wearline.data.store.transaction import Transaction
from wearline.models.timescale import DAY

SIGNAL = "Pressure drop"

_CLEAN, _LIMIT = 120.0, 600.0
_SHARE_USED = {"A": 0.12, "B": 0.38, "C": 0.27}
_EARLIER_LIVES = 4


def populate(transaction: Transaction, demo: Demo) -> None:
    transaction.save("Inlet filter", Kind(signal=SIGNAL, unit="Pa", limit=_LIMIT))
    source = transaction.begin_import("Simulated filter readings")
    for letter, share in _SHARE_USED.items():
        name, rng = f"Inlet filter {letter}", demo.rng(f"filter {letter}")
        transaction.save(name, Asset(kind="Inlet filter"))
        end = demo.now - 2 * DAY
        for life in range(_EARLIER_LIVES + 1):
            length = rng.uniform(1050, 1600)
            days = np.arange(0, 1.3 * length, 28.0)
            mean = np.sinh(5 * (days / length - 0.35))
            mean = (mean - mean[0]) / (np.sinh(5 * 0.65) - mean[0]) * (_LIMIT - _CLEAN)
            levels = _CLEAN + np.append(0, np.cumsum(rng.gamma(np.diff(mean) / 0.5, 0.5)))
            kept = np.cumsum(levels >= _LIMIT) <= 1 if life else days <= share * length
            times = end - (days[kept][-1] - days[kept]) * DAY
            noisy = levels[kept] + rng.normal(0, 1.5, times.size)
            transaction.add_readings(source, name, SIGNAL, times, np.round(noisy, 1), unit="Pa")
            transaction.add_event(Event(name, times[0], EventType.RENEWAL, "Filter changed"))
            end = times[0] - DAY
