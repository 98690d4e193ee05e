"""A kind's stress law, and the load that is planned for it."""

from typing import Self

from pydantic import Field, model_validator

from wearline.data.settings.base import Part, Setting


class Load(Part):
    """A `temperature` in °C and a `stress`: a voltage or a load. None leaves it as it is."""

    temperature: float | None = Field(default=None, gt=-273.15)
    stress: float | None = Field(default=None, ge=0)


class Stress(Setting):
    """Life is proportional to `exp(b / T) / (stress − v0)^n`.

    In place of `b`, life may be said to halve for every `halving` degrees. `present` is the load
    under which the readings were taken. `planned` holds from the as-of date, and `seasons`
    overrides it by season. With no `assets`, the plan is for all.
    """

    section = "stress"
    named_after = "kinds"

    b: float | None = Field(default=None, gt=0)
    halving: float | None = Field(default=None, gt=0, le=200)
    n: float | None = Field(default=None, gt=0)
    v0: float = Field(default=0.0, ge=0)
    stress_name: str = Field(default="load", min_length=1, max_length=60)
    source: str = ""
    present: Load = Load()
    planned: Load = Load()
    seasons: dict[str, Load] = Field(default_factory=dict)
    assets: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _the_plan_has_a_law(self) -> Self:
        if self.b is not None and self.halving is not None:
            raise ValueError("Give B or the degrees that halve life, not both")
        plans = (self.planned, *self.seasons.values())
        if any(plan.temperature is not None for plan in plans):
            if self.b is None and self.halving is None:
                raise ValueError("A planned temperature needs B, or the degrees that halve life")
            if self.present.temperature is None:
                raise ValueError("A planned temperature needs the one until now to compare with")
        if any(plan.stress is not None for plan in plans):
            if self.n is None:
                raise ValueError("A planned voltage or load needs the exponent n")
            if self.present.stress is None or self.present.stress <= self.v0:
                raise ValueError("A planned voltage or load needs the one until now, above V₀")
        return self
