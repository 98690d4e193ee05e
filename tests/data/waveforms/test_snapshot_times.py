from datetime import UTC, datetime

import pytest

from wearline.data.waveforms.times import Clues, Timing, snapshot_times
from wearline.models.errors import WearlineError

MARCH_7 = datetime(2013, 3, 7, 1, 57, 46, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "name",
    [
        "data-20130307T015746Z.mat",
        "2013.03.07.01.57.46",
        "pump 2/2013-03-07_01-57-46.csv",
        "2013-03-07 01h57m46/x.wav",
        "07.03.2013 01-57-46.txt",
        "1362621466.csv",
    ],
)
def test_a_date_is_found_in_the_name(name):
    times = snapshot_times([Clues(name)], Timing(day_first=True))
    assert (times.seconds.tolist(), times.dated) == ([MARCH_7], True)


def test_an_ambiguous_order_of_day_and_month_is_not_guessed():
    with pytest.raises(WearlineError, match="--day-first"):
        snapshot_times([Clues("03-04-2025.csv"), Clues("05-11-2025.csv")], Timing())


def test_a_date_is_found_in_the_content():
    files = [Clues("a", "2013-03-07 01:57:46"), Clues("b", "2013-03-08 01:57:46")]
    assert snapshot_times(files, Timing()).seconds.tolist() == [MARCH_7, MARCH_7 + 86400]


def test_a_clock_runs_on_over_midnight():
    files = [Clues(name, clock=c) for name, c in zip("abc", (86000, 86300, 500), strict=True)]
    assert snapshot_times(files, Timing()).seconds.tolist() == [0, 300, 900]


def test_an_interval_counts_file_numbers_so_a_missing_file_leaves_a_gap():
    files = [Clues(f"acc_{number}.csv") for number in (1, 2, 5)]
    times = snapshot_times(files, Timing(interval=10, start=MARCH_7))
    assert (times.seconds - MARCH_7).tolist() == [0, 10, 40]


def test_later_files_continue_the_stored_ones():
    stored = [Clues("acc_1.csv", seconds=1000.0), Clues("acc_2.csv", seconds=1010.0)]
    assert snapshot_times([Clues("acc_7.csv")], Timing(interval=10), stored).seconds == [1060]


def test_files_that_tell_no_time_ask_for_the_interval():
    with pytest.raises(WearlineError, match="State the interval"):
        snapshot_times([Clues("1.csv"), Clues("2.csv")], Timing())
