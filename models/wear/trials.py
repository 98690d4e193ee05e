"""How well a model would have forecast the kind's own lives, each left out in turn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life, Limit
from wearline.models.wear.belief import Belief, Member, case_rows, mixed_life
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.posterior import Posterior

_ORIGINS = np.array([0.3, 0.5, 0.7, 0.9])
_DRAWS = 16
# Forecasts from one life share its luck, so its four count as one or two: as one when models
# are compared, since they err alike, and as two for the size of their misses.
_WORTH_COMPARING, _WORTH = 0.25, 0.5
# No model is exactly right. Before any trial its misses are expected to have this much of the
# variance that it claims, with the trust of this many independent trials.
_PRIOR_VARIANCE, _PRIOR_TRIALS = 1.1, 6.0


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
        return float(_WORTH_COMPARING * np.log(self.densities + 0.005).sum())


def trials_of(number: int, life: Life, frame: Frame, limit: Limit | None) -> list[Trial]:
    """Forecasts of the limit or, for a life that has not reached it, of its latest level."""
    wear = frame.sign * life.levels
    points = frame.sign * frame.condense(life).levels[:, 0]
    # A level that only a noisy reading has reached would make every forecast of it late.
    goal = points[-1] if frame.monotone or points.size < 3 else np.median(points[-3:])
    if limit is not None and wear[0] < frame.sign * limit.level <= points.max():
        goal = frame.sign * limit.level
    after = int(np.argmax(wear >= goal))
    if after == 0:
        return []
    end = np.interp(goal, wear[after - 1 : after + 1], life.ages[after - 1 : after + 1])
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


def widening(records: Sequence[Record], weights: Floats) -> float:
    """How much wider the blend's intervals had to be. They are never made narrower."""
    if not records:
        return float(np.sqrt(_PRIOR_VARIANCE))
    shares = weights @ np.array([record.shares for record in records])
    misses = ndtri(shares.clip(1e-3, 1 - 1e-3)) ** 2
    trials = _WORTH * misses.size
    variance = (trials * misses.mean() + _PRIOR_TRIALS * _PRIOR_VARIANCE) / (trials + _PRIOR_TRIALS)
    return float(np.sqrt(max(variance, 1.0)))
