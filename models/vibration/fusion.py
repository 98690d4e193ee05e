"""Several features fused into one indicator that starts at 0 and rises with wear."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.vibration.features import NAMES, amplified
from wearline.models.vibration.ranking import DEFAULT_CUT, rank, trailing_mean

DEFAULT_WINDOW = 3
"""Short, because the wear models filter noise themselves and a longer mean only makes them late."""
DEFAULT_TRAINING = 0.4
FEWEST_SNAPSHOTS = 8
"""A kind needs one life with this many before a fusion is learned."""

_FEWEST_IN_TRAINING = 5
_SIZES = [NAMES.index(name) for name in ("std", "peak_to_peak", "rms", "energy", "peak")]


@dataclass(frozen=True)
class Fusion:
    """`indicator = Σ weight · (feature's trailing mean over window) − offset`.

    A reading depends on no later snapshot, so new snapshots never move the indicator's past.
    """

    weights: Mapping[str, float]
    offset: float
    window: int = DEFAULT_WINDOW

    def level(self, smoothed: Floats) -> Floats:
        """The indicator of features that are smoothed already."""
        terms = (weight * smoothed[..., NAMES.index(n)] for n, weight in self.weights.items())
        return np.asarray(sum(terms)) - self.offset

    def indicator(self, life: Floats) -> Floats:
        """One reading for each row of `life`, which is shaped (snapshots, features)."""
        return self.level(trailing_mean(life, self.window))

    def level_at(self, typical: Floats, feature: str, value: float) -> float:
        """The indicator once vibration like `typical` has grown until `feature` is `value`.

        This turns a limit such as "a peak of 20 g" into the indicator's own unit.
        """
        return float(self.level(amplified(typical, value / typical[NAMES.index(feature)])))

    def growth_to(self, typical: Floats, level: float) -> float | None:
        """How many times larger than `typical` vibration is when the indicator is at `level`.

        None where growth alone does not take it there, as with kurtosis for the only feature.
        """
        factors = np.geomspace(0.05, 1000, 600)
        levels = self.level(np.array([amplified(typical, factor) for factor in factors]))
        crossings = np.flatnonzero((levels[:-1] < level) & (levels[1:] >= level))
        if not crossings.size:
            return None
        around = slice(crossings[-1], crossings[-1] + 2)
        return float(np.interp(level, levels[around], factors[around]))


def training_part(life: Floats, share: float) -> Floats:
    """The early snapshots of a life."""
    return life[: max(_FEWEST_IN_TRAINING, math.ceil(share * len(life)))]


def early_level(lives: Sequence[Floats], share: float = DEFAULT_TRAINING) -> Floats:
    """Each feature's median over the early part of `lives`."""
    return np.median(np.concatenate([training_part(life, share) for life in lives]), axis=0)


def learn_fusion(
    lives: Sequence[Floats],
    ended: Sequence[bool],
    chosen: Sequence[str] = (),
    window: int = DEFAULT_WINDOW,
    cut: float = DEFAULT_CUT,
    training: float = DEFAULT_TRAINING,
) -> Fusion:
    """The first principal component of the `chosen` features, or else of the best ranked.

    They are smoothed, then standardised on the first `training` share of each life, so one unit
    of the indicator is about the scatter of a healthy machine. Where the best ranked give an
    indicator that does not rise as vibration grows, no limit could be told in the sensor's unit,
    so the choice is made again among the features that measure size.
    """
    longest = max(map(len, lives), default=0)
    if longest < FEWEST_SNAPSHOTS:
        raise WearlineError(
            f"An indicator needs {FEWEST_SNAPSHOTS} snapshots of one life, and there are {longest}."
        )
    if chosen:
        return _first_component(lives, [NAMES.index(name) for name in chosen], window, training)
    scores = rank(lives, ended, window)
    fusion = _first_component(lives, scores.best(cut), window, training)
    sizes = [weight for name, weight in fusion.weights.items() if NAMES.index(name) in _SIZES]
    if sizes and min(sizes) > 0:
        return fusion
    fusion = _first_component(lives, scores.best(cut, _SIZES), window, training)
    # A machine that is running in gets quieter, which is not wear.
    rising = Fusion({name: abs(w) for name, w in fusion.weights.items()}, 0.0, window)
    return replace(rising, offset=float(np.median([rising.level(life[0]) for life in lives])))


def _first_component(
    lives: Sequence[Floats], chosen: list[int], window: int, training: float
) -> Fusion:
    smoothed = [trailing_mean(life, window) for life in lives]
    early = np.concatenate([training_part(life, training) for life in smoothed])[:, chosen]
    spread = early.std(axis=0, ddof=1)
    varies = spread > 1e-9 * np.abs(early).max(axis=0)
    if not varies.any():
        raise WearlineError(
            "The features do not vary over the early snapshots, so they cannot be standardised. "
            "Choose other features, or a longer training part."
        )
    columns, early, spread = np.array(chosen)[varies], early[:, varies], spread[varies]
    standard = (early - early.mean(axis=0)) / spread
    component = np.linalg.eigh(standard.T @ standard).eigenvectors[:, -1]
    # Each feature is signed by its own trend. While a machine runs in, its level falls as its
    # kurtosis rises, and the component's own signs would let the two cancel once both rise.
    centred = (life[:, columns] - life[:, columns].mean(axis=0) for life in smoothed)
    rise = sum(np.linspace(-1, 1, len(life)) @ life for life in centred)
    weights = np.copysign(component, rise) / spread
    return Fusion(
        {NAMES[column]: float(weight) for column, weight in zip(columns, weights, strict=True)},
        float(np.median([life[0, columns] @ weights for life in smoothed])),
        window,
    )
