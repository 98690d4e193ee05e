"""The motors' simulated peak discharge magnitudes, by polarity."""

import numpy as np

from wearline.data.demo import TRAINS, WORST_MOTOR, Demo
from wearline.data.settings.states import PartialDischarge
from wearline.data.store.transaction import Transaction
from wearline.models.timescale import DAY

_POSITIVE, _NEGATIVE = "Qm positive", "Qm negative"
_DAYS_AGO = np.array([810, 445, 80])
# By train: the latest positive and negative peaks, in mV.
_PEAKS = {1: (120, 105), 2: (70, 78), 4: (165, 150), 5: (52, 47), 6: (30, 33)}


def populate(transaction: Transaction, demo: Demo) -> None:
    setting = PartialDischarge(rated_kv=11, positive=_POSITIVE, negative=_NEGATIVE)
    transaction.save("Motor", setting)
    source = transaction.begin_import("Simulated discharge pulses")
    for train in TRAINS:
        rng, growth = demo.rng(f"pulses {train}"), 0.25 if train == WORST_MOTOR else 0.1
        peaks = (_PEAKS | {WORST_MOTOR: (430, 210)})[train]
        for signal, peak in zip((_POSITIVE, _NEGATIVE), peaks, strict=True):
            values = np.round(peak * np.exp(growth * np.arange(-2, 1) + rng.normal(0, 0.04, 3)))
            times = demo.now - _DAYS_AGO * DAY
            transaction.add_readings(source, f"Motor {train}", signal, times, values, unit="mV")
