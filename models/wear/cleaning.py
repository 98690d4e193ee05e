"""Readings that are not wear: spikes, drop-outs, and the drop of an unrecorded renewal."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life, Remark

_FEWEST = 5
_DENSE = 60
# In typical steps. For normal noise this is over six standard deviations.
_FAR = 7.0
# Shares of the way from new to the limit.
_LEAST_FAULT = 0.02
_LEAST_RENEWAL = 1 / 3
_LEAST_SLIP = 5.0
_MOST_REMARKS = 20


@dataclass(frozen=True)
class Cleaned:
    """`parts` are the life cut at each suspected renewal, with ages counted from it."""

    parts: tuple[Life, ...]
    remarks: tuple[Remark, ...]


def clean(life: Life, sign: float, way: float) -> Cleaned:
    """Leave out what is plainly not wear, and say what that was.

    `sign` makes wear rise, and `way` is how far the signal runs in a whole life. A signal that
    never moves back is left as it is: a jump that lasts is wear.
    """
    ages, wear = life.ages, sign * life.levels
    steps = np.diff(wear)
    if wear.size < _FEWEST or steps.min() >= 0:
        return Cleaned((life,), ())
    far = np.maximum(_FAR * _typical_steps(steps), _LEAST_FAULT * way)
    expected = _expected(wear, steps)
    faulty = np.abs(wear - expected) > far
    if not faulty.any() and np.abs(steps).max() < _LEAST_RENEWAL * way:
        return Cleaned((life,), ())
    faulty[faulty.size - _believed_at_end(wear - expected, faulty) :] = False
    # A steady rise from the first reading, however fast, is wear-in.
    rising = int(np.argmin(steps > 0))
    if wear.size < _DENSE or faulty[:2].all():
        faulty[:rising] &= wear[:rising] > expected[:rising]

    kept = np.flatnonzero(~faulty)
    renewals, outages = _lasting_jumps(wear[kept], np.maximum(far[kept], _LEAST_RENEWAL * way))
    for first, end in outages:
        faulty[kept[first:end]] = True
        expected[kept[first:end]] = wear[kept[first - 1]]
    cuts = [int(kept[index]) for index in renewals]

    remarks = _fault_remarks(life, faulty, sign * (wear - expected) > 0)
    remarks += [
        Remark(
            "drop",
            float(ages[cut]),
            f"The level moved back to {life.levels[cut]:.4g} and stayed there, which suggests a "
            "renewal that is not recorded. The forecast counts a new life from there.",
        )
        for cut in cuts
    ]
    # The forecast starts at the last reading, so a faulty one is replaced rather than dropped.
    levels = sign * np.where(faulty, expected, wear)
    faulty[-1] = False
    parts = []
    for first, end in zip([0, *cuts], [*cuts, ages.size], strict=True):
        good = first + np.flatnonzero(~faulty[first:end])
        born = (ages[first - 1] + ages[first]) / 2 if first else 0.0
        parts.append(
            Life(life.asset, ages[good] - born, levels[good], life.failed and end == ages.size)
        )
    return Cleaned(tuple(parts), tuple(sorted(remarks, key=lambda remark: remark.age)))


def slip(life: Life, sign: float, way: float) -> Remark | None:
    """A note on a last reading that leaps by several lives' wear, as a typing error does."""
    if life.ages.size < 2 or sign * (life.levels[-1] - life.levels[-2]) <= _LEAST_SLIP * way:
        return None
    return Remark(
        "spike",
        float(life.ages[-1]),
        f"A reading of {life.levels[-1]:.4g} is far beyond the limit, after {life.levels[-2]:.4g}. "
        "Check it for a typing error. It counts for this asset, but not for its sisters.",
    )


def _middle(windows: Floats) -> Floats:
    return np.sort(windows, axis=-1)[..., windows.shape[-1] // 2]


def _typical_steps(steps: Floats) -> Floats:
    """The usual size of a step near each reading, since wear and noise grow over a life."""
    size = np.abs(steps)
    # A coarse gauge mostly stands still, and its ordinary tick is no spike.
    usual = max(_middle(size), size[size > 0].min(initial=np.inf) / 2 if size.any() else 0.0)
    block = max(7, size.size // 20)
    if size.size < 2 * block:
        return np.full(size.size + 1, usual)
    local = _middle(size[size.size % block :].reshape(-1, block))
    centres = size.size % block + block * (np.arange(local.size) + 0.5)
    return np.maximum(np.interp(np.arange(size.size + 1), centres, local), usual)


def _expected(wear: Floats, steps: Floats) -> Floats:
    """A running median, which leaves a monotone run unchanged, carried to the ends by the trend."""
    half = 4 if wear.size >= _DENSE else 2 if wear.size >= 10 else 1
    inner = _middle(wear[np.arange(wear.size - 2 * half)[:, None] + np.arange(2 * half + 1)])
    reach = np.arange(1, half + 1)
    early, late = (max(float(_middle(part)), 0.0) for part in (steps[:7], steps[-7:]))
    return np.concatenate([inner[0] - early * reach[::-1], inner, inner[-1] + late * reach])


def _believed_at_end(misses: Floats, faulty: np.ndarray) -> int:
    """How many of the last readings to believe, although they are out of line.

    Nothing after them can show that they are faults. A leap toward the limit is believed at once
    among sparse inspections, and from the second reading in a dense signal. A move back is
    believed from the second inspection.
    """
    ahead = misses[-1] > 0
    run = int(np.argmin((faulty & ((misses > 0) == ahead))[::-1]))
    if misses.size < _DENSE:
        return run if ahead or run > 1 else 0
    return run if ahead and run > 1 else 0


def _lasting_jumps(wear: Floats, large: Floats) -> tuple[list[int], list[tuple[int, int]]]:
    """Where renewals start, and the spans between a large jump and the one that undoes it."""
    steps = np.diff(wear)
    jumps = list(np.flatnonzero(np.abs(steps) > large[1:]))
    renewals: list[int] = []
    outages = []
    while jumps:
        at = int(jumps.pop(0))
        if jumps and abs(wear[jumps[0] + 1] - wear[at]) < 0.3 * abs(steps[at]):
            stuck = np.ptp(wear[at + 1 : jumps[0] + 1]) < 0.3 * abs(steps[at])
            if stuck:
                outages.append((at + 1, int(jumps.pop(0)) + 1))
                continue
        if (
            steps[at] < 0
            and at + 4 < wear.size
            and np.ptp(wear[at + 1 :]) == 0
            and steps[:at].all()
        ):
            # A gauge that never repeated itself, and now does nothing else, is still out.
            outages.append((at + 1, wear.size))
            break
        worn = wear[at] - wear[renewals[-1] if renewals else 0]
        # A renewal undoes most of the wear, and the readings around it bear that out.
        undone = _middle(wear[max(at - 2, 0) : at + 1]) - _middle(wear[at + 1 : at + 4])
        if -steps[at] > worn / 2 and undone > -steps[at] / 2 > 0 and at + 2 < wear.size:
            renewals.append(at + 1)
    return renewals, outages


def _fault_remarks(life: Life, faulty: np.ndarray, high: np.ndarray) -> list[Remark]:
    """One remark for each run of faulty readings, and only for the latest runs."""
    firsts = np.flatnonzero(faulty & ~np.append(False, faulty[:-1]))[-_MOST_REMARKS:]
    return [
        Remark(
            "spike" if high[at] else "drop-out",
            float(life.ages[at]),
            f"A reading of {life.levels[at]:.4g} is far {'above' if high[at] else 'below'} its "
            f"neighbours. It is taken for a {'spike' if high[at] else 'drop-out'} and left out.",
        )
        for at in firsts
    ]
