"""The chance of a shortfall in each season, by the most exact method that applies."""

from collections.abc import Iterable
from dataclasses import replace

from wearline.models.progress import Progress, no_progress
from wearline.models.system.simulation import simulate
from wearline.models.system.system import Assessment, Renewal, System


def assess(
    system: System, renewals: Iterable[Renewal] = (), progress: Progress = no_progress
) -> Assessment:
    """`renewals` are added to the system's own."""
    system = replace(system, renewals=(*system.renewals, *renewals))
    return simulate(system, progress=progress)
