"""A kind's condition states, and how its partial discharge is read."""

from typing import Self

from pydantic import Field, model_validator

from wearline.data.settings.base import Part, Setting
from wearline.models.states.scale import Scale


class StatedRate(Part):
    """`rate` is per year where readings have dates, and otherwise per the kind's time unit.

    The true rate is believed to lie within `rate` ×/÷ `factor`, with a chance of 95 %.
    """

    transition: str
    rate: float = Field(ge=1e-15, le=1e15)
    factor: float = Field(default=1.0, ge=1, le=1000)


class States(Setting):
    """`order` runs from the best grade to the failed one. A kind with bands takes theirs.

    With no `transitions`, wear moves one state at a time. Those without `rates` are fitted.
    `exact_failures` says that a reading of the failed state is dated at the failure itself.
    """

    section = "states"
    named_after = "kinds"

    order: tuple[str, ...] = ()
    transitions: tuple[str, ...] = ()
    rates: tuple[StatedRate, ...] = ()
    exact_failures: bool = False

    @model_validator(mode="after")
    def _names_are_in_the_order(self) -> Self:
        if self.order:
            scale = Scale.of(self.order, self.transitions)
            for stated in self.rates:
                scale.allowed_move(stated.transition)
        return self


class PartialDischarge(Setting):
    """The kind's wear signal is stator partial discharge in nC.

    `qm`, `positive` and `negative` name signals that hold peak magnitudes in mV.
    """

    section = "partial_discharge"
    named_after = "kinds"

    rated_kv: float | None = Field(default=None, gt=0)
    qm: str | None = None
    positive: str | None = None
    negative: str | None = None
