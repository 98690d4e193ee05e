"""Season risks by seeded Monte Carlo, for standby and repair with components that age.

All histories advance together, each to its own next failure or finished repair.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.progress import Progress, no_progress
from wearline.models.system.chance import NEVER, chance_of
from wearline.models.system.hazards import hazards_of
from wearline.models.system.system import (
    CURVE_POINTS,
    Assessment,
    Demand,
    SeasonRisk,
    Segment,
    System,
)
from wearline.models.system.tree import Flags

MOST_HISTORIES = 10_240
"""Enough for an error within one percentage point (95 %); more would slow every what-if."""
_LEAST_HISTORIES = 128
_WORK = 8e8
"""Histories × components × events of a history: a few seconds."""
_NO_DEMAND = Demand(needs=0)


def simulate(
    system: System, histories: int | None = None, progress: Progress = no_progress
) -> Assessment:
    """`histories` is a multiple of `SHARED_DRAWS`; by default, what the size allows."""
    run = _Run(system, histories or affordable_histories(system))
    ever = np.zeros(run.histories, bool)
    seasons = []
    for index in run.through_periods(progress):
        period, first = system.periods[index], np.sort(run.first_short)
        ever |= run.first_short < np.inf
        days = np.linspace(period.start, period.end, CURVE_POINTS)
        curve = np.searchsorted(first, days, side="right") / run.histories
        p_shortfall, p_any = float(np.mean(first < np.inf)), float(ever.mean())
        seasons.append(
            SeasonRisk(
                period,
                p_shortfall,
                p_any,
                days,
                curve,
                np.bincount(run.available(), minlength=len(system.trains) + 1) / run.histories,
                np.array([[np.count_nonzero(row)] for row in run.lost]) / run.histories,
                standard_error(p_shortfall, run.histories),
                standard_error(p_any, run.histories),
            )
        )
    return Assessment(tuple(seasons), "simulation", run.histories)


def first_shortfalls(system: System, histories: int) -> Floats:
    """The day of each history's first shortfall; infinite where there is none."""
    run = _Run(system, histories, until_short=True)
    for _ in run.through_periods(no_progress):
        if np.all(run.first_short < np.inf):
            break
    return run.first_short


def standard_error(share: float, histories: int) -> float:
    """Binomial, and above 0 even where no history, or every one, fell short."""
    share = (share * histories + 1) / (histories + 2)
    return float(np.sqrt(share * (1 - share) / histories))


def affordable_histories(system: System) -> int:
    """Planned renewals and outages do not count, so a what-if gets the same histories."""
    hazards, events = hazards_of(system), 8.0
    for one, present, new in zip(system.components, hazards.present, hazards.new, strict=True):
        fails = -np.expm1(-present[:, -1]).mean()
        if one.repair_days is not None and fails:
            life = np.trapezoid(np.exp(-new).mean(axis=0), hazards.days)
            fails *= 2 * max(system.horizon / (life + one.repair_days), 1.0)
        events += fails
    events += sum(shock.rate * system.horizon * len(shock.members) for shock in hazards.shocks)
    # However few the components, a step costs as much as some dozens of them.
    affordable = _WORK / (events * (len(system.components) + 40))
    if affordable < _LEAST_HISTORIES / 16:
        raise WearlineError(
            f"About {events:,.0f} failures and repairs in the coming seasons are too many to "
            "simulate. Leave short-lived components out of the trains, or clear their repair time."
        )
    return int(np.clip(affordable, _LEAST_HISTORIES, MOST_HISTORIES)) // SHARED_DRAWS * SHARED_DRAWS


@dataclass
class _State:
    """One row a component and then one a common cause; one column a history.

    `left` is the running time to failure or, once `failed`, the work left of the repair.
    `busy` marks those that a crew works on, and `queued` is when the others joined the queue.
    """

    history: np.ndarray
    now: np.ndarray
    left: np.ndarray
    failed: Flags
    busy: Flags
    queued: np.ndarray
    running: Flags

    def take(self, columns: np.ndarray) -> "_State":
        return _State(*(array.take(columns, axis=-1) for array in vars(self).values()))

    def put(self, part: "_State", columns: np.ndarray) -> None:
        for mine, theirs in zip(vars(self).values(), vars(part).values(), strict=True):
            mine[..., part.history[columns]] = theirs.take(columns, axis=-1)


class _Run:
    def __init__(self, system: System, histories: int, until_short: bool = False) -> None:
        self.system, self.histories, self.until_short = system, histories, until_short
        self.hazards = hazards_of(system)
        self.chance = chance_of(system, self.hazards, histories)
        rows, trains = len(self.chance.first_lives), list(system.trains.values())
        self.members = np.array([index for train in trains for index in train], dtype=int)
        self.sizes = np.array([len(train) for train in trains], dtype=int)
        self.train_of = np.full(rows, len(trains))
        self.train_of[self.members] = np.repeat(np.arange(len(trains)), self.sizes)
        self.repairable = np.isfinite(self.chance.repair_days)
        self.lives = np.zeros((rows, histories), np.int32)
        self.lost = np.zeros((rows, histories), bool)
        self.struck = np.zeros((rows, histories), bool)
        self.first_short = np.full(histories, np.inf)
        self.work = 0
        limited = rows if system.crews is not None else 0
        self.state = _State(
            history=np.arange(histories),
            now=np.zeros(histories, np.float32),
            left=self.chance.first_lives.copy(),
            failed=np.zeros((rows, histories), bool),
            busy=np.zeros((limited, histories), bool),
            queued=np.full((limited, histories), NEVER),
            # The last row stands for whatever is in no train, and always runs.
            running=np.ones((len(trains) + 1, histories), bool),
        )
        self._fail(self.state, *_where(self.state.left <= 0))

    def through_periods(self, progress: Progress) -> Iterator[int]:
        """Pauses at the end of each period, with `first_short` and `lost` for that period."""
        for segment in self.system.segments:
            progress(segment.start / self.system.horizon)
            period = None if segment.period is None else self.system.periods[segment.period]
            for row in segment.renewed:
                self._renew(self.state, np.full(self.histories, row), self.state.history)
            if period and segment.start == period.start:
                self._carry_losses_over()
                if not self.until_short:
                    self.first_short.fill(np.inf)
            self.out = list(segment.out)
            self._through(segment, period.demand if period else _NO_DEMAND)
            if period and segment.period is not None and segment.end == period.end:
                yield segment.period

    def available(self) -> np.ndarray:
        return np.sum(~self._any_in_train(self._down(self.state)), axis=0)

    def _down(self, part: _State) -> Flags:
        """Failed or out. Setting whole rows is faster than broadcasting a column of flags."""
        down = part.failed.copy()
        down[self.out] = True
        return down

    def _carry_losses_over(self) -> None:
        """What is still down at the start of a period counts in it, against its cause."""
        self.lost = self.state.failed & ~self.struck
        for row, shock in enumerate(self.hazards.shocks, len(self.system.components)):
            self.lost[row] = self.struck[list(shock.members)].any(axis=0)

    def _through(self, segment: Segment, demand: Demand) -> None:
        self.state.now.fill(segment.start)
        part = self.state
        if self.until_short:
            part = part.take(np.flatnonzero(self.first_short == np.inf))
        while part.history.size:
            short = self._settle(part, demand)
            where = part.history[short]
            moment = np.clip(part.now[short].astype(float), segment.start, segment.end)
            self.first_short[where] = np.minimum(self.first_short[where], moment)
            going = self._advance(part, np.float32(segment.end))
            if self.until_short:
                going &= ~short
                self.work += part.left.size + 10_000
                if self.work > _WORK:
                    raise WearlineError("The plant's remaining life is too much work to simulate.")
            if part is not self.state:
                self.state.put(part, np.flatnonzero(~going))
            part = part.take(np.flatnonzero(going))

    def _settle(self, part: _State, demand: Demand) -> Flags:
        """Give free crews work and decide which trains run. Returns where the demand fails."""
        if self.system.crews is not None:
            self._dispatch(part, self.system.crews)
        down = self._down(part)
        if demand.tree is not None:
            part.running.fill(True)
            return demand.tree.occurs(down[[self.system.position[e] for e in demand.tree.events]])
        trains_down, spare = self._any_in_train(down), self.system.spare(demand)
        if demand.standby:
            needs = len(trains_down) - spare
            kept = part.running[:-1] & ~trains_down
            idle = ~trains_down & ~kept
            kept &= kept.cumsum(axis=0, dtype=np.int32) <= needs
            wanted = needs - kept.sum(axis=0)
            part.running[:-1] = kept | (idle & (idle.cumsum(axis=0, dtype=np.int32) <= wanted))
        else:
            repairing = part.failed.copy()
            repairing[~self.repairable] = False
            part.running[:-1] = ~self._any_in_train(repairing)
        return trains_down.sum(axis=0, dtype=np.int32) > spare

    def _advance(self, part: _State, end: np.float32) -> Flags:
        """Move each history to its next event, or to `end`. Returns where there was an event."""
        busy = part.failed if self.system.crews is None else part.busy
        active = busy | (part.running[self.train_of] & ~part.failed)
        wait = np.multiply(~active, NEVER)
        wait += part.left
        step = wait.min(axis=0, initial=NEVER)
        going = step < end - part.now
        np.minimum(step, np.maximum(end - part.now, 0), out=step)
        moving = np.flatnonzero(going)
        rows, which = _where(wait.take(moving, axis=1) <= step[moving])
        columns = moving[which]
        part.left -= np.multiply(active, step, out=wait)
        part.now += step
        repaired = part.failed[rows, columns]
        self._renew(part, rows[repaired], columns[repaired])
        self._fail(part, rows[~repaired], columns[~repaired])
        return going

    def _fail(self, part: _State, rows: np.ndarray, columns: np.ndarray) -> None:
        self.lost[rows, part.history[columns]] = True
        own = rows < len(self.system.components)
        self._stop(part, rows[own], columns[own])
        for row, shock in enumerate(self.hazards.shocks, len(self.system.components)):
            struck, members = columns[rows == row], np.array(shock.members)
            sisters, which = _where(~part.failed[np.ix_(members, struck)])
            self._stop(part, members[sisters], struck[which])
            self.struck[members[sisters], part.history[struck[which]]] = True
            self._renew(part, np.full(struck.size, row), struck)

    def _stop(self, part: _State, rows: np.ndarray, columns: np.ndarray) -> None:
        history = part.history[columns]
        part.failed[rows, columns] = True
        part.left[rows, columns] = self.chance.repair(rows, history, self.lives[rows, history])
        if self.system.crews is not None:
            part.queued[rows, columns] = np.where(self.repairable[rows], part.now[columns], NEVER)

    def _renew(self, part: _State, rows: np.ndarray, columns: np.ndarray) -> None:
        history = part.history[columns]
        self.lives[rows, history] += 1
        part.failed[rows, columns] = self.struck[rows, history] = False
        part.left[rows, columns] = self.chance.new_life(rows, history, self.lives[rows, history])
        if self.system.crews is not None:
            part.busy[rows, columns], part.queued[rows, columns] = False, NEVER

    def _dispatch(self, part: _State, crews: int) -> None:
        """First come, first served."""
        free = part.busy.sum(axis=0, dtype=np.int32) < crews
        columns = np.flatnonzero(free & (part.queued.min(axis=0, initial=NEVER) < NEVER))
        while columns.size:
            rows = part.queued[:, columns].argmin(axis=0)
            part.busy[rows, columns], part.queued[rows, columns] = True, NEVER
            free = part.busy[:, columns].sum(axis=0) < crews
            columns = columns[free & (part.queued[:, columns].min(axis=0) < NEVER)]

    def _any_in_train(self, flags: Flags) -> Flags:
        if not self.sizes.size:
            return flags[:0]
        flags = flags[self.members]
        if np.all(self.sizes == self.sizes[0]):
            return flags.reshape(self.sizes.size, self.sizes[0], -1).any(axis=1)
        return np.logical_or.reduceat(flags, np.cumsum(self.sizes) - self.sizes, axis=0)


def _where(flags: Flags) -> tuple[np.ndarray, np.ndarray]:
    """`np.nonzero`, several times faster."""
    return np.divmod(np.flatnonzero(flags), max(flags.shape[1], 1))
