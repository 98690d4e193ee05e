"""A life-test fit beside surpyval's, on the same simulated rows. Needs the `peers` extra."""

import time
import warnings

import numpy as np
import surpyval
from timing import best_times, print_ratios

from wearline.models.stress.fit import fit_life_test
from wearline.models.stress.laws import KELVIN
from wearline.models.stress.life_test import LifeTest

_PEER_SCATTERS = {"weibull": surpyval.Weibull, "lognormal": surpyval.LogNormal}


def beside_surpyval(law, distribution, rows):
    """A fifth of the units still run when the test stops."""
    from surpyval import life_models

    if law == "Arrhenius":
        levels = np.repeat([150.0, 175, 200], rows // 3)
        ours, theirs, model = {"temperatures": levels}, levels + KELVIN, life_models.Exponential
        scale = 1e-6 * np.exp(9500 / theirs)
    else:
        levels = np.repeat([20.0, 25, 30], rows // 3)
        ours, theirs, model = {"stresses": levels}, levels, life_models.InversePower
        scale = 1e10 / levels**5
    lives = scale * np.random.default_rng(0).weibull(2, rows)
    stop = np.quantile(lives, 0.8)
    times, failed = np.minimum(lives, stop), lives < stop

    def wearline():
        fit = fit_life_test(LifeTest.of(times, failed, **ours), distribution)
        return fit.log_likelihood, fit.parameters

    def peer():
        fitter = surpyval.AcceleratedLife(_PEER_SCATTERS[distribution], model)
        return -fitter.fit(x=times, Z=theirs, c=1 - failed).neg_ll()

    case = f"{law}, {distribution}, {rows} rows"
    print(f"{case}: log likelihood {wearline()[0]:.4f}, and surpyval's {peer():.4f}")
    return case, *best_times(wearline, peer, rounds=3, clock=time.process_time), "≤ 0.2"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_ratios(
        [
            beside_surpyval("Inverse power", "weibull", 90),
            beside_surpyval("Arrhenius", "weibull", 90),
            beside_surpyval("Arrhenius", "lognormal", 90),
            beside_surpyval("Inverse power", "weibull", 9000),
        ]
    )
