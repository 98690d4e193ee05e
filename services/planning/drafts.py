"""A user's changes to the plan: pinning, moving and dropping jobs, and saving the result."""

from dataclasses import dataclass
from datetime import date, timedelta

from wearline.data.settings.planning import Plan, PlannedJob
from wearline.models.errors import WearlineError
from wearline.models.planning.problem import Job, Problem
from wearline.models.planning.schedule import Diary
from wearline.models.timescale import DATES, to_seconds
from wearline.models.wording import count, listing
from wearline.services.planning.setup import planning_problem
from wearline.services.view import View


@dataclass(frozen=True)
class Fixed:
    """A draft in the planner's terms. `notes` tell of the jobs that could not be kept."""

    pins: tuple[Job, ...]
    dropped: frozenset[tuple[int, int]]
    notes: tuple[str, ...]


def saved_plan(view: View) -> Plan:
    return view.setting(Plan) or Plan()


def fixed_jobs(view: View, problem: Problem, draft: Plan) -> Fixed:
    book, notes = _Book(view, problem), []
    for job in dict.fromkeys((*draft.pinned, *draft.jobs)):
        try:
            book.add(job)
        except WearlineError as error:
            # Work that is over has nothing more to tell; its renewal is in the events.
            if (view.as_of - job.start).days < 366 and not _was_done(view, job):
                notes.append(f"A fixed job is left out. {error}")
    places = (book.place(job) for job in draft.dropped)
    return Fixed(tuple(book.jobs), frozenset(filter(None, places)), tuple(notes))


def _was_done(view: View, job: PlannedJob) -> bool:
    since = to_seconds(job.start - timedelta(days=90))
    return any(event.type == "renewal" and event.time >= since for event in view.events(job.asset))


class _Book:
    """Takes jobs one by one, and says why one does not fit beside those before it."""

    def __init__(self, view: View, problem: Problem) -> None:
        self._view, self._problem = view, problem
        self._index = {one.name: index for index, one in enumerate(problem.components)}
        self._diaries = [Diary(problem, window) for window in problem.windows]
        self.jobs: list[Job] = []

    def place(self, job: PlannedJob) -> tuple[int, int] | None:
        """Its component and window."""
        window = self._problem.window_at((job.start - self._view.as_of).days)
        known = window is not None and job.asset in self._index
        return (self._index[job.asset], window) if known and window is not None else None

    def add(self, wanted: PlannedJob) -> None:
        view, problem, index = self._view, self._problem, self._index.get(wanted.asset)
        if index is None or problem.components[index].costs is None:
            raise WearlineError(f"{wanted.asset} has no forecast or no costs to plan with.")
        job = problem.job(index, (wanted.start - view.as_of).days, pinned=True)
        refusal = self._refusal(job)
        if refusal:
            when = DATES.at(to_seconds(wanted.start))
            raise WearlineError(f"{view.plant.label(wanted.asset)} cannot start {when}: {refusal}.")
        self._diaries[problem.window_at(job.start) or 0].book(job)
        self.jobs.append(job)

    def _refusal(self, job: Job) -> str:
        problem, days = self._problem, job.end - job.start
        if job.start < 0:
            return "that date is past. If the work was done, log its renewal on the Data page"
        if job.start >= problem.days:
            return "that is after the plan ends"
        window, train = problem.window_at(job.start), problem.components[job.component].train
        name = self._view.plant.label(train)
        period = int(problem.period_of_day[job.start])
        if not problem.can_spare(period, frozenset([train])):
            return f"{problem.periods[period].name} cannot spare {name}"
        if window is None or job.end > problem.windows[window].end:
            margin = f" and the margin of {problem.margin}" if problem.margin else ""
            ends = problem.periods[period].name
            return f"its {count(days, 'day')}{margin} would run past the end of {ends}"
        span, diary = problem.windows[window], self._diaries[window]
        if any(other.component == job.component for other in diary.jobs):
            return f"it already has a job in {span.name}. Move that one"
        overlap = (other for other in diary.jobs if other.start < job.end and job.start < other.end)
        others = [self._view.plant.label(problem.components[o.component].name) for o in overlap]
        if not diary.crew_free(days)[job.start - span.start]:
            return f"no crew is free because of {listing(others)}. Move that, or add a crew"
        if not diary.train_free(train, days)[job.start - span.start]:
            return f"{span.name} cannot spare {name} beside the trains that are already out then"
        return ""


def _without(jobs: tuple[PlannedJob, ...], job: PlannedJob | None) -> tuple[PlannedJob, ...]:
    return tuple(other for other in jobs if other != job)


def released(draft: Plan, job: PlannedJob | None) -> Plan:
    """The planner is free again to choose this job's date, or to leave it out."""
    return draft.changed(pinned=_without(draft.pinned, job), jobs=_without(draft.jobs, job))


def pinned(view: View, draft: Plan, asset: str, start: date, was: date | None = None) -> Plan:
    """Fix a job to `start`: a new one, or the one that started on `was`."""
    draft = released(draft, PlannedJob(asset=asset, start=was) if was else None)
    problem, job = planning_problem(view, draft), PlannedJob(asset=asset, start=start)
    book = _Book(view, problem)
    for other in fixed_jobs(view, problem, draft).pins:
        name = problem.components[other.component].name
        book.add(PlannedJob(asset=name, start=view.as_of + timedelta(days=other.start)))
    book.add(job)
    drops = [other for other in draft.dropped if book.place(other) != book.place(job)]
    if was and book.place(old := PlannedJob(asset=asset, start=was)) != book.place(job):
        # Or else the planner would put the job back where it was moved from.
        drops.append(old)
    return draft.changed(pinned=(*draft.pinned, job), dropped=drops)


def dropped(draft: Plan, job: PlannedJob) -> Plan:
    return released(draft, job).changed(dropped=(*_without(draft.dropped, job), job))


def afresh(draft: Plan) -> Plan:
    return draft.changed(jobs=(), pinned=(), dropped=())
