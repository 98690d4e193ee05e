"""From draws of a kind's parameters and one life's readings to that life's forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.cases import Cases, Future
from wearline.models.wear.design import Design
from wearline.models.wear.drawn_life import DrawnLife
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.posterior import evaluate, resample, tempered

# A draw's variants are thinned to at most this many. Each draw takes them at other quantiles, so
# together the draws still reach into the tails.
_VARIANTS_A_DRAW = 6
_GOLDEN = (np.sqrt(5) - 1) / 2
# In standard deviations of log life: close together in the middle, and far out in the tails.
_KNOTS = np.sinh(np.linspace(-3.2, 3.2, 21))
_WIDEST_LOG_RANGE = 16.0
_FAN_CASES = 1024
# The doubt about where a life ends, in head starts: half to either end, and some for scatter.
_SPANNING = 0.75


@dataclass(frozen=True, eq=False)
class Member:
    """One model of a blend. `draws` has one equally likely value of its parameters a row."""

    design: Design
    draws: Floats


def case_rows(members: Sequence[Member], frame: Frame) -> list[Cases]:
    """The members' cases, in one flat row for each way of evaluating them."""
    groups: dict[tuple[bool, bool], list[Cases]] = {}
    for member in members:
        cases = Cases.grid(member.design, frame, member.draws)
        groups.setdefault((cases.gamma, cases.exact), []).append(cases)
    return [Cases.row(grids) for grids in groups.values()]


class Belief:
    """A flat row of cases, weighed by one life. A life `unseen` by the fit also weighs the draws.

    A sample of the cases is kept. `mass` is their weight, which sums to the count of draws.
    `score` is the life's pace by its own readings, in standard errors, and `ceiling` the top of
    that pace's range as a share of the kind's. `levels` and `rates` are the cases' filtered
    levels, and their change per unit of the clock.
    """

    def __init__(self, cases: Cases, frame: Frame, series: Series, unseen: bool) -> None:
        assert cases.draw_of is not None
        draw_of, count = cases.draw_of, int(cases.draw_of[-1]) + 1
        with np.errstate(all="ignore"):
            self._state = evaluate(cases, frame, series)
            pace, error = self._state.own_pace()
        logs = np.fmax(self._state.log_weights, -1e30)
        tops = np.maximum.reduceat(logs, cases.firsts)
        weights = np.exp(logs - tops[draw_of])
        totals = np.bincount(draw_of, weights)
        self.rows = np.arange(count)
        if unseen:
            self.rows = resample(tempered(tops + np.log(totals), count / 4), count)
        # Each draw's variants fill one unit of this scale.
        edges = np.cumsum(weights / totals[draw_of])
        quantiles = np.arange(_VARIANTS_A_DRAW) + (0.5 + _GOLDEN * np.arange(count)[:, None]) % 1
        picks = np.searchsorted(edges, self.rows[:, None] + quantiles / _VARIANTS_A_DRAW)
        picked = np.bincount(picks.ravel())
        self._kept = kept = np.flatnonzero(picked)
        self._picks = np.searchsorted(kept, picks)
        self.mass = picked[kept] / _VARIANTS_A_DRAW
        self.future = self._state.future(kept)
        self.levels, self.rates = self.future.now()
        pace, error, typical = pace[kept], error[kept], cases.arrays["typical"][kept]
        self.score = float(self.mass @ (pace / error)) / count
        self.ceiling = float(self.mass @ ((np.maximum(pace, 0) + 2 * error) / typical)) / count

    def by_draw(self, values: Floats) -> Floats:
        """The mean of `values`, shaped (times, cases), within each draw: (draws, times)."""
        return values.T.take(self._picks.T, axis=0).sum(axis=0) / _VARIANTS_A_DRAW

    def sampled(self, count: int) -> Future:
        """`count` equally likely cases."""
        return self._state.future(self._kept[resample(self.mass, count)])


def mixed_life(
    beliefs: Sequence[Belief], limits: Floats, shares: Floats, doubt: float
) -> DrawnLife:
    """The time to a limit that is one of `limits`, each known to a standard deviation `doubt`.

    `shares` are their chances; what they leave of 1 is the chance that it is already reached.
    """
    frame = beliefs[0].future.frame
    if frame.head_start:
        # A noisy reading shows the limit before the true level is there, and either may be taken
        # for the end of the life. So the end lies midway, with a doubt that spans both.
        level = beliefs[0].mass @ beliefs[0].levels / beliefs[0].rows.size
        early = (frame.sign * (limits - level)).clip(0, frame.head_start)
        limits, doubt = limits - frame.sign * early / 2, np.hypot(doubt, _SPANNING * early[0])
    with np.errstate(over="ignore"):
        log_times = _log_times(beliefs, limits)
        times = np.append(0.0, np.exp(log_times))
        blocks = []
        for belief in beliefs:
            passed, reached = belief.future.passed(times), 1 - shares.sum()
            for limit, share in zip(limits, shares, strict=True):
                reached = reached + share * belief.future.reached(passed, limit, doubt)
            # Once reached is reached, even if the level may come back.
            blocks.append(belief.by_draw(np.fmax.accumulate(reached)))
    rows = np.concatenate(blocks).clip(0, 1).astype(np.float32)
    return DrawnLife(log_times + np.log(frame.age_unit), rows)


def _log_times(beliefs: Sequence[Belief], limits: Floats) -> Floats:
    """Knots placed by the mixture's own middle and width."""
    ends = limits[[0, -1]] if limits.size > 1 else limits
    marks = np.concatenate([b.future.likely_lives(end).ravel() for b in beliefs for end in ends])
    mass = np.concatenate([b.mass for b in beliefs for _ in range(2 * ends.size)])
    order = np.argsort(marks)
    shares = np.cumsum(mass[order])
    low, high = np.log(np.interp([0.1, 0.9], shares / shares[-1], marks[order].clip(1e-9, 1e9)))
    reach = _KNOTS * max((high - low) / 2.2, 1e-5)
    # The outermost knots go far enough to tell late from never, however narrow the middle.
    inner = _WIDEST_LOG_RANGE * np.tanh(reach / _WIDEST_LOG_RANGE)
    return (low + high) / 2 + np.concatenate([[inner[0] - 3], inner, [inner[-1] + 3]])


def present(beliefs: Sequence[Belief]) -> tuple[float, float]:
    """The filtered level and its expected change per unit of the user's time."""
    total, level, trend = 0, 0.0, 0.0
    for belief in beliefs:
        future = belief.future
        # Over a short span rather than at an instant, at which a new life's rate may be infinite.
        span = 0.01 * (1 - future.frame.opened)
        total += belief.rows.size
        level += float(belief.mass @ belief.levels)
        moved = belief.mass @ (belief.rates * future.passed(np.array([span]))[0])
        trend += float(moved) / span / future.frame.age_unit
    return level / total, trend / total


def future_levels(beliefs: Sequence[Belief], ahead: Floats) -> Floats:
    """Equally likely levels at the times `ahead`, shaped (ahead, cases)."""
    rows = sum(belief.rows.size for belief in beliefs)
    blocks = []
    for belief in beliefs:
        count = _FAN_CASES * belief.rows.size // rows
        future = belief.sampled(count)
        # Multiples of these irrationals fill the unit square evenly.
        shares = (0.5 + np.multiply.outer([0.7548776662, _GOLDEN], np.arange(count))) % 1
        with np.errstate(over="ignore"):
            blocks.append(future.levels(future.passed(ahead / future.frame.age_unit), shares))
    return np.hstack(blocks)
