"""The colours and the one Plotly template.

Figures are the same in light and dark: these colours read on both, backgrounds are transparent,
and assets/wearline.css recolours text and grid lines.
"""

from enum import StrEnum
from typing import Any


class Tone(StrEnum):
    """How abnormal something is. Each has a shape as well as a colour: see `status.badge`."""

    NORMAL = "normal"
    WARNING = "warning"
    ALARM = "alarm"
    UNKNOWN = "unknown"


ACCENT = "#3b7fc4"
MUTED = "#87909b"
WARNING = "#cf8a00"
ALARM = "#dc4437"
SERIES = (ACCENT, "#2a9d8f", "#8e6fc9", MUTED, "#b5739d", "#7f9c45", "#4fb0d6", "#a08563")
"""For ordinary series, in order. None is an alarm colour."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
FONT = '-apple-system, "Segoe UI", Roboto, Arial, "Liberation Sans", sans-serif'


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


_AXIS = {
    "automargin": True,
    "zeroline": False,
    "ticklabelstandoff": 4,
    "gridcolor": faded(MUTED, 0.18),
    "linecolor": faded(MUTED, 0.5),
    "title": {"standoff": 8, "font": {"size": 12}},
}

TEMPLATE: dict[str, Any] = {
    "layout": {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "colorway": list(SERIES),
        "font": {"family": FONT, "size": 12, "color": "#5b6470"},
        # Room for the usual labels and legend: where margins must grow, Plotly draws twice.
        "margin": {"l": 68, "r": 20, "t": 42, "b": 52},
        "xaxis": _AXIS | {"showline": True},
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom"},
        "hoverlabel": {"namelength": -1},
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": MUTED, "activecolor": ACCENT},
    }
}
