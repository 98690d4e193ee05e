"""The recommended plan, beside doing nothing and overhauling by age."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from wearline.data.settings.planning import Plan, PlannedJob
from wearline.models.money import money
from wearline.models.planning.budgets import plans_by_budget
from wearline.models.planning.by_age import plan_by_age
from wearline.models.planning.effects import effects
from wearline.models.planning.goals import LowestCost, LowestRisk
from wearline.models.planning.picture import BudgetPoint, DatedJob, Outcome, SeasonSpan
from wearline.models.planning.problem import Jobs, Problem
from wearline.models.planning.search import Search, Solution
from wearline.models.progress import Progress
from wearline.models.wording import count, listing, percent
from wearline.services.planning.costs import plant_costs
from wearline.services.planning.drafts import afresh, fixed_jobs
from wearline.services.planning.notes import plan_notes, why_no_jobs
from wearline.services.planning.setup import (
    QUICK_COMPONENTS,
    planning_problem,
    problem_revision,
    risks_with,
)
from wearline.services.view import View

_TELLING = 0.25
"""The season to speak of is the first that loses this share of the most that any does."""


@dataclass(frozen=True)
class PlanAnswer:
    """`headline` is the position in `seasons` of the first tight one that the plan helps.

    `free` is the planner's own plan, where the draft fixes or drops jobs. `verdict` says whether
    the plan is optimal, and `reason` why it has no jobs.
    """

    draft: Plan
    as_of: date
    currency: str
    seasons: tuple[SeasonSpan, ...]
    headline: int
    jobs: tuple[DatedJob, ...]
    plannable: tuple[str, ...]
    nothing: Outcome
    by_age: Outcome
    plan: Outcome
    free: Outcome | None
    optimal: bool
    verdict: str
    reason: str
    notes: tuple[str, ...]

    @property
    def outcomes(self) -> list[Outcome]:
        return [one for one in (self.nothing, self.by_age, self.free, self.plan) if one]

    @property
    def season(self) -> SeasonSpan:
        return self.seasons[self.headline]

    @property
    def last_day(self) -> date:
        return self.seasons[-1].end - timedelta(days=1)

    @property
    def main_jobs(self) -> list[DatedJob]:
        """Those that end before the headline season does, the most useful first."""
        early = [job for job in self.jobs if job.end <= self.season.end] or list(self.jobs)
        return sorted(early, key=lambda job: (-round(job.risk_removed, 3), -job.saving))

    @property
    def sentence(self) -> str:
        if not self.jobs:
            return self.reason
        first = self.main_jobs[0]
        text = f"Overhaul {first.label} in {first.start:%B %Y}"
        if len(self.jobs) > 1:
            text += (
                f", with {count(len(self.jobs) - 1, 'other job')} by {self.jobs[-1].start:%B %Y}"
            )
        before, after = (percent(one.risks[self.headline]) for one in (self.nothing, self.plan))
        change = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        return f"{text}: the risk of {self.season.name} {change}."

    @property
    def detail(self) -> str:
        if not self.jobs:
            risk = percent(self.nothing.risks[self.headline])
            return f"With no overhaul, the risk of {self.season.name} is {risk}."

        def against(other: Outcome, name: str) -> str:
            saved = other.bill.total - self.plan.bill.total
            if abs(saved) < 1e-9 * abs(other.bill.total):
                return f"the same as {name}"
            return f"{money(abs(saved), self.currency)} {'below' if saved > 0 else 'above'} {name}"

        both = [against(self.nothing, "doing nothing"), against(self.by_age, "overhauling by age")]
        spend = money(self.plan.bill.overhauls, self.currency)
        return f"The work costs {spend}. The expected cost in all is {listing(both)}."


def plan(view: View, draft: Plan) -> PlanAnswer:
    def compute(view: View, progress: Progress) -> PlanAnswer:
        return _answer(view, draft, progress)

    return view.slow(("plan", draft), problem_revision(view), "Planning the overhauls", compute)


def _answer(view: View, draft: Plan, progress: Progress) -> PlanAnswer:
    problem = planning_problem(view, draft)
    fixed, cost = fixed_jobs(view, problem, draft), LowestCost(problem)
    goal = cost if draft.goal == "cost" else LowestRisk(problem)
    search = Search(goal, fixed.pins, fixed.dropped)
    found = search.best(draft.budget, progress=lambda share: progress(0.7 * share))

    def outcome(name: str, jobs: Jobs) -> Outcome:
        return Outcome(
            name, len(jobs), risks_with(view, draft.years, problem, jobs), cost.bill(jobs)
        )

    nothing, chosen = outcome("Do nothing", ()), outcome("This plan", found.jobs)
    progress(0.8)
    by_age = outcome("Overhaul by age", plan_by_age(problem, draft.budget))
    progress(0.9)
    free = None
    if fixed.pins or fixed.dropped:
        own = plan(view, afresh(draft)).plan
        free = Outcome("Planned afresh", own.jobs, own.risks, own.bill)
    seasons = _season_spans(view, problem)
    return PlanAnswer(
        draft=draft,
        as_of=view.as_of,
        currency=plant_costs(view).currency,
        seasons=seasons,
        headline=_headline(seasons, problem, nothing, free or chosen),
        jobs=_dated(view, problem, draft, found.jobs),
        plannable=tuple(c.name for i, c in enumerate(problem.components) if problem.windows_for(i)),
        nothing=nothing,
        by_age=by_age,
        plan=chosen,
        free=free,
        optimal=found.optimal,
        verdict=_verdict(view, draft, found, constrained=free is not None),
        reason="" if found.jobs else why_no_jobs(view, problem, draft),
        notes=(*fixed.notes, *plan_notes(view, problem, draft, found.jobs)),
    )


def _season_spans(view: View, problem: Problem) -> tuple[SeasonSpan, ...]:
    trains = list(problem.members)

    def spare(period: int) -> int:
        """How many trains it can do without, taking them in order."""
        out = frozenset[str]()
        for train in trains:
            out = out | {train} if problem.can_spare(period, out | {train}) else out
        return len(out)

    spares = [spare(index) for index, period in enumerate(problem.periods) if period.demand]
    return tuple(
        SeasonSpan(one.name, _day(view, one.start), _day(view, one.end), count == min(spares))
        for one, count in zip(problem.seasons, spares, strict=True)
    )


def _day(view: View, day: int) -> date:
    return view.as_of + timedelta(days=day)


def _headline(
    seasons: tuple[SeasonSpan, ...], problem: Problem, nothing: Outcome, chosen: Outcome
) -> int:
    tight = [index for index, season in enumerate(seasons) if season.tight]
    coming = [index for index in tight if problem.seasons[index].start > 0] or tight
    removed = [nothing.risks[index] - chosen.risks[index] for index in coming]
    helped = (
        i for i, own in zip(coming, removed, strict=True) if own > _TELLING * max(removed) > 0
    )
    return next(helped, coming[0])


def _dated(view: View, problem: Problem, draft: Plan, jobs: Jobs) -> tuple[DatedJob, ...]:
    found = []
    for effect in effects(problem, jobs):
        job, one = effect.job, problem.components[effect.job.component]
        planned = PlannedJob(asset=one.name, start=_day(view, job.start))
        most = int(np.argmax(effect.risk_removed >= _TELLING * effect.risk_removed.max()))
        found.append(
            DatedJob(
                asset=one.name,
                label=view.plant.label(one.name),
                train=view.plant.label(one.train) if one.train != one.name else "",
                start=planned.start,
                days=job.end - job.start,
                cost=problem.spend([job]),
                risk_removed=max(float(effect.risk_removed[most]), 0.0),
                season=problem.seasons[most].name,
                saving=effect.saving,
                cost_of_waiting=effect.cost_of_waiting,
                status="Pinned"
                if planned in draft.pinned
                else "Saved"
                if job.pinned
                else "Proposed",
            )
        )
    return tuple(found)


def _verdict(view: View, draft: Plan, found: Solution, constrained: bool) -> str:
    given = ", given the fixed and dropped jobs" if constrained else ""
    if found.optimal:
        return f"Optimal{given}: no other choice of components and windows does better."
    gap = money(found.gap, plant_costs(view).currency)
    bound = f" No plan can be more than {gap} cheaper." if draft.goal == "cost" else ""
    return f"The best that a heuristic search found{given}; it is not proven optimal.{bound}"


def budget_curve(view: View, draft: Plan) -> tuple[BudgetPoint, ...]:
    """The lowest risk at each of several budgets, up to the one past which little is gained."""
    draft = draft.changed(goal="risk", budget=None, jobs=())

    def compute(view: View, progress: Progress) -> tuple[BudgetPoint, ...]:
        problem = planning_problem(view, draft)
        fixed = fixed_jobs(view, problem, draft)
        tries = 14 if len(problem.components) <= QUICK_COMPONENTS else 3
        plans = plans_by_budget(
            problem, fixed.pins, fixed.dropped, tries, lambda s: progress(s / 2)
        )
        points = []
        for done, jobs in enumerate(plans):
            progress(0.5 + done / len(plans) / 2)
            names = dict.fromkeys(problem.components[job.component].name for job in jobs)
            risks = risks_with(view, draft.years, problem, jobs)
            points.append(
                BudgetPoint(problem.spend(jobs), risks, tuple(map(view.plant.label, names)))
            )
        return tuple(points)

    return view.slow(("budget curve", draft), problem_revision(view), "Trying budgets", compute)


def save_plan(view: View, draft: Plan, seen: str | None = None) -> Plan:
    """Store the question with the jobs that answer it. Returns what was stored."""
    jobs = plan(view.waiting(), draft).jobs
    planned = tuple(PlannedJob(asset=job.asset, start=job.start) for job in jobs)
    saved = draft.changed(jobs=planned, pinned=[job for job in draft.pinned if job in planned])
    with view.write() as transaction:
        transaction.save("", saved, seen=seen)
    return saved
