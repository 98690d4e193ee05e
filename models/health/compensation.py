"""A signal's departure from what its operating conditions, or its sister machines, predict."""

from collections.abc import Sequence

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.health.timing import DAY, HOUR, Flags, reach, trailing_mean, values_at

Series = tuple[Floats, Floats]

MEMORIES = (1 * HOUR, 3 * HOUR, 9 * HOUR)
"""Metal is still warm from the load of the last hours, which a plain regression cannot see."""

SETTLING_IN = 14 * DAY
_MOST_FITTED_ROWS = 20_000


def from_conditions(
    time: Floats, value: Floats, conditions: Sequence[Series], reference: Flags
) -> Floats:
    """`value` less a robust regression, fitted on the reference rows.

    Each condition enters with its square (losses grow with the square of the load), both as they
    are now and as averaged over each of MEMORIES.
    """
    columns = [np.ones(time.size)]
    for own_time, own_value in conditions:
        now = values_at(own_time, own_value, time)
        seen = now[reference & np.isfinite(now)]
        if not seen.size:
            raise WearlineError("an operating condition has no readings in the reference period")
        low, centre, high = np.quantile(seen, [0.001, 0.5, 0.999])
        if low == high:
            continue
        scaled = (own_value - centre) / (high - low)
        # A condition's own sensor can fail too, and its square would swamp the prediction.
        scaled[np.abs(scaled) > 5] = np.nan
        # After a gap, nobody knows how hard the machine has just been worked.
        resumed = np.diff(own_time, prepend=own_time[0]) > max(MEMORIES[0], 3 * reach(own_time))
        since_gap = own_time - np.maximum.accumulate(np.where(resumed, own_time, -np.inf))
        for term in (scaled, scaled**2):
            versions = [trailing_mean(own_time, term, memory) for memory in MEMORIES]
            versions.append(np.where(since_gap < MEMORIES[1], np.nan, term))
            columns += [values_at(own_time, version, time) for version in versions]
    design = np.array(columns).T
    rows = np.flatnonzero(reference & np.isfinite(value) & np.isfinite(design).all(axis=1))
    if rows.size < 3 * design.shape[1]:
        raise WearlineError(
            "too few readings in the reference period coincide with its operating conditions"
        )
    rows = rows[:: 1 + rows.size // _MOST_FITTED_ROWS]
    return value - design @ _huber_fit(design[rows], value[rows])


def _huber_fit(design: Floats, value: Floats) -> Floats:
    """Reweighted least squares, so that a fault inside the reference period does not tilt it."""
    weight = np.ones(value.size)
    # Terms repeat one another when readings are further apart than a memory: the ridge settles it.
    ridge = np.diag([0.0] + [1e-6 * value.size] * (design.shape[1] - 1))
    for _ in range(5):
        weighted = design.T * weight
        coefficients = np.linalg.solve(weighted @ design + ridge, weighted @ value)
        misfit = np.abs(value - design @ coefficients)
        corner = max(2.0 * float(np.median(misfit)), 1e-12)
        weight = corner / np.maximum(misfit, corner)
    return coefficients.astype(float)


def sisters_median(time: Floats, sisters: Sequence[Series]) -> Floats:
    """The median of the sisters that have a reading at each time, NaN where none has."""
    ordered = np.sort([values_at(*sister, time) for sister in sisters], axis=0)
    count = np.isfinite(ordered).sum(axis=0)
    at = np.arange(time.size)
    return (ordered[(count - 1) // 2, at] + ordered[count // 2, at]) / 2


def rezeroed(time: Floats, departure: Floats, reference: Flags, renewals: Floats) -> Floats:
    """`departure` with each life's own normal level taken off.

    A new part runs a little warmer or cooler than the old one. A life's level is its median in the
    reference period, or over its first SETTLING_IN of readings where it has none there.
    """
    result = departure.copy()
    edges = [0, *np.searchsorted(time, np.sort(renewals)), time.size]
    for life in map(slice, edges, edges[1:]):
        known = np.isfinite(departure[life])
        if not known.any():
            continue
        normal = known & reference[life]
        if not normal.any():
            normal = known & (time[life] < time[life][known][0] + SETTLING_IN)
        result[life] -= np.median(departure[life][normal])
    return result
