"""The chart of how a forecast has moved."""

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, level_line, line, ribbon
from wearline.models.wear.hindsight import ForecastHistory


def history_figure(history: ForecastHistory) -> Figure:
    """The forecast end against the reading that it was made at. A steady forecast is level."""
    scale, (low, median, high) = history.scale, history.named
    named = np.isfinite(median)
    if history.times.size < 2 or not named.any():
        return empty_figure(history.sentence)
    marks = np.append(median[named], [] if history.ended is None else history.ended)
    bottom = min(low.min(), marks.min())
    # The first ranges can be many lives wide, and would flatten all that follows.
    top = min(max(high.max(), marks.max()), marks.max() + 1.5 * (marks.max() - bottom))
    margin = 0.06 * (top - bottom) or scale.after(0.0, 1.0)
    low, high = (np.minimum(edge, top + 2 * (top - bottom) + margin) for edge in (low, high))
    x = scale.axis(history.times)
    labels = [
        f"{scale.moment(early, 90)} to {scale.moment(late, 90) if np.isfinite(late) else 'later'}"
        for early, _, late in history.named.T[named]
    ]
    medians = line(
        scale.axis(history.times[named]),
        scale.axis(median[named]),
        "Likely",
        mode="lines+markers",
        marker={"size": 5},
        text=labels,
        hovertemplate="Reading: %{x}<br>Likely: %{y}<br>90 %: %{text}<extra></extra>",
    )
    shapes = []
    if history.ended is not None:
        shapes.append(level_line(scale.axis(history.ended)[0], "Actual end", theme.MUTED))
    hover = {"hoverformat": "%-d %b %Y" if scale.dated else ",.4~r"}
    return figure(
        [ribbon(x, scale.axis(low), scale.axis(high), "90 % range"), medians],
        "Date of the reading" if scale.dated else f"Age at the reading ({scale.unit})",
        "Forecast date" if scale.dated else f"Forecast end ({scale.unit})",
        xaxis=hover,
        yaxis=hover | {"range": scale.axis([bottom - margin, top + margin])},
        shapes=shapes,
    )
