from datetime import timedelta

import pytest
from plotly.io.json import to_json_plotly

from wearline.pages import vibration


def drawn(view, **query):
    return to_json_plotly(vibration.layout(view, query))


@pytest.mark.parametrize(
    ("gearbox", "found"), [(2, "defect of the outer race (124 Hz)"), (5, "Imbalance is likely")]
)
def test_the_faults_planted_in_the_demo_are_found(demo, gearbox, found):
    page = drawn(demo.view(), tab="snapshot", asset=f"Gearbox {gearbox}")
    assert found in page
    assert ("Imbalance" in page) != ("points to a defect" in page)


@pytest.mark.parametrize("tab", ["", "snapshot", "features"])
def test_a_date_before_the_first_snapshot_is_explained(demo, tab):
    view = demo.view(demo.today() - timedelta(days=20 * 365))
    page = drawn(view, tab=tab, asset="Gearbox 1")
    assert "no snapshot up to this date" in page
    assert "Add waveforms" in page
