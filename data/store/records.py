"""What the store hands out. A time is seconds since 1970 UTC, or a plain age."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from wearline.models.arrays import Floats


class SignalRole(StrEnum):
    WEAR = "wear"
    HEALTH = "health"
    OPERATING = "operating"
    STATE = "state"


class EventType(StrEnum):
    FAILURE = "failure"
    RENEWAL = "renewal"
    OUTAGE = "outage"
    NOTE = "note"


@dataclass(frozen=True)
class Signal:
    """`count`, `first` and `last` cover all stored readings, whatever the as-of date.

    Where readings are words, such as grades, each value is a position in `labels`.
    """

    id: int
    asset: str
    name: str
    unit: str
    role: SignalRole
    dated: bool
    count: int
    first: float
    last: float
    revision: int
    labels: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Readings:
    """Finite values at strictly rising times."""

    times: Floats
    values: Floats

    def __len__(self) -> int:
        return self.times.size

    def __getitem__(self, which: Any) -> "Readings":
        return Readings(self.times[which], self.values[which])

    def between(self, start: float, end: float) -> "Readings":
        """From `start` up to, but without, `end`."""
        return self[slice(*np.searchsorted(self.times, [start, end]))]


NO_READINGS = Readings(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Event:
    """Only an outage has an `end`; with none it is still going on."""

    asset: str
    time: float
    type: EventType
    note: str = ""
    end: float | None = None
    dated: bool = True
    id: int | None = None


@dataclass(frozen=True)
class Conflict:
    time: float
    stored: float
    given: float


@dataclass(frozen=True)
class Added:
    """What became of a batch of readings. `example` is the first conflict."""

    new: int
    repeated: int
    conflicts: int
    example: Conflict | None = None


@dataclass(frozen=True)
class Import:
    """The counts are of what this import added."""

    id: int
    time: float
    author: str
    source: str
    readings: int
    events: int
    blobs: int


@dataclass(frozen=True)
class Blob:
    """Where to find a piece of raw data, such as one waveform."""

    id: int
    asset: str
    collection: str
    name: str
    time: float
    details: dict[str, Any]


@dataclass(frozen=True)
class Change:
    """One line of the audit trail. `old` and `new` are None for what did or does not exist."""

    id: int
    time: float
    author: str
    action: str
    section: str
    name: str
    old: dict[str, Any] | None
    new: dict[str, Any] | None
    reason: str
