"""The default forecast beside surpyval's best, on simulated wear that no model of either matches.

A kind is fitted on a few whole lives, and ten new ones are scored as in the backtest. surpyval's
model is chosen for each row with hindsight. An argument multiplies the number of fleets.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from wear_peer import PEER_MODELS, fit_peer
from wear_truths import TRUTHS

from wearline.cli.output import print_table
from wearline.models.wear.backtest import Forecaster, Scores, Trial, backtest, end_of_life
from wearline.models.wear.base import Life, Limit, Lives
from wearline.models.wear.registry import fit_wear

FITTED, NEW = (3, 10), 10
# Not the seeds on which the defaults were chosen.
FIRST_SEED = 100


def ended_lives(rng: np.random.Generator, name: str, count: int) -> list[Life]:
    """Lives that were read until a little after they reached the limit."""
    truth, limit = TRUTHS[name]
    lives: list[Life] = []
    while len(lives) < count:
        life = Life(f"A{len(lives)}", *truth(rng))
        if end := end_of_life(life, Limit(limit), "up" if limit > life.levels[0] else "down"):
            read = np.searchsorted(life.ages, 1.1 * end) + 1
            lives.append(Life(life.asset, life.ages[:read], life.levels[:read]))
    return lives


def tried(fit: Callable[[Lives], Forecaster], lives: Lives, limit: Limit) -> tuple[Trial, ...]:
    return backtest(lives[:NEW], limit, lambda _: fit(lives[NEW:]), most_folds=1).trials


def scores(name: str, times: int) -> dict[str, Scores]:
    limit = Limit(TRUTHS[name][1])
    fits = {model: partial(fit_peer, limit=limit.level, model=model) for model in PEER_MODELS}
    fits["auto"] = partial(fit_wear, limit=limit)
    trials = defaultdict(list)
    for size in FITTED:
        for seed in range(FIRST_SEED, FIRST_SEED + times):
            lives = ended_lives(np.random.default_rng([seed, size]), name, size + NEW)
            for model, fit in fits.items():
                trials[model] += tried(fit, lives, limit)
    return {model: Scores.of(found) for model, found in trials.items()}


def main(times: int = 1) -> None:
    warnings.simplefilter("ignore")
    rows, figures = [], []
    for name in TRUTHS:
        found = scores(name, times)
        best = min(PEER_MODELS, key=lambda model: found[model].interval_score)
        pair = [(s.error, s.coverage, s.interval_score) for s in (found["auto"], found[best])]
        figures.append(pair)
        rows.append([name, cell(*pair[0]), cell(*pair[1]), best])
    rows.append(["Mean", *(cell(*means) for means in np.mean(figures, axis=0)), ""])
    print_table(["Truth", "Wearline auto", "surpyval", "Its model"], rows)
    print("Cells are error, coverage and interval score.")


def cell(error: float, coverage: float, score: float) -> str:
    return f"{error:.3f}, {coverage:.0%}, {score:.2f}"


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
