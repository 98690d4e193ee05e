"""The gearboxes' simulated waveforms: gear tones and noise, and a bearing defect that grows.

Only the samples are simulated. `services.vibration.demo` takes them through the same features,
ranking and fusion as a user's files.
"""

from collections.abc import Iterator

import numpy as np

from wearline.data.demo import TRAINS, Demo
from wearline.data.settings.vibration import Bearing, Vibration
from wearline.data.store.records import Event, EventType
from wearline.data.store.transaction import Transaction
from wearline.models.arrays import Floats
from wearline.models.timescale import DAY, YEAR_DAYS

KIND = "Gearbox"
CHANNELS = ("Horizontal", "Vertical", "Axial")
RATE = 5120.0
LIMIT_GROWTH = 6.0
"""The plant overhauls a gearbox when it vibrates this many times more than early in its life."""

_SAMPLES = 2048
_RPM, _TEETH, _RESONANCE = 1490.0, 11, 1700.0
_BEARING = Bearing(elements=12, element_diameter=22, pitch_diameter=130)
_OUTER_RACE = _RPM / 60 * 12 / 2 * (1 - 22 / 130)
# By train: years since the overhaul, and the years that vibration takes to double.
_WEAR = {1: (6.0, 5.6), 2: (8.0, 4.9), 3: (5.0, 6.2), 4: (7.0, 6.5), 5: (7.5, 5.4), 6: (4.5, 5.0)}
_UNBALANCED = 5


def _overhauled(demo: Demo, train: int) -> float:
    return demo.now - round(_WEAR[train][0] * YEAR_DAYS) * DAY


def populate(transaction: Transaction, demo: Demo) -> None:
    directions = [name.lower() for name in CHANNELS]
    setting = Vibration.of(rpm=_RPM, bearing=_BEARING, directions=directions)
    transaction.save(KIND, setting)
    for train in TRAINS:
        when = _overhauled(demo, train)
        transaction.add_event(Event(f"{KIND} {train}", when, EventType.RENEWAL, "Overhauled"))


def waveforms(demo: Demo, train: int) -> Iterator[tuple[float, Floats]]:
    """A snapshot every quarter: its time, and its samples shaped (channels, samples), in g."""
    rng, start = demo.rng(f"gearbox {train}"), _overhauled(demo, train)
    times = np.arange(demo.now - (4 + 3 * train) * DAY, start, -91 * DAY)[::-1]
    years = np.diff(times, prepend=start) / DAY / YEAR_DAYS
    growth = 2 ** (np.cumsum(rng.gamma(years / 0.04, 0.04)) / _WEAR[train][1])
    clock = np.arange(_SAMPLES) / RATE
    turns = 2 * np.pi * _RPM / 60 * clock
    for time, grown in zip(times, growth, strict=True):
        since = (clock + rng.random()) % (1 / _OUTER_RACE)
        ringing = np.exp(-500 * since) * np.sin(2 * np.pi * _RESONANCE * since)
        excess = np.sqrt(grown**2 - 1)
        # Wear shows as impacts and as noise, or on one gearbox as a shaft out of balance.
        impacts, noise, shaft = 1.5 * excess, np.hypot(0.3, 0.28 * excess), 0.15
        across = np.array([[1.0], [0.8], [0.75]])
        if train == _UNBALANCED:
            impacts, noise, shaft = 0.0, 0.3, np.hypot(0.15, 0.53 * excess)
        shaft = 0.15 + (shaft - 0.15) * np.array([[1.0], [0.3], [0.05]])
        tones = shaft * np.sin(turns + rng.uniform(0, 7)) + 0.28 * np.sin(_TEETH * turns)
        yield time, across * (tones + impacts * ringing + rng.normal(0, noise, (3, _SAMPLES)))
