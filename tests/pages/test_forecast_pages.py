import json

import numpy as np
from plotly.io.json import to_json_plotly
from support.plants import add_pumps, add_readings, save

from wearline.data.settings.plant import Asset, Kind
from wearline.data.settings.states import States
from wearline.pages import fleet
from wearline.pages.forecast_text import forecast_notes
from wearline.services.degradation import picture
from wearline.services.forecasts import outlook


def text_of(component):
    return json.dumps(json.loads(to_json_plotly(component)), ensure_ascii=False)


def test_the_demo_shows_its_season_risk_health_and_track_records(demo):
    shown = text_of(fleet.layout(demo.view(), {}))
    assert "Chance of falling short. Largest cause: Motor 3." in shown
    assert "Plant health index" in shown and "Motor: held " in shown


def test_a_plant_with_no_seasons_or_health_signals_shows_neither(workspace):
    add_pumps(workspace)
    shown = text_of(fleet.layout(workspace.view(), {}))
    assert "Pump: none yet" in shown
    assert "falling short" not in shown and "ealth index" not in shown


def test_a_last_reading_that_looks_mistyped_is_pointed_out(workspace):
    add_pumps(workspace, model="auto", shape=None, plain=False)
    add_readings(workspace, "Pump 1", [750], [250.0])
    view = workspace.view()
    assert "typing error" in text_of(forecast_notes(view, outlook(view, "Pump 1")))


def test_grades_are_drawn_from_best_to_failed_whichever_way_they_are_numbered(workspace):
    save(workspace, "Seal", Kind(signal="Grade", model="markov"))
    save(workspace, "Seal", States(order=("5", "3", "1")))
    save(workspace, "Seal 1", Asset(kind="Seal"))
    add_readings(workspace, "Seal 1", [0, 100, 200], np.array([5.0, 5.0, 3.0]), "Grade")
    drawn = picture(workspace.view(), "Seal 1")
    assert [drawn.grades[int(level)] for level in drawn.lives[0].levels] == ["5", "5", "3"]
