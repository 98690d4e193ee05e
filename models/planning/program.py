"""The integer program: one option a component, within the budget and each window's crew days."""

import math
from collections.abc import Sequence

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.planning.problem import Problem

Options = list[list[tuple[int, ...]]]
"""For each component, the sets of windows in which it may be overhauled. The least is first."""

# A node count stops the solver at the same plan on every machine, which a time would not.
_SOLVER = {"mip_rel_gap": 2e-3, "node_limit": 200, "presolve": False}
_MOST_WHOLE = 400
"""With more options, fractions are allowed and then rounded down. That touches at most one
component for the budget and one for each window, which is little among so many."""


class Program:
    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem = problem
        self.prices: list[Floats] = []
        self._work: list[Floats] = []
        for component, own in zip(problem.components, options, strict=True):
            chosen = np.zeros((len(own), len(problem.windows)))
            for row, windows in enumerate(own):
                chosen[row, list(windows)] = 1.0
            costs = component.costs
            self.prices.append(chosen.sum(axis=1) * (costs.overhaul if costs else 0.0))
            self._work.append(chosen * (costs.overhaul_days if costs else 0.0))

    def spend(self, picks: Sequence[int]) -> float:
        return float(sum(prices[pick] for prices, pick in zip(self.prices, picks, strict=True)))

    def fits(self, picks: Sequence[int], budget: float, crew_days: Floats) -> bool:
        work = np.sum([days[pick] for days, pick in zip(self._work, picks, strict=True)], axis=0)
        return self.spend(picks) <= budget and bool(np.all(work <= crew_days))

    def crew_days(self) -> Floats:
        return np.array(
            [float(self._problem.crews * (w.end - w.start)) for w in self._problem.windows]
        )

    def solve(
        self, scores: Sequence[Floats], budget: float, crew_days: Floats
    ) -> tuple[tuple[int, ...], float] | None:
        """The picks with the lowest sum of scores, and a bound below that sum; None if none fit."""
        free = tuple(int(score.argmin()) for score in scores)
        least = float(sum(score.min() for score in scores))
        if self.fits(free, budget, crew_days):
            return free, least

        from scipy import optimize, sparse

        # An option that scores worse than the least one also takes more money and more work.
        useful = [np.flatnonzero(np.isfinite(score) & (score <= score[0])) for score in scores]
        owner = np.repeat(np.arange(len(useful)), [kept.size for kept in useful])

        def gathered(values: Sequence[Floats]) -> Floats:
            return np.concatenate([v[kept] for v, kept in zip(values, useful, strict=True)])

        regret = gathered([score - score.min() for score in scores])
        scale = float(regret.max()) / 1e3 or 1.0
        one_each = sparse.csr_array((np.ones(owner.size), (owner, np.arange(owner.size))))
        rules = [
            optimize.LinearConstraint(one_each, 1, 1),
            optimize.LinearConstraint(gathered(self._work).T, -np.inf, crew_days),
        ]
        if math.isfinite(budget):
            prices = gathered(self.prices)
            unit = float(prices.max()) / 1e3 or 1.0
            rules.append(optimize.LinearConstraint(prices[None] / unit, -np.inf, budget / unit))
        whole = owner.size <= _MOST_WHOLE
        answer = optimize.milp(
            regret / scale,
            constraints=rules,
            integrality=np.full(owner.size, int(whole)),
            bounds=optimize.Bounds(0, 1),
            options=dict(_SOLVER),
        )
        if answer.x is None:
            return None
        picks, taken = np.zeros(len(useful), dtype=int), answer.x > (0.5 if whole else 1 - 1e-6)
        picks[owner[taken]] = np.concatenate(useful)[taken]
        bound = answer.mip_dual_bound if whole else answer.fun
        return tuple(picks.tolist()), least + scale * float(bound or 0.0)
