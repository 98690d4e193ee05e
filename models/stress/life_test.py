"""The outcome of a life test, at constant or stepped stress."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import Conditions


@dataclass(frozen=True, eq=False)
class LifeTest:
    """Each row is `counts` units that were sound at time `sound` and had failed by `failed`.

    The two are equal where the failure was seen as it happened, and `failed` is infinite for
    units still running. `starts`, `temperatures` (°C) and `stresses` are shaped (rows, steps):
    a step lasts until the next starts, and a row with fewer steps has infinite starts left over.
    """

    sound: Floats
    failed: Floats
    counts: Floats
    starts: Floats
    temperatures: Floats | None = None
    stresses: Floats | None = None

    def __post_init__(self) -> None:
        if not self.sound.size:
            raise WearlineError("The life test has no rows.")
        ordered = (self.sound >= 0) & (self.failed >= self.sound) & (self.failed > 0)
        if not np.all(ordered & np.isfinite(self.sound)):
            raise WearlineError(
                "In a life test every time must be above 0, and an interval must not end before "
                "it starts."
            )
        if not np.all((self.counts > 0) & np.isfinite(self.counts)):
            raise WearlineError("In a life test every count must be above 0.")
        if np.any(self.starts[:, 0] != 0) or np.any(self.starts[:, 1:] < self.starts[:, :-1]):
            raise WearlineError("The first step must start at 0, and the others follow in order.")
        for levels in (self.temperatures, self.stresses):
            if levels is not None and not np.isfinite(levels).all():
                raise WearlineError("In a life test every stress must be a number.")

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        failed: ArrayLike = True,
        *,
        temperatures: ArrayLike | None = None,
        stresses: ArrayLike | None = None,
        counts: ArrayLike = 1.0,
        starts: ArrayLike | None = None,
        since: ArrayLike | None = None,
    ) -> Self:
        """Units that `failed` at `times`, or were still running then.

        With `since`, a failure lies between that time and `times`. With `starts`, the stresses
        are those of the steps, for all rows alike or shaped (rows, steps); else one for each row.
        """
        ends = np.asarray(times, dtype=float)
        steps = np.zeros(1) if starts is None else np.asarray(starts, dtype=float)
        shape = (ends.size, steps.shape[-1])

        def by_step(levels: ArrayLike | None) -> Floats | None:
            if levels is None:
                return None
            given = np.asarray(levels, dtype=float)
            return np.broadcast_to(given.reshape(-1, 1) if starts is None else given, shape)

        broke = np.asarray(failed, dtype=bool)
        return cls(
            ends if since is None else np.where(broke, np.asarray(since, dtype=float), ends),
            np.where(broke, ends, np.inf),
            np.broadcast_to(np.asarray(counts, dtype=float), ends.shape),
            np.broadcast_to(steps, shape),
            by_step(temperatures),
            by_step(stresses),
        )

    @property
    def broke(self) -> np.ndarray:
        return np.isfinite(self.failed)

    @property
    def ends(self) -> Floats:
        """When each row was last seen."""
        return np.where(self.broke, self.failed, self.sound)

    @property
    def stepped(self) -> bool:
        return self.starts.shape[1] > 1

    @property
    def failures(self) -> int:
        return round(self.counts[self.broke].sum())

    @property
    def units(self) -> int:
        return round(self.counts.sum())

    @property
    def conditions(self) -> list[Conditions]:
        """Each distinct one under which a unit ran, mildest first."""
        ran = self.dwell(self.ends) > 0
        heat, stress = (
            [None] * ran.sum() if levels is None else levels[ran].tolist()
            for levels in (self.temperatures, self.stresses)
        )
        return [Conditions(*pair) for pair in sorted(set(zip(heat, stress, strict=True)))]

    def dwell(self, times: Floats) -> Floats:
        """How long each row had spent in each step by its time in `times`."""
        edges = np.minimum(self.starts, times[:, None])
        return np.diff(edges, axis=1, append=times[:, None])
