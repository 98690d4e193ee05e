"""The plant itself: its assets and their kinds."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from wearline.data.settings.base import Part, Setting
from wearline.models.errors import WearlineError
from wearline.models.timescale import UNITS_PER_DAY, TimeScale


class PlantInfo(Setting):
    """`tolerance` is the chance of reaching a limit unseen that the plant accepts."""

    section = "plant"
    single = True

    name: str = "My plant"
    tolerance: float = Field(default=0.1, gt=0, lt=1)


class Asset(Setting):
    """A node of the plant's tree. Its name is permanent; `label` is what pages show.

    An asset with no parent hangs directly under the plant. One with no children is a component.
    """

    section = "assets"

    label: str | None = None
    parent: str | None = None
    kind: str | None = None
    commissioned: date | None = None

    @classmethod
    def check_together(cls, entries: Mapping[str, Self]) -> None:
        for name, asset in entries.items():
            path = [name]
            while (parent := asset.parent) is not None:
                if parent not in entries:
                    raise WearlineError(f'"{path[-1]}" is part of "{parent}", which is no asset.')
                if parent in path:
                    raise WearlineError(f'"{parent}" would be part of itself.')
                path.append(parent)
                asset = entries[parent]


class Band(Part):
    """A named range of a wear signal that lasts `until` this level. The worst has no end."""

    name: str = Field(min_length=1)
    until: float | None = None


class AssumedLife(Part):
    """A Weibull life; with `shape` 1 it is exponential, and `years` is its mean."""

    years: float = Field(gt=0)
    shape: float = Field(default=1.0, ge=0.1, le=50)


class Kind(Setting):
    """Assets of one type, which share one fitted model.

    `signal` names the wear signal or grading that ends a life, unless `source` derives one.
    `time_unit` is None where readings have dates; `per_day` puts other units on the calendar.
    Readings from the first `run_in_days` of a life are left out. `bands` run from best to worst.
    """

    section = "kinds"

    signal: str | None = None
    source: Literal["readings", "health", "fusion", "vibration"] = "readings"
    unit: str = ""
    time_unit: str | None = Field(default=None, min_length=1)
    per_day: float | None = Field(default=None, gt=0)
    limit: float | None = None
    limit_spread: float = Field(default=0.0, ge=0)
    direction: Literal["up", "down"] | None = None
    resolution: float | None = Field(default=None, gt=0)
    run_in_days: float = Field(default=0.0, ge=0)
    bands: tuple[Band, ...] = ()
    model: Literal["auto", "gamma", "wiener", "gbm", "exponential", "trajectory", "markov"] = "auto"
    shape: Literal["linear", "power", "sinh"] | None = None
    plain: bool = False
    assumed: AssumedLife | None = None

    @model_validator(mode="after")
    def _bands_are_in_order(self) -> Self:
        edges = [band.until for band in self.bands[:-1] if band.until is not None]
        if self.bands and (len(edges) < len(self.bands) - 1 or self.bands[-1].until is not None):
            raise ValueError("Every band but the last needs the level at which it ends")
        steps = [later - earlier for earlier, later in pairwise(edges)]
        if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
            raise ValueError("The bands' levels must all rise or all fall, from best to worst")
        return self

    @property
    def scale(self) -> TimeScale:
        return TimeScale(self.time_unit)

    @property
    def units_per_day(self) -> float | None:
        """How many of the kind's time units pass in a day, where that is known."""
        if self.time_unit is None:
            return 1.0
        return self.per_day or UNITS_PER_DAY.get(self.time_unit.lower())


class Exclusions(Setting):
    """The times of an asset's readings that no fit may use, by signal."""

    section = "exclusions"
    named_after = "assets"
    in_plant_file = False

    times: dict[str, tuple[float, ...]] = Field(default_factory=dict)


class Simulated(Setting):
    """Present only in the demo plant: the day and the program version that built it."""

    section = "simulated"
    single = True
    in_plant_file = False

    built: date
    version: str
