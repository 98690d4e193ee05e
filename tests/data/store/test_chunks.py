import struct

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from wearline.data.store.chunks import CHUNK_READINGS, pack, unpack
from wearline.data.store.records import Readings


def packed(times, values):
    readings = Readings(np.asarray(times, float), np.asarray(values, float))
    return [chunk["data"] for chunk in pack(readings)]


def test_uneven_times_are_stored_one_by_one():
    assert packed([1, 2.5, 7], [10, 20, 30]) == [struct.pack("<6d", 1, 2.5, 7, 10, 20, 30)]


def test_even_times_are_stored_as_runs():
    data = struct.pack("<13d", 2, 1000, 60, 1, 7, *range(8)) + b"R"
    assert packed(range(1000, 1480, 60), range(8)) == [data]
    assert unpack([data]).times.tolist() == list(range(1000, 1480, 60))


@given(
    first=st.sampled_from([0, -86400, 1.7e9, 1.7e9 + 0.1, -(2.0**53), 2.0**53 - 50]),
    runs=st.lists(
        st.tuples(st.sampled_from([0.1, 0.5, 1, 600, 2.0**52]), st.integers(1, 200)), max_size=4
    ),
)
@example(first=1.7e9, runs=[(600, CHUNK_READINGS + 100), (7200, 1), (600, 50)])
@example(first=-(2.0**53), runs=[(1, 99), (2.0**53 + 2.0**52, 1), (1, 200)])
@example(first=0.1, runs=[(0.5, 200)])
def test_any_times_come_back_exactly(first, runs):
    steps = [step for step, length in runs for _ in range(length)]
    times = np.unique(first + np.cumsum([0, *steps]))
    values = np.random.default_rng(0).normal(size=times.size)
    found = unpack(packed(times, values))
    assert np.array_equal(found.times, times) and np.array_equal(found.values, values)
