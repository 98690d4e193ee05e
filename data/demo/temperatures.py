"""The motors' simulated temperatures: hourly for two years, with a few dated faults."""

import numpy as np

from wearline.data.demo import TRAINS, Demo
from wearline.data.settings.health import HealthInputs, RunningRule, Treatment
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.data.store.transaction import Transaction
from wearline.models import simulated_heat
from wearline.models.timescale import DAY

LOAD, AMBIENT = "Load", "Ambient temperature"
WINDING, DRIVE_END, FREE_END = "Winding temperature", "Drive-end bearing", "Free-end bearing"

_DAYS = 730
_FULL_LOAD_RISES = {WINDING: 88.0, DRIVE_END: 55.0, FREE_END: 46.0}
# Train, days ago, signal, kelvin of extra heat, the log's words. Not every failure gives a sign.
_FAULTS = (
    (1, 322, DRIVE_END, 3.8, "Drive-end bearing overheated; regreased"),
    (4, 281, WINDING, 4.2, "Cooler fouled; cleaned"),
    (2, 236, WINDING, 0.0, "Earth fault in the terminal box; repaired"),
    (3, 190, WINDING, 3.8, "Cooling fan failed; replaced"),
    (6, 147, FREE_END, 3.2, "Oil ring stuck in the free-end bearing; freed"),
    (1, 104, WINDING, 3.5, "Cooling-water valve stuck; replaced"),
)
_WARMING_NOW = (5, DRIVE_END)
_STUCK = (2, FREE_END)


def populate(transaction: Transaction, demo: Demo) -> None:
    source = transaction.begin_import("Simulated motor temperatures")
    time = demo.now + np.arange(-24 * _DAYS, 1) * 3600.0
    ambient = simulated_heat.ambient(demo.rng("weather"), time)
    # The historian was down for four days.
    kept = np.abs(time - (demo.now - 60 * DAY)) > 2 * DAY

    def add(asset: str, name: str, values: np.ndarray, unit: str, role: SignalRole) -> None:
        rounded = np.round(values[kept], 1)
        transaction.add_readings(source, asset, name, time[kept], rounded, unit=unit, role=role)

    for train in TRAINS:
        motor, rng = f"Motor {train}", demo.rng(f"temperatures {train}")
        load = simulated_heat.load(rng, time)
        faults: dict[str, list[simulated_heat.Fault]] = {name: [] for name in _FULL_LOAD_RISES}
        for _, days_ago, name, rise, note in (f for f in _FAULTS if f[0] == train):
            failed = demo.now - (days_ago - 0.6) * DAY
            faults[name].append(simulated_heat.Fault(failed, rise, lead=8 * DAY))
            load[(time > failed) & (time < failed + 2 * DAY)] = 0.0
            transaction.add_event(Event(motor, failed, EventType.FAILURE, note), source)
        add(motor, LOAD, load, "%", SignalRole.OPERATING)
        add(motor, AMBIENT, ambient, "°C", SignalRole.OPERATING)
        for name, rise in _FULL_LOAD_RISES.items():
            if (train, name) == _WARMING_NOW:
                faults[name].append(simulated_heat.Fault(demo.now, 3.8, lead=10 * DAY))
            heat = simulated_heat.temperature(rng, time, load, ambient, rise, faults[name])
            if (train, name) == _STUCK:
                heat[-24 * 45 : -24 * 33] = heat[-24 * 45]
            add(motor, name, heat, "°C", SignalRole.HEALTH)

    inputs = HealthInputs(
        running=RunningRule(signal=LOAD, at_least=20, settle_minutes=360),
        treatments=dict.fromkeys(
            _FULL_LOAD_RISES, Treatment(conditions=(LOAD, AMBIENT), smoothing_hours=12)
        ),
    )
    transaction.save("Motor", inputs)
