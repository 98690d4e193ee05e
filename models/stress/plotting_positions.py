"""The share failed, estimated with no distribution, for a probability plot."""

import numpy as np

from wearline.models.arrays import Floats


def plotting_positions(sound: Floats, failed: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The distinct failure times, and the share failed at each.

    This is the Kaplan-Meier estimate. A failure seen as it happened is drawn at the middle of its
    step. One found at an inspection is drawn there at the top of its step, unless that is 100 %.
    """
    broke = np.isfinite(failed)
    ends, which = np.unique(np.where(broke, failed, sound), return_inverse=True)
    leaving, failing = np.bincount(which, counts), np.bincount(which, counts * broke)
    at_risk = np.cumsum(leaving[::-1])[::-1]
    after = np.cumprod(1 - failing / at_risk)
    before = np.append(1.0, after[:-1])
    inspected = (np.bincount(which, broke & (sound < failed)) > 0) & (after > 1e-12)
    shares = 1 - np.where(inspected, after, (before + after) / 2)
    return ends[failing > 0], shares[failing > 0]
