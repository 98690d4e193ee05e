"""The advisories on Fleet, and the dialog in which an operator deals with one."""

from datetime import datetime
from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Input, State, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from wearline.components.controls import button, field, number_input, select
from wearline.components.layout import card, hint, stack, toolbar
from wearline.components.status import badge, notice, working
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models import advisories as model
from wearline.models.advisories import Cause
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES
from wearline.models.wording import count
from wearline.pages.page import href
from wearline.pages.wiring import Wiring, notify
from wearline.services.advisories.checks import AdvisoryRules, rules
from wearline.services.advisories.register import Entry, acknowledge_new, act, advisories
from wearline.services.editing import change, version_of
from wearline.services.roles import Role
from wearline.services.view import Pending, View

_MOST_ROWS = 4
_SNOOZES = {"1": "1 day", "7": "1 week", "30": "30 days", "90": "90 days"}
_TITLES = {
    Cause.FAULT: "Health alarm",
    Cause.RISK: "High risk",
    Cause.EARLIER: "Forecast earlier",
    Cause.OVERDUE: "Inspection overdue",
    Cause.SILENT: "Signal silent",
}


class Ids(StrEnum):
    PANEL = "advisories"
    DIALOG = "advisories-dialog"
    BODY = "advisories-body"
    QUICK = "advisories-quick"
    OPEN = "advisories-open"
    ALL = "advisories-all"
    TABLE = "advisories-table"
    NUMBER = "advisories-number"
    NOTE = "advisories-note"
    DAYS = "advisories-days"
    ACKNOWLEDGE = "advisories-acknowledge"
    NEW = "advisories-new"
    ALL_NEW = "advisories-all-new"
    SNOOZE = "advisories-snooze"
    CLOSE = "advisories-close"
    SILENT = "advisories-silent"
    EARLIER = "advisories-earlier"
    AHEAD = "advisories-ahead"
    SEEN = "advisories-seen"
    SAVE = "advisories-save"


_ACTIONS = {
    Ids.ACKNOWLEDGE: model.State.ACKNOWLEDGED,
    Ids.SNOOZE: model.State.SNOOZED,
    Ids.CLOSE: model.State.CLOSED,
}


def panel(view: View) -> Any:
    if view.pinned:
        return hint("Advisories are about the present. Go back to the latest date to see them.")
    try:
        entries = [entry for entry in advisories(view) if entry.open]
    except Pending as pending:
        return card("Advisories", working(str(pending)), id=Ids.PANEL)
    except WearlineError as error:
        return card("Advisories", notice(str(error), Tone.ALARM), id=Ids.PANEL)
    awake = [entry for entry in entries if entry.state is not model.State.SNOOZED]
    states = [entry.state for entry in entries]
    counts = [f"{states.count(state):,} {state}" for state in dict.fromkeys(states)]
    rows = [_row(view, entry) for entry in awake[:_MOST_ROWS]]
    hidden = len(entries) - len(rows)
    more = f"{hidden:,} more, and history" if hidden else "History and rules"
    return card(
        ["Advisories ", html.Span(", ".join(counts) or "none open", className="hint")],
        html.Ul(rows, className="advisories") if rows else None,
        tools=button(more, {"type": Ids.ALL, "index": 0}, "clock-history"),
        id=Ids.PANEL,
    )


def dialog() -> dbc.Modal:
    """It belongs outside the page, where a refresh cannot wipe a note that is being typed."""
    return dbc.Modal(html.Div(id=Ids.BODY), id=Ids.DIALOG, size="xl", is_open=False, fade=False)


def _tone(entry: Entry) -> Tone:
    if entry.state is not model.State.NEW or entry.advisory.normal_since:
        return Tone.NORMAL
    return Tone.ALARM if entry.advisory.cause in (Cause.FAULT, Cause.RISK) else Tone.WARNING


def _evidence(view: View, entry: Entry) -> str:
    return href(view, entry.page, asset=entry.advisory.asset)


def _when(time: datetime) -> str:
    return f"{DATES.moment(time.timestamp(), 0)} UTC"


def _state_text(entry: Entry) -> str:
    one = entry.advisory
    text = entry.state.capitalize()
    if one.snoozed_until:
        text += f" until {DATES.moment(one.snoozed_until.timestamp())}"
    return text + (", back to normal" if entry.open and one.normal_since else "")


def _row(view: View, entry: Entry) -> html.Li:
    def action(label: str, kind: Ids, **props: Any) -> Any:
        props["aria-label"] = f"{label.rstrip('…')}: {entry.label}, {_TITLES[entry.advisory.cause]}"
        return button(label, {"type": kind, "index": entry.number}, **props)

    fresh = entry.state is model.State.NEW
    state = html.Span(_state_text(entry), className="hint")
    return html.Li(
        [
            badge(_TITLES[entry.advisory.cause], _tone(entry)),
            html.Span([dcc.Link(entry.label, href=_evidence(view, entry)), ": ", entry.text]),
            html.Span(
                [
                    None if fresh and not entry.advisory.normal_since else state,
                    action("Acknowledge", Ids.QUICK, needs="operator") if fresh else None,
                    action("Details…", Ids.OPEN),
                ],
                className="tools",
            ),
        ]
    )


def _details(view: View, number: str) -> list[Any]:
    entry = next((entry for entry in advisories(view) if entry.number == number), None)
    if entry is None:
        raise WearlineError(f"There is no advisory {number}.")
    first_finding = entry.advisory.text if entry.advisory.text != entry.text else ""
    steps = [
        html.Li(
            [
                html.Span(_when(step.time), className="hint"),
                f" {'Raised' if step.state is model.State.NEW else step.state.capitalize()}",
                f" by {step.author}. ",
                first_finding if index == 0 else step.note,
            ]
        )
        for index, step in enumerate(entry.advisory.history)
    ]
    form = stack(
        field("Note (needed to close)", dbc.Textarea(id=Ids.NOTE, rows=2, maxlength=2000)),
        toolbar(
            button("Acknowledge", Ids.ACKNOWLEDGE, "check2", primary=True),
            field("Snooze for", select(Ids.DAYS, _SNOOZES, "7")),
            button("Snooze", Ids.SNOOZE, "bell-slash"),
            button("Close advisory", Ids.CLOSE, "x-circle"),
        ),
        hint("A closed advisory is raised again only if its cause goes away and comes back."),
        dcc.Store(id=Ids.NUMBER, data=number),
    )
    title = f"{entry.label}: {_TITLES[entry.advisory.cause].lower()}"
    body = stack(
        html.Div([entry.text, " ", html.A("See the evidence", href=_evidence(view, entry))]),
        html.Div([badge(_state_text(entry), _tone(entry)), html.Ul(steps, className="steps")]),
        html.Div(form, className="needs-operator") if entry.open else None,
    )
    return [dbc.ModalHeader(dbc.ModalTitle(title)), dbc.ModalBody(body)]


def _overview(view: View) -> list[Any]:
    entries, current = advisories(view), rules(view)
    columns = [
        Column("Raised", 105),
        Column("Asset", 110),
        Column("Cause", 140),
        Column("Finding", 330),
        Column("State", 150),
        Column("Last note", 170),
    ]
    rows: list[Row] = []
    for entry in entries:
        history, raised = entry.advisory.history, entry.advisory.history[0].time.timestamp()
        note = next((f"{s.author}: {s.note}" for s in reversed(history) if s.note), "")
        cause = Cell(_TITLES[entry.advisory.cause], tone=_tone(entry))
        date = Cell(DATES.moment(raised), raised)
        rows.append([date, entry.label, cause, entry.text, _state_text(entry), note])
    numbers = [entry.number for entry in entries]
    new = [entry.number for entry in entries if entry.state is model.State.NEW]
    form = toolbar(
        field("Silent after at least (days)", number_input(Ids.SILENT, current.silent_days)),
        field(
            "Earlier by (% of life left)",
            number_input(Ids.EARLIER, round(100 * current.earlier_share, 6)),
        ),
        field(
            "With no window, look ahead (days)", number_input(Ids.AHEAD, current.look_ahead_days)
        ),
        button("Save rules", Ids.SAVE, needs="engineer"),
        dcc.Store(id=Ids.SEEN, data=version_of(view.setting(AdvisoryRules))),
    )
    body = stack(
        toolbar(
            hint("Select one to see its history or deal with it."),
            button(f"Acknowledge all {len(new):,} new", Ids.ALL_NEW, needs="operator")
            if len(new) > 1
            else None,
            dcc.Store(id=Ids.NEW, data=new),
        ),
        table(Ids.TABLE, columns, rows, numbers, most_rows=9, empty="None has been raised"),
        form,
    )
    title = count(len(entries), "advisory", "advisories") + " so far"
    return [dbc.ModalHeader(dbc.ModalTitle(title)), dbc.ModalBody(body)]


def _show(children: list[Any]) -> None:
    set_props(Ids.BODY, {"children": children})
    set_props(Ids.DIALOG, {"is_open": True})


def callbacks(wire: Wiring) -> None:
    def each(kind: Ids) -> Input:
        return Input({"type": kind, "index": ALL}, "n_clicks")

    @wire.reads(each(Ids.OPEN), each(Ids.ALL), prevent_initial_call=True)
    def open_dialog(view: View, *_: Any) -> None:
        if not ctx.triggered_id or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        one = ctx.triggered_id["type"] == Ids.OPEN
        _show(_details(view, ctx.triggered_id["index"]) if one else _overview(view))

    @wire.reads(Input(Ids.TABLE, "selectedRows"), prevent_initial_call=True)
    def open_selected(view: View, rows: list[dict] | None) -> None:
        if rows:
            _show(_details(view, rows[0]["id"]))

    @wire.writes(Role.OPERATOR, each(Ids.QUICK))
    def acknowledge(view: View, _: Any) -> None:
        act(view, ctx.triggered_id["index"], model.State.ACKNOWLEDGED)

    @wire.writes(Role.OPERATOR, Input(Ids.ALL_NEW, "n_clicks"), State(Ids.NEW, "data"))
    def acknowledge_all(view: View, _: int, shown: list[str]) -> None:
        done = acknowledge_new(view, shown)
        set_props(Ids.DIALOG, {"is_open": False})
        notify(f"Acknowledged: {count(done, 'advisory', 'advisories')}.")

    @wire.writes(
        Role.OPERATOR,
        *(Input(id, "n_clicks") for id in _ACTIONS),
        State(Ids.NUMBER, "data"),
        State(Ids.NOTE, "value"),
        State(Ids.DAYS, "value"),
    )
    def deal_with(view: View, *values: Any) -> None:
        number, note, days = values[len(_ACTIONS) :]
        wanted = _ACTIONS[ctx.triggered_id]
        act(view, number, wanted, note or "", int(days) if days in _SNOOZES else 7)
        set_props(Ids.DIALOG, {"is_open": False})
        notify(f"The advisory is {wanted}.")

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.SAVE, "n_clicks"),
        *(State(id, "value") for id in (Ids.SILENT, Ids.EARLIER, Ids.AHEAD)),
        State(Ids.SEEN, "data"),
    )
    def save_rules(view: View, _: int, silent: Any, earlier: Any, ahead: Any, seen: str) -> None:
        if not 0 < (earlier or 0) < 100:
            raise WearlineError("Give how much earlier as a percentage between 0 and 100.")
        values = {"silent_days": silent, "earlier_share": earlier / 100, "look_ahead_days": ahead}
        change(view, AdvisoryRules, "", seen, **values)
        set_props(Ids.DIALOG, {"is_open": False})
        notify("The rules are saved.")
