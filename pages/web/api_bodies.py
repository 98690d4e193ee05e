"""What the API takes and gives. The OpenAPI description is made from these."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictFloat

from wearline.models.advisories import Cause, State
from wearline.pages.web.limits import MOST_API_ITEMS


def _parsed(value: Any) -> Any:
    return datetime.fromisoformat(value) if isinstance(value, str) else value


Time = Annotated[
    StrictFloat | Annotated[datetime, Field(strict=True)],
    BeforeValidator(_parsed),
    Field(description="ISO 8601, taken as UTC with no offset; or a plain age, as the kind has."),
]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class Reading(Body):
    asset: str
    time: Time
    value: StrictFloat | str = Field(description="A number, or a grade in words.")
    signal: str | None = Field(default=None, description="By default, the kind's wear signal.")


class Readings(Body):
    readings: list[Reading] = Field(max_length=MOST_API_ITEMS)
    replace: bool = Field(default=False, description="Whether a conflicting value wins.")


class ReadingsStored(Body):
    new: int
    repeated: int
    conflicts: int = Field(description="Values that differ from the one stored at their time.")


class Event(Body):
    asset: str
    time: Time
    type: Literal["failure", "renewal", "outage", "note"]
    note: str = Field(default="", max_length=2000)
    end: Time | None = Field(default=None, description="Post an outage again with this to end it.")


class Events(Body):
    events: list[Event] = Field(max_length=MOST_API_ITEMS)


class EventsStored(Body):
    new: int
    repeated: int


class Asset(Body):
    asset: str
    label: str
    parent: str | None
    kind: str | None
    signals: list[str]


class Assets(Body):
    assets: list[Asset]


class Forecast(Body):
    asset: str
    status: str = Field(
        description="ok, past_limit, failed, no_trend, too_few_readings, no_readings, no_limit "
        "or no_fit."
    )
    basis: Literal["wear", "states", "assumed", "none"]
    time_unit: str = Field(description="Of p05, p50 and p95; days where readings have dates.")
    origin: Time = Field(description="Where they count from: the last reading, if there is one.")
    level: float | None
    limit: float | None
    p05: float | None = Field(description="Remaining life; null for never or unknown.")
    p50: float | None
    p95: float | None
    summary: str


class Forecasts(Body):
    as_of: date
    forecasts: list[Forecast]


class Season(Body):
    name: str
    start: date = Field(description="The as-of date, for a season that is under way.")
    end: date = Field(description="Its last day.")
    p_shortfall: float


class Seasons(Body):
    as_of: date
    seasons: list[Season]


class Advisory(Body):
    id: str
    asset: str
    cause: Cause
    state: State
    raised: datetime
    text: str


class Advisories(Body):
    advisories: list[Advisory]


class Problem(Body):
    error: str
