"""What things cost, and the saved overhaul plan. All amounts are in the plant's one currency."""

from datetime import date
from typing import Literal

from pydantic import Field

from wearline.data.settings.base import Part, Setting

_MOST_MONEY = 1e15


class PlantCosts(Setting):
    section = "plant_costs"
    single = True

    currency: str = Field(default="", max_length=12)
    shortfall_per_day: float | None = Field(default=None, ge=0, le=_MOST_MONEY)


class KindCosts(Setting):
    """`failure` is all that a failure costs apart from any shortfall, its repair included."""

    section = "costs"
    named_after = "kinds"

    overhaul: float = Field(ge=0, le=_MOST_MONEY)
    overhaul_days: int = Field(ge=1, le=366)
    failure: float = Field(ge=0, le=_MOST_MONEY)


class PlannedJob(Part):
    asset: str
    start: date


class Plan(Setting):
    """What the planner is asked. `budget` is for all overhauls of the `years` together,
    and work ends `margin_days` before its train is needed again.

    `jobs` are those that were saved. They keep their dates until the question changes, whereas
    `pinned` ones always do. A `dropped` job keeps its asset out of the window that holds its date.
    """

    section = "plan"
    single = True

    goal: Literal["cost", "risk"] = "cost"
    years: int = Field(default=3, ge=1, le=3)
    budget: float | None = Field(default=None, ge=0, le=_MOST_MONEY)
    crews: int = Field(default=1, ge=1, le=1000)
    margin_days: int = Field(default=14, ge=0, le=180)
    jobs: tuple[PlannedJob, ...] = ()
    pinned: tuple[PlannedJob, ...] = ()
    dropped: tuple[PlannedJob, ...] = ()
