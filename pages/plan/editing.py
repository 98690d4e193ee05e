"""Changing the question, and pinning, moving and dropping jobs. Only saving stores anything."""

from datetime import date
from typing import Any

from dash import Input, Output, State, ctx, no_update, set_props

from wearline.components.controls import button, date_input, field, number_input, select
from wearline.components.layout import toolbar
from wearline.models.errors import WearlineError
from wearline.pages.plan.ids import Ids
from wearline.pages.plan.results import ADD
from wearline.pages.wiring import Wiring, notify, parse_date
from wearline.services.editing import version_of
from wearline.services.planning import drafts
from wearline.services.planning.costs import plant_costs
from wearline.services.planning.drafts import Plan, PlannedJob
from wearline.services.planning.plans import save_plan
from wearline.services.roles import Role
from wearline.services.view import View

_GOALS = {"cost": "Lowest expected cost", "risk": "Lowest risk"}
_YEARS = {"1": "1 year", "2": "2 years", "3": "3 years"}
_QUESTION = (Ids.GOAL, Ids.YEARS, Ids.BUDGET, Ids.CREWS, Ids.MARGIN)
_LATER: dict[str, Any] = {"prevent_initial_call": True}


def stored(draft: Plan) -> dict[str, Any]:
    return draft.model_dump(mode="json")


def question_fields(view: View, draft: Plan) -> list[Any]:
    currency = plant_costs(view).currency
    budget = number_input(Ids.BUDGET, draft.budget, placeholder="No limit", debounce=600)
    return [
        field("Aim for", select(Ids.GOAL, _GOALS, draft.goal), width=180),
        field("Over", select(Ids.YEARS, _YEARS, str(draft.years)), width=100),
        field(f"Budget in all ({currency})" if currency else "Budget in all", budget, width=135),
        field("Crews", number_input(Ids.CREWS, draft.crews, debounce=600), width=60),
        field("Margin (days)", number_input(Ids.MARGIN, draft.margin_days, debounce=600), width=85),
    ]


def job_tools(choices: dict[str, str]) -> Any:
    return toolbar(
        field("Job", select(Ids.JOB, choices, None, placeholder="Choose a job"), width=230),
        button("Pin or unpin", Ids.PIN, "pin-angle"),
        button("Drop", Ids.DROP, "x-lg"),
        field("First day", date_input(Ids.START), width=140),
        button("Move or add", Ids.MOVE, "calendar-event"),
        button("Plan afresh", Ids.AFRESH, "arrow-counterclockwise"),
    )


def _chosen(key: str | None) -> tuple[str, date | None]:
    """The asset, and the job's start unless it is a new one."""
    if not key:
        raise WearlineError("Choose a job first: in the list, the table or the chart.")
    start, _, asset = key.partition("/")
    return asset, None if key.startswith(ADD) else parse_date(start)


def _edited(view: View, draft: Plan, action: str, key: str | None, start: str | None) -> Plan:
    if action == Ids.AFRESH:
        set_props(Ids.JOB, {"value": ""})
        return drafts.afresh(draft)
    asset, was = _chosen(key)
    if action == Ids.MOVE or (action == Ids.PIN and was is None):
        day = parse_date(start, "The first day")
        moved = drafts.pinned(view, draft, asset, day, was)
        set_props(Ids.JOB, {"value": f"{day}/{asset}"})
        return moved
    if was is None:
        raise WearlineError("That job is not in the plan, so there is nothing to drop.")
    job = PlannedJob(asset=asset, start=was)
    if action == Ids.DROP:
        set_props(Ids.JOB, {"value": ""})
        return drafts.dropped(draft, job)
    if job in draft.pinned:
        return drafts.released(draft, job)
    return drafts.pinned(view, draft, asset, was, was)


def callbacks(wire: Wiring) -> None:
    draft_state = State(Ids.DRAFT, "data")

    def draft_output() -> Output:
        return Output(Ids.DRAFT, "data", allow_duplicate=True)

    @wire.reads(draft_output(), *(Input(id, "value") for id in _QUESTION), draft_state, **_LATER)
    def ask(view: View, *values: Any) -> Any:
        goal, years, budget, crews, margin = (None if v == "" else v for v in values[:-1])
        old = Plan.of(**values[-1])
        new = old.changed(
            goal=goal,
            years=years,
            budget=budget,
            crews=old.crews if crews is None else crews,
            margin_days=margin or 0,
        )
        return no_update if new == old else stored(new.changed(jobs=()))

    @wire.reads(
        draft_output(),
        *(Input(id, "n_clicks") for id in (Ids.MOVE, Ids.PIN, Ids.DROP, Ids.AFRESH)),
        State(Ids.JOB, "value"),
        State(Ids.START, "value"),
        draft_state,
        **_LATER,
    )
    def edit(view: View, *values: Any) -> Any:
        *clicks, key, start, data = values
        if not any(clicks):
            return no_update
        return stored(_edited(view.waiting(), Plan.of(**data), ctx.triggered_id, key, start))

    @wire.writes(
        Role.ENGINEER,
        draft_output(),
        Output(Ids.SEEN, "data"),
        Input(Ids.SAVE, "n_clicks"),
        draft_state,
        State(Ids.SEEN, "data"),
    )
    def save(view: View, _: int, data: dict, seen: str) -> Any:
        saved = save_plan(view, Plan.of(**data), seen)
        notify("The plan is saved. Its jobs keep their dates until you plan afresh.")
        return stored(saved), version_of(saved)

    in_browser = wire.app.clientside_callback
    choose = f'if (key) dash_clientside.set_props("{Ids.JOB}", {{value: key}});'
    in_browser(
        f"(click) => {{ const key = click?.points[0].customdata; {choose} }}",
        Input(Ids.GANTT, "clickData"),
        **_LATER,
    )
    in_browser(
        f"(rows) => {{ const key = rows?.[0]?.id; {choose} }}",
        Input(Ids.JOBS, "selectedRows"),
        **_LATER,
    )
    in_browser(
        r"(key) => /^\d/.test(key ?? '') ? key.slice(0, 10) : dash_clientside.no_update",
        Output(Ids.START, "value"),
        Input(Ids.JOB, "value"),
        **_LATER,
    )
