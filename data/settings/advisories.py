"""When advisories are raised, and the record of each one."""

from datetime import datetime

from pydantic import Field

from wearline.data.settings.base import Part, Setting
from wearline.models.advisories import Cause, Standing, State


class AdvisoryRules(Setting):
    """`earlier_share` is the share of its remaining life that a forecast must lose.

    `look_ahead_days` stands in for the next maintenance window where there is none.
    """

    section = "advisory_rules"
    single = True

    silent_days: float = Field(default=3.0, ge=1, le=3650)
    earlier_share: float = Field(default=0.3, gt=0, lt=1)
    look_ahead_days: int = Field(default=180, ge=1, le=3650)


class Step(Part):
    """One line of an advisory's history: who put it in which state."""

    time: datetime
    author: str
    state: State
    note: str = Field(default="", max_length=2000)


class Advisory(Setting):
    """Named by its serial number. `text` is what was found when it was raised."""

    section = "advisories"
    in_plant_file = False

    asset: str
    cause: Cause
    text: str
    history: tuple[Step, ...] = Field(min_length=1)
    latched: bool = True
    snoozed_until: datetime | None = None
    normal_since: datetime | None = None

    @property
    def state(self) -> State:
        return self.history[-1].state

    @property
    def standing(self) -> Standing:
        return Standing(self.state, self.latched, self.snoozed_until, self.normal_since)
