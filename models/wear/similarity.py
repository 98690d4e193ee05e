"""Weigh each earlier curve, at each stretch and shift, by how well it explains a running life."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.blocks import Blocks
from wearline.models.wear.curves import NODES, Curves, between_nodes

_PRIOR_LIVES = 8.0
"""With this many curves, their own covariance and the fitted one count the same."""
_KEPT = 0.85
"""How much of a curve's departure from the mean is taken as its own, given many curves."""
_TAILS = 8.0
_LEVEL = slice(NODES.size)
_SHIFTS = np.linspace(0.1, 0.9, 9)
_CHANCE_OF_SHIFT = 0.05


@dataclass(frozen=True)
class LengthPrior:
    """The logarithm of a life's length is `centre + spread × Student's t` with `freedom`."""

    centre: float
    spread: float
    freedom: float

    def log_density(self, log_lengths: Floats) -> Floats:
        away = (log_lengths - self.centre) / self.spread
        return -(self.freedom + 1) / 2 * np.log1p(away**2 / self.freedom)


@dataclass(frozen=True, eq=False)
class Match:
    """The log density of the log of the remaining life, up to a constant, at `remaining`.

    `shift` is the share of a life that was already used at age 0.
    """

    shift: float
    remaining: Floats
    log_density: Floats

    @property
    def log_masses(self) -> Floats:
        return self.log_density + np.log(np.gradient(np.log(self.remaining)))


@dataclass(frozen=True, eq=False)
class Library:
    """The curves as a smooth distribution of lives: a kernel around each of them.

    A few curves never match a new life exactly. So each is drawn toward the mean curve, and the
    spread that this takes away is given back as a covariance around it. Long lives may have
    another shape than short ones, which `tilt` carries over to any stretch. Where curves have
    a manner, its nodes follow the level's in each row, so that either tells of the other.
    """

    curves: Curves
    prior: LengthPrior
    end_variance: float = 0.0

    @cached_property
    def mean(self) -> Floats:
        return self.curves.levels.mean(axis=0)

    @cached_property
    def _signals(self) -> list[Curves]:
        return [self.curves, *filter(None, [self.curves.manner])]

    @cached_property
    def _rows(self) -> Floats:
        return np.hstack([signal.levels for signal in self._signals])

    @cached_property
    def _log_lengths(self) -> Floats:
        return np.log(self.curves.lengths)

    @cached_property
    def _trust(self) -> float:
        others = self.curves.lengths.size - 1
        return others / (others + _PRIOR_LIVES)

    @cached_property
    def _tilt(self) -> Floats:
        longer = self._log_lengths - self._log_lengths.mean()
        return self._trust * (longer @ self._rows) / (longer @ longer + 0.01)

    @cached_property
    def _departures(self) -> Floats:
        longer = self._log_lengths - self._log_lengths.mean()
        return self._rows - self._rows.mean(axis=0) - np.outer(longer, self._tilt)

    @cached_property
    def _own(self) -> Floats:
        return _KEPT * self._trust * self._departures

    @cached_property
    def _covariance(self) -> Floats:
        count = self.curves.lengths.size
        seen = self._departures.T @ self._departures / max(count - 1, 1)
        whole = self._trust * seen
        for place, signal in enumerate(self._signals):
            nodes = slice(place * NODES.size, (place + 1) * NODES.size)
            whole[nodes, nodes] += self._trust * signal.unseen + (1 - self._trust) * signal.usual
        around = whole * (1 + 1 / count) - self._own.T @ self._own / count
        around[_LEVEL, _LEVEL] += self.end_variance * np.outer(self.mean, self.mean)
        return around

    def centre(self, lengths: Floats) -> Floats:
        """The mean curve of lives of each of `lengths`, a row each."""
        logs = self._log_lengths
        longer = np.log(lengths).clip(logs.min(), logs.max()) - logs.mean()
        return self._rows.mean(axis=0) + longer[:, None] * self._tilt

    def matches(self, blocks: Blocks, age: float) -> list[Match]:
        """One match for each shift that is worth trying."""
        shifts = [0.0]
        typical = np.exp(self.prior.centre)
        first = between_nodes(np.array(min(blocks.ages[0] / max(typical, age), 1.0)))
        whole = self._covariance + self._own.T @ self._own / len(self._own)
        spread = first @ whole[_LEVEL, _LEVEL] @ first
        variance = spread + self.curves.noise / blocks.counts[0] + self.curves.scatter[0]
        # Shifts cost ten times the work, and matter only for a life that was worn at first sight.
        if blocks.levels[0] - first @ self.mean > 2.5 * np.sqrt(variance):
            shifts += _SHIFTS.tolist()
        return [self._match(blocks, age, shift) for shift in shifts]

    def _match(self, blocks: Blocks, age: float, shift: float) -> Match:
        chance = _CHANCE_OF_SHIFT / _SHIFTS.size if shift else 1 - _CHANCE_OF_SHIFT

        def log_density(logs: Floats) -> Floats:
            remaining = np.exp(logs)
            lengths = (age + remaining) / (1 - shift)
            prior = self.prior.log_density(np.log(lengths)) + np.log(remaining / (age + remaining))
            return np.log(chance) + prior + self.log_likelihood(blocks, lengths, shift)

        typical = np.exp(self.prior.centre)
        logs = np.linspace(np.log(1e-4 * (age or typical)), np.log(30 * max(typical, age)), 28)
        values = log_density(logs)
        for count in (12, 20):
            # New points go where the mass is, and a flattened density finds a narrow peak too.
            tall = np.exp((np.maximum(values[1:], values[:-1]) - values.max()) / 3)
            reach = np.append(0.0, np.cumsum(tall * np.diff(logs) + 1e-12))
            more = np.interp((np.arange(count) + 0.45) / count * reach[-1], reach, logs)
            logs, order = np.unique(np.append(logs, more), return_index=True)
            values = np.append(values, log_density(more))[order]
        return Match(shift, np.exp(logs), values)

    def log_likelihood(self, blocks: Blocks, lengths: Floats, shift: float) -> Floats:
        """Of the readings, up to a constant, if the whole life lasts each of `lengths`."""
        _, root, left = self._whiten(blocks, lengths, shift)
        each = self._log_weights(left)
        top = each.max(axis=1)
        mixed = top + np.log(np.exp(each - top[:, None]).mean(axis=1))
        return mixed + np.log(np.diagonal(root, axis1=1, axis2=2)).sum(axis=1)

    def paths(self, blocks: Blocks, lengths: Floats, shift: float) -> tuple[Floats, Floats]:
        """The mean and variance of this life's own curve, a row for each of `lengths`."""
        design, root, left = self._whiten(blocks, lengths, shift)
        weights = self._weights(left)[:, None, :]
        gain = (root @ design @ self._covariance).mT
        each = self.centre(lengths)[..., None] + self._own.T + gain @ left
        mean = (each * weights).sum(axis=2)
        between = ((each - mean[..., None]) ** 2 * weights).sum(axis=2)
        within = np.maximum(np.diag(self._covariance) - (gain**2).sum(axis=2), 0)
        return mean[:, _LEVEL], (between + within)[:, _LEVEL]

    def surprises(self, blocks: Blocks, length: float, shift: float) -> Floats:
        """Each block's standardised distance from what the blocks before it foretold."""
        _, _, left = self._whiten(blocks, np.array([length]), shift)
        return (left[0] @ self._weights(left)[0])[: blocks.ages.size]

    def _whiten(
        self, blocks: Blocks, lengths: Floats, shift: float
    ) -> tuple[Floats, Floats, Floats]:
        """Interpolation weights, inverse Cholesky factors, and residuals (length, block, curve)."""
        read = [blocks.levels]
        if self.curves.manner and blocks.manner is not None:
            read.append(blocks.manner)
        one = between_nodes(shift + blocks.ages / lengths[:, None])
        design = np.kron(np.eye(len(read), len(self._signals)), one).astype(float, copy=False)
        centre = (design @ self.centre(lengths)[..., None])[..., 0]
        worn = centre[:, : blocks.ages.size]
        variances = np.hstack(
            [
                signal.noise / blocks.counts + signal.scatter[0] + signal.scatter[1] * worn**2
                for signal in self._signals[: len(read)]
            ]
        )
        covariance = design @ self._covariance @ design.mT
        covariance += variances[..., None] * np.eye(variances.shape[1])
        root = np.linalg.inv(np.linalg.cholesky(covariance))
        left = root @ ((np.concatenate(read) - centre)[..., None] - design @ self._own.T)
        return design, root, left

    def _log_weights(self, left: Floats) -> Floats:
        """Student's t, not the normal: a life may be noisier than those before it."""
        return -(_TAILS + left.shape[1]) / 2 * np.log1p((left**2).sum(axis=1) / _TAILS)

    def _weights(self, left: Floats) -> Floats:
        logs = self._log_weights(left)
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        return weights / weights.sum(axis=1, keepdims=True)


def recut(curves: Curves, level: float) -> Curves:
    """The same lives, ended where the mean curve would reach `level` in place of 1.

    Past its end a curve goes on at the pace of its last tenth.
    """
    pace = _last_pace(curves)
    pace = np.maximum(pace, max(pace.mean(), 0.2) / 4)
    ends = []
    for row, slope in zip(curves.levels, pace, strict=True):
        far = 1 + (abs(level - row[-1]) + 1) / slope
        shares, levels = np.append(NODES, far), np.append(row, row[-1] + (far - 1) * slope)
        ends.append(max(float(np.interp(level, np.maximum.accumulate(levels), shares)), 0.01))
    manner = curves.manner and _ended_at(curves.manner, np.array(ends), _last_pace(curves.manner))
    return replace(_ended_at(curves, np.array(ends), pace), manner=manner)


def _last_pace(curves: Curves) -> Floats:
    return (curves.levels[:, -1] - curves.levels @ between_nodes(np.array(0.9))) / 0.1


def _ended_at(curves: Curves, ends: Floats, pace: Floats) -> Curves:
    shares = np.outer(ends, NODES)
    within = (between_nodes(shares) @ curves.levels[..., None])[..., 0]
    levels = within + pace[:, None] * np.maximum(shares - 1, 0)
    return replace(curves, lengths=curves.lengths * ends, levels=levels)
