"""How well a model would have forecast the kind's own lives, each left out in turn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life, Limit, Lives
from wearline.models.wear.belief import Belief, Member, case_rows, mixed_life
from wearline.models.wear.drawn_life import Correction
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.posterior import Posterior

_ORIGINS = np.array([0.3, 0.5, 0.7, 0.9])
_DRAWS = 16
# Forecasts from one life share its luck, so its four count as one or two: as one for a model's
# bias and when models are compared, since they err alike, and as two for the size of their misses.
_WORTH_OF_BIAS, _WORTH = 0.25, 0.5
# No model is exactly right. Before any trial its misses are expected to lie evenly on both sides,
# with this much of the variance that it claims, with the trust of this many independent trials.
_PRIOR_VARIANCE, _PRIOR_TRIALS = 1.25, 6.0
# A curve that only one life has drawn may be wrong, however closely the readings follow it: the
# standard deviation of log life that this adds. Each further life shares the risk.
_LONE_DOUBT = 0.25
# Readings vouch for the shape this many times their own wear ahead. For each factor e beyond
# that, intervals widen by this share.
_VOUCHED, _UNSEEN_WIDENING = 1.5, 0.2


@dataclass(frozen=True, eq=False)
class Trial:
    """From `past`, the life numbered `life` took `remaining` to reach `level`, `whole` in all."""

    life: int
    past: Series
    level: float
    remaining: float
    whole: float


@dataclass(frozen=True, eq=False)
class Record:
    """One model's results by trial: density and CDF at the truth, and the interval score."""

    densities: Floats
    shares: Floats
    scores: Floats

    @property
    def evidence(self) -> float:
        """The log score. The floor keeps one freak life from deciding between models."""
        return float(_WORTH_OF_BIAS * np.log(self.densities + 0.005).sum())


def trials_of(number: int, life: Life, frame: Frame, limit: Limit | None) -> list[Trial]:
    """Forecasts of the limit or, for a life that has not reached it, of its latest level."""
    wear = frame.sign * life.levels
    points = frame.sign * frame.condense(life).levels[:, 0]
    # A level that only a noisy reading has reached would make every forecast of it late.
    goal = points[-1] if frame.monotone or points.size < 3 else np.median(points[-3:])
    if limit is not None and wear[0] < frame.sign * limit.level <= points.max():
        goal = frame.sign * limit.level
    # A life ends midway between the first reading at a level and the true wear getting there.
    shown = min(goal + frame.head_start / 2, wear.max())
    after = int(np.argmax(wear >= shown))
    if after == 0 or wear[0] >= goal:
        return []
    end = np.interp(shown, wear[after - 1 : after + 1], life.ages[after - 1 : after + 1])
    whole = float(end - life.ages[0])
    counts = np.searchsorted(life.ages, life.ages[0] + whole * (_ORIGINS + 1e-9), side="right")
    return [
        Trial(
            number,
            frame.condense(Life(life.asset, life.ages[:count], life.levels[:count])),
            float(frame.sign * goal),
            float(end - life.ages[count - 1]),
            whole,
        )
        for count in np.unique(counts)
    ]


def run_trials(posterior: Posterior, frame: Frame, trials: Sequence[Trial]) -> Record:
    """Leaving a life out reweighs the posterior's points, which costs no new fit."""
    design = posterior.mode.design
    cases = {
        life: case_rows([Member(design, posterior.draws(_DRAWS, life))], frame)[0]
        for life in {trial.life for trial in trials}
    }
    results = []
    for trial in trials:
        belief = Belief(cases[trial.life], frame, trial.past, unseen=True)
        life = mixed_life([belief], np.array([trial.level]), np.ones(1), 0.0)
        truth = trial.remaining
        low, high = np.minimum(life.quantile([0.05, 0.95]), 20 * trial.whole)
        score = high - low + 20 * max(low - truth, truth - high, 0.0)
        # The chance of ending near the truth, per share of the life: inspections time it no better.
        near = 0.02 * trial.whole
        before, at, after = life.cdf([max(truth - near, 0.0), truth, truth + near])
        results.append(((after - before) / 0.04, at, score / trial.whole))
    return Record(*np.array(results).T)


def correction(
    records: Sequence[Record], weights: Floats, lives: Lives, limit: Limit | None
) -> Correction:
    """What the blend's misses and the extent of the wear seen say about its own error.

    The normal scores z of the truths would be standard normal under a right model. With n their
    worth and n₀ the prior's, the shift is `n·z̄ / (n + n₀)`, and the widening is the root of their
    variance around it, shrunk likewise. A few lives are no ground for promising more, so dates
    are never made later, nor intervals narrower.
    """
    shares = weights @ np.array([record.shares for record in records]) if records else np.empty(0)
    scores = ndtri(shares.clip(1e-3, 1 - 1e-3))
    shift = min(scores.sum() / (scores.size + _PRIOR_TRIALS / _WORTH_OF_BIAS), 0.0)
    squares = _WORTH * np.sum((scores - shift) ** 2) + _PRIOR_TRIALS * _PRIOR_VARIANCE
    variance = squares / (_WORTH * scores.size + _PRIOR_TRIALS)
    seen = np.array([np.ptp(life.levels) for life in lives])
    ahead = np.array([_beyond(life, limit) for life in lives])
    unseen = 1 + _UNSEEN_WIDENING * np.log(np.clip(ahead.min() / seen.max() / _VOUCHED, 1, 10))
    whole_lives = np.sum(seen / np.maximum(seen + ahead, 1e-300))
    return Correction(
        float(shift),
        float(np.sqrt(max(variance, 1.0)) * unseen),
        float(_LONE_DOUBT / max(whole_lives, 1.0)),
    )


def _beyond(life: Life, limit: Limit | None) -> float:
    """How far the limit lies outside the range of a life's readings."""
    if limit is None:
        return 0.0
    return float(max(limit.level - life.levels.max(), life.levels.min() - limit.level, 0.0))
