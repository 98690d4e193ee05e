"""The report's sections on how far it can be trusted: the track record and the assumptions."""

from contextlib import suppress

from wearline.data.settings.plant import Kind
from wearline.models.money import money
from wearline.models.progress import Progress
from wearline.models.wording import count, listing, number, percent, quantity
from wearline.services.backtests.validation import kind_backtest, track_record
from wearline.services.fits import has_wear_model, kind_fit
from wearline.services.forecasts import outlooks
from wearline.services.lives import kind_lives
from wearline.services.planning.answer import PlanAnswer
from wearline.services.planning.costs import cost_rows, plant_costs
from wearline.services.report.parts import Section, Table
from wearline.services.view import View

_FEW_LIVES = 10


def track_records(view: View, progress: Progress) -> Section | None:
    kinds = [
        n for n, kind in view.plant.kinds.items() if has_wear_model(kind) and kind_lives(view, n)
    ]
    if not kinds:
        return None
    for done, name in enumerate(kinds):
        progress(done / len(kinds))
        # The records are read from these backtests, and tell of a kind that cannot have one.
        with suppress(ValueError, ArithmeticError):
            kind_backtest(view, name)
    records = {name: track_record(view, name) for name in kinds}
    tested = {name: record for name, record in records.items() if record.forecasts}
    rows = [
        [
            name,
            f"{one.lives:,}",
            f"{one.forecasts:,}",
            f"{one.held:,} ({percent(one.held / one.forecasts)})",
            f"{percent(kind_backtest(view, name).scores.error or 0)} of the life",
        ]
        for name, one in tested.items()
    ]
    parts: list[str | Table] = []
    if rows:
        columns = ["Kind", "Ended lives", "Forecasts", "Inside the 90 % range", "Mean error"]
        lead = (
            "Lives that have ended were forecast again at 30, 50, 70 and 90 % of their length, "
            "by a model that had not seen their end. About nine in ten should end inside the range."
        )
        parts += [lead, Table(columns, rows, range(1, 5))]
    if poor := [name for name, one in tested.items() if one.poor]:
        parts.append(f"For {listing(poor, 12)}, the ranges missed more often than luck explains.")
    if untested := [name for name in kinds if name not in tested]:
        parts.append(f"Too few lives have ended to test the forecasts for {listing(untested, 12)}.")
    few = any(one.lives < _FEW_LIVES for one in tested.values())
    notes = [f"With fewer than {_FEW_LIVES} lives, these figures are rough."] if few else []
    return Section("The forecasts' track record", parts, notes)


def assumptions(view: View, answer: PlanAnswer | None) -> Section | None:
    costs, kinds = plant_costs(view), cost_rows(view)
    if not kinds:
        return None

    def amount(value: float | None) -> str:
        return "" if value is None else money(value, costs.currency)

    def days(value: float | None) -> str:
        return "" if value is None else quantity(value, "days")

    columns = ["Kind", "A life ends", "Forecast by", "Overhaul", "Duration", "Failure", "Repair"]
    rows = [
        [
            name,
            *_basis(view, name, view.plant.kind(name)),
            amount(row.overhaul),
            days(row.overhaul_days),
            amount(row.failure),
            days(row.repair_days),
        ]
        for name, row in kinds.items()
    ]
    used = [place for place in range(len(columns)) if any(row[place] for row in rows)]
    table = Table(
        [columns[place] for place in used],
        [[row[place] for place in used] for row in rows],
        [new for new, place in enumerate(used) if place > 2],
    )
    parts: list[str | Table] = [
        "Reaching the limit counts as a failure. Components are taken to go on wearing as their "
        "readings and their sisters' suggest; sudden faults that no signal shows are not covered.",
        table,
    ]
    if loaded := [one.label for one in outlooks(view).values() if one.what_if]:
        parts.append(f"A planned change of load is assumed for {listing(loaded, 12)}.")
    if answer:
        draft = answer.draft
        aim = "expected cost" if draft.goal == "cost" else "risk"
        budget = "no limit on the budget"
        if draft.budget is not None:
            budget = f"a budget of {amount(draft.budget)}"
        shortfall = amount(costs.shortfall_per_day or 0)
        parts.append(
            f"The plan aims for the lowest {aim} over {count(draft.years, 'year')}, with {budget} "
            f"and {count(draft.crews, 'crew')}. A day's shortfall costs {shortfall}. An overhaul "
            "or a repair makes a component as new. Costs are not discounted."
        )
    return Section("Assumptions", parts)


def _basis(view: View, name: str, kind: Kind) -> tuple[str, str]:
    """What ends a life of the kind, and what its forecasts come from."""
    if kind.model == "markov":
        return "In the worst condition state", "Condition states"
    fit = kind_fit(view, name).fit if has_wear_model(kind) and kind_lives(view, name) else None
    limit = fit.summary.limit.level if fit and fit.summary.limit else kind.limit
    ends = "" if limit is None else f"{kind.signal or 'Index'} at {quantity(limit, kind.unit, 4)}"
    if fit:
        return ends, fit.summary.label
    if kind.assumed:
        life = f"{number(kind.assumed.years)} years, Weibull shape {number(kind.assumed.shape)}"
        return ends or "By age", f"Assumed: {life}"
    return ends, "No forecast"
