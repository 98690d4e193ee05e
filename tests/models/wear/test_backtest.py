from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.wear.backtest import ALL_SHARES, backtest, end_of_life
from wearline.models.wear.base import Forecast, Life, Limit, Status, WearOptions
from wearline.models.wear.registry import fit_wear

AGES = np.arange(13.0)
LIMIT = Limit(10.0)


@dataclass
class Uniform(Lifetime):
    start: float
    stop: float
    never: float = 0.0
    time_scale = 1.0

    @property
    def p_never(self):
        return self.never

    def _cdf(self, time):
        return (1 - self.never) * np.clip((time - self.start) / (self.stop - self.start), 0, 1)


@dataclass
class Always:
    """A fit whose forecast is the same whatever it is shown."""

    lifetime: Lifetime | None

    def forecast(self, life, limit):
        return Forecast(Status.OK if self.lifetime else Status.NO_TREND, self.lifetime, 0.0)


def steady(*names):
    """Lives that reach 10 at age 10, so that 7, 5, 3 and 1 are left at the scored shares."""
    return [Life(name, AGES, AGES) for name in names]


@pytest.mark.parametrize(
    ("name", "columns", "limit", "expected"),
    [
        ("laser", ("unit", "hours", "increase"), 6, (60, 0.097, 0.70, 0.63)),
        ("alloy-a", ("specimen", "megacycles", "inches"), 1.6, (48, 0.261, 0.08, 1.67)),
    ],
)
def test_plain_gamma_matches_the_reference_backtest(public_data, name, columns, limit, expected):
    asset, time, value = columns
    table = pd.read_csv(public_data / "wear" / f"{name}.csv")
    lives = [Life(str(a), g[time].to_numpy(), g[value].to_numpy()) for a, g in table.groupby(asset)]
    options = WearOptions("gamma", "linear", plain=True)
    scores = backtest(
        lives, Limit(limit), lambda some: fit_wear(some, Limit(limit), options)
    ).scores
    forecasts, error, coverage, interval_score = expected
    assert scores.forecasts == forecasts
    # The reference skips one Alloy-A reading, at exactly 70 % of its life: 0.7 * 0.1 < 0.07.
    assert scores.error == pytest.approx(error, abs=0.001)
    assert round(scores.coverage, 2) == coverage
    assert round(scores.interval_score, 2) == interval_score


def test_scores_match_a_case_worked_by_hand():
    # The interval is 2.2 to 5.8 around 4: it misses 7 by 1.2 and 1 by 1.2.
    result = backtest(steady("a", "b"), LIMIT, lambda _: Always(Uniform(2, 6)))
    scores = result.scores
    assert (scores.forecasts, scores.held, scores.failed) == (8, 4, 0)
    assert scores.error == pytest.approx((3 + 1 + 1 + 3) / 4 / 10)
    assert scores.interval_score == pytest.approx((3.6 + 20 * 2.4 / 4) / 10)
    assert result.by_share()[0.7].relative_error == pytest.approx(1 / 3)
    assert result.calibration(np.array([0.4, 0.6])).tolist() == [0.0, 0.5]


def test_a_forecast_that_is_declined_counts_as_a_miss():
    def refuse(lives):
        raise WearlineError("Cannot fit.")

    for fit in (refuse, lambda _: Always(None)):
        scores = backtest(steady("a", "b"), LIMIT, fit).scores
        assert (scores.forecasts, scores.failed, scores.coverage) == (8, 8, 0)
        assert scores.error == pytest.approx(0.4)


def test_an_endless_interval_is_counted_and_costs_ten_lives():
    scores = backtest(steady("a", "b"), LIMIT, lambda _: Always(Uniform(0, 9, never=0.1))).scores
    assert scores.unbounded == 8
    assert scores.interval_score == pytest.approx((100 - 0.5) / 10)


def test_the_prognostic_horizon_starts_where_the_median_stays_close():
    result = backtest(steady("a", "b"), LIMIT, lambda _: Always(Uniform(2, 3)), shares=ALL_SHARES)
    assert [trial.true for trial in result.prognostic_horizons().values()] == [4, 4]
    result = backtest(steady("a", "b"), LIMIT, lambda _: Always(Uniform(6, 7)), shares=ALL_SHARES)
    assert list(result.prognostic_horizons().values()) == [None, None]


@given(st.lists(st.sampled_from("abcdefg"), min_size=2, max_size=12), st.integers(2, 8))
def test_no_fit_sees_the_life_it_forecasts_nor_any_forecast_the_future(names, most_folds):
    lives = [Life(name, AGES, AGES + place / 100) for place, name in enumerate(names)]

    @dataclass
    class Spy:
        seen: list

        def forecast(self, life, limit):
            assert life.levels[0] not in [other.levels[0] for other in self.seen]
            assert len(set(names)) == 1 or life.asset not in [other.asset for other in self.seen]
            assert life.ages[-1] <= 9
            return Forecast(Status.OK, Uniform(0, 1), 0.0)

    result = backtest(lives, LIMIT, Spy, most_folds=most_folds)
    assert result.scores.forecasts == 4 * len(lives)
    assert result.folds <= most_folds


def test_many_assets_are_left_out_in_groups_and_the_method_says_so():
    result = backtest(steady(*"abcdef"), LIMIT, lambda _: Always(Uniform(0, 1)), most_folds=3)
    assert "6 assets" in result.method
    assert "3 groups" in result.method


def test_a_life_ends_at_its_first_crossing_or_its_failure():
    life = Life("a", np.array([0.0, 2, 4, 6]), np.array([9.0, 7, 3, 6]))
    assert end_of_life(life, Limit(4), "down") == 3.5
    assert end_of_life(life, Limit(1), "down") is None
    assert end_of_life(life, Limit(9.5), "down") is None
    assert end_of_life(Life("a", life.ages, life.levels, failed=True), None, "down") == 6
