"""The wear models' fits and forecasts beside surpyval's, in CPU time."""

import time
import warnings
from functools import partial

import numpy as np
from surpyval.degradation import DegradationAnalysis, GammaProcess, WienerProcess
from timing import best_times, print_ratios
from wear_lives import columns, public_lives

from wearline.models.wear.backtest import first_readings
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.registry import fit_wear
from wearline.models.wear.simulation import gamma_paths

timed = partial(best_times, clock=time.process_time)


def irregular_fleet(assets: int, readings: int) -> list[Life]:
    """No two gaps are equal, so a fit can share no work between them."""
    rng = np.random.default_rng(0)
    ages = np.cumsum(rng.uniform(0.5, 1.5, (assets, readings)), axis=1)
    return [Life(f"A{n}", own, gamma_paths(rng, own, 3.0, 40.0)[0]) for n, own in enumerate(ages)]


def fit_rows() -> list[tuple]:
    rows = []
    for assets, readings, target in ((1000, 100, "≤ 0.1"), (15, 17, "≤ 1")):
        lives = irregular_fleet(assets, readings)
        for model, peer in (("gamma", GammaProcess), ("wiener", WienerProcess)):
            times = timed(
                partial(fit_wear, lives, Limit(10.0), WearOptions(model, "linear", plain=True)),
                partial(peer.fit, *columns(lives), threshold=10.0),
                rounds=3 if assets > 100 else 20,
            )
            rows.append((f"Plain {model} fit, {assets} × {readings}", *times, target))
    return rows


def forecast_row(name: str, level: float, path: str) -> tuple:
    """One asset's 5, 50 and 95 % remaining life, from half of its readings."""
    current, *others = public_lives(name)
    past = first_readings(current, current.ages.size // 2)
    fit = fit_wear(others, Limit(level))
    peer = DegradationAnalysis.fit(*columns(others), threshold=level, path=path)
    times = timed(
        lambda: fit.forecast(past).lifetime.quantile([0.05, 0.5, 0.95]),
        lambda: peer.predict_rul(past.ages, past.levels, alpha_ci=0.1, random_state=0),
        rounds=30,
    )
    return (f"Default forecast, {name}", *times, "≤ 1")


def main() -> None:
    warnings.simplefilter("ignore")
    cases = (("laser", 10.0, "linear"), ("alloy-a", 1.6, "exponential"), ("battery", 1.4, "linear"))
    print_ratios([*fit_rows(), *(forecast_row(*case) for case in cases)])
    lives = irregular_fleet(1000, 100)
    (seconds,) = timed(partial(fit_wear, lives, Limit(10.0)), rounds=1)
    print(f"Default fit, 1000 × 100: {seconds:.2f} s")


if __name__ == "__main__":
    main()
