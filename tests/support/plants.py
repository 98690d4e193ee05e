"""Small simulated plants for tests."""

from datetime import date

import numpy as np

from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, EventType
from wearline.models.timescale import DAY, to_seconds

START = to_seconds(date(2024, 1, 1))


def add_pumps(workspace, names=("Pump 1", "Pump 2", "Pump 3"), kind="Pump", **settings):
    """Each wears about 0.1 mm in 30 days, and is read 25 times from `START` on."""
    settings = {"signal": "Wear", "unit": "mm", "limit": 4.0, "model": "gamma"} | settings
    rng = np.random.default_rng(7)
    with workspace.view().write() as transaction:
        transaction.save(kind, Kind(**{"shape": "linear", "plain": True} | settings))
        batch = transaction.begin_import(f"{kind}.csv")
        for name in names:
            transaction.save(name, Asset(kind=kind))
            levels = np.append(0, np.cumsum(rng.gamma(10, 0.01, 24)))
            transaction.add_readings(batch, name, "Wear", START + 30 * DAY * np.arange(25), levels)


def add_readings(workspace, asset, days, levels, signal="Wear"):
    with workspace.view().write() as transaction:
        times = START + DAY * np.asarray(days)
        transaction.add_readings(transaction.begin_import("more.csv"), asset, signal, times, levels)


def add_event(workspace, asset, day, type):
    with workspace.view().write() as transaction:
        transaction.add_event(Event(asset, START + DAY * day, EventType(type)))


def save(workspace, name, setting):
    with workspace.view().write() as transaction:
        transaction.save(name, setting)
