"""How life depends on temperature, and on a voltage or load."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

KELVIN = 273.15
BOLTZMANN_EV = 8.617333262e-5


@dataclass(frozen=True)
class Conditions:
    """A `temperature` in °C, and a `stress`: a voltage or a load, in any unit."""

    temperature: float | None = None
    stress: float | None = None


@dataclass(frozen=True)
class StressLaw:
    """Life is proportional to `exp(b / T) / (V − v0)^n`, with T in kelvin.

    `b` is Arrhenius's activation energy over Boltzmann's constant. Twice the stress above `v0`
    divides life by `2^n`, and nothing ages at or below `v0`. A part that is None does not apply.
    As a rule of thumb in place of `b`, life halves for every `halving` degrees.
    """

    b: float | None = None
    n: float | None = None
    v0: float = 0.0
    halving: float | None = None

    def acceleration(self, conditions: Conditions, reference: Conditions) -> float:
        """Life at `reference` over life at `conditions`: how many times faster wear runs.

        What either leaves out is taken to be the same in both.
        """
        log_factor = 0.0
        if conditions.temperature is not None and reference.temperature is not None:
            if self.b:
                now, before = inverse_kelvin([conditions.temperature, reference.temperature])
                log_factor += self.b * (before - now)
            elif self.halving:
                rise = conditions.temperature - reference.temperature
                log_factor += math.log(2) * rise / self.halving
        if self.n and conditions.stress is not None and reference.stress is not None:
            if reference.stress <= self.v0:
                raise WearlineError(
                    f"Nothing ages at a stress of {reference.stress:g}, so no pace can be compared "
                    f"with it. Give a stress above {self.v0:g}."
                )
            if conditions.stress <= self.v0:
                return 0.0
            log_factor += self.n * math.log(
                (conditions.stress - self.v0) / (reference.stress - self.v0)
            )
        return math.exp(min(log_factor, 700.0))


def inverse_kelvin(celsius: ArrayLike) -> Floats:
    kelvin = np.asarray(celsius, dtype=float) + KELVIN
    if not np.all(kelvin > 0):
        raise WearlineError("A temperature must be in °C, and above −273.15.")
    return 1 / kelvin


def n_from_two_lives(lives: tuple[float, float], stresses: tuple[float, float]) -> float:
    """The power law's exponent through two known points."""
    if min(*lives, *stresses) <= 0 or stresses[0] == stresses[1]:
        raise WearlineError("An exponent needs two lives above 0, at different stresses above 0.")
    return math.log(lives[0] / lives[1]) / math.log(stresses[1] / stresses[0])
