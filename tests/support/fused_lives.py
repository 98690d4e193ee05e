"""Simulated engines that are seen through several noisy sensors, in two modes."""

import numpy as np
import pandas as pd

SENSORS = ["heat", "draw", "hum", "dial"]


def engines(seed, count, prefix="E"):
    """Whole lives, a row a cycle. Wear is share^power, and failure comes when it reaches 1.

    `heat` and `draw` see the wear, and `dial` nothing. `hum` grows only in engines whose power is
    high, and falls in the others, so it tells how sharply a life will end. Every sensor jumps
    with the mode.
    """
    rng, lives = np.random.default_rng(seed), []
    for number in range(count):
        cycles, way = np.arange(1, rng.integers(60, 100)), rng.uniform(-1, 1)
        wear, mode = (cycles / cycles[-1]) ** (3 + 1.5 * way), rng.integers(0, 2, cycles.size)
        seen = np.column_stack([wear, -wear, 3 * way * wear, 0 * wear]) + 5 * mode[:, None]
        seen += rng.normal(0, 0.04, seen.shape)
        columns = {"unit": f"{prefix}{number}", "cycle": cycles, "mode": mode}
        lives.append(pd.DataFrame(columns | dict(zip(SENSORS, seen.round(4).T, strict=True))))
    return lives


def cut(lives, share=0.7):
    """The first part of each life, and the cycles that each has left."""
    parts = [life[: int(share * len(life))] for life in lives]
    return parts, np.array([len(a) - len(b) for a, b in zip(lives, parts, strict=True)])


def as_csv(lives):
    return pd.concat(lives).to_csv(index=False)
