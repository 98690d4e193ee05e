"""What importing a file would do, as far as it can be worked out."""

from dataclasses import dataclass, field, replace

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.events import EventColumns
from wearline.data.reader.guessing import Columns
from wearline.data.reader.guessing.traits import rough
from wearline.data.reader.options import NeedsOption, Source
from wearline.data.reader.readings import ReadingsFile
from wearline.data.reader.table import Table, read_table
from wearline.data.reader.times import UNKNOWN_UNIT
from wearline.data.settings.plant import Kind
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES, TimeScale
from wearline.models.wording import count, number
from wearline.services.importing import naming
from wearline.services.importing.choices import Choices, Content
from wearline.services.importing.contents import Contents, Layout, guess_layout, read_contents
from wearline.services.importing.placing import place
from wearline.services.importing.placing.draft import Draft, Placement
from wearline.services.view import View

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_ASSETS = 5, 40, 40


@dataclass
class Preview:
    """Filled in step by step, up to any `problem`. `needs` names the choice that would solve it.

    `guesses` holds the value of each choice as it came out, by its name in `Choices` or
    `ReadOptions`. `curves` are the times and values of the signal that ends a life, by asset.
    `stated_limit` is the file's own, which is only ever offered.
    """

    headers: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    content: Content | None = None
    guesses: dict[str, object] = field(default_factory=dict)
    summary: str = ""
    scale: TimeScale = DATES
    signals: list[str] = field(default_factory=list)
    components: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    curves: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    stated_limit: float | None = None
    adds_to_kind: bool = False
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problem: str | None = None
    needs: str | None = None


def preview(view: View, source: Source, choices: Choices) -> Preview:
    shown, choices = Preview(content=choices.content), replace(choices, confirmed=True)
    try:
        table = read_table(source, choices.options)
        shown.headers, shown.sheets = table.columns, table.sheets
        shown.rows = [
            [table.cell(index, column) for column in table.columns[:_SHOWN_COLUMNS]]
            for index in range(min(len(table), _SHOWN_ROWS))
        ]
        layout = guess_layout(view, table, choices)
        _describe_layout(shown, layout)
        contents = read_contents(view, table, layout, choices)
        _describe_contents(shown, contents)
        draft = Draft(view)
        placed = place(draft, contents, choices)
        _describe_placement(shown, contents, placed, draft.kinds.get(placed.kind or ""))
        if shown.content == "wear" and shown.guesses.get("limit") is None:
            shown.stated_limit = _stated_limit(table)
        shown.adds_to_kind = placed.kind in view.plant.kinds
    except NeedsOption as error:
        shown.problem, shown.needs = error.cause, error.option
    except WearlineError as error:
        shown.problem = str(error)
    return shown


def sort_key(source: tuple[str, bytes], view: View) -> tuple[bool, str, str]:
    """Whether the file is a log, its headers, and its subject. Files that agree are alike."""
    try:
        table = read_table(source)
        layout = guess_layout(view, table, Choices())
    except WearlineError:
        return False, source[0], ""
    one_asset = isinstance(layout.columns, Columns) and not layout.columns.wide
    subject = "" if one_asset and not layout.columns.assets else naming.file_subject(source[0])
    return layout.content == "events", "\n".join(table.columns), subject


def _stated_limit(table: Table) -> float | None:
    """The one value of a column such as `Limit`."""
    for column in table.columns:
        if v.says(column, v.word_set("limit threshold")) and table.look(column) == "number":
            values = rough(table, column)
            if (distinct := np.unique(values[np.isfinite(values)])).size == 1:
                return float(distinct[0])
    return None


def _describe_layout(shown: Preview, layout: Layout) -> None:
    columns = layout.columns
    shown.content = layout.content
    shown.doubts = [doubt.cause for doubt in columns.doubts]
    shown.guesses |= {"asset_col": ",".join(columns.assets), "time_col": columns.time}
    if isinstance(columns, EventColumns):
        shown.guesses["component_col"] = columns.component or ""
    else:
        shown.guesses |= {"value_cols": list(columns.values), "signal_col": columns.signal or ""}
        shown.guesses["wide"] = "assets" if columns.wide else None


def _describe_contents(shown: Preview, contents: Contents) -> None:
    file = contents.file
    shown.scale, shown.notes = file.scale, list(file.notes)
    if isinstance(file, ReadingsFile):
        every = [series for signals in file.series.values() for series in signals.values()]
        what = "grading" if contents.content == "states" else "reading"
        amount = count(sum(series.times.size for series in every), what)
        ends = [float(series.times[end]) for series in every for end in (0, -1)]
        assets, shown.signals = list(file.series), file.signals
    else:
        amount, ends = count(len(file.events), "event"), [event.time for event in file.events]
        assets = list(dict.fromkeys(event.asset for event in file.events))
        shown.guesses["event_type"] = naming.logged_type(file.name, file.columns.time)
    span = f"from {file.scale.moment(min(ends))} to {file.scale.moment(max(ends))}"
    if file.scale.unit == UNKNOWN_UNIT:
        span = f"at ages from {number(min(ends))} to {number(max(ends))}"
    shown.summary = f"{amount} of {count(len(assets), 'asset')}, {span}"
    if not file.columns.assets and len(assets) == 1:
        shown.guesses["asset"] = assets[0]
    if not file.scale.dated:
        shown.guesses["time_unit"] = "" if file.scale.unit == UNKNOWN_UNIT else file.scale.unit


def _describe_placement(
    shown: Preview, contents: Contents, placed: Placement, kind: Kind | None
) -> None:
    shown.notes += placed.notes
    shown.components, shown.roles = placed.components, placed.roles
    shown.guesses |= {"kind": placed.kind, "signal": placed.signal}
    if kind is None or contents.content != "wear" or not isinstance(contents.file, ReadingsFile):
        return
    shown.guesses |= {"limit": kind.limit, "unit": kind.unit}
    for asset, series in list(contents.file.of(placed.signal).items())[:_SHOWN_ASSETS]:
        step = slice(None, None, -(-series.times.size // 200))
        shown.curves[asset] = series.times[step], series.values[step]
