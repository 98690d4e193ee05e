"""What the direction of excess vibration suggests on a horizontal shaft."""

from collections.abc import Mapping
from dataclasses import dataclass

DIRECTIONS = ("horizontal", "vertical", "axial", "structural")


@dataclass(frozen=True)
class Hint:
    """`missing` names the directions that would confirm or rule out the `cause`."""

    cause: str
    evidence: str
    missing: tuple[str, ...] = ()


# Cause, the directions in excess, the pair to compare, whether a tie counts, and the rule in words.
_RULES = (
    ("Imbalance", ("horizontal",), ("horizontal", "axial"), False, "above"),
    ("Misalignment", ("vertical", "axial"), ("axial", "horizontal"), False, "above"),
    (
        "Looseness",
        ("horizontal", "vertical", "structural"),
        ("vertical", "horizontal"),
        True,
        "at least",
    ),
)


def direction_hints(levels: Mapping[str, float], allowed: float) -> list[Hint]:
    """The causes whose pattern fits the `levels` that were measured, by direction.

    A level above `allowed` is in excess. A pattern that lacks one direction is still given,
    with that direction as `missing`.
    """
    hints = []
    for cause, excess, (larger, smaller), tie, word in _RULES:
        missing = tuple(
            d for d in DIRECTIONS if d in (*excess, larger, smaller) and d not in levels
        )
        seen = [direction for direction in excess if direction in levels]
        if len(missing) > 1 or not seen or any(levels[d] <= allowed for d in seen):
            continue
        evidence = f"excess {' and '.join(seen)} vibration"
        if larger in levels and smaller in levels:
            if levels[larger] < levels[smaller] or (levels[larger] == levels[smaller] and not tie):
                continue
            evidence += f", with {larger} {word} {smaller}"
        hints.append(Hint(cause, evidence, missing))
    return hints
