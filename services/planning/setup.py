"""The stored plant as the planner takes it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

from wearline.data.settings.planning import KindCosts, Plan, PlantCosts
from wearline.data.settings.seasons import Failures, Season
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.planning.from_system import components_of, periods_of
from wearline.models.planning.problem import Costs, Problem
from wearline.models.system.risk import assess
from wearline.models.system.system import Component, Renewal, SeasonRisk, System
from wearline.models.timescale import DAY
from wearline.services.forecasts import outlooks
from wearline.services.planning.costs import cost_rows, plant_costs
from wearline.services.seasons.risks import coming_seasons
from wearline.services.seasons.setup import YEARS, setup, setup_revision
from wearline.services.view import View

MOST_COMPONENTS = 2000
_SMALL_COMPONENTS, _LARGE_EFFORT = 100, 0.25


@dataclass(frozen=True)
class Missing:
    """What must be set up before there can be a plan, and the page for it unless that is Plan."""

    title: str
    text: str
    action: str = ""
    page: str | None = None


def missing(view: View) -> Missing | None:
    if not cost_rows(view):
        return Missing(
            "No asset has a kind yet",
            "Costs and forecasts belong to a kind, such as all motors. Add readings, or give the "
            "assets a kind.",
            "Go to Data",
            "data",
        )
    if not view.settings(Season):
        return Missing(
            "The plan needs seasons",
            "A season says how many trains must run in which months, and so when one can be "
            "spared for an overhaul. In a plant with no trains, each asset counts as one.",
            "Set up seasons",
            "seasons",
        )
    if not view.settings(KindCosts):
        return Missing(
            "The plan needs costs",
            "To weigh an overhaul against a failure, Wearline needs the cost of each, for one "
            "kind at least. Fill them in below.",
        )
    return None


def problem_revision(view: View) -> Hashable:
    return setup_revision(view), view.revision(KindCosts, PlantCosts)


def date_of(view: View, day: int) -> date:
    return view.as_of + timedelta(days=day)


def system_of(view: View, years: int) -> System:
    system = setup(view, years).system
    if system is None:
        raise WearlineError("No season needs any train. Choose the trains on the Seasons page.")
    return system


def is_small(view: View) -> bool:
    """Whether the seasons can be assessed many times over while a user waits."""
    return len(system_of(view, YEARS).components) <= _SMALL_COMPONENTS


def assessed(view: View, years: int, renewals: tuple[Renewal, ...] = ()) -> tuple[SeasonRisk, ...]:
    """Each season that starts within `years`, for its `p_shortfall` and `error` alone."""
    effort = 1.0 if is_small(view) else _LARGE_EFFORT
    return view.cached(
        ("risks of a plan", years, renewals),
        setup_revision(view),
        lambda: assess(system_of(view, years), renewals, effort=effort, brief=True).seasons,
    )


def planning_problem(view: View, draft: Plan) -> Problem:
    def compute() -> Problem:
        system = system_of(view, draft.years)
        whole = replace(system, components=(*system.components, *_outside(view, system)), memo={})
        if len(whole.components) > MOST_COMPONENTS:
            raise WearlineError(
                f"The planner takes up to {MOST_COMPONENTS:,} components, and this plant has "
                f"{len(whole.components):,}. Count fewer trains on the Seasons page, or give "
                "costs for fewer kinds."
            )
        costs = {kind: Costs(**dict(own)) for kind, own in view.settings(KindCosts).items()}
        lives = {name: one.on_calendar(view.now) for name, one in outlooks(view).items()}
        ages = {
            n: life.age_days + (view.now - life.origin) / DAY for n, life in lives.items() if life
        }
        seasons = coming_seasons(view, system, assessed(view, draft.years))
        return Problem(
            components_of(whole, costs, ages),
            periods_of(whole, [season.title for season in seasons]),
            plant_costs(view).shortfall_per_day or 0.0,
        )

    problem = view.cached(("planning problem", draft.years), problem_revision(view), compute)
    return replace(problem, crews=draft.crews, margin=draft.margin_days)


def _outside(view: View, system: System) -> Iterator[Component]:
    """Components that have costs but that no demand needs. They can be overhauled at any time."""
    new_lives: dict[str, Lifetime | None] = {}
    for name, one in outlooks(view).items():
        priced = one.kind in view.settings(KindCosts) and name not in system.position
        if priced and one.kind and (life := one.on_calendar(view.now)):
            yield Component(
                name,
                None,
                life.lifetime,
                max(view.now - life.origin, 0.0) / DAY,
                new_lives.setdefault(one.kind, life.new_life),
                one.kind,
                (view.setting(Failures, one.kind) or Failures()).repair_days or 1.0,
            )


def next_windows(view: View) -> dict[str, float]:
    """When each component's train can next be spared after a time in which it cannot, in seconds
    since 1970. Those that can always be spared, or never, are left out."""
    try:
        system = system_of(view, YEARS)
    except WearlineError:
        return {}

    @cache
    def opens(train: str) -> float | None:
        needed_until = None
        for period in system.periods:
            spared = system.holds(period.demand, [train])
            if needed_until is not None and (spared or period.start > needed_until):
                return needed_until
            if not spared:
                needed_until = period.end
        return None

    days = {one.name: opens(one.train or one.name) for one in system.components}
    return {name: view.now + day * DAY for name, day in days.items() if day is not None}
