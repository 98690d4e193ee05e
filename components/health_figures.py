"""The Health page's charts."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any
from urllib.parse import quote

import numpy as np
from dash import html
from numpy.typing import ArrayLike

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, line, plain
from wearline.models.arrays import Floats
from wearline.models.health.alarms import Rule
from wearline.models.health.curve import POINT_INDICES, ZONE_EDGES, ZONES, Curve
from wearline.models.health.scoring import Confusion, Roc
from wearline.models.health.timeline import Line, Span, Timeline
from wearline.models.timescale import DATES

ZOOMING = {
    # The server sets each range, so Plotly's own "reset" would return to the last zoom.
    "doubleClick": "autosize",
    "displayModeBar": False,
}

_WHEN = "%{x|%-d %b %Y %H:%M}"
_PER_DOUBLING = 0.2
_ZONE_FILL = theme.faded(theme.MUTED, 0.12)
_WINDOW_FILL = theme.faded(theme.SERIES[2], 0.28)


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


def _level(ends: list[str], index: float, name: str, colour: str, dash: str) -> dict:
    y = [float(_height(index))] * 2
    return line(ends, y, name, colour, dash=dash, width=1.4, hoverinfo="skip")


def _boxes(boxes: Iterable[tuple[Any, Any, float, float]], name: str, colour: str) -> dict:
    """Rectangles (left, right, low, high) as one trace, which draws faster than shapes do."""
    trace: dict[str, Any] = {"x": [], "y": [], "name": name, "mode": "none", "hoverinfo": "skip"}
    for left, right, low, high in boxes:
        trace["x"] += [left, left, right, right, None]
        trace["y"] += [low, high, high, low, None]
    return trace | {"fill": "toself", "fillcolor": colour}


def timeline_figure(timeline: Timeline | None, rule: Rule, fault: float) -> Figure:
    """It is redrawn as a slider moves, so it has fixed margins and leaves its key to the page."""
    if timeline is None:
        return empty_figure("No reading gives an index yet. The table of signals below says why.")
    ends = DATES.axis(timeline.span)
    highest = np.nanmax(timeline.index.value, initial=max(1.05, fault, rule.critical))
    top = float(_height(highest)) * 1.04
    zones = list(pairwise([0.0, *ZONE_EDGES, top]))
    letters = {
        "x": ends[1:] * len(zones),
        "y": [(low + high) / 2 for low, high in zones],
        "text": [f" {letter}" for letter in ZONES],
        "name": "Zone",
        "mode": "text",
        "textposition": "middle right",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    failures = np.array([time for time, _ in timeline.failures])
    windows = zip(DATES.axis(failures - rule.lag), DATES.axis(failures), strict=True)
    logged = _strip(failures, top * 1.11, "Failure", theme.SERIES[2], "x", 10)
    logged["text"] = [plain(note) for _, note in timeline.failures]
    logged["hovertemplate"] = f"{_WHEN}<br>%{{text}}<extra></extra>"
    traces = [
        _boxes(((ends[0], ends[1], *zone) for zone in zones[::2]), "Zones", _ZONE_FILL),
        _boxes(((*window, 0, top) for window in windows), "Lag window", _WINDOW_FILL),
        *_series(timeline.index, "Index", theme.ACCENT, index=True),
        _level(ends, rule.warning, "Warning", theme.MUTED, "dot"),
        _level(ends, rule.critical, "Critical", theme.WARNING, "dash"),
        _level(ends, fault, "Fault", theme.ALARM, "solid"),
        _strip(timeline.alarms, top * 1.04, "Alarm", theme.ALARM, "triangle-down"),
        logged,
        _strip(timeline.incomplete, -0.04 * top, "Signal missing", theme.WARNING, "square", 5),
        letters,
    ]
    fixed = {"automargin": False, "showgrid": False}
    return figure(
        [trace for trace in traces if trace["x"]],
        y_title="Health index (1 = failed)",
        xaxis=_time_axis(timeline.span) | fixed | {"tickangle": 0},
        yaxis=_index_axis(1.16 * top, -0.08 * top) | fixed,
        margin={"l": 54, "r": 20, "t": 2, "b": 36, "autoexpand": False},
        showlegend=False,
        hovermode="closest",
        hoverdistance=300,
    )


def timeline_key() -> html.Div:
    entries = (
        ("━━", theme.ALARM, "Fault threshold, on this index"),
        ("╍╍", theme.WARNING, "Critical, on each input"),
        ("┅┅", theme.MUTED, "Warning, on each input"),
        ("▼", theme.ALARM, "Alarm"),
        ("✖", theme.SERIES[2], "Logged failure"),
        ("█", _WINDOW_FILL, "Its lag window"),
        ("■", theme.WARNING, "Signal missing"),
        ("A–E", theme.MUTED, "Zones, very poor to very good"),
    )
    marks = [
        html.Span(words, style={"--mark": f'"{mark}"', "--colour": colour})
        for mark, colour, words in entries
    ]
    return html.Div(marks, className="health-key")


def roc_image(roc: Roc | None, confusion: Confusion) -> str:
    """The ROC curve as an image's address: a second Plotly chart would slow every slider down."""

    def at(false_rate: float, true_rate: float) -> str:
        return f"{46 + 160 * false_rate:.1f},{168 - 160 * true_rate:.1f}"

    def text(x: int, y: int, words: str, anchor: str = "middle", more: str = "") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {more}>{words}</text>'

    parts = [text(110, 90, "Needs a logged failure"), text(110, 106, "with readings before it")]
    if roc is not None:
        rates = roc.false_positive_rate.tolist(), roc.true_positive_rate.tolist()
        curve = " ".join(dict.fromkeys(map(at, *rates)))
        here = at(confusion.false_positive_rate or 0, confusion.true_positive_rate or 0)
        grey = f'fill="none" stroke="{theme.MUTED}"'
        parts = [
            f'<path d="M{at(0, 0)}h160v-160h-160zm80,0v-160m-80,80h160" {grey} opacity=".3"/>',
            f'<path d="M{at(0, 0)}L{at(1, 1)}" {grey} stroke-dasharray="3 3"/>',
            f'<polyline points="{curve}" fill="none" stroke="{theme.ACCENT}" stroke-width="2"/>',
            f'<path d="M{here}m-6,0l6,-6l6,6l-6,6z" fill="{theme.SERIES[2]}"/>',
            *(text(46 + 80 * n, 182, f"{50 * n}") for n in range(3)),
            *(text(39, 172 - 80 * n, f"{50 * n}", "end") for n in range(3)),
            text(126, 198, "False positive rate (%)"),
            text(-88, 11, "True positive rate (%)", more='transform="rotate(-90)"'),
        ]
    style = f"font-family='{theme.FONT}' font-size='12' fill='#7a8490'"
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 220 203" {style}>'
    return "data:image/svg+xml," + quote(f"{head}{''.join(parts)}</svg>", safe=" ,=/:")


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
    # Plotly leaves out an axis that has no points, and then cannot place the time axis.
    blank = {"x": DATES.axis(span), "y": [None, None], "showlegend": False}
    traces += [blank | {"yaxis": f"y{row}"} for row in range(2, len(titles) + 1)]
    axes: list[Any] = [
        {
            "title": {"text": plain(title)},
            "domain": [1 - (row + 1) / len(titles) + 0.04, 1 - row / len(titles)],
            "fixedrange": True,
        }
        for row, title in enumerate(titles)
    ]
    axes[-1] |= _index_axis(1.05 * float(_height(np.nanmax(index.value, initial=1.0))))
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
            "mode": "markers",
            "marker": {"size": 8, "color": theme.ACCENT},
            "hovertemplate": hover,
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
