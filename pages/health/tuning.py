"""The timeline and its sliders. Trying thresholds stores nothing; saving them is recorded."""

import json
import math
from collections.abc import Sequence
from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from wearline.components.controls import (
    button,
    field,
    number_input,
    segments,
    select,
    slider,
    text_input,
)
from wearline.components.graph import graph
from wearline.components.health_figures import ZOOMING, roc_image, timeline_figure, timeline_key
from wearline.components.layout import card, columns, fold, hint, stack, toolbar
from wearline.components.table import Cell, Column, Row, table
from wearline.models.health.aggregation import METHODS
from wearline.models.health.timeline import Span
from wearline.models.timescale import DATES
from wearline.pages.health import scores
from wearline.pages.health.common import ASSET, LATER, follow_zoom, given, span_of, zoom_tools
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.health import groups, saving
from wearline.services.health.saving import HealthThresholds
from wearline.services.health.trial import Trial, timeline, trial
from wearline.services.roles import Role
from wearline.services.view import View


class Ids(StrEnum):
    TIMELINE = "health-timeline"
    TEXTS = "health-texts"
    SCOPE = "health-scope"
    METHOD = "health-method"
    WARNING = "health-warning"
    CRITICAL = "health-critical"
    FAULT = "health-fault"
    AUTO = "health-auto"
    RATE = "health-rate"
    STEP = "health-step"
    LAG = "health-lag"
    PERSIST = "health-persist"
    REASON = "health-reason"
    SAVE = "health-save"
    RESET = "health-reset"
    SEEN = "health-seen"
    HISTORY = "health-history"
    CHANGES = "health-changes"
    REVERT = "health-revert"


_CONTROLS = {
    "method": Ids.METHOD,
    "warning": Ids.WARNING,
    "critical": Ids.CRITICAL,
    "fault": Ids.FAULT,
    "alarms_a_year": Ids.RATE,
    "step_hours": Ids.STEP,
    "lag_days": Ids.LAG,
    "persist": Ids.PERSIST,
}
_NAMES = {
    "method": "the method",
    "warning": "warning",
    "critical": "critical",
    "fault": "fault",
    "alarms_a_year": "alarms a year",
    "step_hours": "step (hours)",
    "lag_days": "lag (days)",
    "persist": "readings in a row",
}
CONTROLS = [State(id, "value") for id in (Ids.AUTO, *_CONTROLS.values())]
"""`tried` turns their values into thresholds."""


def tried(values: Sequence[Any]) -> HealthThresholds:
    auto, *rest = values
    chosen = dict(zip(_CONTROLS, rest, strict=True))
    stated = {key: given(v, _NAMES[key]) for key, v in chosen.items() if key != "fault" or not auto}
    return HealthThresholds.of(**stated)


def put_on_controls(thresholds: HealthThresholds) -> None:
    set_props(Ids.AUTO, {"value": thresholds.fault is None})
    for key, id in _CONTROLS.items():
        if (value := getattr(thresholds, key)) is not None:
            set_props(id, {"value": value, **({"max": _top(value)} if key == "fault" else {})})


def _top(fault: float) -> int:
    return max(3, math.ceil(1.25 * fault))


def _drawn(
    view: View, asset: str, thresholds: HealthThresholds, scope: str, span: Span | None
) -> tuple[Trial, Any, dict[str, str]]:
    result = trial(view, asset, thresholds)
    only = asset if scope == "own" else None
    score = result.score(only)
    texts = scores.score_texts(score)
    texts["state"] = f"In use for {groups.sharing(view, asset)}."
    if thresholds != groups.thresholds(view, asset):
        texts["state"] = "Only you see this until it is saved."
    if not result.calibrated:
        texts["state"] += " The reference period is too short to set a fault threshold from."
    roc = result.roc(only)
    texts["roc"] = roc_image(roc, score.confusion)
    texts["area"] = f"Area {roc.area:.2f}; chance gives 0.50." if roc else " "
    figure = timeline_figure(timeline(view, asset, result, span), result.rule, result.fault)
    return result, figure, texts


def layout(view: View, asset: str) -> tuple[Any, list[Any]]:
    """The timeline beside its controls, and the two cards of scores that go below them."""
    saved = groups.thresholds(view, asset)
    result, timeline_fig, texts = _drawn(view, asset, saved, "all", None)
    sisters = len(result.traces)
    everyone = len(groups.members(view, asset))
    many = f"Score all {sisters}" if sisters == everyone else f"Score {sisters} of {everyone:,}"
    scope = segments(Ids.SCOPE, {"all": many, "own": "Only this one"}, "all")
    chart = card(
        f"Health index of {groups.label(view, asset)}",
        timeline_key(),
        graph(timeline_fig, Ids.TIMELINE, height=310, config=ZOOMING),
        tools=[html.Div(scope, hidden=sisters < 2), *zoom_tools(view, Ids.TIMELINE)],
    )
    left = stack(chart, html.Div(scores.score_figures(texts), className="health-scores"))
    controls = _controls(view, asset, saved, result.fault, texts["state"])
    return columns(left, controls, widths=(2.7, 1)), [
        card("Confusion matrix", *scores.confusion_matrix(texts)),
        card("ROC", *scores.roc_chart(texts)),
    ]


def _controls(view: View, asset: str, saved: HealthThresholds, fault: float, state: str) -> Any:
    def sliding(label: str, id: Ids, step: float, high: float, value: float) -> Any:
        return field(label, slider(id, min(step, value), max(high, value), step, value))

    rate = number_input(Ids.RATE, saved.alarms_a_year, min=0, debounce=400)
    auto = [
        dbc.Switch(id=Ids.AUTO, label="Set it for", value=saved.fault is None),
        html.Label([rate, "alarms a year"], className="health-auto"),
    ]
    reason = text_input(Ids.REASON, placeholder="Reason for the change", maxlength=500)
    panel = card(
        "Thresholds",
        sliding("Fault: this index alarms above", Ids.FAULT, 0.01, _top(fault), fault),
        html.Div(auto, className="health-auto"),
        sliding("Critical, for each input", Ids.CRITICAL, 0.01, 2, saved.critical),
        sliding("Warning, for each input", Ids.WARNING, 0.01, 2, saved.warning),
        sliding("Step (hours)", Ids.STEP, 1, 168, saved.step_hours),
        sliding("Lag before a failure (days)", Ids.LAG, 1, 90, saved.lag_days),
        columns(
            field("Combine by", select(Ids.METHOD, METHODS, saved.method)),
            field(
                "Readings in a row",
                number_input(Ids.PERSIST, saved.persist, min=1, step=1, debounce=400),
            ),
            widths=(1.15, 1),
        ),
        html.Div(
            [reason, button("Save", Ids.SAVE, primary=True)], className="health-save needs-engineer"
        ),
        hint(html.Span(state, id="health-score-state")),
        dcc.Store(id=Ids.SEEN, data=saving.thresholds_version(view, asset)),
        html.Div(id=Ids.TEXTS, hidden=True),
        tools=button("Back to saved", Ids.RESET),
    )
    panel.className += " health-controls"
    return panel


def history_card(view: View, asset: str) -> html.Details:
    revert = button("Revert", Ids.REVERT, "arrow-counterclockwise", needs="engineer")
    return fold(
        "Saved changes to the thresholds",
        html.Div(_history(view, asset), id=Ids.HISTORY),
        toolbar(revert, hint("Goes back to before the selected change, or before the last one.")),
    )


def _history(view: View, asset: str) -> html.Div:
    def shown(value: Any) -> str:
        return "automatic" if value is None else METHODS.get(value) or f"{value:g}"

    changes = saving.threshold_history(view, asset)
    rows: list[Row] = [
        [
            Cell(DATES.moment(change.time, 0), change.time),
            change.author,
            "; ".join(
                f"{name} {shown(getattr(change.old, key))} → {shown(getattr(change.new, key))}"
                for key, name in _NAMES.items()
                if getattr(change.old, key) != getattr(change.new, key)
            ),
            change.reason,
        ]
        for change in changes
    ]
    heads = [
        Column("When (UTC)", 140),
        Column("Who", 80),
        Column("Old → new", 330),
        Column("Reason", 240),
    ]
    ids = [change.id for change in changes]
    return table(Ids.CHANGES, heads, rows, ids, most_rows=6, empty="The defaults are in use")


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.TIMELINE, "figure"),
        Output(Ids.TEXTS, "data-health-texts"),
        *(Output(id, "value") for id in (Ids.AUTO, Ids.WARNING, Ids.CRITICAL, Ids.FAULT)),
        follow_zoom(wire, Ids.TIMELINE),
        Input(Ids.SCOPE, "value"),
        REFRESH,
        *(Input(state.component_id, "value") for state in CONTROLS),
        ASSET,
        **LATER,
    )
    def redraw(view: View, span: Any, scope: str, _: Any, *rest: Any) -> Any:
        auto, method, warning, critical, fault, *others, asset = rest
        if None in (warning, critical, *others) or asset not in groups.indexed(view):
            raise PreventUpdate
        before, moved = (auto, warning, critical, fault), set(ctx.triggered_prop_ids.values())
        if Ids.FAULT in moved and Ids.AUTO not in moved:
            auto = False
        # One threshold pushes the other along, rather than stopping the drag with an error.
        if warning > critical:
            warning = critical = warning if Ids.WARNING in moved else critical
        thresholds = tried([auto, method, warning, critical, fault, *others])
        result, figure, texts = _drawn(view, asset, thresholds, scope, span_of(span))
        if result.fault != fault and result.fault > _top(0):
            set_props(Ids.FAULT, {"max": _top(result.fault)})
        after = (auto, warning, critical, result.fault)
        moves = (no_update if a == b else a for a, b in zip(after, before, strict=True))
        return figure, json.dumps(texts), *moves

    @wire.reads(Input(Ids.RESET, "n_clicks"), ASSET, **LATER)
    def back_to_saved(view: View, clicks: int | None, asset: str) -> None:
        if not clicks:
            raise PreventUpdate
        put_on_controls(groups.thresholds(view, asset))
        set_props(Ids.SEEN, {"data": saving.thresholds_version(view, asset)})

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.SAVE, "n_clicks"),
        ASSET,
        State(Ids.REASON, "value"),
        State(Ids.SEEN, "data"),
        *CONTROLS,
    )
    def save(view: View, _: int, asset: str, reason: str | None, seen: str, *values: Any) -> None:
        saving.save_thresholds(view, asset, tried(values), reason or "", seen)
        set_props(Ids.SEEN, {"data": saving.thresholds_version(view.fresh(), asset)})
        set_props(Ids.REASON, {"value": ""})
        notify(f"The thresholds are saved for {groups.sharing(view, asset)}.")

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.REVERT, "n_clicks"),
        ASSET,
        State(Ids.CHANGES, "selectedRows"),
        State(Ids.SEEN, "data"),
    )
    def revert(view: View, _: int, asset: str, selected: list[dict] | None, seen: str) -> None:
        change = selected[0]["id"] if selected else None
        put_on_controls(saving.revert_thresholds(view, asset, change, seen))
        set_props(Ids.SEEN, {"data": saving.thresholds_version(view.fresh(), asset)})
        notify("The earlier thresholds are back in use.")

    @wire.reads(Output(Ids.HISTORY, "children"), REFRESH, ASSET, **LATER)
    def show_history(view: View, _: Any, asset: str) -> Any:
        return _history(view, asset)
