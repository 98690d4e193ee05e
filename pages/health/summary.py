"""The Health page's opening sentence, its warnings, and how the index works."""

from enum import StrEnum
from typing import Any

from dash import Output, dcc, html

from wearline.components.layout import answer, fold, stack
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.timescale import DATES
from wearline.models.wording import count, listing
from wearline.pages.health.common import ASSET, LATER
from wearline.pages.page import href
from wearline.pages.wiring import REFRESH, Wiring
from wearline.services.health import groups
from wearline.services.health.latest import LatestIndex, latest_indices
from wearline.services.health.trial import drivers
from wearline.services.view import View


class Ids(StrEnum):
    ANSWER = "health-answer"


def layout(view: View, asset: str) -> html.Div:
    return html.Div(_answer(view, asset), id=Ids.ANSWER)


def _answer(view: View, asset: str) -> Any:
    everyone, name = latest_indices(view), groups.label(view, asset)
    latest = everyone.get(asset)
    if latest is None or latest.time is None:
        sentence = answer(f"{name} has no index yet: none of its readings can be used.")
        return stack(sentence, latest and _dead_signals(view, latest))
    alarmed = [
        part
        for part in view.plant.descendants(asset or None)
        if part in everyone and everyone[part].in_alarm and groups.feeding_signals(view, part)
    ]
    level = f"{latest.index:.2f} ({latest.zone_words})"
    detail: list[Any] = [
        f"The index of {name} was {level} at {DATES.moment(latest.time, 0)} UTC. "
        f"It alarms above {latest.fault:g}."
    ]
    if latest.stale:
        sentence = f"{name} has had no index since {DATES.moment(latest.time)}."
        detail.insert(0, "It is stopped, or its signals are silent. ")
    elif alarmed:
        since = min(everyone[part].alarm_since or 0.0 for part in alarmed)
        names = listing([groups.label(view, part) for part in alarmed])
        sentence = f"{names} are in alarm, the first since {DATES.moment(since)}."
        if len(alarmed) == 1:
            sentence = (
                f"{names} has been in alarm since {DATES.moment(since)}{_cause(view, alarmed[0])}."
            )
        link = href(view, "health", asset=alarmed[0])
        detail += [" ", dcc.Link(f"Open {groups.label(view, alarmed[0])}", href=link)]
    elif latest.alarm_since is not None:
        since = latest.alarm_since
        sentence = f"{name} has been in alarm since {DATES.moment(since)}{_cause(view, asset)}."
    else:
        blind = f", but {count(len(latest.dead), 'signal')} cannot be used" if latest.dead else ""
        sentence = f"{name} is not in alarm{blind}. Its health index is {level}."
        detail = [
            f"Last reading {DATES.moment(latest.time, 0)} UTC. It alarms above {latest.fault:g}."
        ]
    return stack(answer(sentence, detail), _dead_signals(view, latest))


def _cause(view: View, asset: str) -> str:
    peak_time = latest_indices(view)[asset].peak_time
    worst = drivers(view, asset, peak_time or 0.0, most=1)[1]
    return f", driven by {worst[0].signal}" if worst and worst[0].index is not None else ""


def _dead_signals(view: View, latest: LatestIndex) -> Any:
    if not latest.dead:
        return None
    words = [
        f"{dead.signal} of {groups.label(view, dead.asset)} is {dead.why}"
        + (f" (last good {DATES.moment(dead.since)})" if dead.since is not None else "")
        for dead in latest.dead
    ]
    text = f"{listing(words, 3)}. The index leaves this out, and may look better than it is."
    return notice(text, Tone.WARNING)


def method() -> html.Details:
    paragraphs = (
        "Each signal is scaled by its own reference period: its usual level gives about 0.13, the "
        "top of its usual range 0.7, and a failed machine about 1. Zone E is below 0.05, D reaches "
        "0.25, C 0.5 and B 0.9; A lies above. Above 1 the chart's axis is compressed.",
        "The warning and critical thresholds act on the inputs, which are signals or parts. While "
        "none is critical, the increment method gives about half their average, so a calm train "
        "reads lower than its components. When one reaches the critical threshold, the index "
        "jumps to that input, plus a share of every other one above the warning threshold.",
        "The fault threshold acts on the combined index, so it may lie below the other two. A step "
        "in which the index passes it is one alarm.",
        "A step within the lag before a logged failure should alarm, and any other should not. MCC "
        "sums this up: 1 is perfect and 0 is no better than chance. Scores reached by moving "
        "the sliders flatter the thresholds, since they are chosen on the same failures.",
        "A missing signal is left out, never counted as healthy, and is marked under the timeline.",
    )
    return fold("How the index works", html.P("\n\n".join(paragraphs), className="health-method"))


def callbacks(wire: Wiring) -> None:
    @wire.reads(Output(Ids.ANSWER, "children"), REFRESH, ASSET, inline=True, **LATER)
    def show(view: View, _: Any, asset: str) -> Any:
        return _answer(view, asset)
