"""Random trees and plants, and plain ways to solve them that share no code with the models."""

import heapq
import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from hypothesis import strategies as st

from wearline.models.lifetime import SHARED_DRAWS, Lifetime
from wearline.models.system.tree import FaultTree, Gate


@st.composite
def trees(draw, coherent=False):
    """Up to seven events, any of which may feed several gates, with their probabilities."""
    events = [f"e{i}" for i in range(draw(st.integers(2, 7)))]
    constants = draw(st.sampled_from([{}, {}, {}, {"on": True}, {"off": False}]))
    names, gates = [*events, *constants], {}
    for number in range(draw(st.integers(1, 7))):
        kind = draw(st.sampled_from(["and", "or", "atleast"] * 2 + ["not", "xor"] * (not coherent)))
        size = 1 if kind == "not" else draw(st.integers(2, 4))
        inputs = [draw(st.sampled_from(names)) for _ in range(size - 1)] + [names[-1]]
        k = draw(st.integers(1, size)) if kind == "atleast" else 0
        gates[f"g{number}"] = Gate(kind, tuple(draw(st.permutations(inputs))), k)
        names.insert(draw(st.sampled_from([len(names), len(names), 0])), f"g{number}")
    chance = st.sampled_from([0.01, 0.1, 0.25, 0.5, 0.7, 0.95])
    p = np.array([draw(chance) for _ in events])
    return FaultTree(list(gates)[-1], gates, tuple(events), constants), p


def occurs(tree, failed, name=None):
    name = name or tree.top
    if name not in tree.gates:
        return tree.constants.get(name, name in failed)
    gate = tree.gates[name]
    n = sum(occurs(tree, failed, one) for one in gate.inputs)
    rules = {"and": n == len(gate.inputs), "or": n > 0, "atleast": n >= gate.k}
    return (rules | {"not": n == 0, "xor": n % 2 == 1})[gate.type]


def outcomes(tree, p):
    for states in product((False, True), repeat=len(p)):
        failed = frozenset(event for event, on in zip(tree.events, states, strict=True) if on)
        yield failed, math.prod(q if on else 1 - q for q, on in zip(p, states, strict=True))


def enumerated(tree, p, name=None):
    return sum(chance for failed, chance in outcomes(tree, p) if occurs(tree, failed, name))


def minimal_cut_sets(tree):
    cuts = [s for s, _ in outcomes(tree, [0.5] * len(tree.events)) if occurs(tree, s)]
    return {cut for cut in cuts if not any(other < cut for other in cuts)}


@dataclass(frozen=True)
class UncertainWeibull(Lifetime):
    """A Weibull life whose scale, shared by the kind, is lognormal with `spread`."""

    scale: float
    shape: float
    spread: float

    @property
    def time_scale(self):
        return self.scale

    @property
    def scales(self):
        from scipy.special import ndtri

        normal = ndtri((np.arange(SHARED_DRAWS) + 0.5) / SHARED_DRAWS)
        return self.scale * np.exp(self.spread * normal)

    def _cdf_per_draw(self, time):
        return -np.expm1(-((time / self.scales[:, None]) ** self.shape))

    def _cdf(self, time):
        return self._cdf_per_draw(time).mean(axis=0)


def draw_life(life, normal, rng):
    """Of a Weibull life, given the standard normal that its kind shares."""
    if life is None:
        return math.inf
    scale, age = life.scale * math.exp(getattr(life, "spread", 0) * normal), getattr(life, "age", 0)
    return scale * ((age / scale) ** life.shape + rng.expovariate(1)) ** (1 / life.shape) - age


def one_history(system, rng):
    """Whether each period falls short, and the trains available at its end. No common cause."""
    parts = {one.name: one for one in system.components}
    trains = list(dict.fromkeys(one.train for one in parts.values() if one.train))
    normal = {one.kind: rng.gauss(0, 1) for one in parts.values()}
    left = {n: draw_life(c.lifetime, normal[c.kind], rng) - c.elapsed for n, c in parts.items()}
    stops = [(o.asset, o.start, o.end) for o in system.outages]
    stops += [(r.component, r.start, r.end) for r in system.renewals]
    dates = [t for p in system.periods for t in (p.start, p.end)] + [
        t for s in stops for t in s[1:]
    ]
    heapq.heapify(dates)
    failed, queue, repairs, running, now = set(), [], {}, set(trains), 0.0
    short, available = [False] * len(system.periods), [0] * len(system.periods)

    def renew(name):
        failed.discard(name), repairs.pop(name, None)
        queue[:] = [other for other in queue if other != name]
        left[name] = draw_life(parts[name].new_life, normal[parts[name].kind], rng)

    while now < system.horizon:
        for name in [r.component for r in system.renewals if r.end == now]:
            renew(name)
        for name in [name for name, end in repairs.items() if end <= now]:
            renew(name)
        for name in [n for n in parts if n not in failed and left[n] <= 1e-9]:
            failed.add(name)
            queue += [name] if parts[name].repair_days else []
        while queue and len(repairs) < (system.crews or math.inf):
            name = queue.pop(0)
            repairs[name] = now + rng.expovariate(1 / parts[name].repair_days)
        out = {asset for asset, start, end in stops if start <= now < end}
        down = failed | {n for n, c in parts.items() if n in out or c.train in out}
        up = [train for train in trains if all(parts[n].train != train for n in down)]
        order = sorted(up, key=lambda train: train not in running)
        running = set(trains) - {parts[n].train for n in failed if parts[n].repair_days}
        for index, period in enumerate(system.periods):
            if period.start <= now < period.end:
                demand, available[index] = period.demand, len(up)
                needs = len(trains) if demand.needs is None else demand.needs
                short[index] |= occurs(demand.tree, down) if demand.tree else len(up) < needs
                running = set(order[:needs]) if demand.standby else running
                running = set(trains) if demand.tree else running
        ageing = [n for n, c in parts.items() if n not in failed and c.train in {*running, None}]
        while dates[0] <= now:
            heapq.heappop(dates)
        then = min(dates[0], *repairs.values(), *(now + left[n] for n in ageing), math.inf)
        for name in ageing:
            left[name] -= then - now
        now = then
    return short, available
