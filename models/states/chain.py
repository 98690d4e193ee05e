"""State probabilities `p·exp(Qt)` of a continuous-time Markov chain, at many times at once.

Eigenvectors fail for equal rates, and Padé approximants lose small probabilities, whose
logarithms a likelihood needs. Here only non-negative numbers are added and multiplied. With Λ
the fastest rate of leaving a state and `U = I + Q/Λ`, a time `Λt = n + r` is crossed by the
Poisson series `exp(Qr/Λ) = Σ Poisson(k; r)·U^k`, then by one square of `exp(Q/Λ)` for each
binary digit of n. The work grows with the logarithm of `Λt`, so stiff chains cost little more.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wearline.models.arrays import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Move = tuple[int, int]
"""A transition, as the positions of its two states in the order from best to failed."""

# 1/18! is below the rounding error. Each further state needs one more term to be reached.
_SERIES_TERMS = 18
_LONGEST = 2.0**80


def generator(size: int, moves: Sequence[Move], rates: Floats) -> Floats:
    """The matrix Q, or one for each row of `rates`."""
    matrix = np.zeros((*rates.shape[:-1], size, size))
    origins, ends = np.array(moves, dtype=np.intp).reshape(-1, 2).T
    matrix[..., origins, ends] = rates
    diagonal = np.arange(size)
    matrix[..., diagonal, diagonal] = -matrix.sum(axis=-1)
    return matrix


def reachable(size: int, moves: Sequence[Move]) -> Flags:
    """`[i, j]` says whether some run of `moves`, or none at all, leads from i to j."""
    linked = np.eye(size, dtype=bool)
    for move in moves:
        linked[move] = True
    for via in range(size):
        linked |= linked[:, via, None] & linked[via]
    return linked


class Chain:
    """`exp(Qt)` for one matrix Q, or for a stack of them along the first axis."""

    def __init__(self, matrix: Floats) -> None:
        size = matrix.shape[-1]
        self._pace = float(-matrix.min()) or 1.0
        self._jump = np.eye(size) + matrix / self._pace
        powers = [np.broadcast_to(np.eye(size), matrix.shape)]
        for _ in range(_SERIES_TERMS + size - 1):
            powers.append(powers[-1] @ self._jump)
        self._powers = np.stack(powers, axis=-3)
        self._unit_weights = self._poisson(np.ones(1))[0]
        self._squares: tuple[Floats, ...] = (
            np.einsum("k,...kij->...ij", self._unit_weights, self._powers),
        )

    def probabilities(self, start: int, times: Floats) -> Floats:
        """The chance of each state `times` after being in `start`: (..., times, states)."""
        rest, whole = self._split(times)
        rows = self._poisson(rest) @ self._powers[..., start, :]
        for square, chosen in self._digits(whole):
            if chosen.size:
                rows[..., chosen, :] = rows[..., chosen, :] @ square
        return rows

    def log_likelihood(
        self, starts: Indices, times: Floats, ends: Floats, counts: Floats
    ) -> tuple[float, Floats, Floats]:
        """`Σ count·log(exp(Q·time)[start] · end)`, and its derivatives by Q and by `ends`.

        The derivatives retrace the products backward, so their cost does not depend on the
        number of rates. For one matrix only.
        """
        terms, size, _ = self._powers.shape
        rest, whole = self._split(times)
        weights, each = self._poisson(rest), np.arange(times.size)
        rows = (weights @ self._powers.reshape(terms, -1)).reshape(-1, size, size)[each, starts]
        trail = []
        for square, chosen in self._digits(whole):
            before = rows[chosen]
            trail.append((square, chosen, before))
            rows[chosen] = before @ square

        # A search may try rates under which a step is impossible: it must see a finite cliff.
        chances = np.einsum("ij,ij->i", rows, ends)
        possible = chances > 1e-250
        chances = np.where(possible, chances, 1e-250)
        pull = (possible * counts / chances)[:, None]

        by_rows, by_square = pull * ends, np.zeros((size, size))
        for square, chosen, before in reversed(trail):
            after = by_rows[chosen]
            by_square = by_square @ square.T + square.T @ by_square + before.T @ after
            by_rows[chosen] = after @ square.T
        placed = np.zeros((times.size, size, size))
        placed[each, starts] = by_rows
        by_powers = (weights.T @ placed.reshape(times.size, -1)).reshape(terms, size, size)
        by_powers += self._unit_weights[:, None, None] * by_square
        for term in range(terms - 1, 1, -1):
            by_powers[term - 1] += by_powers[term] @ self._jump.T
        by_jump = np.einsum("kij,kil->jl", self._powers[:-1], by_powers[1:])
        return float(counts @ np.log(chances)), by_jump / self._pace, pull * rows

    def _split(self, times: Floats) -> tuple[Floats, Floats]:
        return np.modf(np.minimum(times, _LONGEST / self._pace) * self._pace)

    def _poisson(self, means: Floats) -> Floats:
        factors: Floats = means / np.maximum(np.arange(self._powers.shape[-3]), 1)[:, None]
        factors[0] = np.exp(-means)
        return np.cumprod(factors, axis=0, dtype=np.float64).T

    def _digits(self, whole: Floats) -> Iterator[tuple[Floats, Indices]]:
        """Each square of `exp(Q/Λ)` in turn, with the times whose binary digit calls for it."""
        needed = int(whole.max(initial=0.0)).bit_length()
        squares = self._squares
        while len(squares) < needed:
            square = squares[-1] @ squares[-1]
            # Rounding in the row sums would otherwise double with every squaring.
            squares = (*squares, square / square.sum(axis=-1, keepdims=True))
        # Replaced whole, never appended to: threads share a cached chain.
        self._squares = squares
        for square in squares[:needed]:
            half, whole = np.modf(whole / 2)
            yield square, np.flatnonzero(half)
