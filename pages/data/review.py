"""The form on which the guesses about a file are confirmed or changed."""

from typing import TYPE_CHECKING, Any
from zoneinfo import available_timezones

import dash_bootstrap_components as dbc
from dash import html

from wearline.components.controls import field, multi_select, number_input, select, text_input
from wearline.components.data_figures import preview_figure
from wearline.components.graph import graph
from wearline.components.layout import columns, hint, stack
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.wording import count
from wearline.pages.data.forms import Form, grid, spanning, with_blank
from wearline.services.files import ReadOptions
from wearline.services.importing.choices import Choices

if TYPE_CHECKING:
    from wearline.services.importing.preview import Preview

READING = Form("data-reading")
"""Controls that change how the file is read, and so redraw the preview."""
NAMING = Form("data-naming")
"""Controls that are only read on import."""
PICTURE = "data-picture"

_CONTENTS = {
    "wear": "Wear readings",
    "states": "Condition grades",
    "signals": "Sensor signals",
    "events": "Failures or events",
}
_WIDE = "a column\nan asset"
"""No header has a line break. It is not at an end, since a form trims its values."""
_ROLES = {"health": "Health", "operating": "Operating condition", "wear": "Wear", "state": "Grade"}
_EVENTS = {"failure": "Failure", "renewal": "Renewal", "outage": "Outage", "note": "Note"}
_ENCODINGS = {
    "": "Automatic",
    "utf-8": "UTF-8",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_FORMAT_KEYS = ("day_first", "timezone", "decimal", "sheet", "encoding")


def choices_from(given: dict[str, Any]) -> Choices:
    """`given` holds what the user has set, by the key of its control."""
    wide = given.get("asset_col") == _WIDE
    options = ReadOptions(
        asset_col="" if wide else given.get("asset_col"),
        wide="assets" if wide else "signals" if given.get("asset_col") == "" else None,
        time_col=given.get("time_col") or None,
        value_cols=tuple(given.get("value_cols") or ()),
        signal_col=given.get("signal_col"),
        day_first={"day": True, "month": False}.get(given.get("day_first") or ""),
        **{key: given.get(key) or None for key in _FORMAT_KEYS[1:]},
    )

    def by_column(prefix: str) -> dict[str, str]:
        keys = (key for key in given if key.startswith(prefix))
        return {key.removeprefix(prefix): given[key] or "" for key in keys}

    texts = ("content", "kind", "unit", "time_unit", "signal", "asset")
    return Choices(
        options=options,
        limit=given.get("limit"),
        component_col=given.get("component_col"),
        components=by_column("part:"),
        roles=by_column("role:"),
        event_type=given.get("event_type") or None,
        replace=bool(given.get("replace")),
        confirmed=True,
        **{key: given.get(key) or None for key in texts},
    )


class Review:
    """`drawn` gathers each control's value as drawn, by which a change is told later."""

    def __init__(self, shown: "Preview", given: dict[str, Any], others: int) -> None:
        self._shown = shown
        self._given = given
        self._others = others
        self.drawn: dict[str, Any] = {}

    def draw(self, actions: Any) -> Any:
        shown = self._shown
        parts = [self._columns(), self._names(), self._mapping(), self._format()]
        if self._others:
            label = f"Import {count(self._others, 'other file')} like it the same way"
            parts.append(self._checkbox("together", label, default=True))
        messages = [notice(shown.problem, Tone.ALARM)] if shown.problem else []
        messages += [notice(f"Please check. {doubt}", Tone.WARNING) for doubt in shown.doubts]
        notes = [notice(note) for note in shown.notes[:4]]
        if len(shown.notes) > 4:
            more = html.Summary(count(len(shown.notes) - 4, "more note"))
            notes.append(
                html.Details([more, *map(hint, shown.notes[4:])], className="data-details")
            )
        form = stack(*parts, *notes, actions)
        if not shown.curves:
            return stack(*messages, form, self._sample())
        title = f"{shown.guesses['signal']} {self._unit()}".strip()
        picture = graph(
            preview_figure(shown.curves, shown.scale, title, self._limit()), PICTURE, 230
        )
        return stack(*messages, columns(form, stack(picture, self._sample())))

    def _limit(self) -> float | None:
        limit = self._value("limit")
        return self._shown.stated_limit if limit is None else limit

    def _unit(self) -> str:
        unit = self.drawn.get("unit")
        return f"({unit})" if unit and not str(self._shown.guesses["signal"]).endswith(unit) else ""

    def _value(self, key: str, default: Any = None) -> Any:
        guess = self._shown.guesses.get(key)
        self.drawn[key] = self._given.get(key, default if guess is None else guess)
        return self.drawn[key]

    def _select(
        self, label: str, key: str, options: Any, default: str = "", form: Form = READING
    ) -> Any:
        invalid = self._shown.needs == key
        return field(
            label, select(form.id(key), options, self._value(key, default), invalid=invalid)
        )

    def _text(self, label: str, key: str, note: str | None = None, **props: Any) -> Any:
        return field(label, text_input(NAMING.id(key), self._value(key, ""), **props), note)

    def _checkbox(self, key: str, label: str, default: bool = False) -> Any:
        return dbc.Checkbox(id=NAMING.id(key), label=label, value=self._value(key, default))

    def _columns(self) -> Any:
        shown, headers = self._shown, self._shown.headers
        if not headers:
            return None
        events = shown.content == "events"
        assets = with_blank(headers, "None: one asset")
        if guess := str(shown.guesses.get("asset_col") or ""):
            assets.setdefault(guess, guess.replace(",", " and "))
        if not events:
            assets[_WIDE] = "None: a column an asset"
        if shown.guesses.get("wide"):
            shown.guesses["asset_col"] = _WIDE
        fields = [
            self._select("The file holds", "content", _CONTENTS, shown.content or ""),
            self._select("Asset column", "asset_col", assets),
            self._select("Time column", "time_col", headers),
        ]
        if events:
            fields.append(
                self._select("Component column", "component_col", with_blank(headers, "None"))
            )
            fields.append(self._select("Where no type is given", "event_type", _EVENTS, "failure"))
        else:
            values = multi_select(
                READING.id("value_cols"), headers, self._value("value_cols", []), debounce=True
            )
            fields.append(spanning(field("Value columns", values), "double"))
            if shown.guesses.get("signal_col") or self._given.get("signal_col") is not None:
                fields.append(self._signal_column())
        if shown.content in ("wear", "states") and len(shown.signals) > 1:
            fields.append(self._select("Signal that ends a life", "signal", shown.signals))
        return grid(*fields)

    def _signal_column(self) -> Any:
        return self._select("Signal column", "signal_col", with_blank(self._shown.headers, "None"))

    def _names(self) -> Any:
        shown, fields = self._shown, []
        if shown.content == "wear" and shown.summary:
            limit = number_input(NAMING.id("limit"), self._limit(), autofocus=True)
            fields.append(field("Limit", limit, "The level that ends a life"))
            fields.append(self._text("Unit", "unit", placeholder="Such as mm"))
        inspected = shown.content in ("wear", "states") and shown.summary
        if inspected or shown.guesses.get("kind") or shown.needs == "kind":
            note = "Already in the plant" if shown.adds_to_kind else "They share one model"
            fields.append(self._text("Kind of asset", "kind", note, invalid=shown.needs == "kind"))
        if "asset" in shown.guesses:
            fields.append(self._text("Name of the asset", "asset"))
        if "time_unit" in shown.guesses and (
            not shown.guesses["time_unit"] or "time_unit" in self._given
        ):
            fields.append(self._text("Time is in", "time_unit", placeholder="Such as hours"))
        return grid(*fields) if fields else None

    def _mapping(self) -> Any:
        shown = self._shown
        if not shown.components:
            return None
        rows = []
        for name, component in list(shown.components.items())[:300]:
            part = text_input(NAMING.id(f"part:{name}"), self._value(f"part:{name}", component))
            part.placeholder = "The asset itself"
            controls = [_labelled(f"Component of {name}", part)]
            if name in shown.roles:
                value = self._value(f"role:{name}", shown.roles[name])
                controls.append(
                    _labelled(f"Role of {name}", select(NAMING.id(f"role:{name}"), _ROLES, value))
                )
            rows.append(html.Div([html.Span(name, title=name), *controls]))
        if shown.roles:
            title = "Which component does each signal belong to?"
            why = "Health signals feed the index. Operating conditions, such as load, explain them."
        else:
            title, why = "Which of the plant's components is meant?", "Several names may mean one."
        return html.Div([html.H3(title), hint(why), html.Div(rows, className="data-mapping mt-2")])

    def _format(self) -> Any:
        shown = self._shown
        zones = sorted(zone for zone in available_timezones() if "/" in zone)
        order = {"": "Automatic", "day": "Day first (31/12)", "month": "Month first (12/31)"}
        marks = {"": "Automatic", "point": "Point (1.5)", "comma": "Comma (1,5)"}
        readings = shown.headers and shown.content != "events"
        fields = grid(
            self._select("Order in dates", "day_first", order),
            self._select("Time zone", "timezone", with_blank(zones, "UTC, or as marked")),
            self._select("Decimal mark", "decimal", marks),
            self._select("Sheet", "sheet", with_blank(shown.sheets, "Automatic"))
            if shown.sheets or self._given.get("sheet")
            else self._select("Encoding", "encoding", _ENCODINGS),
            self._signal_column() if readings and "signal_col" not in self.drawn else None,
            spanning(self._checkbox("replace", "Where a stored value differs, use the file's"))
            if readings
            else None,
        )
        asked = shown.needs in _FORMAT_KEYS or any(self._given.get(key) for key in _FORMAT_KEYS)
        title = html.Summary("Dates, time zone and other options")
        return html.Details([title, fields], open=asked, className="data-details")

    def _sample(self) -> Any:
        shown = self._shown
        if not shown.rows:
            return None
        uses = dict.fromkeys(self.drawn.get("value_cols") or (), "Value")
        for key in ("asset", "time", "signal", "component"):
            uses |= dict.fromkeys(str(self.drawn.get(f"{key}_col")).split(","), key.capitalize())
        headers = shown.headers[: len(shown.rows[0])]
        head = html.Tr([html.Th([html.Span(uses.get(h)), h], scope="col") for h in headers])
        body = [html.Tr([html.Td(cell) for cell in row]) for row in shown.rows]
        return html.Div(
            html.Table([html.Thead(head), html.Tbody(body)]),
            className="data-sample",
            role="region",
            tabIndex="0",
            **{"aria-label": "The file's first rows"},
        )


def _labelled(label: str, control: Any) -> html.Label:
    return html.Label([html.Span(label, className="visually-hidden"), control])
