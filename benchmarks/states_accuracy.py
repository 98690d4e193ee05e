"""Do simulated paths, parameter intervals and state forecasts keep their promises?

All data is simulated from known parameters. Run: python benchmarks/states_accuracy.py [REPEATS]
"""

import sys

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.states.chain import generator
from wearline.models.states.fit import fit_steps
from wearline.models.states.lifetime import StateLife
from wearline.models.states.plans import Plan
from wearline.models.states.scale import Scale
from wearline.models.states.study import simulated_fleet, study_plan
from wearline.models.states.truths import GammaTruth, MarkovTruth
from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_bridge, gamma_paths

STATOR = MarkovTruth(Scale.of("543210"), (0.331, 0.412, 0.767, 1.247, 3.081))


def path_moments() -> None:
    rng, clock, c, b, paths = np.random.default_rng(0), Clock("power", u=2.0), 2.5, 2.5, 400_000
    ages = np.linspace(0, 4, 9)
    ends = gamma_paths(rng, ages[[0, -1]], c, b, clock, paths)
    methods = {
        "increments": gamma_paths(rng, ages, c, b, clock, paths),
        "bridge": gamma_bridge(rng, ages[[0, -1]], ends, c, clock, halvings=3)[1],
    }
    print(f"Gamma paths: largest relative error over 8 ages, {paths:,} paths")
    for name, levels in methods.items():
        shapes = c * ages[1:] ** 2
        mean = np.abs(levels[:, 1:].mean(axis=0) * b / shapes - 1).max()
        variance = np.abs(levels[:, 1:].var(axis=0) * b**2 / shapes - 1).max()
        print(f"  {name:<12} mean {mean:.2%}  variance {variance:.2%}")


def interval_coverage(repeats: int) -> None:
    print(f"Coverage of 95 % intervals: 100 assets, {repeats} fleets")
    for name, truth, duration in (
        ("gamma, linear", GammaTruth(2.5, 2.5, 35), 6.0),
        ("gamma, power", GammaTruth(2.5, 2.5, 35, u=2.0), 6.0),
        ("Markov", STATOR, 15.0),
    ):
        for timing in ("periodic", "opportunistic", "late"):
            result = study_plan(truth, Plan(100, duration, 0.5, timing, duration / 3), repeats)
            shares = "  ".join(f"{each.name} {each.coverage:.1%}" for each in result.parameters)
            print(f"  {name:<14} {timing:<14} {shares}", flush=True)


def forecast_coverage(repeats: int) -> None:
    true = StateLife(generator(6, STATOR.scale.moves, np.array([STATOR.rates])), 2)
    print(f"True chance that a life from state 3 is inside its 90 % forecast, {repeats} fleets")
    for assets, duration in ((3, 15.0), (6, 5.0), (6, 15.0), (40, 15.0)):
        held = []
        for repeat in range(repeats):
            fleet = simulated_fleet(STATOR, Plan(assets, duration, 1.0), 0, repeat)
            fit = fit_steps(fleet.steps(), STATOR.scale, {}, profiles=False)
            try:
                ends = [fit.life(2, plain).quantile([0.05, 0.95]) for plain in (False, True)]
            except WearlineError:
                continue
            held.append(np.diff(true.cdf(ends))[:, 0])
        full, plain = np.mean(held, axis=0)
        print(
            f"  {assets:>2} assets, {duration:>2.0f} years: {full:.1%}; "
            f"rates taken as exact {plain:.1%}; {len(held)} forecasts"
        )


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    path_moments()
    interval_coverage(count)
    forecast_coverage(count // 10)
