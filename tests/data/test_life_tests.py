import numpy as np
import pytest

from wearline.data.life_tests import LifeTestColumns, guess_columns, life_test_of
from wearline.data.reader.table import read_table
from wearline.models.errors import WearlineError

INF = np.inf


def read(text, steps="", **given):
    table = read_table(("test.csv", text.replace("|", "\n").encode()))
    return life_test_of(table, guess_columns(table, LifeTestColumns(**given)), steps), table.notes


@pytest.mark.parametrize(
    "text",
    [
        "temp,time,status|150,80.5,1|150,90,0|170,30,1",
        "Temperature (°C);Hours;State|150;80,5;F|150;90;S|170;30;F",
        "Oven test 7||Temp,Hours,Censored|150,80.5,no|150,90,yes|170,30,no",
        "Temp,Hours,Note|150,80.5,failed|150,90,still running|170,30,Failed",
        "Temp,Hours|150,80.5|150,90+|170,30",
        "Temp,Hours|150,80.5|,>90|170,30",
        "Number,Temp (K),Life,Failed|1,423.15,80.5,x|2,423.15,90,|3,443.15,30,x",
        "Temp [°F],Time,Event|302,80.5,TRUE|302,90,FALSE|338,30,TRUE",
        "T,Hours,Failed|150,80.5,1|150,90,0|170,30,1",
    ],
)
def test_every_way_to_write_a_test_reads_alike(text):
    test, _ = read(text)
    rows = sorted(zip(test.sound, test.failed, test.temperatures[:, 0], strict=True))
    np.testing.assert_allclose(rows, [(30, 30, 170), (80.5, 80.5, 150), (90, INF, 150)])


def test_counts_and_inspections():
    test, _ = read("kV,From,To,Count|20,0,10,2|20,10,25,3|20,25,,95")
    assert (test.sound.tolist(), test.failed.tolist()) == ([0, 10, 25], [10, 25, INF])
    assert (test.failures, test.units) == (5, 100)


def test_a_row_may_count_both_failures_and_survivors():
    test, _ = read("Volts,Hours,Failures,Survivors|20,10,2,8|30,5,4,")
    assert (test.failures, test.units) == (6, 14)


STEPS = "Unit,Volts,Time,Failed|a,20,100,0|a,30,150,1|b,20,70,1"


def test_steps_as_rows_equal_steps_as_a_profile():
    by_rows, _ = read(STEPS, asset="Unit")
    by_profile, _ = read("Time,Failed|150,1|70,1", "0:20, 100:30")
    for test in (by_rows, by_profile):
        assert test.dwell(test.ends).tolist() == [[100, 50], [70, 0]]
        assert test.stresses[0].tolist() == [20, 30]


def test_rows_that_may_be_steps_are_remarked_on():
    assert 'names repeat in "Unit"' in read(STEPS)[1][0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("150,-4,1", 'row 3, column "time".*must be above 0'),
        ("150,,1", 'row 3, column "time".*not a time'),
        ("150,40,maybe", 'row 3, column "status".*neither failed'),
        ("-300,40,1", 'row 3, column "temp".*absolute zero'),
    ],
)
def test_a_bad_cell_is_named(row, message):
    with pytest.raises(WearlineError, match=message):
        read(f"temp,time,status|150,80,1|{row}|170,30,1|170,20,0")
