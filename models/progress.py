"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the share done, from 0 to 1. It may raise, which is how work is cancelled."""


def no_progress(share: float) -> None:
    """For callers that do not watch."""


def part_of(progress: Progress, index: int, parts: int) -> Progress:
    """Reports one of several equal `parts` of the work."""
    return lambda share: progress((index + share) / parts)
