"""How often a flat, noisy life is ever given an onset, when it is tested after every reading."""

import numpy as np
from scipy.signal import lfilter
from scipy.special import stdtrit

from wearline.cli.output import print_table
from wearline.models.wear.onset import FALSE_ONSET_RATE, trend_start

LIVES = 200
NOISES = {
    "Normal": lambda rng, size: rng.normal(size=size),
    "Heavy tails (t, 3)": lambda rng, size: rng.standard_t(3, size),
    "Skewed (lognormal)": lambda rng, size: rng.lognormal(0, 0.7, size),
    "Coarse gauge": lambda rng, size: rng.normal(0, 0.6, size).round(),
    "Lingering (correlation 0.5)": lambda rng, size: lingering(rng, size, 0.5),
    "Lingering (correlation 0.9)": lambda rng, size: lingering(rng, size, 0.9),
}


def lingering(rng, size, correlation):
    return lfilter([1], [1, -correlation], rng.normal(size=size + 100))[100:]


def sequential(ages, levels):
    return trend_start(ages, levels) is not None


def repeated(ages, levels):
    """The usual one-sided t test of the slope, at the same level."""
    r = np.corrcoef(ages, levels)[0, 1] if np.ptp(levels) else 0.0
    return r * np.sqrt(ages.size - 2) > stdtrit(ages.size - 2, 1 - FALSE_ONSET_RATE) * np.sqrt(
        1 - r**2
    )


def share(test, noise, size):
    rng, ages = np.random.default_rng(0), np.arange(float(size))
    lives = (noise(rng, size) for _ in range(LIVES))
    found = [any(test(ages[:n], y[:n]) for n in range(3, size + 1)) for y in lives]
    return f"{100 * np.mean(found):.1f} %"


def main():
    rows = [
        [
            name,
            share(sequential, noise, 20),
            share(sequential, noise, 100),
            share(repeated, noise, 100),
        ]
        for name, noise in NOISES.items()
    ]
    print(f"{LIVES} simulated lives each. The stated rate is {100 * FALSE_ONSET_RATE:.0f} %.")
    print_table(["Noise", "20 readings", "100 readings", "Repeated t test, 100 readings"], rows)


if __name__ == "__main__":
    main()
