"""Plants whose season risks have a closed form."""

import math

from wearline.data.settings.plant import Asset, AssumedLife, Kind
from wearline.data.settings.seasons import Season

YEARS = 10


def add_trains(workspace, trains=3, summer=2):
    """Each train is one pump with a constant failure rate, and there are no repairs."""
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(assumed=AssumedLife(years=YEARS)))
        for number in range(1, trains + 1):
            transaction.save(f"Train {number}", Asset())
            transaction.save(f"Pump {number}", Asset(parent=f"Train {number}", kind="Pump"))
        if summer:
            transaction.save("Winter", Season(start="10-01", end="03-31"))
            transaction.save("Summer", Season(start="04-01", end="09-30", needs=summer))


def lasts(days):
    """The chance that one pump does."""
    return math.exp(-days / 365.25 / YEARS)
