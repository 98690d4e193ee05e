"""One life's successive forecasts, as plain arrays."""

from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.timescale import FORECAST_YEARS, YEAR_DAYS, TimeScale
from wearline.models.wording import count

_RECENT = 5


@dataclass(frozen=True, eq=False)
class ForecastHistory:
    """At each of `times`, the 5, 50 and 95 % time of the life's end: the three rows of `ends`.

    `ended` is when it did end. With `refitted`, the kind was fitted anew for each forecast.
    """

    scale: TimeScale
    times: Floats
    ends: Floats
    ended: float | None = None
    refitted: bool = False
    pending: bool = False

    @property
    def named(self) -> Floats:
        """`ends`, with infinity for those too far ahead to be given a date."""
        if not self.scale.dated:
            return self.ends
        furthest = self.scale.after(0.0, FORECAST_YEARS * YEAR_DAYS) + self.times
        return np.where(self.ends < furthest, self.ends, np.inf)

    @property
    def sentence(self) -> str:
        if self.pending:
            return "The earlier forecasts are being worked out."
        if self.times.size < 2:
            return "There are no earlier forecasts to compare with yet."
        first = max(self.times.size - 1 - _RECENT, 0)
        before, now = self.named[1, [first, -1]]
        what = "likely date" if self.scale.dated else "likely end"
        since = f"Since the reading {self.scale.at(self.times[first])}"
        if np.isinf(now):
            return f"The {what} is too far ahead to name."
        if np.isinf(before):
            return f"{since}, the {what} has come into view."
        moved = self.scale.since(before, now)
        if abs(moved) <= 0.02 * self.scale.since(self.times[first], before):
            return f"{since}, the {what} has held steady."
        way = "later" if moved > 0 else "earlier"
        return f"{since}, the {what} has moved {self.scale.duration(abs(moved))} {way}."

    @property
    def method(self) -> str:
        if self.times.size < 2:
            return ""
        model = "a model fitted without its later ones" if self.refitted else "today's model"
        return (
            f"{count(self.times.size, 'forecast')}, each from this asset's readings up to then "
            f"and {model}."
        )
