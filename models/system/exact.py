"""Season risks on a decision diagram, where all trains run and nothing is repaired.

Within a segment of the calendar things then only get worse, so a shortfall at any time is a
shortfall at the end of some segment. Each life is cut at those ends into independent slices,
"fails in this slice if it got this far", and a component is down once any slice of its life has
occurred. One tree on the slices joins all the ends, and is averaged over the shared draws.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.system.diagram import Diagram
from wearline.models.system.hazards import draw_rows, hazards_of
from wearline.models.system.system import CURVE_POINTS, Demand, SeasonRisk, Segment, System
from wearline.models.system.tree import FaultTree, Gate, TreeTooLarge
from wearline.models.system.voting import count_distribution

_MOST_NODES = 150_000
_MOST_WORK = 1.5e8
"""Multiplications for one figure: beyond it, simulating is quicker."""
_SHUFFLES = 8
_TOO_LARGE = "This plant is too large to assess exactly."


def applies(system: System) -> bool:
    demands = [period.demand for period in system.periods]
    return (
        all(one.repair_days is None for one in system.components)
        and not any(demand.standby and system.spare(demand) for demand in demands)
        and all(demand.tree.coherent for demand in demands if demand.tree)
    )


def exact_risks(system: System, brief: bool = False) -> list[SeasonRisk]:
    """`p_any` is NaN where only that is too large; otherwise raises `TreeTooLarge`.

    `brief` leaves out `p_any` and all but the end of each curve, which are most of the work.
    """
    lives, risks, joinable = _Lives(system), [], not brief
    demanded = [segment for segment in system.segments if segment.period is not None]
    for index, period in enumerate(system.periods):
        own = [segment for segment in demanded if segment.period == index]
        tree = _SlicedTree(lives, own)
        points = int(min(CURVE_POINTS, max(_MOST_WORK / tree.work, 2)))
        days = np.array([period.end]) if brief else np.linspace(period.start, period.end, points)
        curve = tree.probability(days)
        p_any = curve[-1] if index == 0 else np.nan
        if index and joinable:
            try:
                so_far = _deciding(system, demanded[: demanded.index(own[-1]) + 1])
                p_any = _SlicedTree(lives, so_far).probability(days[-1:])[0]
            except TreeTooLarge:
                joinable = False
        figures = days, curve, lives.available(own[-1]), lives.lost(own)
        risks.append(SeasonRisk(period, float(curve[-1]), float(p_any), *figures))
    return risks


def _deciding(system: System, segments: Sequence[Segment]) -> list[Segment]:
    """Without those whose shortfall would still be one at the end of a later segment."""

    def implies(earlier: Segment, later: Segment) -> bool:
        first, second = _demand(system, earlier), _demand(system, later)
        return (
            first.tree is second.tree
            and system.spare(first) >= system.spare(second)
            and earlier.out <= later.out
            and not any(earlier.start < renewal.end <= later.start for renewal in system.renewals)
        )

    return [s for i, s in enumerate(segments) if not any(implies(s, t) for t in segments[i + 1 :])]


def _demand(system: System, segment: Segment) -> Demand:
    assert segment.period is not None
    return system.periods[segment.period].demand


class _Lives:
    """Hazards with one row a column of draws, in which every kind has its own shuffle."""

    def __init__(self, system: System) -> None:
        self.system, self.hazards = system, hazards_of(system)
        tables = zip(system.components, self.hazards.present, self.hazards.new, strict=True)
        uncertain = {one.kind or one.name for one, *both in tables if max(map(len, both)) > 1}
        shuffles = _SHUFFLES if len(uncertain) > 1 and len(system.components) <= 100 else 1
        self.columns = SHARED_DRAWS * shuffles if uncertain else 1
        self.renewed: dict[int, list[float]] = defaultdict(list)
        for renewal in sorted(system.renewals, key=lambda renewal: renewal.end):
            self.renewed[system.position[renewal.component]].append(renewal.end)
        key = ("stacked", self.hazards)
        if key not in system.memo:
            stack = [self._drawn(i, table) for i, table in enumerate(self.hazards.present)]
            system.memo[key] = np.reshape(stack, (-1, self.columns, self.hazards.days.size))
        self.present: Floats = system.memo[key]

    def _drawn(self, index: int, table: Floats) -> Floats:
        return table[draw_rows(self.system.components[index], self.columns) % len(table)]

    def born(self, index: int, day: float) -> float | None:
        """When the life that runs on `day` started; None for the present one."""
        return max((end for end in self.renewed.get(index, ()) if end <= day), default=None)

    def hazard(self, members: Sequence[int], born: float | None, days: Floats) -> Floats:
        """Of these components together, with shape (columns, days)."""
        if born is None:
            return self.hazards.at(self.present[list(members)].sum(axis=0), days)
        table = np.sum([self._drawn(i, self.hazards.new[i]) for i in members], axis=0)
        return self.hazards.at(table, np.maximum(days - born, 0))

    def lost(self, segments: Sequence[Segment]) -> Floats:
        """A life counts up to the end of the last of `segments` in which it runs."""
        end = np.array([segments[-1].end])
        hazard = self.hazards.at(self.present, end)[..., 0]
        for index in self.renewed:
            ends = {self.born(index, segment.start): segment.end for segment in segments}
            parts = (self.hazard([index], born, np.array([day])) for born, day in ends.items())
            hazard[index] = np.sum(list(parts), axis=0)[:, 0]
        shocks = [np.full(self.columns, shock.rate * end[0]) for shock in self.hazards.shocks]
        return -np.expm1(-np.vstack([hazard, *shocks]))

    def available(self, segment: Segment) -> Floats:
        own, trains = self.lost([segment]), self.system.trains.values()
        total = np.zeros(len(trains) + 1)
        for chance, struck in self._strikes(segment):
            down = own.copy()
            down[[*segment.out, *struck]] = 1.0
            p = np.reshape(
                [1 - np.prod(1 - down[train], axis=0) for train in trains], (-1, self.columns)
            )
            # Counts more than ten standard deviations above the mean never show.
            likely = p.sum(axis=0).max()
            most = min(len(p), int(likely + 10 * likely**0.5 + 20))
            if p.size * most > _MOST_WORK:
                raise TreeTooLarge(_TOO_LARGE)
            total[: most + 1] += chance * count_distribution(p, most).mean(axis=1)
        return total[::-1]

    def _strikes(self, segment: Segment) -> Iterator[tuple[float, list[int]]]:
        """Each set of components that the common causes may have failed, with its chance."""
        cases = []
        for shock in self.hazards.shocks:
            born = {index: self.born(index, segment.start) or 0.0 for index in shock.members}
            starts = sorted({*born.values()})
            none_since = np.exp(-shock.rate * (segment.end - np.array([*starts, segment.end])))
            struck = [[i for i in born if born[i] <= start] for start in [-1.0, *starts]]
            cases.append(list(zip(np.diff(none_since, prepend=0.0), struck, strict=True)))
        if math.prod(map(len, cases)) * len(self.system.trains) > 5000:
            raise TreeTooLarge(_TOO_LARGE)
        for case in product(*cases):
            yield math.prod(chance for chance, _ in case), [i for _, some in case for i in some]


@dataclass(frozen=True)
class _Slice:
    members: tuple[int, ...]
    born: float | None
    start: float
    end: float


class _SlicedTree:
    """A shortfall at the end of any of `segments`."""

    def __init__(self, lives: _Lives, segments: Sequence[Segment]) -> None:
        self.lives, self.segments, system = lives, segments, lives.system
        ends = (renewal.end for renewal in system.renewals if renewal.end < segments[-1].end)
        self.cuts = list(pairwise(sorted({0.0, *ends, *(segment.end for segment in segments)})))
        self.gates: dict[str, Gate] = {}
        self.slices: dict[str, _Slice] = {}
        self.strikes: dict[str, tuple[float, float, float]] = {}
        self.shock_of = {i: shock for shock in lives.hazards.shocks for i in shock.members}
        self.constants = {"always": True, "never": False}
        # A date within the period leaves out the segments that have not begun.
        begun = [f"begun {number}" for number in range(len(segments))]
        for number, segment in enumerate(segments):
            self.gates[f"short {number}"] = Gate(
                "and", (begun[number], self._demand_fails(segment))
            )
        self.gates["top"] = Gate("or", tuple(f"short {n}" for n in range(len(segments))))

        # Each train's slices lie together, which keeps the diagram polynomial in the trains.
        first = {index: members[0] for members in system.trains.values() for index in members}
        order = {name: first.get(s.members[0], s.members[0]) for name, s in self.slices.items()}
        self.slices = {name: self.slices[name] for name in sorted(order, key=order.__getitem__)}
        tree = FaultTree("top", self.gates, (*begun, *self.strikes, *self.slices), self.constants)
        self.diagram = Diagram(tree, keep_order=True, most_nodes=_MOST_NODES)
        self.work = self.diagram.size * lives.columns
        if self.work > _MOST_WORK:
            raise TreeTooLarge(_TOO_LARGE)

    def probability(self, days: Floats) -> Floats:
        """Of a shortfall in any segment by each of `days`."""
        p = np.empty((len(self.diagram.tree.events), self.lives.columns, days.size))
        rows = iter(p)
        for number, segment in enumerate(self.segments):
            next(rows)[:] = (days > segment.start) | (number == 0)
        for rate, start, end in self.strikes.values():
            next(rows)[:] = -np.expm1(-rate * (days.clip(start, end) - start))
        for part in self.slices.values():
            times = np.append(part.start, days.clip(part.start, part.end))
            hazard = self.lives.hazard(part.members, part.born, times)
            # The first slice also holds the chance that the limit is passed already.
            before = hazard[:, :1] if part.start > (part.born or 0.0) else 0.0
            next(rows)[:] = -np.expm1(np.minimum(before - hazard[:, 1:], 0.0))
        return self.diagram.probability(p).mean(axis=0)

    def _demand_fails(self, segment: Segment) -> str:
        system = self.lives.system
        demand, name = _demand(system, segment), f"demand {segment.end}"
        if tree := demand.tree:
            names = {node: f"{name} {node}" for node in tree.nodes if node in tree.gates}
            names |= {node: "always" if on else "never" for node, on in tree.constants.items()}
            for event in tree.events:
                index = system.position[event]
                names[event] = "always" if index in segment.out else self._down([index], segment)
            for node in tree.nodes:
                if gate := tree.gates.get(node):
                    inputs = tuple(names[one] for one in gate.inputs)
                    self.gates[names[node]] = replace(gate, inputs=inputs)
            return names[tree.top]
        trains = [train for train in system.trains.values() if segment.out.isdisjoint(train)]
        spare = system.spare(demand) - (len(system.trains) - len(trains))
        if not 0 <= spare < len(trains):
            return "always" if spare < 0 else "never"
        self.gates[name] = Gate.at_least(spare + 1, tuple(self._down(t, segment) for t in trains))
        return name

    def _down(self, members: Sequence[int], segment: Segment) -> str:
        """The gate for any of these components being failed at the end of `segment`."""
        lives = self.lives
        # Components that are never told apart share their slices.
        apart = any(period.demand.tree for period in lives.system.periods)
        blocks: dict[int | None, list[int]] = defaultdict(list)
        for index in members:
            blocks[index if apart or index in lives.renewed else None].append(index)
        inputs: dict[str, None] = {}
        for block in blocks.values():
            born = lives.born(block[0], segment.start)
            shocks = {shock.kind: shock.rate for i in block if (shock := self.shock_of.get(i))}
            for start, end in self.cuts:
                if (born or 0.0) <= start and end <= segment.end:
                    inputs[name := f"slice {block[0]} {end}"] = None
                    self.slices[name] = _Slice(tuple(block), born, start, end)
                    for kind, rate in shocks.items():
                        inputs[name := f"strike {kind} {end}"] = None
                        self.strikes[name] = (rate, start, end)
        name = f"down {members[0]} {len(members)} {segment.end}"
        self.gates[name] = Gate("or", tuple(inputs))
        return name
