"""Sentences on what a plan leaves out, and on why it may be empty."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from wearline.data.settings.planning import KindCosts, Plan
from wearline.data.settings.seasons import Failures
from wearline.models.money import money
from wearline.models.planning.picture import Outcome, SeasonSpan
from wearline.models.planning.problem import Jobs, Problem
from wearline.models.wording import listing
from wearline.services.forecasts import outlooks
from wearline.services.planning.costs import plant_costs
from wearline.services.planning.setup import assessed, is_small
from wearline.services.seasons.risks import season_risks
from wearline.services.view import View

_SOON_DAYS = 30


def _priced(problem: Problem) -> list[int]:
    return [index for index, one in enumerate(problem.components) if one.costs]


def why_no_jobs(view: View, problem: Problem, draft: Plan) -> str:
    priced = _priced(problem)
    possible = [index for index in priced if problem.windows_for(index)]
    if not priced:
        return "Nothing can be planned: no component that has costs has a forecast on the calendar."
    if not possible:
        trains = {problem.components[index].train for index in priced}
        if any(window.trains & trains for window in problem.windows):
            return (
                "No overhaul is possible: each takes longer than any window in which its train "
                "can be spared."
            )
        return (
            "No overhaul is possible: no season can spare a train, so there is no window. "
            "Lower a season's demand on the Seasons page, or leave a gap between two seasons."
        )
    cheapest, currency = (
        min(problem.costs(i).overhaul for i in possible),
        plant_costs(view).currency,
    )
    if draft.budget is not None and draft.budget < cheapest:
        budget = money(draft.budget, currency) if draft.budget else "zero"
        least = money(cheapest, currency)
        return f"A budget of {budget} buys no overhaul: the cheapest costs {least}."
    within = " within the budget" if draft.budget is not None else ""
    other = " other" if draft.dropped else ""
    if draft.goal == "risk":
        return f"No{other} overhaul{within} would lower the risk noticeably."
    return f"No{other} overhaul{within} pays for itself yet."


def plan_notes(view: View, problem: Problem, draft: Plan, jobs: Jobs) -> Iterator[str]:
    plant, costs, found = view.plant, plant_costs(view), outlooks(view)
    if draft.budget is not None and problem.spend(jobs) > draft.budget * (1 + 1e-9):
        over = money(problem.spend(jobs) - draft.budget, costs.currency)
        yield f"The fixed jobs alone pass the budget by {over}."
    if costs.shortfall_per_day is None:
        yield "The cost of a day's shortfall is not set, so falling short counts as free."

    planned = {one.name: one for one in problem.components}
    unpriced, timeless, unrenewable = {}, {}, []
    for name in filter(plant.assets.__contains__, planned):
        kind = plant.assets[name].kind
        if name not in found or found[name].on_calendar(view.now) is None:
            continue
        if kind not in view.settings(KindCosts):
            unpriced[kind or plant.label(name)] = True
        elif planned[name].costs is None and found[name].units_per_day is None:
            timeless[kind] = True
        elif planned[name].costs is None:
            unrenewable.append(plant.label(name))
    if unpriced:
        yield (
            f"No costs are set for {listing(list(unpriced))}. They count in the risk, "
            "but get no overhaul, and their failures count as free."
        )
    if timeless:
        yield f'To plan for {listing(list(timeless))}, set its "Time units a day" on the Data page.'
    if unrenewable:
        yield (
            f"The life of a new one is not known for {listing(unrenewable)}, so no overhaul is "
            "planned. Give the kind an assumed life on the Data page."
        )
    if over_limit := [found[name].label for name in planned if name in found and found[name].over]:
        yield f"Past the limit or failed, and so counted as a failure today: {listing(over_limit)}."
    if waiting := _left_down(view, problem, jobs):
        yield (
            f"With no repair time, this plan leaves {listing(waiting)} down until an overhaul "
            "fits in. Give the mean days to repair below, or renew it now and log that on Data."
        )
    yield from season_risks(view).caveats
    if not is_small(view) and (error := max(r.error for r in assessed(view, draft.years))) > 0.005:
        yield f"In a plant this large, each risk is simulated to within ±{196 * error:.0f} points."
    yield from _window_notes(view, problem, draft)


def _left_down(view: View, problem: Problem, jobs: Jobs) -> list[str]:
    """The components that are down today, and that nothing puts right within a month."""
    found, repairs = outlooks(view), view.settings(Failures)
    soon = {problem.components[job.component].name for job in jobs if job.start < _SOON_DAYS}
    down = (found[one.name] for one in problem.components if one.name in found)
    return [
        one.label
        for one in down
        if one.over
        and one.asset not in soon
        and not repairs.get(one.kind or "", Failures()).repair_days
    ]


def risks_left(
    view: View, seasons: Sequence[SeasonSpan], headline: int, plan: Outcome
) -> Iterator[str]:
    """The recommendation names one season, and must not hide another that stays at risk."""
    high = [
        f"{season.name} ({plan.chance(index)})"
        for index, season in enumerate(seasons)
        if index != headline and plan.risks[index] > view.info.tolerance
    ]
    if high and plan.jobs:
        yield f"Even with this plan, the risk is above the tolerance in {listing(high)}."


def _window_notes(view: View, problem: Problem, draft: Plan) -> Iterator[str]:
    usable = {index: problem.windows_for(index) for index in _priced(problem)}
    if not any(usable.values()):
        return

    def labels(indices: list[int]) -> str:
        return listing([view.plant.label(problem.components[index].name) for index in indices])

    if never := [index for index, windows in usable.items() if not windows]:
        yield f"No season can spare {labels(never)} for as long as an overhaul takes."
    for year in range(draft.years):
        first, end = 365 * year, 365 * (year + 1)

        def fits(index: int, window: int, first: int = first, end: int = end) -> bool:
            starts = problem.starts(index, window)
            return starts[0] < end and starts[-1] >= first

        shut = [i for i, own in usable.items() if own and not any(fits(i, w) for w in own)]
        if shut:
            since = view.as_of + timedelta(days=first)
            yield f"The year from {since:%B %Y} has no window for {labels(shut)}."
