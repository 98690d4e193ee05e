"""Plan: what to overhaul and when, and what it costs to be safe."""

from typing import Any

from dash import Input, Output, State, dcc, html, no_update, set_props

from wearline.components.controls import button
from wearline.components.layout import (
    answer,
    card,
    columns,
    empty_state,
    link_button,
    stack,
    toolbar,
)
from wearline.components.status import notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.pages.page import Page, Query, href
from wearline.pages.picking import no_assets_yet
from wearline.pages.plan import costs, downloads, editing, results
from wearline.pages.plan.ids import Ids
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.editing import version_of
from wearline.services.planning.drafts import Plan, saved_plan
from wearline.services.planning.plans import budget_curve, is_saved, plan
from wearline.services.planning.setup import Missing, missing
from wearline.services.view import Pending, View

_PARTS = (Ids.ANSWER, Ids.SUMMARY, Ids.GANTT_BOX, Ids.JOBS_BOX, Ids.DETAILS)
_LATER: dict[str, Any] = {"prevent_initial_call": True}


def layout(view: View, query: Query) -> Any:
    if not view.plant.assets:
        return no_assets_yet(view)
    lack = missing(view)
    # The parts redraw themselves, so that finished work does not wipe the forms.
    return stack(
        html.Div(_body(view, lack), id=Ids.BODY),
        costs.form(view, open=lack is not None and lack.page is None),
        dcc.Store(id=Ids.SET_UP, data=lack is None),
        *downloads.parts(),
    )


def _body(view: View, lack: Missing | None) -> Any:
    draft, report = saved_plan(view), button("Report", Ids.REPORT, "file-earmark-text")
    if lack:
        actions = [link_button(lack.action, href(view, lack.page), True)] if lack.page else []
        return empty_state(lack.title, lack.text, *actions, report, symbol="calendar-week")
    shown, choices, status = _results(view, draft)
    shown = shown or {Ids.ANSWER: answer("Working out the plan…")}
    parts = {id: html.Div(shown.get(id), id=id) for id in _PARTS}
    tools = toolbar(
        *editing.question_fields(view, draft),
        html.Div(status, id=Ids.STATUS, className="plan-status"),
        button("Save plan", Ids.SAVE, primary=True, needs="engineer"),
        button("xlsx", Ids.XLSX, "download"),
        button("iCalendar", Ids.ICS, "download"),
        report,
    )
    return stack(
        parts[Ids.ANSWER],
        html.Div(tools, className="plan-tools"),
        parts[Ids.SUMMARY],
        columns(
            card("Overhauls on the seasons", parts[Ids.GANTT_BOX]),
            card("The lowest risk that a budget can buy", html.Div(id=Ids.CURVE)),
            widths=(3, 2),
        ),
        card("Jobs", editing.job_tools(choices or {}), parts[Ids.JOBS_BOX]),
        parts[Ids.DETAILS],
        dcc.Store(id=Ids.DRAFT, data=editing.stored(draft)),
        dcc.Store(id=Ids.SEEN, data=version_of(view.setting(Plan))),
    )


def _results(view: View, draft: Plan) -> tuple[dict[Ids, Any], dict[str, str] | None, Any]:
    """Each part's content, the jobs to choose from, and the status.

    While a plan is being worked out there are no parts, so the one before stays on screen.
    """
    try:
        found = plan(view, draft)
    except Pending as pending:
        return {}, None, working(str(pending))
    except WearlineError as error:
        return dict.fromkeys(_PARTS) | {Ids.ANSWER: notice(str(error), Tone.ALARM)}, {}, None
    shown = {
        Ids.ANSWER: results.headline(found),
        Ids.SUMMARY: results.summary(found),
        Ids.GANTT_BOX: results.gantt(found),
        Ids.JOBS_BOX: results.jobs_table(view, found),
        Ids.DETAILS: results.comparison(found),
    }
    status = html.Span("Saved" if is_saved(view, found) else "Not saved", className="hint")
    return shown, results.job_choices(view, found), status


def callbacks(wire: Wiring) -> None:
    costs.callbacks(wire)
    downloads.callbacks(wire)
    editing.callbacks(wire)

    @wire.reads(
        *(Output(id, "children") for id in _PARTS),
        Output(Ids.JOB, "options"),
        Output(Ids.STATUS, "children"),
        Input(Ids.DRAFT, "data"),
        REFRESH,
        **_LATER,
    )
    def show(view: View, data: dict, _: Any) -> Any:
        shown, choices, status = _results(view, Plan.of(**data))
        options = [{"value": value, "label": label} for value, label in (choices or {}).items()]
        parts = (shown.get(id, no_update) for id in _PARTS)
        return *parts, no_update if choices is None else options, status

    # Apart from the rest, because it is slower, and a page that waits for work is drawn anew.
    @wire.reads(Output(Ids.CURVE, "children"), Input(Ids.DRAFT, "data"), REFRESH, inline=True)
    def show_curve(view: View, data: dict, _: Any) -> Any:
        draft = Plan.of(**data)
        try:
            found = plan(view, draft)
        except Pending:
            return no_update
        except WearlineError:
            return None
        return results.curve(found, budget_curve(view, draft))

    @wire.reads(Output(Ids.BODY, "children"), REFRESH, State(Ids.SET_UP, "data"), **_LATER)
    def start_or_stop_planning(view: View, _: Any, was_set_up: bool) -> Any:
        lack = missing(view)
        if was_set_up and lack is None:
            return no_update
        set_props(Ids.SET_UP, {"data": lack is None})
        return _body(view, lack)


PAGE = Page("plan", "Plan", "Operate", "calendar-week", layout, callbacks)
