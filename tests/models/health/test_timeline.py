import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.health.timeline import COLUMNS, marks, thinned

TIME = np.arange(105_000) * 600.0
NOISE = np.random.default_rng(0).random(TIME.size)
WHOLE = (TIME[0], TIME[-1])


@given(st.integers(0, TIME.size - 1), st.floats(1, 1e8), st.floats(1, 1e8))
def test_a_one_reading_spike_is_drawn_at_every_zoom(row, before, after):
    value = NOISE.copy()
    value[row] = 5
    line = thinned(TIME, value, (TIME[row] - before, TIME[row] + after))
    assert line.time[line.value == 5].tolist() == [TIME[row]]
    assert line.time.size <= 2 * COLUMNS + 2


def test_zooming_in_gives_every_reading():
    assert thinned(TIME, NOISE, (TIME[100], TIME[900])).value.tolist() == NOISE[99:901].tolist()


def test_gaps_stay_gaps_and_a_reading_inside_one_is_not_lost():
    value = NOISE.copy()
    value[5000:6000] = value[6001:7000] = np.nan
    line = thinned(TIME, value, WHOLE)
    assert line.time[np.isnan(line.value)].tolist() == [TIME[4999], TIME[6000]]
    assert line.alone.time.tolist() == [TIME[6000]]


def test_one_missing_row_breaks_the_line_once_zoomed_in():
    line = thinned(np.delete(TIME, 50), np.delete(NOISE, 50), (0, TIME[100]))
    assert line.time[np.isnan(line.value)].tolist() == [TIME[49]]


def test_marks_keep_a_lone_time_and_thin_a_crowd():
    found = marks(np.append(TIME[:50_000], TIME[-1]), WHOLE)
    assert found.size < COLUMNS / 2 and found[-1] == TIME[-1]
