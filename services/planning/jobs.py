"""A plan's jobs on the calendar, each with what it is good for."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from wearline.data.settings.planning import Plan, PlannedJob
from wearline.models.arrays import Floats
from wearline.models.planning.effects import Effect, effects
from wearline.models.planning.picture import DatedJob
from wearline.models.planning.problem import Jobs, Problem
from wearline.services.planning.risks import risk_in
from wearline.services.planning.setup import date_of, is_small
from wearline.services.view import View

_TELLING = 0.25
_MOST_ASSESSED, _LEAST_ASSESSED = 8, 0.005


def first_telling(removed: Sequence[float] | Floats) -> int:
    """The season to speak of: the first that loses a fair share of the most that any does."""
    return int(np.argmax(np.asarray(removed) > _TELLING * max(*removed, 0.0)))


def dated_jobs(view: View, problem: Problem, draft: Plan, jobs: Jobs) -> tuple[DatedJob, ...]:
    """The largest risks removed are assessed as the plan's own risks are, so that they add up on
    the page. The small ones would drown in a simulation's noise, and come from the planner."""
    found = effects(problem, jobs)
    ranked = sorted(found, key=lambda effect: -effect.risk_removed.max())
    largest = {effect.job for effect in ranked[:_MOST_ASSESSED] if is_small(view)}

    def removed(effect: Effect, season: int) -> float:
        if effect.job not in largest or effect.risk_removed[season] < _LEAST_ASSESSED:
            return float(effect.risk_removed[season])
        others = tuple(job for job in jobs if job != effect.job)
        without, kept = (risk_in(view, draft.years, problem, own, season) for own in (others, jobs))
        return without - kept

    def dated(effect: Effect) -> DatedJob:
        job, season = effect.job, first_telling(effect.risk_removed)
        one, start = problem.components[job.component], date_of(view, job.start)
        status: Literal["Proposed", "Saved", "Pinned"] = "Saved" if job.pinned else "Proposed"
        low, median, high = (date_of(view, day) for day in one.course.ends([0.05, 0.5, 0.95]))
        return DatedJob(
            asset=one.name,
            label=view.plant.label(one.name),
            train=view.plant.label(one.train) if one.train != one.name else "",
            start=start,
            days=job.end - job.start,
            cost=problem.spend([job]),
            risk_removed=max(removed(effect, season), 0.0),
            season=problem.seasons[season].name,
            saving=effect.saving,
            cost_of_waiting=effect.cost_of_waiting,
            status="Pinned" if PlannedJob(asset=one.name, start=start) in draft.pinned else status,
            limit=(low, median, high),
        )

    return tuple(map(dated, found))
