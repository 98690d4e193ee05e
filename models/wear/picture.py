"""What a chart of one asset's wear shows, as plain arrays."""

from dataclasses import dataclass

from wearline.models.arrays import Floats
from wearline.models.timescale import TimeScale

FAN_PROBABILITIES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    times: Floats
    levels: Floats


@dataclass(frozen=True, eq=False)
class WearPicture:
    """`sisters` are shifted in time so that their ages match the current life's.

    The rows of `fan.levels` are the `FAN_PROBABILITIES`. `bands` are (name, from, to), with
    infinite ends for the outer ones, and `events` are (time, type, note). `grades` names the
    levels 0, 1, ... of a graded signal.
    """

    scale: TimeScale
    axis_title: str
    span: tuple[float, float]
    now: float
    lives: tuple[Trace, ...]
    sisters: tuple[Trace, ...] = ()
    excluded: Trace | None = None
    flagged: Trace | None = None
    fan: Trace | None = None
    limit: float | None = None
    limit_spread: float = 0.0
    bands: tuple[tuple[str, float, float], ...] = ()
    events: tuple[tuple[float, str, str], ...] = ()
    grades: tuple[str, ...] = ()
