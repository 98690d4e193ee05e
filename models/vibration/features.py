"""The twelve numbers that sum up one waveform."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError


class Feature(NamedTuple):
    """A waveform made k times larger has this feature `k ** degree` times larger."""

    label: str
    degree: int
    meaning: str


FEATURES = {
    "mean": Feature("Mean", 1, "The sensor's offset"),
    "std": Feature("Standard deviation", 1, "The overall level, without the offset"),
    "skewness": Feature("Skewness", 0, "Rubbing or impacts on one side"),
    "kurtosis": Feature("Kurtosis", 0, "Impacts; 3 for plain noise"),
    "peak_to_peak": Feature("Peak to peak", 1, "The whole swing"),
    "rms": Feature("RMS", 1, "The overall level"),
    "crest": Feature("Crest factor", 0, "Peak over RMS"),
    "shape": Feature("Shape factor", 0, "RMS over the mean size"),
    "impulse": Feature("Impulse factor", 0, "Peak over the mean size"),
    "margin": Feature("Margin factor", -1, "Peak over the squared mean size"),
    "energy": Feature("Energy", 2, "The sum of squares"),
    "peak": Feature("Peak", 1, "The largest excursion"),
}
"""By their names in JSON and in the plant file. Stored snapshots keep them in this order."""

NAMES = tuple(FEATURES)
_DEGREES = np.array([feature.degree for feature in FEATURES.values()])
_LARGEST = 1e30


def features(waveform: ArrayLike) -> Floats:
    """The values of `NAMES`. A ratio whose divisor is 0, as in a constant waveform, is 0.

    With `a = |x|`: crest is `max a / rms`, shape `rms / mean a`, impulse `max a / mean a` and
    margin `max a / (mean a)²`. `std` divides by n − 1, skewness and kurtosis by n.
    """
    x = np.asarray(waveform, dtype=float)
    if x.size < 2:
        raise WearlineError("A waveform needs at least two samples.")
    low, high = float(x.min()), float(x.max())
    peak = max(-low, high)
    if not peak < _LARGEST:
        raise WearlineError("A waveform's samples must be numbers, and smaller than 1e30.")
    if peak < 1 / _LARGEST:
        return np.zeros(len(NAMES))
    # In units of the peak, so that fourth powers neither overflow nor vanish.
    x = x / peak
    mean, size, energy = float(x.sum()) / x.size, float(np.abs(x).sum()) / x.size, float(x @ x)
    rms = math.sqrt(energy / x.size)
    std = skewness = kurtosis = 0.0
    if high > low:
        x -= mean
        squares = x * x
        variance = float(x @ x) / x.size
        std = math.sqrt(variance * x.size / (x.size - 1))
        skewness = squares @ x / x.size / variance**1.5
        kurtosis = squares @ squares / x.size / variance**2
    ratios = (1 / rms, rms / size, 1 / size, 1 / size**2)
    swing = (high - low) / peak
    return amplified(
        np.array([mean, std, skewness, kurtosis, swing, rms, *ratios, energy, 1]), peak
    )


def amplified(values: Floats, factor: float) -> Floats:
    """The features of the same waveform, `factor` times larger."""
    return values * float(factor) ** _DEGREES
