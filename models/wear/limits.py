"""Which way a signal runs, where its limit lies, and what can be said without a model."""

import numpy as np
from scipy.special import stdtrit

from wearline.models.arrays import Floats
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.wear.base import Direction, Forecast, Life, Limit, Lives, Status


class TooFewReadings(WearlineError):
    """The kind's readings are too few for the model that was asked for."""


class NoTrend(WearlineError):
    """The kind's readings do not move toward the limit, so the model has nothing to fit."""


def sign_of(direction: Direction) -> float:
    """The factor that makes wear rise."""
    return 1.0 if direction == "up" else -1.0


def typical_start(lives: Lives) -> float:
    """The kind's typical first reading."""
    return float(np.median([life.levels[0] for life in lives if life.levels.size]))


def direction_of(lives: Lives, limit: Limit | None, stated: Direction | None = None) -> Direction:
    """As stated; else from the typical first reading toward the limit; else as the lives run."""
    if stated:
        return stated
    read = [life for life in lives if life.levels.size]
    if not read:
        return "up"
    gap = limit.level - typical_start(read) if limit else 0.0
    if gap == 0:
        ended = [life for life in read if life.failed] or read
        gap = sum(life.levels[-1] - life.levels[0] for life in ended)
    return "up" if gap >= 0 else "down"


def learn_limit(lives: Lives) -> Limit | None:
    """The range of levels at which lives failed, or None if none has.

    The range is uniform, and its middle 90 % is the 90 % prediction interval for the level of
    the next failure, so it is wider where few failures were seen.
    """
    ends = np.array([life.levels[-1] for life in lives if life.failed and life.levels.size])
    if ends.size < 2:
        return Limit(float(ends[0])) if ends.size else None
    level = float(ends.mean())
    reach = stdtrit(ends.size - 1, 0.95) * ends.std(ddof=1) * np.sqrt(1 + 1 / ends.size) / 0.9
    # A new asset has not failed, so the range stops well short of where lives start.
    return Limit(level, float(min(reach, abs(level - typical_start(lives)) / 2)))


def required(limit: Limit | None) -> Limit:
    """`limit`, once it is known to be usable."""
    if limit is None:
        raise WearlineError(
            "There is no limit to forecast to. Give one, or add earlier lives that ended in "
            "failure so that it can be learned."
        )
    if not (np.isfinite(limit.level) and 0 <= limit.spread < np.inf):
        raise WearlineError("A limit must be a number, and its spread 0 or more.")
    return limit


def is_past(level: float, limit: Limit, direction: Direction) -> bool:
    """Whether `level` is at or beyond every level that the limit may have."""
    return sign_of(direction) * (level - limit.level) >= limit.spread


def limit_nodes(
    limit: Limit, level: float, direction: Direction, count: int
) -> tuple[Floats, Floats]:
    """Levels and weights that integrate over the part of the limit's range beyond `level`.

    The weights fall short of 1 by the chance that `level` has already reached the limit.
    """
    if limit.spread == 0:
        return np.array([limit.level]), np.ones(1)
    sign = sign_of(direction)
    far = sign * limit.level + limit.spread
    half = min(limit.spread, (far - sign * level) / 2)
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return sign * (far - half * (1 - nodes)), weights / 2 * half / limit.spread


def forecast_without_fit(
    life: Life,
    limit: Limit | None,
    direction: Direction,
    error: Exception | None = None,
) -> Forecast:
    """What holds for `life` when `error` kept its kind from being fitted."""
    if not life.levels.size:
        raise TooFewReadings(f"{life.asset} has no readings.")
    level = float(life.levels[-1])
    if limit is not None and is_past(level, limit, direction):
        return Forecast(Status.PAST_LIMIT, Reached(), level)
    status = Status.NO_TREND if isinstance(error, NoTrend) else Status.TOO_FEW_READINGS
    return Forecast(status, None, level)


def level_when_new(lives: Lives, direction: Direction) -> float:
    """The typical level at age 0.

    Where monitoring began late, each life's straight trend is followed back, but a positive
    signal no lower than a tenth of its first reading: wear that accelerates would overshoot.
    """
    read = [life for life in lives if life.ages.size]
    born, seen, first, last = np.array(
        [(life.ages[0], life.ages[-1], life.levels[0], life.levels[-1]) for life in read]
    ).T
    sign = sign_of(direction)
    pace = np.maximum(sign * (last - first), 0.0) / np.where(seen > born, seen - born, np.inf)
    starts = first - sign * pace * born
    return float(np.median(np.where(first > 0, np.maximum(starts, first / 10), starts)))


def require_positive(lives: Lives, limit: Limit | None) -> None:
    """Refuse what has no logarithm."""
    remedy = "Use the Wiener process or the automatic choice."
    for life in lives:
        if life.levels.size and life.levels.min() <= 0:
            raise WearlineError(
                f"Geometric Brownian motion needs readings above 0, and {life.asset} reads "
                f"{life.levels.min():g} at age {life.ages[life.levels.argmin()]:g}. {remedy}"
            )
    if limit is not None and limit.level - limit.spread <= 0:
        raise WearlineError(f"Geometric Brownian motion needs a limit above 0. {remedy}")
