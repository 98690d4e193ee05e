"""Alarms against the failure log."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.health.aggregation import Inputs
from wearline.models.health.alarms import Rule, Steps, fault_for_rate, held
from wearline.models.health.timing import YEAR, Flags, Rows

FALLBACK_FAULT = 1.0
"""The index of a failed machine, used while the reference is too short to set a threshold."""


def matthews(tp: ArrayLike, fp: ArrayLike, fn: ArrayLike, tn: ArrayLike) -> Floats:
    """(TP·TN - FP·FN) / √((TP+FP)(TP+FN)(TN+FP)(TN+FN)), and 0 where a margin is empty."""
    tp, fp, fn, tn = (np.asarray(count, dtype=float) for count in (tp, fp, fn, tn))
    margins = (tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)
    return (tp * tn - fp * fn) / np.sqrt(np.maximum(margins, 1.0))


@dataclass(frozen=True)
class Confusion:
    """Counts of steps."""

    tp: int = 0
    fp: int = 0
    fn: int = 0
    tn: int = 0

    @classmethod
    def of(cls, alarm: Flags, positive: Flags) -> "Confusion":
        tp, alarms, positives = (
            int(np.count_nonzero(f)) for f in (alarm & positive, alarm, positive)
        )
        return cls(tp, alarms - tp, positives - tp, alarm.size - alarms - positives + tp)

    def __add__(self, other: "Confusion") -> "Confusion":
        return Confusion(
            self.tp + other.tp, self.fp + other.fp, self.fn + other.fn, self.tn + other.tn
        )

    @property
    def steps(self) -> int:
        return self.tp + self.fp + self.fn + self.tn

    @property
    def mcc(self) -> float:
        return float(matthews(self.tp, self.fp, self.fn, self.tn))

    @property
    def accuracy(self) -> float | None:
        return _share(self.tp + self.tn, self.steps)

    @property
    def error_rate(self) -> float | None:
        return _share(self.fp + self.fn, self.steps)

    @property
    def true_positive_rate(self) -> float | None:
        return _share(self.tp, self.tp + self.fn)

    @property
    def false_positive_rate(self) -> float | None:
        return _share(self.fp, self.fp + self.tn)


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class Outcome:
    """One failure. `seen` if its lag window has an index; `warning` in seconds, None if missed."""

    time: float
    seen: bool
    warning: float | None


@dataclass(frozen=True)
class Score:
    confusion: Confusion
    outcomes: tuple[Outcome, ...]
    step: float

    @classmethod
    def pooled(cls, scores: Sequence["Score"]) -> "Score":
        confusion = sum((score.confusion for score in scores), Confusion())
        return cls(confusion, sum((score.outcomes for score in scores), ()), scores[0].step)

    @property
    def failures(self) -> int:
        """Those that could have been caught: the others had no readings before them."""
        return sum(outcome.seen for outcome in self.outcomes)

    @property
    def caught(self) -> int:
        return sum(outcome.warning is not None for outcome in self.outcomes)

    @property
    def median_warning(self) -> float | None:
        warnings = [o.warning for o in self.outcomes if o.warning is not None]
        return float(np.median(warnings)) if warnings else None

    @property
    def false_alarms_a_year(self) -> float | None:
        """For one asset, in a year of steps that have an index."""
        return _share(self.confusion.fp, self.confusion.steps * self.step / YEAR)


@dataclass(frozen=True)
class Record:
    """What is known of one asset: the inputs to its index, and when it failed."""

    inputs: Inputs
    failures: Floats


@dataclass(frozen=True)
class Trace:
    """An index cut into steps and labelled. `level` is what it held long enough to alarm."""

    time: Floats
    index: Floats
    level: Floats
    steps: Steps
    peaks: Floats
    positive: Flags
    failures: Floats
    lag: float

    @classmethod
    def of(cls, record: Record, rule: Rule) -> "Trace":
        composite = record.inputs.combine(rule.method, rule.warning, rule.critical)
        steps = Steps.of(record.inputs, rule.step)
        level = held(composite, rule.persist)
        positive = steps.before_failure(record.failures, rule.lag)
        time = record.inputs.time
        peaks = steps.peaks(level)
        return cls(time, composite, level, steps, peaks, positive, record.failures, rule.lag)

    @property
    def healthy(self) -> tuple[Floats, Floats]:
        """The start and peak of each step of the reference period that led to no failure."""
        chosen = self.steps.reference & ~self.positive
        return self.steps.start[chosen], self.peaks[chosen]

    def alarm_rows(self, fault: float) -> Rows:
        """The reading that raised each step's alarm."""
        passed = np.flatnonzero(self.level > fault)
        return passed[np.searchsorted(passed, self.steps.first_row[self.peaks > fault])]

    def score(self, fault: float) -> Score:
        outcomes = tuple(self._outcome(float(failure), fault) for failure in self.failures)
        return Score(Confusion.of(self.peaks > fault, self.positive), outcomes, self.steps.length)

    def _outcome(self, failure: float, fault: float) -> Outcome:
        # Readings decide this, not steps: an alarm later on the day of the failure warned nobody.
        starts = self.steps.start[self.steps.window(failure, self.lag)]
        first = int(np.searchsorted(self.time, starts[0] if starts.size else math.inf))
        end = int(np.searchsorted(self.time, failure, side="right"))
        passed = np.flatnonzero(self.level[first:end] > fault)
        warning = failure - float(self.time[first + passed[0]]) if passed.size else None
        return Outcome(failure, first < end, warning)


def fault_threshold(healthy: Iterable[tuple[Floats, Floats]], rule: Rule) -> float:
    """The rule's own, or the one for its wanted alarms a year on sisters' `Trace.healthy`."""
    if rule.fault is not None:
        return rule.fault
    start, peaks = map(np.concatenate, zip(*healthy, strict=True))
    found = fault_for_rate(start, peaks, rule.step, rule.alarms_a_year)
    return FALLBACK_FAULT if found is None else rounded_up(found)


def rounded_up(fault: float) -> float:
    """To the hundredth that a slider shows, so that what is scored is what can be saved."""
    return max(math.ceil(round(100 * fault, 9)), 1) / 100


@dataclass(frozen=True)
class Roc:
    false_positive_rate: Floats
    true_positive_rate: Floats
    area: float


def roc(peaks: Floats, positive: Flags) -> Roc | None:
    """The rates at every possible fault threshold. None without both kinds of step."""
    if positive.all() or not positive.any():
        return None
    # The curve only turns at the peak of a positive step, so those are all the corners it needs.
    hits, others = np.sort(peaks[positive]), np.sort(peaks[~positive])
    levels = np.unique(hits)[::-1]

    def rates(values: Floats) -> Floats:
        below = [np.searchsorted(values, levels, "right"), np.searchsorted(values, levels, "left")]
        return np.concatenate([[0.0], 1 - np.column_stack(below).ravel() / values.size, [1.0]])

    false, true = rates(others), rates(hits)
    return Roc(false, true, float(np.trapezoid(true, false)))


@dataclass(frozen=True)
class Chance:
    """What the same alarms score when slid to random dates: luck beats `mcc_95` 1 time in 20."""

    mcc_95: float
    caught: float
    p_value: float


def chance(
    traces: Sequence[Trace], faults: Sequence[float], rng: np.random.Generator, draws: int = 1000
) -> Chance:
    """Sliding keeps the alarms' number and their clusters, which shuffling would break up."""
    tp, caught, actual = np.zeros(draws), 0.0, Confusion()
    for trace, fault in zip(traces, faults, strict=True):
        alarm = trace.peaks > fault
        actual += Confusion.of(alarm, trace.positive)
        if not trace.positive.any():
            continue
        shifts = rng.integers(alarm.size, size=(draws, 1))
        tp += alarm[(np.flatnonzero(trace.positive) + shifts) % alarm.size].sum(axis=1)
        for failure in trace.failures:
            window = np.arange(alarm.size)[trace.steps.window(failure, trace.lag)]
            caught += float(alarm[(window + shifts) % alarm.size].any(axis=1).mean())
    gain = tp - actual.tp
    mcc = matthews(tp, actual.fp - gain, actual.fn - gain, actual.tn + gain)
    p_value = (1 + np.count_nonzero(gain >= 0)) / (1 + draws)
    return Chance(float(np.quantile(mcc, 0.95)), caught, float(p_value))
