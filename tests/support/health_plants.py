"""A small plant of pumps with hourly temperatures, for the health tests."""

from datetime import date

import numpy as np

from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.models.timescale import DAY, to_seconds

NOW = to_seconds(date(2026, 6, 15))
TIME = NOW + np.arange(-200 * 24, 1) * 3600.0
FAILED = NOW - 29.5 * DAY


def add_pumps(workspace):
    """Pump 1's bearing runs hot for three days and fails. Pump 3 fails too, but has no signals."""
    rng = np.random.default_rng(0)
    with workspace.view().write() as transaction:
        source = transaction.begin_import("pumps")
        transaction.save("Pump", Kind())
        for number in (1, 2, 3):
            train, pump = f"Train {number}", f"Pump {number}"
            transaction.save(train, Asset())
            transaction.save(pump, Asset(parent=train, kind="Pump"))
            if number != 2:
                transaction.add_event(Event(pump, FAILED, EventType.FAILURE, "<b>Seized</b>"))
            if number == 3:
                continue
            load = rng.uniform(50, 100, TIME.size)
            transaction.add_readings(source, train, "Load", TIME, load, role=SignalRole.OPERATING)
            for name in ("Bearing", "Casing"):
                value = 40 + load / 10 + rng.normal(0, 1, TIME.size)
                if (number, name) == (1, "Bearing"):
                    value[(TIME >= FAILED - 3 * DAY) & (TIME <= FAILED)] += 15
                transaction.add_readings(
                    source, pump, name, TIME, value, unit="°C", role=SignalRole.HEALTH
                )
    return workspace
