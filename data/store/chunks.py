"""Readings as chunks of bytes.

A chunk is little-endian doubles: n times, then n values. Whole, evenly spaced times would be half
of a sensor's bytes, so they are kept as runs instead: the number of runs r, r steps, r lengths,
n values, and a last byte "R". The times are the running sum of the steps, from 0.

Each import adds its own layer of chunks and never rewrites another's, so undoing it is deleting
them. Where layers share a time, the later chunk wins.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wearline.data.store.records import NO_READINGS, Readings
from wearline.models.arrays import Floats

CHUNK_READINGS = 65_536
_RUNS = b"R"
_SUMS_EXACTLY = 2.0**51


def pack(readings: Readings) -> Iterator[dict[str, float | bytes]]:
    for start in range(0, len(readings), CHUNK_READINGS):
        part = readings[start : start + CHUNK_READINGS]
        runs = _runs(part.times)
        numbers = np.concatenate([part.times if runs is None else runs, part.values])
        data = numbers.astype("<f8", copy=False).tobytes() + (b"" if runs is None else _RUNS)
        yield {"first": float(part.times[0]), "last": float(part.times[-1]), "data": data}


def unpack(layers: Sequence[bytes]) -> Readings:
    if not layers:
        return NO_READINGS
    times, values = zip(*map(_times_and_values, layers), strict=True)
    return in_order(np.concatenate(times), np.concatenate(values))


def _runs(times: Floats) -> Floats | None:
    """None where runs would save little, or would not give back the very same times."""
    steps = np.diff(times, prepend=0.0)
    starts = np.flatnonzero(np.append(True, steps[1:] != steps[:-1]))
    if 4 * starts.size > times.size:
        return None
    if np.abs(times).max() > _SUMS_EXACTLY or not np.array_equal(times, np.rint(times)):
        return None
    return np.concatenate([[starts.size], steps[starts], np.diff(starts, append=times.size)])


def _times_and_values(data: bytes) -> tuple[Floats, Floats]:
    numbers = np.frombuffer(data, "<f8", len(data) // 8)
    if numbers.nbytes == len(data):
        return numbers[: numbers.size // 2], numbers[numbers.size // 2 :]
    end = 1 + 2 * int(numbers[0])
    steps, lengths = numbers[1:end].reshape(2, -1)
    return np.repeat(steps, lengths.astype(int)).cumsum(), numbers[end:]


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
