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
_DAYS_A_LETTER = 9
_SILENT = {"mode": "none", "showlegend": False, "hoverinfo": "skip"}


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

    def area(self, colour: str) -> dict:
        """Beneath each season's curve."""
        x: list[str] = []
        y: list[float] = []
        for risk in self.risks:
            x += self.dates(risk.days[[0, *range(risk.days.size), -1]])
            y += [0, *np.round(100 * risk.curve, 3).tolist(), 0]
        fill = {"fill": "tozeroy", "fillcolor": theme.faded(colour, 0.22)}
        return {"x": x, "y": y, **fill, **_SILENT}


def what_if_trace(curves: RiskCurves | None) -> dict:
    if curves is None:
        return {"x": [], "y": [], "showlegend": False}
    return curves.trace("What-if", theme.SERIES[1], dash="dash", width=2.5)


def risk_figure(curves: RiskCurves, chosen: int, what_if: RiskCurves | None = None) -> Figure:
    """The what-if is the last trace, so that it can be replaced alone. The axes have fixed margins,
    which spares measuring their labels at each such redraw."""
    shades = []
    for index, (title, risk) in enumerate(zip(curves.titles, curves.risks, strict=True)):
        start, end = curves.dates(risk.days[[0, -1]])
        shade = theme.faded(theme.MUTED, 0.05 if index % 2 else 0.13)
        days = risk.period.end - risk.period.start
        name = next((t for t in (title, risk.period.name) if days > _DAYS_A_LETTER * len(t)), "")
        text = {"text": plain(name), "textposition": "top center"}
        shades.append(
            {
                "type": "rect",
                "x0": start,
                "x1": end,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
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
    room = {"x": ends[:1], "y": [max(115 * curves.risks[-1].p_any, 1)], **_SILENT}
    ticks = {"tickvals": [0, 25, 50, 75, 100]} if curves.risks[-1].p_any > 0.8 else {}
    own = curves.trace("Since the season began", theme.ACCENT, width=2.5)
    return figure(
        [curves.area(theme.ACCENT), own, any_so_far, room, what_if_trace(what_if)],
        shapes=shades,
        xaxis={
            "type": "date",
            "title": None,
            "range": [curves.dates(np.zeros(1))[0], ends[-1]],
            "showgrid": False,
            "tickformat": "%b %Y",
            "tickangle": 0,
            "automargin": False,
        },
        yaxis={
            "title": {"text": "Chance of a shortfall (%)", "standoff": 20},
            "rangemode": "tozero",
            "automargin": False,
            **ticks,
        },
        margin={"r": 28, "b": 30},
    )
