"""One model with its draws of the parameters, and the mixture that several of them forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.design import Design, log_sum
from wearline.models.wear.drawn_life import DrawnLife
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.outlook import Outlook
from wearline.models.wear.posterior import evaluate, resample, tempered

_RARE_VARIANT = 1e-3
# In standard deviations of log life: close together in the middle, and far out in the tails.
_KNOTS = np.sinh(np.linspace(-3.6, 3.6, 29))
_WIDEST_LOG_RANGE = 16.0
_FAN_CASES = 1024


@dataclass(frozen=True, eq=False)
class Belief:
    """A member's cases for one life. Those of a draw are neighbours, and their `weights` sum to 1.

    `firsts` is where each distinct draw's cases begin, and `rows` the distinct draw of each row.
    `pace` is the life's pace by its own readings, in standard errors (`score`) and, at the top
    of its range, relative to the kind's (`ceiling`).
    """

    outlook: Outlook
    weights: Floats
    firsts: np.ndarray
    rows: np.ndarray
    score: float
    ceiling: float
    geometric: bool

    @property
    def mass(self) -> Floats:
        """Each case's weight, counting a draw once for each row that it fills."""
        sizes = np.diff(self.firsts, append=self.weights.size)
        return self.weights * np.repeat(np.bincount(self.rows), sizes)


@dataclass(frozen=True, eq=False)
class Member:
    """`draws` has one equally likely point a row."""

    design: Design
    draws: Floats

    def believe(self, frame: Frame, series: Series, unseen: bool) -> Belief:
        """Weigh the variants by one life. A life `unseen` by the fit also weighs the draws."""
        with np.errstate(all="ignore"):
            state = evaluate(self.design, frame, series, self.draws)
            logs = np.nan_to_num(state.log_weights, nan=-1e30, neginf=-1e30)
            outlook, (pace, error) = state.outlook(), state.own_pace()
        totals = log_sum(logs)
        weights = np.exp(logs - totals[..., None, None])
        count = len(self.draws)
        rows = resample(tempered(totals[:, 0], count / 4), count) if unseen else np.arange(count)
        used = np.bincount(rows, minlength=count) > 0
        cases = np.flatnonzero((weights > _RARE_VARIANT) & used[:, None, None, None])
        firsts = np.flatnonzero(np.diff(cases // weights[0].size, prepend=-1))
        kept = weights.ravel()[cases]
        kept /= np.repeat(np.add.reduceat(kept, firsts), np.diff(firsts, append=cases.size))
        kind_pace = np.exp(self.draws[:, :1, None, None])
        return Belief(
            outlook.take(logs.shape, cases),
            kept,
            firsts,
            (np.cumsum(used) - 1)[rows],
            score=float(np.sum(weights * pace / error) / weights.sum()),
            ceiling=float(
                np.sum(weights * (np.maximum(pace, 0) + 2 * error) / kind_pace) / weights.sum()
            ),
            geometric=self.design.model == "gbm",
        )


def mixed_life(
    beliefs: Sequence[Belief], limits: Floats, shares: Floats, doubt: float
) -> DrawnLife:
    """The time to a limit that is one of `limits`, each known to a standard deviation `doubt`.

    `shares` are their chances; what they leave of 1 is the chance that it is already reached.
    """
    frame = beliefs[0].outlook.frame
    # A noisy reading shows the limit before the true level is there. The forecast spans both.
    early = frame.head_start(float(limits[0]), geometric=beliefs[0].geometric)
    limits, doubt = limits - frame.sign * early / 2, float(np.hypot(doubt, 0.4 * early))
    log_times = _log_times(beliefs, limits)
    times = np.append(0.0, np.exp(log_times))
    blocks = []
    for belief in beliefs:
        passed = belief.outlook.passed(times)
        reached = sum(
            share * belief.outlook.reached(passed, limit, doubt)
            for limit, share in zip(limits, shares, strict=True)
        )
        # Once reached is reached, even if the level may come back.
        reached = np.fmax.accumulate(reached + (1 - shares.sum()), axis=1)
        blocks.append(
            np.add.reduceat(reached * belief.weights[:, None], belief.firsts)[belief.rows]
        )
    rows = np.vstack(blocks).clip(0, 1).astype(np.float32)
    return DrawnLife(log_times + np.log(frame.age_unit), rows)


def _log_times(beliefs: Sequence[Belief], limits: Floats) -> Floats:
    """Knots that follow the mixture's own quantiles, so that every mode of it is resolved."""
    ends = limits[[0, -1]] if limits.size > 1 else limits
    typical = [belief.outlook.typical_life(end) for belief in beliefs for end in ends]
    middles, spreads = (np.concatenate([one[part].ravel() for one in typical]) for part in (0, 1))
    mass = np.concatenate([belief.mass for belief in beliefs for _ in ends])
    marks = np.concatenate([middles - spreads, middles + spreads])
    order = np.argsort(marks)
    shares = np.cumsum(np.tile(mass, 2)[order]) / (2 * mass.sum())
    low, high = np.interp([0.1, 0.9], shares, marks[order])
    reach = _KNOTS * max((high - low) / 2.2, 1e-5)
    # The outermost knots go far enough to tell late from never, however narrow the middle.
    inner = _WIDEST_LOG_RANGE * np.tanh(reach / _WIDEST_LOG_RANGE)
    return (low + high) / 2 + np.concatenate([[inner[0] - 3], inner, [inner[-1] + 3]])


def present(beliefs: Sequence[Belief]) -> tuple[float, float]:
    """The filtered level and its expected change per unit of the user's time."""
    total, level, trend = 0.0, 0.0, 0.0
    for belief in beliefs:
        outlook, mass = belief.outlook, belief.mass
        levels, rates = outlook.now()
        # Over a short span rather than at an instant, at which a new life's rate may be infinite.
        span = 0.01 * (1 - outlook.frame.opened)
        speed = outlook.passed(np.array([span])) / span / outlook.frame.age_unit
        total += mass.sum()
        level += mass @ levels.ravel()
        trend += mass @ (rates * speed).ravel()
    return float(level / total), float(trend / total)


def future_levels(beliefs: Sequence[Belief], ahead: Floats) -> Floats:
    """Equally likely levels at the times `ahead`, shaped (cases, ahead)."""
    rows = sum(belief.rows.size for belief in beliefs)
    blocks = []
    for belief in beliefs:
        count = _FAN_CASES * belief.rows.size // rows
        outlook = belief.outlook.take((belief.weights.size, 1), resample(belief.mass, count))
        # Multiples of these irrationals fill the unit square evenly.
        shares = (0.5 + np.multiply.outer([0.7548776662, 0.6180339887], np.arange(count))) % 1
        blocks.append(
            outlook.levels(outlook.passed(ahead / outlook.frame.age_unit), shares[:, :, None])
        )
    return np.vstack(blocks)
