"""Inspection study: what a plan of inspections would let a plant learn about its wear."""

import contextlib
from enum import StrEnum
from functools import partial
from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update, set_props

from wearline.components.controls import button, field, number_input, segments, select
from wearline.components.graph import graph
from wearline.components.layout import card, columns, hint, stack, toolbar
from wearline.components.status import notice, working
from wearline.components.study_figures import simulated_paths
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.states.plans import TIMINGS, Timing
from wearline.models.states.study import IntervalSearch
from wearline.pages.inspection_study import findings, form
from wearline.pages.inspection_study.form import Fields
from wearline.pages.page import Page, Query
from wearline.pages.wiring import Wiring
from wearline.services.states.chains import RateUnit
from wearline.services.states.study import EXAMPLES, Study, fitted_sources, fitted_truth
from wearline.services.view import View

_TIMING_HINTS = {
    "periodic": "At every interval from new.",
    "opportunistic": "As many inspections, but at random times, as outages allow.",
    "late": "At every interval, with nothing recorded before the late start.",
}


class Ids(StrEnum):
    ABOUT = "study-about"
    ANSWER = "study-answer"
    TIMING = "study-timing"
    PATHS = "study-paths"
    EXPORT = "study-export"
    DOWNLOAD = "study-download"
    COMPARE = "study-compare"
    AIM = "study-aim"
    WANTED = "study-wanted"
    SEARCH = "study-search"
    CANCEL = "study-cancel"
    JOB = "study-job"
    TICK = "study-tick"
    PROGRESS = "study-progress"
    FINDINGS = "study-findings"


def layout(view: View, query: Query) -> Any:
    sources = {model: f"{label}, typed parameters" for model, label in form.MODELS.items()}
    sources |= {
        f"{m}:{kind}": f"{form.MODELS[m]}, fitted to {kind}" for m, kind in fitted_sources(view)
    }
    source = query["model"] if query.get("model") in sources else "gamma"
    model, _, kind = source.partition(":")
    truth, unit, problem = EXAMPLES[model], "years", None
    if kind:
        try:
            truth = fitted_truth(view, model, kind)
            unit = RateUnit.of(view.plant.kind(kind).scale).plural
        except WearlineError as error:
            problem = notice(f"{error} These parameters are only an example.", Tone.WARNING)
    values = form.first_values(truth)
    study = form.study_of(model, values)
    sentence, details = findings.opening(study, unit)
    export = button("Download", Ids.EXPORT, "download", title="The simulated inspections, as CSV")
    return stack(
        dcc.Store(id=Ids.ABOUT, data={"model": model, "unit": unit}),
        dcc.Store(id=Ids.JOB),
        dcc.Interval(id=Ids.TICK, interval=500, disabled=True),
        html.Div(sentence, id=Ids.ANSWER, **{"aria-live": "polite"}),
        problem,
        columns(
            card("Model and plan", *form.controls(values, source, sources, unit)),
            card(
                "Simulated fleet",
                html.Div(_paths(study, "periodic", unit), id=Ids.PATHS),
                dcc.Download(id=Ids.DOWNLOAD),
                tools=[segments(Ids.TIMING, TIMINGS, "periodic"), export],
            ),
        ),
        card(
            None,
            toolbar(
                button("Compare the plans", Ids.COMPARE, "play-fill", primary=True),
                html.Span("or", className="hint study-or"),
                field("To know", select(Ids.AIM, findings.AIMS, "parameters"), width=160),
                field(
                    "Within (%)",
                    number_input(Ids.WANTED, 20 if model == "gamma" else 75),
                    width=110,
                ),
                button("Find the longest interval", Ids.SEARCH, "search", primary=True),
                html.Div(id=Ids.PROGRESS, className="study-progress"),
                button("Cancel", Ids.CANCEL, hidden=True),
            ),
        ),
        html.Div(details, id=Ids.FINDINGS),
    )


def _paths(study: Study, timing: Timing, unit: str) -> list[Any]:
    fleet = study.fleet(timing)
    paths = study.paths(fleet)
    shown = f"Each dot is an inspection. Assets shown: {len(paths)} of {study.plan.assets:,}."
    return [
        graph(simulated_paths(study.truth, fleet, paths, unit), height=270),
        hint(f"{_TIMING_HINTS[timing]} {shown}"),
    ]


def _study(about: dict[str, str], values: tuple) -> Study:
    return form.study_of(about["model"], dict(zip(Fields, values, strict=True)))


def _cancel(view: View, job_id: str | None) -> None:
    with contextlib.suppress(WearlineError):
        view.workspace.jobs.get(job_id).cancel()


def _show_running(running: bool) -> None:
    set_props(Ids.TICK, {"disabled": not running})
    set_props(Ids.CANCEL, {"hidden": not running})
    for id in (Ids.COMPARE, Ids.SEARCH):
        set_props(id, {"disabled": running})


def callbacks(wire: Wiring) -> None:
    about, job_id = State(Ids.ABOUT, "data"), State(Ids.JOB, "data")
    fields = [State(id, "value") for id in Fields]
    reads = partial(wire.reads, prevent_initial_call=True)

    @reads(
        Output(Ids.PATHS, "children"),
        Output(Ids.ANSWER, "children"),
        Output(Ids.FINDINGS, "children"),
        Input(Ids.TIMING, "value"),
        *(Input(id, "value") for id in Fields),
        about,
        job_id,
        inline=True,
    )
    def preview(view: View, timing: Timing, *values: Any) -> Any:
        study, unit = _study(values[-2], values[:-2]), values[-2]["unit"]
        if ctx.triggered_id == Ids.TIMING:
            return _paths(study, timing, unit), no_update, no_update
        # Findings for other inputs would now mislead.
        _cancel(view, values[-1])
        return _paths(study, timing, unit), *findings.opening(study, unit)

    @reads(
        Output(Ids.DOWNLOAD, "data"),
        Input(Ids.EXPORT, "n_clicks"),
        State(Ids.TIMING, "value"),
        about,
        *fields,
    )
    def download(view: View, _: int, timing: Timing, about: dict, *values: Any) -> Any:
        text = _study(about, values).as_csv(timing, about["unit"])
        return {"content": text, "filename": "simulated-inspections.csv", "type": "text/csv"}

    @reads(
        Output(Ids.JOB, "data"),
        Input(Ids.COMPARE, "n_clicks"),
        Input(Ids.SEARCH, "n_clicks"),
        State(Ids.AIM, "value"),
        State(Ids.WANTED, "value"),
        about,
        *fields,
    )
    def start(view: View, _: int, __: int, aim: Any, wanted: Any, about: dict, *values: Any) -> str:
        study, jobs = _study(about, values), view.workspace.jobs
        if ctx.triggered_id == Ids.COMPARE:
            job = jobs.start("Comparing the plans", study.compare)
        else:
            job = jobs.start("Trying intervals", partial(study.search, aim, (wanted or 0) / 100))
        _show_running(True)
        set_props(Ids.PROGRESS, {"children": working(job.title)})
        return job.id

    @reads(Input(Ids.CANCEL, "n_clicks"), job_id)
    def cancel(view: View, _: int, id: str) -> None:
        _cancel(view, id)

    @reads(
        Output(Ids.PROGRESS, "children"), Input(Ids.TICK, "n_intervals"), job_id, about, inline=True
    )
    def follow(view: View, _: int, id: str, about: dict) -> Any:
        _show_running(False)
        job = view.workspace.jobs.get(id)
        if not job.done.is_set():
            _show_running(True)
            return working(f"{job.title}, {job.share:.0%}".replace("%", " %"), job.share)
        if job.error:
            raise WearlineError(job.error)
        if job.cancelled or job.result is None:
            return hint("The study was cancelled.")
        write = findings.search if isinstance(job.result, IntervalSearch) else findings.comparison
        sentence, details = write(job.result, about["unit"])
        set_props(Ids.ANSWER, {"children": sentence})
        set_props(Ids.FINDINGS, {"children": details})
        return None


PAGE = Page("inspection-study", "Inspection study", "Engineer", "calendar-check", layout, callbacks)
