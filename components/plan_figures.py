"""Charts of the overhaul plan."""

from collections.abc import Sequence

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, line, plain
from wearline.models.money import money
from wearline.models.planning.picture import BudgetPoint, DatedJob, Outcome, SeasonSpan
from wearline.models.timescale import DAY
from wearline.models.wording import listing

MOST_ROWS = 30

_BARS = {"Proposed": "", "Saved": ".", "Pinned": "/"}


def gantt_rows(jobs: Sequence[DatedJob]) -> list[str]:
    """The assets that the chart shows: in a long plan, those whose jobs save most."""
    ranked = dict.fromkeys(job.asset for job in sorted(jobs, key=lambda job: -job.saving))
    shown = set(list(ranked)[:MOST_ROWS])
    in_order = sorted(jobs, key=lambda job: (not job.train, job.start))
    return [asset for asset in dict.fromkeys(job.asset for job in in_order) if asset in shown]


def gantt_figure(jobs: Sequence[DatedJob], seasons: Sequence[SeasonSpan], currency: str) -> Figure:
    """A bar's `customdata` is its job's key."""
    rows = {asset: row for row, asset in enumerate(gantt_rows(jobs))}
    labels = {job.asset: plain(job.label) for job in jobs}
    traces = []
    for status, pattern in _BARS.items():
        if own := [job for job in jobs if job.status == status and job.asset in rows]:
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "name": status,
                    "y": [rows[job.asset] for job in own],
                    "base": [str(job.start) for job in own],
                    # A one-day job would be too thin to see or to click.
                    "x": [max(job.days, 5) * DAY * 1000 for job in own],
                    "width": 0.6,
                    "customdata": [job.key for job in own],
                    "hovertext": [_job_text(job, currency) for job in own],
                    "hoverinfo": "text",
                    "marker": {"color": theme.ACCENT, "pattern": {"shape": pattern, "size": 5}},
                }
            )
    if not traces:
        return empty_figure("The plan has no jobs")
    return figure(
        traces,
        xaxis={"type": "date", "range": [str(seasons[0].start), str(seasons[-1].end)]},
        yaxis={
            "tickvals": list(rows.values()),
            "ticktext": [labels[asset] for asset in rows],
            "range": [len(rows) - 0.4, -0.6],
            "fixedrange": True,
            "ticklabelstandoff": 6,
        },
        shapes=[_season_band(season) for season in seasons if season.tight],
        annotations=[_season_name(season, seasons) for season in seasons],
        barmode="overlay",
        showlegend=any(job.status != "Proposed" for job in jobs),
        legend={"y": 0, "yref": "container", "yanchor": "bottom"},
        margin={"t": 36},
    )


def _job_text(job: DatedJob, currency: str) -> str:
    lines = [job.label, job.dates, f"Costs {money(job.cost, currency)}"]
    lines.append(f"Risk removed: {job.risk_text}")
    return "<br>".join(map(plain, lines))


def _season_band(season: SeasonSpan) -> dict:
    span = {"x0": str(season.start), "x1": str(season.end), "yref": "paper", "y0": 0, "y1": 1}
    look = {"fillcolor": theme.faded(theme.MUTED, 0.16), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **span, **look}


def _season_name(season: SeasonSpan, seasons: Sequence[SeasonSpan]) -> dict:
    roomy = (season.end - season.start) / (seasons[-1].end - seasons[0].start) > 0.07
    return {
        "text": "<br>".join(plain(season.name).rsplit(" ", 1)) if roomy else "",
        "x": str(season.start + (season.end - season.start) / 2),
        "yref": "paper",
        "y": 1,
        "yanchor": "bottom",
        "showarrow": False,
        "font": {"size": 11},
    }


def budget_figure(
    points: Sequence[BudgetPoint], seasons: Sequence[SeasonSpan], plan: Outcome, currency: str
) -> Figure:
    """One line for each tight season that money can change."""

    def reach(index: int) -> float:
        return points[0].risks[index] - min(point.risks[index] for point in points)

    helped = [i for i, season in enumerate(seasons) if season.tight and reach(i) > 1e-6][:4]
    if not helped:
        return empty_figure("No budget lowers the risk")
    spends, traces = [point.spend for point in points], []
    bought = [
        plain(f"{money(point.spend, currency)}: {listing(point.labels) or 'nothing'}")
        for point in points
    ]
    for place, index in enumerate(helped):
        risks = [100 * point.risks[index] for point in points]
        trace = line(
            spends, risks, seasons[index].name, theme.SERIES[place], dash=theme.DASHES[place]
        )
        trace["line"]["shape"] = "hv"
        hover = {"text": bought, "hovertemplate": "%{text}<br>%{y:.1f} %"}
        traces.append(trace | hover | {"mode": "lines+markers", "marker": {"size": 5}})
    traces.append(
        {
            "x": [plan.bill.overhauls] * len(helped),
            "y": [100 * plan.risks[index] for index in helped],
            "name": "This plan",
            "mode": "markers",
            "marker": {"symbol": "diamond-open", "size": 11, "line": {"width": 2}}
            | {"color": list(theme.SERIES[: len(helped)])},
            "hovertemplate": "%{y:.1f} %",
        }
    )
    return figure(
        traces,
        f"Spent on overhauls ({currency})" if currency else "Spent on overhauls",
        "Chance of a shortfall (%)",
        yaxis={"rangemode": "tozero"},
        legend={"font": {"size": 11}},
    )
