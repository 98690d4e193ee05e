"""The recommended plan, beside doing nothing and overhauling by age."""

from dataclasses import replace

from wearline.data.settings.planning import Plan, PlannedJob
from wearline.models.errors import WearlineError
from wearline.models.money import money
from wearline.models.planning.budgets import plans_by_budget
from wearline.models.planning.by_age import plan_by_age
from wearline.models.planning.goals import LowestCost, LowestRisk
from wearline.models.planning.picture import BudgetPoint, Outcome, SeasonSpan
from wearline.models.planning.problem import Jobs, Problem
from wearline.models.planning.search import Search, Solution
from wearline.models.progress import Progress
from wearline.services.planning.answer import PlanAnswer
from wearline.services.planning.costs import plant_costs
from wearline.services.planning.drafts import afresh, fixed_jobs
from wearline.services.planning.jobs import dated_jobs, first_telling
from wearline.services.planning.notes import plan_notes, risks_left, why_no_jobs
from wearline.services.planning.risks import risks_with
from wearline.services.planning.setup import date_of, is_small, planning_problem, problem_revision
from wearline.services.seasons.risks import season_risks
from wearline.services.view import View


def plan(view: View, draft: Plan) -> PlanAnswer:
    def compute(view: View, progress: Progress) -> PlanAnswer:
        return _answer(view, draft, progress)

    depends = problem_revision(view), view.info.tolerance
    return view.slow(("plan", draft), depends, "Planning the overhauls", compute)


def _answer(view: View, draft: Plan, progress: Progress) -> PlanAnswer:
    problem = planning_problem(view, draft)
    if not any(one.costs for one in problem.components) and season_risks(view).season().unknown:
        raise WearlineError(
            "Nothing can be planned, because nothing that the seasons need has a forecast. Add "
            "readings and a limit, or an assumed life, on the Data page."
        )
    fixed, cost = fixed_jobs(view, problem, draft), LowestCost(problem)
    found = _solution(view, draft, lambda share: progress(0.7 * share))

    def outcome(name: str, jobs: Jobs) -> Outcome:
        return Outcome(
            name, len(jobs), risks_with(view, draft.years, problem, jobs), cost.bill(jobs)
        )

    nothing, chosen = outcome("Do nothing", ()), outcome("This plan", found.jobs)
    progress(0.8)
    by_age = outcome("Overhaul by age", plan_by_age(problem, draft.budget))
    progress(0.9)
    constrained, free = bool(fixed.pins or fixed.dropped), None
    if constrained and (own := plan(view, afresh(draft)).plan) != chosen:
        free = Outcome("Planned afresh", own.jobs, own.risks, own.bill)
    seasons = _season_spans(view, problem)
    headline = _headline(seasons, problem, nothing, free or chosen)
    return PlanAnswer(
        draft=draft,
        as_of=view.as_of,
        currency=plant_costs(view).currency,
        seasons=seasons,
        headline=headline,
        jobs=dated_jobs(view, problem, draft, found.jobs),
        plannable=tuple(c.name for i, c in enumerate(problem.components) if problem.windows_for(i)),
        nothing=nothing,
        by_age=by_age,
        plan=chosen,
        free=free,
        optimal=found.optimal,
        verdict=_verdict(view, draft, found, constrained),
        reason="" if found.jobs else why_no_jobs(view, problem, draft),
        notes=(
            *risks_left(view, seasons, headline, chosen),
            *fixed.notes,
            *plan_notes(view, problem, draft, found.jobs),
        ),
    )


def _solution(view: View, draft: Plan, progress: Progress) -> Solution:
    def compute() -> Solution:
        problem = planning_problem(view, draft)
        fixed = fixed_jobs(view, problem, draft)
        if draft.jobs:
            # Around fixed jobs a heuristic may find a little more, and then a plan would change
            # by being saved.
            before = _solution(view, draft.changed(jobs=()), progress)
            if set(before.jobs) == set(fixed.pins):
                return replace(before, jobs=tuple(sorted(fixed.pins)))
        goal = LowestCost(problem) if draft.goal == "cost" else LowestRisk(problem)
        return Search(goal, fixed.pins, fixed.dropped).best(draft.budget, progress=progress)

    return view.cached(("plan's jobs", draft), problem_revision(view), compute)


def _season_spans(view: View, problem: Problem) -> tuple[SeasonSpan, ...]:
    return tuple(
        SeasonSpan(one.name, date_of(view, one.start), date_of(view, one.end), tight)
        for one, tight in zip(problem.periods, problem.tight, strict=True)
        if one.demand
    )


def _headline(
    seasons: tuple[SeasonSpan, ...], problem: Problem, nothing: Outcome, chosen: Outcome
) -> int:
    tight = [index for index, season in enumerate(seasons) if season.tight]
    coming = [index for index in tight if problem.seasons[index].start > 0] or tight
    return coming[first_telling([nothing.risks[index] - chosen.risks[index] for index in coming])]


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
        tries = 10 if is_small(view) else 3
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


def is_saved(view: View, answer: PlanAnswer) -> bool:
    proposed = any(job.status == "Proposed" for job in answer.jobs)
    return answer.draft == view.setting(Plan) and not proposed


def save_plan(view: View, draft: Plan, seen: str | None = None) -> Plan:
    """Store the question with the jobs that answer it. Returns what was stored."""
    jobs = plan(view.waiting(), draft).jobs
    planned = tuple(PlannedJob(asset=job.asset, start=job.start) for job in jobs)
    saved = draft.changed(jobs=planned, pinned=[job for job in draft.pinned if job in planned])
    with view.write() as transaction:
        transaction.save("", saved, seen=seen)
    return saved
