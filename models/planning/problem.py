"""What the planner is given and what it chooses. Days are whole, and count from the as-of date."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.planning.renewal import Course

LONGEST_WINDOW = 366


class Demand(Hashable, Protocol):
    """A season's fault tree. Rows of `down` are the problem's components, in its order."""

    def p_short(self, down: Floats) -> Floats:
        """The chance of falling short, for each column of chances of being down."""

    def birnbaum(self, down: Floats) -> Floats:
        """The derivative of `p_short` by each entry of `down`."""

    def holds(self, out: frozenset[int]) -> bool:
        """Whether the demand is met with these components out and all others working."""


@dataclass(frozen=True)
class Costs:
    """`failure` is all that a failure costs apart from any shortfall, its repair included."""

    overhaul: float
    overhaul_days: int
    failure: float


@dataclass(frozen=True)
class Component:
    """`train` is what stops for its overhaul. With no `costs` it adds risk but gets no job.

    `stopped_until` is the end of an outage that is already under way.
    """

    name: str
    train: str
    course: Course
    costs: Costs | None = None
    age_days: float = 0.0
    stopped_until: int = 0


@dataclass(frozen=True)
class Period:
    """One season from `start` up to `end`, or with no `demand` the time between two."""

    name: str
    start: int
    end: int
    demand: Demand | None = None


@dataclass(frozen=True)
class Window:
    """A span in which each of `trains` can be spared, at least alone. A job lies within one."""

    name: str
    start: int
    end: int
    trains: frozenset[str]


@dataclass(frozen=True, order=True)
class Job:
    """An overhaul from `start` up to `end`, where the component's new life begins."""

    start: int
    end: int
    component: int
    pinned: bool = field(default=False, compare=False)


Jobs = tuple[Job, ...]


@dataclass(frozen=True, eq=False)
class Problem:
    """`periods` follow one another from day 0 without a gap. `shortfall_cost` is a day's.

    Work ends `margin` days before its train is needed again, in case it overruns.
    """

    components: tuple[Component, ...]
    periods: tuple[Period, ...]
    shortfall_cost: float
    crews: int = 1
    margin: int = 0

    @property
    def days(self) -> int:
        return self.periods[-1].end

    @cached_property
    def seasons(self) -> tuple[Period, ...]:
        return tuple(period for period in self.periods if period.demand)

    @cached_property
    def period_of_day(self) -> np.ndarray:
        lengths = [period.end - period.start for period in self.periods]
        return np.repeat(np.arange(len(lengths)), lengths)

    @cached_property
    def members(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, component in enumerate(self.components):
            found.setdefault(component.train, []).append(index)
        return found

    @cached_property
    def _spared(self) -> dict[tuple[int, frozenset[str]], bool]:
        return {}

    def can_spare(self, period: int, trains: frozenset[str]) -> bool:
        """Whether the period's demand is met with these trains stopped."""
        demand = self.periods[period].demand
        key = (id(demand), trains)
        if key not in self._spared:
            out = frozenset(index for train in trains for index in self.members[train])
            self._spared[key] = demand is None or demand.holds(out)
        return self._spared[key]

    @cached_property
    def tight(self) -> tuple[bool, ...]:
        """For each period, whether it is one of the seasons that can spare the fewest trains."""

        def spare(period: int) -> int:
            out = frozenset[str]()
            for train in self.members:
                out = out | {train} if self.can_spare(period, out | {train}) else out
            return len(out)

        spares = {index: spare(index) for index, one in enumerate(self.periods) if one.demand}
        return tuple(spares.get(i) == min(spares.values()) for i in range(len(self.periods)))

    @cached_property
    def windows(self) -> tuple[Window, ...]:
        """Neighbouring periods that can spare the same trains make one window, up to a year."""
        found: list[Window] = []
        for index, period in enumerate(self.periods):
            free = frozenset(t for t in self.members if self.can_spare(index, frozenset([t])))
            last = found[-1] if found else None
            joins = last and last.trains == free and period.end - last.start <= LONGEST_WINDOW
            if last and joins:
                found[-1] = Window(f"{last.name} to {period.name}", last.start, period.end, free)
            else:
                found.append(Window(period.name, period.start, period.end, free))
        for index, (window, later) in enumerate(pairwise(found)):
            if not window.trains <= later.trains:
                found[index] = replace(window, end=window.end - self.margin)
        return tuple(window for window in found if window.trains and window.end > window.start)

    def window_at(self, day: int) -> int | None:
        return next((i for i, w in enumerate(self.windows) if w.start <= day < w.end), None)

    def costs(self, component: int) -> Costs:
        costs = self.components[component].costs
        assert costs is not None
        return costs

    @cached_property
    def _outages(self) -> dict[str, int]:
        """The day on which each train that stands still now is back."""
        until = {
            t: max(self.components[i].stopped_until for i in m) for t, m in self.members.items()
        }
        return {train: day for train, day in until.items() if day}

    def starts(self, component: int, window: int) -> range:
        """The days on which a lone job may start, beside the trains that stand still now."""
        one, span = self.components[component], self.windows[window]
        if one.costs is None or one.train not in span.trains:
            return range(0)
        last = span.end - one.costs.overhaul_days
        for day in sorted({span.start, *(d for d in self._outages.values() if d > span.start)}):
            out = frozenset([one.train, *(t for t, back in self._outages.items() if back > day)])
            if day > last or self.can_spare(int(self.period_of_day[day]), out):
                return range(day, last + 1)
        return range(0)

    def windows_for(self, component: int) -> list[int]:
        """Those in which its train can be spared for long enough."""
        return [window for window in range(len(self.windows)) if self.starts(component, window)]

    def job(self, component: int, start: int, pinned: bool = False) -> Job:
        return Job(start, start + self.costs(component).overhaul_days, component, pinned)

    def spend(self, jobs: Iterable[Job]) -> float:
        return float(sum(self.costs(job.component).overhaul for job in jobs))
