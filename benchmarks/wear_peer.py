"""surpyval's degradation models, in a form that Wearline's backtest can score."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from surpyval.degradation import DegradationAnalysis, GammaProcess, WienerProcess
from wear_lives import columns

from wearline.models.errors import WearlineError
from wearline.models.wear.base import Life, Limit, Lives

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
