"""A plan on the calendar, as pages, exports and the report show it."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from wearline.models.planning.goals import Bill
from wearline.models.timescale import DATES, to_seconds
from wearline.models.wording import percent


@dataclass(frozen=True)
class SeasonSpan:
    """`end` is the day after its last. A `tight` season is one that can spare the fewest trains."""

    name: str
    start: date
    end: date
    tight: bool

    @property
    def last_day(self) -> date:
        return self.end - timedelta(days=1)


@dataclass(frozen=True)
class DatedJob:
    """`risk_removed` is in `season`, the first that the job helps much.

    `limit` has the 5, 50 and 95 % dates of reaching the limit with no overhaul, or the plan's end.
    """

    asset: str
    label: str
    train: str
    start: date
    days: int
    cost: float
    risk_removed: float
    season: str
    saving: float
    cost_of_waiting: float
    status: Literal["Proposed", "Saved", "Pinned"]
    limit: tuple[date, date, date]

    @property
    def end(self) -> date:
        """The day after its last."""
        return self.start + timedelta(days=self.days)

    @property
    def last_day(self) -> date:
        return self.end - timedelta(days=1)

    @property
    def key(self) -> str:
        return f"{self.start}/{self.asset}"

    @property
    def risk_text(self) -> str:
        """In percentage points, which is how a difference of two chances is told."""
        points = 100 * self.risk_removed
        if points < 0.05:
            return "next to none" if points else "none"
        return f"{points:.{0 if points >= 9.95 else 1}f} points in {self.season}"

    @property
    def dates(self) -> str:
        first, last = (DATES.moment(to_seconds(day)) for day in (self.start, self.last_day))
        return f"{first.removesuffix(f' {self.last_day.year}')} to {last}"


@dataclass(frozen=True)
class Outcome:
    """What a policy leads to. `risks` are the seasons' chances of a shortfall."""

    name: str
    jobs: int
    risks: tuple[float, ...]
    bill: Bill

    def chance(self, season: int) -> str:
        """Never 0 %, which may only mean that no simulated future fell short."""
        return percent(max(self.risks[season], 1e-9))

    def change_from(self, before: "Outcome", season: int) -> str:
        """`29 % → 2 %`, or `2 %` where the two read the same."""
        return " → ".join(dict.fromkeys([before.chance(season), self.chance(season)]))


@dataclass(frozen=True)
class BudgetPoint:
    """The lowest risks that `spend` can buy, and the components that it goes to."""

    spend: float
    risks: tuple[float, ...]
    labels: tuple[str, ...]
