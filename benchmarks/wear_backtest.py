"""The default forecast beside the textbook one and surpyval's, leaving one asset out at a time."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from surpyval.degradation import DegradationAnalysis, GammaProcess, WienerProcess
from wear_lives import columns, public_lives

from wearline.cli.output import print_table
from wearline.models.errors import WearlineError
from wearline.models.wear.backtest import Scores, backtest
from wearline.models.wear.base import Life, Limit, Lives, WearOptions
from wearline.models.wear.registry import fit_wear

# By file: the limit, and the targets for error and interval score.
CASES = {"laser": (6.0, 0.075, 0.45), "alloy-a": (1.6, 0.041, 0.25), "battery": (1.4, 0.124, 0.95)}
PEER_MODELS = ("gamma", "wiener", "linear", "exponential", "quadratic", "offset-exponential")


@dataclass(frozen=True)
class Peer:
    """A surpyval model, with as much of a fit's interface as the backtest uses."""

    predict: Callable[[Life], Any]

    def forecast(self, life: Life, limit: Limit) -> SimpleNamespace:
        try:
            found = self.predict(life)
        except ValueError as refusal:
            raise WearlineError(str(refusal)) from refusal
        low, high = found.rul_interval
        quantiles = np.maximum([low, found.rul, high], 0.0)
        cdf = partial(np.interp, xp=quantiles, fp=[0.05, 0.5, 0.95])
        return SimpleNamespace(lifetime=SimpleNamespace(quantile=lambda _: quantiles, cdf=cdf))


def fit_peer(lives: Lives, limit: float, model: str) -> Peer:
    ages, levels, assets = columns(lives)
    try:
        if model not in ("gamma", "wiener"):
            paths = DegradationAnalysis.fit(ages, levels, assets, threshold=limit, path=model)
            return Peer(
                lambda life: paths.predict_rul(life.ages, life.levels, alpha_ci=0.1, random_state=0)
            )
        # Its processes only rise.
        sign = np.sign(limit - levels[0])
        family = GammaProcess if model == "gamma" else WienerProcess
        process = family.fit(ages, sign * levels, assets, threshold=sign * limit)
    except ValueError as refusal:
        raise WearlineError(str(refusal)) from refusal
    return Peer(lambda life: process.predict_rul(sign * life.levels[-1], alpha_ci=0.1))


def cells(scores: Scores) -> list[str]:
    if scores.failed == scores.forecasts:
        return ["cannot fit", "", ""]
    return [
        f"{scores.error:.3f}",
        f"{scores.held} of {scores.forecasts}",
        f"{scores.interval_score:.2f}",
    ]


def main() -> None:
    warnings.simplefilter("ignore")
    rows, held, made = [], 0, 0
    for name, (level, error, score) in CASES.items():
        lives, limit = public_lives(name), Limit(level)
        auto = backtest(lives, limit, partial(fit_wear, limit=limit)).scores
        textbook = partial(
            fit_wear, limit=limit, options=WearOptions("gamma", "linear", plain=True)
        )
        peers = {
            model: backtest(lives, limit, partial(fit_peer, limit=level, model=model)).scores
            for model in PEER_MODELS
        }
        best = min(peers, key=lambda model: peers[model].interval_score)
        rows += [
            [f"{name}, {level:g}", "Wearline auto", *cells(auto)],
            ["", "target", f"{error}", "", f"{score}"],
            ["", "plain linear gamma", *cells(backtest(lives, limit, textbook).scores)],
            ["", f"surpyval {best} (best of {len(peers)})", *cells(peers[best])],
        ]
        held, made = held + auto.held, made + auto.forecasts
    print_table(["Data, limit", "Forecast", "Error", "Held", "Interval score"], rows)
    print(f"Pooled coverage of auto: {held} of {made}, {held / made:.1%} (target 85 to 95 %)")


if __name__ == "__main__":
    main()
