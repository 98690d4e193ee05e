"""The time until a Markov chain first enters its failed state."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.states.chain import Chain, reachable


@dataclass(frozen=True, eq=False)
class StateLife(Lifetime):
    """The remaining life from state `start`: `cdf(t) = exp(Qt)[start, failed]`.

    `generators` holds equally likely matrices Q, shaped (draws, states, states), and all
    results are averages over them. The last state is the failed one. A repair from it does not
    undo the failure, so it is taken as final here.
    """

    generators: Floats
    start: int
    _known_quantiles: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _final(self) -> Floats:
        matrices = self.generators.copy()
        matrices[:, -1] = 0.0
        return matrices

    @cached_property
    def _chain(self) -> Chain:
        return Chain(self._final)

    @cached_property
    def _outlook(self) -> tuple[float, float]:
        """The mean time spent in states that can still fail, and the chance of never failing."""
        size = self._final.shape[-1]
        moves = [(int(i), int(j)) for i, j in np.argwhere(self._final[0] > 0)]
        linked = reachable(size, moves)
        safe = ~linked[:, -1]
        if safe[self.start] or self.start == size - 1:
            return 0.0, float(safe[self.start])
        passing = np.flatnonzero(~safe[:-1])
        leaving = self._final[:, passing]
        stays = np.linalg.inv(-leaving[:, :, passing])[:, np.searchsorted(passing, self.start)]
        escapes = (stays * leaving[:, :, safe].sum(axis=2)).sum(axis=1)
        may_escape = (linked[self.start] & safe).any()
        return float(stays.sum(axis=1).mean()), float(escapes.mean()) if may_escape else 0.0

    @property
    def time_scale(self) -> float:
        return self._outlook[0] or 1.0

    @property
    def p_reached(self) -> float:
        return float(self.start == self.generators.shape[-1] - 1)

    @property
    def p_never(self) -> float:
        return self._outlook[1]

    def mean(self, horizon: float = np.inf) -> float:
        if np.isinf(horizon) and not self.p_never:
            return self._outlook[0]
        return super().mean(horizon)

    def state_probabilities(self, times: Floats) -> Floats:
        """The chance of each state at `times`, shaped (times, states)."""
        return self._chain.probabilities(self.start, times).mean(axis=0)

    def _cdf(self, time: Floats) -> Floats:
        return self.state_probabilities(time)[:, -1]

    def _sf(self, time: Floats) -> Floats:
        return self.state_probabilities(time)[:, :-1].sum(axis=1)

    def _pdf(self, time: Floats) -> Floats:
        flow = self._chain.probabilities(self.start, time) @ self._final[:, :, -1:]
        return flow.mean(axis=0)[:, 0]

    def _quantile(self, probability: Floats) -> Floats:
        # Every asset in this state shares this life, and a fleet asks each for the same few.
        key = probability.tobytes()
        if key in self._known_quantiles:
            return self._known_quantiles[key]
        times = super()._quantile(probability)
        if probability.size <= 100 and len(self._known_quantiles) < 32:
            self._known_quantiles[key] = times
        return times

    def _cdf_per_draw(self, time: Floats) -> Floats:
        return self._chain.probabilities(self.start, time)[:, :, -1]
