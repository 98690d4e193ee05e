"""Simulated filters that wear in and out, forecast at a fifth of life from three earlier lives.

An argument multiplies the number of plants.
"""

import sys

import numpy as np
from scipy.special import gammainc, gammaln, softmax
from wear_lives import LIMIT, Simulated, filter_process, filters

from wearline.cli.output import print_table
from wearline.models.wear.backtest import LONGEST
from wearline.models.wear.base import Limit, Lives, WearOptions
from wearline.models.wear.registry import fit_wear

PLANTS = 20
SHARE = 0.2


def judged(lives: Lives, current: Simulated, options: WearOptions) -> tuple[float, bool]:
    """|median − true| / true remaining life, and whether the 90 % interval held."""
    past = current.until(SHARE)
    true = current.end - past.ages[-1]
    lifetime = fit_wear([*lives, past], Limit(LIMIT), options).forecast(past).lifetime
    low, median, high = lifetime.quantile([0.05, 0.5, 0.95]) if lifetime else np.full(3, np.inf)
    return abs(min(median, LONGEST * current.end) - true) / true, low <= true <= high


def oracle_error(current: Simulated, differ: str) -> float:
    """The error of one who knows the true process and the range of paces, on exact readings."""
    past, ahead = current.until(SHARE), np.linspace(0.1, 300, 600)
    logs, survivals = [], []
    for pace in np.geomspace(0.5, 2, 60):
        c, b, clock = filter_process(pace, differ)
        shapes = c * clock.elapsed(past.ages[:-1], np.diff(past.ages))
        rises = b * np.maximum(np.diff(past.levels), 1e-300)
        logs.append(np.sum(shapes * np.log(rises) - rises - gammaln(shapes)))
        survivals.append(
            gammainc(c * clock.elapsed(past.ages[-1], ahead), b * (LIMIT - past.levels[-1]))
        )
    median = np.interp(-0.5, -softmax(logs) @ survivals, ahead)
    return abs(median / (current.end - past.ages[-1]) - 1)


def main(times: int = 1) -> None:
    rows = []
    for differ in ("time", "rate"):
        for noise in (0.0, 0.1):
            alone = WearOptions("wiener" if noise else "gamma", "power", plain=True)
            results = []
            for seed in range(times * PLANTS):
                *earlier, current = filters(np.random.default_rng(seed), 4, differ, noise)
                auto = judged([one.life for one in earlier], current, WearOptions())
                oracle = 0.0 if noise else oracle_error(current, differ)
                results.append([*auto, judged([], current, alone)[0], oracle])
            shares = [f"{share:.1%}" if share else "" for share in np.mean(results, axis=0)]
            rows.append([differ, f"{noise / LIMIT:.0%}", str(len(results)), *shares])
    headers = ["Lives differ in", "Noise", "Plants", "Error", "Held", "Power alone", "Truth known"]
    print_table(headers, rows)
    print(f"Target: an error under 25 %. A median beyond {LONGEST:g} lives counts as that many.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
