"""Known models from which a study simulates fleets, and which it then tries to recover."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.states.chain import generator
from wearline.models.states.fit import fit_steps
from wearline.models.states.lifetime import StateLife
from wearline.models.states.plans import Plan
from wearline.models.states.quick_estimate import quick_rate
from wearline.models.states.scale import Scale
from wearline.models.states.steps import Steps
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.passage import GammaPassage
from wearline.models.wear.plain import fit_plain
from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_bridge, gamma_paths

_MOST_CHANGES = 2000
_PATH_POINTS = 200


@dataclass(frozen=True, eq=False)
class Fleet:
    """What inspections found, each shaped (assets, inspections).

    `values` are levels, or positions of states. An asset is `seen` until it is found failed.
    """

    ages: Floats
    values: Floats
    seen: np.ndarray

    @classmethod
    def until(cls, ages: Floats, values: Floats, failed: float) -> "Fleet":
        gone = np.logical_or.accumulate(values >= failed, axis=1)
        return cls(ages, values, ~np.pad(gone[:, :-1], ((0, 0), (1, 0))))

    def steps(self) -> Steps:
        """For a fleet whose values are states."""
        # Gaps that differ only by rounding would otherwise not be merged.
        unit = self.ages.max()
        gaps = np.maximum(np.round(np.diff(self.ages) / unit, 12), 1e-12) * unit
        columns = (self.values[:, :-1], self.values[:, 1:], gaps, np.zeros_like(gaps))
        return Steps.tally(np.stack(columns, axis=-1)[self.seen[:, 1:]])


@dataclass(frozen=True, eq=False)
class Refit:
    """`estimates` has a row (value, low, high) for each parameter, NaN where there is none.

    `medians` are the remaining lives of a new and of a half-worn asset.
    """

    estimates: Floats
    medians: Floats


class Truth(ABC):
    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]: ...

    @property
    @abstractmethod
    def medians(self) -> Floats:
        """The true median remaining lives of a new and of a half-worn asset."""

    @abstractmethod
    def simulate(self, rng: np.random.Generator, ages: Floats) -> Fleet:
        """New assets, inspected at `ages`."""

    @abstractmethod
    def refit(self, fleet: Fleet, intervals: bool = True) -> Refit:
        """Raises `WearlineError` where the fleet allows no fit. `intervals` may cost time."""

    def quick_estimates(self, fleet: Fleet, plan: Plan) -> Floats | None:
        """Each parameter by a hand formula, where there is one for this plan."""
        return None

    def path(self, rng: np.random.Generator, ages: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The ages and values of a way that one asset may have taken through its inspections."""
        return ages, values


@dataclass(frozen=True)
class GammaTruth(Truth):
    """Wear from 0 to `limit`, with increments `Gamma(c·Δ(t^u), rate b)`. No `u` is linear."""

    c: float
    b: float
    limit: float
    u: float | None = None

    def __post_init__(self) -> None:
        for name, value in (self.parameters | {"The limit": self.limit}).items():
            if not 0 < value < math.inf:
                raise WearlineError(f"{name} must be a number above 0.")
        if self.u is not None and not 0.1 <= self.u <= 10:
            raise WearlineError("The exponent u must lie between 0.1 and 10.")

    @property
    def parameters(self) -> dict[str, float]:
        return {"c": self.c, "b": self.b} | ({} if self.u is None else {"u": self.u})

    @property
    def clock(self) -> Clock:
        return Clock() if self.u is None else Clock("power", u=self.u)

    @cached_property
    def medians(self) -> Floats:
        return self._medians(self.c, self.b, self.clock)

    def simulate(self, rng: np.random.Generator, ages: Floats) -> Fleet:
        from_new = np.pad(ages, ((0, 0), (1, 0)))
        if (ages == ages[0]).all():
            levels = gamma_paths(rng, from_new[0], self.c, self.b, self.clock, len(ages))
        else:
            levels = np.vstack([gamma_paths(rng, a, self.c, self.b, self.clock) for a in from_new])
        return Fleet.until(ages, levels[:, 1:], self.limit)

    def refit(self, fleet: Fleet, intervals: bool = True) -> Refit:
        # Over a short gap the wear can be too small for a float to hold. Such steps are given to
        # the fit as unchanged, with the size below which that was done.
        resolution = 1e-9 * self.limit
        wear = np.diff(fleet.values, prepend=0.0)
        levels = np.cumsum(np.where(wear < resolution, 0.0, wear), axis=1)
        rows = zip(fleet.ages, levels, fleet.seen, strict=True)
        lives = [Life("", ages[seen], path[seen]) for ages, path, seen in rows]
        options = WearOptions(
            "gamma", self.clock.shape, plain=True, direction="up", resolution=resolution
        )
        fit = fit_plain(lives, Limit(self.limit), options)
        found = {p.name: (p.value, p.low, p.high) for p in fit.summary.parameters}
        estimates = np.array([found[name] for name in self.parameters], dtype=float)
        return Refit(estimates, self._medians(found["c"][0], found["b"][0], fit.clock))

    def path(self, rng: np.random.Generator, ages: Floats, values: Floats) -> tuple[Floats, Floats]:
        if ages[0] > 0:
            ages, values = np.pad(ages, (1, 0)), np.pad(values, (1, 0))
        halvings = max(int(math.log2(_PATH_POINTS / ages.size)), 0)
        ages, levels = gamma_bridge(rng, ages, values, self.c, self.clock, halvings)
        return ages, levels[0]

    def _medians(self, c: float, b: float, clock: Clock) -> Floats:
        half = self.limit / 2
        age = float(self.clock.time_for(0.0, half * self.b / self.c))
        return np.array(
            [
                GammaPassage(clock, at, np.array([left]), np.ones(1), c, b).quantile(0.5)
                for at, left in ((0.0, self.limit), (age, half))
            ]
        )


@dataclass(frozen=True)
class MarkovTruth(Truth):
    """A chain with one of `rates` for each of the scale's moves. New is the best state."""

    scale: Scale
    rates: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.rates) != len(self.scale.moves):
            raise WearlineError(f"Give {len(self.scale.moves)} rates, one for each transition.")
        if not all(0 < rate < math.inf for rate in self.rates):
            raise WearlineError("Every rate must be a number above 0.")
        if not np.isfinite(self.medians).all():
            raise WearlineError("With these transitions most assets never reach the failed state.")

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(map(self.scale.short_arrow, self.scale.moves), self.rates, strict=True))

    @cached_property
    def _generator(self) -> Floats:
        return generator(self.scale.size, self.scale.moves, np.array(self.rates))

    @property
    def _judged_states(self) -> tuple[int, int]:
        return 0, self.scale.failed // 2

    @cached_property
    def medians(self) -> Floats:
        lives = (StateLife(self._generator[None], state) for state in self._judged_states)
        return np.array([life.quantile(0.5) for life in lives])

    def simulate(self, rng: np.random.Generator, ages: Floats) -> Fleet:
        """Draws each stay and each change, so it shares no arithmetic with the likelihood."""
        onward = np.maximum(self._generator, 0.0).cumsum(axis=1)
        onward[-1] = 0.0
        state, clock = np.zeros(len(ages), dtype=np.intp), np.zeros(len(ages))
        found = np.zeros(ages.shape)
        for _ in range(_MOST_CHANGES):
            live = np.flatnonzero((onward[state, -1] > 0) & (clock < ages[:, -1]))
            if not live.size:
                return Fleet.until(ages, found, self.scale.failed)
            choices = onward[state[live]]
            clock[live] += rng.exponential(1 / choices[:, -1])
            state[live] = (choices <= rng.random((live.size, 1)) * choices[:, -1:]).sum(axis=1)
            found[live] = np.where(ages[live] >= clock[live, None], state[live, None], found[live])
        raise WearlineError(
            f"An asset changes state over {_MOST_CHANGES} times in this study. "
            "Shorten it, or lower the repair rates."
        )

    def refit(self, fleet: Fleet, intervals: bool = True) -> Refit:
        if not fleet.seen[:, 1:].any():
            raise WearlineError("Every asset had failed by its first inspection.")
        fit = fit_steps(fleet.steps(), self.scale, {}, profiles=intervals)
        estimates = np.array([(r.value, r.low, r.high) for r in fit.rates], dtype=float)
        if fit.draws is None:
            return Refit(estimates, np.full(2, np.nan))
        lives = (fit.life(state, plain=True) for state in self._judged_states)
        return Refit(estimates, np.array([life.quantile(0.5) for life in lives]))

    def quick_estimates(self, fleet: Fleet, plan: Plan) -> Floats | None:
        if plan.timing == "opportunistic" or self.scale != Scale.of(self.scale.states):
            return None
        first, later = fleet.values[:, 0], fleet.values[:, 1:]
        estimates = []
        for state in range(self.scale.failed):
            left = int(np.sum((first <= state) & (later[:, -1] > state)))
            sightings = int(np.sum(later == state))
            estimates.append(quick_rate(left, sightings, plan.interval) if left else math.nan)
        return np.array(estimates)
