"""Chooses which components to overhaul in which windows.

A plan's value is linear in any one component's exposure, but not in several at once. So:
1. An integer program on the linearised value proposes a plan, and is repeated around it.
2. Changes to one component at a time improve it.
3. A lower bound that is a plain sum over components names every plan that could still be
   better. If those are few, all are tried, which proves the best one optimal.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.planning.goals import Goal, LowestCost, starts_by_component
from wearline.models.planning.problem import Job, Jobs
from wearline.models.planning.program import Options, Program
from wearline.models.planning.schedule import Scheduler
from wearline.models.progress import Progress, no_progress

MOST_OPTIONS = 64
"""Ways to overhaul one component. With many windows, this caps its number of jobs."""
PROOF_EFFORT = 12_000
"""The most plans that a proof may try, times the number of components."""

_ROUNDS = 4
_POLISH_TRIES = 40

Picks = tuple[int, ...]
"""For each component, a position in its options."""


@dataclass(frozen=True)
class Solution:
    """No plan's value is lower than this one's by more than `gap`, which is 0 if `optimal`."""

    jobs: Jobs
    optimal: bool
    gap: float


class Search:
    """Keeps `pins`, which must fit, and never chooses a (component, window) of `dropped`."""

    def __init__(
        self, goal: Goal, pins: Iterable[Job] = (), dropped: Iterable[tuple[int, int]] = ()
    ) -> None:
        self._goal, self._problem = goal, goal.problem
        pins, banned = tuple(pins), set(dropped)
        self._scheduler = Scheduler(LowestCost(self._problem), pins)
        self._options: Options = []
        for component in range(len(self._problem.components)):
            kept = {self._problem.window_at(p.start) for p in pins if p.component == component}
            windows = self._problem.windows_for(component)
            free = [w for w in windows if w not in kept and (component, w) not in banned]
            self._options.append(_subsets(free, [w for w in windows if w in kept]))
        self._program = Program(self._problem, self._options)
        self._own: list[Floats] = []
        self._exposure: list[Floats] = []
        for component, options in enumerate(self._options):
            starts = [[self._scheduler.best_start(component, w) for w in own] for own in options]
            self._own.append(np.array([goal.own(component, own) for own in starts]))
            self._exposure.append(np.array([goal.exposure(component, own) for own in starts]))
        self._tried: dict[Picks, tuple[float, Jobs]] = {}

    def best(
        self, budget: float | None, prove: bool = True, progress: Progress = no_progress
    ) -> Solution:
        """Pinned jobs stay even if they alone pass the budget."""
        least = (0,) * len(self._options)
        limit = math.inf if budget is None else max(budget, self._program.spend(least))
        limit *= 1 + 1e-12
        self._try(least)
        self._propose(limit, progress)
        picks = self._polish(self._best_tried(limit), limit)
        progress(0.6)
        gap = self._prove(picks, limit, progress) if prove else math.inf
        return Solution(self._try(self._best_tried(limit))[1], gap == 0, gap)

    def _try(self, picks: Picks) -> tuple[float, Jobs]:
        """The true value, with dates; infinite if the jobs do not fit."""
        if picks not in self._tried:
            choice = [options[pick] for options, pick in zip(self._options, picks, strict=True)]
            jobs = self._scheduler.jobs(choice)
            self._tried[picks] = (math.inf, ()) if jobs is None else (self._goal.value(jobs), jobs)
        return self._tried[picks]

    def _best_tried(self, limit: float) -> Picks:
        ranked = sorted(self._tried, key=lambda picks: self._tried[picks][0])
        return next(picks for picks in ranked if self._program.spend(picks) <= limit)

    def _scores(self, slopes: Floats) -> list[Floats]:
        """Each option's value to first order."""
        parts = zip(self._own, self._exposure, slopes, strict=True)
        return [own + self._goal.price * exposure @ slope for own, exposure, slope in parts]

    def _propose(self, limit: float, progress: Progress) -> None:
        # Where a shortfall is nearly certain, no single job seems to help. Starting also from a
        # plant in its best state finds the plans in which many jobs help together.
        at_best = np.array([exposure.min(axis=0) for exposure in self._exposure])
        origins = (at_best, self._goal.exposures(()))
        seen: set[Picks] = set()
        for done, down in enumerate(origins):
            for round_ in range(_ROUNDS):
                progress(0.5 * (done + round_ / _ROUNDS) / len(origins))
                picks = self._fitting(self._scores(self._goal.birnbaum(down)), limit)
                if picks is None or picks in seen:
                    break
                seen.add(picks)
                down = self._goal.exposures(self._try(picks)[1])

    def _fitting(self, scores: list[Floats], limit: float) -> Picks | None:
        """The program only counts crew days, so a window whose jobs do not fit is given fewer."""
        room = self._program.crew_days()
        while (answer := self._program.solve(scores, limit, room)) is not None:
            picks = answer[0]
            if self._try(picks)[0] < math.inf:
                return picks
            for window in range(room.size):
                chosen = [i for i, pick in enumerate(picks) if window in self._options[i][pick]]
                if self._scheduler.pack(window, chosen) is None:
                    used = sum(self._problem.costs(i).overhaul_days for i in chosen)
                    room[window] = min(0.93 * used, used - 1)
        return None

    def _polish(self, picks: Picks, limit: float) -> Picks:
        tries, room = 0, self._program.crew_days()
        while True:
            value, jobs = self._try(picks)
            down, starts = self._goal.exposures(jobs), starts_by_component(jobs)
            slopes, moves = self._goal.birnbaum(down), []
            for i, scores in enumerate(self._scores(slopes)):
                now = self._goal.own(i, starts.get(i, ())) + self._goal.price * down[i] @ slopes[i]
                moves += [(scores[o] - now, i, int(o)) for o in np.flatnonzero(scores < now)]
            for _, component, option in sorted(moves):
                other = (*picks[:component], option, *picks[component + 1 :])
                if other == picks or not self._program.fits(other, limit, room):
                    continue
                if (tries := tries + 1) > _POLISH_TRIES:
                    return picks
                if self._try(other)[0] < value:
                    picks = other
                    break
            else:
                return picks

    def _prove(self, picks: Picks, limit: float, progress: Progress) -> float:
        """Returns the gap that remains."""
        constant, floors = self._floors(self._try(picks)[0])
        most = max(PROOF_EFFORT // len(picks), 1)
        rivals = self._rivals(floors, self._try(picks)[0] - constant, limit, most)
        if rivals is None:
            answer = self._program.solve(floors, limit, self._program.crew_days())
            bound = answer[1] if answer else sum(floor.min() for floor in floors)
            return max(self._try(picks)[0] - constant - bound, 1e-300)
        best = self._try(picks)[0]
        for done, (bound, rival) in enumerate(sorted(rivals)):
            if constant + bound >= best:
                break
            progress(0.6 + 0.4 * done / len(rivals))
            best = min(best, self._try(rival)[0])
        return 0.0

    def _floors(self, to_beat: float) -> tuple[float, list[Floats]]:
        """A constant and a term for each option, whose sum no plan's value is below.

        With every exposure between `low` and `high`, a component's Birnbaum importance is at
        least P(short | it is down, others low) − P(short | it works, others high). Options that
        cannot beat the best plan are struck out, which narrows the range for the rest.
        """
        goal, own, exposure = self._goal, [], []
        for component, options in enumerate(self._options):
            spans = [[self._scheduler.span(component, w) for w in one] for one in options]
            parts = [goal.floor(component, one) for one in spans]
            own.append(np.array([part[0] for part in parts]))
            exposure.append(np.array([part[1] for part in parts]))
        alive = [np.ones(len(options), dtype=bool) for options in self._options]
        while True:
            low = np.array([e[a].min(axis=0) for e, a in zip(exposure, alive, strict=True)])
            high = np.array([e[a].max(axis=0) for e, a in zip(exposure, alive, strict=True)])
            if_down = goal.p_short(low) + (1 - low) * goal.birnbaum(low)
            if_working = goal.p_short(high) - high * goal.birnbaum(high)
            slopes = goal.price * (if_down - if_working).clip(0)
            constant = goal.price * float(goal.p_short(low).sum())
            floors = [
                np.where(alive[i], own[i] + (exposure[i] - low[i]) @ slopes[i], np.inf)
                for i in range(len(own))
            ]
            slack = max(to_beat - constant - sum(floor.min() for floor in floors), 0.0)
            left = [floor - floor.min() <= slack * (1 + 1e-9) for floor in floors]
            if all(map(np.array_equal, left, alive)):
                return constant, floors
            alive = left

    def _rivals(
        self, floors: list[Floats], ceiling: float, limit: float, most: int
    ) -> list[tuple[float, Picks]] | None:
        """Every affordable plan whose floors sum to under `ceiling`; None if over `most`."""
        still_to_add = np.cumsum([0.0, *(floor.min() for floor in floors[::-1])])[::-1]
        bounds, spent = np.zeros(1), np.zeros(1)
        picks = np.zeros((1, 0), dtype=np.int8)
        for component, floor in enumerate(floors):
            bound, spend = bounds[:, None] + floor, spent[:, None] + self._program.prices[component]
            rows, options = np.nonzero(
                (bound + still_to_add[component + 1] < ceiling) & (spend <= limit)
            )
            if rows.size > 20 * most:
                return None
            bounds, spent = bound[rows, options], spend[rows, options]
            picks = np.column_stack([picks[rows], options.astype(np.int8)])
        if bounds.size > most:
            return None
        return list(zip(bounds.tolist(), map(tuple, picks.tolist()), strict=True))


def _subsets(free: list[int], kept: list[int]) -> list[tuple[int, ...]]:
    """`kept` alone first, then with more and more of `free`."""

    def of_size(size: int) -> Iterator[tuple[int, ...]]:
        return (tuple(sorted([*kept, *some])) for some in combinations(free, size))

    found = [*of_size(0), *of_size(1)]
    for size in range(2, len(free) + 1):
        if len(found) + math.comb(len(free), size) > MOST_OPTIONS:
            break
        found += of_size(size)
    return found
