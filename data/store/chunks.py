"""Readings as chunks of bytes.

A chunk holds n little-endian doubles of time, then n of value. Each import adds its own layer of
chunks and never rewrites another's, so undoing it is deleting them. Where layers share a time,
the later chunk wins.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wearline.data.store.records import NO_READINGS, Readings
from wearline.models.arrays import Floats

CHUNK_READINGS = 65_536


def pack(readings: Readings) -> Iterator[dict[str, float | bytes]]:
    for start in range(0, len(readings), CHUNK_READINGS):
        part = readings[start : start + CHUNK_READINGS]
        data = np.concatenate([part.times, part.values]).astype("<f8", copy=False).tobytes()
        yield {"first": float(part.times[0]), "last": float(part.times[-1]), "data": data}


def unpack(layers: Sequence[bytes]) -> Readings:
    if not layers:
        return NO_READINGS
    times, values = np.hstack([np.frombuffer(data, "<f8").reshape(2, -1) for data in layers])
    return in_order(times, values)


def in_order(times: Floats, values: Floats) -> Readings:
    """Sorted by time, keeping the last value given for each time."""
    readings = Readings(times, values)
    if np.all(times[1:] > times[:-1]):
        return readings
    readings = readings[np.argsort(times, kind="stable")]
    return readings[np.append(np.diff(readings.times) > 0, True)]


def same_but_for_rounding(first: Floats, second: Floats) -> np.ndarray:
    """Whether one of each pair could be the other, written with fewer digits.

    A batch counts as having as many decimals as its finest value, so that a 5 among values such
    as 4.83 is not taken for a rounded 5.4.
    """
    slack = 0.5000001 * max(_last_digit(first), _last_digit(second))
    return np.abs(first - second) <= np.maximum(slack, 1e-6 * np.abs(first))


def _last_digit(values: Floats) -> float:
    for decimals in range(7):
        if np.allclose(values, np.round(values, decimals), rtol=1e-7, atol=0):
            # A few round numbers say little about precision: 5 then differs from 5.4.
            return 10.0 ** -(decimals if values.size >= 20 else max(decimals, 2))
    return 0.0
