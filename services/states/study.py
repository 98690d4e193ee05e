"""How often must assets be inspected for their model to be learned?"""

import csv
import io
from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress, part_of
from wearline.models.states.plans import TIMINGS, Plan, Timing
from wearline.models.states.scale import Scale, as_number
from wearline.models.states.study import (
    Aim,
    IntervalSearch,
    PlanResult,
    longest_interval,
    simulated_fleet,
    study_plan,
)
from wearline.models.states.truths import Fleet, GammaTruth, MarkovTruth, Refit, Truth
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.limits import direction_of, level_when_new, sign_of
from wearline.models.wear.plain import fit_plain
from wearline.models.wording import spreadsheet_text
from wearline.services.lives import kind_lives, kind_revision
from wearline.services.states.chains import RateUnit, kind_chain
from wearline.services.states.gradings import has_states, is_banded
from wearline.services.view import View

MOST_REPEATS = 2000
MOST_PATHS = 12
EXAMPLES: dict[str, Truth] = {
    "gamma": GammaTruth(c=2.5, b=2.5, limit=35.0, u=2.0),
    "markov": MarkovTruth(Scale.of("543210"), (0.331, 0.412, 0.767, 1.25, 3.08)),
}
"""Starting points for typing, with time in years."""


@dataclass(frozen=True)
class Study:
    truth: Truth
    plan: Plan
    repeats: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        if not 10 <= self.repeats <= MOST_REPEATS:
            raise WearlineError(f"The repeats must number 10 to {MOST_REPEATS:,}.")

    def fleet(self, timing: Timing) -> Fleet:
        """The first of the fleets that the study simulates."""
        return simulated_fleet(self.truth, replace(self.plan, timing=timing), self.seed)

    def paths(self, fleet: Fleet) -> list[tuple[Floats, Floats]]:
        """The ages and values of the first few assets, between their inspections too."""
        rng = np.random.default_rng(self.seed)
        rows = zip(fleet.ages, fleet.values, fleet.seen[:MOST_PATHS], strict=False)
        return [self.truth.path(rng, ages[seen], values[seen]) for ages, values, seen in rows]

    def first_refit(self) -> tuple[Refit, Floats | None]:
        """The likelihood's and the quick estimates from the first periodic fleet."""
        fleet = self.fleet("periodic")
        return self.truth.refit(fleet), self.truth.quick_estimates(fleet, self.plan)

    def compare(self, progress: Progress = no_progress) -> tuple[PlanResult, ...]:
        plans = [replace(self.plan, timing=timing) for timing in TIMINGS]
        return tuple(
            study_plan(self.truth, plan, self.repeats, self.seed, part_of(progress, at, len(plans)))
            for at, plan in enumerate(plans)
        )

    def search(self, aim: Aim, wanted: float, progress: Progress = no_progress) -> IntervalSearch:
        """For periodic inspections from new."""
        plan = replace(self.plan, timing="periodic", start=0.0)
        return longest_interval(self.truth, plan, aim, wanted, self.repeats, self.seed, progress)

    def as_csv(self, timing: Timing, time_unit: str) -> str:
        """In the long form that the Data page and the commands read."""
        fleet, text = self.fleet(timing), io.StringIO()
        values, title = fleet.values[fleet.seen].tolist(), "level"
        if isinstance(self.truth, MarkovTruth):
            states = self.truth.scale.states
            names = [spreadsheet_text(s) if as_number(s) is None else s for s in states]
            values, title = [names[int(value)] for value in values], "state"
        assets = (f"Simulated {row + 1}" for row in np.nonzero(fleet.seen)[0])
        ages = (f"{age:.12g}" for age in fleet.ages[fleet.seen])
        header = ("asset", spreadsheet_text(time_unit), title)
        csv.writer(text).writerows([header, *zip(assets, ages, values, strict=True)])
        return text.getvalue()


def fitted_sources(view: View) -> list[tuple[str, str]]:
    """The (model, kind) pairs from which a study can take its parameters."""
    found = []
    for name, kind in view.plant.kinds.items():
        states = has_states(view, name)
        if kind.signal and kind.limit is not None and (not states or is_banded(view, name)):
            found.append(("gamma", name))
        if states:
            found.append(("markov", name))
    return found


def fitted_truth(view: View, model: str, kind_name: str) -> Truth:
    """With time in the kind's `RateUnit`."""
    if model == "gamma":
        return view.slow(
            ("study gamma", kind_name),
            kind_revision(view, kind_name),
            f"Fitting a gamma process to {kind_name}",
            lambda view, progress: _fitted_gamma(view, kind_name),
        )
    chain = kind_chain(view, kind_name)
    if chain.fit is None or chain.fit.central is None:
        raise WearlineError(chain.problem)
    return MarkovTruth(chain.fit.scale, tuple((chain.fit.central * chain.per.length).tolist()))


def _fitted_gamma(view: View, kind_name: str) -> GammaTruth:
    """The textbook process, whose wear never falls: readings are first made to only rise."""
    from scipy.optimize import isotonic_regression

    kind, lives = view.plant.kind(kind_name), kind_lives(view, kind_name)
    if not lives or kind.limit is None:
        raise WearlineError(f"{kind_name} needs readings and a limit before it can be fitted.")
    direction = direction_of(lives, Limit(kind.limit), kind.direction)
    sign, unit = sign_of(direction), RateUnit.of(kind.scale).length
    rising = [Life(x.asset, x.ages / unit, isotonic_regression(sign * x.levels).x) for x in lives]
    shape = "linear" if kind.shape == "linear" else "power"
    options = WearOptions("gamma", shape, plain=True, direction="up", resolution=kind.resolution)
    values = fit_plain(rising, Limit(sign * kind.limit), options).values
    way = sign * (kind.limit - level_when_new(lives, direction))
    return GammaTruth(values["c"], values["b"], way, values.get("u"))
