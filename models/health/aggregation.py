"""Several indices into one: signals to component, components to train, trains to plant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.health.curve import ZONE_EDGES
from wearline.models.health.timing import Flags, current_rows, slot_for, slot_starts, union

Method = Literal["increment", "maximum", "mean", "sum", "logarithmic"]
METHODS: dict[Method, str] = {
    "increment": "Increment",
    "maximum": "Maximum",
    "mean": "Weighted mean",
    "sum": "Sum",
    "logarithmic": "Log scores",
}
ZONE_SCORES = np.array([1.0, 3.0, 10.0, 30.0, 100.0])
WARNING = 0.5
CRITICAL = 0.8
MOST_CELLS = 5_000_000
"""Inputs times moments. Beyond it, the inputs are gathered into slots of time."""


@dataclass(frozen=True)
class Index:
    """An index over time, NaN where it is unknown.

    `incomplete` marks rows where a signal below it was silent or dead. A stopped machine has no
    index but is not incomplete. `reference` marks rows in the reference period.
    """

    time: Floats
    value: Floats
    incomplete: Flags
    reference: Flags

    def gathered(self, slot: float) -> "Index":
        """The worst of each slot, dated at its last reading. No spike and no flag is lost."""
        if not self.time.size:
            return self
        first = slot_starts(self.time, slot)
        return Index(
            self.time[np.append(first[1:], self.time.size) - 1],
            np.fmax.reduceat(self.value, first),
            np.logical_or.reduceat(self.incomplete, first),
            np.logical_or.reduceat(self.reference, first),
        )

    def as_one_of(self, inputs: int) -> "Index":
        """Gathered where it is longer than its share of MOST_CELLS."""
        share = MOST_CELLS // inputs
        return self if self.time.size <= share else self.gathered(slot_for(self.time, share))


def _on_one_clock(indices: Sequence[Index]) -> tuple[Floats, Sequence[Index]]:
    """Inputs that are each read at their own moments would cost the square of their number."""
    clock = union([index.time for index in indices])
    most = max(MOST_CELLS, 2 * sum(index.time.size for index in indices)) // len(indices)
    if clock.size <= most:
        return clock, indices
    slot = slot_for(clock, most)
    clock = clock[np.append(slot_starts(clock, slot)[1:], clock.size) - 1]
    gathered = (index.gathered(slot) for index in indices)
    return clock, [replace(one, time=clock[np.searchsorted(clock, one.time)]) for one in gathered]


def check_thresholds(warning: float, critical: float) -> None:
    if not 0 < warning <= critical < np.inf:
        raise WearlineError(
            f"The warning threshold ({warning:g}) must be above 0 and no higher than the "
            f"critical threshold ({critical:g})."
        )


class Inputs:
    """The indices that feed one asset, on one clock, ready to combine at any thresholds.

    All that no threshold changes is worked out once, which is what lets a slider answer at once.
    Rows at which every input is missing are left out: `time` holds only rows that have an index.
    """

    def __init__(self, indices: Sequence[Index], weights: Sequence[float] | None = None) -> None:
        clock, indices = _on_one_clock(indices)
        values = np.empty((len(indices), clock.size))
        incomplete = np.zeros(clock.size, dtype=bool)
        reference = np.ones(clock.size, dtype=bool)
        for own, index in zip(values, indices, strict=True):
            rows = current_rows(index.time, clock)
            own[:] = np.append(index.value, np.nan)[rows]
            if index.time.size:
                # A sensor is not missed before it was fitted.
                incomplete |= np.append(index.incomplete, True)[rows] & (clock >= index.time[0])
            if index.reference.any():
                # One fitted later has a later reference period, which must not void the others'.
                start, end = index.time[index.reference][[0, -1]]
                reference &= np.isnan(own) | ((clock >= start) & (clock <= end))
            else:
                reference &= np.isnan(own)
        count = np.isfinite(values).sum(axis=0)
        self._clock, self._known, self._clock_incomplete = clock, count > 0, incomplete
        rows_kept = slice(None) if self._known.all() else self._known

        self.time: Floats = clock[rows_kept]
        self.values: Floats = values[:, rows_kept]
        self.incomplete: Flags = incomplete[rows_kept]
        self.reference: Flags = reference[rows_kept]
        self.weights = np.ones(len(indices)) if weights is None else np.asarray(weights, float)
        self._count = count[rows_kept].astype(np.int32)
        self._top = np.fmax.reduce(self.values, axis=0)
        self._bottom = np.fmin.reduce(self.values, axis=0)
        self._mean = np.nansum(self.values, axis=0) / self._count
        self._lone = np.flatnonzero(self._count == 1)

    def combine(
        self, method: Method = "increment", warning: float = WARNING, critical: float = CRITICAL
    ) -> Floats:
        """The composite at each of `time`. Missing inputs are left out, never taken as healthy."""
        match method:
            case "increment":
                return self._increment(warning, critical)
            case "maximum":
                return self._top
            case "sum":
                return self._mean * self._count
            case "mean":
                return self._weighted_mean(self.values)
            case "logarithmic":
                scores = ZONE_SCORES[np.searchsorted(ZONE_EDGES, self.values, side="right")]
                return self._weighted_mean(scores / ZONE_SCORES[-1])

    def index(self, composite: Floats) -> Index:
        """A composite as an input to the next level, with the stopped and dead rows put back."""
        value = np.full(self._clock.size, np.nan)
        value[self._known] = composite
        reference = np.zeros(self._clock.size, dtype=bool)
        reference[self._known] = self.reference
        return Index(self._clock, value, self._clock_incomplete, reference)

    @property
    def incomplete_times(self) -> Floats:
        """When a signal was silent or dead, including the times at which all were."""
        return self._clock[self._clock_incomplete]

    def _weighted_mean(self, values: Floats) -> Floats:
        known = np.isfinite(self.values)
        return self.weights @ np.where(known, values, 0.0) / (self.weights @ known)

    def _increment(self, warning: float, critical: float) -> Floats:
        """For N inputs, of which q are at or above the critical threshold CT:

        q = 0: (mean + max(0, min + (max - CT) / N)) / 2
        q > 0: max + (sum of the other inputs that are critical or above warning) / max(N - q, 1)
        """
        check_thresholds(warning, critical)
        composite = self._top - critical
        composite /= self._count
        composite += self._bottom
        np.maximum(composite, 0.0, out=composite)
        composite += self._mean
        composite /= 2

        rows = np.flatnonzero(self._top >= critical)
        values, top = self.values[:, rows], self._top[rows]
        is_critical = values >= critical
        others = np.where(is_critical | (values > warning), values, 0.0).sum(axis=0) - top
        composite[rows] = top + others / np.maximum(self._count[rows] - is_critical.sum(axis=0), 1)
        composite[self._lone] = self._top[self._lone]
        return composite
