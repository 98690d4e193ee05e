"""How the health index is built and when it alarms.

Sister assets share their signals' treatment and their thresholds. An entry is named after their
kind; assets without one go by their depth, `(level 1)` for the trains, and the plant is `(plant)`.
"""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, model_validator

from wearline.data.settings.base import Part, Setting
from wearline.models.health.aggregation import CRITICAL, WARNING, Method
from wearline.models.health.alarms import ALARMS_A_YEAR
from wearline.models.health.curve import Curve


class Treatment(Part):
    """One signal's cleaning and compensation. `stuck_hours` 0 turns that rule off."""

    bad_when_low: bool = False
    minimum: float | None = None
    maximum: float | None = None
    stuck_hours: float = Field(default=24.0, ge=0)
    conditions: tuple[str, ...] = ()
    sisters: bool = False
    smoothing_hours: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _range_is_in_order(self) -> Self:
        if self.minimum is not None and self.maximum is not None and self.minimum >= self.maximum:
            raise ValueError("The lowest possible value must be below the highest")
        return self


class RunningRule(Part):
    """The machine runs while `signal` is `at_least` this, from `settle_minutes` after a start."""

    signal: str = Field(min_length=1)
    at_least: float
    settle_minutes: float = Field(default=0.0, ge=0)


class HealthInputs(Setting):
    """`signals` None stands for every signal whose role is health.

    `weights` serve the weighted methods, by the name of a signal or of a part's kind.
    """

    section = "health_inputs"

    signals: tuple[str, ...] | None = None
    running: RunningRule | None = None
    weights: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    treatments: dict[str, Treatment] = Field(default_factory=dict)


class Scale(Part):
    """One signal's reference period, and its curve's points where they were moved."""

    reference_start: date | None = None
    reference_end: date | None = None
    points: tuple[float, ...] | None = None

    @model_validator(mode="after")
    def _makes_a_curve(self) -> Self:
        start, end = self.reference_start, self.reference_end
        if start and end and end < start:
            raise ValueError("The reference period cannot end before it starts")
        if self.points is not None:
            Curve.through(self.points)
        return self


class HealthScales(Setting):
    section = "health_scales"
    named_after = "assets"

    signals: dict[str, Scale] = Field(default_factory=dict)


class HealthThresholds(Setting):
    """`fault` None stands for the level that gives `alarms_a_year` in the reference period."""

    section = "health_thresholds"

    method: Method = "increment"
    warning: float = Field(default=WARNING, gt=0)
    critical: float = Field(default=CRITICAL, gt=0)
    fault: float | None = Field(default=None, gt=0)
    alarms_a_year: float = Field(default=ALARMS_A_YEAR, gt=0)
    step_hours: float = Field(default=24.0, gt=0)
    lag_days: float = Field(default=7.0, gt=0)
    persist: int = Field(default=1, ge=1)

    @model_validator(mode="after")
    def _warning_comes_first(self) -> Self:
        if self.warning > self.critical:
            raise ValueError("The warning threshold cannot be above the critical threshold")
        return self
