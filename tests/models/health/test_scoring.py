import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import matthews_corrcoef, roc_auc_score

from wearline.models.errors import WearlineError
from wearline.models.health.aggregation import Index, Inputs
from wearline.models.health.alarms import Rule, fault_for_rate, held
from wearline.models.health.early_warning import early_warning
from wearline.models.health.scoring import Confusion, Record, Trace, roc
from wearline.models.health.timing import DAY, HOUR, YEAR
from wearline.models.health.tuning import Grid, suggest


def record(value, failures=(), spacing=HOUR):
    time = np.arange(len(value)) * spacing
    index = Index(time, np.array(value), np.isnan(value), time < YEAR)
    return Record(Inputs([index]), np.array(failures, dtype=float))


def fleet(seed, rise, count=4):
    rng = np.random.default_rng(seed)
    records = []
    for _ in range(count):
        value = rng.gamma(4, 0.04, 730)
        days = rng.choice(np.arange(20, 730, 30), 4, replace=False)
        for day in days:
            value[day - 6 : day + 1] += rise
        records.append(record(value, np.sort(days + 0.99) * DAY, DAY))
    return records


def test_matches_the_published_mcc():
    confusion = Confusion(tp=13, fp=69, fn=22, tn=505)
    assert confusion.mcc == pytest.approx(0.171290, abs=1e-6)
    assert (confusion.accuracy, confusion.error_rate) == (518 / 609, 91 / 609)
    assert (confusion.true_positive_rate, confusion.false_positive_rate) == (13 / 35, 69 / 574)


@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), max_size=40))
def test_mcc_and_roc_match_scikit_learn(rows):
    peaks, positive = map(np.array, zip(*rows, (2, True), (3, False), strict=True))
    assert roc(peaks.astype(float), positive).area == pytest.approx(roc_auc_score(positive, peaks))
    assert Confusion.of(peaks > 2, positive).mcc == pytest.approx(
        matthews_corrcoef(positive, peaks > 2)
    )


def test_a_month_counted_day_by_day():
    value = np.full(30 * 24, 0.1)
    value[[2 * 24, 17 * 24 + 6]] = 0.9
    value[5 * 24 : 8 * 24] = np.nan
    score = Trace.of(record(value, [20.5 * DAY]), Rule()).score(0.5)
    assert score.confusion == Confusion(tp=1, fp=1, fn=6, tn=19)
    assert (score.caught, score.median_warning) == (1, 3.25 * DAY)
    assert score.false_alarms_a_year == pytest.approx(365.25 / 27)


def test_an_alarm_after_the_failure_catches_nothing_and_a_failure_in_a_gap_is_unseen():
    value = np.full(30 * 24, 0.1)
    value[10 * 24 + 20] = 0.9
    score = Trace.of(record(value, [10.5 * DAY, 90 * DAY]), Rule()).score(0.5)
    assert [(o.seen, o.warning) for o in score.outcomes] == [(True, None), (False, None)]


@given(st.lists(st.floats(0, 2), min_size=1, max_size=30), st.integers(1, 9))
def test_a_level_must_hold_for_every_reading_of_the_run(values, persist):
    expected = [
        min(values[row - persist + 1 : row + 1]) if row >= persist - 1 else 0
        for row in range(len(values))
    ]
    assert held(np.array(values), persist).tolist() == expected


@pytest.mark.parametrize("days", [30, 365, 2000])
def test_the_default_fault_threshold_gives_about_the_wanted_alarms_and_no_more(days):
    rng = np.random.default_rng(0)
    start = np.arange(days) * DAY
    faults = [fault_for_rate(start, rng.exponential(size=days), DAY, 4) for _ in range(300)]
    assert 2 < 365.25 * np.exp(-np.array(faults)).mean() <= 4


def test_a_real_sign_is_found_on_assets_left_out():
    held_out = suggest(fleet(0, rise=0.8), Rule()).held_out
    assert held_out.score.confusion.mcc > 0.8
    assert held_out.score.caught == 16
    assert held_out.beats_chance


def test_noise_does_not_beat_chance():
    assert sum(suggest(fleet(seed, 0), Rule()).held_out.beats_chance for seed in range(10)) <= 1


def test_the_asset_left_out_has_no_say_in_its_thresholds():
    records = fleet(0, rise=0.3)
    changed = [record(np.full(730, 5.0), [100 * DAY], DAY), *records[1:]]
    assert Grid(records, Rule()).best(without=[0]) == Grid(changed, Rule()).best(without=[0])
    assert Grid(records, Rule()).best() != Grid(changed, Rule()).best()


def test_a_lone_asset_is_scored_on_the_half_left_out():
    score = suggest(fleet(1, rise=0.8, count=1), Rule()).held_out.score
    assert (score.confusion.steps, score.failures) == (730, 4)


def test_without_failures_the_suggestion_comes_from_the_wanted_alarms():
    value = np.random.default_rng(0).exponential(size=365)
    suggestion = suggest([record(value, spacing=DAY)], Rule(alarms_a_year=12))
    assert suggestion.held_out is None
    assert 8 <= (value > suggestion.rule.fault).sum() <= 12
    with pytest.raises(WearlineError, match="nothing to suggest"):
        suggest([record(value[:3])], Rule())


def test_the_classifier_wins_where_the_sign_is_a_small_lasting_shift():
    rng = np.random.default_rng(0)
    records = []
    for _ in range(4):
        value = rng.exponential(0.15, 730 * 24)
        for day in (200, 500):
            value[(day - 6) * 24 : (day + 1) * 24] += 0.12
        records.append(record(value, [200.999 * DAY, 500.999 * DAY]))
    result = early_warning(records, Rule())
    assert result.is_better
    assert result.chance[0][200] > 0.2 > 10 * result.chance[0][100]


def test_the_classifier_is_not_offered_on_noise_or_without_failures():
    assert not early_warning(fleet(0, rise=0), Rule()).is_better
    with pytest.raises(WearlineError, match="failure log"):
        early_warning([record(np.ones(100))], Rule())
