"""The tables of a backtest."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.timescale import TimeScale
from wearline.models.wear.backtest import Backtest, Trial
from wearline.services.backtests.validation import ModelResult, TrackRecord


def share(value: float | None, decimals: int = 0) -> str:
    return "" if value is None else f"{100 * value:,.{decimals}f} %"


def score(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}"


def models(found: Sequence[ModelResult]) -> Any:
    def row(one: ModelResult) -> Row:
        label = one.label + (" (in use)" if one.in_use else "")
        if one.result is None:
            return [label, "cannot fit"]
        scores, poor = one.result.scores, TrackRecord.of(one.result).poor
        return [
            label,
            Cell(share(scores.coverage), scores.coverage, tone=Tone.WARNING if poor else None),
            Cell(share(scores.error, 1), scores.error),
            Cell(score(scores.interval_score), scores.interval_score),
            scores.failed,
        ]

    headers = [
        Column("Model", 215),
        Column("Coverage", 90, True, "How often the 90 % range held the truth"),
        Column("Error", 75, True, "Of the likely end, as a share of the whole life"),
        Column("Score", 70, True, "Interval score: the range's width plus 20 times any miss"),
        Column("Not made", 90, True, "Forecasts that the model declined. They count as misses"),
    ]
    return table("validation-models", headers, map(row, found), most_rows=None)


def trials(result: Backtest, labels: Mapping[int, str], scale: TimeScale) -> Any:
    def row(trial: Trial) -> Row:
        ends = [
            None if trial.refusal else Cell("never", end) if math.isinf(end) else end
            for end in (trial.median, trial.low, trial.high)
        ]
        outcome = "Ended sooner" if trial.true < trial.low else "Lasted longer"
        return [
            labels[trial.life],
            Cell(share(trial.share), trial.share),
            trial.age,
            trial.true,
            *ends,
            "Held" if trial.held else Cell(trial.refusal or outcome, tone=Tone.WARNING),
        ]

    durations = ("Age", "True life left", "Forecast", "90 % from", "to")
    headers = [
        Column("Life", 170),
        Column("Made at", 80, numeric=True),
        *(Column(f"{title} ({scale.duration_unit})", 125, numeric=True) for title in durations),
        Column("Outcome", 140),
    ]
    ordered = sorted(result.scored, key=lambda trial: (trial.life, trial.share))
    return table("validation-forecasts", headers, map(row, ordered))
