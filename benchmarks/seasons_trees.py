"""The exact probability of the industrial tree baobab1, beside RePyability and over many dates.

Needs repyability 0.15 and the public data. Run: python benchmarks/seasons_trees.py
Times are processor time from the gates in memory to the probability, the diagram included.
"""

import time

import numpy as np
import repyability
from timing import PUBLIC_DATA, best_times, print_ratios

from wearline.data.open_psa import read_open_psa
from wearline.models.arrays import Floats
from wearline.models.system.cut_sets import CutSets
from wearline.models.system.diagram import Diagram
from wearline.models.system.tree import FaultTree

DATES = 500


def main() -> None:
    folder = PUBLIC_DATA / "fault-trees"
    file = read_open_psa("baobab1", (folder / "baobab1.xml").read_bytes())
    tree, p = file.tree, file.probabilities
    gates = {
        name: ("vote", gate.k, list(gate.inputs)) if gate.k else (gate.type, list(gate.inputs))
        for name, gate in tree.gates.items()
    }
    over_time = -np.expm1(np.log1p(-p)[:, None] * np.linspace(0.01, 2, DATES))

    def ours(chances: Floats = p) -> Floats:
        return Diagram(FaultTree(tree.top, tree.gates, tree.events)).probability(chances)

    def theirs() -> float:
        events = dict(zip(tree.events, p.tolist(), strict=True))
        return repyability.FaultTree(gates, events).top_event_probability()

    huge = read_open_psa("das9209", (folder / "das9209.xml").read_bytes())
    print(f"baobab1: Wearline {ours():.9g}, RePyability {theirs():.9g}")
    print(f"das9209 has {CutSets(Diagram(huge.tree)).count():,} minimal cut sets")
    one, peer, many, billions = best_times(
        ours,
        theirs,
        lambda: ours(over_time),
        lambda: Diagram(huge.tree).probability(huge.probabilities),
        rounds=9,
        clock=time.process_time,
    )
    print_ratios(
        [
            ("baobab1 beside RePyability", one, peer, "≤ 0.33"),
            (f"baobab1, {DATES} dates beside one", many, one, "≤ 3"),
            ("das9209 beside baobab1", billions, one, ""),
        ]
    )


if __name__ == "__main__":
    main()
