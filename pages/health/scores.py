"""How alarms compare with the failure log, as figures and as a confusion matrix."""

from typing import Any

from dash import html

from wearline.components.layout import figures, hint, stat
from wearline.models.health.scoring import Score
from wearline.models.timescale import DATES, DAY
from wearline.models.wording import number, percent

CELLS = ("tp", "fp", "fn", "tn")
_RATES = {
    "accuracy": "Accuracy",
    "error_rate": "Error rate",
    "true_positive_rate": "True positive rate",
    "false_positive_rate": "False positive rate",
}


def mcc_text(mcc: float) -> str:
    return f"{round(mcc, 3) + 0.0:.3f}".replace("-", "−")


def warning_text(seconds: float | None) -> str:
    return "none" if seconds is None else DATES.duration(seconds / DAY)


def _rate(share: float | None) -> str:
    return "not defined" if share is None else percent(share)


def score_texts(score: Score) -> dict[str, str]:
    """The text of each element that changes with the thresholds, by the end of its id."""
    confusion, unseen = score.confusion, len(score.outcomes) - score.failures
    scored = confusion.tp + confusion.fn > 0
    return {
        "mcc": mcc_text(confusion.mcc) if scored else "none",
        "mcc-note": "0 is chance, 1 is perfect" if scored else "no failure to score against",
        "caught": f"{score.caught} of {score.failures}" if score.outcomes else "none logged",
        "caught-note": f"{unseen} more had no readings" if unseen else "alarmed within the lag",
        "warning": warning_text(score.median_warning),
        "false": number(score.false_alarms_a_year, 2),
        **{cell: f"{getattr(confusion, cell):,}" for cell in CELLS},
        **{key: _rate(getattr(confusion, key)) for key in _RATES},
    }


def score_figures(texts: dict[str, str]) -> html.Div:
    return figures(
        stat("MCC", _live(texts, "mcc"), _live(texts, "mcc-note")),
        stat("Failures caught", _live(texts, "caught"), _live(texts, "caught-note")),
        stat("Warning time", _live(texts, "warning"), "median, of those caught"),
        stat("False alarms a year", _live(texts, "false"), "for one asset"),
    )


def confusion_matrix(texts: dict[str, str]) -> list[Any]:
    def row(title: str, *cells: str) -> html.Tr:
        return html.Tr([html.Th(title, scope="row"), *(html.Td(_live(texts, c)) for c in cells)])

    head = html.Tr([html.Th("Steps", scope="row"), html.Th("Before a failure"), html.Th("Other")])
    body = html.Tbody([row("Alarm", "tp", "fp"), row("No alarm", "fn", "tn")])
    matrix = html.Table([html.Thead(head), body], className="health-matrix")
    rates = html.Tbody([row(title, key) for key, title in _RATES.items()])
    return [matrix, html.Table(rates, className="health-matrix")]


def roc_chart(texts: dict[str, str]) -> list[Any]:
    words = "The ROC curve, with the present thresholds marked on it"
    return [
        html.Img(src=texts["roc"], id="health-score-roc", alt=words),
        hint(_live(texts, "area")),
    ]


def _live(texts: dict[str, str], key: str) -> html.Span:
    return html.Span(texts[key], id=f"health-score-{key}")
