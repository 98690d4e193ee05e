"""The distribution of remaining life: the one result type of every wear, state and age model."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

SHARED_DRAWS = 64
"""Rows of `Lifetime.cdf_per_draw` where a kind's parameters are uncertain."""

_SEARCH_GRID = 2.0 ** np.array([-200, -60, -30, -20, -14, *range(-10, 11), 14, 20, 30, 60])
_MEAN_KNOTS = np.array([1e-9, 1e-5, 1e-3, 0.02, 0.1, 0.3, 0.5])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class Lifetime(ABC):
    """Time from the last reading until the limit is first reached, in the model's time unit.

    There may be mass at zero (`p_reached`) and at infinity (`p_never`); `pdf` is the density
    of the rest. Methods take a number or an array and return the same shape.

    A model gives `time_scale` and `_cdf`, and overrides the other underscored methods where it
    has a closed form. Those receive one-dimensional arrays of positive, finite times.
    """

    @property
    @abstractmethod
    def time_scale(self) -> float:
        """A typical remaining life, right to a factor of a thousand. Searches start from it."""

    @property
    def p_reached(self) -> float:
        """The chance that the limit is already reached."""
        return 0.0

    @property
    def p_never(self) -> float:
        """The chance that the limit is never reached."""
        return 0.0

    def cdf(self, time: ArrayLike) -> Floats:
        """The chance of reaching the limit within `time`."""
        return _evaluate(self._cdf, time, 0.0, self.p_reached, 1.0 - self.p_never).clip(0, 1)

    def sf(self, time: ArrayLike) -> Floats:
        """The chance of lasting longer than `time`."""
        return _evaluate(self._sf, time, 1.0, 1.0 - self.p_reached, self.p_never).clip(0, 1)

    def pdf(self, time: ArrayLike) -> Floats:
        """The density, per unit of time."""
        return np.maximum(_evaluate(self._pdf, time, 0.0, 0.0, 0.0), 0.0)

    def hazard(self, time: ArrayLike) -> Floats:
        """`pdf / sf`: the rate of reaching the limit among survivors; infinite if none is left."""
        density, survival = self.pdf(time), self.sf(time)
        with np.errstate(over="ignore"):
            rate = np.divide(
                density, survival, out=np.full(np.shape(density), np.inf), where=survival > 0
            )
        return rate[()]

    def quantile(self, probability: ArrayLike) -> Floats:
        """The first time at which `cdf` reaches `probability`; infinite if it never does."""
        wanted = np.asarray(probability, dtype=float)
        if not np.all((wanted >= 0) & (wanted <= 1)):
            raise WearlineError("A probability must lie between 0 and 1.")
        times = np.where(wanted <= self.p_reached, 0.0, np.inf)
        inside = (wanted > self.p_reached) & (wanted < 1.0 - self.p_never)
        if inside.any():
            times[inside] = self._quantile(wanted[inside])
        return times[()]

    def mean(self, horizon: float = np.inf) -> float:
        """The mean of `min(life, horizon)`. With no horizon, infinite if it may never end."""
        if self.p_reached >= 1:
            return 0.0
        if np.isinf(horizon) and self.p_never > 0:
            return np.inf
        shares = np.concatenate([_MEAN_KNOTS, 1 - _MEAN_KNOTS[-2::-1]])
        knots = self.quantile(self.p_reached + shares * (1 - self.p_reached - self.p_never))
        if np.isfinite(horizon):
            knots = np.append(np.minimum(knots, horizon), horizon)
        if np.isinf(knots[-1]):
            return np.inf
        edges = np.unique(np.append(knots, 0.0))
        half = np.diff(edges)[:, None] / 2
        return float(np.sum(self.sf(edges[:-1, None] + half * (_NODES + 1)) * _WEIGHTS * half))

    def sample(self, rng: np.random.Generator, size: int = 1) -> Floats:
        """`size` independent remaining lives; zero and infinity occur with their chances."""
        return self.quantile(rng.random(size))

    def cdf_per_draw(self, times: ArrayLike) -> Floats:
        """The CDF given each draw of the parameters that the kind's assets share.

        The shape is (`SHARED_DRAWS`, times), or (1, times) where nothing shared is uncertain.
        Draws weigh the same, so the rows average to `cdf`. Row i means the same parameters for
        every asset forecast by one fit, and given the row those assets are independent.
        """
        flat = np.atleast_1d(np.asarray(times, dtype=float))
        inner = np.clip(flat, self.time_scale * 1e-12, self.time_scale * _SEARCH_GRID[-1])
        return np.where(flat < 0, 0.0, self._cdf_per_draw(inner)).clip(0, 1)

    @abstractmethod
    def _cdf(self, time: Floats) -> Floats: ...

    def _sf(self, time: Floats) -> Floats:
        return 1.0 - self._cdf(time)

    def _pdf(self, time: Floats) -> Floats:
        step = time * 1e-5
        # Difference whichever tail is small, so that rounding near 1 does not swamp it.
        later = self._cdf(time) > 0.5
        rise = np.empty_like(time)
        for part, tail, sign in ((~later, self._cdf, 1), (later, self._sf, -1)):
            if part.any():
                rise[part] = sign * (tail(time[part] + step[part]) - tail(time[part] - step[part]))
        return rise / (2 * step)

    def _cdf_per_draw(self, time: Floats) -> Floats:
        return self._cdf(time)[None, :]

    def _quantile(self, probability: Floats) -> Floats:
        grid = self.time_scale * _SEARCH_GRID
        reached = np.maximum.accumulate(self._cdf(grid))
        above = np.searchsorted(reached, probability)
        times = np.where(above == 0, 0.0, np.inf)
        found = (above > 0) & (above < grid.size)
        high, wanted = above[found], probability[found]
        times[found] = _invert(
            self._cdf,
            wanted,
            np.log([grid[high - 1], grid[high]]),
            np.array([reached[high - 1], reached[high]]) - wanted,
        )
        return times


def _evaluate(
    function: Callable[[Floats], Floats], time: ArrayLike, before: float, at_0: float, at_inf: float
) -> Floats:
    times = np.asarray(time, dtype=float)
    if np.isnan(times).any():
        raise WearlineError("A time must be a number.")
    values = np.where(times < 0, before, np.where(times == 0, at_0, at_inf))
    inside = (times > 0) & np.isfinite(times)
    if inside.any():
        values[inside] = function(times[inside])
    return values[()]


def _invert(
    cdf: Callable[[Floats], Floats], wanted: Floats, log_ends: Floats, misses: Floats
) -> Floats:
    """Solve `cdf(t) = wanted` between the two rows of `log_ends`, by the Illinois method.

    SciPy's vectorised root finder costs several times more per call, and a fleet needs three
    quantiles of thousands of assets. Every fourth step bisects, so a jump is found too.
    """
    (a, b), (miss_a, miss_b) = log_ends, misses
    close = 1e-11 * np.minimum(wanted, 1 - wanted)
    for step in range(200):
        live = np.flatnonzero((np.abs(b - a) > 1e-12) & (np.abs(miss_b) > close))
        if not live.size:
            break
        share = 0.5 if step % 4 == 3 else miss_b[live] / (miss_b[live] - miss_a[live])
        guess = b[live] + share * (a[live] - b[live])
        miss = cdf(np.exp(guess)) - wanted[live]
        crossed = (miss < 0) != (miss_b[live] < 0)
        a[live] = np.where(crossed, b[live], a[live])
        miss_a[live] = np.where(crossed, miss_b[live], miss_a[live] / 2)
        b[live], miss_b[live] = guess, miss
    return np.exp(b)
