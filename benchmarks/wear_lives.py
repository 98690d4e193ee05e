"""Lives for the benchmarks of the wear models: public ones, and simulated ones with known truth."""

import csv
from dataclasses import dataclass

import numpy as np
from timing import PUBLIC_DATA

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life, Lives
from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_paths, wiener_paths

LIMIT = 10.0
_FINER = 10

# By file: the columns of the asset, its age and its level.
_COLUMNS = {
    "laser": ("unit", "hours", "increase"),
    "alloy-a": ("specimen", "megacycles", "inches"),
    "battery": ("battery", "cycle", "capacity_Ah"),
    "gas-filter": ("life", "Time", "Differential_pressure"),
}


def public_lives(name: str) -> list[Life]:
    asset, age, level = _COLUMNS[name]
    readings: dict[str, list[tuple[float, float]]] = {}
    with (PUBLIC_DATA / "wear" / f"{name}.csv").open() as file:
        for row in csv.DictReader(file):
            readings.setdefault(row[asset], []).append((float(row[age]), float(row[level])))
    return [Life(name, *np.transpose(sorted(rows))) for name, rows in readings.items()]


def columns(lives: Lives) -> tuple[Floats, Floats, np.ndarray]:
    """Ages, levels and asset numbers in long form, as surpyval takes them."""
    return (
        np.concatenate([life.ages for life in lives]),
        np.concatenate([life.levels for life in lives]),
        np.repeat(np.arange(len(lives)), [life.ages.size for life in lives]),
    )


@dataclass(frozen=True)
class Simulated:
    """A life read until just after its true wear reached `LIMIT`, which it did at age `end`."""

    life: Life
    end: float

    def until(self, share: float) -> Life:
        """The readings up to `share` of the true life."""
        count = np.searchsorted(self.life.ages, share * self.end, side="right")
        return Life(self.life.asset, self.life.ages[:count], self.life.levels[:count])


def fleet(
    rng: np.random.Generator, size: int, process: str, noise: float, gap: float = 5.0
) -> list[Simulated]:
    """Lives of about 100, whose paces differ by a quarter, read every `gap`.

    `process` is gamma (steady), power (a gamma process that accelerates) or wiener.
    """
    ages = np.arange(0, 600, gap / _FINER)
    if process == "wiener":
        drifts = np.maximum(rng.normal(0.1, 0.02, size), 0.04)
        wear = wiener_paths(rng, ages, drifts, 0.12, paths=size)
    else:
        clock = Clock("power", u=1.8 if process == "power" else 1.0)
        rates = rng.gamma(16, 6 / 16, size)
        wear = gamma_paths(rng, ages, 60 / 100.0**clock.u, rates, clock, size)
    return [_read(rng, f"A{number:03}", ages, path, noise) for number, path in enumerate(wear)]


def filters(rng: np.random.Generator, size: int, differ: str, noise: float) -> list[Simulated]:
    """Filters that wear in, rest and wear out, at paces up to fourfold apart.

    They `differ` in "time" (the whole curve is stretched) or in "rate" (it is scaled).
    """
    lives = []
    for number in range(size):
        c, b, clock = filter_process(np.exp(rng.uniform(-np.log(2), np.log(2))), differ)
        ages = np.arange(0, 300, 1 / _FINER)
        wear = gamma_paths(rng, ages, c, b, clock)[0]
        lives.append(_read(rng, f"F{number}", ages, wear, noise))
    return lives


def filter_process(pace: float, differ: str) -> tuple[float, float, Clock]:
    """The gamma process's c, b and clock for a filter of the given pace."""
    stretch, rate = (pace, 1.0) if differ == "time" else (1.0, pace)
    clock = Clock("sinh", a=0.05 * stretch, m=45 / stretch)
    return float(250 / clock.elapsed(0, 100 / stretch)), 25 / rate, clock


def _read(
    rng: np.random.Generator, name: str, ages: Floats, wear: Floats, noise: float
) -> Simulated:
    past = int(np.argmax(wear >= LIMIT))
    seen = slice(0, past + _FINER, _FINER)
    levels = wear[seen] + noise * rng.standard_normal(wear[seen].size)
    return Simulated(Life(name, ages[seen], levels), float(ages[past - 1 : past + 1].mean()))
