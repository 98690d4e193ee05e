"""The demo's costs. They are made up, in the proportions of a large compressor station."""

from wearline.data.demo import Demo
from wearline.data.settings.planning import KindCosts, Plan, PlantCosts
from wearline.data.store.transaction import Transaction

_COSTS = {
    "Drive": KindCosts(overhaul=700_000, overhaul_days=21, failure=1_000_000),
    "Motor": KindCosts(overhaul=1_200_000, overhaul_days=56, failure=3_000_000),
    "Gearbox": KindCosts(overhaul=350_000, overhaul_days=21, failure=900_000),
    "Compressor": KindCosts(overhaul=900_000, overhaul_days=35, failure=2_200_000),
    "Inlet filter": KindCosts(overhaul=40_000, overhaul_days=3, failure=150_000),
}


def populate(transaction: Transaction, demo: Demo) -> None:
    transaction.save("", PlantCosts(currency="EUR", shortfall_per_day=120_000))
    transaction.save("", Plan(budget=4_000_000, crews=2))
    for kind, costs in _COSTS.items():
        transaction.save(kind, costs)
