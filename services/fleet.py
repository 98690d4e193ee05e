"""What needs attention today?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from wearline.models.states.next_inspection import next_inspection
from wearline.models.timescale import MONTH_DAYS, TimeScale
from wearline.models.wording import count, listing
from wearline.services.forecasts import outlooks, outlooks_revision
from wearline.services.outlook import Outlook
from wearline.services.view import View

Urgency = Literal["alarm", "warning", "normal", "unknown"]

LIKELY = 0.5
_ORDER = ("alarm", "warning", "normal", "unknown")
_MONTHS = (1, 3, 6, 12, 18, 24, 60)


@dataclass(frozen=True)
class Horizon:
    """How far ahead the chances look for one time scale, and what else is on offer."""

    scale: TimeScale
    chosen: float
    choices: dict[float, str]

    @property
    def length(self) -> float:
        return self.chosen * (MONTH_DAYS if self.scale.dated else 1)

    @property
    def text(self) -> str:
        return self.choices[self.chosen]


@dataclass(frozen=True)
class Standing:
    """`inspect_in` counts from the last reading, and is None where no date can be named."""

    outlook: Outlook
    chance: float | None
    urgency: Urgency
    inspect_in: float | None


@dataclass(frozen=True)
class Fleet:
    """The most urgent come first, in `standings` and `by_train`, where None is for no train.

    `horizons` is keyed by time unit, with None for dates.
    """

    standings: list[Standing]
    by_train: dict[str | None, list[Standing]]
    horizons: dict[str | None, Horizon]

    @property
    def urgent(self) -> list[Standing]:
        return [one for one in self.standings if one.urgency in ("alarm", "warning")]

    def sentence(self, in_alarm: Sequence[str] = ()) -> str:
        """`in_alarm` labels the components whose health index is in alarm."""
        if urgent := list(dict.fromkeys([*in_alarm, *(one.outlook.label for one in self.urgent)])):
            return f"{listing(urgent, most=3)} need{'s' if len(urgent) == 1 else ''} attention."
        known = [one for one in self.standings if one.chance is not None]
        if not known:
            return "No component has a forecast yet."
        spans = " or ".join(horizon.text for horizon in self.horizons.values())
        which = "component" if len(known) == len(self.standings) else "component with a forecast"
        return f"No {which} is near its limit within {spans}."


def fleet(view: View, chosen: Mapping[str | None, float] | None = None) -> Fleet:
    """`chosen` gives horizons by time unit, in months for dates."""
    wanted, tolerance = dict(chosen or {}), view.info.tolerance

    def compute(view: View, _: object) -> Fleet:
        found = list(outlooks(view).values())
        horizons = {
            scale.unit: _horizon(scale, found, wanted.get(scale.unit))
            for scale in dict.fromkeys(one.scale for one in found)
        }
        standings = [_standing(one, horizons[one.scale.unit], tolerance) for one in found]
        standings.sort(key=_rank)
        by_train: dict[str | None, list[Standing]] = {}
        for standing in standings:
            by_train.setdefault(view.plant.train_of(standing.outlook.asset), []).append(standing)
        return Fleet(standings, by_train, horizons)

    question = ("fleet", frozenset(wanted.items()))
    return view.slow(
        question, (outlooks_revision(view), tolerance), "Updating the forecasts", compute
    )


def most_urgent(view: View, among: list[str]) -> str:
    """What a page shows when no asset is chosen."""
    allowed = set(among)
    ranked = (one.outlook.asset for one in fleet(view).standings)
    return next((asset for asset in ranked if asset in allowed), among[0])


def _horizon(scale: TimeScale, found: list[Outlook], wanted: float | None) -> Horizon:
    if scale.dated:
        choices: dict[float, str] = {
            months: count(months, "month") if months < 24 else count(months // 12, "year")
            for months in _MONTHS
        }
        default = 18.0
    else:
        oldest = max(one.age for one in found if one.scale == scale) or 1.0
        lengths = [_round(oldest * share) for share in (0.02, 0.05, 0.1, 0.25, 0.5, 1, 2)]
        choices, default = {length: scale.duration(length) for length in lengths}, lengths[3]
    return Horizon(scale, wanted if wanted in choices else default, choices)


def _round(length: float) -> float:
    """The nearest of 1, 2, 5, 10, 20, ..."""
    power = math.floor(math.log10(length))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return min(steps, key=lambda step: abs(math.log(step / length)))


def _standing(one: Outlook, horizon: Horizon, tolerance: float) -> Standing:
    chance = one.chance_within(horizon.length)
    if chance is None or one.lifetime is None:
        return Standing(one, None, "unknown", None)
    urgency = urgency_of(chance, tolerance)
    wait = None if one.over else next_inspection(one.lifetime, tolerance)
    return Standing(one, chance, urgency, wait if wait is None or wait < one.furthest else None)


def urgency_of(chance: float, tolerance: float) -> Urgency:
    return "alarm" if chance >= LIKELY else "warning" if chance > tolerance else "normal"


def _rank(one: Standing) -> tuple:
    remaining = one.outlook.range[1] - one.outlook.elapsed
    chance = round(one.chance or 0, 2)
    return _ORDER.index(one.urgency), not one.outlook.over, -chance, remaining
