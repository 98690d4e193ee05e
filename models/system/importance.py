"""How much each basic event matters to the top event."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.system.cut_sets import CutSets
from wearline.models.system.diagram import Diagram


@dataclass(frozen=True)
class Importance:
    """With P the top's probability, and P₁ and P₀ that with the event certain and impossible:

    `birnbaum` is P₁ − P₀; `criticality` (P − P₀) / P, the share of the risk that goes with the
    event; `risk_achievement` P₁ / P; `risk_reduction` P / P₀, infinite for an event in every cut
    set. `fussell_vesely` is the chance that a cut set with the event occurs, over P. A ratio of
    0 to 0 is NaN, as is `fussell_vesely` without cut sets.
    """

    event: str
    probability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float
    risk_achievement: float
    risk_reduction: float


@dataclass(frozen=True)
class Ranking:
    """Most critical first. Unless `exact`, some Fussell-Vesely figures are rare-event sums."""

    events: tuple[Importance, ...]
    exact: bool


def rank_events(diagram: Diagram, p: Floats, cut_sets: CutSets | None = None) -> Ranking:
    """`p` is (events,), or (events, draws): each probability is then averaged over the draws."""
    p = p[:, None] if p.ndim == 1 else p
    tops, slopes = diagram.gradient(p)
    top = tops.mean()
    without = top - (p * slopes).mean(axis=1)
    certain = np.clip(top + ((1 - p) * slopes).mean(axis=1), 0, 1)
    # Subtraction cannot tell a tiny remainder from none, and the ratio hangs on the difference.
    for events in _batches(np.flatnonzero((without < 1e-6 * top) & (top > 0)), p.size):
        cases = np.repeat(p[:, None, :], events.size, axis=1)
        cases[events, np.arange(events.size)] = 0.0
        without[events] = diagram.probability(cases).mean(axis=1)
    through, exact = cut_sets.through_each_event(p) if cut_sets else (p * np.nan, True)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        measures = np.column_stack(
            [
                p.mean(axis=1),
                slopes.mean(axis=1),
                np.minimum((p * slopes).mean(axis=1) / top, 1.0),
                through.mean(axis=1) / top,
                certain / top,
                top / without,
            ]
        )
    used = set(diagram.tree.nodes)
    order = np.lexsort((-measures[:, 0], -np.nan_to_num(measures[:, 2]).round(12)))
    ranked = (Importance(diagram.tree.events[row], *measures[row].tolist()) for row in order)
    return Ranking(tuple(one for one in ranked if one.event in used), exact)


def _batches(events: np.ndarray, cells_each: int) -> list[np.ndarray]:
    size = max(2_000_000 // max(cells_each, 1), 1)
    return [events[start : start + size] for start in range(0, events.size, size)]
