"""A simulated station of three trains with seasons and costs, for the plan, advisory and report
tests. Today is in the third month of its summer, whatever the date."""

import calendar

import numpy as np

from wearline.data.settings.planning import KindCosts, PlantCosts
from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.data.settings.seasons import Failures, Season
from wearline.models.timescale import DAY

WORN, SOUND, YOUNG = "<b>x</b>", "=1+1", "Pump 3"
_MONTHS_IN_USE = {WORN: 33, SOUND: 10, YOUNG: 7}


def add_trains(workspace):
    """Pumps wear 0.1 mm in 30 days to a limit of 4, so `WORN` has about 210 days left."""
    rng, now = np.random.default_rng(3), workspace.view().now
    with workspace.view().write() as transaction:
        wear = {"signal": "Wear", "unit": "mm", "limit": 4.0}
        transaction.save("Pump", Kind(**wear, model="gamma", shape="linear", plain=True))
        transaction.save("Drive", Kind(assumed=AssumedLife(years=30, shape=2)))
        source = transaction.begin_import("pumps.csv")
        for number, (pump, months) in enumerate(_MONTHS_IN_USE.items(), 1):
            transaction.save(f"Train {number}", Asset())
            transaction.save(pump, Asset(parent=f"Train {number}", kind="Pump"))
            drive = Asset(parent=f"Train {number}", kind="Drive", commissioned=workspace.today())
            transaction.save(f"Drive {number}", drive)
            levels = np.append(0, np.cumsum(rng.gamma(10, 1, months)))
            times = now - DAY * np.arange(30 * months + 1, 0, -30)
            transaction.add_readings(source, pump, "Wear", times, levels / levels[-1] * months / 10)


def add_seasons(workspace, summer_needs=2):
    def half_year(months_from_now, needs):
        first, last = ((workspace.today().month + months_from_now + n) % 12 + 1 for n in (-1, 4))
        end = f"{last:02}-{calendar.monthrange(2000, last)[1]}"
        return Season(start=f"{first:02}-01", end=end, needs=needs)

    with workspace.view().write() as transaction:
        transaction.save("Summer", half_year(-2, summer_needs))
        transaction.save("Winter", half_year(4, None))


def add_costs(workspace):
    with workspace.view().write() as transaction:
        transaction.save("", PlantCosts(currency="EUR", shortfall_per_day=2000))
        transaction.save("Pump", KindCosts(overhaul=20_000, overhaul_days=14, failure=50_000))
        transaction.save("Drive", KindCosts(overhaul=30_000, overhaul_days=7, failure=40_000))
        for kind in ("Pump", "Drive"):
            transaction.save(kind, Failures(repair_days=40))


def add_station(workspace):
    add_trains(workspace)
    add_seasons(workspace)
    add_costs(workspace)
    return workspace


def add_reading(workspace, asset, level, signal="Wear"):
    """Dated at the start of the workspace's today."""
    now = workspace.view().now
    with workspace.view().write() as transaction:
        transaction.add_readings(transaction.begin_import("more"), asset, signal, [now], [level])
