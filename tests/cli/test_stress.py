import json

import pytest
from click.testing import CliRunner

from wearline.cli import main


def stress(file, flags):
    return CliRunner().invoke(main, ["stress", str(file), *flags.split()])


@pytest.mark.parametrize(
    ("name", "flags", "parameters", "log_likelihood"),
    [
        (
            "insulating-fluid",
            "--law power --distribution weibull --stress-col Voltage",
            {"shape": 0.77655, "n": 17.7296},
            -300.8176,
        ),
        (
            "class-b-insulation",
            "--law arrhenius --distribution lognormal --stress-col temp --failed-col status",
            {"sigma": 0.59679, "B": 9924.9},
            -148.5373,
        ),
    ],
)
def test_the_reference_fits(public_data, name, flags, parameters, log_likelihood):
    answer = json.loads(stress(public_data / f"life-tests/{name}.csv", f"{flags} --json").stdout)
    assert answer["log_likelihood"] == pytest.approx(log_likelihood, abs=1e-4)
    assert {key: answer["parameters"][key] for key in parameters} == pytest.approx(parameters, 1e-5)


def test_both_stresses_need_no_column_flags(public_data):
    result = stress(public_data / "life-tests/glass-capacitor.csv", "--law both")
    assert "32 of 64 units failed" in result.stdout
    assert 'failed from "status"' in result.stdout


def test_life_in_service_follows_the_law_and_a_far_one_is_warned_of(tmp_path):
    # Lives of 10⁶ / V², times 1/2 and 2: the lognormal median is the law itself.
    rows = "".join(f"{v},{1e6 / v**2 * k},3\n" for v in (10, 20) for k in (0.5, 2))
    (file := tmp_path / "test.csv").write_text(f"Load,Cycles,Count\n{rows}")
    result = stress(file, "--law power --distribution lognormal --service-stress 1 --json")
    answer = json.loads(result.stdout)
    assert answer["parameters"] == pytest.approx({"sigma": 0.693147, "n": 2, "K": 1e-6})
    median = answer["service_life"][-1]
    assert median["low"] < median["life"] == pytest.approx(1e6)
    assert "Far extrapolation" in result.stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("10,5,0|20,5,0", "No unit failed"),
        ("10,5,0|20,4,1", "Only one unit failed"),
        ("10,5,1|10,4,1|10,7,1", "one stress level"),
    ],
)
def test_a_thin_test_is_one_message_and_status_2(tmp_path, rows, message):
    (file := tmp_path / "test.csv").write_text(f"kV,Time,Failed|{rows}".replace("|", "\n"))
    result = stress(file, "--law power --json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
