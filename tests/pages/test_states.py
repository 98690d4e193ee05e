from datetime import date

import pytest
from plotly.io.json import to_json_plotly

from wearline.data.settings.plant import Asset, Kind
from wearline.data.settings.states import States
from wearline.data.store.records import SignalRole
from wearline.models.timescale import YEAR_DAYS
from wearline.pages import inspection_study, states
from wearline.services.forecasts import kind_outlooks


def drawn(page, view, **query):
    text = to_json_plotly(page.layout(view, query))
    assert " nan" not in text
    return text


def test_an_empty_plant_says_where_gradings_go(workspace):
    assert "Add gradings" in drawn(states, workspace.view())


@pytest.mark.parametrize(
    ("histories", "setting", "says"),
    [
        ([[1], [2]], {}, "only one inspection"),
        ([[1, 1], [1, 1]], {}, "Give their order"),
        ([[1, 1], [1, 1]], {"order": ("1", "2", "3")}, "no forecast"),
        ([[1, 1, 2, 2]], {"order": ("1", "2", "3", "4")}, "within a factor of 20"),
        ([[1, 1, 3], [1, 3]], {"order": ("1", "2", "3")}, "A new one will probably last"),
        ([[1, 2, 9], [1, 1, 2, 3]], {"order": ("1", "2", "3")}, "not one of the states"),
        (
            [[1, 2], [1, 1, 3]],
            {"order": ("1", "2", "3"), "transitions": ("1-2", "1-3")},
            "probably not",
        ),
        ([[1, 2]], {"transitions": ("1-7",)}, "does not join"),
    ],
)
def test_thin_or_odd_gradings_give_a_page_that_says_so(workspace, histories, setting, says):
    with workspace.view().write() as transaction:
        transaction.save("Pump", Kind(signal="Grade", model="markov", time_unit="years"))
        transaction.save("Pump", States(**setting))
        source = transaction.begin_import("gradings")
        for n, grades in enumerate(histories):
            transaction.save(f"P{n}", Asset(kind="Pump"))
            transaction.add_readings(
                source,
                f"P{n}",
                "Grade",
                range(len(grades)),
                grades,
                dated=False,
                role=SignalRole.STATE,
            )
    assert says in drawn(states, workspace.view(), asset="P0")
    assert "Compare the plans" in drawn(inspection_study, workspace.view(), model="markov:Pump")


def test_the_demo_has_graded_banded_and_plain_kinds(demo):
    view = demo.view()
    assert "States of Compressor" in drawn(states, view)
    assert "core side" in drawn(states, view, asset="Motor 3")
    assert "no condition states yet" in drawn(states, view, asset="Drive 1")
    assert "Set up the states" in drawn(states, demo.view(date(1990, 1, 1)))
    assert "only an example" not in drawn(inspection_study, view, model="gamma:Motor")
    compressors = kind_outlooks(view, "Compressor").values()
    assert sum(one.chance_within(1.7 * YEAR_DAYS) for one in compressors) < 0.08
