"""What the page shows of a fitted life test."""

from enum import StrEnum
from typing import Any

from wearline.components.graph import graph
from wearline.components.layout import answer, card, columns, hint, stack
from wearline.components.status import notice
from wearline.components.stress_figures import life_stress_figure, probability_figure
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.stress.laws import Conditions
from wearline.models.wording import number, percent
from wearline.services.stress.life_tests import SHARES, Analysis

_HEIGHT = "clamp(300px, 100vh - 330px, 520px)"
_INTERVAL = [Column(title, 85, True) for title in ("Estimate", "95 % low", "95 % high")]


class Ids(StrEnum):
    PARAMETERS = "stress-parameters"
    LIVES = "stress-service-life"
    FACTORS = "stress-acceleration"


def _cells(*values: float | None, digits: int = 3) -> list[Cell]:
    return [Cell(number(value and float(f"{value:.{digits}g}"), digits), value) for value in values]


def headline(analysis: Analysis, service: Conditions, is_stated: bool) -> Any:
    test = analysis.fit.test
    detail = f"{analysis.name}: {test.failures:,} of {test.units:,} units failed."
    if not is_stated:
        detail += " Where no service level is given below, the mildest tested stands in."
    cautions = [analysis.fit.extrapolation(service), *analysis.fit.warnings]
    return stack(
        answer(analysis.sentence(service), detail),
        *(notice(caution, Tone.WARNING) for caution in cautions if caution),
        notice(" ".join(analysis.notes)) if analysis.notes else None,
    )


def details(analysis: Analysis, service: Conditions) -> Any:
    fit, picture = analysis.fit, analysis.picture(service)
    unit = f" ({analysis.time_unit})"
    names = {"temperature": "Temperature (°C)", "stress": analysis.stress_name}
    charts = [
        card(
            f"Life against {one.stress}",
            graph(life_stress_figure(one, names[one.stress], f"Life{unit}"), height=_HEIGHT),
        )
        for one in picture.lines
    ]
    paper = probability_figure(picture, analysis.label, f"Time{unit}")
    charts.append(card("Probability plot", graph(paper, height=_HEIGHT)))

    lives = [
        [Cell(percent(share), share), *_cells(*life)]
        for share, life in zip(SHARES, analysis.service_lives(service).tolist(), strict=True)
    ]
    factors: list[Row] = [
        [analysis.label(tested), *_cells(*factor.tolist())]
        for tested, factor in analysis.accelerations(service)
    ]
    parameters: list[Row] = [
        [one.name, *_cells(one.value, one.low, one.high, digits=5), one.meaning]
        for one in fit.parameters
    ]
    return stack(
        columns(*charts[:2]),
        *charts[2:],
        columns(
            card(
                f"Life at {analysis.describe(service)}{unit}",
                table(Ids.LIVES, [Column("Share failed", 100), *_INTERVAL], lives),
            ),
            card(
                "Acceleration factor",
                table(Ids.FACTORS, [Column("Tested at", 150), *_INTERVAL], factors, most_rows=8),
                hint("How many times faster units aged on test than they would in service."),
            ),
        ),
        card(
            "Parameters",
            table(
                Ids.PARAMETERS,
                [Column("Parameter", 90), *_INTERVAL, Column("Meaning", 300)],
                parameters,
            ),
            hint(f"Log likelihood {number(fit.log_likelihood, 7)}. {analysis.columns_text}"),
        ),
    )
