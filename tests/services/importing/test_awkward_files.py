"""From an awkward file to the sentence that an operator reads."""

import re
from datetime import date

import pytest
from support.plants import save

from wearline.data.settings.plant import Asset
from wearline.services.forecasts import outlook
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files

# About 1 mm in 100 hours, so 10 mm at about 1,000 hours.
STEADY = [(0, 0), (100, 1.1), (200, 1.9), (300, 3.1), (400, 3.9), (500, 5.0), (600, 6.1)]


def sentence(workspace, rows, time="hours", asset="A"):
    text = f"asset,{time},wear\n" + "".join(f"{asset},{t},{x}\n" for t, x in rows)
    import_files(workspace.view(), [("a.csv", text.encode())], Choices(limit=10, kind=asset * 2))
    said = outlook(workspace.view(), asset).sentence
    assert not re.search(r"\b(nan|inf|none)\b", said, re.IGNORECASE)
    return said


def likely(said):
    return float(re.search(r"probably .*? at ([\d,.]+) ", said)[1].replace(",", ""))


@pytest.mark.parametrize(
    "rows",
    [
        STEADY,
        [*STEADY, (650, "")],
        [*STEADY, (600, 5.9)],
        [*STEADY[:3], (220, 1.9), *STEADY[3:]],
        [(0, 0), (110, 1), (195, 2), (310, 3), (395, 4), (505, 5), (600, 6)],
    ],
    ids=["one asset", "blank cell", "two at one time", "repeated value", "fixed levels"],
)
def test_a_steady_trend_is_carried_on(workspace, rows):
    assert 900 < likely(sentence(workspace, rows)) < 1150


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (STEADY[:2], "too few readings"),
        ([(t, 2) for t, _ in STEADY], "no trend"),
        ([(t, 7 - x) for t, x in STEADY], "no trend"),
        ([(t, 2 * x) for t, x in STEADY], "past limit since"),
    ],
    ids=["two readings", "flat", "improving", "past the limit"],
)
def test_no_forecast_has_a_reason(workspace, rows, reason):
    assert reason in sentence(workspace, rows)


def test_seconds_and_years_give_one_answer(workspace):
    year = 365.25 * 86400
    seconds = sentence(workspace, [(t / 100 * year, x) for t, x in STEADY], "seconds")
    years = sentence(workspace, [(t / 100, x) for t, x in STEADY], "years", asset="B")
    assert likely(seconds) / year == pytest.approx(likely(years), rel=0.02)


def test_readings_before_commissioning_change_nothing(workspace):
    rows = [(date(2025, 1 + t // 100, 1), x) for t, x in STEADY]
    save(workspace, "B", Asset(commissioned=date(2025, 1, 1)))
    early = sentence(workspace, [(date(2024, 6, 1), 9), *rows], "date", asset="B")
    assert early[1:] == sentence(workspace, rows, "date")[1:]
