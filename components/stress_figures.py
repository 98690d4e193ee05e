"""The life-stress plot and the probability plot of a life test."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, line, plain, ribbon, time_line
from wearline.models.arrays import Floats
from wearline.models.stress.laws import Conditions
from wearline.models.stress.picture import PAPER_SHARES, LifeLine, StressPicture
from wearline.models.wording import number

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "triangle-down")
_MOST_MARKS = 1500
_TICKS = 8


def _drawable(times: Floats) -> Floats:
    return np.clip(times, 1e-100, 1e100)


def _some(size: int) -> slice:
    return slice(None, None, 1 + size // _MOST_MARKS)


def _time_axis(*times: Floats) -> dict:
    """Logarithmic, with room for these times and no more."""
    logs = np.log10(_drawable(np.concatenate(times)))
    margin = 0.05 * np.ptp(logs) + 0.05
    return {
        "type": "log",
        "range": [logs.min() - margin, logs.max() + margin],
        "exponentformat": "power" if np.abs(logs).max() > 7 else "none",
        "minorloglabels": "complete",
        **({"dtick": 1} if 2.5 < np.ptp(logs) < 8 else {"dtick": "D2"} if np.ptp(logs) < 8 else {}),
    }


def _stress_ticks(shown: LifeLine) -> dict:
    """The service level, then as many tested levels as leave room for their labels."""
    ticks = {shown.service_place: shown.service_level}
    room = np.ptp(shown.places) / (1.5 * _TICKS)
    for place, level in sorted(set(zip(shown.unit_places, shown.unit_levels, strict=True))):
        if all(abs(place - other) > room for other in ticks):
            ticks[float(place)] = float(level)
    return {"tickvals": list(ticks), "ticktext": [number(level, 4) for level in ticks.values()]}


def life_stress_figure(shown: LifeLine, stress_title: str, time_title: str) -> Figure:
    """On axes that make the law a straight line."""
    x, (median, low, high) = shown.places.tolist(), _drawable(shown.median)
    hover = "%{customdata:.4g}: %{y:,.4~r}"
    along: dict[str, Any] = {"customdata": shown.levels, "hovertemplate": hover}
    traces = [
        ribbon(x, low, high, "95 % interval") | {"showlegend": False},
        line(x, median, "Median", **along),
        line(x, _drawable(shown.tenth), "10 % failed", dash="dash", width=1.5, **along),
    ]
    for name, own, symbol in (
        ("Failed", shown.broke, "circle"),
        ("Running", ~shown.broke, "triangle-up-open"),
    ):
        if (rows := np.flatnonzero(own)[_some(own.sum())]).size:
            traces.append(
                {
                    "x": shown.unit_places[rows],
                    "y": _drawable(shown.unit_times[rows]),
                    "customdata": shown.unit_levels[rows],
                    "name": name,
                    "mode": "markers",
                    "marker": {"symbol": symbol, "color": theme.MUTED, "size": 7},
                    "hovertemplate": hover,
                }
            )
    return figure(
        traces,
        stress_title,
        time_title,
        xaxis=_stress_ticks(shown),
        yaxis=_time_axis(shown.unit_times, low, high, shown.tenth),
        shapes=[time_line(shown.service_place, "Service")],
        margin={"l": 72},
    )


def probability_figure(
    picture: StressPicture, describe: Callable[[Conditions], str], time_title: str
) -> Figure:
    """Failures lie along straight, parallel lines where the distribution and the law hold."""
    estimate, low, high = _drawable(picture.service)
    paper = picture.paper.tolist()
    along = {"customdata": 100 * PAPER_SHARES, "hovertemplate": "%{customdata} % by %{x:,.3~r}"}
    band = ribbon(paper, low, high, "95 % interval")
    traces = [
        band | {"x": band["y"], "y": band["x"], "showlegend": False},
        line(estimate, paper, "Service", width=2.5, **along),
    ]
    for group, colour, symbol in zip(
        picture.groups, cycle(theme.SERIES[1:]), _SYMBOLS, strict=False
    ):
        name = describe(group.conditions) if group.conditions else "All, moved to service"
        some = _some(group.times.size)
        traces.append(
            {
                "x": _drawable(group.times[some]),
                "y": group.heights[some],
                "customdata": 100 * group.shares[some],
                "name": plain(name),
                "legendgroup": plain(name),
                "mode": "markers",
                "marker": {"symbol": symbol, "color": colour, "size": 7},
                "hovertemplate": "%{customdata:.3~r} % by %{x:,.4~r}",
            }
        )
        if group.conditions:
            apart = {"legendgroup": plain(name), "showlegend": False, **along}
            traces.append(line(_drawable(group.fitted), paper, name, colour, width=1, **apart))
    heights = np.concatenate([paper[1:], *(group.heights for group in picture.groups)])
    return figure(
        traces,
        time_title,
        "Share failed (%)",
        xaxis=_time_axis(estimate[1:], *(group.times for group in picture.groups)),
        yaxis={
            "tickvals": paper,
            "ticktext": [f"{100 * share:g}" for share in PAPER_SHARES],
            "range": [heights.min() - 0.2, heights.max() + 0.2],
        },
        margin={"l": 52},
    )
