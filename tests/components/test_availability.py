import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import bdtr

from wearline.components.availability import ranges


@given(st.sampled_from([1, 2, 6, 40, 500]), st.floats(0, 1), st.floats(0, 1))
def test_a_few_rows_cover_every_count_once_and_split_at_the_demand(trains, up, share):
    needs = round(share * trains)
    rows = ranges(np.diff(bdtr(np.arange(trains + 1), trains, up), prepend=0), needs)
    counts = [count for fewest, most in rows for count in range(most, fewest - 1, -1)]
    assert counts == list(range(trains, -1, -1))
    assert not any(fewest < needs <= most for fewest, most in rows)
    assert len(rows) <= 11
