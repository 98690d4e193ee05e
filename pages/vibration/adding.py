"""Uploading waveforms, with progress."""

from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, no_update, set_props

from wearline.components import controls
from wearline.components.controls import field, number_input, text_input
from wearline.components.layout import answer, card, columns, hint, link_button, stack, toolbar
from wearline.components.status import notice, working
from wearline.components.table import Column, table
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.timescale import DAY, to_seconds
from wearline.pages.page import href
from wearline.pages.shell import own_plant_prompt
from wearline.pages.wiring import Wiring, parse_date
from wearline.services.editing import require_own_plant
from wearline.services.files import NeedsOption
from wearline.services.importing.uploads import decoded
from wearline.services.roles import Role
from wearline.services.vibration import importing
from wearline.services.vibration.importing import Destination, Report, Timing
from wearline.services.view import View

_SOURCES = {
    "auto": "Whatever the files tell",
    "name": "The date in each name",
    "content": "The time in each file",
    "interval": "A fixed interval",
}
_UNITS = {"1": "seconds", "60": "minutes", "3600": "hours", f"{DAY:.0f}": "days"}
_ORDERS = {"auto": "Work it out", "day": "Day first", "month": "Month first"}


class Ids(StrEnum):
    FILES = "vibration-files"
    FOLDER = "vibration-folder"
    CHOSEN = "vibration-files-chosen"
    LAST = "vibration-files-last"
    ASSET = "vibration-add-asset"
    KIND = "vibration-add-kind"
    COLUMNS = "vibration-add-columns"
    RATE = "vibration-add-rate"
    FAILED = "vibration-add-failed"
    SOURCE = "vibration-add-source"
    INTERVAL = "vibration-add-interval"
    UNIT = "vibration-add-unit"
    START = "vibration-add-start"
    ORDER = "vibration-add-order"
    IMPORT = "vibration-import"
    CANCEL = "vibration-cancel"
    JOB = "vibration-job"
    TICK = "vibration-tick"
    RESULT = "vibration-import-result"


def layout(view: View, asset: str | None) -> Any:
    if view.simulated:
        return own_plant_prompt("Waveforms")
    names = {Ids.ASSET: view.plant.components, Ids.KIND: list(view.plant.kinds)}
    lists = [
        html.Datalist([html.Option(value=name) for name in known[:500]], id=f"{id}-list")
        for id, known in names.items()
    ]
    whose = toolbar(
        field(
            "Asset",
            text_input(Ids.ASSET, asset or "Bearing 1", list=f"{Ids.ASSET}-list"),
            width=200,
        ),
        field(
            "Its kind, if it is new",
            text_input(Ids.KIND, importing.DEFAULT_KIND, list=f"{Ids.KIND}-list"),
            width=150,
        ),
        field("Columns", text_input(Ids.COLUMNS, placeholder="All channels"), width=130),
        field("Sample rate (Hz)", number_input(Ids.RATE, placeholder="From the files"), width=130),
        dbc.Checkbox(Ids.FAILED, label="It failed at the last snapshot", value=False),
    )
    when = toolbar(
        field("Snapshot times from", controls.select(Ids.SOURCE, _SOURCES, "auto"), width=200),
        field("Interval", number_input(Ids.INTERVAL, min=0), width=110),
        field("Interval in", controls.select(Ids.UNIT, _UNITS, "1"), width=110),
        field("Date of the first, if undated", controls.date_input(Ids.START), width=170),
        field("Dates such as 03-04-2025", controls.select(Ids.ORDER, _ORDERS, "auto"), width=160),
    )
    return stack(
        answer(
            "Add one asset's waveforms to get a forecast.",
            "One file a snapshot: CSV or text, with or without a header, WAV or MAT.",
        ),
        card(
            None,
            columns(
                controls.upload(Ids.FILES, "Drop files or a zip", multiple=True),
                controls.upload(
                    Ids.FOLDER, "Or a whole folder", multiple=True, enable_folder_selection=True
                ),
            ),
            whose,
            when,
            toolbar(
                controls.button("Import", Ids.IMPORT, primary=True, needs="engineer"),
                controls.button("Cancel", Ids.CANCEL, hidden=True),
                html.P("No files are chosen yet.", Ids.CHOSEN, className="mb-1", role="status"),
            ),
            hint(
                "The interval is from one file number to the next. A zip may unpack to "
                f"{importing.MOST_ZIP_BYTES / 1e9:g} GB. An import can be undone on the Data page."
            ),
        ),
        html.Div(id=Ids.RESULT),
        *lists,
        dcc.Store(id=Ids.LAST),
        dcc.Store(id=Ids.JOB),
        dcc.Interval(id=Ids.TICK, interval=400, disabled=True),
    )


def _report(view: View, report: Report) -> Any:
    links = toolbar(
        link_button("See the forecast", href(view, "vibration", asset=report.asset), True),
        link_button("See the spectra", href(view, "vibration", asset=report.asset, tab="snapshot")),
    )
    parts = [html.P(report.sentence), *(notice(note, Tone.WARNING) for note in report.notes), links]
    if report.skipped:
        rows = [[one.file, one.reason] for one in report.skipped]
        headers = [Column("Skipped file", 150), Column("Why", 400)]
        parts.append(table("vibration-skipped", headers, rows, most_rows=6))
    return card("Imported", *parts)


def _timing(
    source: Any, interval: float | None, unit: str, start: str | None, order: str
) -> Timing:
    return Timing(
        source,
        None if interval is None else interval * float(unit),
        to_seconds(parse_date(start, "The first snapshot's date")) if start else None,
        None if order == "auto" else order == "day",
    )


def _running(is_running: bool) -> None:
    set_props(Ids.TICK, {"disabled": not is_running})
    set_props(Ids.CANCEL, {"hidden": not is_running})
    set_props(Ids.IMPORT, {"disabled": is_running})


def callbacks(wire: Wiring) -> None:
    # The files wait in the browser, so a setting can be corrected without choosing them again.
    wire.app.clientside_callback(
        """(files, folder, fileNames, folderNames) => {
            const isFolder = dash_clientside.callback_context.triggered_id === "vibration-folder";
            const [contents, names] = isFolder ? [folder, folderNames] : [files, fileNames];
            if (!names) return dash_clientside.no_update;
            const what = names.length === 1 ? names[0] : `${names.length} files`;
            return [`Ready to import: ${what}.`, names.map((name, i) => [name, contents[i]])];
        }""",
        Output(Ids.CHOSEN, "children"),
        Output(Ids.LAST, "data"),
        *(Input(id, "contents") for id in (Ids.FILES, Ids.FOLDER)),
        *(State(id, "filename") for id in (Ids.FILES, Ids.FOLDER)),
        prevent_initial_call=True,
    )

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.JOB, "data"),
        Input(Ids.IMPORT, "n_clicks"),
        State(Ids.LAST, "data"),
        *(State(id, "value") for id in (Ids.ASSET, Ids.KIND, Ids.COLUMNS, Ids.RATE, Ids.FAILED)),
        *(State(id, "value") for id in (Ids.SOURCE, Ids.INTERVAL, Ids.UNIT, Ids.START, Ids.ORDER)),
    )
    def start(view: View, _: int, files: list | None, asset: str, kind: str, *more: Any) -> str:
        require_own_plant(view)
        if not files:
            raise WearlineError("Choose the waveform files first.")
        wanted, rate, failed, *when = more
        kept = [name.strip() for name in (wanted or "").split(",") if name.strip()]
        to = Destination((asset or "").strip(), (kind or "").strip(), kept, rate, bool(failed))
        timing, patient = _timing(*when), view.waiting()

        def work(progress: Progress) -> Report:
            uploads = decoded([name for name, _ in files], [text or "" for _, text in files])
            try:
                return importing.import_waveforms(patient, uploads, to, timing, progress)
            except NeedsOption as doubt:
                raise WearlineError(f"{doubt.cause} Choose the order above.") from None

        _running(True)
        return view.workspace.jobs.start("Importing waveforms", work).id

    @wire.reads(
        Output(Ids.RESULT, "children"),
        Input(Ids.TICK, "n_intervals"),
        Input(Ids.JOB, "data"),
        inline=True,
        prevent_initial_call=True,
    )
    def watch(view: View, _: int, job_id: str | None) -> Any:
        if job_id is None:
            return no_update
        # Stops the polling and frees the button, should the server have forgotten the job.
        _running(False)
        job = view.workspace.jobs.get(job_id)
        if not job.done.is_set():
            _running(True)
            return working(job.title, job.share)
        if job.error:
            return notice(f"{job.error} Nothing was stored.", Tone.ALARM)
        return (
            notice("Cancelled. Nothing was stored.") if job.cancelled else _report(view, job.result)
        )

    @wire.writes(Role.ENGINEER, Input(Ids.CANCEL, "n_clicks"), State(Ids.JOB, "data"))
    def cancel(view: View, _: int, job_id: str | None) -> None:
        view.workspace.jobs.get(job_id).cancel()
