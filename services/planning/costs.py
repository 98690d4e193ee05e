"""The costs that the planner needs, as one form."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass

from wearline.data.settings.base import fingerprint
from wearline.data.settings.planning import KindCosts, PlantCosts
from wearline.data.settings.seasons import Failures
from wearline.data.store.transaction import EditConflict, Transaction
from wearline.models.errors import WearlineError
from wearline.services.view import View


@dataclass(frozen=True)
class CostRow:
    """None is an empty field."""

    overhaul: float | None = None
    overhaul_days: float | None = None
    failure: float | None = None
    repair_days: float | None = None


def plant_costs(view: View) -> PlantCosts:
    return view.setting(PlantCosts) or PlantCosts()


def cost_rows(view: View) -> dict[str, CostRow]:
    """For every kind that has assets."""
    rows = {}
    for kind in filter(view.plant.of_kind, view.plant.kinds):
        costs, failures = view.setting(KindCosts, kind), view.setting(Failures, kind)
        repair_days = failures.repair_days if failures else None
        rows[kind] = CostRow(**dict(costs or {}), repair_days=repair_days)
    return rows


def costs_version(source: View | Transaction) -> str:
    sections = (source.settings(cls) for cls in (PlantCosts, KindCosts, Failures))
    return "".join(fingerprint(entry) for section in sections for entry in section.values())


def save_costs(
    view: View,
    currency: str,
    shortfall_per_day: float | None,
    rows: Mapping[str, CostRow],
    seen: str | None = None,
) -> None:
    """A kind whose three costs are all empty has none."""
    with view.write() as transaction:
        if seen is not None and seen != costs_version(transaction):
            raise EditConflict(
                "Someone changed the costs while you were editing, so yours were not saved. "
                "Reload the page to see the new values, then make your change again."
            )
        plant = PlantCosts.of(currency=currency.strip(), shortfall_per_day=shortfall_per_day)
        transaction.save("", plant)
        for kind, row in rows.items():
            try:
                _save_row(transaction, kind, row)
            except WearlineError as error:
                raise WearlineError(f"{kind}: {error}") from None


def _save_row(transaction: Transaction, kind: str, row: CostRow) -> None:
    given = [value is not None for value in astuple(row)[:3]]
    if all(given):
        values = {"overhaul_days": row.overhaul_days, "failure": row.failure}
        transaction.save(kind, KindCosts.of(overhaul=row.overhaul, **values))
    elif any(given):
        raise WearlineError(
            "give the overhaul's cost, its days and the cost of a failure, or none of the three."
        )
    else:
        transaction.remove(KindCosts, kind)
    old = transaction.settings(Failures).get(kind)
    if old or row.repair_days is not None:
        transaction.save(kind, (old or Failures()).changed(repair_days=row.repair_days))
