"""The motors' stress law, by the rules of thumb for windings. No change of load is planned."""

from wearline.data.demo import Demo
from wearline.data.settings.stress import Load, Stress
from wearline.data.store.transaction import Transaction


def populate(transaction: Transaction, demo: Demo) -> None:
    present = Load(temperature=90, stress=11)
    transaction.save("Motor", Stress(halving=10, n=10, stress_name="voltage", present=present))
