"""Ended lives as smooth curves over the share of life, and the ways in which lives differ.

Levels here are scaled to rise from about 0 when new to about 1 at the end. A life is the kind's
mean curve, plus a Gaussian process, plus reading noise. The process is a sum of the `_ways`,
whose sizes are fitted. A life's curve is its posterior mean, which both smooths the readings and
fills the stretches that have none.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.blocks import Blocks, off_the_line

NODES = 1 - np.linspace(1, 0, 41) ** 1.5
"""Shares of life at which curves are held: closer toward the end, where wear is fastest."""

_BLOCKS = 32
_LIVES_FOR_SIZES = 32
_ROUNDS = 12
_BENDING = 20.0
_TWISTS = (8.0, 40.0, 200.0, 2000.0)
"""The typical second derivative of a mean curve, and the third derivatives to choose from."""

_PRIOR_SIZES = np.array([0.03, 0.01, 0.08, 0.08, 0.03, 0.01, 0.01, 0.005, 0.005]) ** 2
"""Variances of the `_ways` and of the two scatters before any life is seen. Worth one life."""


@dataclass(frozen=True, eq=False)
class Curves:
    """`levels` has a row a life and a column a node, and `lengths` are the lives' lengths.

    `usual` is the fitted covariance between nodes, and `unseen` the part of it that smoothing
    took out of the curves. A block of n readings at level w has the further variance
    `noise / n + scatter[0] + scatter[1]·w²`. `manner` holds the same lives' second signal.
    """

    lengths: Floats
    levels: Floats
    usual: Floats
    unseen: Floats
    noise: float
    scatter: Floats
    manner: "Curves | None" = None


def between_nodes(shares: Floats) -> Floats:
    """Weights that interpolate from the nodes to `shares`, on a further last axis."""
    place = np.interp(shares, NODES, np.arange(NODES.size))
    return np.maximum(1 - np.abs(place[..., None] - np.arange(NODES.size)), 0.0)


def learn_curves(
    lives: Sequence[tuple[Floats, Floats]], lengths: Floats, wear: Floats | None = None
) -> Curves:
    """Smooth `lives`, each its ages and scaled levels up to its length.

    Where the levels are not the wear itself, `wear` is its mean curve, which they vary along.
    """
    away = np.concatenate([off_the_line(ages, levels) for ages, levels in lives])
    noise = float(np.mean(away**2)) if away.size else 0.0
    blocks = [Blocks.of(ages, levels, _BLOCKS) for ages, levels in lives]
    shares, levels, counts = np.zeros((3, len(lives), max(b.ages.size for b in blocks)))
    for row, (block, length) in enumerate(zip(blocks, lengths, strict=True)):
        used = slice(block.ages.size)
        shares[row, used], levels[row, used] = block.ages / length, block.levels
        counts[row, used] = block.counts
    # Short lives are padded with blocks that have no weight on any node and a variance of 1.
    seen = counts > 0
    design = between_nodes(shares) * seen[..., None]
    known = np.where(seen, noise / np.maximum(counts, 1), 1.0)
    eye = np.eye(shares.shape[1])

    if wear is None:
        wear = _mean_curve(design, levels, eye / (known + 0.05**2)[..., None])[0]
    ways = _ways(wear)
    scatters = np.stack([seen, (design @ wear) ** 2])
    some = np.argsort(lengths, kind="stable")[:: -(-len(lives) // _LIVES_FOR_SIZES)]
    parts = np.concatenate(
        [design[some] @ ways[:, None] @ design[some].mT, scatters[:, some, :, None] * eye]
    )
    sizes = _fit_sizes(parts, known[some, :, None] * eye, design[some], levels[some])

    usual, scatter = np.tensordot(sizes[:-2], ways, 1), sizes[-2:]
    reach = design @ usual
    variances = known + np.tensordot(scatter, scatters, 1)
    precision = np.linalg.inv(reach @ design.mT + variances[..., None] * eye)
    mean, _ = _mean_curve(design, levels, precision)
    gain = reach.mT @ precision
    curves = mean + (gain @ (levels - design @ mean)[..., None])[..., 0]
    return Curves(lengths, curves, usual, usual - (gain @ reach).mean(axis=0), noise, scatter)


def _ways(mean: Floats) -> Floats:
    """Covariances between nodes, one for each way in which a life can leave the mean curve."""
    worn = np.maximum.accumulate(mean.clip(0, 1))
    apart = np.abs(NODES[:, None] - NODES)
    near = np.exp(-0.5 * (apart / 0.05) ** 2)
    pace = near @ np.gradient(worn, NODES) / near.sum(axis=1)
    shifted, bent = pace * (1 - NODES), pace * 4 * NODES * (1 - NODES)
    clock = (worn + NODES) / 2
    return np.array(
        [
            np.outer(1 - worn, 1 - worn),  # It starts at another level.
            np.outer(worn, worn),  # It ends at another level.
            np.outer(shifted, shifted),  # It is shifted in time.
            np.outer(bent, bent) * np.exp(-0.5 * (apart / 0.3) ** 2),  # Its pace changes.
            4 * (np.minimum.outer(clock, clock) - np.outer(clock, clock)),  # It wears in jumps.
            np.exp(-apart / 0.05),  # It has passing swings,
            np.outer(worn, worn) * np.exp(-apart / 0.05),  # which may grow with the wear.
        ]
    )


def _mean_curve(design: Floats, levels: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """Generalised least squares, as smooth as the marginal likelihood allows, and its precision.

    A ripple in the mean curve would be matched with ripples in a running life's noise.
    """
    gaps = np.diff(NODES)
    middles = (gaps[1:] + gaps[:-1])[:, None] / 2
    bends = np.diff(np.diff(np.eye(NODES.size), axis=0) / gaps[:, None], axis=0) / middles
    twists = np.diff(bends, axis=0) / np.sqrt(gaps[1:-1, None])
    penalties = twists.T @ twists / np.array(_TWISTS)[:, None, None] ** 2
    penalties += bends.T @ (bends * middles) / _BENDING**2 + 1e-2 * np.eye(NODES.size)
    weighted = design.mT @ precision
    normal = (weighted @ design).sum(axis=0) + penalties
    pull = (weighted @ levels[..., None]).sum(axis=0)
    means = np.linalg.solve(normal, pull)[..., 0]
    evidence = means @ pull[:, 0] + np.linalg.slogdet(penalties)[1] - np.linalg.slogdet(normal)[1]
    return means[evidence.argmax()], normal[evidence.argmax()]


def _fit_sizes(parts: Floats, known: Floats, design: Floats, levels: Floats) -> Floats:
    """The variance of each of `parts`, by fixed-point steps on the restricted likelihood."""
    sizes = _PRIOR_SIZES
    flat = parts.reshape(len(parts), -1)
    for _ in range(_ROUNDS):
        precision = np.linalg.inv((sizes @ flat).reshape(known.shape) + known)
        mean, normal = _mean_curve(design, levels, precision)
        pull, weighted = precision @ (levels - design @ mean)[..., None], precision @ design
        # What the mean curve has absorbed cannot show in the residuals: for one life, nearly all.
        free = precision - weighted @ np.linalg.inv(normal) @ weighted.mT
        found, expected = flat @ (pull * pull.mT).ravel(), flat @ free.ravel()
        sizes = (sizes**2 * found + _PRIOR_SIZES) / (sizes * expected + 1)
    return sizes
