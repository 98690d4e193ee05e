"""A life whose level was fused from several signals, with what that fusion leaves out.

Machines wear in different ways, which move the signals in different proportions, and the way
often foretells how sharply the end will come. The manner is the one further combination of the
signals in which lives differ most. Models that have no use for it see an ordinary life.
"""

from dataclasses import dataclass, field

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life


@dataclass(frozen=True, eq=False)
class MannerLife(Life):
    """The manner has ages of its own, so a life can be cut or cleaned without regard to it."""

    manner_ages: Floats = field(kw_only=True)
    manner: Floats = field(kw_only=True)


def manner_of(life: Life) -> Floats | None:
    """At the life's ages, from no later reading. None unless read at most of them, and lately."""
    if not isinstance(life, MannerLife):
        return None
    read = np.isin(life.ages, life.manner_ages)
    if read.mean() < 0.8 or not read[-3:].any():
        return None
    known = life.manner_ages <= life.ages[-1]
    return np.interp(life.ages, life.manner_ages[known], life.manner[known])
