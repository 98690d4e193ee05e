"""Transition rates with their intervals, and the forecasts that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.states.chain import Chain, Flags, Move, generator
from wearline.models.states.lifetime import StateLife
from wearline.models.states.likelihood import Likelihood, Peak, climb, covariance, profile_bound
from wearline.models.states.scale import Scale
from wearline.models.states.steps import GradedLife, Steps, some_of, steps_of

Basis = Literal["fitted", "typed", "never seen", "too fast", "unknown"]

_Z95 = 1.959963984540054
# Above this standard error of a log rate (about one change seen), the likelihood is no parabola.
_WEAK_ERROR = 0.9
# A rate that the data leaves open is taken to be within 20 times the others (95 %).
_BORROWED_ERROR = 1.5


@dataclass(frozen=True)
class TypedRate:
    """Expert judgement: the true rate is within `rate` ×/÷ `factor`, with 95 % belief."""

    rate: float
    factor: float = 1.0

    def __post_init__(self) -> None:
        if not (0 < self.rate < np.inf and 1 <= self.factor <= 1000):
            raise WearlineError("A typed rate must be above 0, and its factor from 1 to 1000.")


@dataclass(frozen=True)
class Rate:
    """A rate per unit of time, with its 95 % interval. A side with no bound is 0 or infinite.

    `value` is 0 for a transition "never seen", infinite where it is "too fast" for the
    inspections to catch, and None where it is "unknown".
    """

    move: Move
    value: float | None
    low: float
    high: float
    basis: Basis


@dataclass(frozen=True, eq=False)
class StateFit:
    """A kind's Markov chain. `draws` holds equally likely sets of rates, a row each.

    `central` is the likeliest set. Both are None where no forecast can be made, and the last
    of the `warnings` then says why.
    """

    scale: Scale
    rates: tuple[Rate, ...]
    log_likelihood: float | None
    central: Floats | None
    draws: Floats | None
    warnings: tuple[str, ...] = ()
    _lives: dict[tuple[int, bool], StateLife] = field(default_factory=dict, repr=False)

    @cached_property
    def _generators(self) -> tuple[Floats, Floats]:
        if self.central is None or self.draws is None:
            raise WearlineError(self.warnings[-1])
        size, moves = self.scale.size, self.scale.moves
        return generator(size, moves, self.draws), generator(size, moves, self.central[None])

    def life(self, state: int, plain: bool = False) -> StateLife:
        """The remaining life from `state`. `plain` takes the likeliest rates as exact."""
        if (state, plain) not in self._lives:
            self._lives[state, plain] = StateLife(self._generators[plain], state)
        return self._lives[state, plain]

    def mean_stays(self) -> Floats:
        """The mean stay in each state with its 95 % interval, shaped (states, 3)."""
        with np.errstate(divide="ignore"):
            drawn, central = (-np.log(np.abs(q.diagonal(0, 1, 2))) for q in self._generators)
        error = np.where(np.isfinite(drawn), drawn, 0.0).std(axis=0)
        return np.exp(central[0][:, None] + _Z95 * error[:, None] * [0, -1, 1])

    def counts(self, steps: Steps) -> tuple[Floats, Floats]:
        """How often each state followed each other one, and how often the model expects it."""
        chain = Chain(self._generators[True][0])
        observed, expected = np.zeros((2, self.scale.size, self.scale.size))
        np.add.at(observed, (steps.origins, steps.ends), steps.counts)
        for state in np.unique(steps.origins):
            chosen = steps.origins == state
            expected[state] = steps.counts[chosen] @ chain.probabilities(state, steps.gaps[chosen])
        return observed, expected


def fit_states(
    lives: Sequence[GradedLife], scale: Scale, typed: Mapping[Move, TypedRate] | None = None
) -> tuple[StateFit, Steps]:
    """Fits every rate that is not `typed`, and gives the steps that it was fitted to."""
    steps, notes = steps_of(lives, scale)
    if not steps.gaps.size and not set(scale.moves) <= set(typed or ()):
        lone = [f"{life.asset}, {life.inspections[0].place}" for life in lives if life.inspections]
        cause = notes[0] if notes else f"Each life has only one inspection ({some_of(lone)})."
        raise WearlineError(
            f"{cause if lone else 'There are no inspections.'} Rates need two inspections of one "
            "life. Add later inspections, or type the rates in on the Condition states page."
        )
    return fit_steps(steps, scale, typed or {}, notes), steps


def fit_steps(
    steps: Steps,
    scale: Scale,
    typed: Mapping[Move, TypedRate],
    notes: tuple[str, ...] = (),
    profiles: bool = True,
) -> StateFit:
    """Maximum likelihood, with no starting values needed.

    Without `profiles`, weakly known rates get no bounds, which saves most of their cost.
    """
    free = np.array([move not in typed for move in scale.moves])
    stated = [typed.get(move, TypedRate(1.0)) for move in scale.moves]
    log_stated = np.log([each.rate for each in stated])
    stated_spread = np.diag((np.log([each.factor for each in stated]) / _Z95) ** 2)
    rates = [
        Rate(move, each.rate, each.rate / each.factor, each.rate * each.factor, "typed")
        for move, each in zip(scale.moves, stated, strict=True)
    ]
    if not steps.gaps.size:
        draws = _draw(log_stated, stated_spread)
        return StateFit(scale, tuple(rates), None, np.exp(log_stated), draws, notes)

    likelihood = Likelihood(steps, scale)
    log_unit = np.log(likelihood.unit)
    start = np.where(free, likelihood.rough_log_rates(), log_stated + log_unit)
    peak = climb(likelihood, start, free, (likelihood.lowest, likelihood.highest))
    spread = covariance(likelihood, peak.log_rates, free)
    errors = np.sqrt(spread.diagonal())
    weak = free & ((errors > _WEAK_ERROR) | (peak.log_rates > likelihood.highest - 5))
    for index in map(int, np.flatnonzero(free)):
        if weak[index]:
            rates[index] = _weak_rate(likelihood, peak, free, index, scale.moves[index], profiles)
        else:
            ends = peak.log_rates[index] - log_unit + _Z95 * errors[index] * np.array([0, -1, 1])
            value, low, high = np.exp(ends).tolist()
            rates[index] = Rate(scale.moves[index], value, low, high, "fitted")
    notes += tuple(_explain(rate, scale) for rate in rates if rate.basis not in ("fitted", "typed"))
    value = likelihood.in_user_units(peak.value)

    centre = peak.log_rates
    if weak.any():
        known = np.array([rate.basis in ("fitted", "typed") for rate in rates])
        if not known.any():
            why = (
                "The inspections fix none of the rates, so there is no forecast. Add inspections "
                "that show a change of state, or type the rates in on the Condition states page."
            )
            return StateFit(scale, tuple(rates), value, None, None, (*notes, why))
        centre, spread = _borrow(likelihood, centre, free, weak, float(centre[known].mean()))
    draws = _draw(centre - log_unit, spread + stated_spread)
    return StateFit(scale, tuple(rates), value, np.exp(centre - log_unit), draws, notes)


def _weak_rate(
    likelihood: Likelihood, peak: Peak, free: Flags, index: int, move: Move, profiles: bool
) -> Rate:
    """A rate whose interval needs the profile likelihood, and may be open on either side."""
    this = np.arange(free.size) == index
    may_be_zero, may_be_infinite = (
        likelihood(np.where(this, edge, peak.log_rates))[0] > peak.value - 1e-4
        for edge in (likelihood.lowest, likelihood.highest)
    )
    # With no change seen in a time T, a fall of log 20 gives the exact 95 % bound, 3/T.
    drop = np.log(20) if may_be_zero else _Z95**2 / 2
    log_low, log_high = (
        side * np.inf
        if is_open or not profiles
        else profile_bound(likelihood, peak, free, index, side, drop)
        for side, is_open in ((-1, may_be_zero), (1, may_be_infinite))
    )
    value, low, high = (
        np.exp([peak.log_rates[index], log_low, log_high]) / likelihood.unit
    ).tolist()
    if (may_be_zero and may_be_infinite) or (profiles and low == 0 and high == np.inf):
        return Rate(move, None, low, high, "unknown")
    if may_be_zero:
        return Rate(move, 0.0, low, high, "never seen")
    if may_be_infinite:
        return Rate(move, np.inf, low, high, "too fast")
    return Rate(move, value, low, high, "fitted")


def _explain(rate: Rate, scale: Scale) -> str:
    arrow, origin = scale.arrow(rate.move), scale.states[rate.move[0]]
    if rate.basis == "never seen":
        return f"The inspections show no change {arrow}, so its rate has only an upper bound."
    if rate.basis == "too fast":
        return (
            f'Assets pass through "{origin}" faster than the inspections can see, so the rate '
            f"{arrow} has only a lower bound."
        )
    return f'Too few assets were followed from "{origin}", so the rate {arrow} is unknown.'


def _borrow(
    likelihood: Likelihood, log_rates: Floats, free: Flags, weak: Flags, typical: float
) -> tuple[Floats, Floats]:
    """The posterior with a wide prior on the `weak` log rates, centred on the other rates.

    A rate of zero would forecast that the asset never fails, only because none has yet.
    """

    def posterior(point: Floats) -> tuple[float, Floats]:
        value, slope = likelihood(point)
        away = weak * (point - typical) / _BORROWED_ERROR
        return value - float(away @ away) / 2, slope - away / _BORROWED_ERROR

    start = np.where(weak, likelihood.rough_log_rates(), log_rates)
    centre = climb(posterior, start, free, (likelihood.lowest, likelihood.highest)).log_rates
    variances, directions = np.linalg.eigh(covariance(posterior, centre, free))
    return centre, directions * np.minimum(variances, _BORROWED_ERROR**2) @ directions.T


def _draw(log_rates: Floats, spread: Floats) -> Floats:
    """Repeatable lognormal draws. They come in opposite pairs and are whitened, so that these
    few have exactly the wanted mean and covariance."""
    if not spread.any():
        return np.exp(log_rates)[None]
    half = np.random.default_rng(0).standard_normal((SHARED_DRAWS // 2, log_rates.size))
    if log_rates.size <= len(half):
        half = np.linalg.qr(half)[0] * np.sqrt(len(half))
    variances, directions = np.linalg.eigh(spread)
    # The symmetric root does not depend on the signs that eigh happens to choose.
    root = directions * np.sqrt(np.maximum(variances, 0.0)) @ directions.T
    return np.exp(log_rates + np.vstack([half, -half]) @ root)
