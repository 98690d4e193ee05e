"""Simulated wear that follows none of Wearline's models. Each function gives one life."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from wearline.models.arrays import Floats

Readings = tuple[Floats, Floats]


def _swings(rng: Generator, size: int, memory: float) -> Floats:
    """Standard normal values whose correlation falls by e over `memory` steps."""
    keep = np.exp(-1 / memory)
    shocks = rng.standard_normal(size)
    shocks[1:] *= np.sqrt(1 - keep**2)
    return lfilter([1.0], [1.0, -keep], shocks)


def resting_cell(rng: Generator) -> Readings:
    """Capacity that fades in an S and recovers for a few cycles after each rest."""
    cycles = np.arange(1.0, 400)
    used = cycles / rng.lognormal(np.log(120), 0.2)
    fade = 0.25 * used + 0.25 / (1 + np.exp(-(used - 0.5) / rng.uniform(0.12, 0.25)))
    rests = rng.exponential(0.04, cycles.size) * (rng.random(cycles.size) < 0.07)
    recovered = lfilter([1.0], [1.0, -0.82], rests)
    return cycles, rng.normal(1.9, 0.05) - fade + recovered + rng.normal(0, 0.004, cycles.size)


def cell_with_knee(rng: Generator) -> Readings:
    """Capacity that fades slowly and then collapses, with a few incomplete discharges."""
    cycles = np.arange(1.0, 1400)
    knee = rng.lognormal(np.log(600), 0.15)
    fade = rng.lognormal(np.log(0.004), 0.2) * cycles**0.5 + 0.15 * (cycles / knee) ** 5
    short = rng.uniform(0.03, 0.1, cycles.size) * (rng.random(cycles.size) < 0.02)
    return cycles, rng.normal(1.12, 0.01) - fade + 0.008 * _swings(rng, cycles.size, 15) - short


def crack_at_fixed_levels(rng: Generator) -> Readings:
    """Paris' law in uneven metal, timed at every 0.2 mm."""
    lengths = np.arange(9, 50, 0.2)
    rates = 5.5e-5 * (lengths[:-1] / 9) ** rng.normal(1.8, 0.06) * rng.lognormal(0, 0.06)
    uneven = 0.12 * _swings(rng, rates.size, 12) + rng.normal(0, 0.15, rates.size)
    return np.append(0, np.cumsum(0.2 / rates / np.exp(uneven))), lengths


def cutting_tool(rng: Generator) -> Readings:
    """Flank wear: a quick run-in, a steady stretch and a collapse, read by microscope."""
    cuts = np.arange(1.0, 500, 8)
    used = cuts / rng.lognormal(np.log(250), 0.2)
    run_in = rng.normal(60, 8) * (1 - np.exp(-used / 0.06))
    return cuts, 20 + run_in + 45 * used + 45 * used**5 + rng.normal(0, 2, cuts.size)


def led(rng: Generator) -> Readings:
    """Light that first anneals upward and then decays, as a share of new."""
    hours = np.arange(0.0, 40_000, 500)
    annealed = rng.normal(0.03, 0.01) * (1 - np.exp(-hours / 700))
    decayed = np.exp(-hours * rng.lognormal(np.log(3e-5), 0.25))
    return hours, decayed + annealed + rng.normal(0, 0.004, hours.size)


def resistor(rng: Generator) -> Readings:
    """Drift by about the square root of age, read at widening gaps."""
    hours = 50 * np.arange(1.0, 80) ** 1.7
    drift = rng.lognormal(np.log(5), 0.2) * (hours / 8000) ** rng.normal(0.5, 0.03)
    return hours, drift + rng.normal(0, 0.05, hours.size)


def sliding_metal(rng: Generator) -> Readings:
    """A scar's width under loads fourfold apart, read a few times at doubling gaps."""
    cycles = np.array([2.0, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000])
    width = rng.choice([3.0, 4.5, 6.0]) * rng.lognormal(0, 0.1) * cycles ** rng.normal(0.22, 0.015)
    return cycles, np.round(width * rng.lognormal(0, 0.03, cycles.size), 1)


def saturating_drop(rng: Generator) -> Readings:
    """Power that sinks toward a floor of its own."""
    hours = np.arange(0.0, 12_000, 125)
    drop = rng.lognormal(np.log(1.4), 0.1) * (1 - np.exp(-hours / rng.lognormal(np.log(2500), 0.2)))
    return hours, -drop + rng.normal(0, 0.008, hours.size)


def bearing(rng: Generator) -> Readings:
    """Vibration that is flat until a defect starts and then grows, with noise in proportion."""
    hours = np.arange(0.0, 3000, 2)
    onset, growth = rng.lognormal(np.log(500), 0.35), rng.lognormal(np.log(130), 0.3)
    level = rng.lognormal(np.log(0.5), 0.15) * np.exp(np.clip((hours - onset) / growth, 0, 5))
    return hours, level * np.exp(
        0.05 * _swings(rng, hours.size, 20) + rng.normal(0, 0.06, hours.size)
    )


def seasonal_sensor(rng: Generator) -> Readings:
    """Steady wear under daily and yearly swings, about 10,000 readings a life."""
    days = np.arange(0, 4000, 1 / 6)
    swings = 0.4 * np.sin(2 * np.pi * (days / 365 + rng.random())) + 0.2 * np.sin(2 * np.pi * days)
    weather = 0.2 * _swings(rng, days.size, 60) + rng.normal(0, 0.15, days.size)
    return days, days * rng.lognormal(np.log(10 / 1800), 0.2) + swings + weather


def shocks(rng: Generator) -> Readings:
    """A little steady wear, and rare shocks of very unequal size."""
    weeks = np.arange(0.0, 600, 2)
    jumps = rng.lognormal(-0.7, 0.8, weeks.size) * (rng.random(weeks.size) < 0.2)
    return weeks, 0.03 * weeks + np.cumsum(jumps) + rng.normal(0, 0.05, weeks.size)


def changing_duty(rng: Generator) -> Readings:
    """Wear whose rate wanders with the load, read precisely and often."""
    days = np.arange(0.0, 1200)
    rates = rng.lognormal(np.log(0.03), 0.15) * np.exp(0.4 * _swings(rng, days.size, 80))
    return days, np.cumsum(rates) + rng.normal(0, 0.02, days.size)


def wall_thickness(rng: Generator) -> Readings:
    """Corrosion read at irregular visits, with a gauge that is poor and rounds to 0.1 mm."""
    years = np.cumsum(rng.uniform(0.5, 2.5, 60))
    left = rng.normal(12, 0.2) - rng.lognormal(np.log(0.3), 0.3) * years**0.9
    return years, np.round(left + 0.12 * rng.standard_t(4, years.size), 1)


TRUTHS: dict[str, tuple[Callable[[Generator], Readings], float]] = {
    truth.__name__.replace("_", " "): (truth, limit)
    for truth, limit in (
        (resting_cell, 1.4),
        (cell_with_knee, 0.8),
        (crack_at_fixed_levels, 45.0),
        (cutting_tool, 170.0),
        (led, 0.7),
        (resistor, 5.0),
        (sliding_metal, 15.0),
        (saturating_drop, -0.9),
        (bearing, 4.0),
        (seasonal_sensor, 10.0),
        (shocks, 10.0),
        (changing_duty, 10.0),
        (wall_thickness, 8.0),
    )
}
"""By name: the truth and its limit."""
