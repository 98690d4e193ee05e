import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from support.lifetime_contract import check_lifetime

from wearline.models.errors import WearlineError
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.states.chain import generator
from wearline.models.states.fit import TypedRate, fit_states, fit_steps
from wearline.models.states.likelihood import Likelihood
from wearline.models.states.order import guess_order, runs_backward, scale_for
from wearline.models.states.scale import Scale
from wearline.models.states.steps import GradedLife, Inspection, Steps

ABCD = Scale.of("abcd")
CAV = Scale.of("1234", ["1-2", "1-4", "2-1", "2-3", "2-4", "3-2", "3-4"])
SMALL = ("aabbcd", "abccd", "aaabcc", "abbd", "aaccd", "abbbc")


def lives_of(*histories, gap=1.0):
    """Each history is a grade a letter, one `gap` apart."""
    return [
        GradedLife(f"P{n}", [Inspection(i * gap, g, f"row {i + 1}") for i, g in enumerate(grades)])
        for n, grades in enumerate(histories, 1)
    ]


def read(path, asset, unit=1.0, exact=None):
    return [
        GradedLife(
            str(name),
            [
                Inspection(time * unit, str(state), "", state == exact)
                for time, state in zip(rows.years, rows.state, strict=True)
            ],
        )
        for name, rows in pd.read_csv(path).groupby(asset)
    ]


def values(fit):
    return np.array([rate.value for rate in fit.rates])


@pytest.mark.parametrize("unit", [1.0, 365.25, 8760.0])
def test_motors_match_the_reference_in_years_days_and_hours(public_data, unit):
    lives = read(public_data / "condition-states/motors.csv", "motor", unit)
    fit, _ = fit_states(lives, Scale.of(guess_order(lives)))
    expected = [0.494825, 0.61683, 1.140479, 2.042184, 3.171025]
    np.testing.assert_allclose(values(fit) * unit, expected, atol=5.1e-7)
    assert fit.log_likelihood == pytest.approx(-346.14662, abs=5e-6)
    assert not fit.warnings


def test_cav_matches_msm(public_data):
    fit, _ = fit_states(read(public_data / "condition-states/cav.csv", "PTNUM", exact=4), CAV)
    expected = [0.12787, 0.04250, 0.22512, 0.34261, 0.04021, 0.13062, 0.30648]
    np.testing.assert_allclose(values(fit), expected, atol=1e-4)
    assert -2 * fit.log_likelihood == pytest.approx(3968.798, abs=5e-4)


def test_two_states_match_the_binomial_closed_form():
    fit, _ = fit_states(lives_of(*["aa"] * 30, *["ab"] * 10, gap=2.0), Scale.of("ab"))
    rate, error = -math.log(0.75) / 2, math.sqrt(0.25 / 0.75 / 40) / 2
    found = fit.rates[0]
    assert found.value == pytest.approx(rate)
    assert found.high == pytest.approx(rate * math.exp(1.959964 * error / rate), rel=1e-4)


def test_exact_failures_give_failures_over_time_at_risk():
    lives = [
        GradedLife("P", [Inspection(0, "a", ""), Inspection(time, grade, "", grade == "b")])
        for time, grade in [(100, "b"), (300, "b"), (50, "b"), (550, "a")]
    ]
    fit, _ = fit_states(lives, Scale.of("ab"))
    assert fit.rates[0].value == pytest.approx(3 / 1000)
    assert fit.log_likelihood == pytest.approx(3 * math.log(0.003) - 3)


@given(st.integers(0, 10_000))
def test_likelihood_and_gradient_match_scipy_expm(seed):
    rng = np.random.default_rng(seed)
    origins, ends = rng.integers(0, 3, 12), rng.integers(0, 4, 12)
    rows = np.column_stack([origins, ends, rng.lognormal(0, 1, 12), ends == 3])
    likelihood = Likelihood(Steps.tally(rows), CAV)

    def direct(log_rates):
        matrix = generator(4, CAV.moves, np.exp(log_rates))
        chances = [
            (expm(matrix * gap / likelihood.unit) @ (matrix if exact else np.eye(4)))[
                int(a), int(b)
            ]
            for a, b, gap, exact in rows
        ]
        return np.log(chances).sum()

    point, direction = rng.normal(0, 1, (2, 7))
    value, slope = likelihood(point)
    assert value == pytest.approx(direct(point))
    change = (direct(point + 1e-5 * direction) - direct(point - 1e-5 * direction)) / 2e-5
    assert slope @ direction == pytest.approx(change, abs=1e-4)


@pytest.mark.parametrize("histories", [SMALL, ("aabb", "aaab", "abbb")])
def test_the_fit_and_forecast_ignore_the_time_unit_and_row_order(histories):
    fit, _ = fit_states(lives_of(*histories), ABCD)
    lives = [GradedLife(x.asset, x.inspections[::-1]) for x in lives_of(*histories, gap=8760)]
    hours, _ = fit_states(lives[::-1], ABCD)
    np.testing.assert_allclose(hours.draws * 8760, fit.draws, rtol=1e-4)


def test_rates_a_million_times_apart_are_recovered():
    true, rows = np.array([1e-3, 1e3]), []
    for origin, gap in enumerate(1 / true):
        chances = expm(generator(3, [(0, 1), (1, 2)], true) * gap)[origin]
        rows += [
            (origin, end, gap, 0) for end, p in enumerate(chances) for _ in range(round(999 * p))
        ]
    fit = fit_steps(Steps.tally(np.array(rows)), Scale.of("abc"), {})
    np.testing.assert_allclose(values(fit), true, rtol=0.01)


def test_the_forecast_carries_the_uncertainty_of_the_rates():
    few, many = (fit_states(lives_of(*SMALL * n), ABCD)[0] for n in (1, 100))
    check_lifetime(few.life(0))
    assert few.life(0).cdf_per_draw([3.0]).shape == (SHARED_DRAWS, 1)
    plain = few.life(0, plain=True).quantile([0.01, 0.99])
    assert few.life(0).quantile(0.99) > 1.1 * plain[1]
    np.testing.assert_allclose(many.life(0).quantile([0.01, 0.99]), plain, rtol=0.01)


def test_a_state_never_left_gets_the_rule_of_three_and_no_forecast():
    fit, _ = fit_states(lives_of("aaaaaa", "aaaaaa"), Scale.of("ab"))
    rate = fit.rates[0]
    assert (rate.basis, rate.value, rate.low) == ("never seen", 0, 0)
    assert rate.high == pytest.approx(math.log(20) / 10, rel=3e-3)
    with pytest.raises(WearlineError, match="type the rates in"):
        fit.life(0)


def test_an_asset_is_not_immortal_because_none_has_failed_yet():
    fit, _ = fit_states(lives_of("aabb", "aaab", "abbb"), ABCD)
    assert [rate.basis for rate in fit.rates] == ["fitted", "never seen", "unknown"]
    assert "b → c" in fit.warnings[0]
    assert fit.life(1).p_never == 0
    check_lifetime(fit.life(1))


@pytest.mark.parametrize("copies", [1, 3000])
def test_a_state_never_seen_gets_a_lower_bound(copies):
    histories = ("aacd", "acc", "aaaccd") * copies
    fit, _ = fit_states(lives_of(*histories), ABCD)
    without, _ = fit_states(lives_of(*histories), Scale.of("acd"))
    assert (fit.rates[1].basis, fit.rates[1].high) == ("too fast", np.inf)
    assert fit.rates[1].low > 1
    for ours, theirs in zip(fit.rates[::2], without.rates, strict=True):
        assert (ours.value, ours.high) == pytest.approx((theirs.value, theirs.high), rel=0.01)


def test_one_inspection_per_asset_names_the_assets_and_rows():
    with pytest.raises(WearlineError, match=r"only one inspection \(P1, row 1; P2, row 1\)"):
        fit_states(lives_of("a", "b"), ABCD)


def test_typed_rates_need_no_history_and_match_the_reference_stays():
    scale, per_hour = Scale.of("543210"), [3.78e-5, 4.70e-5, 8.76e-5, 1.423e-4, 3.517e-4]
    fit, _ = fit_states(
        lives_of("4"), scale, dict(zip(scale.moves, map(TypedRate, per_hour), strict=True))
    )
    stays = fit.mean_stays()[:, 0] / 8760
    np.testing.assert_allclose(stays, [3.0200, 2.4288, 1.3031, 0.8022, 0.3246, np.inf], atol=5e-5)


def test_a_typed_rate_keeps_its_value_and_doubt_beside_fitted_ones():
    fit, _ = fit_states(lives_of(*SMALL), ABCD, {(2, 3): TypedRate(0.5, factor=3)})
    assert [rate.basis for rate in fit.rates] == ["fitted", "fitted", "typed"]
    np.testing.assert_allclose(fit.mean_stays()[2], [2, 2 / 3, 6], rtol=1e-6)


def test_an_unknown_grade_names_the_asset_and_row():
    with pytest.raises(WearlineError, match='P2, row 3: the grade "x" is not one of'):
        fit_states(lives_of("abc", "abx"), ABCD)


def test_an_improvement_is_named_and_taken_as_a_renewal():
    fit, _ = fit_states(lives_of(*SMALL, "abcabb"), ABCD)
    split, _ = fit_states(lives_of(*SMALL, "abc", "abb"), ABCD)
    assert "P7, row 4 (c → a)" in fit.warnings[0]
    np.testing.assert_allclose(values(fit), values(split))


def test_a_change_that_no_transition_allows_names_the_asset_and_row():
    with pytest.raises(WearlineError, match=r"P1, row 2: .* Allow a-c"):
        fit_states(lives_of("ac"), Scale.of("abc", ["a-b"]))


def test_of_two_grades_at_one_time_the_worse_is_used():
    seen = [Inspection(0, "a", "row 2"), Inspection(1, "a", "row 3"), Inspection(1, "b", "row 4")]
    fit, steps = fit_states([GradedLife("P", seen)], ABCD)
    assert steps.ends.tolist() == [1]
    assert "P, row 3" in fit.warnings[0]


def test_expected_counts_equal_the_observed_where_the_model_is_saturated():
    fit, steps = fit_states(lives_of(*["aa"] * 6, *["ab"] * 4), Scale.of("ab"))
    observed, expected = fit.counts(steps)
    assert observed.tolist() == [[6, 4], [0, 0]]
    np.testing.assert_allclose(expected, observed, atol=1e-5)


@given(st.lists(st.text("abcd", min_size=2, max_size=5), min_size=1, max_size=3))
def test_any_history_gives_a_sound_result_or_a_message(histories):
    try:
        fit, _ = fit_states(lives_of(*histories), ABCD)
        median = fit.life(0).quantile(0.5)
    except WearlineError:
        return
    assert 0 < median < np.inf
    assert all(rate.value is None or rate.low <= rate.value <= rate.high for rate in fit.rates)


@pytest.mark.parametrize(
    ("histories", "order"),
    [(("5543", "432"), "5432"), (("1123", "2134"), "1234"), (("xkk", "mmx", "mkb"), "mxkb")],
)
def test_the_order_is_guessed_from_how_assets_move(histories, order):
    lives = lives_of(*histories)
    assert guess_order(lives) == tuple(order)
    assert runs_backward(lives * 3, order[::-1])
    assert not runs_backward(lives * 3, order)


@pytest.mark.parametrize(
    ("histories", "order"),
    [
        (("gfpxgfxg", "ggfxgpxg", "pxgf"), "gfpx"),
        ((["Failed", "Good", "Poor"], ["Failed", "Good"]), ("Good", "Poor", "Failed")),
    ],
)
def test_unlogged_renewals_do_not_turn_an_order_of_words(histories, order):
    assert guess_order(lives_of(*histories)) == tuple(order)


@pytest.mark.parametrize(
    ("odd", "order"), [("x", "123"), ("22", "123"), ("2.5", "123"), ("5", "1235")]
)
def test_a_slip_on_a_numbered_scale_is_no_state(odd, order):
    assert guess_order(lives_of(*["11223"] * 8, ["1", odd])) == tuple(order)


def test_a_rare_word_is_named_with_its_asset_and_row():
    _, (_, note) = scale_for(lives_of(*["aabbc"] * 8, "abvc"), (), ())
    assert 'P9, row 3 ("v")' in note


def test_grades_match_whatever_their_case_padding_or_decimals():
    scale = Scale.of(["Like-new", "-1", "2.0"], ["like-new--1", " -1 - 2"])
    assert scale.moves == ((0, 1), (1, 2))
    assert [scale.find(grade) for grade in (" LIKE-NEW ", -1.0, "2,0", "3")] == [0, 1, 2, None]


@pytest.mark.parametrize(
    ("order", "transitions", "cause"),
    [("a", [], "2 to 20"), ("aA", [], "twice"), ("a b", [], "no name"), ("ab", ["a-a"], "a-b")],
)
def test_a_bad_scale_says_why(order, transitions, cause):
    with pytest.raises(WearlineError, match=cause):
        Scale.of(order, transitions)
