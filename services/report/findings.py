"""The report's sections on the seasons, the plan and the components."""

from collections.abc import Sequence

from wearline.data.settings.planning import Plan
from wearline.models.money import money
from wearline.models.timescale import DATES, to_seconds
from wearline.models.wording import count, percent, quantity
from wearline.services.fleet import Fleet
from wearline.services.planning.plans import PlanAnswer
from wearline.services.report.charts import gantt_chart, risk_chart
from wearline.services.report.parts import Section, Table
from wearline.services.seasons.risks import ComingSeason, headline, season_risks
from wearline.services.view import View

_MOST_COMPONENTS = 10
_NEGLIGIBLE = 0.005


def seasons(view: View, answer: PlanAnswer | None) -> Section:
    risks = season_risks(view)
    shown = risks.seasons
    planned: Sequence[float] = answer.plan.risks if answer and answer.jobs else ()
    shown = shown[: len(planned) or None]
    series = {"With no overhaul": [season.p_shortfall for season in shown]}
    if planned:
        series["With the plan"] = list(planned[: len(shown)])
    rows = [
        [
            one.title,
            f"{_day(one, 'start')} to {_day(one, 'end')}",
            one.demand,
            one.chance,
            _causes(view, one),
        ]
        for one in shown
    ]
    columns = ["Season", "Dates", "Needs", "Risk", "Main causes, with no overhaul"]
    lead = (
        "The risk is the chance that the plant fails to meet the season's demand at any time in it."
    )
    shares = (
        "A cause's share is the part of the risk that would go if that component could not fail."
    )
    return Section(
        "Season risks",
        [lead, risk_chart([one.title for one in shown], series), Table(columns, rows, [3])],
        [f"{shares} {risks.method}", *(() if answer else risks.caveats)],
    )


def _day(season: ComingSeason, which: str) -> str:
    return DATES.moment(to_seconds(getattr(season, which)))


def _causes(view: View, season: ComingSeason) -> str:
    found = headline(view, season.key) if season.p_shortfall >= _NEGLIGIBLE else None
    causes = found.causes[:3] if found else ()
    return ", ".join(f"{label} ({percent(share)})" for label, share in causes) or "None of note"


def overhauls(view: View, answer: PlanAnswer) -> Section:
    def amount(value: float) -> str:
        return money(value, answer.currency)

    if not answer.jobs:
        return Section("The plan", [answer.reason], answer.notes)
    jobs = Table(
        ["Component", "Dates", "Cost", "Risk removed", "Cost of waiting a year"],
        [
            [job.label, job.dates, amount(job.cost), job.risk_text, amount(job.cost_of_waiting)]
            for job in answer.jobs
        ],
        [2, 4],
    )
    parts = ["Overhauls", "Failures", "Shortfall", "Less life gained", "Expected cost"]
    policies = Table(
        ["Policy", f"Risk, {answer.season.name}", *parts],
        [
            [one.name, percent(one.risks[answer.headline])]
            + [amount(v) for v in (b.overhauls, b.failures, b.shortfall, b.life_gained, b.total)]
            for one in answer.outcomes
            for b in [one.bill]
        ],
        range(1, 7),
    )
    agreed = answer.draft == view.setting(Plan) and all(j.status != "Proposed" for j in answer.jobs)
    lead = (
        f"{'The saved plan has' if agreed else 'This is a proposal, not yet saved. It has'} "
        f"{count(len(answer.jobs), 'job')} up to {answer.last_day:%B %Y}, which cost "
        f"{amount(answer.plan.bill.overhauls)}. No job breaks a season's demand."
    )
    gained = "Life gained is the worth of the extra life in hand when the plan ends."
    return Section(
        "The plan",
        [lead, gantt_chart(answer.jobs, answer.seasons), jobs, policies],
        [f"{answer.verdict} {gained}", *answer.notes],
    )


def components(found: Fleet) -> Section:
    shown, rows = found.standings[:_MOST_COMPONENTS], []
    spans = {found.horizons[one.outlook.scale.unit].text for one in shown}
    for standing in shown:
        one, chance = standing.outlook, "" if standing.chance is None else percent(standing.chance)
        if chance and len(spans) > 1:
            chance += f" in {found.horizons[one.scale.unit].text}"
        level = "assumed from its age" if one.basis == "assumed" else one.band
        if one.basis == "wear" and one.level is not None:
            limit = "" if one.limit is None else f"; limit {quantity(one.limit, one.unit, 4)}"
            level = quantity(one.level, one.unit) + limit
        rows.append([one.label, level, one.likely_text, one.range_text, chance])
    within = f"Chance within {spans.pop()}" if len(spans) == 1 else "Chance"
    hidden = len(found.standings) - len(shown)
    return Section(
        "The components nearest their limits",
        [Table(["Component", "Condition", "Limit likely", "90 % range", within], rows, [4])],
        [f"Not listed: {count(hidden, 'less urgent component')}."] if hidden else [],
    )
