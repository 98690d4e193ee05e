"""Three independent ways to the time of first passage, which check one another."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, log_ndtr, ndtr

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.wear import limits
from wearline.models.wear.base import Life, Limit, Status, WearFit
from wearline.models.wear.passage import GammaPassage, WienerPassage
from wearline.models.wear.plain import PlainFit
from wearline.models.wear.simulation import gamma_paths

_TAIL = 5e-4


@dataclass(frozen=True, eq=False)
class Tabulated(Lifetime):
    """A CDF that is straight between `times`, which start at 0.

    What has not ended by the last of them, `never` apart, ends at an exponential rate.
    """

    times: Floats
    reached: Floats
    never: float = 0.0

    @property
    def time_scale(self) -> float:
        return float(self.times[-1])

    @property
    def p_reached(self) -> float:
        return float(self.reached[0])

    @property
    def p_never(self) -> float:
        return min(self.never, 1 - float(self.reached[-1]))

    def _left(self, time: Floats) -> Floats:
        beyond = np.maximum(time / self.times[-1] - 1, 0.0)
        return (1 - self.p_never - self.reached[-1]) * np.exp(-10 * beyond)

    def _cdf(self, time: Floats) -> Floats:
        inside = np.interp(time, self.times, self.reached)
        return np.where(time <= self.times[-1], inside, 1 - self.p_never - self._left(time))

    def _pdf(self, time: Floats) -> Floats:
        slopes = np.diff(self.reached) / np.diff(self.times)
        inside = np.interp(time, (self.times[1:] + self.times[:-1]) / 2, slopes)
        return np.where(time <= self.times[-1], inside, 10 * self._left(time) / self.times[-1])


def passage_methods(fit: WearFit, life: Life, limit: Limit | None = None) -> dict[str, Lifetime]:
    """The textbook remaining life by each method, or nothing if `fit` gives none to compare."""
    if not isinstance(fit, PlainFit) or fit.forecast(life, limit).status != Status.OK:
        return {}
    end = limits.required(limit or fit.summary.limit)
    exact = fit.passage(float(life.ages[-1]), float(life.levels[-1]), end)
    return {
        "Closed form": exact,
        "Numerical propagation": propagate(exact),
        "Monte Carlo": monte_carlo(exact, np.random.default_rng(0)),
    }


def propagate(
    process: GammaPassage | WienerPassage, steps: int = 120, cells: int = 400
) -> Tabulated:
    """Carry the density of the level forward on a grid, losing what reaches the limit."""
    times, passed = _steps(process, steps)
    if isinstance(process, GammaPassage):
        short = _carry_gamma(process, passed, 10 * cells)
    else:
        short = _carry_wiener(process, passed, cells)
    reached = np.maximum.accumulate(np.append(process.p_reached, 1 - short).clip(0, 1))
    return Tabulated(times, reached, process.p_never)


def monte_carlo(
    process: GammaPassage | WienerPassage,
    rng: np.random.Generator,
    steps: int = 120,
    paths: int = 20_000,
) -> Tabulated:
    """Simulate paths. A Wiener path may cross between steps, with the Brownian bridge's chance."""
    times, passed = _steps(process, steps)
    share = process.weights.sum()
    left = rng.choice(process.distances, paths, p=process.weights / share)
    if isinstance(process, GammaPassage):
        wear = gamma_paths(rng, np.append(0.0, passed.cumsum()), process.c, process.b, paths=paths)
        return Tabulated(times, 1 - share * (wear < left[:, None]).mean(axis=0))
    alive, short = np.ones(paths), [1.0]
    for step in passed:
        moved = process.drift * step + process.sigma * np.sqrt(step) * rng.standard_normal(paths)
        after = np.maximum(left - moved, 0.0)
        alive *= -np.expm1(-2 * left * after / (process.sigma**2 * step))
        left = after
        short.append(alive.mean())
    return Tabulated(times, 1 - share * np.array(short), process.p_never)


def _steps(process: GammaPassage | WienerPassage, steps: int) -> tuple[Floats, Floats]:
    """Times from 0, and the clock's advance between them, close together where lives end."""
    middle = 1 - process.p_reached - process.p_never
    first, last = process.quantile(process.p_reached + middle * np.array([_TAIL, 1 - _TAIL]))
    spaced = np.linspace(first**0.2, last**0.2, steps) ** 5
    times = np.append(0.0, spaced)
    return times, np.maximum(
        process.clock.elapsed(process.age + times[:-1], np.diff(times)), 1e-300
    )


def _carry_gamma(process: GammaPassage, passed: Floats, cells: int) -> Floats:
    """Convolve with each increment, split between neighbouring nodes so that its mean is kept."""
    nodes = np.linspace(0, process.distances.max(), cells + 1)
    width, size = nodes[1], 4 * cells
    edges = process.b * np.append(nodes, nodes[-1] + width)
    inside = np.clip((process.distances[:, None] - nodes) / width + 0.5, 0, 1).T @ process.weights
    mass, short = np.append(1.0, np.zeros(cells)), []
    for shape in process.c * passed:
        area = edges * gammainc(shape, edges) - shape * gammainc(shape + 1, edges)
        kernel = np.diff(np.append(0.0, np.diff(area))) / (process.b * width)
        mass = np.fft.irfft(np.fft.rfft(mass, size) * np.fft.rfft(kernel, size), size)[: cells + 1]
        short.append(mass @ inside)
    return np.array(short)


def _carry_wiener(process: WienerPassage, passed: Floats, cells: int) -> Floats:
    """Move mass between nodes of the distance left, on a grid that follows the paths.

    The kernel is the normal density less its mirror image in the limit, which takes out the
    paths that touch the limit within a step.
    """
    left, mass = process.distances, process.weights
    share, elapsed, short = mass.sum(), 0.0, []
    for step in passed:
        elapsed += step
        spread, moved = process.sigma * np.sqrt(step), process.drift * step
        mirror = 2 * process.drift * left / process.sigma**2 + log_ndtr(-(left + moved) / spread)
        staying = mass * (ndtr((left - moved) / spread) - np.exp(mirror)).clip(0, 1)
        short.append(min(staying.sum(), share))
        reach, centre = (
            5 * process.sigma * np.sqrt(elapsed),
            process.distances - process.drift * elapsed,
        )
        low = max(centre.min() - reach, 0.0)
        high = max(centre.max() + reach, low + spread)
        count = int(np.clip(3 * (high - low) / spread, 50, cells))
        nodes = low + (high - low) * (np.arange(count) + 0.5) / count
        miss = ((nodes - (left - moved)[:, None]) / spread) ** 2 / 2
        kernel = np.exp(miss.min(axis=1, keepdims=True) - miss)
        kernel *= -np.expm1(-2 * left[:, None] * nodes / spread**2)
        left, mass = nodes, (staying / kernel.sum(axis=1)) @ kernel
    return np.array(short)
