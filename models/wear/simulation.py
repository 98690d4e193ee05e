"""Simulated wear paths. Each function gives levels shaped (paths, ages).

`ages` rise strictly, and every path is at `start` at the first of them.
"""

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.shapes import STEADY, Clock


def gamma_paths(
    rng: np.random.Generator,
    ages: Floats,
    c: float,
    b: float | Floats,
    clock: Clock = STEADY,
    paths: int = 1,
    start: float = 0.0,
) -> Floats:
    """A gamma process by its increments, `Gamma(c·ΔΛ, rate b)`. `b` may be one rate a path."""
    shapes = c * _passed(clock, ages)
    return start + _summed(rng.gamma(shapes, size=(paths, shapes.size)) / np.reshape(b, (-1, 1)))


def gamma_bridge(
    rng: np.random.Generator,
    ages: Floats,
    levels: Floats,
    c: float,
    clock: Clock = STEADY,
    halvings: int = 1,
) -> tuple[Floats, Floats]:
    """Refine gamma paths by putting a level midway in every step, `halvings` times over.

    The share of a step's wear that falls in its first half is `Beta(c·ΔΛ₁, c·ΔΛ₂)`, whatever the
    rate. Returns the finer ages and levels; the given levels are among them, unchanged.
    """
    ages, levels = np.asarray(ages, dtype=float), np.atleast_2d(levels).astype(float)
    for _ in range(halvings):
        between = np.arange(1, ages.size)
        ages = np.insert(ages, between, (ages[:-1] + ages[1:]) / 2)
        shapes = np.maximum(c * _passed(clock, ages), 1e-300)
        wear = np.diff(levels)
        middle = levels[:, :-1] + wear * rng.beta(shapes[::2], shapes[1::2], size=wear.shape)
        levels = np.insert(levels, between, middle, axis=1)
    return ages, levels


def wiener_paths(
    rng: np.random.Generator,
    ages: Floats,
    mu: float | Floats,
    sigma: float,
    clock: Clock = STEADY,
    paths: int = 1,
    start: float = 0.0,
) -> Floats:
    """`dY = μ dΛ + σ dW(Λ)`, exact at the given ages. `mu` may be one drift a path."""
    passed = _passed(clock, ages)
    scatter = sigma * np.sqrt(passed) * rng.standard_normal((paths, passed.size))
    return start + _summed(np.reshape(mu, (-1, 1)) * passed + scatter)


def gbm_paths(
    rng: np.random.Generator,
    ages: Floats,
    mu: float | Floats,
    sigma: float,
    clock: Clock = STEADY,
    paths: int = 1,
    start: float = 1.0,
) -> Floats:
    """`dY = μY dΛ + σY dW(Λ)`: a Wiener process on `log Y` with drift `μ − σ²/2`."""
    return start * np.exp(wiener_paths(rng, ages, mu - sigma**2 / 2, sigma, clock, paths))


def _passed(clock: Clock, ages: Floats) -> Floats:
    return clock.elapsed(ages[:-1], np.diff(ages))


def _summed(increments: Floats) -> Floats:
    return np.cumsum(np.pad(increments, ((0, 0), (1, 0))), axis=1)
