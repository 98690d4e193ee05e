"""For engineers: the fit behind a forecast, and overriding its model."""

from enum import StrEnum
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, State, dcc, html

from wearline.components.controls import button, field, select
from wearline.components.graph import graph
from wearline.components.layout import columns, fold, hint, toolbar
from wearline.components.status import notice
from wearline.components.table import Cell, Column, table
from wearline.components.theme import Tone
from wearline.components.wear_figures import residual_figure
from wearline.models.wear.base import FitSummary, WearFit, WearOptions
from wearline.models.wording import number, percent
from wearline.pages.wiring import Wiring, notify
from wearline.services import degradation
from wearline.services.editing import version_of
from wearline.services.fits import KindFit
from wearline.services.outlook import Outlook
from wearline.services.roles import Role
from wearline.services.view import View

_SHAPES = {
    "auto": "Automatic",
    "linear": "Linear: steady",
    "power": "Power: speeding or slowing",
    "sinh": "Sinh: wear-in and wear-out",
}


class Ids(StrEnum):
    MODEL = "degradation-model"
    SHAPE = "degradation-shape"
    PLAIN = "degradation-plain"
    SAVE = "degradation-save-model"
    SHOWN = "degradation-kind-shown"


def fit_panel(view: View, one: Outlook, fitted: KindFit) -> Any:
    if fitted.fit is None:
        details = [notice(fitted.problem, Tone.WARNING)]
    else:
        details = _details(view, one, fitted.fit)
    label = fitted.fit.summary.label if fitted.fit else "none yet"
    return fold(f"The fit: {label}", *details, _override(view, one), id="degradation-fit")


def _details(view: View, one: Outlook, fit: WearFit) -> list[Any]:
    summary = fit.summary
    parameters = table(
        "parameters",
        [
            Column("Parameter", 90),
            Column("Estimate", 90, numeric=True),
            Column("95 % from", 90, numeric=True),
            Column("to", 80, numeric=True),
            Column("What it means", 420),
        ],
        [[p.name, p.value, p.low, p.high, p.meaning] for p in summary.parameters],
    )
    units = f"Time is in {one.scale.duration_unit}."
    if summary.log_likelihood is not None:
        units += f" Log-likelihood {summary.log_likelihood:,.2f}."
    residuals = degradation.residuals(view, one.asset, fit)
    chart = graph(residual_figure(one.scale, residuals), height=250)
    return [
        html.P(summary.reason),
        *(notice(warning) for warning in summary.warnings),
        parameters,
        hint(units),
        columns(
            html.Div([html.H3("Models considered"), _candidates(summary)]),
            html.Div(
                [
                    html.H3("Residuals"),
                    chart if residuals.times.size else None,
                    hint("If the model is right, 19 in 20 lie between the lines, with no pattern."),
                ]
            ),
            widths=(3, 2),
        ),
    ]


def _candidates(summary: FitSummary) -> Any:
    return table(
        "candidates",
        [
            Column("Model", 230),
            Column("AICc", 80, numeric=True, hint="Lower is better"),
            Column("Score", 75, numeric=True, hint="Interval score out of sample; lower is better"),
            Column("Weight", 80, numeric=True),
            Column("Left out because", 120),
        ],
        [
            [
                c.label,
                None if c.aicc is None else Cell(f"{c.aicc:,.1f}", c.aicc),
                None if c.score is None else Cell(number(c.score), c.score),
                Cell(percent(c.weight) if c.weight else "", c.weight),
                c.refusal,
            ]
            for c in summary.candidates
        ],
        most_rows=7,
        empty="The model was chosen by hand",
    )


def _override(view: View, one: Outlook) -> Any:
    kind = view.plant.kind_of(one.asset)
    return html.Div(
        [
            html.H3(f"Model for every {one.kind}"),
            toolbar(
                field("Model", select(Ids.MODEL, degradation.model_choices(), kind.model)),
                field("Shape", select(Ids.SHAPE, _SHAPES, kind.shape or "auto")),
                dbc.Checkbox(id=Ids.PLAIN, label="Textbook forecast", value=kind.plain),
                button("Use this model", Ids.SAVE, primary=True),
            ),
            hint("A textbook forecast takes the parameters as exact and all assets as alike."),
            dcc.Store(id=Ids.SHOWN, data=[one.kind, version_of(kind)]),
        ],
        className="needs-engineer",
    )


def callbacks(wire: Wiring) -> None:
    @wire.writes(
        Role.ENGINEER,
        Input(Ids.SAVE, "n_clicks"),
        *(State(id, "value") for id in (Ids.MODEL, Ids.SHAPE, Ids.PLAIN)),
        State(Ids.SHOWN, "data"),
    )
    def save(view: View, _: int, model: str, shape: str, plain: bool, shown: list[str]) -> None:
        options = WearOptions(model, None if shape == "auto" else shape, plain)
        degradation.override_model(view, shown[0], options, seen=shown[1])
        notify(f"The model for {shown[0]} is saved.")
