"""The one table: it sorts, filters and exports. assets/table.js draws and exports its cells."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
from dash import html

from wearline.components.deferred import Deferred
from wearline.components.status import icon
from wearline.components.theme import Tone
from wearline.models.wording import number

_ROW_PIXELS, _HEADER_PIXELS, _EXPORT_PIXELS = 32, 38, 21


@dataclass(frozen=True)
class Column:
    """`width` is the least width in pixels; spare room is shared in the same proportion."""

    title: str
    width: int = 110
    numeric: bool = False
    hint: str = ""


@dataclass(frozen=True)
class Cell:
    """Shows `text` and sorts by `value`. `bar` draws a share from 0 to 1 beneath the text."""

    text: str
    value: float | str | None = None
    href: str | None = None
    tone: Tone | None = None
    bar: float | None = None


Row = Sequence[Cell | str | float | None]


def table_rows(rows: Iterable[Row], ids: Iterable[Any] | None = None) -> list[dict[str, Any]]:
    """The grid's `rowData`. Each of `ids` comes back as `id` in `selectedRows`."""
    data = [{f"c{index}": _cell(cell) for index, cell in enumerate(row)} for row in rows]
    for row, id in zip(data, ids or (), strict=False):
        row["id"] = id
    return data


def _cell(cell: Cell | str | float | None) -> Any:
    if cell is None or isinstance(cell, str):
        return cell
    if not isinstance(cell, Cell):
        cell = Cell(f"{cell:,}" if isinstance(cell, int) else number(cell, 4), cell)
    value = cell.value
    if value is not None and not isinstance(value, str):
        value = None if math.isnan(value) else max(min(float(value), 1e308), -1e308)
    parts = [cell.text, value, cell.href, cell.tone, cell.bar]
    while parts[-1] is None:
        parts.pop()
    return parts


def table(
    id: str,
    columns: Sequence[Column | str],
    rows: Iterable[Row],
    ids: Iterable[Any] | None = None,
    most_rows: int | None = 12,
    empty: str = "Nothing to show",
    **props: Any,
) -> Deferred:
    """Scrolls beyond `most_rows`; with None, it grows and shrinks with its rows.

    With `ids`, one row at a time can be selected.
    """
    data = table_rows(rows, ids)
    options = {
        "rowHeight": _ROW_PIXELS,
        "headerHeight": _HEADER_PIXELS,
        "enableCellTextSelection": ids is None,
        "animateRows": False,
        "localeText": {"noRowsToShow": empty},
        **props.pop("dashGridOptions", {}),
    }
    if ids is not None:
        options.setdefault("rowSelection", {"mode": "singleRow", "enableClickSelection": True})
        options["selectionColumnDef"] = {
            "headerName": "Select",
            "headerClass": "unseen",
            "width": 40,
        }
    shown = len(data) if most_rows is None else min(max(len(data), 2), most_rows)
    height = _HEADER_PIXELS + _ROW_PIXELS * shown + 4
    if most_rows is None:
        options["domLayout"] = "autoHeight"
    grid = dag.AgGrid(
        id=id,
        rowData=data,
        columnDefs=[_definition(index, column) for index, column in enumerate(columns)],
        dashGridOptions=options,
        style={"height": None if most_rows is None else height},
        **props,
    )
    export = html.Button(
        [icon("download"), " Export CSV"], className="table-export", **{"data-table": id}
    )
    return Deferred(html.Div([grid, export], className="table-box"), height + _EXPORT_PIXELS)


def _definition(index: int, column: Column | str) -> dict[str, Any]:
    column = Column(column) if isinstance(column, str) else column
    return {
        "field": f"c{index}",
        "headerName": column.title,
        "headerTooltip": column.hint or None,
        "minWidth": column.width,
        "flex": column.width,
        "wrapHeaderText": True,
        "cellDataType": False,
        "cellClass": "numeric" if column.numeric else None,
        "headerClass": "ag-right-aligned-header" if column.numeric else None,
        "filter": "agTextColumnFilter",
        "cellRenderer": "Cell",
        "valueFormatter": {"function": "cellText(params.value)"},
        "filterValueGetter": {"function": f"cellText(params.data.c{index})"},
        "comparator": {"function": "compareCells"},
    }
