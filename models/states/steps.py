"""From inspections as they were recorded to the steps that a likelihood needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.states.chain import Flags, Indices, reachable
from wearline.models.states.scale import Scale, tidy

_NAMED_AT_MOST = 5


@dataclass(frozen=True, slots=True)
class Inspection:
    """A grade found at `time`. `place` lets a user find it: "row 14", or a date.

    `exact` says that the state was entered at that very time, as a logged failure is.
    """

    time: float
    grade: str
    place: str
    exact: bool = False


@dataclass(frozen=True)
class GradedLife:
    """One life's inspections, in any order."""

    asset: str
    inspections: Sequence[Inspection]


@dataclass(frozen=True, eq=False)
class Steps:
    """Pairs of successive inspections: `counts` times, `origins` became `ends` in `gaps`."""

    origins: Indices
    ends: Indices
    gaps: Floats
    exact: Flags
    counts: Floats

    @classmethod
    def tally(cls, rows: Floats) -> "Steps":
        """Merges equal rows of (origin, end, gap, exact): periodic plans have few distinct ones."""
        rows = rows[np.lexsort(rows.T)]
        first = np.flatnonzero(np.diff(rows, axis=0, prepend=np.nan).any(axis=1))
        origins, ends, gaps, exact = rows[first].T
        counts = np.diff(first, append=len(rows)).astype(float)
        return cls(origins.astype(np.intp), ends.astype(np.intp), gaps, exact > 0, counts)


def steps_of(lives: Sequence[GradedLife], scale: Scale) -> tuple[Steps, tuple[str, ...]]:
    """The steps within each life, and a note on every inspection that had to be set aside."""
    possible = reachable(scale.size, scale.moves).tolist()
    positions = _positions(lives, scale)
    rows: list[tuple[int, int, float, bool]] = []
    improved, doubled = [], []
    for life in lives:
        ordered: list[Inspection] = []
        for seen in sorted(life.inspections, key=lambda i: (i.time, -positions[i.grade], i.exact)):
            if not ordered or seen.time > ordered[-1].time:
                ordered.append(seen)
            elif positions[seen.grade] != positions[ordered[-1].grade]:
                doubled.append(f"{life.asset}, {seen.place}")
        for before, after in pairwise(ordered):
            origin, end = positions[before.grade], positions[after.grade]
            if possible[origin][end]:
                rows.append((origin, end, after.time - before.time, after.exact and origin != end))
            elif end < origin:
                improved.append(f"{life.asset}, {after.place} ({scale.arrow((origin, end))})")
            else:
                raise WearlineError(
                    f"{life.asset}, {after.place}: no run of the allowed transitions gives "
                    f"{scale.arrow((origin, end))}. Allow {scale.text((origin, end))}, "
                    "or correct the grade."
                )
    notes = []
    if improved:
        notes.append(
            f"The grade improved with no renewal logged: {some_of(improved)}. Each is taken as "
            "an unrecorded renewal, and the time leading up to it is left out of the fit. If "
            "grades can improve, allow those transitions."
        )
    if doubled:
        notes.append(f"Two grades at one time: {some_of(doubled)}. The worse one is used.")
    return Steps.tally(np.array(rows, dtype=float).reshape(-1, 4)), tuple(notes)


def some_of(cases: Sequence[str]) -> str:
    more = len(cases) - _NAMED_AT_MOST
    return "; ".join(cases[:_NAMED_AT_MOST]) + (f"; and {more} more" if more > 0 else "")


def _positions(lives: Sequence[GradedLife], scale: Scale) -> dict[str, int]:
    positions: dict[str, int] = {}
    for life in lives:
        for seen in life.inspections:
            if seen.grade not in positions:
                position = scale.find(seen.grade)
                if position is None:
                    raise WearlineError(
                        f'{life.asset}, {seen.place}: the grade "{tidy(seen.grade)}" is not one '
                        f"of the states ({scale.listed}). Correct it, or add it to the order."
                    )
                positions[seen.grade] = position
    return positions
