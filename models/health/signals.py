"""One signal's way from readings to index: clean, compensate, scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.health import cleaning, compensation
from wearline.models.health.aggregation import Index
from wearline.models.health.cleaning import Verdict
from wearline.models.health.compensation import Series
from wearline.models.health.curve import Curve, reference_points
from wearline.models.health.timing import DAY, YEAR, Flags, trailing_mean, values_at

FEWEST_REFERENCE_READINGS = 8


@dataclass(frozen=True)
class Running:
    """The machine runs while `load` is at least `at_least`, from `settle` seconds after a start."""

    load: Series
    at_least: float
    settle: float = 0.0


@dataclass(frozen=True)
class Recipe:
    """How to treat one signal. Times and durations are seconds."""

    bad_when_low: bool = False
    minimum: float | None = None
    maximum: float | None = None
    stuck_after: float | None = DAY
    running: Running | None = None
    reference_start: float | None = None
    reference_end: float | None = None
    points: Sequence[float] | None = None
    conditions: Sequence[Series] = ()
    smoothing: float = 0.0
    renewals: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Cleaned:
    """`value` is what the curve will read, the reading or its departure; NaN where dropped."""

    time: Floats
    value: Floats
    verdict: NDArray[np.uint8]
    reference_period: tuple[float, float]
    compensated: bool = False
    problem: str | None = None

    @property
    def reference(self) -> Flags:
        start, end = self.reference_period
        return (self.time >= start) & (self.time <= end)

    @property
    def reference_values(self) -> Floats:
        return self.value[self.reference & np.isfinite(self.value)]

    def dropped(self) -> dict[Verdict, int]:
        counts = np.bincount(self.verdict, minlength=len(Verdict))
        return {why: int(counts[why]) for why in Verdict if why and counts[why]}


@dataclass(frozen=True)
class Scaled:
    """A signal with its index. Without a curve it has none, and `problem` says why."""

    cleaned: Cleaned
    curve: Curve | None
    index: Index
    problem: str | None


def clean(time: Floats, value: Floats, recipe: Recipe) -> Cleaned:
    """Drops what says nothing about health, and takes off what the operating conditions explain."""
    verdict = np.where(np.isfinite(value), Verdict.KEPT, Verdict.EMPTY).astype(np.uint8)
    if recipe.minimum is not None:
        verdict[value < recipe.minimum] = Verdict.IMPOSSIBLE
    if recipe.maximum is not None:
        verdict[value > recipe.maximum] = Verdict.IMPOSSIBLE
    if (running := recipe.running) is not None:
        off = cleaning.stopped(*running.load, running.at_least, running.settle)
        verdict[values_at(running.load[0], off.astype(float), time) == 1] = Verdict.STOPPED
    if recipe.stuck_after:
        rows = np.flatnonzero(verdict == Verdict.KEPT)
        verdict[rows[cleaning.stuck(time[rows], value[rows], recipe.stuck_after)]] = Verdict.STUCK

    kept = verdict == Verdict.KEPT
    period = _reference_period(time[kept], recipe)
    reference = (time >= period[0]) & (time <= period[1])
    bad_when_low = recipe.points[-1] < recipe.points[0] if recipe.points else recipe.bad_when_low
    stated = recipe.maximum if bad_when_low else recipe.minimum
    if stated is None and (kept & reference).sum() >= FEWEST_REFERENCE_READINGS:
        too_good = cleaning.too_good(value, value[kept & reference], bad_when_low)
        verdict[kept & too_good] = Verdict.IMPOSSIBLE

    cleaned = Cleaned(time, np.where(verdict == Verdict.KEPT, value, np.nan), verdict, period)
    if not recipe.conditions:
        return cleaned
    try:
        departure = compensation.from_conditions(time, cleaned.value, recipe.conditions, reference)
    except WearlineError as error:
        return replace(cleaned, problem=str(error))
    return _with_departure(cleaned, departure, recipe)


def against_sisters(own: Cleaned, sisters: Sequence[Cleaned], recipe: Recipe) -> Cleaned:
    """Takes off what the same signal on the sister machines does at the same time."""
    usable = [s for s in sisters if not s.problem and s.compensated == own.compensated]
    if own.problem or not usable:
        return replace(own, problem=own.problem or "no sister machine has this signal")
    # Each sister is centred first, or the median would jump whenever a warm one stops.
    centred = [
        (s.time, compensation.rezeroed(s.time, s.value, s.reference, np.empty(0))) for s in usable
    ]
    shared = compensation.sisters_median(own.time, centred)
    if own.compensated:
        # A departure from the conditions still means something while every sister is stopped.
        shared = np.nan_to_num(shared)
    return _with_departure(own, own.value - shared, recipe)


def scale(cleaned: Cleaned, recipe: Recipe) -> Scaled:
    if recipe.smoothing:
        cleaned = _smoothed(cleaned, recipe.smoothing)
    curve, problem = None, cleaned.problem
    if not problem:
        try:
            curve = Curve.through(recipe.points or _own_points(cleaned, recipe))
        except WearlineError as error:
            problem = str(error)
    value = curve(cleaned.value) if curve else np.full(cleaned.time.size, np.nan)
    incomplete = np.isnan(value) & (cleaned.verdict != Verdict.STOPPED)
    index = Index(cleaned.time, value, incomplete, cleaned.reference & (curve is not None))
    return Scaled(cleaned, curve, index, problem)


def _smoothed(cleaned: Cleaned, window: float) -> Cleaned:
    """Just after a start or a gap the mean is of few readings, and too noisy for the curve."""
    time, known = cleaned.time, np.isfinite(cleaned.value)
    if not known.any():
        return cleaned
    readings = np.zeros(time.size)
    readings[known] = np.arange(known.sum()) + 1
    readings[known] -= np.searchsorted(time[known], time[known] - window, side="right")
    steady = readings >= np.median(readings[known]) / 2
    verdict = np.where(known & ~steady, np.uint8(Verdict.STOPPED), cleaned.verdict)
    value = np.where(steady, trailing_mean(time, cleaned.value, window), np.nan)
    return replace(cleaned, value=value, verdict=verdict)


def _own_points(cleaned: Cleaned, recipe: Recipe) -> tuple[float, ...]:
    values = cleaned.reference_values
    if values.size < FEWEST_REFERENCE_READINGS:
        if cleaned.dropped().get(Verdict.STUCK, 0) > cleaned.time.size / 2:
            raise WearlineError("it hardly ever changes")
        raise WearlineError(
            f"too few readings in the reference period ({values.size}; "
            f"it needs {FEWEST_REFERENCE_READINGS})"
        )
    return reference_points(values, recipe.bad_when_low)


def _reference_period(time: Floats, recipe: Recipe) -> tuple[float, float]:
    """Unless stated, the first year, which has every season, but at most half of the record."""
    first, last = (float(time[0]), float(time[-1])) if time.size else (0.0, 0.0)
    start = first if recipe.reference_start is None else recipe.reference_start
    if recipe.reference_end is not None:
        return start, min(recipe.reference_end, max(last, start))
    return start, start + min(YEAR, max(last - start, 0.0) / 2)


def _with_departure(cleaned: Cleaned, departure: Floats, recipe: Recipe) -> Cleaned:
    verdict = cleaned.verdict.copy()
    verdict[(verdict == Verdict.KEPT) & np.isnan(departure)] = Verdict.UNCOMPENSATED
    departure = compensation.rezeroed(cleaned.time, departure, cleaned.reference, recipe.renewals)
    return replace(cleaned, value=departure, verdict=verdict, compensated=True)
