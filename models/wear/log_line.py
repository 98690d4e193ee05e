"""The exponential model's arithmetic: `z = log(y − φ)` is a straight line in time.

`z(t) = a + βt + τW(t) + ε`, with reading noise `ε ~ N(0, σ²)`. The textbook model has no
Brownian wander W; `wander` is τ²/σ², and may be 0. Where a gauge's noise has one size at every
level, it is added to y and not to z: the logarithm is then linearised about a first smooth curve.
Times count from a life's first block. Draws of φ, σ and the wander run along the first axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.wear.blocks import Blocks

_WANDERS = np.append(0.0, 4.0 ** np.arange(8))
_WANDER_PRIOR = np.log(np.append(0.5, np.full(8, 0.5 / 8)))
_DEPTHS = 20
_QUIETEST = 1e-4
"""The least reading noise, as a share of the range, so that exact readings keep an interval."""
_BENDS = np.geomspace(0.05, 20, 40)


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely values of what a kind's lives share. If `additive`, σ is in units of y."""

    phi: Floats
    sigma: Floats
    wander: Floats
    additive: bool = False


@dataclass(frozen=True, eq=False)
class Regression:
    """One life's sums for generalised least squares, in units where σ is 1.

    With X the design, R the noise's covariance and k its covariance with W at the last reading:
    `information` is X'R⁻¹X, `score` X'R⁻¹z, `squares` z'R⁻¹z, and `carry_*` are k'R⁻¹(X, z, k).
    """

    information: Floats
    score: Floats
    squares: Floats
    log_determinant: Floats
    carry_design: Floats
    carry_level: Floats
    carry_self: Floats

    @classmethod
    def of(cls, times: Floats, logs: Floats, weights: Floats, wander: Floats) -> "Regression":
        """`weights` are inverse noise variances: one row, or one for each equal run of draws."""
        root = np.sqrt(weights)[..., None]
        # One eigendecomposition makes R diagonal for every wander.
        values, vectors = np.linalg.eigh(np.minimum.outer(times, times) * root * root.mT)
        turn, each = vectors * root, len(logs) // len(weights)
        design = (turn.mT @ np.column_stack([np.ones_like(times), times])).repeat(each, axis=0)
        z = (logs.reshape(len(weights), each, -1) @ turn).reshape(logs.shape)
        inverse = 1 / (1 + wander[:, None] * np.maximum(values, 0).repeat(each, axis=0))
        weighted = design * inverse[..., None]
        information, score = weighted.mT @ design, (weighted * z[..., None]).sum(axis=1)
        return cls(
            information=information,
            score=score,
            squares=(inverse * z**2).sum(axis=1),
            log_determinant=-np.log(inverse).sum(axis=1) - np.log(weights).sum(axis=1).repeat(each),
            carry_design=wander[:, None] * information[:, 1],
            carry_level=wander * score[:, 1],
            carry_self=wander**2 * information[:, 1, 1],
        )

    @property
    def estimate(self) -> Floats:
        """(a, β) from this life alone."""
        return np.linalg.solve(self.information, self.score[..., None])[..., 0].astype(float)

    def update(self, sigma: Floats, mean: Floats, covariance: Floats) -> tuple[Floats, ...]:
        """The posterior mean and covariance of (a, β) from a normal prior, and the log evidence.

        The evidence lacks terms that do not depend on the prior's covariance.
        """
        information = self.information / sigma[:, None, None] ** 2
        after = np.linalg.inv(np.linalg.inv(covariance) + information)
        pull = self.score / sigma[:, None] ** 2 - (information @ mean[..., None])[..., 0]
        step = (after @ pull[..., None])[..., 0]
        volume = np.linalg.slogdet(after)[1] - np.linalg.slogdet(covariance)[1]
        return mean + step, after, (volume + (step * pull).sum(axis=-1)) / 2


def least_squares_curves(blocks: Blocks, since: Floats) -> Floats:
    """The closest `a + b·exp(c·since)` to the levels, for each row of `since`, which ends at 1."""
    curves = np.expm1(_BENDS[:, None, None] * since)
    weights = blocks.counts / blocks.counts.sum()
    mean = blocks.levels @ weights
    x = curves - (curves @ weights)[..., None]
    fitted = x * ((x * (blocks.levels - mean)) @ weights / (x**2 @ weights))[..., None]
    return mean + fitted[(fitted**2 @ weights).argmax(axis=0), np.arange(len(since))]


def anchors(blocks: Blocks, additive: bool) -> Floats:
    """The levels whose logarithm is taken, and which φ must therefore stay below."""
    if not additive or blocks.ages.size < 4:
        return blocks.levels
    return least_squares_curves(blocks, blocks.ages[None] / blocks.ages[-1])[0]


def logs_and_weights(blocks: Blocks, draws: Draws) -> tuple[Floats, Floats]:
    """z with a row a draw, and its inverse noise variances in units of σ."""
    anchor = anchors(blocks, draws.additive)
    above = np.maximum(anchor - draws.phi[:, None], 1e-6)
    if draws.additive:
        return np.log(above) + (blocks.levels - anchor) / above, blocks.counts * above**2
    # The logarithm of a noisy reading falls short by σ²/2.
    return np.log(above) + draws.sigma[:, None] ** 2 / (2 * blocks.counts), blocks.counts[None]


def regress(blocks: Blocks, draws: Draws) -> Regression:
    return Regression.of(blocks.ages, *logs_and_weights(blocks, draws), draws.wander)


def stratified(step: int) -> Floats:
    """One probability from each of `SHARED_DRAWS` equal strata, in an order set by odd `step`."""
    return (np.arange(SHARED_DRAWS) * step % SHARED_DRAWS + 0.5) / SHARED_DRAWS


def learn_draws(lives: Sequence[Blocks]) -> Draws:
    """The posterior of φ, σ and the wander, from lives of three or more blocks.

    Levels must have a range of about 1. The textbook's noise is kept unless noise of one size
    explains the readings better.
    """
    textbook, evidence = _learn(lives, additive=False)
    if max(life.ages.size for life in lives) < 8:
        return textbook
    additive, other = _learn(lives, additive=True)
    return additive if other > evidence + 1 else textbook


def _learn(lives: Sequence[Blocks], additive: bool) -> tuple[Draws, float]:
    """Draws and their log evidence.

    φ lies below the lowest level by a depth whose logarithm is uniform: from nearly 0, a pure
    exponential, to so far that the curve is straight.
    """
    anchored = [anchors(life, additive) for life in lives]
    lowest = min(float(anchor.min()) for anchor in anchored)
    freedom = sum(life.ages.size - 2 for life in lives)
    closer = np.linspace(np.log(1e-3), np.log(100), _DEPTHS)
    for _ in range(3):
        depths, phi = closer, lowest - np.exp(closer)
        logs, squares = _restricted_likelihood(lives, anchored, phi, additive)
        logs += _WANDER_PRIOR
        by_depth = np.logaddexp.reduce(logs, axis=1)
        live = np.flatnonzero(by_depth > by_depth.max() - 7)
        low, high = max(live[0] - 1, 0), min(live[-1] + 1, _DEPTHS - 1)
        if high - low > 8:
            break
        closer = np.linspace(depths[low], depths[high], _DEPTHS)
    total = np.logaddexp.reduce(by_depth)
    picks = np.searchsorted(np.cumsum(np.exp(logs - total)), stratified(1))
    depth, wander = np.divmod(picks, _WANDERS.size)
    sigma = np.sqrt(squares[depth, wander] / (2 * gammaincinv(freedom / 2, stratified(27))))
    draws = Draws(phi[depth], np.minimum(sigma, 2.0), _WANDERS[wander], additive)
    return draws, float(total + np.log(depths[1] - depths[0]))


def _restricted_likelihood(
    lives: Sequence[Blocks], anchored: Sequence[Floats], phi: Floats, additive: bool
) -> tuple[Floats, Floats]:
    """The log likelihood with each life's line and σ integrated out, and the residual squares.

    Both have a row for each φ and a column for each wander.
    """
    total, squares = np.zeros((2, phi.size, _WANDERS.size))
    log_scale, count = np.zeros((phi.size, 1)), sum(life.ages.size for life in lives)
    for life, anchor in zip(lives, anchored, strict=True):
        above = anchor - phi[:, None]
        logs = np.log(above) + (life.levels - anchor) / above
        logs = (logs - np.log(above[:, -1:])).repeat(_WANDERS.size, axis=0)
        weights = life.counts * above**2 if additive else life.counts[None]
        fit = Regression.of(life.ages, logs, weights, np.tile(_WANDERS, phi.size))
        left = np.maximum(fit.squares - (fit.estimate * fit.score).sum(axis=1), 0.0)
        squares += left.reshape(total.shape)
        volume = fit.log_determinant + np.linalg.slogdet(fit.information)[1]
        total -= volume.reshape(total.shape) / 2
        log_scale += np.log(above).sum(axis=1, keepdims=True) / count
    freedom = count - 2 * len(lives)
    squares += freedom * (_QUIETEST / (1.0 if additive else np.exp(log_scale))) ** 2
    # Scaling by the geometric mean of y − φ is the Jacobian that lets values of φ be compared.
    return total - freedom * (np.log(squares) / 2 + log_scale), squares
