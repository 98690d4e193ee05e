"""Timing for all benchmarks. Contenders take turns, so load on the machine hits all alike."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from wearline.cli.output import print_table

PUBLIC_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def best_times(
    *contenders: Callable[[], object],
    rounds: int = 5,
    clock: Callable[[], float] = time.perf_counter,
) -> list[float]:
    """Each contender's shortest time in seconds, after one untimed call."""
    best = [float("inf")] * len(contenders)
    for round_ in range(rounds + 1):
        for index, contender in enumerate(contenders):
            start = clock()
            contender()
            if round_:
                best[index] = min(best[index], clock() - start)
    return best


def print_ratios(rows: Iterable[Sequence]) -> None:
    """Rows are (case, Wearline's seconds, the peer's or baseline's seconds, the target)."""
    print_table(
        ["Case", "Wearline", "Beside", "Ratio", "Target"],
        [
            [case, f"{1e3 * ours:.4g} ms", f"{1e3 * theirs:.4g} ms", f"{ours / theirs:.3g}", target]
            for case, ours, theirs, target in rows
        ],
    )
