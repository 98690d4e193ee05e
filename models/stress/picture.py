"""What the life-stress plot and the probability plot show."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.stress.fit import StressFit
from wearline.models.stress.laws import KELVIN, Conditions
from wearline.models.stress.likelihood import SCATTERS
from wearline.models.stress.plotting_positions import plotting_positions

PAPER_SHARES = np.array([0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99])
_MOST_GROUPS = 8
_FURTHEST = 1e40


@dataclass(frozen=True, eq=False)
class LifeLine:
    """Life against one stress, with any other held at its service level.

    `places` are where `levels` lie on an axis that makes the law straight. `median` has rows for
    the estimate and its interval. Each unit is drawn at its last level, at the time that would
    have aged it as much there.
    """

    stress: str
    levels: Floats
    places: Floats
    median: Floats
    tenth: Floats
    unit_levels: Floats
    unit_places: Floats
    unit_times: Floats
    broke: np.ndarray
    service_level: float
    service_place: float


@dataclass(frozen=True, eq=False)
class PaperGroup:
    """Failures at `heights` on probability paper, and the fit's times at `PAPER_SHARES`.

    `conditions` is None for units that were moved to the service stress.
    """

    conditions: Conditions | None
    times: Floats
    shares: Floats
    heights: Floats
    fitted: Floats


@dataclass(frozen=True, eq=False)
class StressPicture:
    """`service` holds the estimate and interval at `PAPER_SHARES`, which lie at `paper`."""

    lines: tuple[LifeLine, ...]
    groups: tuple[PaperGroup, ...]
    paper: Floats
    service: Floats


def picture_of(fit: StressFit, service: Conditions) -> StressPicture:
    test, median = fit.test, fit.life(service)[0, 0]
    if not 1 / _FURTHEST < median / test.ends.max() < _FURTHEST:
        raise WearlineError(
            "By this law, life at these service conditions is endless or nil. Give conditions "
            "nearer to those tested, and a stress above V₀."
        )
    both = (("temperature", test.temperatures), ("stress", test.stresses))
    lines = tuple(_line(fit, service, name, levels) for name, levels in both if levels is not None)
    paper = SCATTERS[fit.distribution].quantile(PAPER_SHARES)
    return StressPicture(lines, _groups(fit, service), paper, fit.life(service, PAPER_SHARES))


def _line(fit: StressFit, service: Conditions, name: str, levels: Floats) -> LifeLine:
    test, here = fit.test, getattr(service, name)

    def place(level: Floats) -> Floats:
        return -1000 / (level + KELVIN) if name == "temperature" else np.log(level - fit.v0)

    last = levels[
        np.arange(len(levels)), np.maximum((test.starts < test.ends[:, None]).sum(1) - 1, 0)
    ]
    at_service = fit.equivalent_times(test.ends, service)
    shown = (at_service > 0) & ((last > fit.v0) | (name == "temperature"))
    distinct, which = np.unique(last[shown], return_inverse=True)
    faster = [fit.law.acceleration(replace(service, **{name: v}), service) for v in distinct]
    grid = np.linspace(min(distinct[0], here), max(distinct[-1], here), 40)
    lives = np.array([fit.life(replace(service, **{name: v}), [0.5, 0.1]) for v in grid])
    return LifeLine(
        name,
        grid,
        place(grid),
        lives[:, :, 0].T,
        lives[:, 0, 1],
        last[shown],
        place(last[shown]),
        at_service[shown] / np.array(faster)[which],
        test.broke[shown],
        here,
        float(place(np.array(here))),
    )


def _groups(fit: StressFit, service: Conditions) -> tuple[PaperGroup, ...]:
    """One for each tested condition; with steps or many conditions, one for all at `service`."""
    test = fit.test

    def group(
        conditions: Conditions | None, sound: Floats, failed: Floats, n: Floats
    ) -> PaperGroup:
        times, shares = plotting_positions(sound, failed, n)
        fitted = fit.life(conditions or service, PAPER_SHARES)[0]
        heights = SCATTERS[fit.distribution].quantile(shares)
        return PaperGroup(conditions, times, shares, heights, fitted)

    heat, stress = (
        [None] * test.sound.size if levels is None else levels[:, 0].tolist()
        for levels in (test.temperatures, test.stresses)
    )
    rows = list(map(Conditions, heat, stress))
    tested = {one for one, broke in zip(rows, test.broke, strict=True) if broke}
    if test.stepped or len(tested) > _MOST_GROUPS:
        sound, ends = (fit.equivalent_times(times, service) for times in (test.sound, test.ends))
        return (group(None, sound, np.where(test.broke, ends, np.inf), test.counts),)
    found = []
    for conditions in sorted(tested, key=lambda one: (one.temperature or 0, one.stress or 0)):
        own = np.array([one == conditions for one in rows])
        found.append(group(conditions, test.sound[own], test.failed[own], test.counts[own]))
    return tuple(found)
