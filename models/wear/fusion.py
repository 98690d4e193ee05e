"""Several signals as one wear indicator, learned from lives that ended in failure.

Each signal is first freed of the operating conditions. The indicator is then the weighted sum
that moves furthest from new to failed, against its noise and its spread at failure:
`w ∝ (noise + spread)⁻¹ · (failed − new)`. It is 0 for a typical new asset and 1 just before a
typical failure. Its value at an age depends on no later reading of that life.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.progress import Progress, no_progress
from wearline.models.wear.backtest import SCORED_SHARES, Backtest, backtest, first_readings
from wearline.models.wear.base import Forecast, Life, Limit, Lives, WearFit
from wearline.models.wear.blocks import off_the_line
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.manner import MannerLife
from wearline.models.wear.regimes import Regimes

_FEWEST_ROWS = 5
_FEWEST_FOR_MANNER, _CLEAR_MANNER = 5, 2.0
_MANNER_SPREAD = 0.3
"""How much lives differ in manner, on the scale that the curves' priors expect of a signal."""


@dataclass(frozen=True, eq=False)
class Record:
    """A life with several signals. `signals` and `conditions` have a row an age; NaN is unread."""

    asset: str
    ages: Floats
    signals: Floats
    conditions: Floats
    failed: bool = False


class Timed(Protocol):
    @property
    def times(self) -> Floats: ...

    @property
    def values(self) -> Floats: ...


def side_by_side(series: Sequence[Timed | None]) -> tuple[Floats, Floats]:
    """Every time at which one of `series` was read, and a column for each."""
    times = np.unique(np.concatenate([np.empty(0), *(one.times for one in series if one)]))
    values = np.full((times.size, len(series)), np.nan)
    for place, one in enumerate(series):
        if one:
            values[np.searchsorted(times, one.times), place] = one.values
    return times, values


@dataclass(frozen=True, eq=False)
class Baseline:
    """What the operating conditions alone do to each signal.

    In regime r, a signal is `offsets[r] + (conditions − usual)·slopes + gains[r] × its wear`.
    """

    regimes: Regimes
    usual: Floats
    offsets: Floats
    slopes: Floats
    gains: Floats

    def remove(self, record: Record) -> Floats:
        conditions = _filled(record.conditions, self.usual)
        regime = self.regimes.of(conditions)
        expected = self.offsets[regime] + (conditions - self.usual) @ self.slopes
        return (record.signals - expected) / self.gains[regime]


@dataclass(frozen=True, eq=False)
class Fusion:
    """`used` are the places of the signals that count; the other arrays are over those alone.

    `manner` weighs them into a life's manner of wearing, where lives clearly differ in that.
    """

    baseline: Baseline
    used: np.ndarray
    new: Floats
    change: Floats
    covariance: Floats
    lives: int
    manner: Floats | None = None

    @property
    def shares(self) -> dict[int, float]:
        """Each used signal's part in the rise from 0 to 1. Below 0, it corrects the others."""
        weights = self._weights(np.ones(self.used.size, dtype=bool))
        return dict(zip(self.used.tolist(), (weights * self.change).tolist(), strict=True))

    def indicator(self, record: Record) -> Life:
        """Where some signals are unread, the rest are weighted afresh, on the same scale."""
        worn = _carried(self.baseline.remove(record)[:, self.used]) - self.new
        read = np.isfinite(worn)
        levels = np.full(record.ages.size, np.nan)
        for pattern in read[:1] if read.all() else np.unique(read, axis=0):
            if pattern.any():
                rows = (read == pattern).all(axis=1)
                levels[rows] = worn[rows][:, pattern] @ self._weights(pattern)
        known = np.isfinite(levels)
        life = (record.asset, record.ages[known], levels[known], record.failed)
        if self.manner is None:
            return Life(*life)
        whole = read.all(axis=1)
        return MannerLife(*life, manner_ages=record.ages[whole], manner=worn[whole] @ self.manner)

    def _weights(self, read: np.ndarray) -> Floats:
        weights = np.linalg.solve(self.covariance[np.ix_(read, read)], self.change[read])
        return weights / (weights @ self.change[read])


def learn_fusion(records: Sequence[Record]) -> Fusion:
    """Learn from those of `records` that ended in failure, and from no other."""
    ended = [record for record in records if record.failed and record.ages.size >= _FEWEST_ROWS]
    if not ended:
        raise TooFewReadings(
            "Fusing signals needs an earlier life that ended in failure and has at least "
            f"{_FEWEST_ROWS} readings. Add one, or use a single signal."
        )
    baseline = _learn_baseline(ended)
    freed = [baseline.remove(record) for record in ended]
    starts = np.array([_mean(rows[: max(len(rows) // 10, 1)]) for rows in freed])
    ends = np.array([_mean(rows[-max(len(rows) // 20, 1) :]) for rows in freed])
    change = _mean(ends - starts)
    rough = np.vstack(
        [off_the_line(r.ages, _carried(f)) for r, f in zip(ended, freed, strict=True)]
    )
    # Rounding can hide all noise, and such a signal would take the whole weight.
    noise = np.maximum(np.nan_to_num(_mean(rough**2)), 1e-4 * change**2)
    blur = np.sqrt(noise / sum(max(len(rows) // 20, 1) for rows in freed))
    used = np.flatnonzero(np.abs(change) > np.maximum(3 * blur, 1e-6))
    if not used.size:
        raise NoTrend("No trend: none of these signals changed over the lives that failed.")

    count = len(ended)
    rough = np.nan_to_num(rough[:, used])
    away = np.nan_to_num(ends[:, used] - _mean(ends[:, used]))
    spread = away.T @ away / max(count - 1, 1)
    # Few lives show correlations by chance, and weights that exploit them fail on the next life.
    doubt = used.size / (used.size + count**2 / 4)
    covariance = (1 - doubt) * spread + doubt * np.diag(np.diag(spread))
    noises = 0.8 * rough.T @ rough / len(rough) + 0.2 * np.diag(noise[used])
    fusion = Fusion(baseline, used, _mean(starts)[used], change[used], covariance + noises, count)
    weights = np.array(list(fusion.shares.values())) / fusion.change
    return replace(fusion, manner=_manner((ends - starts)[:, used], noises, weights))


def _manner(changes: Floats, noises: Floats, weights: Floats) -> Floats | None:
    """The first principal component of the lives' `changes`, against the noise.

    Its noise is independent of the indicator's, whose `weights` are given. None where lives
    differ in it by no more than a reading's noise, or are too few to show what it foretells.
    """
    changes = changes[np.isfinite(changes).all(axis=1)]
    if len(changes) < _FEWEST_FOR_MANNER:
        return None
    root = np.linalg.cholesky(noises)
    along = root.T @ weights / np.linalg.norm(root.T @ weights)
    whitened = np.linalg.solve(root, (changes - changes.mean(axis=0)).T).T
    _, sizes, axes = np.linalg.svd(whitened - np.outer(whitened @ along, along), False)
    spread = sizes[0] / np.sqrt(len(changes))
    if spread < _CLEAR_MANNER:
        return None
    return np.linalg.solve(root.T, axes[0] * np.sign(axes[0].sum() or 1)) * _MANNER_SPREAD / spread


def _learn_baseline(ended: Sequence[Record]) -> Baseline:
    signals = np.vstack([record.signals for record in ended])
    raw = np.vstack([record.conditions for record in ended])
    usual = np.nan_to_num(_mean(raw))
    conditions = np.vstack([_filled(record.conditions, usual) for record in ended])
    regimes = Regimes.learn(conditions)
    member = regimes.of(conditions)[:, None] == np.arange(len(regimes.centres))
    # Only smooth conditions get a slope; the others have their regimes' offsets.
    scales = np.where(np.isinf(regimes.scales) & (np.ptp(conditions, axis=0) > 0), 1.0, np.inf)
    scales *= np.maximum(conditions.std(axis=0), 1e-300)
    # Wear is fitted alongside, or a condition that drifts with age would be blamed for it.
    share = np.concatenate([record.ages / record.ages[-1] for record in ended])
    wear = share[:, None] ** np.array([1, 3, 9])
    design = np.column_stack([member, (conditions - usual) / scales, wear - wear.mean(axis=0)])
    count = member.shape[1]
    effects = np.zeros((design.shape[1], signals.shape[1]))
    for place, column in enumerate(signals.T):
        read = np.isfinite(column)
        rows = design[read]
        effects[:, place] = np.linalg.lstsq(rows.T @ rows, rows.T @ column[read], rcond=1e-10)[0]
    left = signals - design[:, :-3] @ effects[:-3]
    gains = np.sqrt([_mean(left[rows] ** 2) for rows in member.T])
    # A signal that stands still in a regime says nothing there, and reads as average.
    gains[~(gains > 1e-9 * np.nan_to_num(np.abs(signals)).max(axis=0))] = np.inf
    return Baseline(regimes, usual, effects[:count], effects[count:-3] / scales[:, None], gains)


def _mean(rows: Floats) -> Floats:
    """Of each column's read values; NaN where it has none."""
    count = np.isfinite(rows).sum(axis=0)
    return np.where(count, np.nansum(rows, axis=0) / np.maximum(count, 1), np.nan)


def _carried(rows: Floats, most: float | None = None) -> Floats:
    """Unread values take the last read one, but not for long: a sensor may have died."""
    if np.isfinite(rows).all():
        return rows
    place = np.arange(len(rows))[:, None]
    last = np.maximum.accumulate(np.where(np.isfinite(rows), place, 0), axis=0)
    fresh = place - last <= (most or rows.shape[1])
    return np.where(fresh, np.take_along_axis(rows, last, axis=0), np.nan)


def _filled(conditions: Floats, usual: Floats) -> Floats:
    carried = _carried(conditions, np.inf)
    return np.where(np.isfinite(carried), carried, usual)


@dataclass(frozen=True, eq=False)
class _Unfused(Life):
    """Takes a record through the backtest, which needs only its ages."""

    record: Record = field(kw_only=True)


@dataclass(frozen=True)
class _FusedFit:
    fusion: Fusion
    fit: WearFit

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        assert isinstance(life, _Unfused)
        whole = self.fusion.indicator(life.record)
        count = int(np.searchsorted(whole.ages, life.ages[-1], "right"))
        return self.fit.forecast(first_readings(whole, count))


def fused_backtest(
    records: Sequence[Record],
    fit: Callable[[Lives], WearFit],
    shares: Sequence[float] = SCORED_SHARES,
    most_folds: int = 10,
    progress: Progress = no_progress,
) -> Backtest:
    """The backtest to failure, with the fusion learned anew in each fold."""

    def fuse_and_fit(lives: Lives) -> _FusedFit:
        rest = [life.record for life in lives if isinstance(life, _Unfused)]
        fusion = learn_fusion(rest)
        return _FusedFit(fusion, fit([fusion.indicator(record) for record in rest]))

    lives = [_Unfused(r.asset, r.ages, np.zeros(r.ages.size), r.failed, record=r) for r in records]
    return backtest(lives, None, fuse_and_fit, "up", shares, most_folds, progress)
