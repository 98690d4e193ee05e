"""The demo's trains and components, with the drives' assumed life."""

from wearline.data.demo import TRAINS, Demo
from wearline.data.settings.plant import Asset, AssumedLife, Kind, PlantInfo
from wearline.data.store.records import Event, EventType
from wearline.data.store.transaction import Transaction
from wearline.models.timescale import DAY, YEAR_DAYS


def populate(transaction: Transaction, demo: Demo) -> None:
    transaction.save("", PlantInfo(name="Demo gas plant"))
    kinds = {"Drive": Kind(assumed=AssumedLife(years=45, shape=3))}
    kinds |= dict.fromkeys(("Motor", "Gearbox", "Compressor"), Kind())
    for name, kind in kinds.items():
        transaction.save(name, kind)
    transaction.save("Inlet filter", Kind())
    for train in TRAINS:
        transaction.save(f"Train {train}", Asset(commissioned=demo.commissioned(train)))
        for name in kinds:
            transaction.save(f"{name} {train}", Asset(parent=f"Train {train}", kind=name))
        replaced = (demo.now // DAY - round((9 - train) * YEAR_DAYS) - 37 * train) * DAY
        transaction.add_event(
            Event(f"Drive {train}", replaced, EventType.RENEWAL, "Drive replaced")
        )
