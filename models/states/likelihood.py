"""The likelihood of transition rates, given inspections that see a state but not when it began."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.states.chain import Chain, Flags, generator
from wearline.models.states.scale import Scale
from wearline.models.states.steps import Steps

Surface = Callable[[Floats], tuple[float, Floats]]
"""Takes log rates; gives a value and its gradient."""

_CHUNK = 2048


class Likelihood:
    """`Σ log exp(QΔt)[from, to]`, as a function of the log rates.

    A state entered at a known time contributes the density `Σₖ exp(QΔt)[from, k]·Q[k, to]`.
    Inside, time counts in mean gaps (`unit`), so the search is the same in any time unit.
    `lowest` and `highest` are log rates that these steps cannot tell from zero and infinity.
    """

    def __init__(self, steps: Steps, scale: Scale) -> None:
        self._steps, self._scale = steps, scale
        self.unit = float(np.average(steps.gaps, weights=steps.counts))
        self._gaps = steps.gaps / self.unit
        self._origins, self._ends = np.array(scale.moves).T
        self._found = np.eye(scale.size)[steps.ends]
        self.lowest = float(np.log(1e-7 / steps.counts.sum()))
        self.highest = float(np.log(np.clip(1e3 / self._gaps.min(), 1e6, 1e9)))

    def __call__(self, log_rates: Floats) -> tuple[float, Floats]:
        steps, rates = self._steps, np.exp(log_rates)
        matrix = generator(self._scale.size, self._scale.moves, rates)
        chain, inflow = Chain(matrix), np.maximum(matrix.T, 0.0)
        total, by_matrix, by_inflow = 0.0, np.zeros_like(matrix), np.zeros_like(matrix)
        # Chunks keep the work in the processor's cache, and so linear in the inspections.
        for first in range(0, steps.gaps.size, _CHUNK):
            part = slice(first, first + _CHUNK)
            found, exact = self._found[part], steps.exact[part]
            ends = np.where(exact[:, None], found @ inflow, found)
            value, slope, by_ends = chain.log_likelihood(
                steps.origins[part], self._gaps[part], ends, steps.counts[part]
            )
            total += value
            by_matrix += slope
            by_inflow += by_ends[exact].T @ found[exact]
        by_rates = (by_matrix + by_inflow)[self._origins, self._ends]
        return total, rates * (by_rates - by_matrix[self._origins, self._origins])

    def in_user_units(self, value: float) -> float:
        """Densities, unlike probabilities, depend on the unit of time."""
        return value - float(self._steps.counts[self._steps.exact].sum() * np.log(self.unit))

    def rough_log_rates(self) -> Floats:
        """Changes over time at risk, with each gap shared among the states that it spans."""
        steps = self._steps
        low, high = np.sort([steps.origins, steps.ends], axis=0)[:, :, None]
        states = np.arange(self._scale.size)
        spanned = (low <= states) & (states <= high)
        at_risk = (steps.counts * self._gaps / spanned.sum(axis=1)) @ spanned
        direct = (steps.origins[:, None] == self._origins) & (steps.ends[:, None] == self._ends)
        passed = (steps.origins[:, None] <= self._origins) & (steps.ends[:, None] >= self._ends)
        changes = steps.counts @ (direct | passed & (self._ends == self._origins + 1))
        return np.log((changes + 0.5) / (at_risk[self._origins] + 0.5))


@dataclass(frozen=True, eq=False)
class Peak:
    log_rates: Floats
    value: float


def climb(
    surface: Surface, start: Floats, free: Flags, bounds: tuple[float, float], rough: bool = False
) -> Peak:
    """The highest point of `surface` over the `free` log rates."""
    from scipy.optimize import minimize

    point = start.copy()

    def downhill(values: Floats) -> tuple[float, Floats]:
        point[free] = values
        value, slope = surface(point)
        return -value, -slope[free]

    if not free.any():
        return Peak(point, surface(point)[0])
    # With every variable boxed, L-BFGS-B's first step is the raw gradient, which leaps onto the
    # plateau of infinite rates. Scaled down, that step is at most one unit of log rate.
    damping = max(1.0, float(np.abs(surface(start)[1][free]).max()))
    found = minimize(
        lambda values: tuple(part / damping for part in downhill(values)),
        start[free],
        jac=True,
        method="L-BFGS-B",
        bounds=[bounds] * int(free.sum()),
        options={"ftol": 1e-15, "gtol": (1e-2 if rough else 1e-6) / damping, "maxcor": 20},
    )
    point[free] = found.x
    return Peak(point, -float(found.fun) * damping)


def covariance(surface: Surface, log_rates: Floats, free: Flags) -> Floats:
    """The inverse of the observed information; wide along any direction that is flat."""
    step, slope = 1e-5, surface(log_rates)[1]
    nudges = np.eye(log_rates.size)[free] * step
    rows = np.array([slope - surface(log_rates + nudge)[1] for nudge in nudges])
    information = rows.reshape(-1, log_rates.size)[:, free] / step
    curvatures, directions = np.linalg.eigh((information + information.T) / 2)
    inverse = np.zeros((log_rates.size, log_rates.size))
    inverse[np.ix_(free, free)] = directions / np.maximum(curvatures, 1e-3) @ directions.T
    return inverse


def profile_bound(
    likelihood: Likelihood, peak: Peak, free: Flags, index: int, side: int, drop: float
) -> float:
    """The log rate at which the likelihood, with the others refitted, is `drop` below its peak.

    `side` is −1 for the lower bound and 1 for the upper. Infinite where it never falls so far.
    """
    from scipy.optimize import brentq

    bounds = likelihood.lowest, likelihood.highest
    others = free & (np.arange(free.size) != index)
    # A rate parked at zero or infinity has no slope, and would not come back when needed.
    rough = likelihood.rough_log_rates()
    start = np.where(others, np.clip(peak.log_rates, rough - 2, rough + 2), peak.log_rates)

    def margin(log_rate: float) -> float:
        held = np.where(np.arange(free.size) == index, log_rate, start)
        return climb(likelihood, held, others, bounds, rough=True).value - (peak.value - drop)

    inside, edge = float(peak.log_rates[index]), bounds[side > 0]
    anchor = float(rough[index]) if side * (rough[index] - inside) > 0 else inside
    for distance in (1.0, 3.0, 7.0, np.inf):
        outside = float(np.clip(anchor + side * distance, *bounds))
        if margin(outside) < 0:
            return float(
                brentq(lambda at: drop if at == inside else margin(at), inside, outside, xtol=2e-3)  # noqa: B023
            )
        if outside == edge:
            break
        inside = outside
    return side * np.inf
