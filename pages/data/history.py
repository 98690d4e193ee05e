"""What is stored: the imports and their undoing, the exports, and the plant as a whole."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components.controls import button, field, number_input, select, text_input, upload
from wearline.components.layout import card, columns, hint, stack, toolbar
from wearline.components.table import Cell, Column, Row, table, table_rows
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES
from wearline.models.wording import count
from wearline.pages.page import Query
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services import editing
from wearline.services.importing import uploads
from wearline.services.records import entering, exporting
from wearline.services.records.asset_editing import PlantInfo
from wearline.services.roles import Role
from wearline.services.view import View


class Ids(StrEnum):
    IMPORTS = "data-imports"
    UNDO = "data-undo"
    CONFIRM_UNDO = "data-confirm-undo"
    EXPORT_KIND = "data-export-kind"
    EXPORT_READINGS = "data-export-readings"
    EXPORT_EVENTS = "data-export-events"
    EXPORT_PLANT = "data-export-plant"
    DOWNLOAD = "data-download"
    PLANT_FILE = "data-plant-file"
    NAME = "data-plant-name"
    TOLERANCE = "data-tolerance"
    SEEN = "data-plant-seen"
    SAVE = "data-save-plant"


def layout(view: View, query: Query) -> Any:
    amounts = [Column(title, 90, numeric=True) for title in ("Readings", "Events", "Raw files")]
    headers = [Column("When (UTC)", 140), Column("From", 240), Column("By"), *amounts]
    imports = card(
        "Imports",
        table(Ids.IMPORTS, headers, *_rows(view), most_rows=6, empty="Nothing has been imported"),
        dcc.ConfirmDialog(id=Ids.CONFIRM_UNDO),
        tools=button(
            "Undo the selected import", Ids.UNDO, "arrow-counterclockwise", needs="engineer"
        ),
    )
    return stack(imports, columns(_exports(view), _plant(view)), dcc.Download(id=Ids.DOWNLOAD))


def _rows(view: View) -> tuple[list[Row], list[int]]:
    found = entering.imports(view)
    rows: list[Row] = [
        [Cell(DATES.moment(i.time, 0), i.time), i.source, i.author, i.readings, i.events, i.blobs]
        for i in found
    ]
    return rows, [one.id for one in found]


def _exports(view: View) -> Any:
    read = {asset.kind for name, asset in view.plant.assets.items() if view.signals(name)}
    kinds = {k or "": k or "Assets with no kind" for k in (*view.plant.kinds, None) if k in read}
    chosen = select(Ids.EXPORT_KIND, kinds or {"": "No readings yet"}, next(iter(kinds), ""))
    plant_file = upload(Ids.PLANT_FILE, "Drop a plant file (TOML) to apply it.")
    return card(
        "Export",
        toolbar(
            field("Readings of", chosen, width=190),
            button("Readings", Ids.EXPORT_READINGS, "download"),
            button("Events", Ids.EXPORT_EVENTS, "download"),
            button("Plant file", Ids.EXPORT_PLANT, "download"),
        ),
        hint("The plant file holds the tree, kinds, limits, seasons and costs, but no readings."),
        None if view.simulated else html.Div(plant_file, className="needs-engineer"),
    )


def _plant(view: View) -> Any:
    tolerance = number_input(Ids.TOLERANCE, round(100 * view.info.tolerance, 6))
    return card(
        "This plant",
        toolbar(
            field("Name", text_input(Ids.NAME, view.info.name), width=200),
            field("Accepted risk between inspections (%)", tolerance),
            button("Save", Ids.SAVE, primary=True, needs="engineer"),
        ),
        hint("An inspection is due before the chance of reaching a limit unseen passes that risk."),
        dcc.Store(id=Ids.SEEN, data=editing.version_of(view.setting(PlantInfo))),
    )


def _selected(rows: list[dict] | None) -> dict:
    if not rows:
        raise WearlineError("Select the import in the table first.")
    return rows[0]


def callbacks(wire: Wiring) -> None:
    later: dict[str, Any] = {"prevent_initial_call": True}
    selected = State(Ids.IMPORTS, "selectedRows")
    download = Output(Ids.DOWNLOAD, "data", allow_duplicate=True)

    @wire.reads(
        Output(Ids.CONFIRM_UNDO, "message"),
        Output(Ids.CONFIRM_UNDO, "displayed"),
        Input(Ids.UNDO, "n_clicks"),
        selected,
        **later,
    )
    def ask(view: View, _: int, rows: list[dict] | None) -> Any:
        return f"Remove everything that only “{_selected(rows)['c1']}” gave?", True

    @wire.writes(Role.ENGINEER, Input(Ids.CONFIRM_UNDO, "submit_n_clicks"), selected)
    def undo(view: View, _: int, rows: list[dict] | None) -> None:
        entering.undo_import(view, int(_selected(rows)["id"]))
        notify("The import is undone.")

    @wire.reads(Output(Ids.IMPORTS, "rowData"), REFRESH, **later)
    def redraw(view: View, _: Any) -> Any:
        return table_rows(*_rows(view))

    @wire.reads(
        download, Input(Ids.EXPORT_READINGS, "n_clicks"), State(Ids.EXPORT_KIND, "value"), **later
    )
    def export_readings(view: View, _: int, kind: str) -> Any:
        name, data = exporting.export_readings(view, kind or None)
        return dcc.send_bytes(data, name)

    @wire.reads(download, Input(Ids.EXPORT_EVENTS, "n_clicks"), **later)
    def export_events(view: View, _: int) -> Any:
        name, data = exporting.export_events(view)
        return dcc.send_bytes(data, name)

    @wire.reads(download, Input(Ids.EXPORT_PLANT, "n_clicks"), **later)
    def export_plant(view: View, _: int) -> Any:
        return dcc.send_string(editing.export_plant_file(view), "plant.toml")

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.PLANT_FILE, "contents"),
        Input(Ids.PLANT_FILE, "contents"),
        State(Ids.PLANT_FILE, "filename"),
    )
    def apply_plant_file(view: View, url: str, name: str) -> None:
        changed = editing.import_plant_file(view, *uploads.decoded([name], [url])[0])
        notify(f"{name}: {count(changed, 'entry', 'entries')} changed.")

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.SEEN, "data"),
        Input(Ids.SAVE, "n_clicks"),
        State(Ids.NAME, "value"),
        State(Ids.TOLERANCE, "value"),
        State(Ids.SEEN, "data"),
    )
    def save_plant(view: View, _: int, name: str | None, percent: float | None, seen: str) -> str:
        if not (name or "").strip() or not percent or not 0 < percent < 100:
            raise WearlineError("The plant needs a name, and a risk between 0 and 100 %.")
        values: dict[str, Any] = {"name": (name or "").strip(), "tolerance": percent / 100}
        saved = editing.change(view, PlantInfo, "", seen, **values)
        notify("The plant's settings are saved.")
        return editing.version_of(saved)
