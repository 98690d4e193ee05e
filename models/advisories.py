"""When an advisory is raised, stands, rests and ends.

A check reports one of three signs for an asset and a cause. The band between `ABNORMAL` and
`NORMAL` is the dead band: a value that hovers around its threshold neither raises a second
advisory nor ends the first.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from wearline.models.errors import WearlineError

SETTLING = timedelta(days=1)
"""How long a cause must stay away before its advisory ends."""

CLEAR_SHARE = 0.7
"""A value is back to normal below this share of the threshold that raised the advisory."""


class Cause(StrEnum):
    """Why an advisory was raised, the gravest first. The values are stored."""

    FAULT = "fault"
    RISK = "risk"
    EARLIER = "earlier"
    OVERDUE = "overdue"
    SILENT = "silent"


class Sign(StrEnum):
    ABNORMAL = "abnormal"
    BETWEEN = "between"
    NORMAL = "normal"


class State(StrEnum):
    """The values are stored. `CLOSED` is an operator's doing, `CLEARED` the data's."""

    NEW = "new"
    ACKNOWLEDGED = "acknowledged"
    SNOOZED = "snoozed"
    CLOSED = "closed"
    CLEARED = "cleared"


OPEN_STATES = (State.NEW, State.ACKNOWLEDGED, State.SNOOZED)


@dataclass(frozen=True)
class Standing:
    """Where an advisory stands.

    It is `latched` until its cause has gone. While it is, even closed, no other is raised for
    the same asset and cause.
    """

    state: State = State.NEW
    latched: bool = True
    snoozed_until: datetime | None = None
    normal_since: datetime | None = None


def sign_of(value: float, threshold: float) -> Sign:
    """The sign of a value that is bad when high."""
    if value > threshold:
        return Sign.ABNORMAL
    return Sign.NORMAL if value <= CLEAR_SHARE * threshold else Sign.BETWEEN


def after_check(standing: Standing, sign: Sign, now: datetime) -> Standing:
    """A latched advisory's standing once a check has found `sign`."""
    normal_since = (standing.normal_since or now) if sign is Sign.NORMAL else None
    if normal_since and now - normal_since >= SETTLING:
        state = State.CLOSED if standing.state is State.CLOSED else State.CLEARED
        return Standing(state, latched=False)
    if standing.snoozed_until and now >= standing.snoozed_until:
        return Standing(State.NEW, normal_since=normal_since)
    return replace(standing, normal_since=normal_since)


def after_action(standing: Standing, wanted: State, until: datetime | None = None) -> Standing:
    """The standing after an operator acknowledges, snoozes `until` a time, or closes."""
    if standing.state not in OPEN_STATES:
        raise WearlineError(f"This advisory is already {standing.state}. It is in the history.")
    return replace(standing, state=wanted, snoozed_until=until if wanted is State.SNOOZED else None)
