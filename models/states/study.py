"""The inspection study: simulate a fleet, inspect it under a plan, refit, and repeat."""

import contextlib
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress, part_of
from wearline.models.states.plans import MOST_INSPECTIONS, Plan
from wearline.models.states.quick_estimate import quick_error
from wearline.models.states.truths import Fleet, Truth

Aim = Literal["life", "parameters"]

SHARE_WITHIN = 0.9
"""An accuracy is the relative error that this share of the refits stays within."""

LIFE_NAMES = ("Life from new", "Life when half worn")

_INSPECTION_COUNTS = (1, 2, 4, 8, 16, 32, 64, 128)
_REFINEMENTS = 3


@dataclass(frozen=True)
class Recovery:
    """How well refits recover one `true` number. Errors are shares of it.

    `bias` and `spread` are the mean and standard deviation of the error, over the refits that
    gave a finite estimate; `missing` is the share that did not. Those count against `accuracy`
    (see `SHARE_WITHIN`). `coverage` is the share of 95 % intervals that held the truth. Each is
    NaN where no refit gave what it needs.
    """

    name: str
    true: float
    bias: float
    spread: float
    accuracy: float
    missing: float
    coverage: float = np.nan


@dataclass(frozen=True)
class PlanResult:
    """`inspections` is their mean count in a fleet. `quick` is empty where it does not apply."""

    plan: Plan
    inspections: float
    parameters: tuple[Recovery, ...]
    lives: tuple[Recovery, ...]
    quick: tuple[Recovery, ...]

    @property
    def quick_shortfall(self) -> float:
        """The share by which theory expects the quick estimate of the fastest rate to be low."""
        return quick_error(max(each.true for each in self.quick), self.plan.interval)

    def accuracy(self, aim: Aim) -> float:
        return max(each.accuracy for each in (self.lives if aim == "life" else self.parameters))


@dataclass(frozen=True)
class IntervalSearch:
    """`tried` runs from the shortest interval up. `longest` is None if none was good enough."""

    aim: Aim
    wanted: float
    tried: tuple[PlanResult, ...]
    longest: float | None


def simulated_fleet(truth: Truth, plan: Plan, seed: int, repeat: int = 0) -> Fleet:
    """The fleet of one repeat of a study."""
    timing, wear = np.random.default_rng([seed, repeat]).spawn(2)
    return truth.simulate(wear, plan.ages(timing))


def study_plan(
    truth: Truth,
    plan: Plan,
    repeats: int,
    seed: int = 0,
    progress: Progress = no_progress,
    intervals: bool = True,
) -> PlanResult:
    """Without `intervals` it is quicker, and gives no coverage."""
    if repeats < 2:
        raise WearlineError("A study needs at least 2 repeats.")
    true = truth.parameters
    estimates = np.full((len(true), 3, repeats), np.nan)
    medians, quick, inspections = np.full((2, repeats), np.nan), [], 0
    for repeat in range(repeats):
        fleet = simulated_fleet(truth, plan, seed, repeat)
        inspections += int(fleet.seen.sum())
        # A fleet that allows no fit is a finding about the plan: it is counted as missing.
        with contextlib.suppress(WearlineError):
            refit = truth.refit(fleet, intervals)
            estimates[..., repeat], medians[:, repeat] = refit.estimates, refit.medians
        if (by_hand := truth.quick_estimates(fleet, plan)) is not None:
            quick.append(by_hand)
        progress((repeat + 1) / repeats)

    if not intervals:
        estimates[:, 1:] = np.nan
    return PlanResult(
        plan,
        inspections / repeats,
        tuple(
            _recovery(name, true[name], *found) for name, found in zip(true, estimates, strict=True)
        ),
        tuple(map(_recovery, LIFE_NAMES, truth.medians.tolist(), medians)),
        tuple(map(_recovery, true, true.values(), np.transpose(quick))),
    )


def longest_interval(
    truth: Truth,
    plan: Plan,
    aim: Aim,
    wanted: float,
    repeats: int,
    seed: int = 0,
    progress: Progress = no_progress,
) -> IntervalSearch:
    """The longest interval at which `plan` has the `wanted` accuracy.

    The count of inspections doubles until two counts in a row are good enough, since one may be
    by luck. Bisection then narrows the step before them. Intervals divide the study evenly, so
    that all plans follow their assets equally long.
    """
    if not 0 < wanted < np.inf:
        raise WearlineError("The wanted accuracy must be above 0 %.")
    span = plan.duration - (plan.start if plan.timing == "late" else 0.0)
    most = MOST_INSPECTIONS * span / (plan.assets * plan.duration)
    counts = [count for count in _INSPECTION_COUNTS if count <= most]
    tried: dict[int, PlanResult] = {}

    def good(count: int) -> bool:
        if count not in tried:
            part = part_of(progress, len(tried), len(counts) + _REFINEMENTS)
            spaced = replace(plan, interval=span / count)
            tried[count] = study_plan(truth, spaced, repeats, seed, part, intervals=False)
        return tried[count].accuracy(aim) <= wanted

    pairs = zip(counts, [*counts[1:], counts[-1]], strict=True)
    enough = next((count for count, more in pairs if good(count) and good(more)), None)
    if enough is not None:
        too_few = enough // 2
        for _ in range(_REFINEMENTS):
            if enough - too_few > 1:
                middle = (enough + too_few) // 2
                too_few, enough = (too_few, middle) if good(middle) else (middle, enough)
    progress(1.0)
    results = tuple(tried[count] for count in sorted(tried, reverse=True))
    return IntervalSearch(aim, wanted, results, span / enough if enough else None)


def _recovery(
    name: str, true: float, values: Floats, low: Floats | None = None, high: Floats | None = None
) -> Recovery:
    found = np.isfinite(values)
    errors = values[found] / true - 1
    sizes = np.where(found, np.abs(values / true - 1), np.inf)
    coverage = np.nan
    if low is not None and high is not None and (given := ~np.isnan(low + high)).any():
        coverage = float(np.mean(((low <= true) & (true <= high))[given]))
    return Recovery(
        name,
        true,
        bias=float(errors.mean()) if errors.size else np.nan,
        spread=float(errors.std(ddof=1)) if errors.size > 1 else np.nan,
        accuracy=float(np.quantile(sizes, SHARE_WITHIN, method="inverted_cdf")),
        missing=float(1 - found.mean()),
        coverage=coverage,
    )
