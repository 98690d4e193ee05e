import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from wearline.components.stress_figures import life_stress_figure, probability_figure
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import Conditions
from wearline.pages.stress_life import findings
from wearline.services.stress.life_tests import Question, analyse

SQUARE_LAW = "Load,Cycles|10,5000|10,20000|20,1250|20,5000"


def analysis(text, law="power", **asked):
    return analyse(("test.csv", text.replace("|", "\n").encode()), Question(law, **asked))


def test_the_plots_show_the_law_that_made_the_data():
    found = analysis(SQUARE_LAW, distribution="lognormal")
    picture = found.picture(Conditions(stress=5))
    median = life_stress_figure(picture.lines[0], "Load", "Life")["data"][1]
    np.testing.assert_allclose(median["y"], 1e6 / median["customdata"] ** 2, rtol=1e-5)
    service = probability_figure(picture, found.label, "Time")["data"][1]
    assert service["x"][service["y"].index(0.0)] == pytest.approx(40_000)
    factors = [factor[0] for _, factor in found.accelerations(Conditions(stress=5))]
    assert factors == pytest.approx([4, 16])


@pytest.mark.parametrize(
    ("text", "asked", "service"),
    [
        (SQUARE_LAW, {}, Conditions(stress=1e-15)),
        (SQUARE_LAW, {}, Conditions(stress=1e15)),
        (SQUARE_LAW + "|2,9000+", {"v0": 4}, Conditions()),
        ("Time|50|120|130|170|210|215", {"steps": "0:20,100:25,200:30"}, Conditions(stress=15)),
        (
            "Time|50|120|130|170|210|215",
            {"steps": "0:80,100:90,200:99", "law": "arrhenius"},
            Conditions(-40),
        ),
        ("kV,From,To,N|20,0,10,2|20,10,25,3|20,25,,9|30,0,10,7|30,10,25,5", {}, Conditions()),
        ("Temp,kV,Hours|80,5,90|80,9,40|99,5,30|99,9,9|99,9,14", {"law": "both"}, Conditions(60)),
    ],
)
def test_any_fitted_test_is_drawn_without_nan(text, asked, service):
    found = analysis(text, **asked)
    at = found.or_mildest(service)
    drawn = to_json_plotly([findings.headline(found, at, True), findings.details(found, at)])
    assert "Probability plot" in drawn
    assert not any(word in drawn for word in ("NaN", "unknown", '"range":[null', "nan "))


@pytest.mark.parametrize("stress", [0, 1e-200, 1e200])
def test_absurd_service_conditions_are_explained(stress):
    with pytest.raises(WearlineError, match="endless or nil"):
        analysis(SQUARE_LAW).picture(Conditions(stress=stress))
