"""When a signal's trend sets in: a sequential test that may be repeated at every reading.

The evidence is the Bayes factor of "level until some reading, rising after it" against "level
throughout", for normal noise of unknown mean and size. Under the second it is a martingale with
mean 1, so by Ville's inequality the chance that it ever reaches `1 / rate` is at most `rate`,
however long the life and however often it is looked at.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtr

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

FALSE_ONSET_RATE = 0.1
"""At most this share of flat lives are ever given an onset."""

_SLOPES = 4.0 ** np.arange(3, -10, -1)
"""Prior scales of the rise per reading, in standard deviations of the noise."""
_SLOPE_WEIGHTS = 1 / (2 + np.abs(np.arange(_SLOPES.size) - 2.0)) ** 2
_SLOPE_WEIGHTS /= _SLOPE_WEIGHTS.sum()
_READINGS_FOR_MEMORY = 12


@dataclass(frozen=True)
class Onset:
    """Places in the readings: the trend most likely `began` at one, and was `clear` by another."""

    began: int
    clear: int


def find_onset(ages: Floats, levels: Floats, rate: float = FALSE_ONSET_RATE) -> Onset | None:
    """The onset of a rise, if the readings now show one clearly."""
    if not 0 < rate < 1:
        raise WearlineError("The false-onset rate must lie between 0 and 1.")
    began = trend_start(ages, levels, rate)
    if began is None:
        return None
    low, high = 2, ages.size
    while high - low > 1:
        middle = (low + high) // 2
        unclear = trend_start(ages[:middle], levels[:middle], rate) is None
        low, high = (middle, high) if unclear else (low, middle)
    return Onset(min(began, high - 1), high - 1)


def trend_start(ages: Floats, levels: Floats, rate: float = FALSE_ONSET_RATE) -> int | None:
    """The place of the reading after which the level most likely rises, if it clearly does."""
    if ages.size < 3 or np.ptp(levels) <= 1e-12 * np.abs(levels).max():
        return None
    times = (ages - ages[0]) / (ages[-1] - ages[0])
    values = (levels - levels.mean()) / np.ptp(levels)
    starts = _starts(ages.size)
    ramps = np.maximum(times - times[starts, None], 0.0)
    # The usual spacing up to each start: the prior must not depend on what comes later.
    ramps /= (times[starts + 1] / (starts + 1))[:, None]
    evidence = _log_evidence(ramps, values, starts, 0.0)
    if np.logaddexp.reduce(evidence) < -np.log(rate):
        return None
    best = int(evidence.argmax())
    # Outliers mimic a trend, and so does noise that lingers, so it must also show in spite of them.
    scores = _normal_scores(values)
    memory = _memory(ramps[best], values) if ages.size >= _READINGS_FOR_MEMORY else 0.0
    for seen, lingering in ((scores, 0.0), (values, memory)):
        if np.logaddexp.reduce(_log_evidence(ramps, seen, starts, lingering)) < -np.log(rate):
            return None
    return int(starts[best])


def _normal_scores(values: Floats) -> Floats:
    """Normal values of the same ranks. Equal readings share the middle of theirs."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return ndtri((np.cumsum(counts) - counts / 2) / values.size)[which]


def _rounding(values: Floats) -> float:
    """The sum of squares that rounding can hide, where equal readings show a coarse gauge."""
    distinct = np.unique(values)
    return float((values.size - distinct.size) * np.diff(distinct).min() ** 2 / 4)


def _starts(count: int) -> np.ndarray:
    """Every early reading, then ever fewer. The list only grows as readings are added."""
    steps = np.arange(int(np.log(count) / np.log(1.08)) + 1)
    starts = np.unique((1.08**steps).astype(int)) - 1
    return starts[starts < count - 1]


def _log_evidence(ramps: Floats, values: Floats, starts: np.ndarray, memory: float) -> Floats:
    """For each start, its prior weight times its Bayes factor, with AR(1) noise of `memory`."""

    def whitened(rows: Floats) -> Floats:
        first = rows[..., :1] * np.sqrt(1 - memory**2)
        return np.concatenate([first, rows[..., 1:] - memory * rows[..., :-1]], axis=-1)

    level = whitened(np.ones(values.size))
    level /= np.linalg.norm(level)
    x, y = whitened(ramps), whitened(values)
    x, y = x - np.outer(x @ level, level), y - (y @ level) * level
    information = (x**2).sum(axis=1)[:, None]
    precision = information + _SLOPES**-2
    fitted = (x @ y)[:, None] / np.sqrt(precision * (y @ y + _rounding(values)))
    unexplained, freedom = np.maximum(1 - fitted**2, 1e-15), values.size - 1
    rising = 2 * stdtr(freedom, fitted * np.sqrt(freedom / unexplained))
    factors = -0.5 * np.log(precision * _SLOPES**2) - freedom / 2 * np.log(unexplained)
    factors += np.log(np.maximum(rising, 1e-300) * _SLOPE_WEIGHTS)
    # Half the weight is on a trend from the first reading; the rest sums to less than a half.
    order = np.arange(starts.size)
    weights = np.where(order == 0, 0.5, 5 / ((order + 9) * (order + 10)))
    return np.log(weights) + np.logaddexp.reduce(factors, axis=1)


def _memory(ramp: Floats, values: Floats) -> float:
    """The correlation of neighbouring residuals, raised by its bias and its standard error."""
    x = ramp - ramp.mean()
    left = values - x * (x @ values) / (x @ x)
    seen = left[1:] @ left[:-1] / max(left @ left, 1e-300)
    return float(
        np.clip(
            seen + (2 + 4 * seen) / values.size + np.sqrt((1 - seen**2) / values.size), 0.0, 0.999
        )
    )
