"""Operating regimes: the few distinct ways in which a machine is run."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats

_MOST_LEVELS = 12
_FEWEST_ROWS, _MOST_ROWS = 10, 4000
_GAP = 0.04
"""A gap between neighbouring values of this share of a condition's range parts two levels."""
_EXPLAINED = 0.8
"""The share of the signals' row-to-row change that a column must explain to be taken unasked."""


@dataclass(frozen=True, eq=False)
class Regimes:
    """`centres` has a row a regime: the usual value of each condition, in units of `scales`."""

    centres: Floats
    scales: Floats

    @classmethod
    def learn(cls, conditions: Floats) -> "Regimes":
        """One regime for each common combination of the conditions' distinct levels.

        A condition that varies smoothly, such as load, makes no regimes.
        """
        scales = np.ones(conditions.shape[1])
        codes = np.zeros(len(conditions), dtype=int)
        for place, column in enumerate(conditions.T):
            levels = _levels(column)
            scales[place] = np.ptp(column) if levels.any() else np.inf
            codes = np.unique(codes * _MOST_LEVELS + levels, return_inverse=True)[1]
        common = np.flatnonzero(np.bincount(codes) >= _FEWEST_ROWS)
        groups = [conditions[codes == code] for code in common] or [conditions]
        return cls(np.array([group.mean(axis=0) / scales for group in groups]), scales)

    def of(self, conditions: Floats) -> np.ndarray:
        """The nearest regime of each row."""
        away = (conditions / self.scales)[:, None, :] - self.centres
        return (away**2).sum(axis=2).argmin(axis=1)


def regime_columns(signals: Floats, candidates: Floats) -> list[int]:
    """The `candidates` whose distinct levels explain most of how `signals` jump between rows.

    Wear is slow, so a column that merely follows it, such as a remaining life, never qualifies.
    """
    chosen: list[int] = []
    signals, candidates = signals[:_MOST_ROWS], candidates[:_MOST_ROWS]
    levels = [_levels(c) if np.isfinite(c).all() else np.zeros(c.size, int) for c in candidates.T]
    blurs = [_blur(column, level) for column, level in zip(candidates.T, levels, strict=True)]
    signals = np.where(np.isfinite(signals), signals, 0.0)
    codes = np.zeros(len(signals), dtype=int)
    jumps = _jumps(signals, codes)
    while (moving := jumps > 1e-12 * np.abs(signals).max(axis=0)).any():
        trials = {
            place: np.unique(codes * _MOST_LEVELS + level, return_inverse=True)[1]
            for place, level in enumerate(levels)
            if place not in chosen and np.mean(np.diff(level) != 0) > 0.02
        }
        left = {place: _jumps(signals, trial) for place, trial in trials.items()}
        shares = {place: _typical_share(left[place][moving] / jumps[moving]) for place in left}
        # A sensor that jumps with the regime has the same levels, but less sharply.
        best = min(shares, key=lambda p: (round(shares[p], 2), blurs[p]), default=None)
        if best is None or shares[best] > 1 - _EXPLAINED:
            break
        chosen.append(best)
        codes, jumps = trials[best], left[best]
    return chosen


def _blur(column: Floats, levels: np.ndarray) -> float:
    """The share of a column's changes between rows that its own levels leave unexplained."""
    if not levels.any():
        return 1.0
    return float(_jumps(column[:, None], levels)[0] / np.mean(np.diff(column) ** 2))


def _typical_share(shares: Floats) -> float:
    """The median, without signals that are wholly explained: those are the column itself."""
    others = shares[shares > 1e-18]
    return float(np.median(others)) if others.size else 1.0


def _jumps(signals: Floats, codes: np.ndarray) -> Floats:
    """Each signal's mean squared change between rows, once each regime's mean is taken off."""
    counts = np.bincount(codes)
    means = np.array([np.bincount(codes, column) / counts for column in signals.T]).T
    return np.mean(np.diff(signals - means[codes], axis=0) ** 2, axis=0)


def _levels(column: Floats) -> np.ndarray:
    """Which of a few tight, well separated levels each value has; all 0 if there are none."""
    values = np.unique(column)
    gaps = np.diff(values)
    wide = gaps > _GAP * np.ptp(values)
    if not 0 < wide.sum() < _MOST_LEVELS or gaps[wide].sum() < 0.6 * gaps.sum():
        return np.zeros(column.size, dtype=int)
    return np.searchsorted(values[1:][wide], column, "right")
