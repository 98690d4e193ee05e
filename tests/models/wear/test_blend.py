"""The default forecast, through the registry."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support.lifetime_contract import check_lifetime
from support.wear_lives import THREE, first, gamma_fleet, in_units, life, public_lives, values

from wearline.models.errors import WearlineError
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.wear.backtest import backtest
from wearline.models.wear.base import Limit, Status, WearOptions
from wearline.models.wear.drawn_life import Correction
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.registry import fit_wear, restore_fit

LIMIT = Limit(12.0)
STEADY_GAMMA, STEADY_WIENER = WearOptions("gamma", "linear"), WearOptions("wiener", "linear")
NOISY = gamma_fleet(1, size=4, readings=30, noise=0.15)


@pytest.fixture(scope="module")
def noisy_fit():
    return fit_wear(NOISY, LIMIT)


def quantiles(fit, one, limit=None):
    return fit.forecast(one, limit).lifetime.quantile(THREE)


def test_lasers_that_differ_match_the_reference_fit(public_data):
    fit = fit_wear(public_lives(public_data, "laser"), Limit(10), STEADY_GAMMA)
    assert values(fit) == pytest.approx({"c": 0.0390587, "alpha": 28.936, "b": 19.876}, rel=3e-5)
    assert fit.summary.log_likelihood == pytest.approx(93.73001, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "limit", "error", "score"),
    [("laser", 6, 0.075, 0.45), ("alloy-a", 1.6, 0.041, 0.25), ("battery", 1.4, 0.124, 0.95)],
)
def test_auto_forecasts_public_data_well_out_of_sample(public_data, name, limit, error, score):
    lives, end = public_lives(public_data, name), Limit(limit)
    scores = backtest(lives, end, lambda some: fit_wear(some, end), most_folds=3).scores
    assert scores.error <= error
    assert scores.interval_score <= score
    assert scores.coverage >= 0.8


@pytest.mark.parametrize(("options", "noise"), [(STEADY_GAMMA, 0.0), (STEADY_WIENER, 0.2)])
def test_intervals_hold_for_fleets_of_two(options, noise):
    held = []
    for seed in range(30):
        truths = gamma_fleet(seed, 8, 21)
        rng = np.random.default_rng(seed)
        read = [replace(x, levels=x.levels + noise * rng.standard_normal(21)) for x in truths]
        fit = fit_wear(read[:2], Limit(4.0), options)
        for truth, one in zip(truths[2:], read[2:], strict=True):
            end = np.interp(4.0, truth.levels, truth.ages)
            low, _, high = quantiles(fit, first(one, 4))
            held.append(low <= end - one.ages[3] <= high)
    # Thirty fleets leave a standard error of about 0.02.
    assert 0.85 <= np.mean(held) <= 0.97


@pytest.mark.parametrize("model", ["gamma", "wiener", "gbm"])
def test_every_family_takes_falling_readings_and_gives_a_lifetime(model):
    fit = fit_wear(NOISY, LIMIT, WearOptions(model, "power"))
    assert fit.summary.model == model
    for limit in (None, Limit(12.0, 3.0)):
        check_lifetime(fit.forecast(NOISY[0], limit).lifetime)
    assert values(fit)["noise"] * (4 if model == "gbm" else 1) == pytest.approx(0.15, rel=0.7)


def test_a_kind_of_exact_readings_takes_a_life_that_falls():
    fit = fit_wear(gamma_fleet(2), LIMIT, STEADY_GAMMA)
    check_lifetime(fit.forecast(life([0, 5, 10, 15], [1, 1.7, 1.6, 2.5], "B")).lifetime)


def test_auto_says_what_it_chose_and_reports_progress():
    shares = []
    fit = fit_wear(gamma_fleet(3, power=2.0), LIMIT, progress=shares.append)
    assert fit.summary.shape != "linear"
    assert "left out in turn" in fit.summary.reason
    assert sum(candidate.weight for candidate in fit.summary.candidates) == pytest.approx(1)
    assert len(shares) > 10
    assert shares == sorted(shares)
    assert "AICc" in fit_wear(gamma_fleet(3, size=1), LIMIT).summary.reason


def test_the_forecast_is_repeatable_and_free_of_units_and_order(noisy_fit):
    assert fit_wear(NOISY[::-1], LIMIT).to_json() == noisy_fit.to_json()
    scaled = in_units(NOISY, time=3.15e7, level=1e-3)
    other = fit_wear(scaled, Limit(12e-3))
    assert quantiles(other, scaled[0]) == pytest.approx(
        quantiles(noisy_fit, NOISY[0]) * 3.15e7, rel=1e-4
    )


def test_a_falling_signal_is_the_mirror_of_a_rising_one():
    falling = [replace(x, levels=-x.levels) for x in NOISY]
    down, up = fit_wear(falling, Limit(-12), STEADY_WIENER), fit_wear(NOISY, LIMIT, STEADY_WIENER)
    assert quantiles(down, falling[0]) == pytest.approx(quantiles(up, NOISY[0]), rel=1e-4)
    assert values(down)["mu"] == pytest.approx(-values(up)["mu"])


def test_a_stored_fit_is_small_and_forecasts_the_same(noisy_fit):
    text = json.dumps(noisy_fit.to_json(), allow_nan=False)
    assert len(text) < 15_000
    stored = restore_fit(json.loads(text))
    assert stored.summary == noisy_fit.summary
    np.testing.assert_array_equal(quantiles(stored, NOISY[1]), quantiles(noisy_fit, NOISY[1]))


def test_sisters_share_their_draws(noisy_fit):
    young = [noisy_fit.forecast(life([0], [1], name)).lifetime for name in "BC"]
    rows = [one.cdf_per_draw(one.quantile(0.5))[:, 0] for one in young]
    assert rows[0].size == SHARED_DRAWS
    assert np.mean(rows[0] * rows[1]) > 0.26


def test_an_asset_with_few_readings_borrows_from_its_kind(noisy_fit):
    new = noisy_fit.new_life()
    check_lifetime(new)
    assert new.quantile(0.5) == pytest.approx(110, rel=0.25)
    assert quantiles(noisy_fit, life([0, 4], [1, 0.95], "B"))[1] == pytest.approx(110, rel=0.35)


def test_an_asset_s_own_pace_moves_its_forecast(noisy_fit):
    ages = np.linspace(0, 20, 11)
    fast = life(ages, 1 + 0.3 * ages + 0.1 * np.sin(9 * ages), "B")
    assert quantiles(noisy_fit, fast)[1] == pytest.approx(5 / 0.3, rel=0.4)


def test_the_fan_meets_the_limit_near_the_median_life(noisy_fit):
    forecast = noisy_fit.forecast(NOISY[0])
    ahead = np.array([0.0, forecast.lifetime.quantile(0.5)])
    low, middle, high = noisy_fit.level_quantiles(NOISY[0], ahead, np.array(THREE))
    assert middle == pytest.approx([forecast.level, 12], rel=0.04)
    assert np.all((low < middle) & (middle < high))
    assert forecast.trend == pytest.approx((NOISY[0].levels[-1] - 1) / 60, rel=0.4)


def test_the_fan_s_edges_meet_the_limit_at_the_corrected_quantiles():
    lives = gamma_fleet(4)
    fit = replace(fit_wear(lives, LIMIT, STEADY_GAMMA), correction=Correction(-1.0, 1.5, 0.2))
    fan = fit.level_quantiles(lives[0], quantiles(fit, lives[0]), np.array(THREE))
    assert np.diag(fan[::-1]) == pytest.approx(12, rel=0.02)


def test_residuals_are_standard(noisy_fit):
    residuals = np.concatenate([noisy_fit.residuals(one)[1] for one in NOISY])
    assert (residuals.mean(), residuals.std()) == pytest.approx((0, 1), abs=0.25)
    assert noisy_fit.residuals(NOISY[0])[0][-1] == pytest.approx(60)


@pytest.mark.parametrize(
    ("options", "name", "factor"), [(STEADY_WIENER, "mu", 2), (STEADY_GAMMA, "b", 0.5)]
)
def test_doubling_the_pace_halves_a_new_life(options, name, factor):
    fit = fit_wear(gamma_fleet(4), LIMIT, options)
    assert fit.with_parameters(values(fit)) is fit
    faster = fit.with_parameters({name: factor * values(fit)[name]})
    assert faster.new_life().quantile(0.5) == pytest.approx(
        fit.new_life().quantile(0.5) / 2, rel=0.03
    )


def test_dense_readings_are_no_surer_than_the_wear_allows():
    rng, ages = np.random.default_rng(5), np.linspace(0, 60, 20_000)
    wear = np.cumsum(rng.normal(0.1 * ages[1], 0.15 * ages[1] ** 0.5, (4, ages.size)), axis=1)
    lives = [life(ages, 1 + x + rng.normal(0, 0.2, x.size), str(n)) for n, x in enumerate(wear)]
    forecast = fit_wear(lives, LIMIT, STEADY_WIENER).forecast(lives[0])
    assert forecast.level == pytest.approx(1 + wear[0, -1], abs=0.25)
    low, _, high = forecast.lifetime.quantile(THREE)
    # With every parameter known, the life's coefficient of variation is σ / √(d·μ).
    assert np.log(high / low) > 3.29 * 0.15 / np.sqrt((11 - wear[0, -1]) * 0.1)
    exact = [life(ages[::999], 1 + x[::999], str(n)) for n, x in enumerate(wear)]
    soonest, _, latest = quantiles(fit_wear(exact, LIMIT, STEADY_WIENER), exact[0])
    assert high - low > 0.85 * (latest - soonest)


def test_the_interval_spans_the_first_reading_at_the_limit_and_the_true_level():
    ages = np.arange(0, 120, 0.05)
    lives = [life(ages, 1 + ages / 10 + 0.6 * np.sin(ages * 3 + n), str(n)) for n in range(3)]
    fit = fit_wear(lives, LIMIT, STEADY_WIENER)
    # A swing of 0.6, less the rise of 0.1 over half a period in which it is out of sight.
    assert fit.frame.head_start == pytest.approx(0.5, abs=0.06)
    low, _, high = 90 + quantiles(fit, first(lives[0], 1801))
    shown = ages[np.argmax(lives[0].levels >= 12)]
    assert 95 < low < shown < 110 < high < 120


def test_a_lone_level_that_wanders_far_beyond_its_noise_has_a_trend():
    ages = np.arange(60.0)
    stairs = np.interp(ages, [0, 20, 24, 45, 49, 60], [1, 0.9, 2.4, 2.2, 3.2, 3.1])
    one = life(ages, stairs + np.random.default_rng(0).normal(0, 0.03, 60))
    assert fit_wear([one], LIMIT, STEADY_WIENER).forecast(one).status == Status.OK


def test_filters_of_unlike_pace_give_their_spread_of_time_scales():
    rng, lives, lengths = np.random.default_rng(0), [], np.array([60, 94, 116, 140])
    for length in lengths:
        ages = np.arange(length + 1.0)
        shapes = np.diff(25 * np.sinh(5 * ages / length - 2.25))
        lives.append(life(ages, np.append(0, rng.gamma(shapes).cumsum()) / 30, str(length)))
    found = values(fit_wear(lives, Limit(10), WearOptions("gamma", "sinh")))
    assert found["stretch"] == pytest.approx(np.log(lengths).std(ddof=1), rel=0.4)


def test_a_spike_does_not_move_the_forecast(noisy_fit):
    spiked = replace(NOISY[0], levels=np.where(np.arange(30) == 27, 30.0, NOISY[0].levels))
    assert [remark.what for remark in noisy_fit.forecast(spiked).remarks] == ["spike"]
    assert quantiles(noisy_fit, spiked) == pytest.approx(quantiles(noisy_fit, NOISY[0]), rel=0.05)


def test_one_old_motor_that_accelerates_stands_out_from_its_sisters():
    rng, lives = np.random.default_rng(0), []
    for number in range(6):
        ages = 22 + np.cumsum(rng.uniform(0.25, 0.7, 30))
        ages = ages[ages < 30]
        mean = 0.3 * (ages - 22) + (number == 5) * 13 * np.expm1(0.5 * (ages - 22)) / np.expm1(4)
        wear = np.cumsum(rng.gamma(np.diff(mean, prepend=0) / 0.06, 0.06))
        lives.append(life(ages, 3 + wear + rng.normal(0, 0.15, ages.size), f"Motor {number}"))
    fit = fit_wear(lives, Limit(25))
    # Its curve reaches the limit at 30.8; a straight line would say 36.
    assert lives[5].ages[-1] + quantiles(fit, lives[5])[1] == pytest.approx(30.8, abs=0.7)
    assert min(quantiles(fit, one)[0] for one in lives[:5]) > 4
    assert fit.new_life().quantile(0.05) > 22


def test_flat_improving_and_finished_lives_say_so(noisy_fit):
    ages, noise = np.arange(0, 60, 2.0), np.random.default_rng(6).normal(0, 0.1, 30)
    for levels, status in (
        (3 + noise, Status.NO_TREND),
        (6 - ages / 20 + noise, Status.NO_TREND),
        (1 + ages / 5 + noise, Status.PAST_LIMIT),
    ):
        alone = life(ages, levels, "B")
        assert fit_wear([alone], LIMIT).forecast(alone).status == status
    assert noisy_fit.forecast(life(ages, 6 - ages / 10 + noise, "B")).status == Status.NO_TREND


def test_a_typing_error_in_a_last_reading_is_noted_and_kept_from_the_sisters():
    wrong, *sisters = gamma_fleet(7)
    typed = replace(wrong, levels=wrong.levels * np.append(np.ones(11), 100))
    fit, without = (fit_wear([x, *sisters], LIMIT, STEADY_GAMMA) for x in (typed, first(wrong, 11)))
    assert quantiles(fit, sisters[0]) == pytest.approx(quantiles(without, sisters[0]))
    forecast = fit.forecast(typed)
    assert (forecast.status, forecast.trend) == (Status.PAST_LIMIT, None)
    assert "typing error" in forecast.remarks[-1].text


def test_a_stuck_sister_does_not_widen_the_others():
    lives = gamma_fleet(7)
    stuck = life(lives[0].ages, np.ones(12), "Stuck")
    fit = fit_wear([*lives, stuck], LIMIT, STEADY_GAMMA)
    assert values(fit) == pytest.approx(values(fit_wear(lives, LIMIT, STEADY_GAMMA)))
    assert fit.forecast(stuck).status == Status.NO_TREND


@pytest.mark.parametrize(
    ("ages", "levels", "expected"),
    [
        ([0, 1, 2], [1, 2.2, 3], 9),
        (range(40), 1 + np.arange(40) / 10, 71),
        (range(40), np.round(1 + np.arange(40) / 10), 71),
        (np.cumsum([0, 9, 12, 8, 11, 10, 7, 13]), range(8), 50),
        ([0, 1, 1 + 1e-9, 2, 3, 4], [1, 2, 2.2, 3.1, 4, 5], 7),
    ],
    ids=["three readings", "exact line", "coarse gauge", "fixed levels", "two at one time"],
)
def test_awkward_readings_of_one_asset_give_about_the_straight_line(ages, levels, expected):
    one = life(ages, levels)
    fit = fit_wear([one], LIMIT)
    check_lifetime(fit.forecast(one).lifetime)
    assert quantiles(fit, one)[1] == pytest.approx(expected, rel=0.2)
    assert fit.new_life().quantile(0.5) == pytest.approx(expected + one.ages[-1], rel=0.25)


def test_too_little_to_fit_is_said_plainly():
    with pytest.raises(TooFewReadings, match="three of one asset"):
        fit_wear([life([0, 1], [1, 2]), life([0], [1], "B")], LIMIT)
    with pytest.raises(NoTrend):
        fit_wear([life(range(5), [2] * 5)], LIMIT)
    with pytest.raises(WearlineError, match="no limit"):
        fit_wear(NOISY, None, STEADY_WIENER).forecast(NOISY[0])


def test_the_limit_is_learned_from_failures_and_a_running_asset_has_not_met_it():
    failed = [replace(one, failed=True) for one in gamma_fleet(8, size=6)]
    ends = [one.levels[-1] for one in failed]
    fit = fit_wear(failed, None, STEADY_GAMMA)
    assert fit.summary.limit.level == pytest.approx(np.mean(ends))
    assert fit.summary.limit.spread > np.std(ends)
    running = life([0, 60], [1, np.mean(ends)], "B")
    assert fit.forecast(running).lifetime.p_reached < 0.05
    stated = Limit(np.mean(ends), 1.0)
    assert fit.forecast(running, stated).lifetime.p_reached == pytest.approx(0.5, abs=0.05)


def test_a_large_kind_is_fitted_on_a_sample_that_recovers_the_truth():
    found = values(fit_wear(gamma_fleet(9, size=600), LIMIT, STEADY_GAMMA))
    assert found == pytest.approx({"c": 40 / 60, "b": 40 / 6, "alpha": 25}, rel=0.15)


def test_auto_turns_to_earlier_lives_where_no_process_has_their_shape():
    rng, lives = np.random.default_rng(10), []
    for number in range(8):
        ages = np.linspace(0, rng.uniform(60, 140), 40)
        stairs = np.interp(
            ages / ages[-1], [0, 0.15, 0.45, 0.6, 0.95, 1], [0, 4, 4.2, 8, 8.2, 10.1]
        )
        lives.append(life(ages, stairs + rng.normal(0, 0.03, 40), str(number)))
    fit = fit_wear(lives, Limit(10))
    assert fit.summary.model == "trajectory"
    assert "better than the wear processes" in restore_fit(fit.to_json()).summary.reason
