"""Importing files: drop them, confirm the guesses about each, and go on to the forecast."""

from collections.abc import Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from dash import Input, Output, Patch, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from wearline.components.controls import button, upload
from wearline.components.data_figures import limit_marks
from wearline.components.layout import answer, card, hint, link_button, stack, toolbar
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.wording import count
from wearline.pages.data.review import NAMING, PICTURE, READING, Review, choices_from
from wearline.pages.page import Query, href
from wearline.pages.shell import own_plant_prompt
from wearline.pages.web.limits import MOST_UPLOAD_BYTES
from wearline.pages.wiring import Wiring, notify
from wearline.services import editing
from wearline.services.importing import uploads
from wearline.services.roles import Role
from wearline.services.view import View

if TYPE_CHECKING:
    from wearline.services.importing.storing import Report

Queue = dict[str, Any]
"""The waiting `files` as [name, token, likeness]; what was `given` and `drawn` for the first."""


class Ids(StrEnum):
    UPLOAD = "data-upload"
    QUEUE = "data-queue"
    REVIEW = "data-review"
    RESULT = "data-result"
    IMPORT = "data-import"
    SKIP = "data-skip"
    BUSY = "data-busy"


_EXAMPLES = {
    "Inspections": (
        "motor,date,discharge [nC]\nM1,2024-05-14,3.1\nM1,2025-04-02,4.6",
        "Dates, or ages such as hours. A column for each asset works too.",
    ),
    "Grades": ("pump,date,condition\nP1,2024-05-14,Good\nP1,2025-04-02,Worn", "Words or numbers."),
    "Sensor signals": (
        "unit,time,gen_temp,power\nT1,2025-01-01 00:00,61,900\nT1,2025-01-01 00:10,63,940",
        "A column for each signal, as a historian exports them.",
    ),
    "Failure log": (
        "unit,component,date,remark\nT1,Generator,2025-03-09,Hot\nT2,Gearbox,2025-06-30,Noise",
        "A column of types can add renewals and outages.",
    ),
}


def layout(view: View, query: Query) -> Any:
    if view.simulated:
        return stack(own_plant_prompt(), _examples())
    if view.user.role < Role.ENGINEER:
        return notice("Importing files needs the engineer role.")
    prompt = "Drop CSV, Excel or Parquet files here. Nothing is stored until you confirm."
    return stack(
        upload(Ids.UPLOAD, prompt, multiple=True),
        html.Div(id=Ids.BUSY, className="data-busy", hidden=True, children="Reading the file…"),
        html.Div(id=Ids.RESULT, role="status"),
        html.Div(_examples(), id=Ids.REVIEW),
        dcc.Store(id=Ids.QUEUE),
    )


def _examples() -> Any:
    examples = [
        html.Div([html.H3(title), html.Pre(text), hint(note)])
        for title, (text, note) in _EXAMPLES.items()
    ]
    return card(
        "What a file can look like",
        html.Div(examples, className="data-examples"),
        hint(
            "Columns may have any name and order. Semicolons, decimal commas, a title above the "
            f"header and cells such as “Bad” are fine. Up to {MOST_UPLOAD_BYTES // 10**6} MB."
        ),
    )


def _alike(files: list[list[str]]) -> list[list[str]]:
    return [file for file in files if file[2] == files[0][2]]


def _review(view: View, files: list[list[str]], given: dict[str, Any]) -> tuple[Any, Queue | None]:
    from wearline.services.importing.preview import preview

    if not files:
        return _examples(), None
    name, token, _ = files[0]
    shown = preview(view, uploads.fetch(name, token), choices_from(given))
    review = Review(shown, given, len(_alike(files)) - 1)
    actions = toolbar(
        button("Import", Ids.IMPORT, "check-lg", primary=True, disabled=not shown.summary),
        button("Skip this file" if len(files) > 1 else "Cancel", Ids.SKIP),
    )
    waiting = hint(f"{count(len(files) - 1, 'more file')} waiting") if len(files) > 1 else None
    title = f"{name}: {shown.summary}" if shown.summary else name
    form = html.Div(review.draw(actions), key=token)
    return card(title, form, tools=waiting), {"files": files, "given": given, "drawn": review.drawn}


def _changes(queue: Queue, values: dict[str, Any]) -> dict[str, Any]:
    drawn = queue["drawn"]
    return {key: value for key, value in values.items() if key in drawn and value != drawn[key]}


def _have_sensors(view: View, assets: Iterable[str]) -> bool:
    parts = (part for asset in assets for part in (asset, *view.plant.descendants(asset)))
    return any(one.role == "health" for part in parts for one in view.signals(part).values())


def _result(view: View, reports: list["Report"]) -> Any:
    last = reports[-1]
    asset = last.assets[0]
    if last.content == "wear":
        links = [
            link_button("See the forecasts", href(view, ""), primary=True),
            link_button(f"See {view.plant.label(asset)}", href(view, "degradation", asset=asset)),
        ]
        if view.plant.kind(last.kind or "").limit is None:
            links[0] = link_button(
                "Set the limit", href(view, "data", tab="kinds", kind=last.kind), primary=True
            )
    elif last.content == "states":
        links = [link_button("See the forecasts", href(view, "states", asset=asset), primary=True)]
    elif last.content == "events" and not _have_sensors(view, last.assets):
        links = [link_button("See the forecasts", href(view, ""), primary=True)]
    else:
        links = [
            link_button("See the health index", href(view, "health", asset=asset), primary=True)
        ]
    sentence = last.sentence
    if len(reports) > 1:
        amounts = {
            "reading": sum(r.readings for r in reports),
            "event": sum(r.events for r in reports),
        }
        added = " and ".join(count(amount, what) for what, amount in amounts.items() if amount)
        sentence = f"{count(len(reports), 'file')}: imported {added or 'nothing new'}."
    notes = [
        notice(note, Tone.WARNING if "more than rounding" in note else Tone.NORMAL)
        for report in reports
        for note in report.notes
    ]
    return card(None, answer(sentence), toolbar(*links), *notes[:40])


def callbacks(wire: Wiring) -> None:
    def outputs() -> list[Output]:
        names = ((Ids.RESULT, "children"), (Ids.REVIEW, "children"), (Ids.QUEUE, "data"))
        return [Output(id, prop, allow_duplicate=True) for id, prop in names]

    @wire.writes(
        Role.ENGINEER,
        *outputs(),
        Output(Ids.UPLOAD, "contents"),
        Input(Ids.UPLOAD, "contents"),
        State(Ids.UPLOAD, "filename"),
        State(Ids.QUEUE, "data"),
        running=[(Output(Ids.BUSY, "hidden"), False, True)],
    )
    def receive(view: View, urls: list[str], names: list[str], queue: Queue | None) -> Any:
        from wearline.services.importing.preview import sort_key

        editing.require_own_plant(view)
        dropped = []
        for name, data in uploads.decoded(names, urls):
            if name.lower().endswith(".toml"):
                changed = editing.import_plant_file(view, name, data)
                notify(f"{name}: {count(changed, 'entry', 'entries')} changed.")
            else:
                key = sort_key((name, data), view.fresh()) if len(names) > 1 else (False,)
                dropped.append((key, name, uploads.keep(view, data)))
        for _, token, _ in queue["files"] if queue else ():
            uploads.discard(token)
        keys = sorted({key for key, _, _ in dropped})
        files = [[name, token, str(keys.index(key))] for key, name, token in sorted(dropped)]
        # Emptied, so that the same file can be dropped again and the browser frees its copy.
        return None, *_review(view.fresh(), files, {}), None

    @wire.writes(Role.ENGINEER, *outputs(), READING.input, NAMING.state, State(Ids.QUEUE, "data"))
    def reread(view: View, _: Any, __: Any, queue: Queue | None) -> Any:
        if not queue or not (changed := _changes(queue, READING.values())):
            raise PreventUpdate
        given = queue["given"] | _changes(queue, NAMING.values())
        if changed.keys() & {"content", "sheet", "encoding", "asset_col", "signal_col"}:
            given.pop("value_cols", None)
        if changed.keys() & {"sheet", "encoding"}:
            given = {key: value for key, value in given.items() if not key.endswith("_col")}
        elif "content" not in changed and queue["drawn"].get("content"):
            given["content"] = queue["drawn"]["content"]
        return no_update, *_review(view, queue["files"], given | changed)

    @wire.writes(
        Role.ENGINEER,
        *outputs(),
        Input(Ids.IMPORT, "n_clicks"),
        NAMING.state,
        State(Ids.QUEUE, "data"),
        running=[(Output(Ids.BUSY, "hidden"), False, True)],
    )
    def confirm(view: View, _: int, __: Any, queue: Queue | None) -> Any:
        from wearline.services.importing.storing import import_files

        if not queue:
            raise PreventUpdate
        values = NAMING.values()
        files = _alike(queue["files"]) if values.get("together") else queue["files"][:1]
        given = {"content": queue["drawn"].get("content")}
        if len(files) > 1:
            given["kind"] = values.get("kind")
        given |= queue["given"] | _changes(queue, values)
        given = {key: v for key, v in given.items() if key in queue["drawn"]}
        if len(files) > 1:
            given.pop("asset", None)
        sources = [uploads.fetch(name, token) for name, token, _ in files]
        reports = import_files(view, sources, choices_from(given))
        for _name, token, _likeness in files:
            uploads.discard(token)
        rest = [file for file in queue["files"] if file not in files]
        review, left = _review(view.fresh(), rest, {})
        return _result(view, reports), review, left

    limit = NAMING.id("limit")

    @wire.reads(Output(PICTURE, "figure"), Input(limit, "value"), prevent_initial_call=True)
    def draw_limit(view: View, level: float | str | None) -> Any:
        picture = Patch()
        picture["layout"].update(limit_marks(None if isinstance(level, str) else level))
        return picture

    wire.app.clientside_callback(
        f'(presses) => {{ if (presses) document.getElementById("{Ids.IMPORT}").click(); }}',
        Input(limit, "n_submit"),
        prevent_initial_call=True,
    )

    @wire.writes(Role.ENGINEER, *outputs(), Input(Ids.SKIP, "n_clicks"), State(Ids.QUEUE, "data"))
    def skip(view: View, _: int, queue: Queue | None) -> Any:
        if not queue:
            raise PreventUpdate
        uploads.discard(queue["files"][0][1])
        return no_update, *_review(view, queue["files"][1:], {})
