"""The spreadsheet, the calendar and the report, of the plan that is on screen."""

from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update, set_props

from wearline.components.status import working
from wearline.models.progress import Progress
from wearline.pages.plan.ids import Ids
from wearline.pages.wiring import Wiring, notify
from wearline.services.planning.drafts import Plan
from wearline.services.planning.exports import plan_ics, plan_xlsx
from wearline.services.planning.plans import plan
from wearline.services.report.document import report_html
from wearline.services.view import View

_EXPORTS = {Ids.XLSX: (plan_xlsx, "xlsx"), Ids.ICS: (plan_ics, "ics")}
_LATER: dict[str, Any] = {"prevent_initial_call": True}


def parts() -> list[Any]:
    return [
        html.Div(id=Ids.REPORT_PROGRESS, className="panel message"),
        dcc.Store(id=Ids.REPORT_JOB),
        dcc.Interval(id=Ids.REPORT_TICK, interval=400, max_intervals=0),
        dcc.Download(id=Ids.DOWNLOAD),
    ]


def callbacks(wire: Wiring) -> None:
    @wire.reads(*(Input(id, "n_clicks") for id in _EXPORTS), State(Ids.DRAFT, "data"), **_LATER)
    def export(view: View, xlsx: int | None, ics: int | None, data: dict) -> None:
        if xlsx or ics:
            write, suffix = _EXPORTS[ctx.triggered_id]
            content = write(plan(view.waiting(), Plan.of(**data)), view.info.name)
            name = f"overhaul-plan-{view.as_of}.{suffix}"
            set_props(Ids.DOWNLOAD, {"data": dcc.send_bytes(content, name)})

    @wire.reads(
        Output(Ids.REPORT_JOB, "data"),
        Input(Ids.REPORT, "n_clicks"),
        State(Ids.DRAFT, "data", allow_optional=True),
        **_LATER,
    )
    def start_report(view: View, clicks: int | None, data: dict | None) -> Any:
        if not clicks:
            return no_update
        patient, draft = view.waiting(), Plan.of(**data) if data else None

        def write(progress: Progress) -> dict:
            text = report_html(patient, draft, progress)
            return dcc.send_bytes(text.encode(), f"report-{patient.as_of}.html")

        return view.workspace.jobs.start("Writing the report", write).id

    @wire.reads(
        Output(Ids.REPORT_PROGRESS, "children"),
        Input(Ids.REPORT_JOB, "data"),
        Input(Ids.REPORT_TICK, "n_intervals"),
        inline=True,
        **_LATER,
    )
    def deliver_report(view: View, job_id: str | None, ticks: int | None) -> Any:
        if job_id is None:
            return no_update
        job = view.workspace.jobs.get(job_id)
        if not job.done.wait(0.2):
            # One tick for each answer, so that the file cannot be sent twice.
            set_props(Ids.REPORT_TICK, {"max_intervals": (ticks or 0) + 1})
            return working(job.title, job.share)
        if job.error:
            notify(job.error, problem=True)
        else:
            set_props(Ids.DOWNLOAD, {"data": job.result})
        return None
