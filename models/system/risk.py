"""The chance of a shortfall in each season, by the most exact method that applies."""

import contextlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.progress import Progress, no_progress
from wearline.models.system import exact
from wearline.models.system.chain import TrainChain
from wearline.models.system.simulation import affordable_histories, first_shortfalls, simulate
from wearline.models.system.system import Assessment, Renewal, System
from wearline.models.system.tree import TreeTooLarge

_SHARES = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class PlantLife:
    """Days to the first shortfall: the 5, 50 and 95 % points, infinite beyond the last season.

    The `mean` is exact for a chain, and otherwise counts a longer life as ending with that season.
    """

    low: float
    median: float
    high: float
    mean: float


def assess(
    system: System,
    renewals: Iterable[Renewal] = (),
    progress: Progress = no_progress,
    effort: float = 1.0,
    brief: bool = False,
) -> Assessment:
    """`renewals` are added to the system's own. `effort` scales a simulation's histories.

    `brief` is for a caller that needs neither the curves nor `p_any`, which may then be left out.
    """
    system = replace(system, renewals=(*system.renewals, *renewals))
    if exact.applies(system):
        with contextlib.suppress(TreeTooLarge):
            if brief:
                return Assessment(tuple(exact.exact_risks(system, brief)), "diagram")
            return _on_diagram(system, progress, effort)
    simulated = _simulated(system, progress, effort)
    if chain := TrainChain.of(system):
        return Assessment(chain.corrected(simulated.seasons), "chain", simulated.histories)
    return simulated


def _simulated(system: System, progress: Progress, effort: float) -> Assessment:
    rounds = max(int(effort * affordable_histories(system)) // SHARED_DRAWS, 2)
    return simulate(system, rounds * SHARED_DRAWS, progress)


def _on_diagram(system: System, progress: Progress, effort: float) -> Assessment:
    risks = exact.exact_risks(system)
    if not np.isnan(risks[-1].p_any):
        return Assessment(tuple(risks), "diagram")
    simulated = _simulated(system, progress, effort)
    for index, found in enumerate(simulated.seasons):
        if np.isnan(risks[index].p_any):
            p_any = max(found.p_any, risks[index].p_shortfall, risks[index - 1].p_any)
            risks[index] = replace(risks[index], p_any=p_any, any_error=found.any_error)
    return Assessment(tuple(risks), "diagram", simulated.histories)


def plant_life(system: System) -> PlantLife:
    """Give one long period for the life under a lasting demand."""
    first, *later = system.periods
    if not later and first.start == 0 and (chain := TrainChain.of(system)):
        days = np.linspace(0, first.end, 4001)
        low, median, high = np.interp(
            _SHARES, chain.shortfall_by(first.demand, days), days, right=np.inf
        )
        return PlantLife(low, median, high, chain.mean_life(first.demand))
    histories = min(affordable_histories(system), 32 * SHARED_DRAWS)
    lives = first_shortfalls(system, histories)
    low, median, high = np.quantile(lives, _SHARES, method="inverted_cdf")
    return PlantLife(low, median, high, float(np.minimum(lives, system.horizon).mean()))
