"""Cases: a variant of an asset under one value of its kind's parameters.

A fit evaluates a grid of them, shaped (points, lives, clocks, paces). A forecast evaluates those
of all its models in one flat row, because its cost is the count of NumPy calls, not their size.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.design import Design, grid
from wearline.models.wear.frame import Frame

Arrays = dict[str, Floats]

# A variant's normal range of pace, relative to its mean, stays clear of negative paces.
_WIDEST_VARIANT = 0.3
# Readings exactly on a curve would reward any contortion that makes the scatter smaller.
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Clocks:
    """Many clocks at once: `gain·sinh(a(t − m))` where `sinh` is set, and else `gain·t^u`."""

    shapes: frozenset[str]
    arrays: Arrays

    def at(self, ages: Floats | float) -> Floats:
        """The clocks' readings; only differences mean anything."""
        own = self.arrays
        read = ages ** own["u"] if "power" in self.shapes else ages
        if "sinh" in self.shapes:
            bent = np.sinh(np.minimum(own["a"] * (ages - own["m"]), 200))
            read = np.where(own["sinh"], bent, read) if len(self.shapes) > 1 else bent
        return read * own["gain"]

    def age_at(self, reading: Floats) -> Floats:
        own = self.arrays
        read = reading / own["gain"]
        age = np.abs(read) ** (1 / own["u"]) if "power" in self.shapes else read
        if "sinh" in self.shapes:
            return np.where(own["sinh"], own["m"] + np.arcsinh(read) / own["a"], age)
        return age

    def take(self, index: np.ndarray) -> "Clocks":
        return Clocks(self.shapes, {name: array[index] for name, array in self.arrays.items()})


@dataclass(frozen=True, eq=False)
class Cases:
    """`arrays` hold each case's `log_prior` and the parameters that its likelihood needs.

    In a flat row, `clock_of` is each case's place among `clocks` and `draw_of` its draw.
    `gamma` says that wear ahead is a gamma process, and `exact` that readings have no noise.
    """

    clocks: Clocks
    arrays: Arrays
    gamma: bool
    exact: bool
    clock_of: np.ndarray | None = None
    draw_of: np.ndarray | None = None

    @classmethod
    def grid(cls, design: Design, frame: Frame, points: Floats) -> "Cases":
        values = design.values(points)
        clock, gain, log_prior = design.clocks(values, frame)
        own = {
            "u": clock.u,
            "a": clock.a,
            "m": clock.m,
            "sinh": clock.shape == "sinh",
            "gain": gain,
        }
        clocks = Clocks(frozenset([clock.shape]), {k: np.asarray(v) for k, v in own.items()})
        if design.exact:
            c, alpha = values["smoothness"], values["spread"] ** -2
            arrays = {
                "c": c,
                "alpha": alpha,
                "beta": alpha * values["pace"] / c,
                "log_prior": log_prior,
            }
        else:
            arrays = _noisy(design, values, log_prior)
        return cls(
            clocks, arrays | {"typical": values["pace"]}, design.model == "gamma", design.exact
        )

    @classmethod
    def row(cls, grids: Sequence["Cases"]) -> "Cases":
        """`grids` are alike in `gamma` and `exact`. Their draws are numbered through."""
        clocks, arrays, clock_of, draw_of = [], [], [], []
        first_clock = first_draw = 0
        for one in grids:
            shape = np.broadcast_shapes(*(array.shape for array in one.arrays.values()))
            clocks.append(_flat(one.clocks.arrays, (*shape[:3], 1)))
            arrays.append(_flat(one.arrays, shape))
            places = np.arange(np.prod(shape))
            clock_of.append(first_clock + places // shape[3])
            draw_of.append(first_draw + places // (shape[2] * shape[3]))
            first_clock, first_draw = clock_of[-1][-1] + 1, draw_of[-1][-1] + 1
        shapes = frozenset().union(*(one.clocks.shapes for one in grids))
        return cls(
            Clocks(shapes, _joined(clocks)),
            _joined(arrays),
            grids[0].gamma,
            grids[0].exact,
            np.concatenate(clock_of),
            np.concatenate(draw_of),
        )

    def aligned(self, by_life: np.ndarray) -> np.ndarray:
        """An array shaped (steps, lives), made to broadcast against the cases step by step."""
        return by_life if self.clock_of is not None else by_life[:, None, :, None, None]

    @cached_property
    def firsts(self) -> np.ndarray:
        """Where each draw's cases begin in a flat row."""
        assert self.draw_of is not None
        return np.unique(self.draw_of, return_index=True)[1]

    def by_draw(self, name: str) -> Floats:
        """One of `arrays` that a draw's variants share, so that work on it is done once a draw."""
        return self.arrays[name] if self.draw_of is None else self.arrays[name][self.firsts]

    def by_case(self, values: Floats) -> Floats:
        """What was computed from `by_draw`, made to broadcast against the cases."""
        if self.draw_of is None or values.shape[-1] == 1:
            return values
        return values.take(self.draw_of, axis=-1)

    def runs(self, ages: Floats) -> Floats:
        """How far each case's clock runs between successive `ages`."""
        read = self.clocks.at(self.aligned(ages))
        runs = np.maximum(read[1:] - read[:-1], 1e-12)
        return runs if self.clock_of is None else runs.take(self.clock_of, axis=1)

    def clocks_of(self, kept: np.ndarray) -> Clocks:
        """The clocks of some cases of a flat row."""
        assert self.clock_of is not None
        return self.clocks.take(self.clock_of[kept])


def _noisy(design: Design, values: Arrays, log_prior: Floats) -> Arrays:
    """A lognormal pace as a sum of normal variants, whose σ grows as `pace^coupling`.

    The variant at node z has the mean pace `pace·exp(0.85·spread·z)` and a standard deviation of
    half its cell. The 0.85 leaves room for that, so that the whole has about the stated spread.
    """
    factor, relative = np.ones(1), values["spread"]
    if design.pace_nodes > 1:
        nodes, widths, log_pace = grid(design.pace_nodes)
        factor, relative = np.exp(0.85 * relative * nodes), 0.5 * relative * widths
        relative = relative / (1 + (relative / _WIDEST_VARIANT) ** 4) ** 0.25
        log_prior = log_prior + log_pace
    pace = values["pace"] * factor
    power = 1 - values.get("feedback", np.ones(1))
    return {
        "log_prior": log_prior,
        "pace": pace,
        "pace_doubt": (pace * relative) ** 2,
        "variance": (values["sigma"] * factor ** values.get("coupling", 1.0)) ** 2
        + _LEAST_VARIANCE,
        "noise": values["noise"] ** 2,
        "geometric": np.array([design.model == "gbm"]),
        "power": np.where(np.abs(power) < 1e-9, 1e-9, power),
    }


def _flat(arrays: Arrays, shape: tuple[int, ...]) -> Arrays:
    return {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}


def _joined(parts: Sequence[Arrays]) -> Arrays:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@dataclass(frozen=True, eq=False)
class Future(ABC):
    """What one life's readings say about the wear ahead, with one entry of each array a case.

    Ages are in the frame's unit, and levels in the user's. Runs of the clock are shaped
    (times, cases).
    """

    frame: Frame
    age: float
    clocks: Clocks

    def passed(self, ahead: Floats) -> Floats:
        """How far each case's clock runs in the times `ahead`."""
        read = self.clocks.at(np.concatenate([[0.0], ahead])[:, None] + self.age)
        return np.minimum(np.maximum(read[1:] - read[0], 1e-100), 1e100)

    def likely_lives(self, limit: float) -> Floats:
        """Each case's life if it ends about a standard deviation early, and as much late."""
        run, relative = self._typical_run(limit)
        runs = run * np.exp(np.array([[-1.0], [1.0]]) * np.minimum(relative, 2.0))
        return self.clocks.age_at(self.clocks.at(self.age) + runs) - self.age

    @abstractmethod
    def _typical_run(self, limit: float) -> tuple[Floats, Floats]:
        """How far the clock runs until `limit`, and the relative standard deviation of that."""

    @abstractmethod
    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        """The chance of reaching `limit`, known to a standard deviation `doubt`, in `passed`."""

    @abstractmethod
    def now(self) -> tuple[Floats, Floats]:
        """The level, and its change per unit of the clock."""

    @abstractmethod
    def levels(self, passed: Floats, shares: Floats) -> Floats:
        """One future level a case, at the quantiles `shares` (2, cases) of what is unknown."""
