"""A kind's own scales, and its lives condensed to a few points on them.

The default models see only these unit-free numbers, so their priors and results cannot depend
on the units of time or level.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.base import Life, Lives
from wearline.models.wear.increments import Increments

MOST_POINTS = 21
"""A life with more readings than this is condensed."""

_BINS = 16
_FEWEST_BINS = 8
# The last bin is split at these shares of its width, so that the latest level is not stale.
_LAST_SPLITS = np.array([0.5, 0.8])
# The most wear, as a share of all, that unchanged readings may hide and still count as exact.
_MOST_HIDDEN = 0.01


@dataclass(frozen=True, eq=False)
class Series:
    """Points shaped (points, lives). Shorter lives repeat their last point, with `real` false.

    A point is the mean of `counts` readings. Averaging hides some of the wear's own scatter:
    `blur` is the share that it hides of the shorter step beside the point.
    """

    ages: Floats
    levels: Floats
    counts: Floats
    blur: Floats
    real: np.ndarray

    @classmethod
    def beside(cls, singles: Sequence["Series"]) -> "Series":
        size = max(single.ages.shape[0] for single in singles)
        rows = [np.minimum(np.arange(size), single.ages.shape[0] - 1) for single in singles]
        ages, levels, counts, blur = (
            np.hstack([getattr(one, name)[row] for one, row in zip(singles, rows, strict=True)])
            for name in ("ages", "levels", "counts", "blur")
        )
        return cls(ages, levels, counts, blur, np.equal(rows, np.arange(size)).T)

    @property
    def steps(self) -> int:
        return int(self.real[1:].sum())


@dataclass(frozen=True)
class Frame:
    """What is typical of a kind.

    `sign` makes wear rise. Ages are divided by `age_unit`, after which a typical life is watched
    from `opened` to 1. In that time the level moves by `rise` and its logarithm by `log_rise`,
    around `centre`; `lowest` is the lowest level, and both are 0 unless all are positive.
    `white` and `log_white` are the variance of reading noise where dense readings show it directly.
    `monotone` says that no reading moves back, and `tick` is the gauge's resolution.
    When a reading first shows a level, the true level is typically `head_start` short of it.
    """

    sign: float
    age_unit: float
    opened: float
    rise: float
    log_rise: float
    centre: float
    lowest: float
    white: float
    log_white: float
    monotone: bool
    tick: float
    head_start: float

    @classmethod
    def of(cls, lives: Lives, sign: float, resolution: float | None) -> "Frame":
        """`lives` each have two readings or more, and not all of those are equal."""
        steps = Increments.of(lives, resolution)
        firsts, lasts = np.array([(life.ages[0], life.ages[-1]) for life in lives]).T
        # Lives count by how long they were watched, so that a crowd of young ones sets no scale.
        weights = (lasts - firsts) / (lasts - firsts).sum()
        age_unit = float(weights @ lasts)
        backward = (sign * (steps.after - steps.before) < 0) & ~steps.unchanged
        hidden = (
            steps.unchanged.sum() * steps.resolution / 2 / np.abs(steps.after - steps.before).sum()
        )
        monotone = not backward.any() and hidden <= _MOST_HIDDEN
        dense = not monotone and max(life.ages.size for life in lives) > MOST_POINTS
        rounding = steps.resolution**2 / 12 if resolution or steps.unchanged.any() else 0.0

        def scales(levels: list[Floats], floor: float) -> tuple[float, float]:
            white = _white_variance(levels) if dense else 0.0
            return float(weights @ [np.ptp(one) for one in levels]), max(white, floor)

        rise, white = scales([life.levels for life in lives], rounding)
        lowest = max(min(float(life.levels.min()) for life in lives), 0.0)
        centre = log_rise = log_white = 0.0
        if lowest > 0:
            logs = [np.log(life.levels) for life in lives]
            centre = float(np.exp(weights @ [one.mean() for one in logs]))
            log_rise, log_white = scales(logs, rounding / centre**2)
        opened = float(weights @ firsts) / age_unit
        return cls(
            sign,
            age_unit,
            opened,
            rise,
            log_rise,
            centre,
            lowest,
            white,
            log_white,
            bool(monotone),
            steps.resolution,
            float(weights @ [_head_start(sign * life.levels) for life in lives]),
        )

    def condense(self, life: Life) -> Series:
        """At most `MOST_POINTS` points, of which the last is the last reading.

        Readings close together say much about the noise and little more about the wear. Pooling
        them keeps noise that lingers from passing for evidence, and bounds the work.
        """
        ages, levels = life.ages / self.age_unit, life.levels
        counts, blur = np.ones(ages.size), np.zeros(ages.size)
        if ages.size > MOST_POINTS:
            starts = self._bin_starts(ages, levels)
            if self.monotone:
                ages, levels, counts, blur = (x[starts] for x in (ages, levels, counts, blur))
            else:
                ends = np.append(starts[1:], ages.size)
                counts, widths = (ends - starts).astype(float), ages[ends - 1] - ages[starts]
                ages, levels = (np.add.reduceat(x, starts) / counts for x in (ages, levels))
                gaps = np.concatenate([[np.inf], ages[1:] - ages[:-1], [np.inf]])
                blur = widths * (1 + 1 / counts) / 6 / np.minimum(gaps[:-1], gaps[1:])
        columns = (ages, levels, counts, np.minimum(blur, 0.2), np.ones(ages.size, dtype=bool))
        return Series(*(column[:, None] for column in columns))

    def _bin_starts(self, ages: Floats, levels: Floats) -> np.ndarray:
        """Bins about as wide as those of the kind's other lives, by age or else by wear."""
        span = ages[-1] - ages[0]
        share = max(span / (1 - self.opened), abs(levels[-1] - levels[0]) / self.rise)
        bins = int(min(max(_BINS * share + 0.437, _FEWEST_BINS), _BINS))
        edges = np.concatenate([np.arange(bins), bins - 1 + _LAST_SPLITS]) / bins
        # The margin keeps a reading that lies on an edge in one bin, whatever the unit of time.
        starts = np.searchsorted((ages - ages[0]) / span, edges - 1e-7)
        return np.array(sorted({*starts.tolist(), ages.size - 1}))


def _head_start(wear: Floats) -> float:
    """Half the gap between the highest reading so far and the lowest still to come.

    The true wear runs midway between the two, whether the noise is white, lingers or follows the
    seasons. The gap is taken in the later half of the wear, and is 0 if no reading moves back.
    """
    ahead, behind = np.maximum.accumulate(wear), np.minimum.accumulate(wear[::-1])[::-1]
    middle = (ahead + behind) / 2
    return float((ahead - middle)[middle >= (middle[0] + middle[-1]) / 2].mean())


def _white_variance(lives: list[Floats]) -> float:
    """Noise shows as steps s that undo one another: `τ² = mean(sᵢ·(sᵢ₊₂ − sᵢ₊₁))`.

    Two standard errors are taken off, so that noise is claimed only where it is clear.
    """
    steps = [np.diff(levels) for levels in lives if levels.size > MOST_POINTS]
    # Taking the covariance at lag 2 from that at lag 1 removes a trend that bends.
    products = np.concatenate([step[:-2] * (step[2:] - step[1:-1]) for step in steps])
    return max(float(products.mean() - 2 * products.std() / np.sqrt(products.size)), 0.0)
