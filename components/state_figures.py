"""Figures of a Markov chain of condition states."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, line, plain, time_line
from wearline.models.arrays import Floats

Arrow = tuple[int, int, str]
"""The positions of two states, and the label of the transition between them."""

_HALF_WIDTH, _HALF_HEIGHT = 0.33, 0.42


def state_colours(size: int) -> list[str]:
    """One hue that deepens with wear, then grey: that all assets fail in the end is no alarm."""
    shades = np.linspace(0.14, 0.9, size - 1).round(2)
    return [*(theme.faded(theme.ACCENT, shade) for shade in shades), theme.faded(theme.MUTED, 0.55)]


def diagram_height(arrows: Sequence[Arrow]) -> int:
    low, high = _extent(arrows)
    return round(92 * (high - low))


def state_diagram(
    names: Sequence[str], captions: Sequence[str], arrows: Sequence[Arrow], current: int | None
) -> Figure:
    """States in a row, best first. Jumps arch above it and repairs below."""
    shapes, texts, traces = [], [], []
    for at, (name, caption) in enumerate(zip(names, captions, strict=True)):
        colour = theme.ACCENT if at == current else theme.MUTED
        box = {
            "x0": at - _HALF_WIDTH,
            "x1": at + _HALF_WIDTH,
            "y0": -_HALF_HEIGHT,
            "y1": _HALF_HEIGHT,
        }
        outline = {"color": colour, "width": 2.5 if at == current else 1}
        fill = theme.faded(colour, 0.12)
        shapes.append({"type": "rect", **box, "line": outline, "fillcolor": fill, "layer": "below"})
        lines = textwrap.wrap(name, max(84 // len(names), 5), max_lines=2, placeholder="…")
        title = "<br>".join(map(plain, lines))
        texts.append(_text(at, 0, f"<b>{title}</b><br>{plain(caption)}"))
    for origin, end, label in arrows:
        x, y = _route(origin, end)
        head = {"symbol": "arrow", "angleref": "previous", "size": [0] * (len(x) - 1) + [10]}
        traces.append(
            line(x, y, label, theme.MUTED, width=1.5, hoverinfo="skip")
            | {"mode": "lines+markers", "marker": head | {"color": theme.MUTED, "opacity": 1}}
        )
        side = "bottom" if end > origin else "top"
        texts.append(_text((origin + end) / 2, y[len(y) // 2], plain(label), yanchor=side))
    hidden = {"visible": False, "fixedrange": True}
    return figure(
        traces,
        xaxis=hidden | {"range": [-0.36, len(names) - 0.64]},
        yaxis=hidden | {"range": _extent(arrows)},
        shapes=shapes,
        annotations=texts,
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )


def state_probabilities(
    x: Sequence, chances: Floats, names: Sequence[str], x_title: str, as_of: Any = None
) -> Figure:
    """`chances` is shaped (times, states). Failure is at the bottom, to be read off the axis."""
    traces = [
        line(
            x,
            chances[:, at].round(5),
            names[at],
            theme.MUTED,
            width=0.6,
        )
        | {"stackgroup": "states", "fillcolor": colour}
        for at, colour in reversed(list(enumerate(state_colours(len(names)))))
        if chances[:, at].any()
    ]
    return figure(
        traces,
        x_title,
        "Chance of each state",
        yaxis={"tickformat": ".0%", "hoverformat": ".1%", "range": [0, 1]},
        hovermode="x unified",
        legend={"title": {"text": "State"}} if all(map(str.isdigit, names)) else {},
        shapes=[] if as_of is None else [time_line(as_of, "As of")],
    )


def what_if_curves(x: Sequence, now: Floats, after: Floats, found: str, x_title: str) -> Figure:
    return figure(
        [
            line(x, now.round(5), "As known now", theme.MUTED, dash="dash"),
            line(x, after.round(5), f"If it finds {found}"),
        ],
        x_title,
        "Chance of failure",
        yaxis={"tickformat": ".0%", "range": [0, 1.02]},
        hovermode="x unified",
    )


def observed_and_expected(labels: Sequence[str], observed: Floats, expected: Floats) -> Figure:
    rows = list(range(len(labels)))
    bars = {"type": "bar", "name": "Observed", "marker": {"color": theme.faded(theme.ACCENT, 0.55)}}
    diamond = {"symbol": "diamond", "size": 8, "color": theme.SERIES[2]}
    marks = {"mode": "markers", "name": "Expected", "marker": diamond}
    return figure(
        [
            bars | {"x": observed, "y": rows, "orientation": "h"},
            marks | {"x": expected.round(1), "y": rows},
        ],
        "Pairs of successive inspections",
        yaxis={
            "tickvals": rows,
            "ticktext": [plain(_clipped(label)) for label in labels],
            "range": [len(rows) - 0.5, -0.5],
            "showgrid": False,
            "ticklabelstandoff": 6,
        },
        hovermode="y unified",
    )


def _clipped(change: str) -> str:
    """Long names would leave the bars no room."""
    return " → ".join(name if len(name) <= 16 else f"{name[:15]}…" for name in change.split(" → "))


def _route(origin: int, end: int) -> tuple[list[float], list[float]]:
    if abs(end - origin) == 1:
        way = end - origin
        x = np.linspace(origin + way * _HALF_WIDTH, end - way * _HALF_WIDTH, 3)
        return x.tolist(), [0.0 if way > 0 else -0.16] * 3
    turn, side = np.linspace(0, np.pi, 25), np.sign(end - origin)
    x = origin + (end - origin) * (1 - np.cos(turn)) / 2 + side * 0.1 * np.cos(turn)
    y = side * (_HALF_HEIGHT + 0.3 * (abs(end - origin) - 1) * np.sin(turn))
    return x.tolist(), y.tolist()


def _extent(arrows: Sequence[Arrow]) -> tuple[float, float]:
    heights = [_route(origin, end)[1][12] for origin, end, _ in arrows if abs(end - origin) > 1]
    return (
        min([-_HALF_HEIGHT - 0.04, *(height - 0.25 for height in heights)]),
        max([_HALF_HEIGHT + 0.04, *(height + 0.25 for height in heights)]),
    )


def _text(x: float, y: float, text: str, **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "text": text, "showarrow": False, **more}
