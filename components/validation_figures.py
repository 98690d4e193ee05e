"""Charts of a backtest."""

from collections.abc import Mapping, Sequence

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, line, plain, ribbon
from wearline.models.timescale import TimeScale
from wearline.models.wear.backtest import ALPHA, Backtest, Trial

_TOP = 150.0
"""The α-λ plot ends at this % of a life. A forecast beyond it is drawn at the edge."""
_USED = "Life used at the forecast (%)"
_WIDTHS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])


def alpha_lambda_figure(
    trials: Sequence[Trial], labels: Mapping[int, str], scale: TimeScale, one_life: bool
) -> Figure:
    """Forecast against true remaining life, as shares of each whole life so that all compare.

    `labels` name the lives by their place. For `one_life`, the 90 % ranges are drawn too.
    """
    made = [trial for trial in trials if not trial.refusal]
    ends, left = [0, 100], np.array([100.0, 0.0])
    zone = f"Within ±{100 * ALPHA:.0f} %"
    traces = [
        ribbon(ends, (1 - ALPHA) * left, (1 + ALPHA) * left, zone, theme.MUTED, 0.2),
        line(ends, left, "Truth", theme.MUTED, width=1.5, hoverinfo="skip"),
    ]
    kinds = (
        ("Its 90 % range held", True, "circle", theme.faded(theme.ACCENT, 1 if one_life else 0.75)),
        ("Missed", False, "x", theme.WARNING),
    )
    for name, held, symbol, colour in kinds:
        if some := [trial for trial in made if trial.held == held]:
            low, median, high = np.minimum(
                [[100 * v / t.end for v in (t.low, t.median, t.high)] for t in some], _TOP
            ).T
            bars = {"array": high - median, "arrayminus": median - low, "thickness": 1.2}
            traces.append(
                {
                    "x": [100 * trial.age / trial.end for trial in some],
                    "y": median,
                    "error_y": bars | {"visible": one_life, "color": colour},
                    "text": [_told(trial, labels[trial.life], scale) for trial in some],
                    "name": name,
                    "mode": "markers",
                    "marker": {"symbol": symbol, "color": colour, "size": 7},
                    "hovertemplate": "%{text}<extra></extra>",
                }
            )
    return figure(
        traces,
        _USED,
        "Forecast life left (% of the whole life)",
        xaxis={"range": [-1, 101]},
        yaxis={"rangemode": "tozero"},
        hovermode="closest",
    )


def _told(trial: Trial, label: str, scale: TimeScale) -> str:
    low, median, high, true = (
        plain(scale.duration(length)) if np.isfinite(length) else "never"
        for length in (trial.low, trial.median, trial.high, trial.true)
    )
    return f"{plain(label)}<br>Forecast: {median} ({low} to {high})<br>Truth: {true}"


def calibration_figure(result: Backtest) -> Figure:
    held = line(
        100 * _WIDTHS,
        100 * result.calibration(_WIDTHS),
        "Measured",
        mode="lines+markers",
        hovertemplate="The %{x:.0f} % range held %{y:.0f} % of the time<extra></extra>",
    )
    ideal = line([0, 100], [0, 100], "Ideal", theme.MUTED, dash="dot", hoverinfo="skip")
    words = [
        {"x": x, "y": y, "text": text, "showarrow": False}
        for x, y, text in ((20, 88, "Too cautious"), (80, 12, "Too sure"))
    ]
    whole = {"range": [0, 103]}
    return figure(
        [ideal, held],
        "Stated chance of the range (%)",
        "How often it held (%)",
        xaxis=whole,
        yaxis=whole,
        annotations=words,
    )


def horizon_figure(result: Backtest) -> Figure:
    """The mean error by how far ahead the end lay, against the life left and the whole life."""
    by_share = result.by_share()
    ahead = [round(100 * (1 - share)) for share in by_share]
    curves = (
        ("Of the life left", "relative_error", theme.SERIES[0], "solid"),
        ("Of the whole life", "error", theme.SERIES[1], "dash"),
    )
    traces = [
        line(
            ahead,
            [100 * getattr(scores, measure) for scores in by_share.values()],
            name,
            colour,
            dash=dash,
            mode="lines+markers",
            hovertemplate="%{y:.1f} %",
        )
        for name, measure, colour, dash in curves
    ]
    return figure(
        traces,
        "True life left (% of the whole life)",
        "Mean error of the likely end (%)",
        xaxis={"range": [100, 0]},
        yaxis={"rangemode": "tozero"},
        hovermode="x unified",
    )
