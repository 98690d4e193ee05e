"""The structure of a default model: its parameters, their priors, and how its assets differ.

An asset is one of a grid of variants, each with its own clock and range of pace. Given the
variant everything has a closed form, so an asset's readings only have to weigh the variants.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import PROCESSES
from wearline.models.wear.frame import Frame
from wearline.models.wear.shapes import SHAPE_PARAMETERS, Clock

Values = dict[str, Floats]
"""Parameters by name, each shaped (points, 1, 1, 1) to broadcast over (lives, clocks, paces)."""

# Mean and standard deviation of each parameter's normal prior, in a frame's units: a typical
# life wears by 1 while it is watched. All but `coupling`, `m` and `feedback` are logarithms.
_PRIORS = {
    "pace": (0.0, 2.0),
    "smoothness": (np.log(80.0), 2.4),
    "sigma": (np.log(0.1), 1.25),
    "noise": (np.log(0.015), 1.75),
    "spread": (np.log(0.25), 0.8),
    "coupling": (0.6, 0.4),
    "u": (0.1, 0.6),
    "a": (1.0, 1.0),
    "m": (0.3, 0.5),
    "bend": (np.log(0.1), 1.0),
    "stretch": (np.log(0.3), 0.9),
    "feedback": (1.0, 1.0),
}
_UNLOGGED = {"coupling", "m", "feedback"}
_PRIOR_REACH = 4.5
_NODES = {"bend": 5, "stretch": 41}

_EXTRAS = {
    "": "",
    "bend": ", a curve per asset",
    "stretch": ", a time scale per asset",
    "feedback": ", sped by its own level",
}


@dataclass(frozen=True)
class Design:
    """Assets always differ in pace. `extra` adds one more freedom.

    `bend`: each asset has its own exponent of age. `stretch`: each runs through the shape at
    its own speed. `feedback`: the rate of wear is a power of the level, as in Paris' law of crack
    growth; for geometric Brownian motion that power is otherwise 1.
    `exact` readings have no noise, which gives the gamma process a likelihood in closed form.
    A `fine` grid of paces is for kinds whose assets differ severalfold.
    """

    model: str
    shape: str
    extra: Literal["", "bend", "stretch", "feedback"] = ""
    exact: bool = False
    fine: bool = False

    @property
    def label(self) -> str:
        return f"{PROCESSES[self.model]} ({self.shape}{_EXTRAS[self.extra]})"

    @cached_property
    def names(self) -> tuple[str, ...]:
        scatter = ("smoothness",) if self.exact else ("sigma", "noise")
        coupling = () if self.model == "gamma" else ("coupling",)
        shape = SHAPE_PARAMETERS[self.shape]
        return ("pace", "spread", *scatter, *coupling, *shape, *filter(None, [self.extra]))

    def prior(self, frame: Frame) -> tuple[Floats, Floats]:
        """Means and standard deviations."""
        priors = dict(_PRIORS)
        # Watched only late in life, the same curvature takes a far higher exponent of age.
        lateness = -np.log1p(-frame.opened)
        priors["u"] = (priors["u"][0], priors["u"][1] + 0.3 * lateness)
        priors["bend"] = (priors["bend"][0] + min(lateness, 1.5), priors["bend"][1])
        if self.extra == "feedback":
            priors["feedback"] = (1.0, 1 / np.clip(frame.log_rise, 0.01, 1.0))
        if self.extra == "stretch":
            priors["spread"] = (np.log(0.1), 1.0)
        mean, deviation = np.array([priors[name] for name in self.names]).T
        return mean, deviation

    def bounds(self, frame: Frame) -> tuple[Floats, Floats]:
        mean, deviation = self.prior(frame)
        low, high = mean - _PRIOR_REACH * deviation, mean + _PRIOR_REACH * deviation
        tops = {
            "smoothness": np.log(1e6),
            "spread": np.log(2.5),
            "u": np.log(20),
            "a": np.log(30),
            "bend": 0.4,
            "stretch": 0.4,
        }
        return low, np.minimum(high, [tops.get(name, np.inf) for name in self.names])

    def values(self, points: Floats) -> Values:
        columns = points.T[:, :, None, None, None]
        return {
            name: column if name in _UNLOGGED else np.exp(column)
            for name, column in zip(self.names, columns, strict=True)
        }

    def clocks(self, values: Values, frame: Frame) -> tuple[Clock, Floats, Floats]:
        """Each variant's clock, the gain that makes a typical life's run 1, and its log prior."""
        common = Clock(
            self.shape, **{name: values[name] for name in ("u", "a", "m") if name in values}
        )
        clock, log_prior = common, np.zeros((1, 1))
        if self.extra in _NODES:
            nodes, _, log_prior = (x[:, None] for x in grid(_NODES[self.extra]))
            factor = np.exp(values[self.extra] * nodes)
            if self.extra == "bend":
                clock = common = Clock("power", u=np.minimum(values["u"] * factor, 40.0))
            else:
                clock = Clock("sinh", a=values["a"] * factor, m=values["m"] / factor)
        return clock, 1 / common.elapsed(frame.opened, 1 - frame.opened), log_prior

    @property
    def pace_nodes(self) -> int:
        """A stretch is itself a pace, so little is left for a grid of paces to cover."""
        if self.exact or self.extra == "stretch":
            return 1
        return (13 if self.fine else 7) if self.extra == "bend" else (25 if self.fine else 9)

    @property
    def variants(self) -> int:
        return self.pace_nodes * _NODES.get(self.extra, 1)


@cache
def grid(count: int) -> tuple[Floats, Floats, Floats]:
    """Nodes, cell widths and log weights of a standard variable with the tails of Student's t₆.

    Heavy tails let one asset be unlike its sisters without dragging their forecasts with it.
    """
    even = np.linspace(-1, 1, count) * (1.1 if count <= 5 else 1.3 if count <= 7 else 1.45)
    nodes, widths = 2 * np.sinh(even), 2 * np.cosh(even) * (even[1] - even[0])
    weights = widths * (1 + nodes**2 / 5) ** -3.5
    return nodes, widths, np.log(weights / weights.sum())


def log_sum(logs: Floats) -> Floats:
    """`log Σ exp` over the variants, which are the last two axes."""
    top = logs.max(axis=(-2, -1))
    return top + np.log(np.exp(logs - top[..., None, None]).sum(axis=(-2, -1)))
