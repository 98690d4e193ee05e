"""What the Plan page shows of an answer."""

from collections.abc import Sequence
from typing import Any

from dash import html

from wearline.components.graph import graph
from wearline.components.layout import answer, card, figures, hint, stack
from wearline.components.plan_figures import budget_figure, gantt_figure, gantt_rows
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table
from wearline.models.money import money
from wearline.models.planning.picture import BudgetPoint, Outcome
from wearline.models.wording import count, listing
from wearline.pages.page import href
from wearline.pages.plan.ids import Ids
from wearline.services.planning.answer import EXPLAINED, PlanAnswer
from wearline.services.view import View

ADD = "add/"
"""Before an asset's name, in place of a job's key: a job that is not in the plan yet."""


def headline(found: PlanAnswer) -> Any:
    return answer(found.sentence, found.detail)


def summary(found: PlanAnswer) -> Any:
    def figure(value: str, meaning: str) -> Any:
        return html.Div([html.Div(value, className="stat-value"), hint(meaning)])

    def policy(one: Outcome) -> Any:
        work = f"{count(one.jobs, 'job')}, {money(one.bill.overhauls, found.currency)}"
        return html.Div(
            [
                html.Div(
                    [html.Strong(one.name), html.Span(work if one.jobs else "", className="hint")]
                ),
                figure(one.chance(found.headline), f"Risk in {found.season.name}"),
                figure(money(one.bill.total, found.currency), "Expected cost"),
            ],
            className="stat policy chosen" if one is found.plan else "stat policy",
        )

    return stack(figures(*map(policy, found.outcomes)), *map(notice, found.notes))


def gantt(found: PlanAnswer) -> list[Any]:
    rows = len(gantt_rows(found.jobs))
    hidden = len({job.asset for job in found.jobs}) - rows
    figure = gantt_figure(found.jobs, found.seasons, found.nothing, found.plan, found.currency)
    return [
        graph(figure, Ids.GANTT, max(120 + 22 * rows, 270), config={"displayModeBar": False}),
        hint(found.verdict, f" The table has {count(hidden, 'component')} more." if hidden else ""),
    ]


def curve(found: PlanAnswer, points: Sequence[BudgetPoint]) -> Any:
    figure = budget_figure(points, found.seasons, found.headline, found.plan, found.currency)
    return graph(figure, height=290, config={"displayModeBar": False})


def jobs_table(view: View, found: PlanAnswer) -> list[Any]:
    def amount(value: float) -> Cell:
        return Cell(money(value, found.currency), value)

    columns = [
        Column("Component", 125),
        Column("Dates", 185),
        Column("Cost", 95, numeric=True),
        Column("Risk removed", 190, hint="How much higher that season's risk is without this job"),
        Column(
            "Cost of waiting a year",
            120,
            numeric=True,
            hint="The rise in expected cost if only this job is done a year later",
        ),
        Column(
            "Status", 90, hint="A pinned job keeps its date; a saved one until the question changes"
        ),
    ]
    rows = [
        [
            Cell(job.label, href=href(view, "degradation", asset=job.asset)),
            Cell(job.dates, str(job.start)),
            amount(job.cost),
            Cell(job.risk_text, job.risk_removed),
            amount(job.cost_of_waiting),
            job.status,
        ]
        for job in found.jobs
    ]
    keys = [job.key for job in found.jobs]
    plant = view.plant
    dropped = [
        f"{plant.label(job.asset)} ({job.start:%b %Y})"
        for job in found.draft.dropped
        if job.asset in plant.assets and job.start >= found.as_of
    ]
    return [
        table(Ids.JOBS, columns, rows, keys, most_rows=9, empty="The plan has no jobs"),
        hint(f"Dropped or moved away: {listing(dropped, 8)}.") if dropped else None,
    ]


def job_choices(view: View, found: PlanAnswer) -> dict[str, str]:
    jobs = {job.key: f"{job.label}, {job.start:%b %Y}" for job in found.jobs}
    return jobs | {ADD + asset: f"New job: {view.plant.label(asset)}" for asset in found.plannable}


def comparison(found: PlanAnswer) -> Any:
    tight = [index for index, season in enumerate(found.seasons) if season.tight][:4]
    unit = f", in {found.currency}" if found.currency else ""
    columns = [
        Column("Policy", 130),
        *(Column(f"Risk, {found.seasons[index].name}", 112, numeric=True) for index in tight),
        *(Column(part, 88, numeric=True) for part in found.plan.bill.lines),
    ]
    rows: list[Row] = []
    for one in found.outcomes:
        amounts = one.bill.lines.values()
        risks = [Cell(one.chance(index), one.risks[index]) for index in tight]
        rows.append([one.name, *risks, *(Cell(money(value, ""), value) for value in amounts)])
    return card(
        f"Risk and expected cost to {found.last_day:%B %Y}{unit}",
        table(Ids.COMPARISON, columns, rows),
        hint(EXPLAINED),
    )
