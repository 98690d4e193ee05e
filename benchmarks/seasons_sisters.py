"""A season's risk for six fitted sisters, beside a simulation that draws their parameters.

Run: python benchmarks/seasons_sisters.py
The simulated pumps wear as a gamma process and have few readings, so their kind's parameters are
uncertain. The season falls short when four reach the limit. The simulation takes only the fitted
parameters from Wearline: it draws the kind's, then each pump's own rate, then its wear. It cannot
follow the correction that Wearline then applies to each forecast, so that is turned off.
"""

from dataclasses import replace

import numpy as np

from wearline.cli.output import print_table
from wearline.models.system.risk import assess
from wearline.models.system.system import Component, Demand, Period, System
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.blend import BlendFit
from wearline.models.wear.cases import Cases
from wearline.models.wear.drawn_life import Correction
from wearline.models.wear.registry import fit_wear

LIMIT, HISTORIES = 10.0, 1_000_000
AGES = np.array([0.0, 100.0, 200.0])


def simulated_risk(
    fit: BlendFit, lives: list[Life], days: float, rng: np.random.Generator
) -> float:
    grids = [Cases.grid(member.design, fit.frame, member.draws) for member in fit.members]
    draws = np.hstack(
        [
            np.reshape(np.broadcast_arrays(*(g.arrays[n] for n in ("c", "alpha", "beta"))), (3, -1))
            for g in grids
        ]
    )
    c, alpha, beta = draws[:, rng.integers(draws.shape[1], size=HISTORIES)]
    clock = grids[0].clocks
    seen, ahead = np.diff([clock.at(t / fit.frame.age_unit).flat[0] for t in (0, 200, 200 + days)])
    failed = np.zeros(HISTORIES)
    for life in lives:
        rate = rng.gamma(alpha + c * seen) / (beta + life.levels[-1] / fit.frame.rise)
        failed += life.levels[-1] + fit.frame.rise * rng.gamma(c * ahead) / rate >= LIMIT
    return float(np.mean(failed >= 4))


def main() -> None:
    rows = []
    for seed in range(3):
        rng = np.random.default_rng(seed)
        wear = np.pad(rng.gamma(1.5, 0.8, (6, AGES.size - 1)), ((0, 0), (1, 0))).cumsum(axis=1)
        lives = [Life(f"Pump {number}", AGES, levels) for number, levels in enumerate(wear)]
        fit = fit_wear(lives, Limit(LIMIT), WearOptions("gamma", "linear"))
        assert isinstance(fit, BlendFit)
        fit = replace(fit, correction=Correction())
        pumps = [Component(one.asset, one.asset, fit.forecast(one).lifetime) for one in lives]
        for days in (350.0, 450.0):
            season = (Period("Summer", 0, days, Demand(3)),)
            shared, apart = (
                assess(System(tuple(replace(one, kind=kind) for one in pumps), season)).seasons[0]
                for kind in ("Pump", None)
            )
            drawn = simulated_risk(fit, lives, days, rng)
            risks = (drawn, shared.p_shortfall, apart.p_shortfall)
            ratios = (f"{risk / drawn:.2f}" for risk in risks[1:])
            rows.append([str(seed), f"{days:.0f}", *(f"{100 * r:.3g} %" for r in risks), *ratios])
    headers = ["Fleet", "Days", "Simulation", "Wearline", "As if independent"]
    print_table([*headers, "Wearline / simulation", "Independent / simulation"], rows)


if __name__ == "__main__":
    main()
