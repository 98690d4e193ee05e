"""Lives for the tests of the wear models."""

import csv

import numpy as np

from wearline.models.wear.base import Life

_COLUMNS = {
    "laser": ("unit", "hours", "increase"),
    "alloy-a": ("specimen", "megacycles", "inches"),
    "battery": ("battery", "cycle", "capacity_Ah"),
}
THREE = [0.05, 0.5, 0.95]


def life(ages, levels, asset="A", failed=False):
    return Life(asset, np.asarray(ages, dtype=float), np.asarray(levels, dtype=float), failed)


def public_lives(folder, name):
    asset, age, level = _COLUMNS[name]
    readings = {}
    with (folder / "wear" / f"{name}.csv").open() as file:
        for row in csv.DictReader(file):
            readings.setdefault(row[asset], []).append((float(row[age]), float(row[level])))
    return [life(*np.transpose(sorted(rows)), asset=name) for name, rows in readings.items()]


def gamma_fleet(seed, size=5, readings=12, power=1.0, alpha=25.0, noise=0.0):
    """Wear from 1 to about 7 by age 60, with shape 40 in all and a rate that differs by asset."""
    rng = np.random.default_rng(seed)
    ages = np.linspace(0, 60, readings)
    shapes = np.diff(40 * (ages / 60) ** power)
    lives = []
    for number in range(size):
        wear = np.cumsum(rng.gamma(shapes)) / rng.gamma(alpha, 40 / 6 / alpha)
        levels = 1 + np.append(0, wear) + noise * rng.standard_normal(readings)
        lives.append(life(ages, levels, f"A{number:03}"))
    return lives


def first(whole, count):
    return life(whole.ages[:count], whole.levels[:count], whole.asset)


def in_units(lives, time=1.0, level=1.0):
    return [life(one.ages * time, one.levels * level, one.asset, one.failed) for one in lives]


def values(fit):
    return {parameter.name: parameter.value for parameter in fit.summary.parameters}
