"""The default forecast beside the textbook one and surpyval's, leaving one asset out at a time."""

import warnings
from functools import partial

from wear_lives import public_lives
from wear_peer import PEER_MODELS, fit_peer

from wearline.cli.output import print_table
from wearline.models.wear.backtest import Scores, backtest
from wearline.models.wear.base import Limit, WearOptions
from wearline.models.wear.registry import fit_wear

# By file: the limit, and the targets for error and interval score.
CASES = {"laser": (6.0, 0.075, 0.45), "alloy-a": (1.6, 0.041, 0.25), "battery": (1.4, 0.124, 0.95)}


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
