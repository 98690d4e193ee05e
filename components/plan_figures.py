"""Charts of the overhaul plan."""

from collections.abc import Sequence
from datetime import date, timedelta
from statistics import fmean
from typing import Any

from wearline.components import theme
from wearline.components.graph import Figure, empty_figure, figure, line, plain
from wearline.models.money import money
from wearline.models.planning.picture import BudgetPoint, DatedJob, Outcome, SeasonSpan
from wearline.models.timescale import DAY
from wearline.models.wording import listing, shortened

_FEWEST_ROWS, _MOST_ROWS = 5, 30
_LONGEST_LABEL = 24

_BARS = {"Proposed": "", "Saved": ".", "Pinned": "/"}


def gantt_rows(jobs: Sequence[DatedJob]) -> list[str]:
    """The assets that the chart shows: in a long plan, those whose jobs save most."""
    ranked = dict.fromkeys(job.asset for job in sorted(jobs, key=lambda job: -job.saving))
    shown = set(list(ranked)[:_MOST_ROWS])
    in_order = sorted(jobs, key=lambda job: (not job.train, job.start))
    return [asset for asset in dict.fromkeys(job.asset for job in in_order) if asset in shown]


def gantt_figure(
    jobs: Sequence[DatedJob],
    seasons: Sequence[SeasonSpan],
    nothing: Outcome,
    plan: Outcome,
    currency: str,
) -> Figure:
    """Over each tight season stands its risk without and with the plan."""
    rows = {asset: row for row, asset in enumerate(gantt_rows(jobs))}
    if not rows:
        return empty_figure("The plan has no jobs")
    shown = [job for job in jobs if job.asset in rows]
    each = list({job.asset: job for job in shown}.values())
    bars = (_bars([j for j in shown if j.status == status], rows, currency) for status in _BARS)
    first, end = min(seasons[0].start, jobs[0].start), seasons[-1].end
    spare = max(_FEWEST_ROWS - len(rows), 0) / 2
    names = [
        _season_name(season, plan.change_from(nothing, index), end - first)
        for index, season in enumerate(seasons)
    ]
    return figure(
        [*filter(None, bars), *_limits(each, rows, end)],
        xaxis={
            "type": "date",
            "range": [str(first), str(end)],
            "showgrid": False,
            "automargin": False,
        },
        yaxis={
            "tickvals": [rows[job.asset] for job in each],
            "ticktext": [plain(shortened(job.label, _LONGEST_LABEL)) for job in each],
            "range": [len(rows) - 0.4 + spare, -0.6 - spare],
            "fixedrange": True,
            "ticklabelstandoff": 6,
        },
        shapes=[_season_band(season) for season in seasons if season.tight],
        annotations=names,
        barmode="overlay",
        showlegend=True,
        legend={"y": 0, "yref": "container", "yanchor": "bottom", "font": {"size": 11}},
        margin={"l": 96, "t": 50, "b": 48},
    )


def _bars(jobs: Sequence[DatedJob], rows: dict[str, int], currency: str) -> dict | None:
    """For jobs of one status. A bar's `customdata` is its job's key."""
    if not jobs:
        return None
    return {
        "type": "bar",
        "orientation": "h",
        "name": jobs[0].status,
        "y": [rows[job.asset] for job in jobs],
        "base": [str(job.start) for job in jobs],
        # A job of a few days would be too thin to see or to click.
        "x": [max(job.days, 10) * DAY * 1000 for job in jobs],
        "width": 0.6,
        "customdata": [job.key for job in jobs],
        "hovertext": [_job_text(job, currency) for job in jobs],
        "hoverinfo": "text",
        "marker": {"color": theme.ACCENT, "pattern": {"shape": _BARS[jobs[0].status], "size": 5}},
        "zorder": 1,
    }


def _limits(jobs: Sequence[DatedJob], rows: dict[str, int], end: date) -> list[dict]:
    """When each component would reach its limit, as far as that is within the plan."""
    near = [job for job in jobs if job.limit[0] < end]
    likely = [job for job in near if job.limit[1] < end]
    x = [day for job in near for day in (str(job.limit[0]), str(job.limit[2]), None)]
    y = [rows[job.asset] for job in near for _ in range(3)]
    medians = {
        "x": [str(job.limit[1]) for job in likely],
        "y": [rows[job.asset] for job in likely],
        "name": "Limit likely, with no overhaul",
        "mode": "markers",
        "marker": {"symbol": "diamond", "size": 9, "color": theme.MUTED},
        "hovertext": [
            plain(f"{job.label}: limit likely in {job.limit[1]:%b %Y}") for job in likely
        ],
        "hoverinfo": "text",
    }
    return [medians, line(x, y, "90 % range", theme.MUTED, hoverinfo="skip")]


def _job_text(job: DatedJob, currency: str) -> str:
    lines = [job.label, job.dates, f"Costs {money(job.cost, currency)}"]
    lines.append(f"Risk removed: {job.risk_text}")
    return "<br>".join(map(plain, lines))


def _season_band(season: SeasonSpan) -> dict:
    span = {"x0": str(season.start), "x1": str(season.end), "yref": "paper", "y0": 0, "y1": 1}
    look = {"fillcolor": theme.faded(theme.MUTED, 0.16), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **span, **look}


def _season_name(season: SeasonSpan, risks: str, whole: timedelta) -> dict:
    share = (season.end - season.start) / whole
    lines = plain(season.name).rsplit(" ", 1)
    lines.append(f"<b>{plain(risks)}</b>" if season.tight and share > 0.11 else " ")
    return {
        "text": "<br>".join(lines) if share > 0.07 else "",
        "x": str(season.start + (season.end - season.start) / 2),
        "yref": "paper",
        "y": 1,
        "yanchor": "bottom",
        "showarrow": False,
        "font": {"size": 11},
    }


def budget_figure(
    points: Sequence[BudgetPoint],
    seasons: Sequence[SeasonSpan],
    headline: int,
    plan: Outcome,
    currency: str,
) -> Figure:
    """For the `headline` season, and for the mean of the tight ones."""
    tight = [index for index, season in enumerate(seasons) if season.tight]

    def steps(indices: list[int], name: str, colour: str, **style: Any) -> dict:
        """A dearer plan may favour another season. The cheaper one is then still the best buy."""
        best: list[tuple[BudgetPoint, float]] = []
        for point in points:
            risk = 100 * fmean(point.risks[index] for index in indices)
            best.append(best[-1] if best and best[-1][1] <= risk else (point, risk))
        trace = line([p.spend for p in points], [risk for _, risk in best], name, colour, **style)
        trace["line"]["shape"] = "hv"
        bought = [
            plain(f"{money(point.spend, currency)}: {listing(point.labels) or 'nothing'}")
            for point, _ in best
        ]
        return trace | {"text": bought, "hovertemplate": "%{text}<br>%{y:.1f} %"}

    traces = [steps([headline], seasons[headline].name, theme.ACCENT, width=2.5, zorder=1)]
    if len(tight) > 1:
        names = {seasons[index].name.rsplit(" ", 1)[0] for index in tight}
        title = f"{names.pop()}, mean of {len(tight)}" if len(names) == 1 else "Mean of the seasons"
        traces.append(steps(tight, title, theme.MUTED, width=1.5, dash="dot"))
    if all(trace["y"][0] == trace["y"][-1] for trace in traces):
        return empty_figure("No budget lowers the risk")
    chosen = {
        "x": [plan.bill.overhauls],
        "y": [100 * plan.risks[headline]],
        "name": "This plan",
        "mode": "markers",
        "marker": {
            "symbol": "circle-open",
            "size": 12,
            "color": theme.ACCENT,
            "line": {"width": 2},
        },
        "cliponaxis": False,
        "hovertemplate": "%{y:.1f} %",
    }
    return figure(
        [*traces, chosen],
        f"Budget ({currency})" if currency else "Budget",
        "Chance of a shortfall (%)",
        yaxis={"rangemode": "tozero"},
        legend={"y": 1, "yref": "container", "yanchor": "top", "font": {"size": 11}},
        margin={"t": 60},
    )
