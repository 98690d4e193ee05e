"""The indicator, three models' forecasts of it, and its limit."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components import controls
from wearline.components.controls import field
from wearline.components.graph import graph
from wearline.components.layout import (
    answer,
    card,
    columns,
    empty_state,
    hint,
    link_button,
    stack,
    toolbar,
)
from wearline.components.status import notice, working
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.components.vibration_figures import indicator_figure
from wearline.models.wording import listing
from wearline.pages.forecast_text import record_link
from wearline.pages.page import href
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.editing import version_of
from wearline.services.forecasts import outlook
from wearline.services.roles import Role
from wearline.services.vibration import diagnosis, forecasts, indicator
from wearline.services.vibration.snapshots import setting_of
from wearline.services.view import View


class Ids(StrEnum):
    ASSET = "vibration-forecast-asset"
    ANSWER = "vibration-answer"
    CHART = "vibration-indicator"
    MODELS = "vibration-models"
    TABLE = "vibration-forecasts"
    USED = "vibration-used"
    LIMIT_TEXT = "vibration-limit-text"
    MEASURE = "vibration-measure"
    LEVEL = "vibration-level"
    SAVE = "vibration-save-limit"
    SEEN = "vibration-limit-seen"
    SWITCH = "vibration-switch"
    BACK = "vibration-switch-back"
    BODY = "vibration-forecast"


def layout(view: View, asset: str) -> Any:
    return html.Div([html.Div(_body(view, asset), id=Ids.BODY), dcc.Store(Ids.ASSET, data=asset)])


def _body(view: View, asset: str) -> Any:
    kind_name, kind = view.plant.asset(asset).kind or "", view.plant.kind_of(asset)
    setting = setting_of(view, kind_name)
    if not indicator.is_in_use(kind):
        others = indicator.left_without(view, kind_name) if kind_name else []
        loss = (
            f" With no waveforms, {listing(others)} would have no signal to forecast from. "
            "To avoid that, give this asset a kind of its own on Data."
        )
        return empty_state(
            f"{kind_name or view.plant.label(asset)} is not forecast from its vibration",
            f"Its forecast comes from {kind.signal or 'another source'}. The spectra and features "
            "are here all the same. Switching replaces the kind's limit, bands and model."
            + (loss if others else ""),
            controls.button("Forecast from vibration instead", Ids.SWITCH, needs="engineer"),
            symbol="soundwave",
        )
    shown = forecasts.shown_life(view, asset)
    if setting.fusion is None or shown is None:
        return empty_state(
            "There is no indicator yet",
            f"It needs {indicator.FEWEST_SNAPSHOTS} snapshots of one life, up to the as-of date.",
            link_button("Add waveforms", href(view, "vibration", asset=asset, tab="add"), True),
            link_button("See the features", href(view, "vibration", asset=asset, tab="features")),
            _way_back(view, kind_name),
            symbol="soundwave",
        )
    size = shown[0].ages.size
    # A life that is over has no forecast, so the page opens on a replay of one.
    used = forecasts.replay_start(view, asset) if outlook(view, asset).over else size
    slider = controls.slider(Ids.USED, 1, size, 1, used, updatemode="mouseup")
    return stack(
        html.Div(_answer(view, asset), id=Ids.ANSWER, className="stack"),
        columns(
            card(
                None,
                html.Div(working("Fitting three models"), id=Ids.CHART, style={"minHeight": 340}),
                field("Replay: forecast from snapshot number", slider),
            ),
            stack(html.Div(id=Ids.MODELS), _limit_card(view, kind_name)),
            widths=(6, 5),
        ),
    )


def _way_back(view: View, kind_name: str) -> Any:
    former = indicator.former_signal(view, kind_name)
    return former and controls.button(f"Go back to {former}", Ids.BACK, needs="engineer")


def _answer(view: View, asset: str) -> list[Any]:
    one, kind_name = outlook(view, asset), view.plant.asset(asset).kind or ""
    latest = diagnosis.picture(view, diagnosis.snapshot_at(view, asset, None))
    details = [diagnosis.defect_sentence(latest) if latest.defects else "", one.what_if]
    parts = [answer(one.sentence, [" ".join(filter(None, details)), " ", record_link(view, one)])]
    if indicator.limit_is_assumed(view, kind_name):
        text = "The limit is only a rule of thumb. Set your own before you act on a forecast."
        parts.append(notice(text, Tone.WARNING))
    if later := indicator.hindsight(view, kind_name):
        parts.append(notice(later))
    return parts


def _limit_card(view: View, kind_name: str) -> Any:
    unit = setting_of(view, kind_name).unit
    measures = {
        "rms": f"RMS ({unit})",
        "peak": f"Peak ({unit})",
        "growth": "Times the early level",
        "indicator": f"Indicator ({indicator.UNIT})",
        "failures": "Where lives failed",
    }
    return card(
        f"Limit for every {kind_name}",
        html.P(" ".join(indicator.limit_sentences(view, kind_name)), id=Ids.LIMIT_TEXT),
        toolbar(
            field("Set it by", controls.select(Ids.MEASURE, measures, "rms"), width=180),
            field("Value", controls.number_input(Ids.LEVEL, min=0), width=110),
            controls.button("Set limit", Ids.SAVE, primary=True, needs="engineer"),
            _way_back(view, kind_name),
        ),
        dcc.Store(id=Ids.SEEN, data=version_of(view.plant.kind(kind_name))),
    )


def _models_card(compared: forecasts.Comparison) -> Any:
    picture, scale = compared.picture, compared.picture.scale
    rows: list[Row] = [
        [
            label,
            Cell(one.likely_text, one.range[1]),
            Cell(one.range_text, one.range[0]),
        ]
        for label, one in compared.outlooks.items()
    ]
    spacing = float(scale.since(picture.times[0], picture.times[-1])) / picture.times.size
    said = "The indicator shows no clear onset of wear."
    if picture.onset is not None:
        said = f"Wear began {scale.at(picture.onset, spacing)}."
    if picture.used < picture.times.size:
        when = scale.at(float(picture.times[picture.used - 1]), spacing)
        said += f" Replayed {when}, with the fusion and the limit as they are now."
    headers = [Column("Model", 105), Column("Likely", 130), Column("90 % range", 190)]
    return card(
        "Three models side by side",
        table(Ids.TABLE, headers, rows, most_rows=3, empty="Set a limit to see forecasts"),
        hint(said),
    )


def callbacks(wire: Wiring) -> None:
    asset = State(Ids.ASSET, "data")

    @wire.reads(
        Output(Ids.CHART, "children"),
        Output(Ids.MODELS, "children"),
        Output(Ids.USED, "max"),
        Output(Ids.USED, "value"),
        Input(Ids.USED, "value"),
        REFRESH,
        State(Ids.USED, "max"),
        asset,
        inline=True,
    )
    def draw(view: View, used: int | None, _: Any, most: int, asset: str) -> Any:
        compared = forecasts.compare(view, asset, used if used and used < most else None)
        picture = compared.picture
        chart = graph(indicator_figure(picture), height="max(340px, 100vh - 380px)")
        return chart, _models_card(compared), picture.times.size, picture.used

    @wire.reads(
        Output(Ids.ANSWER, "children"),
        Output(Ids.LIMIT_TEXT, "children"),
        REFRESH,
        asset,
        inline=True,
        prevent_initial_call=True,
    )
    def retell(view: View, _: Any, asset: str) -> Any:
        kind_name = view.plant.asset(asset).kind or ""
        return _answer(view, asset), " ".join(indicator.limit_sentences(view, kind_name))

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.SEEN, "data"),
        Input(Ids.SAVE, "n_clicks"),
        State(Ids.MEASURE, "value"),
        State(Ids.LEVEL, "value"),
        State(Ids.SEEN, "data"),
        asset,
    )
    def set_limit(view: View, _: int, measure: str, level: Any, seen: str, asset: str) -> str:
        kind_name = view.plant.asset(asset).kind or ""
        indicator.set_limit(view, kind_name, measure, level, seen)
        notify("The limit is saved.")
        return version_of(view.fresh().plant.kind(kind_name))

    body = Output(Ids.BODY, "children", allow_duplicate=True)

    @wire.writes(Role.ENGINEER, body, Input(Ids.BACK, "n_clicks"), asset)
    def switch_back(view: View, _: int, asset: str) -> Any:
        indicator.stop_using(view, view.plant.asset(asset).kind or "")
        return _body(view.fresh().waiting(), asset)

    @wire.writes(Role.ENGINEER, body, Input(Ids.SWITCH, "n_clicks"), asset)
    def switch(view: View, _: int, asset: str) -> Any:
        indicator.use_for_forecasts(view, view.plant.asset(asset).kind or "")
        return _body(view.fresh().waiting(), asset)

    wire.app.clientside_callback(
        "(measure) => measure === 'failures'",
        Output(Ids.LEVEL, "disabled"),
        Input(Ids.MEASURE, "value"),
        prevent_initial_call=True,
    )
