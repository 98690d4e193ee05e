"""The grid search and the early-warning classifier, each scored on assets left out."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update, set_props

from wearline.components.controls import button
from wearline.components.graph import graph
from wearline.components.health_figures import chance_figure
from wearline.components.layout import card, hint, stack, toolbar
from wearline.components.status import notice, working
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.health.early_warning import EarlyWarning
from wearline.models.health.scoring import Score
from wearline.models.health.tuning import FEW_FAILURES, HeldOut, Suggestion
from wearline.models.progress import Progress
from wearline.models.timescale import DATES
from wearline.models.wording import count, number, percent
from wearline.pages.health import tuning
from wearline.pages.health.common import ASSET, LATER
from wearline.pages.health.scores import mcc_text, warning_text
from wearline.pages.wiring import Wiring, notify
from wearline.services.health import groups
from wearline.services.health.saving import HealthThresholds
from wearline.services.health.trial import suggest_thresholds, train_early_warning
from wearline.services.view import View


class Ids(StrEnum):
    SUGGEST = "health-suggest"
    TRAIN = "health-train"
    CANCEL = "health-cancel"
    JOB = "health-job"
    TICK = "health-tick"
    RESULT = "health-result"
    TABLE = "health-held-out"
    TRY = "health-try"
    SUGGESTED = "health-suggested"


def layout() -> html.Section:
    explanation = hint(
        "Search for the best thresholds, or train a classifier to warn of failures. Each is scored "
        "on assets that it did not learn from, with the step, lag and method chosen above."
    )
    return card(
        "Learn from the failure log",
        html.Div(explanation, id=Ids.RESULT),
        dcc.Store(id=Ids.JOB),
        dcc.Interval(id=Ids.TICK, interval=400, disabled=True),
        tools=[
            button("Cancel", Ids.CANCEL, hidden=True),
            button("Suggest thresholds", Ids.SUGGEST, "magic", primary=True),
            button("Train early warning", Ids.TRAIN),
        ],
    )


def _row(title: str, score: Score) -> Row:
    return [
        title,
        Cell(mcc_text(score.confusion.mcc), score.confusion.mcc),
        Cell(f"{score.caught} of {score.failures}", score.caught),
        Cell(warning_text(score.median_warning), score.median_warning),
        Cell(number(score.false_alarms_a_year, 2), score.false_alarms_a_year),
    ]


def _luck(title: str, held_out: HeldOut) -> Row:
    chance, score = held_out.chance, held_out.score
    return [
        title,
        Cell(f"0; 1 time in 20 above {chance.mcc_95:.2f}".replace("-", "−"), 0.0),
        Cell(f"{chance.caught:.1f} of {score.failures}", chance.caught),
    ]


def _table(rows: list[Row]) -> html.Div:
    heads = [
        Column("Scored", 260),
        Column("MCC", 170, numeric=True),
        *(
            Column(t, 105, numeric=True)
            for t in ("Failures caught", "Warning time", "False alarms a year")
        ),
    ]
    return table(Ids.TABLE, heads, rows)


def _few(score: Score) -> Any:
    if score.failures >= FEW_FAILURES:
        return None
    return notice(
        f"This rests on only {count(score.failures, 'failure')}. One more or one fewer caught "
        "would change the scores a lot, so take them as a hint and no more.",
        Tone.WARNING,
    )


def _left_out(view: View, asset: str) -> str:
    return "assets left out" if len(groups.members(view, asset)) > 1 else "the half left out"


def show_suggestion(view: View, asset: str, base: HealthThresholds, found: Suggestion) -> Any:
    rule, held_out = found.rule, found.held_out
    new = base.changed(warning=rule.warning, critical=rule.critical, fault=rule.fault)
    levels = (
        f"Suggested: warning {rule.warning:g}, critical {rule.critical:g}, fault {rule.fault:g}."
    )
    offer = toolbar(
        html.Strong(levels),
        button("Try these", Ids.TRY),
        dcc.Store(id=Ids.SUGGESTED, data=new.model_dump()),
    )
    if held_out is None:
        return stack(
            offer,
            notice(
                "No logged failure has readings before it, so there is nothing to tune on. This "
                f"fault threshold gives at most about {rule.alarms_a_year:g} alarms a year in the "
                "reference period. Whether it catches failures is untested."
            ),
        )
    where = _left_out(view, asset)
    verdict = (
        f"On {where} the search does better than chance"
        if held_out.beats_chance
        else f"On {where} the search is not clearly better than chance"
    )
    odds = (
        f"the same alarms on random dates do as well in {percent(held_out.chance.p_value)} of tries"
    )
    rows = [
        _row(f"On {where}: expect this", held_out.score),
        _luck("By chance", held_out),
        _row("On the data it was tuned on: flattering", found.tuned),
    ]
    tone = Tone.NORMAL if held_out.beats_chance else Tone.WARNING
    return stack(offer, notice(f"{verdict}: {odds}.", tone), _few(held_out.score), _table(rows))


def show_early_warning(
    view: View, asset: str, lag: float, names: list[str], found: EarlyWarning
) -> Any:
    where = _left_out(view, asset)
    rows = [
        _row(f"Classifier, on {where}", found.classifier.score),
        _row(f"Tuned thresholds, on {where}", found.threshold_rule.score),
        _luck("The classifier's alarms by chance", found.classifier),
    ]
    shared = (_few(found.classifier.score), _table(rows))
    if not found.is_better or asset not in names:
        why = "has no readings of this asset"
        if asset in names:
            luck = not found.classifier.beats_chance
            why = "is not clearly better than chance" if luck else "does not beat them"
        return stack(html.Strong(f"Keep to the thresholds: the classifier {why}."), *shared)
    time, chance = found.time[names.index(asset)], found.chance[names.index(asset)]
    title = f"Chance of failure within {DATES.duration(lag)}"
    sentence = (
        f"The classifier beats the thresholds. {title}, for {groups.label(view, asset)} "
        f"{DATES.at(float(time[-1]))}: {percent(float(chance[-1]))}."
    )
    chart = graph(chance_figure(time, chance, found.alarm_above, title), height=220)
    return stack(html.Strong(sentence), *shared, chart)


def callbacks(wire: Wiring) -> None:
    def progress_or_result(view: View, job_id: str) -> Any:
        job = view.workspace.jobs.get(job_id)
        done = job.done.wait(0.2)
        set_props(Ids.TICK, {"disabled": done})
        set_props(Ids.CANCEL, {"hidden": done})
        if not done:
            return working(job.title, job.share)
        if job.error:
            return notice(job.error, Tone.WARNING)
        return hint("Cancelled.") if job.cancelled else job.result

    @wire.reads(
        Output(Ids.RESULT, "children"),
        Output(Ids.JOB, "data"),
        Input(Ids.SUGGEST, "n_clicks"),
        Input(Ids.TRAIN, "n_clicks"),
        Input(Ids.CANCEL, "n_clicks"),
        Input(Ids.TICK, "n_intervals"),
        State(Ids.JOB, "data"),
        ASSET,
        *tuning.CONTROLS,
        inline=True,
        **LATER,
    )
    def run(view: View, *values: Any) -> Any:
        job_id, asset, *controls = values[4:]
        pressed, waiting = set(ctx.triggered_prop_ids.values()), view.waiting()
        if not pressed & {Ids.SUGGEST, Ids.TRAIN}:
            # Stops the polling, should the server have forgotten the job.
            set_props(Ids.TICK, {"disabled": True})
            if Ids.CANCEL in pressed:
                view.workspace.jobs.get(job_id).cancel()
            return progress_or_result(view, job_id), no_update
        base = tuning.tried(controls)

        def search(progress: Progress) -> Any:
            found = suggest_thresholds(waiting, asset, base, progress)
            return show_suggestion(waiting, asset, base, found)

        def train(progress: Progress) -> Any:
            names, found = train_early_warning(waiting, asset, base, progress)
            return show_early_warning(waiting, asset, base.lag_days, names, found)

        work = ("Searching", search) if Ids.SUGGEST in pressed else ("Training", train)
        job = view.workspace.jobs.start(*work)
        return progress_or_result(view, job.id), job.id

    @wire.reads(Input(Ids.TRY, "n_clicks"), State(Ids.SUGGESTED, "data"), **LATER)
    def try_these(view: View, clicks: int | None, suggested: dict[str, Any]) -> None:
        if clicks:
            tuning.put_on_controls(HealthThresholds.of(**suggested))
            notify("The suggested thresholds are on the sliders. They are not saved yet.")
