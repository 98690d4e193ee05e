"""Figures of the Seasons page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, line, plain
from wearline.models.arrays import Floats
from wearline.models.system.system import SeasonRisk
from wearline.models.timescale import DATES

_HOVER = "%{y:.1f} % by %{x|%-d %b %Y}"


@dataclass(frozen=True)
class RiskCurves:
    """`now` is day 0 in seconds since 1970; `titles` name the `risks`."""

    now: float
    titles: Sequence[str]
    risks: Sequence[SeasonRisk]

    def dates(self, days: Floats) -> list[str]:
        return [moment[:10] for moment in DATES.axis(DATES.after(self.now, days))]

    def trace(self, name: str, colour: str, **more: object) -> dict:
        """One curve a season, each from its own start."""
        x: list[str | None] = []
        y: list[float | None] = []
        for risk in self.risks:
            x += [*self.dates(risk.days), None]
            y += [*np.round(100 * risk.curve, 3).tolist(), None]
        return line(x, y, name, colour, hovertemplate=_HOVER, **more)


def what_if_trace(curves: RiskCurves | None) -> dict:
    if curves is None:
        return {"x": [], "y": [], "showlegend": False}
    return curves.trace("What-if", theme.SERIES[1], dash="dash", width=2.5)


def risk_figure(curves: RiskCurves, chosen: int, what_if: RiskCurves | None = None) -> Figure:
    """The what-if is the last trace, so that it can be replaced alone."""
    shades = []
    for index, (title, risk) in enumerate(zip(curves.titles, curves.risks, strict=True)):
        start, end = curves.dates(risk.days[[0, -1]])
        shade = theme.faded(theme.MUTED, 0.05 if index % 2 else 0.13)
        wide = risk.period.end - risk.period.start > curves.risks[-1].period.end / 8
        text = {"text": plain(title) if wide else "", "textposition": "top center"}
        shades.append(
            {
                "type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1,
                "fillcolor": theme.faded(theme.ACCENT, 0.14) if index == chosen else shade,
                "line": {"width": 0},
                "layer": "below",
                "label": text | {"font": {"size": 11}},
            }
        )
    ends = curves.dates(np.array([risk.period.end for risk in curves.risks]))
    any_so_far = {
        "x": ends,
        "y": [100 * risk.p_any for risk in curves.risks],
        "name": "In any season so far",
        "mode": "markers",
        "marker": {"symbol": "diamond-open", "size": 8, "color": theme.MUTED},
        "cliponaxis": False,
        "hovertemplate": _HOVER,
    }
    # Unseen room above the curves keeps them clear of the seasons' names.
    room = {"x": ends[:1], "y": [max(115 * curves.risks[-1].p_any, 1)], "mode": "none"}
    room |= {"showlegend": False, "hoverinfo": "skip"}
    return figure(
        [curves.trace("In this season", theme.ACCENT), any_so_far, room, what_if_trace(what_if)],
        y_title="Chance of a shortfall (%)",
        shapes=shades,
        xaxis={
            "type": "date",
            "range": [curves.dates(np.zeros(1))[0], ends[-1]],
            "showgrid": False,
        },
        yaxis={"rangemode": "tozero"},
    )


def availability_figure(available: Floats, needs: int | None) -> Figure:
    """`available[j]` is the chance of j trains. Counts below `needs` are hatched."""
    shown = np.flatnonzero(available >= 1e-4) if available.size > 13 else np.arange(available.size)
    trains = np.arange(shown[0], shown[-1] + 1)
    short = {"color": theme.WARNING, "pattern": {"shape": "/"}}
    parts = [("Enough" if needs else "Available", trains >= (needs or 0), {"color": theme.ACCENT})]
    parts.append(("Too few", trains < (needs or 0), short))
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": trains[part].tolist(),
            "y": (100 * available[trains[part]]).tolist(),
            "marker": marker,
            "hovertemplate": "%{x} available: %{y:.2f} %<extra></extra>",
        }
        for name, part, marker in parts
        if part.any()
    ]
    ticks = {"dtick": 1} if trains.size <= 20 else {}
    return figure(bars, "Trains available", "Chance (%)", xaxis=ticks, barmode="overlay")
