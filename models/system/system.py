"""A plant as the season models see it. Every time is in days from the start of the as-of date."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.system.tree import FaultTree
from wearline.models.wording import count

CURVE_POINTS = 27


@dataclass(frozen=True, eq=False)
class Component:
    """A train is down while any of its components is. With no `train`, only a tree can need it.

    `lifetime` counts from `elapsed` days ago, so the limit may have been passed unseen. A life
    of None never ends: whoever shows a result must name such a component. Components of one
    `kind` share the draws of their lifetimes, and fail together by common cause. A repair takes
    an exponential time with mean `repair_days` and starts a `new_life`; with None there is none.
    """

    name: str
    train: str | None
    lifetime: Lifetime | None
    elapsed: float = 0.0
    new_life: Lifetime | None = None
    kind: str | None = None
    repair_days: float | None = None
    within: tuple[str, ...] = ()
    """The assets between its train and itself, from the top down."""


@dataclass(frozen=True)
class Demand:
    """`needs` trains (None for all), or else that the top event of `tree` does not occur.

    The tree's basic events are named after components. With `standby`, only as many trains run
    as are needed, and the others do not age.
    """

    needs: int | None = None
    standby: bool = False
    tree: FaultTree | None = None


@dataclass(frozen=True)
class Period:
    """One season on the calendar, from `start` up to `end`."""

    name: str
    start: float
    end: float
    demand: Demand = Demand()


@dataclass(frozen=True)
class Outage:
    """A train or a component that is out of service from `start` up to `end`."""

    asset: str
    start: float = 0.0
    end: float = np.inf


@dataclass(frozen=True)
class Renewal:
    """The component is out for `days` from `start`, and then new, whether or not it had failed."""

    component: str
    start: float
    days: float = 0.0

    @property
    def end(self) -> float:
        return self.start + self.days


@dataclass(frozen=True)
class Segment:
    """A stretch with one demand and the same components `out`. Between seasons, `period` is None.

    `renewed` components start a new life at its start. Components are given by position.
    """

    start: float
    end: float
    period: int | None
    out: frozenset[int]
    renewed: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class System:
    """`crews` limits how many repairs go on at once. `common_cause` is each kind's beta factor.

    Copies made with `dataclasses.replace` share `memo`, so a what-if reuses the tabulated and
    sampled lives.
    """

    components: tuple[Component, ...]
    periods: tuple[Period, ...]
    outages: tuple[Outage, ...] = ()
    renewals: tuple[Renewal, ...] = ()
    crews: int | None = None
    common_cause: tuple[tuple[str, float], ...] = ()
    memo: dict[Any, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if not self.periods:
            raise WearlineError("There is no season to assess.")
        for earlier, later in pairwise(self.periods):
            if later.start < earlier.end:
                raise WearlineError(f"{earlier.name} and {later.name} overlap.")
        for period in self.periods:
            self._check(period)
        for renewal in self.renewals:
            if renewal.component not in self.position:
                raise WearlineError(f'"{renewal.component}" is no component of any demand.')
            if not (renewal.start >= 0 and renewal.days >= 0):
                raise WearlineError("A renewal cannot start before the as-of date.")
        for outage in self.outages:
            if outage.asset not in self.position and outage.asset not in self.trains:
                raise WearlineError(f'"{outage.asset}" is no train or component of any demand.')

    def _check(self, period: Period) -> None:
        if not 0 <= period.start < period.end < np.inf:
            raise WearlineError(f"{period.name} must end after it starts.")
        if tree := period.demand.tree:
            if unknown := [event for event in tree.events if event not in self.position]:
                raise WearlineError(f'{period.name} needs "{unknown[0]}", which is no component.')
        elif not 0 <= self.spare(period.demand) <= len(self.trains):
            raise WearlineError(
                f"{period.name} needs {count(period.demand.needs or 0, 'train')}, but the plant "
                f"has {len(self.trains)}. Change the season's demand."
            )

    @cached_property
    def position(self) -> dict[str, int]:
        return {component.name: index for index, component in enumerate(self.components)}

    @cached_property
    def trains(self) -> dict[str, list[int]]:
        """The positions of each train's components. Standby trains start in this order."""
        members: dict[str, list[int]] = {}
        for index, component in enumerate(self.components):
            if component.train is not None:
                members.setdefault(component.train, []).append(index)
        return members

    @property
    def horizon(self) -> float:
        return self.periods[-1].end

    def spare(self, demand: Demand) -> int:
        """How many trains may be down with the demand still met."""
        return 0 if demand.needs is None else len(self.trains) - demand.needs

    def members(self, asset: str) -> list[int]:
        return self.trains.get(asset) or [self.position[asset]]

    def holds(self, demand: Demand, out: Collection[str]) -> bool:
        """Whether the demand is met with just these trains or components out."""
        down = [self.components[index] for asset in out for index in self.members(asset)]
        if demand.tree is None:
            return len({one.train for one in down} - {None}) <= self.spare(demand)
        names = {one.name for one in down}
        states = np.array([event in names for event in demand.tree.events], dtype=bool)
        return not demand.tree.occurs(states[:, None])[0]

    @cached_property
    def segments(self) -> list[Segment]:
        """From day 0 to the horizon, cut wherever a season, outage or renewal starts or ends."""
        outages = [*self.outages, *(Outage(r.component, r.start, r.end) for r in self.renewals)]
        spans: list[Period | Outage] = [*self.periods, *outages]
        edges = {0.0, *(time for span in spans for time in (span.start, span.end))}
        segments = []
        for start, end in pairwise(sorted(time for time in edges if 0 <= time <= self.horizon)):
            within = (
                i for i, period in enumerate(self.periods) if period.start <= start < period.end
            )
            out = (i for o in outages if o.start <= start < o.end for i in self.members(o.asset))
            renewed = {self.position[r.component] for r in self.renewals if r.end == start}
            segments.append(
                Segment(start, end, next(within, None), frozenset(out), tuple(sorted(renewed)))
            )
        return segments


@dataclass(frozen=True, eq=False)
class SeasonRisk:
    """`p_shortfall` is of a shortfall in this season, whatever happened before; `p_any` is of
    one in any season up to its end. Each `error` is a standard error, and 0 where exact.

    `curve` is the chance of a shortfall between the season's start and each of `days`.
    `available[j]` is the chance that j trains are available at its end. `lost` is the chance
    that each component is failed at some time in it, by its own cause, with one column a draw of
    the shared parameters; the common causes follow the components.
    """

    period: Period
    p_shortfall: float
    p_any: float
    days: Floats
    curve: Floats
    available: Floats
    lost: Floats
    error: float = 0.0
    any_error: float = 0.0


@dataclass(frozen=True, eq=False)
class Assessment:
    """`histories` counts the simulated futures behind any figure that is not exact."""

    seasons: tuple[SeasonRisk, ...]
    method: Literal["diagram", "chain", "simulation"]
    histories: int = 0
