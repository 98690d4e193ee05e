"""Dense readings as a few averages, so that a fit's cost does not grow with their number."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats


@dataclass(frozen=True, eq=False)
class Blocks:
    """The mean age and level of runs of neighbouring readings, and how many each run holds.

    `manner` is the runs' mean of a second signal, where there is one.
    """

    ages: Floats
    levels: Floats
    counts: Floats
    manner: Floats | None = None

    @classmethod
    def of(cls, ages: Floats, levels: Floats, most: int, manner: Floats | None = None) -> "Blocks":
        """At most `most` runs, shorter toward the end, where the forecast starts."""
        if ages.size <= most:
            return cls(ages, levels, np.ones(ages.size), manner)
        spare = (ages.size - most) * (1 - np.linspace(1, 0, most + 1) ** 1.5)
        edges = np.arange(most + 1) + np.round(spare).astype(int)
        counts = np.diff(edges).astype(float)
        rows = [ages, levels] if manner is None else [ages, levels, manner]
        means = np.add.reduceat(rows, edges[:-1], axis=1) / counts
        return cls(means[0], means[1], counts, *means[2:])


def off_the_line(ages: Floats, levels: Floats) -> Floats:
    """How far each inner reading lies from the line through its neighbours.

    Scaled so that the variance is that of the reading noise, whatever the spacing. `levels` may
    have a column a signal.
    """
    later = ((ages[1:-1] - ages[:-2]) / (ages[2:] - ages[:-2])).reshape(
        -1, *[1] * (levels.ndim - 1)
    )
    away = levels[1:-1] - (1 - later) * levels[:-2] - later * levels[2:]
    return away / np.sqrt(1 + later**2 + (1 - later) ** 2)
