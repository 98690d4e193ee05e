"""The demo's seasons: winter needs all six trains, summer three."""

from wearline.data.demo import Demo
from wearline.data.settings.seasons import Failures, Season
from wearline.data.store.transaction import Transaction

_REPAIR_DAYS = {"Drive": 30, "Motor": 180, "Gearbox": 60, "Compressor": 90}


def populate(transaction: Transaction, demo: Demo) -> None:
    transaction.save("Winter", Season(start="10-01", end="03-31"))
    transaction.save("Summer", Season(start="04-01", end="09-30", needs=3))
    for kind, days in _REPAIR_DAYS.items():
        transaction.save(kind, Failures(repair_days=days))
