"""The backtest of one kind: the verdict, the charts, and the tables behind them."""

import math
from collections import Counter
from enum import StrEnum
from statistics import median
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components import validation_figures as charts
from wearline.components.controls import field, number_input, select
from wearline.components.graph import Figure, graph
from wearline.components.layout import (
    answer,
    card,
    columns,
    empty_state,
    figures,
    fold,
    hint,
    link_button,
    stack,
    stat,
    toolbar,
)
from wearline.components.status import notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.wear.backtest import Backtest
from wearline.models.wording import count, quantity
from wearline.pages.page import Query, href
from wearline.pages.validation import tables
from wearline.pages.validation.tables import score, share
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.backtests import validation
from wearline.services.backtests.backtesting import cautions
from wearline.services.backtests.validation import TrackRecord
from wearline.services.fits import has_wear_model
from wearline.services.view import Pending, View

_FEW_LIVES = 5


class Ids(StrEnum):
    ASKED = "validation-asked"
    BODY = "validation-body"
    LEVEL = "validation-level"
    LIFE = "validation-life"
    CHART = "validation-chart"


def layout(view: View, kind_name: str, query: Query) -> Any:
    level = _level(query.get("level", "")) if query.get("of") == kind_name else None
    body = html.Div(_body(view, kind_name, level), id=Ids.BODY)
    return html.Div([body, dcc.Store(id=Ids.ASKED, data=[kind_name, level])])


def _level(text: str) -> float | None:
    try:
        return float(text) if math.isfinite(float(text)) else None
    except ValueError:
        return None


def _body(view: View, kind_name: str, level: float | None) -> Any:
    kind = view.plant.kind(kind_name)
    if not has_wear_model(kind):
        return _untested(view, kind_name, validation.track_record(view, kind_name).sentence)
    try:
        result = validation.kind_backtest(view, kind_name, level)
    except Pending as pending:
        return working(f"{pending}: each life is left out and forecast from the rest")
    except WearlineError as error:
        return stack(notice(str(error), Tone.WARNING), _level_field(view, kind_name, level))
    record = TrackRecord.of(result)
    if record.missing:
        return _untested(view, kind_name, record.sentence, level)

    labels = _labels(view, result)
    lives = select(Ids.LIFE, {"": "All lives", **{str(k): v for k, v in labels.items()}}, "")
    closing_in = card(
        "How forecasts closed in on the truth (α-λ)",
        graph(_closing_in(view, kind_name, result, ""), Ids.CHART, 330),
        tools=field("Show", lives),
    )
    calibration = card(
        "Do the ranges hold? (calibration)", graph(charts.calibration_figure(result), height=340)
    )
    by_horizon = card("Error by horizon", graph(charts.horizon_figure(result), height=290))
    return stack(
        _verdict(view, kind_name, level, record),
        *(notice(caution, Tone.WARNING) for caution in cautions(result)),
        _figures(view, kind_name, result, record),
        columns(closing_in, calibration, widths=(3, 2)),
        columns(card("The models", _models(view, kind_name, level)), by_horizon, widths=(3, 2)),
        card(
            "How this is measured",
            html.P(
                f"{result.method} The figures are of forecasts from the last reading at or "
                "before 30, 50, 70 and 90 % of each life. The model is chosen anew in each fit, "
                "and nothing after the as-of date is seen."
            ),
            _level_field(view, kind_name, level),
        ),
        fold("Every forecast", tables.trials(result, labels, kind.scale)),
    )


def _verdict(view: View, kind_name: str, level: float | None, record: TrackRecord) -> Any:
    kind = view.plant.kind(kind_name)
    limit = kind.limit if level is None else level
    end = "failed" if limit is None else f"reached {quantity(limit, kind.unit, 6)}"
    if level is not None:
        end += ", a trial level"
    detail = f"Tested on {count(record.lives, 'life', 'lives')} of {kind_name} that {end}. "
    if record.poor:
        detail += "That is too seldom to be bad luck: take this kind's ranges as too narrow."
    elif record.lives < _FEW_LIVES:
        detail += "So few lives are only weak evidence."
    elif record.held == record.forecasts and record.forecasts >= 50:
        detail += "They never missed, so they are probably wider than they need be."
    else:
        detail += "That agrees with the 9 in 10 that they promise."
    return answer(record.sentence, detail)


def _figures(view: View, kind_name: str, result: Backtest, record: TrackRecord) -> Any:
    scores, scale = result.scores, view.plant.kind(kind_name).scale
    horizon = median(one.true if one else 0.0 for one in result.prognostic_horizons().values())
    tone = Tone.WARNING if record.poor else None
    return figures(
        stat("Coverage", share(scores.coverage), "Should be about 90 %", tone),
        stat("Error", share(scores.error, 1), "Of the whole life, on average"),
        stat("Interval score", score(scores.interval_score), "Lower is better"),
        stat("Within ±20 %", share(scores.accurate), "Of the true life left"),
        stat(
            "Prognostic horizon",
            scale.duration(horizon) if horizon else "None",
            "Life left once it stays close",
        ),
    )


def _models(view: View, kind_name: str, level: float | None) -> Any:
    try:
        found = validation.model_results(view, kind_name, level)
    except Pending as pending:
        return working(str(pending))
    asset = view.plant.of_kind(kind_name)[0]
    change = dcc.Link("Degradation", href=href(view, "degradation", asset=asset))
    advice = hint("To use another model, open the fit on ", change, ".")
    return html.Div(
        [
            tables.models(found),
            *(hint(f"{m.label}: {m.problem}") for m in found if m.problem),
            advice,
        ]
    )


def _untested(view: View, kind_name: str, why: str, level: float | None = None) -> Any:
    kind = view.plant.kind(kind_name)
    learning = href(view, "validation", kind=kind_name, tab="learning")
    actions = [link_button("Add earlier lives", learning)]
    text = "A backtest needs lives that reached the limit or failed, and a wear signal."
    if not has_wear_model(kind):
        return stack(answer(why), empty_state("Nothing to test yet", text, *actions))
    trial = validation.level_to_try(view, kind_name)
    if trial not in (None, level):
        link = href(view, "validation", kind=kind_name, of=kind_name, level=repr(trial))
        actions.insert(0, link_button(f"Test to {quantity(trial, kind.unit, 6)}", link, True))
        text = "Meanwhile, test the model on a level that about half of the lives have passed."
    nothing = empty_state("Nothing to test yet", text, *actions, symbol="clipboard-check")
    return stack(answer(why), nothing, card(None, _level_field(view, kind_name, level)))


def _level_field(view: View, kind_name: str, level: float | None) -> Any:
    unit = view.plant.kind(kind_name).unit
    control = number_input(Ids.LEVEL, level, debounce=True, placeholder="The kind's own limit")
    label = f"Test to another level{f' ({unit})' if unit else ''}"
    return toolbar(field(label, control, "Press Enter. Nothing is saved.", width=230))


def _labels(view: View, result: Backtest) -> dict[int, str]:
    """By the life's place. An asset's several ended lives are numbered, oldest first."""
    owners = dict(sorted((trial.life, trial.asset) for trial in result.trials))
    totals, seen, labels = Counter(owners.values()), Counter[str](), {}
    for place, asset in owners.items():
        seen[asset] += 1
        label = view.plant.label(asset) if asset in view.plant.assets else asset
        labels[place] = f"{label}, life {seen[asset]}" if totals[asset] > 1 else label
    return labels


def _closing_in(view: View, kind_name: str, result: Backtest, life: str) -> Figure:
    trials = [trial for trial in result.trials if life in ("", str(trial.life))]
    scale = view.plant.kind(kind_name).scale
    return charts.alpha_lambda_figure(trials, _labels(view, result), scale, bool(life))


def callbacks(wire: Wiring) -> None:
    asked, later = State(Ids.ASKED, "data"), {"prevent_initial_call": True}

    @wire.reads(Output(Ids.BODY, "children"), REFRESH, asked, inline=True, **later)
    def redraw(view: View, _: Any, question: list) -> Any:
        return _body(view, *question)

    @wire.reads(Output(Ids.CHART, "figure"), Input(Ids.LIFE, "value"), asked, **later)
    def show_life(view: View, life: str, question: list) -> Figure:
        return _closing_in(view, question[0], validation.kind_backtest(view, *question), life)

    # `of` ties the level to its kind: it means nothing in another kind's unit.
    wire.app.clientside_callback(
        """(level, [kind, shown]) => {
            if ((level ?? null) === shown) return;
            const url = new URL(window.location.href);
            url.searchParams.set("of", kind);
            url.searchParams.set("level", level ?? "");
            wearline.go(url);
        }""",
        Input(Ids.LEVEL, "value"),
        asked,
        **later,
    )
