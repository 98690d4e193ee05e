"""Where the marks of the report's charts go. assets/report.html draws them as SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from wearline.models.planning.picture import DatedJob, SeasonSpan
from wearline.models.wording import percent, shortened

WIDTH = 680
_LEFT, _ROW, _HEAD = 140, 19, 32
_MOST_ROWS, _LONGEST_LABEL = 24, 22


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    style: str


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    style: str = "start"


@dataclass(frozen=True)
class Chart:
    description: str
    height: float
    boxes: list[Box]
    labels: list[Label]


def _row_name(text: str, y: float) -> Label:
    return Label(_LEFT - 8, y, shortened(text, _LONGEST_LABEL), "end")


def risk_chart(names: Sequence[str], series: dict[str, Sequence[float]]) -> Chart:
    """A group of bars for each season, one bar a series. The last series is drawn darkest."""
    boxes, labels, bar = [], [], 13
    styles = ["pale", "strong"][-len(series) :]
    top = 22 if len(series) > 1 else 4
    if len(series) > 1:
        for place, (title, style) in enumerate(zip(series, styles, strict=True)):
            boxes.append(Box(_LEFT + 150 * place, 2, 11, 11, style))
            labels.append(Label(_LEFT + 150 * place + 16, 11.5, title))
    scale = (WIDTH - _LEFT - 56) / max(0.05, *(max(risks) for risks in series.values()))
    step = bar * len(series) + 7
    for row, name in enumerate(names):
        y = top + row * step
        labels.append(_row_name(name, y + bar * len(series) / 2 + 4))
        for place, (risks, style) in enumerate(zip(series.values(), styles, strict=True)):
            length = max(risks[row] * scale, 1.0)
            boxes.append(Box(_LEFT, y + place * bar, length, bar - 1, style))
            labels.append(
                Label(_LEFT + length + 5, y + place * bar + 10, percent(max(risks[row], 1e-9)))
            )
    return Chart("The chance of a shortfall in each season", top + len(names) * step, boxes, labels)


def gantt_chart(jobs: Sequence[DatedJob], seasons: Sequence[SeasonSpan]) -> Chart:
    """In a long plan, the components whose jobs come first."""
    names = list(dict.fromkeys(job.asset for job in jobs))[:_MOST_ROWS]
    rows = {asset: _HEAD + _ROW * row for row, asset in enumerate(names)}
    first, height = min(seasons[0].start, jobs[0].start), _HEAD + _ROW * len(rows) + 2
    per_day = (WIDTH - _LEFT) / (seasons[-1].end - first).days

    def x(day: date) -> float:
        return _LEFT + (day - first).days * per_day

    boxes, labels = [], []
    for season in seasons:
        width = x(season.end) - x(season.start)
        if season.tight:
            boxes.append(Box(x(season.start), 0, width, height, "band"))
        for line, words in enumerate(season.name.rsplit(" ", 1)):
            if 5.6 * len(words) < width:
                labels.append(Label(x(season.start) + width / 2, 12 + 12 * line, words, "middle"))
    end = seasons[-1].end
    for job in {job.asset: job for job in jobs if job.asset in rows}.values():
        y, (low, median, high) = rows[job.asset], job.limit
        labels.append(_row_name(job.label, y + 13))
        boxes.append(Box(x(low), y + _ROW / 2 - 0.75, x(high) - x(low), 1.5, "pale"))
        if median < end:
            boxes.append(Box(x(median) - 3.5, y + _ROW / 2 - 3.5, 7, 7, "mark"))
    boxes += [Box(_LEFT, height + 7, 11, 11, "strong"), Box(_LEFT + 90, height + 9, 7, 7, "mark")]
    labels += [
        Label(_LEFT + 16, height + 16.5, "Overhaul"),
        Label(_LEFT + 102, height + 16.5, "Limit likely with no overhaul, on its 90 % range"),
    ]
    boxes += [
        Box(x(job.start), rows[job.asset] + 3, max(job.days * per_day, 4), _ROW - 6, "strong")
        for job in jobs
        if job.asset in rows
    ]
    return Chart("The plan's overhauls on the calendar", height + 22, boxes, labels)
