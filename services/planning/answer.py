"""A plan beside its alternatives, and the sentences that recommend it."""

from dataclasses import dataclass
from datetime import date

from wearline.data.settings.planning import Plan
from wearline.models.money import money
from wearline.models.planning.picture import DatedJob, Outcome, SeasonSpan
from wearline.models.wording import count, listing

EXPLAINED = (
    "Overhaul by age renews each component at its kind's best fixed age, with the same budget and "
    "crews. Life left over is a credit for the extra life that components have in hand when the "
    "plan ends, or a charge where they have less."
)


@dataclass(frozen=True)
class PlanAnswer:
    """`headline` is the position in `seasons` of the first tight one that the plan helps.

    `free` is the planner's own plan, where the draft's differs from it. `verdict` says whether
    the plan is optimal, and `reason` why it has no jobs.
    """

    draft: Plan
    as_of: date
    currency: str
    seasons: tuple[SeasonSpan, ...]
    headline: int
    jobs: tuple[DatedJob, ...]
    plannable: tuple[str, ...]
    nothing: Outcome
    by_age: Outcome
    plan: Outcome
    free: Outcome | None
    optimal: bool
    verdict: str
    reason: str
    notes: tuple[str, ...]

    @property
    def outcomes(self) -> list[Outcome]:
        return [one for one in (self.nothing, self.by_age, self.free, self.plan) if one]

    @property
    def season(self) -> SeasonSpan:
        return self.seasons[self.headline]

    @property
    def last_day(self) -> date:
        return self.seasons[-1].last_day

    @property
    def main_jobs(self) -> list[DatedJob]:
        """The most useful first: of those that end before the headline season does, if any do."""
        if early := [job for job in self.jobs if job.end <= self.season.end]:
            return sorted(early, key=lambda job: (-round(job.risk_removed, 3), -job.saving))
        return sorted(self.jobs, key=lambda job: -job.saving)

    @property
    def sentence(self) -> str:
        if not self.jobs:
            return self.reason
        first = self.main_jobs[0]
        text = f"Overhaul {first.label} in {first.start:%B %Y}"
        before, after = (one.chance(self.headline) for one in (self.nothing, self.plan))
        change = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        if others := len(self.main_jobs) - 1:
            text += f", with {count(others, 'other job')}"
        if first.end > self.season.end:
            return f"{text}. That is too late for {self.season.name}, whose risk {change}."
        return f"{text}: the risk of {self.season.name} {change}."

    @property
    def detail(self) -> str:
        if not self.jobs:
            risk = self.nothing.chance(self.headline)
            return f"With no overhaul, the risk of {self.season.name} is {risk}."

        def against(other: Outcome, name: str) -> str:
            saved = other.bill.total - self.plan.bill.total
            if abs(saved) < 1e-9 * abs(other.bill.total):
                return f"the same as {name}"
            return f"{money(abs(saved), self.currency)} {'below' if saved > 0 else 'above'} {name}"

        both = [against(self.nothing, "doing nothing"), against(self.by_age, "overhauling by age")]
        spend = money(self.plan.bill.overhauls, self.currency)
        work = f"The plan has {count(len(self.jobs), 'job')} to {self.last_day:%B %Y}, for {spend}"
        return f"{work}. Its expected cost is {listing(both)}."
