"""When to look at an asset again."""

import math

from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime


def next_inspection(life: Lifetime, tolerance: float, longest: float = math.inf) -> float:
    """The longest wait after the last reading with `P(limit passed) ≤ tolerance`.

    The wait counts from the last reading and not from today, because the limit may have been
    passed unseen since: a wait that has run out means an overdue inspection. It is 0 where the
    chance is above the tolerance already, and `longest` where it never gets there.
    """
    if not 0 < tolerance < 1:
        raise WearlineError("The inspection tolerance must lie above 0 and below 100 %.")
    return min(float(life.quantile(tolerance)), longest)
