"""What each job of a plan is good for, with the plan's other jobs left as they are."""

from dataclasses import dataclass

from wearline.models.arrays import Floats
from wearline.models.planning.goals import LowestCost, LowestRisk, starts_by_component
from wearline.models.planning.problem import Job, Jobs, Problem

_YEAR = 365


@dataclass(frozen=True)
class Effect:
    """`risk_removed` is by season. `saving` and `cost_of_waiting` are in expected cost, against
    never doing the job and doing it a year later."""

    job: Job
    risk_removed: Floats
    saving: float
    cost_of_waiting: float


def effects(problem: Problem, jobs: Jobs) -> list[Effect]:
    """A plan's value is linear in one component's exposure, so one pass serves every job.

    A job that would fall after the plan's end, or on the component's next job, is just left out.
    """
    cost, risk = LowestCost(problem), LowestRisk(problem)
    starts, found = starts_by_component(jobs), []
    cost_slopes = cost.price * cost.birnbaum(cost.exposures(jobs))
    risk_slopes = risk.birnbaum(risk.exposures(jobs))

    def price(component: int, own: list[int]) -> float:
        shortfall = float(cost.exposure(component, own) @ cost_slopes[component])
        return cost.own(component, own) + shortfall

    for job in jobs:
        index, later = job.component, job.start + _YEAR
        planned = list(starts[index])
        without = [start for start in planned if start != job.start]
        window = problem.window_at(later)
        moved = without
        if window in problem.windows_for(index) and window not in map(problem.window_at, without):
            latest = problem.windows[window].end - (job.end - job.start)
            moved = sorted([*without, min(later, latest)])
        more = risk.exposure(index, without) - risk.exposure(index, planned)
        now = price(index, planned)
        saving, waiting = price(index, without) - now, price(index, moved) - now
        found.append(Effect(job, more * risk_slopes[index], saving, waiting))
    return found
