"""The compressors' simulated gradings: a word at each summer stop that allowed a look inside."""

from datetime import date

import numpy as np

from wearline.data.demo import TRAINS, Demo
from wearline.data.settings.plant import Kind
from wearline.data.settings.states import States
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.data.store.transaction import Transaction
from wearline.models.timescale import DAY, YEAR_DAYS, to_seconds

SIGNAL = "Grade"
GRADES = ("As new", "Good", "Fair", "Poor", "Unserviceable")

_MEAN_STAY_YEARS = (3.0, 5.0, 6.0, 4.0)
_GRADE_TODAY = {1: 0, 2: 1, 3: 0, 4: 0, 5: 1, 6: 0}
_OVERHAUL_DAYS = 21


def populate(transaction: Transaction, demo: Demo) -> None:
    transaction.save("Compressor", Kind(signal=SIGNAL, model="markov"))
    transaction.save("Compressor", States(order=GRADES))
    source = transaction.begin_import("Simulated compressor gradings")
    for train in TRAINS:
        name, rng = f"Compressor {train}", demo.rng(f"compressor {train}")
        start = demo.commissioned(train)
        summers = range(start.year + 1, demo.today.year + 1)
        stops = [to_seconds(date(year, 5, 1)) + 18 * train * DAY for year in summers]
        stops = [stop for stop in stops if stop < demo.now]
        times = [stop for stop in stops[:-1] if rng.random() < 0.75] + stops[-1:]
        # Histories are drawn until one ends well, so the story holds on whatever day it is.
        grades, overhauls = _history(rng, to_seconds(start), times)
        while grades[-1] != _GRADE_TODAY[train]:
            grades, overhauls = _history(rng, to_seconds(start), times)
        transaction.add_readings(
            source, name, SIGNAL, times, grades, role=SignalRole.STATE, labels=GRADES
        )
        for time in overhauls:
            transaction.add_event(Event(name, time, EventType.RENEWAL, "Bundle overhauled"))


def _history(
    rng: np.random.Generator, start: float, times: list[float]
) -> tuple[list[int], list[float]]:
    """The grade at each of `times`, and the overhauls: always when unserviceable, or some poor."""

    def changes_from(renewal: float) -> np.ndarray:
        return renewal + np.cumsum(rng.exponential(_MEAN_STAY_YEARS)) * YEAR_DAYS * DAY

    changes, grades, overhauls = changes_from(start), [], []
    for time in times:
        grades.append(int(np.sum(changes <= time)))
        if rng.random() < {3: 0.25, 4: 1.0}.get(grades[-1], 0.0):
            overhauls.append(time + _OVERHAUL_DAYS * DAY)
            changes = changes_from(overhauls[-1])
    return grades, overhauls
