"""One component's remaining life as pages, seasons and the planner see it, whatever its model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wearline.models.derived_lifetimes import Rescaled
from wearline.models.lifetime import Lifetime
from wearline.models.timescale import DAY, FORECAST_YEARS, YEAR_DAYS, TimeScale
from wearline.models.wear.base import Remark
from wearline.models.wording import quantity

STALE_AFTER_DAYS = 365
NO_FIT = "the model does not fit"

Basis = Literal["wear", "states", "assumed", "none"]
OutlookStatus = Literal[
    "ok",
    "past_limit",
    "failed",
    "no_trend",
    "too_few_readings",
    "no_readings",
    "no_limit",
    "no_fit",
]


@dataclass(frozen=True)
class CalendarLife:
    """A component on the calendar: lifetimes in days, times in seconds since 1970.

    `lifetime` and `by_age` count from `origin`, which may lie before the as-of date: the limit
    may have been passed unseen since. `assumed` says that no reading of this life informs it.
    """

    origin: float
    age_days: float
    lifetime: Lifetime
    new_life: Lifetime | None
    by_age: Lifetime | None
    assumed: bool


@dataclass(frozen=True)
class Outlook:
    """Times and durations are those of `scale`.

    `origin` is the time from which `lifetime` and `by_age` count: the last reading or, with none,
    the as-of date. `now` is the as-of date on the same scale; for plain ages it is `origin`.
    `reason` says in a few words why there is no `lifetime`, or that the life is over.
    """

    asset: str
    label: str
    kind: str | None
    scale: TimeScale
    units_per_day: float | None
    origin: float
    now: float
    age: float = 0.0
    basis: Basis = "none"
    status: OutlookStatus = "no_readings"
    reason: str = "no readings"
    lifetime: Lifetime | None = None
    new_life: Lifetime | None = None
    by_age: Lifetime | None = None
    last_reading: float | None = None
    last_value: float | None = None
    level: float | None = None
    """As estimated at the last reading: where readings are noisy, it is not `last_value`."""
    limit: float | None = None
    limit_learned: bool = False
    """From where earlier lives failed, so that the level itself means little to a user."""
    unit: str = ""
    used: float | None = None
    """The share of the way from new to the limit."""
    trend: float | None = None
    band: str = ""
    remarks: tuple[Remark, ...] = ()
    notes: tuple[str, ...] = ()
    what_if: str = ""
    """What a planned load does to this forecast, in a sentence."""

    @property
    def over(self) -> bool:
        return self.status in ("past_limit", "failed")

    @property
    def elapsed(self) -> float:
        """From `origin` to the as-of date."""
        return max(self.scale.since(self.origin, self.now), 0.0)

    @property
    def furthest(self) -> float:
        """The longest remaining life for which a time is named."""
        if self.scale.dated:
            return self.elapsed + FORECAST_YEARS * YEAR_DAYS
        return np.inf

    @cached_property
    def range(self) -> tuple[float, float, float]:
        """The 5, 50 and 95 % remaining life; infinite with no forecast."""
        if self.lifetime is None:
            return (np.inf, np.inf, np.inf)
        low, median, high = self.lifetime.quantile([0.05, 0.5, 0.95]).tolist()
        return low, median, high

    def chance_within(self, horizon: float) -> float | None:
        """Of reaching the limit by `horizon` after the as-of date, unseen so far included."""
        if self.lifetime is None or self.over:
            return 1.0 if self.over else None
        # Rounding must not turn a forecast into a certainty.
        return float(np.clip(self.lifetime.cdf(max(self.elapsed + horizon, 0.0)), 1e-12, 1 - 1e-12))

    def time_text(self, remaining: float, preposition: bool = False) -> str:
        """The end of a remaining life, rounded to what the forecast's width supports."""
        if not remaining < self.furthest:
            return f"beyond {FORECAST_YEARS} years" if self.scale.dated else "perhaps never"
        low, median, high = self.range
        write = self.scale.at if preposition else self.scale.moment
        width = min(high - low, 2 * (median - low)) if np.isfinite(median) else np.inf
        return write(self.scale.after(self.origin, remaining), width)

    @property
    def likely_text(self) -> str:
        if self.lifetime is None or self.over:
            return self.reason
        return self.time_text(self.range[1])

    @property
    def range_text(self) -> str:
        low, _, high = self.range
        if self.over or not low < self.furthest:
            return ""
        if not high < self.furthest:
            return f"{self.time_text(low)} or later"
        first = self.time_text(low).removesuffix(f" {self.scale.unit}")
        return f"{first} to {self.time_text(high)}"

    @property
    def stale(self) -> bool:
        return self.scale.dated and self.elapsed > STALE_AFTER_DAYS

    @property
    def sentence(self) -> str:
        if self.over:
            return f"{self.label} {'' if self.status == 'failed' else 'is '}{self.reason}."
        if self.lifetime is None:
            return f"{self.label} has no forecast: {self.reason}."
        end, ended = "reach the end of its life", "reached the end of its life"
        if self.basis != "assumed" and self.limit is not None and not self.limit_learned:
            end, ended = (f"{verb} {quantity(self.limit, self.unit, 6)}" for verb in _REACH)
        median = self.range[1]
        if not median < self.furthest:
            within = f" within {FORECAST_YEARS} years" if self.scale.dated else ""
            text = f"{self.label} will probably not {end}{within}"
        else:
            verb = f"will probably {end}" if median >= self.elapsed else f"probably {ended}"
            text = f"{self.label} {verb} {self.time_text(median, preposition=True)}"
            if not self.scale.dated:
                since = (
                    "the start of this life" if self.last_reading is None else "its last reading"
                )
                text += f", {self.scale.duration(median)} after {since}"
        text += f"; 90 %: {self.range_text}." if self.range_text else "."
        return text + (" This is assumed from its age." if self.basis == "assumed" else "")

    def on_calendar(self, as_of: float) -> CalendarLife | None:
        """None where there is not even a life by age, or where its unit has no length in days.

        An asset timed by plain ages is taken to have had its last reading at `as_of`.
        """
        lifetime, per_day = self.lifetime or self.by_age, self.units_per_day
        if lifetime is None or (per_day is None and not self.over):
            return None

        def in_days(life: Lifetime | None) -> Lifetime | None:
            return life if life is None or per_day == 1 else Rescaled(life, 1 / (per_day or 1))

        return CalendarLife(
            origin=min(self.origin, as_of + DAY) if self.scale.dated else as_of,
            age_days=self.age / (per_day or 1),
            lifetime=in_days(lifetime) or lifetime,
            new_life=in_days(self.new_life) if per_day else None,
            by_age=in_days(self.by_age) if per_day else None,
            assumed=self.basis == "assumed" or self.lifetime is None,
        )


_REACH = ("reach", "reached")
