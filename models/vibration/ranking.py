"""Which features follow wear. A life's features are shaped (snapshots, features)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats

DEFAULT_CUT = 0.3
_BEST_FEW = 3
_COMMON_LENGTH = 100
_SHORTEST_LIFE = 3
_SMOOTHED_PARTS = 10


@dataclass(frozen=True, eq=False)
class Ranking:
    """One score from 0 to 1 for each feature. The last two need two lives, and else are None."""

    monotonicity: Floats
    trendability: Floats | None = None
    prognosability: Floats | None = None

    @property
    def score(self) -> Floats:
        """The mean of the scores that are known."""
        scores = (self.monotonicity, self.trendability, self.prognosability)
        return np.mean([score for score in scores if score is not None], axis=0)

    def best(self, cut: float = DEFAULT_CUT, among: Sequence[int] = ()) -> list[int]:
        """The features that score above `cut`, best first, or the best few if none does."""
        score = self.score
        order = np.argsort(-score.round(12), kind="stable").tolist()
        order = [index for index in order if index in among or not among]
        return [index for index in order if score[index] > cut] or order[:_BEST_FEW]


def trailing_mean(values: Floats, window: int) -> Floats:
    """Each row's mean with up to `window − 1` rows before it, and never with a later one."""
    total = values.astype(float)
    # Not by cumulative sums, whose rounding would make a constant feature rise and fall.
    for lag in range(1, min(window, len(values))):
        total[lag:] += values[:-lag]
    return (total.T / np.minimum(np.arange(1, len(values) + 1), window)).T


def monotonicity(lives: Sequence[Floats]) -> Floats:
    """`|rises − falls| / (n − 1)`, averaged over lives."""
    scores = []
    for life in lives:
        steps = np.diff(life, axis=0)
        moved = np.abs(steps) > 1e-12 * np.abs(life[1:])
        scores.append(np.abs((np.sign(steps) * moved).mean(axis=0)))
    return np.mean(scores, axis=0)


def trendability(lives: Sequence[Floats]) -> Floats:
    """The smallest |correlation| between any two lives, each stretched to a common length."""
    grid = np.linspace(0, 1, _COMMON_LENGTH)
    curves = np.array(
        [[np.interp(grid, np.linspace(0, 1, len(life)), c) for c in life.T] for life in lives]
    )
    centred = curves - curves.mean(axis=2, keepdims=True)
    norm = np.linalg.norm(centred, axis=2, keepdims=True)
    varies = norm > 1e-10 * np.abs(curves).max(axis=2, keepdims=True)
    unit = np.divide(centred, norm, out=np.zeros_like(centred), where=varies)
    return np.abs(np.einsum("aft,bft->abf", unit, unit)).min(axis=(0, 1)).clip(max=1)


def prognosability(lives: Sequence[Floats]) -> Floats:
    """`exp(−std of final values / mean |final − first|)`: whether lives end at one level."""
    first, final = np.array([life[0] for life in lives]), np.array([life[-1] for life in lives])
    travel = np.abs(final - first).mean(axis=0)
    moved = travel > 1e-12 * np.abs(final).max(axis=0)
    return np.exp(-final.std(axis=0, ddof=1) / np.where(moved, travel, 1.0)) * moved


def rank(raw: Sequence[Floats], ended: Sequence[bool], window: int) -> Ranking:
    """Score features that are smoothed over `window`, or a tenth of the life if that is more.

    Between snapshots that lie close together noise decides every step, whatever the trend.
    Lives that have not `ended` stop at an arbitrary level, so prognosability leaves them out.
    """
    lives = [trailing_mean(life, max(window, len(life) // _SMOOTHED_PARTS)) for life in raw]
    usable = [life for life in lives if len(life) >= _SHORTEST_LIFE]
    whole = [
        life
        for life, over in zip(lives, ended, strict=True)
        if over and len(life) >= _SHORTEST_LIFE
    ]
    if not usable:
        return Ranking(np.zeros(lives[0].shape[1]))
    alike = whole if len(whole) > 1 else usable
    return Ranking(
        monotonicity(usable),
        trendability(alike) if len(alike) > 1 else None,
        prognosability(whole) if len(whole) > 1 else None,
    )
