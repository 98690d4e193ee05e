"""One signal: its readings, what was dropped, its box plot and curve, and its index."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.data.settings.health import Scale, Treatment
from wearline.models.errors import WearlineError
from wearline.models.health.cleaning import Verdict
from wearline.models.health.curve import Curve
from wearline.models.health.signals import Scaled
from wearline.models.health.timeline import Line, Span, thinned
from wearline.services.health import groups, indices
from wearline.services.view import View


@dataclass(frozen=True)
class SignalDetail:
    """`box` holds the reference period's own six points, and `scale` any that were moved."""

    unit: str
    compensated: bool
    problem: str | None
    reference_period: Span
    dropped: dict[Verdict, int]
    count: int
    box: tuple[float, ...] | None
    scale: Scale
    curve: Curve | None
    span: Span
    kept_line: Line
    dropped_line: Line
    departure_line: Line | None
    index_line: Line


def signal_detail(
    view: View,
    asset: str,
    signal: str,
    treatment: Treatment,
    period: Scale,
    moved: Sequence[float | None] = (),
    span: Span | None = None,
) -> SignalDetail:
    """`moved` has a value for each point that leaves the box plot's. Nothing is stored."""
    if signal not in groups.usable_signals(view, asset):
        raise WearlineError(f'{groups.label(view, asset)} has no signal "{signal}" by this date.')
    period = period.changed(points=None)
    scaled: Scaled = view.cached(
        ("health signal", asset, signal),
        (view.revision("store"), treatment, period),
        lambda: indices.scaled_signal(view, asset, signal, treatment, period),
    )
    box = scaled.curve.points if scaled.curve else None
    scale, curve, cleaned = period, scaled.curve, scaled.cleaned
    if any(point is not None for point in moved):
        points = [box[n] if box and point is None else point for n, point in enumerate(moved)]
        if None in points:
            raise WearlineError("There is no box plot to take the other points from. Give all six.")
        scale = period.changed(points=points)
        curve = None if cleaned.problem else Curve.through(scale.points or ())

    time, reading = cleaned.time, view.readings(asset, signal).values
    span = span or (float(time[0]) if time.size else view.now, view.cutoff)
    kept = cleaned.verdict == Verdict.KEPT
    return SignalDetail(
        unit=view.signals(asset)[signal].unit,
        compensated=cleaned.compensated,
        problem=None if curve else scaled.problem,
        reference_period=cleaned.reference_period,
        dropped=cleaned.dropped(),
        count=time.size,
        box=box,
        scale=scale,
        curve=curve,
        span=span,
        kept_line=thinned(time, np.where(kept, reading, np.nan), span),
        dropped_line=thinned(time, np.where(kept, np.nan, reading), span),
        departure_line=thinned(time, cleaned.value, span) if cleaned.compensated else None,
        index_line=thinned(time, curve(cleaned.value) if curve else time * np.nan, span),
    )
