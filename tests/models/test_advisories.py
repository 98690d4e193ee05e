from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.advisories import Sign, Standing, State, after_action, after_check, sign_of
from wearline.models.errors import WearlineError

NOW = datetime(2026, 6, 15, tzinfo=UTC)
DAY = timedelta(days=1)


@given(st.lists(st.floats(0.071, 0.2), max_size=30))
def test_a_value_that_hovers_around_its_threshold_never_ends_the_advisory(values):
    standing = Standing()
    for day, value in enumerate(values):
        standing = after_check(standing, sign_of(value, 0.1), NOW + day * DAY)
    assert standing == Standing()


def test_the_cause_must_stay_away_for_a_day():
    standing = Standing()
    for hours, sign in (
        (0, Sign.NORMAL),
        (20, Sign.ABNORMAL),
        (21, Sign.NORMAL),
        (44, Sign.NORMAL),
    ):
        standing = after_check(standing, sign, NOW + timedelta(hours=hours))
        assert standing.state is State.NEW
    assert after_check(standing, Sign.NORMAL, NOW + 2 * DAY) == Standing(State.CLEARED, False)


def test_a_snoozed_advisory_comes_back_on_time():
    snoozed = after_action(Standing(), State.SNOOZED, NOW + 7 * DAY)
    assert after_check(snoozed, Sign.ABNORMAL, NOW + 6 * DAY).state is State.SNOOZED
    assert after_check(snoozed, Sign.ABNORMAL, NOW + 7 * DAY) == Standing()


def test_a_closed_advisory_stays_closed_and_latched_until_its_cause_has_gone():
    closed = after_action(Standing(), State.CLOSED)
    assert after_check(closed, Sign.ABNORMAL, NOW) == Standing(State.CLOSED, latched=True)
    settling = after_check(closed, Sign.NORMAL, NOW)
    assert after_check(settling, Sign.NORMAL, NOW + DAY) == Standing(State.CLOSED, latched=False)
    with pytest.raises(WearlineError, match="already closed"):
        after_action(closed, State.ACKNOWLEDGED)
