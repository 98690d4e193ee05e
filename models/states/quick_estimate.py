"""The hand formula for a rate under periodic inspections. It is offered only for comparison."""

import math


def quick_rate(assets: int, sightings: int, interval: float) -> float:
    """`λ = log((n + Σl) / Σl) / Δt`, for n `assets` seen `Σl` times in all in the state.

    Infinite for a state that assets passed through unseen.
    """
    return math.log1p(assets / sightings) / interval if sightings else math.inf


def quick_error(rate: float, interval: float) -> float:
    """The share by which it falls short even with ideal counts: `1 − log(1 + λΔt) / (λΔt)`."""
    return 1 - math.log1p(rate * interval) / (rate * interval)
