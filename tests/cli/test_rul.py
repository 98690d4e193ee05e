"""`wearline rul` and `wearline backtest`, as a script sees them."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from support.fused_lives import SENSORS, as_csv, cut, engines
from support.wear_lives import gamma_fleet

from wearline.cli import main

PLAIN_GAMMA = ("--plain", "--model", "gamma")
ASSET_KEYS = {"asset", "status", "age", "level", "mean", "p05", "p50", "p95", "percentiles"}
STEADY = [(0, 0.0), (10, 1.1), (20, 1.9), (30, 3.05), (40, 4.0), (50, 5.0)]
"""A tenth a day, so that a limit of 10 is about 50 days off."""


def readings(**assets):
    rows = (f"{name},{age},{level}" for name, life in assets.items() for age, level in life)
    return "\n".join(["asset,days,wear", *rows])


def fleet(size=3, time=1.0):
    lives = gamma_fleet(1, size)
    return readings(**{one.asset: zip(one.ages * time, one.levels, strict=True) for one in lives})


@pytest.fixture
def run(tmp_path):
    """Text with a line break, and bytes, stand for a file that holds them."""

    def argument(place, given):
        if isinstance(given, bytes) or (isinstance(given, str) and "\n" in given):
            path = tmp_path / f"file{place}.csv"
            path.write_bytes(given if isinstance(given, bytes) else given.encode())
            return str(path)
        return str(given)

    return lambda *given: CliRunner().invoke(main, [argument(*one) for one in enumerate(given)])


@pytest.fixture
def ask(run):
    def strictly(*arguments):
        result = run(*arguments, "--json")
        assert result.exit_code == 0, (result.stderr, result.exception)
        return json.loads(result.stdout, parse_constant=pytest.fail)

    return strictly


def test_the_lasers_match_the_reference_values(ask, public_data):
    file = public_data / "wear/laser.csv"
    answer = ask("rul", file, "--limit", 10, *PLAIN_GAMMA, "--horizon", 363.15)
    assert answer["parameters"] == pytest.approx({"c": 0.0287836, "b": 14.1241}, rel=4e-6)
    assert answer["log_likelihood"] == pytest.approx(69.63518, abs=5e-6)
    over, running = answer["assets"][:2]
    assert [running[key] for key in ("asset", "status", "age")] == ["102.0", "ok", 4000]
    quantiles = [running[key] for key in ("p05", "p50", "p95")]
    assert quantiles == pytest.approx([198.35, 363.15, 559.61], abs=0.005)
    assert running["p_fail"] == pytest.approx(0.5, abs=1e-4)
    assert (over["status"], over["p95"], over["mean"], over["p_fail"]) == ("past_limit", 0, 0, 1)


def test_the_lasers_match_the_reference_backtest(ask, public_data):
    answer = ask("backtest", public_data / "wear/laser.csv", "--limit", 6, *PLAIN_GAMMA)
    found = [answer[key] for key in ("forecasts", "error", "coverage", "interval_score")]
    assert [found[0], round(found[1], 3), found[2], round(found[3], 2)] == [60, 0.097, 0.7, 0.63]


@pytest.mark.parametrize("model", ["auto", "gamma", "wiener", "gbm", "exponential", "trajectory"])
def test_every_model_gives_the_documented_keys(ask, model):
    lives = gamma_fleet(1, 3)
    young = readings(new=zip(lives[0].ages[:5], lives[0].levels[:5], strict=True))
    answer = ask("rul", young, "--history", fleet(), "--limit", 6, "--model", model)
    assert {"model", "parameters", "log_likelihood", "warnings"} <= set(answer)
    (one,) = answer["assets"]
    assert set(one) >= ASSET_KEYS
    assert (one["status"], one["p_fail"]) == ("ok", None)
    percentiles = one["percentiles"]
    assert len(percentiles) == 99
    assert [percentiles[at] for at in (4, 49, 94)] == [one["p05"], one["p50"], one["p95"]]
    assert np.all(np.diff(percentiles[:95]) > 0)
    # The simulated wear is a tenth a day.
    assert one["p05"] < (6 - one["level"]) / 0.1 < one["p95"]


@pytest.mark.parametrize("flags", [(), ("--plain",)], ids=["default", "plain"])
@pytest.mark.parametrize(
    "life",
    [
        pytest.param(STEADY, id="one asset"),
        pytest.param([*STEADY[:2], (15, 1.1), *STEADY[2:]], id="repeated values"),
        pytest.param([*STEADY[:2], (15, ""), *STEADY[2:]], id="a blank cell"),
        pytest.param([*STEADY, (30, 3.1)], id="two values at one time"),
        pytest.param([(-20, 7.0), *STEADY], id="before commissioning"),
        pytest.param(STEADY[::-1], id="unsorted"),
        pytest.param([(0, 0), (11, 1), (19, 2), (31, 3), (39, 4), (50, 5)], id="fixed levels"),
        pytest.param([(10 * step, step) for step in range(6)], id="a perfect line"),
    ],
)
def test_awkward_readings_give_about_the_straight_line(ask, life, flags):
    (one,) = ask("rul", readings(A=life), "--limit", 10, *flags)["assets"]
    assert (one["status"], one["age"]) == ("ok", 50)
    assert one["p50"] == pytest.approx(50, rel=0.15)
    assert one["p05"] <= one["p50"] <= one["p95"] < 200


@pytest.mark.parametrize("flags", [(), ("--plain",), ("--model", "exponential")])
@pytest.mark.parametrize(
    ("life", "status"),
    [
        (STEADY[:1], "too_few_readings"),
        (STEADY[:2], "too_few_readings"),
        ([(age, 3.0) for age, _ in STEADY], "no_trend"),
        ([(age, 6 - level) for age, level in STEADY], "no_trend"),
    ],
    ids=["one reading", "two readings", "flat", "improving"],
)
def test_no_forecast_comes_with_a_status_and_nulls(ask, life, status, flags):
    (one,) = ask("rul", readings(A=life), "--limit", 10, "--horizon", 5, *flags)["assets"]
    assert (one["status"], one["p50"], one["mean"]) == (status, None, None)
    assert one["percentiles"] == [None] * 99


def test_a_limit_already_passed_leaves_nothing(ask):
    (one,) = ask("rul", readings(A=STEADY), "--limit", 4.5, "--horizon", 0)["assets"]
    assert (one["status"], one["percentiles"], one["p_fail"]) == ("past_limit", [0] * 99, 1)


def test_seconds_and_years_give_the_same_forecast_on_every_run(ask):
    year = 365.25 * 86400
    years, again, seconds = (ask("rul", fleet(time=t), "--limit", 12) for t in (1, 1, year))
    assert years == again
    for one, other in zip(years["assets"], seconds["assets"], strict=True):
        for key in ("p05", "p50", "p95"):
            assert other[key] / year == pytest.approx(one[key], rel=1e-3)


def test_dates_give_days_and_a_falling_signal_needs_no_flag(ask):
    start = np.datetime64("2024-01-01")
    rows = "".join(f"007,{start + age},{20 - level}\n" for age, level in STEADY)
    answer = ask("rul", f"pump,date,wall\n{rows}", "--limit", 10, *PLAIN_GAMMA)
    (one,) = answer["assets"]
    assert (answer["time_unit"], one["asset"], one["age"]) == ("days", "007", 50)
    assert one["p50"] == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize("command", ["rul", "backtest"])
@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((b"", "--limit", 1), "empty"),
        ((bytes(range(256)) * 9, "--limit", 1), "file1.csv"),
        (("asset,days,wear\n", "--limit", 1), "file1.csv"),
        (("missing.csv", "--limit", 1), "missing.csv"),
        ((fleet(),), "--limit"),
        ((fleet(), "--limit", "nan"), "must be a number"),
        ((fleet(), "--limit", 5, "--value-col", "depth"), "depth"),
        ((fleet(), "--limit", 5, "--model", "trajectory", "--shape", "power"), "no shape"),
        ((readings(A=STEADY, B=STEADY), "--limit", 4, "--model", "gbm"), "above 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_message_and_status_2(run, command, arguments, said):
    result = run(command, *arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_backtest_with_nothing_to_score_says_so(ask):
    answer = ask("backtest", fleet(), "--limit", 99)
    assert [answer[key] for key in ("forecasts", "error", "coverage")] == [0, None, None]
    assert "nothing to score" in answer["warnings"][-1]


def test_without_json_both_print_a_table(run):
    forecasts = run("rul", fleet(), "--limit", 12, "--horizon", 40, *PLAIN_GAMMA).stdout
    assert all(word in forecasts for word in ("Median", "Chance within 40", "A002"))
    scores = run("backtest", fleet(), "--limit", 4, *PLAIN_GAMMA).stdout
    assert "times of 12." in scores
    assert "Interval score" in scores


def test_several_signals_and_a_history_need_no_limit(ask, run):
    parts, truth = cut(engines(1, 10, "N"))
    flags = "--history", as_csv(engines(0, 12)), "--value-col", ",".join(SENSORS)
    answer = ask("rul", as_csv(parts), *flags)
    assert np.abs([one["p50"] for one in answer["assets"]] - truth).mean() < 0.2 * truth.mean()
    assert any("mode marks operating regimes" in warning for warning in answer["warnings"])
    assert "Leave out --limit" in run("rul", as_csv(parts), *flags, "--limit", 1).stderr
    scores = ask("backtest", *flags, "--model", "trajectory")
    assert scores["forecasts"] == 48
    assert scores["coverage"] >= 0.8


def test_the_turbofans_are_forecast_within_the_target(ask, public_data):
    test, train, truth = (
        public_data / f"turbofan/{part}_FD001.txt.gz" for part in ("test", "train", "RUL")
    )
    answer = ask("rul", test, "--history", train, "--value-col", "6-26")
    low, median, high = ([one[key] for one in answer["assets"]] for key in ("p05", "p50", "p95"))
    true = np.loadtxt(truth)
    assert np.sqrt(np.mean((np.minimum(median, 125) - np.minimum(true, 125)) ** 2)) <= 12.5
    assert np.mean((low <= true) & (true <= high)) >= 0.85
