"""Simulated machine temperatures with seasons, varying load and planted faults."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.health.timing import DAY, HOUR, YEAR


@dataclass(frozen=True)
class Fault:
    """Heat that builds to `rise` kelvin over `lead` seconds, and is gone after `time`."""

    time: float
    rise: float
    lead: float = 7 * DAY


def lagged(values: Floats, spacing: float, memory: float) -> Floats:
    """A first-order lag with time constant `memory`, on an even clock."""
    kernel = np.exp(-np.arange(1 + int(8 * memory / spacing)) * spacing / memory)
    size = 1 << (values.size + kernel.size).bit_length()
    spectrum = np.fft.rfft(values - values[0], size) * np.fft.rfft(kernel / kernel.sum(), size)
    return values[0] + np.fft.irfft(spectrum, size)[: values.size]


def wander(rng: np.random.Generator, time: Floats, memory: float) -> Floats:
    """Noise of unit variance that forgets over `memory` seconds."""
    noise = rng.standard_normal(time.size)
    noise[0] = 0.0
    smooth = lagged(noise, time[1] - time[0], memory)
    return smooth / smooth.std()


def ambient(rng: np.random.Generator, time: Floats) -> Floats:
    """°C on a northern coast: coldest in late January and before dawn, with spells of weather."""
    season = -8.0 * np.cos(2 * np.pi * (time - 25 * DAY) / YEAR)
    day = -2.5 * np.cos(2 * np.pi * (time - 3 * HOUR) / DAY)
    return 8.0 + season + day + 3.0 * wander(rng, time, 3 * DAY)


def load(rng: np.random.Generator, time: Floats) -> Floats:
    """Per cent of the rated load."""
    return np.clip(75.0 + 12.0 * wander(rng, time, 1.5 * DAY), 35.0, 105.0)


def temperature(
    rng: np.random.Generator,
    time: Floats,
    load: Floats,
    ambient: Floats,
    full_load_rise: float,
    faults: Sequence[Fault] = (),
) -> Floats:
    """Ambient, plus losses that grow as load^1.8 and arrive with a lag, plus noise and faults."""
    heat = lagged(ambient + full_load_rise * (load / 100) ** 1.8, time[1] - time[0], 2 * HOUR)
    heat += 0.6 * wander(rng, time, 12 * HOUR) + 0.5 * rng.standard_normal(time.size)
    for fault in faults:
        grown = np.clip(1 - (fault.time - time) / fault.lead, 0.0, None)
        heat += np.where(time <= fault.time, fault.rise * grown, 0.0)
    return heat
