"""One signal: its readings, box plot and curve, and how it is cleaned and compensated."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, ctx, dcc, html, set_props

from wearline.components.controls import button, date_input, field, multi_select, number_input
from wearline.components.graph import graph
from wearline.components.health_figures import ZOOMING, curve_figure, signal_figure
from wearline.components.layout import answer, card, columns, hint, stack, toolbar
from wearline.models.health.curve import POINT_INDICES
from wearline.models.timescale import DATES
from wearline.models.wording import count, quantity
from wearline.pages.health.common import ASSET, LATER, follow_zoom, span_of, zoom_tools
from wearline.pages.health.details import dropped_text
from wearline.pages.wiring import REFRESH, Wiring, notify, parse_date
from wearline.services.health import groups, indices, saving
from wearline.services.health.saving import Scale, Treatment
from wearline.services.health.signal_detail import SignalDetail, signal_detail
from wearline.services.roles import Role
from wearline.services.view import View


class Ids(StrEnum):
    NAME = "health-signal"
    ANSWER = "health-signal-answer"
    CHART = "health-signal-chart"
    CURVE = "health-curve"
    LOW = "health-bad-when-low"
    MINIMUM = "health-minimum"
    MAXIMUM = "health-maximum"
    STUCK = "health-stuck"
    CONDITIONS = "health-conditions"
    SISTERS = "health-sisters"
    SMOOTHING = "health-smoothing"
    START = "health-reference-start"
    END = "health-reference-end"
    ALL = "health-every-signal"
    SAVE = "health-save-signal"
    SEEN = "health-signal-seen"


_POINTS = [f"health-point-{place}" for place in range(len(POINT_INDICES))]
_FORM = (
    *(Ids.LOW, Ids.MINIMUM, Ids.MAXIMUM, Ids.STUCK, Ids.CONDITIONS, Ids.SISTERS, Ids.SMOOTHING),
    *(Ids.START, Ids.END, *_POINTS),
)


def _read(values: Sequence[Any]) -> tuple[Treatment, Scale, list[float | None]]:
    low, minimum, maximum, stuck, conditions, sisters, smoothing, start, end, *moved = values
    treatment = Treatment.of(
        bad_when_low=low,
        minimum=minimum,
        maximum=maximum,
        stuck_hours=stuck or 0,
        conditions=conditions or (),
        sisters=sisters,
        smoothing_hours=smoothing or 0,
    )
    period = Scale.of(
        reference_start=parse_date(start, "The reference period's start") if start else None,
        reference_end=parse_date(end, "The reference period's end") if end else None,
    )
    return treatment, period, moved


def _drawn(view: View, asset: str, signal: str, detail: SignalDetail) -> tuple[Any, Any, Any]:
    start, end = detail.reference_period
    name = f"{signal} of {groups.label(view, asset)}"
    sentence = f"{name} gives no index: {detail.problem}."
    if curve := detail.curve:
        usual, worst = (quantity(curve.points[n], detail.unit) for n in (2, 4))
        side = "below" if curve.bad_when_low else "above"
        sentence = f"{name} is usually about {usual}, and abnormal {side} {worst}."
        if detail.compensated:
            gap = quantity(abs(curve.points[4]), detail.unit, 2)
            sentence = f"{name} is abnormal from {gap} {side} what is expected of it."
    facts = (
        f"Reference period {DATES.moment(start)} to {DATES.moment(end)}. "
        f"Dropped from {count(detail.count, 'reading')}: {dropped_text(detail.dropped) or 'none'}."
    )
    if signal not in groups.feeding_signals(view, asset):
        facts += " This signal does not feed the asset's index."
    lines = (detail.kept_line, detail.dropped_line, detail.departure_line, detail.index_line)
    title = "Departure from what is expected" if detail.compensated else signal
    return (
        answer(sentence, facts),
        signal_figure(detail.span, detail.reference_period, detail.unit, *lines),
        curve_figure(curve, detail.box, f"{title} ({detail.unit})" if detail.unit else title),
    )


def _placeholders(detail: SignalDetail) -> list[str]:
    if not detail.box:
        return [""] * len(_POINTS)
    decimals = max(0, 2 - math.floor(math.log10(abs(detail.box[-1] - detail.box[0]))))
    return [f"{round(point, decimals) + 0.0:.{decimals}f}" for point in detail.box]


def layout(view: View, asset: str, signal: str) -> html.Div:
    treatment = indices.saved_treatment(view, asset, signal)
    scale = indices.saved_scale(view, asset, signal)
    moved = scale.points or [None] * len(_POINTS)
    detail = signal_detail(view, asset, signal, treatment, scale, moved)
    sentence, chart, curve = _drawn(view, asset, signal, detail)
    points = [
        field(
            f"{index:.2g}" if index > 0.01 else "0",
            number_input(id, value, placeholder=own, debounce=True),
        )
        for id, index, value, own in zip(
            _POINTS, POINT_INDICES, moved, _placeholders(detail), strict=True
        )
    ]
    return stack(
        html.Div(sentence, id=Ids.ANSWER),
        columns(
            card(
                "Readings and index",
                graph(chart, Ids.CHART, height=430, config=ZOOMING),
                tools=zoom_tools(view, Ids.CHART),
            ),
            card(
                "Box plot and curve",
                graph(curve, Ids.CURVE, height=270, config={"displayModeBar": False}),
                hint("The value that gives each index. Type to move a point; clear to go back."),
                html.Div(points, className="health-points"),
                columns(
                    field(
                        "Reference period from",
                        date_input(Ids.START, scale.reference_start, debounce=True),
                    ),
                    field("to", date_input(Ids.END, scale.reference_end, debounce=True)),
                ),
                hint("Left empty, it is the first year, or half of a shorter record."),
            ),
            widths=(1.4, 1),
        ),
        _treatment_card(view, asset, signal, treatment),
        dcc.Store(id=Ids.NAME, data=signal),
        dcc.Store(id=Ids.SEEN, data=saving.signal_version(view, asset)),
    )


def _treatment_card(view: View, asset: str, signal: str, treatment: Treatment) -> html.Section:
    def box(label: str, id: Ids, value: float | None, **props: Any) -> Any:
        return field(label, number_input(id, value, debounce=True, **props), width=150)

    offered = dict.fromkeys([*groups.nearby_signals(view, asset), *treatment.conditions])
    conditions = multi_select(
        Ids.CONDITIONS,
        [name for name in offered if name != signal],
        list(treatment.conditions),
        placeholder="Load, ambient temperature…",
    )
    alone = len(groups.members(view, asset)) < 2 and not treatment.sisters
    return card(
        "Cleaning and compensation",
        toolbar(
            box("Lowest possible", Ids.MINIMUM, treatment.minimum),
            box("Highest possible", Ids.MAXIMUM, treatment.maximum),
            box("Stuck after (hours)", Ids.STUCK, treatment.stuck_hours, min=0),
            box("Average over (hours)", Ids.SMOOTHING, treatment.smoothing_hours, min=0),
            dbc.Switch(id=Ids.LOW, label="Bad when low", value=treatment.bad_when_low),
        ),
        toolbar(
            field("Compensate for", conditions, width=474),
            dbc.Switch(
                id=Ids.SISTERS,
                label="Compare with its sisters",
                value=treatment.sisters,
                disabled=alone,
            ),
        ),
        toolbar(
            button("Save signal", Ids.SAVE, primary=True, needs="engineer"),
            dbc.Checkbox(
                id=Ids.ALL,
                label="Give its other signals this compensation, averaging and reference period",
                value=False,
            ),
        ),
        hint(
            f"The charts follow at once, and nothing is stored until you save. Cleaning and "
            f"compensation apply to {groups.sharing(view, asset)}; the points and the reference "
            "period to this asset alone."
        ),
    )


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.ANSWER, "children"),
        Output(Ids.CHART, "figure"),
        Output(Ids.CURVE, "figure"),
        follow_zoom(wire, Ids.CHART),
        REFRESH,
        *(Input(id, "value") for id in _FORM),
        ASSET,
        State(Ids.NAME, "data"),
        inline=True,
        **LATER,
    )
    def preview(view: View, span: Any, _: Any, *values: Any) -> Any:
        *form, asset, signal = values
        treatment, period, moved = _read(form)
        # Points that were placed on one scale mean nothing on another.
        rescaled = ctx.triggered_id in (Ids.LOW, Ids.CONDITIONS, Ids.SISTERS)
        detail = signal_detail(
            view, asset, signal, treatment, period, () if rescaled else moved, span_of(span)
        )
        for id, own, value in zip(_POINTS, _placeholders(detail), moved, strict=True):
            cleared = {"value": None} if rescaled and value is not None else {}
            set_props(id, {"placeholder": own, **cleared})
        return _drawn(view, asset, signal, detail)

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.SAVE, "n_clicks"),
        ASSET,
        State(Ids.NAME, "data"),
        State(Ids.ALL, "value"),
        State(Ids.SEEN, "data"),
        *(State(id, "value") for id in _FORM),
    )
    def save(view: View, _: int, asset: str, signal: str, everywhere: bool, *values: Any) -> None:
        seen, *form = values
        treatment, period, moved = _read(form)
        scale = signal_detail(view, asset, signal, treatment, period, moved).scale
        saving.save_signal(view, asset, signal, treatment, scale, everywhere, seen)
        set_props(Ids.SEEN, {"data": saving.signal_version(view.fresh(), asset)})
        notify(f"{signal} is saved.")
