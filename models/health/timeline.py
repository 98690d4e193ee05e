"""A long series thinned for drawing, so that its spikes and its gaps both survive."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.health.timing import reach

COLUMNS = 600
"""Each gives its lowest and its highest reading; a chart is about this many pixels wide."""

Span = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """Real readings only, with a NaN between two that must not be joined."""

    time: Floats
    value: Floats

    @property
    def alone(self) -> "Line":
        """The readings with a gap on both sides, which a line cannot show."""
        joined = np.isfinite(np.concatenate([[np.nan], self.value, [np.nan]]))
        rows = joined[1:-1] & ~joined[:-2] & ~joined[2:]
        return Line(self.time[rows], self.value[rows])


@dataclass(frozen=True)
class Timeline:
    """One asset's index within `span`. `failures` are (time, note)."""

    span: Span
    index: Line
    alarms: Floats
    incomplete: Floats
    failures: list[tuple[float, str]]


def thinned(time: Floats, value: Floats, span: Span) -> Line:
    """The readings in `span`: all where they fit, else the extremes of each column."""
    from tsdownsample import MinMaxDownsampler

    due = reach(time)
    first, end = np.searchsorted(time, span)
    shown = slice(max(first - 1, 0), end + 1)
    time, value = time[shown], value[shown]
    if not (known := np.isfinite(value)).all():
        time, value = time[known], value[known]
    rows = np.arange(time.size)
    if time.size > 2 * COLUMNS:
        # The two neighbours outside the span may lie far away, and must not widen the columns.
        inner = MinMaxDownsampler().downsample(time[1:-1], value[1:-1], n_out=2 * COLUMNS)
        rows = np.unique(np.concatenate([[0, time.size - 1], inner.astype(np.intp) + 1]))
        due = max(due, (span[1] - span[0]) / COLUMNS)
    gaps = np.flatnonzero(np.diff(time) > 1.5 * due)
    rows = np.union1d(rows, np.concatenate([gaps, gaps + 1]))
    after = np.searchsorted(rows, gaps) + 1
    return Line(np.insert(time[rows], after, time[gaps]), np.insert(value[rows], after, np.nan))


def marks(time: Floats, span: Span) -> Floats:
    """The first of these times in each column of `span` that has any."""
    edges = np.searchsorted(time, np.linspace(span[0], np.nextafter(span[1], np.inf), COLUMNS // 2))
    return time[edges[:-1][np.diff(edges) > 0]]
