"""What planning from readings saves over many simulated plants, in realised cost.

Each plant has six trains of two components; winter needs all six and summer three. Wear is a
gamma process that accelerates, each life has its own pace, and inspections are twice a year with
noise. After ten years of running to failure, each policy runs the same plant, with the same
lives in store, for twenty more. The planner sees only the readings so far, and each 1 April
commits to that summer's jobs. The fixed age is the best with hindsight on these very plants.

    python benchmarks/plan_savings.py [plants a case]
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache, partial

import numpy as np

from wearline.cli.output import print_table
from wearline.models.planning.from_system import components_of, periods_of
from wearline.models.planning.goals import LowestCost
from wearline.models.planning.problem import Costs, Problem
from wearline.models.planning.search import Search
from wearline.models.system.calendar import YearlySpan, lay_out
from wearline.models.system.system import Component, Demand, System
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.registry import fit_wear
from wearline.models.wear.shapes import Clock
from wearline.models.wear.simulation import gamma_paths

TRAINS, EACH, CREWS, SUMMER_NEEDS = 6, 2, 2, 3
YEAR, SUMMER = 365, 183
HISTORY, YEARS, REFIT_YEARS = 10, 20, 10
LIMIT, NOISE, TYPICAL_LIFE = 25.0, 0.2, 8 * YEAR
OVERHAUL_DAYS = 30
AGES = np.arange(0, 40 * YEAR, 10.0)
SEASONS = {
    "Summer": (YearlySpan("04-01", "09-30"), Demand(SUMMER_NEEDS)),
    "Winter": (YearlySpan("10-01", "03-31"), Demand()),
}


@dataclass(frozen=True)
class Case:
    """Costs are in overhauls. `spread` is the standard deviation of the log of a life's length."""

    name: str
    spread: float
    failure: float
    shortfall: float
    repair_days: float


CASES = (
    Case("Lives differ by 30 %, costly failures", 0.3, 2.5, 0.1, 120),
    Case("Lives differ by 10 %, costly failures", 0.1, 2.5, 0.1, 120),
    Case("Lives differ by 30 %, cheap failures", 0.3, 1.5, 0.01, 60),
)


@cache
def true_life(case: Case, plant: int, component: int, number: int) -> tuple:
    """The levels at `AGES`, the days to failure, the days of its repair, and reading errors."""
    rng = np.random.default_rng([plant, component, number])
    length = TYPICAL_LIFE * rng.lognormal(0, case.spread)
    rate = 4.0
    levels = gamma_paths(rng, AGES, LIMIT * rate / length**1.5, rate, clock=Clock("power", u=1.5))[
        0
    ]
    fails = int(np.interp(LIMIT, levels, AGES))
    return levels, fails, 1 + int(rng.exponential(case.repair_days)), rng.normal(0, NOISE, 100)


class Plant:
    """Day 0 is a 1 April. `lives[c]` holds the first day and the end of each life so far."""

    def __init__(self, case: Case, seed: int) -> None:
        self.case, self.true = case, partial(true_life, case, seed)
        self.lives: list[list[list[int]]] = [[] for _ in range(TRAINS * EACH)]
        self.down = np.zeros((TRAINS, (HISTORY + YEARS + 5) * YEAR), dtype=bool)
        self.paid: list[tuple[int, float]] = []
        for component in range(TRAINS * EACH):
            self._begin(component, 0)

    def _begin(self, component: int, day: int) -> None:
        lives = self.lives[component]
        lives.append([day, day + self.true(component, len(lives))[1]])

    def run(self, component: int, until: int) -> None:
        lives = self.lives[component]
        while (fails := lives[-1][1]) < until:
            back = fails + self.true(component, len(lives) - 1)[2]
            self.down[component // EACH, fails:back] = True
            self.paid.append((fails, self.case.failure))
            self._begin(component, back)

    def overhaul(self, component: int, day: int, decided: int) -> None:
        """It is called off if the component has failed since the decision."""
        self.run(component, day)
        if self.lives[component][-1][0] <= decided:
            self.lives[component][-1][1] = day
            self.down[component // EACH, day : day + OVERHAUL_DAYS] = True
            self.paid.append((day, 1.0))
            self._begin(component, day + OVERHAUL_DAYS)

    def readings(self, component: int, number: int, today: int) -> Life:
        """Taken when new, and a month before each season."""
        start, end = self.lives[component][number]
        days = np.arange(-30, min(end, today), YEAR / 2)
        ages = np.append(0, days[days > start] - start)
        levels, _, _, errors = self.true(component, number)
        return Life(str(component), ages, np.interp(ages, AGES, levels) + errors[: ages.size])

    def yearly_cost(self) -> float:
        days = np.arange(HISTORY * YEAR, (HISTORY + YEARS) * YEAR)
        needs = np.where(days % YEAR < SUMMER, SUMMER_NEEDS, TRAINS)
        short = np.sum(TRAINS - self.down[:, days].sum(axis=0) < needs)
        paid = sum(amount for day, amount in self.paid if day >= days[0])
        return (paid + self.case.shortfall * short) / YEARS


Policy = Callable[[Plant, int], list[tuple[int, int]]]
"""Gives the summer's jobs as (component, days from today)."""


def realised(case: Case, seed: int, policy: Policy) -> float:
    plant = Plant(case, seed)
    for year in range(HISTORY, HISTORY + YEARS + 1):
        for component in range(TRAINS * EACH):
            plant.run(component, year * YEAR)
        if year < HISTORY + YEARS:
            for component, wait in policy(plant, year * YEAR):
                plant.overhaul(component, year * YEAR + wait, year * YEAR)
    return plant.yearly_cost()


def fixed_age(years: float, plant: Plant, today: int) -> list[tuple[int, int]]:
    """Whatever would pass the age by next summer, the oldest first, from the first day."""
    ages = {component: today - lives[-1][0] for component, lives in enumerate(plant.lives)}
    due = [c for c in sorted(ages, key=lambda c: -ages[c]) if ages[c] + YEAR > years * YEAR]
    return [(component, place // CREWS * OVERHAUL_DAYS) for place, component in enumerate(due)]


class Planner:
    def __call__(self, plant: Plant, today: int) -> list[tuple[int, int]]:
        if (today // YEAR - HISTORY) % REFIT_YEARS == 0:
            seen = [
                plant.readings(component, number, today)
                for component, lives in enumerate(plant.lives)
                for number in range(len(lives))
            ]
            self.fit = fit_wear(seen, Limit(LIMIT), WearOptions("gamma", "power"))
            self.new = self.fit.new_life()
        case, components = plant.case, []
        for index, lives in enumerate(plant.lives):
            life = plant.readings(index, len(lives) - 1, today)
            lifetime = life.ages.size > 1 and self.fit.forecast(life).lifetime
            elapsed = max(today - lives[-1][0] - (life.ages[-1] if lifetime else 0), 0)
            rest = (lifetime or self.new, elapsed, self.new, "kind", case.repair_days)
            components.append(Component(str(index), f"Train {index // EACH}", *rest))
        system = System(tuple(components), lay_out(SEASONS, date(2029, 4, 1), 2))
        problem = Problem(
            components_of(system, {"kind": Costs(1.0, OVERHAUL_DAYS, case.failure)}, {}),
            periods_of(system, [period.name for period in system.periods]),
            case.shortfall,
            CREWS,
        )
        jobs = Search(LowestCost(problem)).best(None, prove=False).jobs
        return [(job.component, job.start) for job in jobs if job.start < SUMMER]


def study(case: Case, plants: int) -> list[str]:
    def costs(policy: Policy) -> np.ndarray:
        return np.array([realised(case, seed, policy) for seed in range(plants)])

    by_age = {years: costs(partial(fixed_age, years)) for years in np.arange(2, 15, 0.5)}
    age = min(by_age, key=lambda years: by_age[years].mean())
    to_failure, fixed, planned = costs(lambda plant, today: []), by_age[age], costs(Planner())
    ratio = planned.mean() / fixed.mean()
    error = np.std(planned - ratio * fixed, ddof=1) / np.sqrt(plants) / fixed.mean()
    return [
        case.name,
        f"{to_failure.mean():.2f}",
        f"{fixed.mean():.2f} (at {age:g} years)",
        f"{planned.mean():.2f}",
        f"{100 * (1 - ratio):.0f} ± {100 * error:.0f} %",
    ]


if __name__ == "__main__":
    plants = int(sys.argv[1]) if len(sys.argv) > 1 else 8
    print(f"Realised cost a year, in overhauls; the mean of {plants} plants, ± one standard error")
    print_table(
        ["Case", "Run to failure", "Best fixed age", "Plan", "Below fixed age (aim: 25 %)"],
        [study(case, plants) for case in CASES],
    )
