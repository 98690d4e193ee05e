"""Thresholds from a grid search, and their score on assets that the search did not see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.health.alarms import FEWEST_REFERENCE_STEPS, Rule, held
from wearline.models.health.scoring import (
    Chance,
    Record,
    Score,
    Trace,
    chance,
    fault_threshold,
    matthews,
    rounded_up,
)
from wearline.models.health.timing import YEAR, Flags
from wearline.models.progress import Progress, no_progress

WARNINGS = (0.4, 0.5, 0.6)
CRITICALS = (0.6, 0.8, 1.0)
ALARM_RATES = (2.0, 4.0, 8.0, 16.0, 32.0)
"""The grid's fault thresholds, as alarms a year: a fixed list would suit only one aggregation."""

FEW_FAILURES = 10
MOST_FOLDS = 10


@dataclass(frozen=True)
class HeldOut:
    """A score on data that had no say in the rule, beside what luck would give."""

    score: Score
    chance: Chance

    @classmethod
    def of(cls, traces: Sequence[Trace], faults: Sequence[float]) -> "HeldOut":
        scores = [trace.score(fault) for trace, fault in zip(traces, faults, strict=True)]
        return cls(Score.pooled(scores), chance(traces, faults, np.random.default_rng(0)))

    @property
    def beats_chance(self) -> bool:
        return self.chance.p_value <= 0.05


@dataclass(frozen=True)
class Suggestion:
    """`rule` is tuned on everything. `held_out` is None where there was no failure to tune on."""

    rule: Rule
    tuned: Score
    held_out: HeldOut | None


def parts(traces: Sequence[Trace]) -> list[tuple[int, slice]]:
    """What can be left out, as (asset, its steps): whole assets, or the halves of a lone one."""
    if len(traces) > 1:
        return [(asset, slice(0, trace.peaks.size)) for asset, trace in enumerate(traces)]
    size = traces[0].peaks.size
    return [(0, slice(0, size // 2)), (0, slice(size // 2, size))]


def folds(count: int) -> list[list[int]]:
    return [list(range(first, count, MOST_FOLDS)) for first in range(min(count, MOST_FOLDS))]


def cut(trace: Trace, part: slice) -> Trace:
    """The trace with only these steps, and the failures that fall to them."""
    steps = trace.steps
    edges = np.concatenate([[-np.inf], steps.start[1:], [np.inf, np.inf]])
    inside = (trace.failures >= edges[part.start]) & (trace.failures < edges[part.stop])
    return replace(
        trace,
        steps=replace(
            steps,
            start=steps.start[part],
            first_row=steps.first_row[part],
            reference=steps.reference[part],
        ),
        peaks=trace.peaks[part],
        positive=trace.positive[part],
        failures=trace.failures[inside],
    )


def best_fault(peaks: Floats, positive: Flags, rule: Rule) -> tuple[float, float]:
    """(MCC, threshold) of the best of ALARM_RATES; without failures, of the rule's own rate."""
    hits, others = np.sort(peaks[positive]), np.sort(peaks[~positive])
    if not others.size:
        return 0.0, float(hits[-1]) if hits.size else 0.0
    rates = np.array(ALARM_RATES if hits.size else [rule.alarms_a_year])
    allowed = (np.minimum(rates * rule.step / YEAR, 0.5) * others.size).astype(int)
    faults = others[-1 - allowed]
    fn, tn = (np.searchsorted(values, faults, side="right") for values in (hits, others))
    mcc = matthews(hits.size - fn, others.size - tn, fn, tn)
    return float(mcc.max()), float(faults[mcc.argmax()])


class Grid:
    """Every asset's step peaks at each pair of warning and critical threshold."""

    def __init__(
        self, records: Sequence[Record], rule: Rule, progress: Progress = no_progress
    ) -> None:
        pairs = list(product(WARNINGS, CRITICALS))
        if rule.method != "increment":
            pairs = [(rule.warning, rule.critical)]
        # The first of equals wins, so a tie goes to the pair nearest the present one.
        pairs.sort(key=lambda pair: abs(pair[0] - rule.warning) + abs(pair[1] - rule.critical))
        self.rules = [replace(rule, warning=w, critical=c) for w, c in pairs]
        self.traces = [Trace.of(record, self.rules[0]) for record in records]
        self.parts = parts(self.traces)
        self._peaks = [[trace.peaks for trace in self.traces]]
        for candidate in self.rules[1:]:
            progress(len(self._peaks) / len(self.rules))
            self._peaks.append([])
            for record, trace in zip(records, self.traces, strict=True):
                composite = record.inputs.combine(
                    rule.method, candidate.warning, candidate.critical
                )
                self._peaks[-1].append(trace.steps.peaks(held(composite, rule.persist)))

    def best(self, without: Sequence[int] = ()) -> Rule:
        """The rule with the highest MCC on all parts but those numbered in `without`."""
        used = [part for number, part in enumerate(self.parts) if number not in without]
        positive = np.concatenate([self.traces[asset].positive[steps] for asset, steps in used])
        results = [
            best_fault(np.concatenate([peaks[a][steps] for a, steps in used]), positive, rule)
            for rule, peaks in zip(self.rules, self._peaks, strict=True)
        ]
        winner = int(np.argmax([mcc for mcc, _ in results]))
        return replace(self.rules[winner], fault=rounded_up(results[winner][1]))


def suggest(records: Sequence[Record], rule: Rule, progress: Progress = no_progress) -> Suggestion:
    """Tunes the three thresholds; the rule's method, step, lag and persistence stay as given."""
    traces = [Trace.of(record, rule) for record in records]
    if not any(trace.positive.any() for trace in traces):
        healthy = [trace.healthy for trace in traces]
        if sum(peaks.size for _, peaks in healthy) < FEWEST_REFERENCE_STEPS:
            raise WearlineError(
                "There is nothing to suggest thresholds from: no failure has readings before it, "
                f"and fewer than {FEWEST_REFERENCE_STEPS} steps of the reference period have an "
                "index. Import more readings, or choose a shorter step."
            )
        fault = fault_threshold(healthy, replace(rule, fault=None))
        score = Score.pooled([trace.score(fault) for trace in traces])
        return Suggestion(replace(rule, fault=fault), score, None)

    grid = Grid(records, rule, lambda share: progress(0.8 * share))
    left_out, faults = [], []
    for fold in folds(len(grid.parts)):
        chosen = grid.best(without=fold)
        for asset, steps in (grid.parts[number] for number in fold):
            left_out.append(cut(Trace.of(records[asset], chosen), steps))
            faults.append(fault_threshold((), chosen))
        progress(0.8 + 0.2 * len(left_out) / len(grid.parts))
    best = grid.best()
    scores = [Trace.of(record, best).score(fault_threshold((), best)) for record in records]
    return Suggestion(best, Score.pooled(scores), HeldOut.of(left_out, faults))
