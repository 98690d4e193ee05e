"""Charts of one component's wear."""

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, level_line, line, plain, ribbon, time_line
from wearline.models.timescale import TimeScale
from wearline.models.wear.picture import Trace, WearPicture
from wearline.models.wording import number

_EVENT_SYMBOLS = {"Failure": "x", "Renewal": "star", "Outage": "square", "Onset": "triangle-up"}


def wear_figure(picture: WearPicture) -> Figure:
    """A reading's `customdata` is its exact time."""
    scale, (low, high) = picture.scale, _level_range(picture)
    traces = [_sister(scale, one, index == 0) for index, one in enumerate(picture.sisters)]
    if picture.fan:
        x, (p05, p25, p50, p75, p95) = (
            scale.axis(picture.fan.times),
            _within(picture.fan, low, high),
        )
        traces += [
            ribbon(x, p05, p95, "90 % range"),
            ribbon(x, p25, p75, "50 % range", opacity=0.3),
            line(x, p50, "Forecast", dash="dash", hovertemplate="%{x}<br>%{y:.3g}"),
        ]
    for index, life in enumerate(picture.lives):
        trace = _points(scale, life, {"size": 6 if life.times.size < 150 else 3})
        style = {"color": theme.ACCENT, "width": 1.5, "shape": "linear"}
        traces.append(trace | {"mode": "lines+markers", "line": style, "showlegend": not index})
    for marked, symbol in ((picture.excluded, "x-thin"), (picture.flagged, "circle-open")):
        if marked and marked.times.size:
            marker = {"symbol": symbol, "size": 11, "color": theme.MUTED}
            traces.append(
                _points(scale, marked, marker | {"line": {"width": 2, "color": theme.MUTED}})
            )
    traces += _events(picture, low + 0.025 * (high - low))
    # Plotly draws an axis only if a trace uses it.
    traces.append({"x": [], "y": [], "yaxis": "y2", "showlegend": False})

    start, end = picture.span
    margin = 0.02 * (end - start) or scale.after(0.0, 1.0)
    y_axis = {"range": [low, high], "showgrid": not picture.bands}
    if picture.grades:
        names = [plain(grade) for grade in picture.grades]
        y_axis |= {"tickvals": list(range(len(names))), "ticktext": names}
    return figure(
        traces,
        scale.axis_title,
        picture.axis_title,
        xaxis={"range": scale.axis([start - margin, end + margin])},
        yaxis=y_axis,
        yaxis2=_band_names(picture, low, high),
        shapes=_shapes(picture, low, high),
        hovermode="closest",
        legend={"traceorder": "reversed"},
    )


def _level_range(picture: WearPicture) -> tuple[float, float]:
    if picture.grades:
        return -0.5, len(picture.grades) - 0.5
    levels = [life.levels for life in picture.lives]
    if picture.limit is not None:
        levels.append(picture.limit + picture.limit_spread * np.array([-1, 1]))
    elif picture.fan:
        levels.append(picture.fan.levels[2])
    low, high = np.min(np.concatenate(levels)), np.max(np.concatenate(levels))
    margin = 0.12 * (high - low) or 0.1 * abs(high) or 1.0
    return float(low - margin), float(high + margin)


def _within(fan: Trace, low: float, high: float) -> np.ndarray:
    """An exploding path is cut well outside the chart, where its size could upset drawing."""
    return np.clip(fan.levels, low - 5 * (high - low), high + 5 * (high - low))


def _sister(scale: TimeScale, one: Trace, in_legend: bool) -> dict:
    return line(
        scale.axis(one.times),
        one.levels,
        "Sisters at the same age",
        theme.faded(theme.MUTED, 0.35),
        width=1,
        legendgroup="sisters",
        showlegend=in_legend,
        hovertemplate=f"{plain(one.name)}: %{{y:.4g}}<extra></extra>",
    )


def _points(scale: TimeScale, one: Trace, marker: dict) -> dict:
    return {
        "x": scale.axis(one.times),
        "y": one.levels,
        "customdata": one.times.tolist(),
        "name": one.name,
        "mode": "markers",
        "marker": {"color": theme.ACCENT, **marker},
        "hovertemplate": "%{x}<br>%{y:.5g}<extra></extra>",
    }


def _events(picture: WearPicture, level: float) -> list[dict]:
    start, end = picture.span
    shown = [event for event in picture.events if start <= event[0] <= end]
    traces = []
    for name in dict.fromkeys(event[1] for event in shown):
        times, _, notes = zip(*(event for event in shown if event[1] == name), strict=True)
        colour = theme.ALARM if name == "Failure" else theme.MUTED
        traces.append(
            {
                "x": picture.scale.axis(times),
                "y": [level] * len(times),
                "text": [plain(note) for note in notes],
                "name": name,
                "mode": "markers",
                "marker": {
                    "symbol": _EVENT_SYMBOLS.get(name, "diamond"),
                    "size": 11,
                    "color": colour,
                },
                "hovertemplate": "%{x}<br>%{text}",
            }
        )
    return traces


def _bands(picture: WearPicture, low: float, high: float) -> list[tuple[str, float, float]]:
    cut = ((name, max(bottom, low), min(top, high)) for name, bottom, top in picture.bands)
    return [band for band in cut if band[2] > band[1]]


def _band_names(picture: WearPicture, low: float, high: float) -> dict:
    """A second axis at the right, where no reading or forecast can run through the names."""
    roomy = [band for band in _bands(picture, low, high) if band[2] - band[1] > 0.04 * (high - low)]
    return {
        "overlaying": "y",
        "side": "right",
        "matches": "y",
        "range": [low, high],
        "showgrid": False,
        "tickmode": "array",
        "tickvals": [(bottom + top) / 2 for _, bottom, top in roomy],
        "ticktext": [plain(name) for name, _, _ in roomy],
        "tickfont": {"size": 11},
    }


def _shapes(picture: WearPicture, low: float, high: float) -> list[dict]:
    across = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "layer": "below",
        "line": {"width": 0},
    }
    shapes = []
    for index, (_, bottom, top) in enumerate(_bands(picture, low, high)):
        shade = theme.faded(theme.MUTED, 0.1 if index % 2 else 0.02)
        shapes.append(across | {"y0": bottom, "y1": top, "fillcolor": shade})
    if (limit := picture.limit) is not None and not picture.grades:
        if spread := picture.limit_spread:
            shade = theme.faded(theme.ALARM, 0.08)
            shapes.append(across | {"y0": limit - spread, "y1": limit + spread, "fillcolor": shade})
        shapes.append(level_line(limit, f"Limit {number(limit, 4)}", theme.ALARM))
    if picture.scale.dated:
        shapes.append(time_line(picture.scale.axis(picture.now)[0], "As of", label_left=True))
    return shapes


def residual_figure(scale: TimeScale, residuals: Trace) -> Figure:
    bounds = [level_line(level, "", dash="dot") for level in (-2, 2)]
    points = _points(scale, residuals, {"size": 5})
    return figure([points], scale.axis_title, "Residual (standard deviations)", shapes=bounds)
