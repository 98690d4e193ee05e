"""k-of-n gates on independent inputs, which need no diagram. `p` is (inputs, columns)."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.system.nodes import column_chunks


def count_distribution(p: Floats, cap: int | None = None) -> Floats:
    """Row j is the chance that j inputs occur; the last row, that `cap` or more do."""
    return deque(_running_counts(p, len(p) if cap is None else cap), maxlen=1)[0]


def at_least(k: int, p: Floats) -> Floats:
    """Sums only positive terms, so a tiny chance keeps its digits."""
    if k == len(p):
        return p.prod(axis=0)
    if k == 1:
        with np.errstate(divide="ignore"):
            return 0.0 - np.expm1(np.log1p(-p).sum(axis=0))
    if 2 * k <= len(p) + 1:
        return count_distribution(p, k)[-1]
    return count_distribution(1 - p, len(p) - k + 1)[:-1].sum(axis=0)


def slopes(k: int, p: Floats) -> Floats:
    """For each input, the chance that exactly k − 1 of the others occur."""
    if 2 * k > len(p) + 1:
        k, p = len(p) - k + 1, 1 - p
    if k == 1:
        spared = np.vstack([np.ones_like(p[:1]), 1 - p, np.ones_like(p[:1])])
        return spared.cumprod(axis=0)[:-2] * spared[::-1].cumprod(axis=0)[-3::-1]
    return np.hstack([_slopes(k, part) for part in column_chunks(p, len(p) * k)])


def _slopes(k: int, p: Floats) -> Floats:
    before = [counts[:k] for counts in _running_counts(p[:-1], k)]
    pairs = zip(reversed(before), _running_counts(p[:0:-1], k), strict=True)
    return np.array([np.sum(left * right[k - 1 :: -1], axis=0) for left, right in pairs])[::-1]


def _running_counts(p: Floats, cap: int) -> Iterator[Floats]:
    counts = np.zeros((cap + 1, p.shape[1]))
    counts[0] = 1.0
    yield counts
    for chance in p:
        moved, full = counts[:-1] * chance, counts[-1]
        counts = counts * (1 - chance)
        counts[-1] = full
        counts[1:] += moved
        yield counts
