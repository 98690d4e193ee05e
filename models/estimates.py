"""A fitted number with its interval."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """`name` is the key in JSON output; `meaning` tells an engineer what it does in practice.

    `low` and `high` bound the 95 % interval, and are None where the data gives no bound.
    """

    name: str
    value: float
    low: float | None = None
    high: float | None = None
    meaning: str = ""
