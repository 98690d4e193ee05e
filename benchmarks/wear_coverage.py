"""How often the default 90 % interval holds the true remaining life, on simulated fleets.

Each fleet is fitted as a plant would see it: a third of its lives are complete, and the rest are
cut at 30, 50, 70 or 90 % and forecast. Then new assets, which the fit has not seen, are forecast
from each of those shares. An argument multiplies the number of fleets.
"""

import sys

import numpy as np
from wear_lives import LIMIT, Simulated, fleet

from wearline.cli.output import print_table
from wearline.models.wear.backtest import SCORED_SHARES
from wearline.models.wear.base import Limit, WearFit, WearOptions
from wearline.models.wear.registry import fit_wear

PROCESSES = ("gamma", "power", "wiener")
FLEETS = {3: 21, 10: 12, 50: 3}
# The noise, and the gap between readings in a life of about 100.
READINGS = {"exact": (0.0, 5.0), "noisy": (0.3, 5.0), "noisy, dense": (0.3, 0.2)}
NEW_ASSETS = {3: 4, 10: 15, 50: 30}


def held(fit: WearFit, simulated: Simulated, share: float) -> bool:
    """A forecast that is declined counts as a miss."""
    past = simulated.until(share)
    lifetime = fit.forecast(past).lifetime
    if lifetime is None:
        return False
    low, high = lifetime.quantile([0.05, 0.95])
    return bool(low <= simulated.end - past.ages[-1] <= high)


def one_fleet(seed: int, size: int, readings: str) -> list[float]:
    """Coverage for the fleet's own assets, for new ones, and for new ones by the textbook."""
    rng = np.random.default_rng([seed, size])
    assets = fleet(rng, size + NEW_ASSETS[size], PROCESSES[seed % 3], *READINGS[readings])
    complete, running, new = assets[: size // 3], assets[size // 3 : size], assets[size:]
    cuts = [(one, rng.choice(SCORED_SHARES)) for one in running]
    lives = [one.life for one in complete] + [one.until(share) for one, share in cuts]
    auto, plain = (
        fit_wear(lives, Limit(LIMIT), WearOptions(plain=plain)) for plain in (False, True)
    )
    fresh = [(one, share) for one in new for share in SCORED_SHARES]
    return [
        float(np.mean([held(fit, *case) for case in cases]))
        for fit, cases in ((auto, cuts), (auto, fresh), (plain, fresh))
    ]


def main(times: int = 1) -> None:
    rows = []
    for size, count in FLEETS.items():
        for readings in READINGS:
            shares = 100 * np.array(
                [one_fleet(seed, size, readings) for seed in range(times * count)]
            )
            errors = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
            found = [
                f"{mean:.1f} ± {error:.1f} %"
                for mean, error in zip(shares.mean(axis=0), errors, strict=True)
            ]
            rows.append([str(size), readings, str(len(shares)), *found])
    print_table(["Assets", "Readings", "Fleets", "Own assets", "New assets", "New, plain"], rows)
    print("Target: 85 to 95 %. ± is one standard error across fleets; noise is 3 % of the limit.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
