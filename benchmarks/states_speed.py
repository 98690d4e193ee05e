"""The Markov fit beside R's msm, and its growth with the number of inspections.

Needs Debian's r-cran-msm and the public data. Run: python benchmarks/states_speed.py
Times are processor time of the fit with its intervals, from data already in memory.
"""

import csv
import subprocess
import time
from collections import defaultdict
from functools import partial

from timing import PUBLIC_DATA, best_times, print_ratios

from wearline.models.states.fit import fit_states
from wearline.models.states.plans import Plan
from wearline.models.states.scale import Scale
from wearline.models.states.steps import GradedLife, Inspection
from wearline.models.states.study import simulated_fleet
from wearline.models.states.truths import MarkovTruth

CAV = PUBLIC_DATA / "condition-states" / "cav.csv"
CAV_SCALE = Scale.of("1234", ["1-2", "1-4", "2-1", "2-3", "2-4", "3-2", "3-4"])
MSM = """
suppressMessages(library(msm))
rows <- read.csv(commandArgs(TRUE)[1])
allowed <- rbind(c(0, 1, 0, 1), c(1, 0, 1, 1), c(0, 1, 0, 1), c(0, 0, 0, 0))
fit <- function() msm(state ~ years, subject = PTNUM, data = rows, qmatrix = allowed,
                      gen.inits = TRUE, deathexact = 4)
cat(fit()$minus2loglik, min(replicate(3, sum(system.time(fit())[1:2]))))
"""


def cav_lives() -> list[GradedLife]:
    found = defaultdict(list)
    with CAV.open() as file:
        for row in csv.DictReader(file):
            seen = Inspection(float(row["years"]), row["state"], "", exact=row["state"] == "4")
            found[row["PTNUM"]].append(seen)
    return [GradedLife(asset, seen) for asset, seen in found.items()]


def simulated_lives(truth: MarkovTruth, assets: int) -> list[GradedLife]:
    """At random times, so that no two steps can be merged."""
    fleet = simulated_fleet(truth, Plan(assets, 10.0, 1.0, "opportunistic"), seed=0)
    return [
        GradedLife(
            "",
            [
                Inspection(age, truth.scale.states[int(state)], "")
                for age, state in zip(ages[seen].tolist(), states[seen], strict=True)
            ],
        )
        for ages, states, seen in zip(fleet.ages, fleet.values, fleet.seen, strict=True)
    ]


def main() -> None:
    fit_cav = partial(fit_states, cav_lives(), CAV_SCALE)
    answer = subprocess.run(["Rscript", "-e", MSM, CAV], capture_output=True, text=True, check=True)
    deviance, msm_seconds = map(float, answer.stdout.split())
    (seconds,) = best_times(fit_cav, clock=time.process_time)
    print(f"cav.csv, −2ℓ: Wearline {-2 * fit_cav()[0].log_likelihood:.3f}, msm {deviance:.3f}")
    rows = [("cav.csv beside msm", seconds, msm_seconds, "≤ 0.2")]

    truth = MarkovTruth(CAV_SCALE, (0.128, 0.042, 0.225, 0.343, 0.04, 0.131, 0.306))
    fleets = [simulated_lives(truth, assets) for assets in (200, 2000, 20_000)]
    counts = [sum(len(life.inspections) for life in lives) for lives in fleets]
    fits = (partial(fit_states, lives, CAV_SCALE) for lives in fleets)
    times = best_times(*fits, rounds=3, clock=time.process_time)
    for at in (1, 2):
        case = f"{counts[at]:,} inspections beside {counts[at - 1]:,}"
        rows.append((case, times[at], times[at - 1], "≤ 12"))
    print_ratios(rows)


if __name__ == "__main__":
    main()
