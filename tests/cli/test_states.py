import json
import math

import pytest
from click.testing import CliRunner

from wearline.cli import main

PUMPS = """pump,date,condition
007,2020-01-01,Good
007,2020-04-10,good
007,2020-07-19,Bad
008,2020-01-01,Good
008,2020-04-10,Good
008,2020-07-19,Good
"""


@pytest.fixture
def states(tmp_path):
    def run(source, *flags):
        if isinstance(source, str):
            (tmp_path / "pumps.csv").write_text(source)
            source = tmp_path / "pumps.csv"
        return CliRunner().invoke(main, ["states", str(source), *flags])

    return run


def test_motors_need_no_flags(states, public_data):
    answer = json.loads(states(public_data / "condition-states/motors.csv", "--json").stdout)
    assert list(answer) == ["log_likelihood", "rates"]
    assert answer["log_likelihood"] == pytest.approx(-346.14662, abs=5e-6)
    first = answer["rates"][0]
    assert list(first) == ["from", "to", "rate", "low", "high"]
    assert (first["from"], first["to"], round(first["rate"], 6)) == ("5", "4", 0.494825)


def test_cav_matches_msm(states, public_data):
    flags = "--transitions", "1-2,1-4,2-1,2-3,2-4,3-2,3-4", "--exact", "4", "--json"
    answer = json.loads(states(public_data / "condition-states/cav.csv", *flags).stdout)
    assert -2 * answer["log_likelihood"] == pytest.approx(3968.798, abs=5e-4)


def test_words_and_dates_give_rates_per_day(states):
    (rate,) = json.loads(states(PUMPS, "--order", "Good,Bad", "--json").stdout)["rates"]
    assert rate["rate"] == pytest.approx(-math.log(3 / 4) / 100, rel=1e-5)


def test_an_exact_failure_gives_failures_over_time_at_risk(states):
    assert "0.0025 " in states(PUMPS, "--exact", "bad").stdout


def test_a_state_never_left_or_never_seen_is_null_or_one_sided(states):
    result = states(PUMPS, "--order", "New,Good,Bad,Failed", "--json")
    unseen, _, _ = json.loads(result.stdout)["rates"]
    assert (unseen["rate"], unseen["low"], unseen["high"]) == (None, 0, None)
    assert '"New"' in result.stderr


def test_an_improvement_is_named_on_stderr(states):
    result = states(PUMPS + "007,2021-01-01,Good\n", "--order", "Good,Bad", "--json")
    assert json.loads(result.stdout)["rates"]
    assert "007, row 8 (Bad → Good)" in result.stderr


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (PUMPS + "008,2021-01-01,Gone\n", ["--order", "Good,Bad"], '008, row 8: the grade "Gone"'),
        ("pump,years,state\nA,1,2\nB,2,3\n", [], "only one inspection (A, row 2; B, row 3)"),
        (PUMPS, ["--exact", "Dead"], '"Dead" is not one of the states'),
        (PUMPS, ["--transitions", "1-2"], "Write it like Good-Bad"),
        (PUMPS.replace("Bad", "Good"), [], "Give their order"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(states, text, flags, cause):
    result = states(text, *flags, "--json")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr
