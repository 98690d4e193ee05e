"""The report's sections on the seasons, the plan and the components."""

from datetime import date

from wearline.models.money import money
from wearline.models.timescale import DATES, to_seconds
from wearline.models.wording import count, listing, percent, quantity
from wearline.services.fleet import Fleet
from wearline.services.planning.answer import EXPLAINED, PlanAnswer
from wearline.services.planning.plans import is_saved
from wearline.services.report.charts import gantt_chart, risk_chart
from wearline.services.report.parts import KeyFigure, Section, Table
from wearline.services.seasons.risks import ComingSeason, headline, season_risks
from wearline.services.view import View

_NEGLIGIBLE, _MINOR_SHARE = 0.005, 0.02


def key_figures(view: View, found: Fleet, answer: PlanAnswer | None) -> list[KeyFigure]:
    if answer and answer.jobs:
        risks = answer.plan.change_from(answer.nothing, answer.headline)
        bill, currency = answer.plan.bill, answer.currency
        saving = answer.nothing.bill.total - bill.total
        what = "Expected saving" if saving >= 0 else "Expected extra cost"
        return [
            KeyFigure(risks, f"Risk in {answer.season.name}, without and with the plan"),
            KeyFigure(
                money(bill.overhauls, currency),
                f"The cost of {count(len(answer.jobs), 'overhaul')}",
            ),
            KeyFigure(money(abs(saving), currency), f"{what}, against doing nothing"),
        ]
    known = sum(one.chance is not None for one in found.standings)
    spans = " or ".join(horizon.text for horizon in found.horizons.values())
    near = f"Have over a {percent(view.info.tolerance)} chance of reaching their limit in {spans}"
    return [
        KeyFigure(f"{known:,} of {len(found.standings):,}", "Components have a forecast"),
        KeyFigure(f"{len(found.urgent):,}", near),
    ][: 2 if known else 1]


def seasons(view: View, answer: PlanAnswer | None) -> Section:
    risks = season_risks(view)
    planned = answer.plan.risks if answer and answer.jobs else ()
    rows = [
        [
            one.title,
            f"{_day(one.start)} to {_day(one.end)}",
            one.demand,
            one.chance,
            _causes(view, one),
        ]
        for one in risks.seasons
    ]
    if answer and planned:
        shown = [i for i, one in enumerate(answer.seasons) if one.tight or planned[i] > _NEGLIGIBLE]
        series = {"With no overhaul": answer.nothing.risks, "With the plan": planned}
        chart = risk_chart(
            [answer.seasons[i].name for i in shown],
            {name: [values[i] for i in shown] for name, values in series.items()},
        )
    else:
        chances = [one.p_shortfall for one in risks.seasons]
        chart = risk_chart([one.title for one in risks.seasons], {"With no overhaul": chances})
    columns = ["With no overhaul", "Dates", "Needs", "Risk", "Main causes"]
    lead = "The risk is the chance of falling short of the season's demand at any time in it."
    shares = (
        "A cause's share is the part of the risk that would go if that component could not fail."
    )
    return Section(
        "Season risks",
        [
            lead,
            *([] if risks.season().unknown else [chart]),
            Table(columns, rows, [3]),
            *risks.caveats,
        ],
        [f"{shares} {risks.method}"],
    )


def _day(day: date) -> str:
    return DATES.moment(to_seconds(day))


def _causes(view: View, season: ComingSeason) -> str:
    found = headline(view, season.key) if season.p_shortfall >= _NEGLIGIBLE else None
    causes = [cause for cause in found.causes[:3] if cause[1] >= _MINOR_SHARE] if found else ()
    if found and not causes:
        # Where several causes each suffice, taking one away removes none of the risk.
        return listing(found.certain, 3) if found.certain else "No single one"
    return ", ".join(f"{label} ({percent(share)})" for label, share in causes) or "None of note"


def overhauls(view: View, answer: PlanAnswer) -> Section:
    def amount(value: float) -> str:
        return money(value, answer.currency)

    notes = [note for note in answer.notes if note not in season_risks(view).caveats]
    if not answer.jobs:
        return Section("The plan", [answer.reason], notes)
    jobs = Table(
        ["Component", "Dates", "Cost", "Risk removed", "Cost of waiting a year"],
        [
            [job.label, job.dates, amount(job.cost), job.risk_text, amount(job.cost_of_waiting)]
            for job in answer.jobs
        ],
        [2, 4],
    )
    policies = Table(
        [
            f"Costs in {answer.currency}" if answer.currency else "Policy",
            f"Risk in {answer.season.name}",
            *answer.plan.bill.lines,
        ],
        [
            [
                one.name,
                one.chance(answer.headline),
                *(money(value, "") for value in one.bill.lines.values()),
            ]
            for one in answer.outcomes
        ],
        range(1, 7),
        stressed=len(answer.outcomes) - 1,
    )
    agreed = is_saved(view, answer)
    lead = (
        f"{'The saved plan has' if agreed else 'This is a proposal, not yet saved. It has'} "
        f"{count(len(answer.jobs), 'job')} up to {answer.last_day:%B %Y}, which cost "
        f"{amount(answer.plan.bill.overhauls)}. No job breaks a season's demand."
    )
    return Section(
        "The plan",
        [lead, gantt_chart(answer.jobs, answer.seasons), jobs, policies],
        [f"{answer.verdict} {EXPLAINED}", *notes],
    )


def components(found: Fleet, alarmed: list[str], most: int) -> Section:
    shown, rows = found.standings[:most], []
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
    alarms = [f"The health index is in alarm for {listing(alarmed, 12)}."] if alarmed else []
    hidden = len(found.standings) - len(shown)
    return Section(
        "The components nearest their limits",
        [
            Table(["Component", "Condition", "Limit likely", "90 % range", within], rows, [4]),
            *alarms,
        ],
        [f"Not listed: {count(hidden, 'less urgent component')}."] if hidden else [],
    )
