"""The seasons' risks under a plan, by the same method as on the Seasons page."""

from wearline.models.planning.from_system import renewals_of
from wearline.models.planning.problem import Jobs, Problem
from wearline.services.planning.setup import assessed, is_small, system_of
from wearline.services.seasons.risks import season_risks
from wearline.services.seasons.setup import YEARS
from wearline.services.view import View


def risk_in(view: View, years: int, problem: Problem, jobs: Jobs, season: int) -> float:
    """A season that no job comes before has the very figure of the Seasons page.

    A simulation over another span gives slightly other figures, so in a small plant the other
    seasons of that page are assessed over its span too.
    """
    system, shown = system_of(view, years), season_risks(view).seasons
    renewals = [one for one in renewals_of(problem, jobs) if one.component in system.position]
    if season < len(shown):
        if all(one.start >= system.periods[season].end for one in renewals):
            return shown[season].p_shortfall
        years = YEARS if is_small(view) else years
    horizon = system_of(view, years).horizon
    within = tuple(one for one in renewals if one.start < horizon)
    return assessed(view, years, within)[season].p_shortfall


def risks_with(view: View, years: int, problem: Problem, jobs: Jobs) -> tuple[float, ...]:
    return tuple(risk_in(view, years, problem, jobs, i) for i in range(len(problem.seasons)))
