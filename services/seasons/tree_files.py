"""Solving an Open-PSA file on its own. It needs no store, and does not load one."""

from dataclasses import dataclass

from wearline.data.open_psa import MOST_BYTES, read_open_psa
from wearline.models.system.cut_sets import CutSets, CutSetSummary
from wearline.models.system.diagram import Diagram
from wearline.models.system.importance import Ranking, rank_events
from wearline.models.system.tree import FaultTree, TreeTooLarge

__all__ = ["MOST_BYTES", "SolvedTree", "solve_file"]


@dataclass(frozen=True)
class SolvedTree:
    tree: FaultTree
    probability: float
    ranking: Ranking
    cut_sets: CutSetSummary | None


def solve_file(name: str, data: bytes, with_cut_sets: bool = True) -> SolvedTree:
    file = read_open_psa(name, data)
    p, diagram = file.probabilities, Diagram(file.tree)
    try:
        cut_sets = CutSets(diagram) if with_cut_sets else None
        ranking = rank_events(diagram, p, cut_sets)
    except TreeTooLarge:
        raise TreeTooLarge(
            f"{name} has too many cut sets to count. Pass --no-cut-sets for its probability."
        ) from None
    summary = cut_sets.summary(p) if cut_sets else None
    return SolvedTree(file.tree, float(diagram.probability(p)), ranking, summary)
