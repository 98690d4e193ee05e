"""The Health page's charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, line, plain
from wearline.models.arrays import Floats
from wearline.models.health.alarms import Rule
from wearline.models.health.curve import POINT_INDICES, ZONE_EDGES, ZONES, Curve
from wearline.models.health.scoring import Confusion, Roc
from wearline.models.health.timeline import Line, Span, Timeline
from wearline.models.timescale import DATES
from wearline.models.wording import number

ZOOMING = {
    # The server sets each range, so Plotly's own "reset" would return to the last zoom.
    "doubleClick": "autosize",
    "displayModeBar": False,
}

_WHEN = "%{x|%-d %b %Y %H:%M}"
_PER_DOUBLING = 0.2


def _height(index: ArrayLike) -> Floats:
    """Linear up to 1 and logarithmic above, so that one spike does not flatten the thresholds."""
    index = np.asarray(index, dtype=float)
    return np.minimum(index, 1) + _PER_DOUBLING * np.log2(np.maximum(index, 1))


def _index_axis(top: float, bottom: float = 0.0) -> dict[str, Any]:
    ticks = [0, 0.25, 0.5, 0.9, 2, 5, 10, 30, 100]
    return {
        "range": [bottom, top],
        "fixedrange": True,
        "tickvals": _height(ticks).tolist(),
        "ticktext": [f"{tick:g}" for tick in ticks],
    }


def _time_axis(span: Span) -> dict[str, Any]:
    return {"type": "date", "range": DATES.axis(span), "showgrid": False, "title": None}


def _series(
    series: Line, name: str, colour: str, unit: str = "", index: bool = False, **more: Any
) -> list[dict]:
    """The line, and dots for readings that stand alone between gaps."""
    traces = []
    for part in (series, series.alone):
        shown = "customdata:.2f" if index else "y:.4~g"
        y = np.round(_height(part.value), 3) if index else part.value
        trace = line(DATES.axis(part.time), y.tolist(), name, colour, width=1, **more)
        trace["hovertemplate"] = (
            f"{_WHEN}<br>{plain(name)} %{{{shown}}} {plain(unit)}<extra></extra>"
        )
        if index:
            trace["customdata"] = np.round(part.value, 3).tolist()
        traces.append(trace)
    traces[1] |= {"mode": "markers", "marker": {"size": 3, "color": colour}, "showlegend": False}
    return traces if traces[1]["x"] else traces[:1]


def _strip(times: Floats, y: float, name: str, colour: str, symbol: str, size: int = 8) -> dict:
    return {
        "x": DATES.axis(times),
        "y": [y] * times.size,
        "name": name,
        "mode": "markers",
        "marker": {"color": colour, "symbol": symbol, "size": size},
        "hovertemplate": f"{_WHEN}<br>{name}<extra></extra>",
    }


def _level(span: Span, index: float, name: str, colour: str, dash: str) -> dict:
    y = [float(_height(index))] * 2
    return line(DATES.axis(span), y, name, colour, dash=dash, width=1.4, hoverinfo="skip")


def _zones(top: float) -> dict[str, Any]:
    edges = [0.0, *ZONE_EDGES, top]
    bands = list(zip(ZONES, edges, edges[1:], strict=False))
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    band |= {"line": {"width": 0}, "fillcolor": theme.faded(theme.MUTED, 0.1)}
    letter = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False, "font": {"size": 11}}
    return {
        "shapes": [band | {"y0": low, "y1": high} for _, low, high in bands[::2]],
        "annotations": [letter | {"text": z, "y": (low + high) / 2} for z, low, high in bands],
    }


def timeline_figure(timeline: Timeline | None, rule: Rule, fault: float) -> Figure:
    if timeline is None:
        return empty_figure("No reading gives an index yet. The table of signals below says why.")
    span = timeline.span
    highest = np.nanmax([1.05, fault, rule.critical, *timeline.index.value])
    top = float(_height(highest)) * 1.04
    failures = np.array([time for time, _ in timeline.failures])
    corners = np.column_stack([failures - rule.lag] * 2 + [failures] * 3).ravel()
    windows = {
        "x": DATES.axis(corners),
        "y": [0, top, top, 0, None] * failures.size,
        "name": "Lag window",
        "mode": "none",
        "fill": "toself",
        "fillcolor": theme.faded(theme.SERIES[2], 0.28),
        "hoverinfo": "skip",
    }
    logged = _strip(failures, top * 1.11, "Failure", theme.SERIES[2], "x", 10)
    logged["text"] = [plain(note) for _, note in timeline.failures]
    logged["hovertemplate"] = f"{_WHEN}<br>%{{text}}<extra></extra>"
    traces = [
        windows,
        *_series(timeline.index, "Index", theme.ACCENT, index=True, showlegend=False),
        _level(span, rule.warning, f"Warning {rule.warning:g} (inputs)", theme.MUTED, "dot"),
        _level(span, rule.critical, f"Critical {rule.critical:g} (inputs)", theme.WARNING, "dash"),
        _level(span, fault, f"Fault {fault:g} (this index)", theme.ALARM, "solid"),
        _strip(timeline.alarms, top * 1.04, "Alarm", theme.ALARM, "triangle-down"),
        logged,
        _strip(timeline.incomplete, -0.04 * top, "Signal missing", theme.WARNING, "square", 5),
    ]
    return figure(
        traces,
        y_title="Health index (1 = failed)",
        xaxis=_time_axis(span),
        yaxis=_index_axis(1.16 * top, -0.08 * top),
        legend={"font": {"size": 11}, "traceorder": "normal", "itemclick": False},
        hovermode="closest",
        hoverdistance=300,
        **_zones(top),
    )


def roc_figure(roc: Roc | None, confusion: Confusion) -> Figure:
    if roc is None:
        return empty_figure("Needs a logged failure with readings before it")
    hover = "%{y:.0%} of steps before a failure<br>%{x:.1%} of other steps<extra></extra>"
    curve = (roc.false_positive_rate.round(4).tolist(), roc.true_positive_rate.round(4).tolist())
    here = {
        "x": [confusion.false_positive_rate],
        "y": [confusion.true_positive_rate],
        "name": "Now",
        "mode": "markers",
        "marker": {"size": 10, "symbol": "diamond", "color": theme.SERIES[2]},
        "hovertemplate": hover,
    }
    traces = [
        line(*curve, "ROC", hovertemplate=hover),
        line([0, 1], [0, 1], "Chance", theme.MUTED, dash="dot", width=1, hoverinfo="skip"),
        here,
    ]
    axis = {"range": [-0.03, 1.03], "tickformat": ".0%", "fixedrange": True, "dtick": 0.5}
    area = {"text": f"Area {roc.area:.2f}<br>Chance 0.50", "x": 1, "y": 0, "showarrow": False}
    return figure(
        traces,
        "False positive rate",
        "True positive rate",
        xaxis=axis,
        yaxis=axis,
        showlegend=False,
        margin={"t": 4},
        annotations=[area | {"xanchor": "right", "yanchor": "bottom", "align": "right"}],
    )


def signal_figure(
    span: Span,
    reference: Span,
    unit: str,
    kept: Line,
    dropped: Line,
    departure: Line | None,
    index: Line,
) -> Figure:
    """Readings, departure and index, one above the other on one time axis."""
    traces = _series(kept, "Reading", theme.ACCENT, unit)
    traces += _series(dropped, "Dropped", theme.MUTED, unit)
    titles = [f"Reading ({unit})" if unit else "Reading"]
    if departure is not None:
        traces += _series(departure, "Departure", theme.SERIES[1], unit, yaxis="y2")
        titles.append(f"Departure ({unit})" if unit else "Departure")
    titles.append("Index")
    traces += _series(index, "Index", theme.SERIES[2], index=True, yaxis=f"y{len(titles)}")
    axes = [
        {
            "title": {"text": plain(title)},
            "domain": [1 - (row + 1) / len(titles) + 0.04, 1 - row / len(titles)],
            "fixedrange": True,
        }
        for row, title in enumerate(titles)
    ]
    axes[-1] |= _index_axis(1.05 * float(_height(np.nanmax([1.0, *index.value]))))
    start, end = DATES.axis(reference)
    period = {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0.04, "y1": 1}
    period |= {"fillcolor": theme.faded(theme.MUTED, 0.16), "line": {"width": 0}, "layer": "below"}
    period |= {"name": "Reference period", "showlegend": True}
    return figure(
        traces,
        xaxis=_time_axis(span) | {"anchor": f"y{len(titles)}"},
        shapes=[period],
        **{f"yaxis{row + 1 if row else ''}": axis for row, axis in enumerate(axes)},
    )


def curve_figure(curve: Curve | None, box: Sequence[float] | None, title: str) -> Figure:
    """The reference period's box plot above the curve through the six points."""
    if curve is None:
        return empty_figure("There is no curve")
    values = np.linspace(curve.points[0], curve.points[-1], 80)
    hover = "%{x:.4~g} gives %{y:.2f}<extra></extra>"
    traces = [
        line(values.tolist(), curve(values).tolist(), "Curve", hovertemplate=hover),
        {
            "x": list(curve.points),
            "y": list(POINT_INDICES),
            "mode": "markers+text",
            "text": [number(point) for point in curve.points],
            "textposition": "top center",
            "marker": {"size": 8, "color": theme.ACCENT},
            "hoverinfo": "skip",
        },
    ]
    if box:
        keys = ("lowerfence", "q1", "median", "q3", "upperfence")
        traces.append(
            {key: [value] for key, value in zip(keys, sorted(box[:5]), strict=True)}
            | {"type": "box", "orientation": "h", "y": ["Reference"], "yaxis": "y2"}
            | {"line": {"color": theme.MUTED, "width": 1.5}, "hoverinfo": "x"}
        )
    return figure(
        traces,
        title,
        "Index",
        yaxis={"domain": [0, 0.8], "range": [-0.05, 1.5]},
        yaxis2={"domain": [0.83, 1], "showticklabels": False, "showgrid": False},
        showlegend=False,
        margin={"t": 8},
    )


def chance_figure(time: Floats, chance: Floats, alarm_above: float, title: str) -> Figure:
    if not time.size:
        return empty_figure("No reading gives an index yet")
    every = 1 + time.size // 3000
    first_rows = np.arange(0, time.size, every)
    peaks = np.maximum.reduceat(chance, first_rows)
    hover = f"{_WHEN}<br>%{{y:.1%}}<extra></extra>"
    traces = [
        line(DATES.axis(time[first_rows]), peaks.tolist(), title, width=1, hovertemplate=hover),
        line(DATES.axis(time[[0, -1]]), [alarm_above] * 2, "Warns above", theme.ALARM, width=1.4),
    ]
    return figure(traces, y_title="Chance", yaxis={"tickformat": ".0%", "rangemode": "tozero"})
