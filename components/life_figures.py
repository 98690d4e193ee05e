"""Charts of remaining-life distributions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, line, time_line
from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.timescale import YEAR_DAYS, TimeScale

CURVES = {"cdf": "Chance by then", "pdf": "Density", "sf": "Survival", "hazard": "Hazard"}


@dataclass(frozen=True)
class Curve:
    """`lifetime` counts from `origin`, and is drawn for at most `reach` after it.

    A `backdrop` is drawn in grey, and does not stretch the time axis.
    """

    name: str
    lifetime: Lifetime
    origin: float
    reach: float
    backdrop: bool = False


def life_figure(scale: TimeScale, curves: Sequence[Curve], shown: str, now: float) -> Figure:
    """`shown` is a key of `CURVES`."""
    leading = [curve for curve in curves if not curve.backdrop and curve.reach > 0]
    if not leading:
        return empty_figure("There is no remaining life to draw")
    end = max(scale.after(curve.origin, curve.reach) for curve in leading)
    per, per_name = (
        (YEAR_DAYS, "year") if scale.dated else (1.0, scale.duration_unit.removesuffix("s"))
    )
    traces, colours = [], (colour for colour in theme.SERIES * len(curves) if colour != theme.MUTED)
    for index, curve in enumerate(curves):
        ahead = _grid(
            curve, max(scale.since(curve.origin, end), curve.reach * (not curve.backdrop))
        )
        values = getattr(curve.lifetime, shown)(ahead) * (100 if shown in ("cdf", "sf") else per)
        if shown == "hazard":
            # Beyond this, the hazard is a ratio of two rounding errors.
            values = np.where(curve.lifetime.sf(ahead) > 1e-6, values, np.nan)
        traces.append(
            line(
                scale.axis(scale.after(curve.origin, ahead)),
                values,
                curve.name,
                theme.MUTED if curve.backdrop else next(colours),
                dash="dot" if curve.backdrop else theme.DASHES[index % len(theme.DASHES)],
                width=2 if index else 3,
                hovertemplate="%{x}<br>%{y:.3g}",
            )
        )
    titles = {
        "cdf": "Chance of having reached the limit (%)",
        "sf": "Chance of still being within the limit (%)",
        "pdf": f"Density (per {per_name})",
        "hazard": f"Hazard (per {per_name})",
    }
    return figure(
        traces,
        scale.axis_title,
        titles[shown],
        yaxis={"range": [-1, 102]} if shown in ("cdf", "sf") else {"rangemode": "tozero"},
        shapes=[time_line(scale.axis(now)[0], "As of")] if scale.dated else [],
        showlegend=True,
    )


def _grid(curve: Curve, reach: float) -> Floats:
    """Even steps, with more where the curve is steep so that a narrow one is not missed."""
    own = min(curve.reach, reach)
    return np.unique(np.append(np.linspace(0, reach, 60), np.linspace(0, own, 100)))[1:]
