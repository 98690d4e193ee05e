"""The seasons' risks under a plan, by the same method as on the Seasons page."""

from wearline.models.planning.from_system import renewals_of
from wearline.models.planning.problem import Jobs, Problem
from wearline.services.planning.setup import assessed, system_of
from wearline.services.seasons.setup import YEARS
from wearline.services.view import View

_SMALL_COMPONENTS = 100


def is_small(problem: Problem) -> bool:
    """Whether the seasons can be assessed many times over while a user waits."""
    return len(problem.components) <= _SMALL_COMPONENTS


def risks_over(view: View, years: int, problem: Problem, jobs: Jobs) -> tuple[float, ...]:
    """The chance of a shortfall in each season that starts within `years`."""
    system = system_of(view, years)
    renewals = tuple(
        renewal
        for renewal in renewals_of(problem, jobs)
        if renewal.component in system.position and renewal.start < system.horizon
    )
    return tuple(risk.p_shortfall for risk in assessed(view, years, renewals))


def risk_in(view: View, years: int, problem: Problem, jobs: Jobs, season: int) -> float:
    """A simulation over another span gives slightly other figures, so the seasons that the
    Seasons page shows are assessed over its span."""
    shown = season < len(system_of(view, YEARS).periods)
    return risks_over(view, YEARS if shown else years, problem, jobs)[season]


def risks_with(view: View, years: int, problem: Problem, jobs: Jobs) -> tuple[float, ...]:
    return tuple(risk_in(view, years, problem, jobs, i) for i in range(len(problem.seasons)))
