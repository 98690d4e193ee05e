"""States as bands of a wear signal."""

from collections.abc import Sequence

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.states.chain import Indices


def check_edges(edges: Sequence[float]) -> None:
    gaps = np.diff(edges)
    if not (len(edges) and np.isfinite(edges).all() and ((gaps > 0).all() or (gaps < 0).all())):
        raise WearlineError(
            "Band edges must all rise or all fall, from the best state to the failed one."
        )


def band_of(levels: Floats, edges: Sequence[float], rising: bool = True) -> Indices:
    """The position of each level's band. A level on an edge is in the worse band.

    The edges run toward failure; `rising` settles the direction where there is only one.
    """
    sign = _sign(edges, rising)
    return np.searchsorted(sign * np.asarray(edges), sign * levels, side="right")


def without_dips(bands: Indices) -> Indices:
    """A return by a single band is reading noise around an edge, so the worse band stands.

    A larger improvement is kept: it suggests a renewal, which the fit then reports.
    """
    held = bands.tolist()
    for at in range(1, len(held)):
        if held[at] == held[at - 1] - 1:
            held[at] += 1
    return np.array(held, dtype=np.intp)


def band_ranges(edges: Sequence[float], rising: bool = True) -> tuple[str, ...]:
    """Each band in words: "< 2", "2 to 4", ..., "≥ 25"."""
    before, beyond = ("<", "≥") if _sign(edges, rising) > 0 else (">", "≤")
    inner = (f"{edges[at]:g} to {edges[at + 1]:g}" for at in range(len(edges) - 1))
    return (f"{before} {edges[0]:g}", *inner, f"{beyond} {edges[-1]:g}")


def _sign(edges: Sequence[float], rising: bool) -> float:
    check_edges(edges)
    return 1.0 if (edges[-1] > edges[0] if len(edges) > 1 else rising) else -1.0
