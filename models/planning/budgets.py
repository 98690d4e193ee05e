"""The plans with the lowest risk over a range of budgets."""

from collections.abc import Iterable
from itertools import pairwise

from wearline.models.planning.goals import LowestRisk
from wearline.models.planning.problem import Job, Jobs, Problem
from wearline.models.planning.search import Search
from wearline.models.progress import Progress, no_progress


def plans_by_budget(
    problem: Problem,
    pins: Iterable[Job],
    dropped: Iterable[tuple[int, int]],
    tries: int,
    progress: Progress = no_progress,
) -> list[Jobs]:
    """From no budget at all to the one past which little is gained, the cheapest first.

    Each try halves the span of budgets in which the curve is least well known, so that the few
    jobs that matter most show as steps of their own.
    """
    goal = LowestRisk(problem)
    search = Search(goal, pins, dropped)
    fullest = search.best(None, prove=False).jobs
    plans = {0.0: search.best(0.0, prove=False).jobs, problem.spend(fullest): fullest}
    values = {jobs: goal.value(jobs) for jobs in plans.values()}

    def unknown(span: tuple[float, float]) -> float:
        low, high = span
        width = max(problem.spend(plans[high]) - low, 0.0)
        return (values[plans[low]] - values[plans[high]]) * width

    for done in range(tries if len(plans) > 1 else 0):
        progress(done / tries)
        low, high = max(pairwise(sorted(plans)), key=unknown)
        budget = (low + problem.spend(plans[high])) / 2
        jobs = plans.setdefault(budget, search.best(budget, prove=False).jobs)
        values[jobs] = goal.value(jobs)
    kept: list[Jobs] = []
    for jobs in sorted(values, key=lambda jobs: (problem.spend(jobs), values[jobs])):
        if not kept or values[jobs] < values[kept[-1]]:
            kept.append(jobs)
    return kept
