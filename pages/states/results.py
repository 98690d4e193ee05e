"""What the Condition states page shows: the answer, the pictures, then the tables."""

from typing import Any

import numpy as np
from dash import html

from wearline.components import state_figures
from wearline.components.controls import field, number_input, select
from wearline.components.graph import graph
from wearline.components.layout import answer, card, columns, hint, stack, toolbar
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.wording import count, number, percent
from wearline.pages.forecast_text import record_link
from wearline.pages.states import tables
from wearline.pages.states.ids import Ids
from wearline.services.forecasts import outlook
from wearline.services.outlook import Outlook
from wearline.services.states.chains import KindChain, kind_chain
from wearline.services.states.discharge import PLATEAU, discharge
from wearline.services.states.gradings import has_states
from wearline.services.states.prospects import (
    ahead,
    in_service,
    state_outlooks,
    wait_to_inspect,
    what_if,
)
from wearline.services.view import View


def sections(view: View, asset: str, kind: str) -> Any:
    if not has_states(view, kind):
        return answer(
            f"{view.plant.label(asset)} has no condition states yet.",
            f"Below, name the states of {kind}: its grades in order, or bands of its wear signal.",
        )
    chain, outlooks = kind_chain(view, kind), state_outlooks(view, kind)
    one, found = outlooks[asset], discharge(view, asset)
    cautions = [chain.problem, chain.order_note]
    to_setup = html.A("Set up the states", href=f"#{Ids.SETUP}")
    parts = [
        _answer(view, chain, one),
        *(notice([text, " ", to_setup], Tone.WARNING) for text in cautions if text),
        notice(PLATEAU, Tone.WARNING) if found and found.plateau else None,
        _diagram(chain, asset) if chain.fit else None,
    ]
    if chain.fit and not chain.problem:
        parts += [_pictures(view, chain, one), tables.lives(chain)]
    if chain.fit:
        parts.append(tables.rates_and_counts(chain))
    elif chain.warnings:
        parts.append(notice(" ".join(chain.warnings), Tone.WARNING))
    parts.append(tables.assets(view, chain, outlooks))
    if found:
        parts.append(tables.discharges(view, kind))
    return stack(*parts)


def supposed(view: View, asset: str, kind: str, found: int, wait: float | None) -> list[Any]:
    """The forecast after an inspection that finds a state `wait` from now, in the rates' unit."""
    chain, one = kind_chain(view, kind), state_outlooks(view, kind)[asset]
    if wait is None:
        raise WearlineError("Say how long it is until the inspection.")
    case = what_if(chain, one, found, wait * chain.per.length)
    assert chain.scale is not None and case.after.lifetime is not None
    name, after = chain.scale.states[found], case.after
    odds = f"The chance of this finding is {percent(case.chance)}."
    if found == chain.scale.failed:
        text = f"Its life would be over. {odds}"
    else:
        text = (
            f"Failure would probably follow {after.time_text(after.range[1], preposition=True)}; "
            f"90 %: {after.range_text}. Inspect again within "
            f"{one.scale.duration(wait_to_inspect(view, after))}. {odds}"
        )
    curves = state_figures.what_if_curves(
        one.scale.axis(case.times),
        case.failed_now,
        case.failed_after,
        name,
        one.scale.axis_title,
    )
    return [html.P(text, className="states-finding"), graph(curves, height=230)]


def _answer(view: View, chain: KindChain, one: Outlook) -> Any:
    seen = chain.latest.get(one.asset)
    if seen is None or chain.scale is None:
        return answer(one.sentence)
    found, failed = _quoted(one.band), _quoted(chain.scale.states[-1])
    details = [f"The last inspection, {one.scale.at(one.origin)}, found it in state {found}."]
    sentence = one.sentence.replace("the end of its life", f"state {failed}")
    if one.status == "past_limit":
        sentence = f"{one.label} has reached the failed state, {failed}."
    if one.over and chain.fit and not chain.problem:
        low, median, high = in_service(chain, one)[0].range
        if np.isfinite(high):
            least, most = one.scale.duration(low), one.scale.duration(high)
            span = f"{least.removesuffix(' ' + most.partition(' ')[2])} to {most}"
            sentence += f" A new one will probably last {one.scale.duration(median)}; 90 %: {span}."
    if view.plant.kind(chain.name).model != "markov":
        sentence = f"By its band alone, {sentence}"
        details.append(
            "Other pages use the wear model, which also sees its level and trend: "
            + outlook(view, one.asset).sentence
        )
    elif due := tables.due(view, one).text:
        tolerance = percent(view.info.tolerance)
        details.append(
            f"The next one is overdue: the chance that it has failed unseen is over {tolerance}."
            if due == tables.OVERDUE
            else f"Next inspection: {due}, to keep the chance of unseen failure under {tolerance}."
        )
    graded = view.plant.kind_of(one.asset).model == "markov"
    return answer(sentence, [" ".join(details), " ", record_link(view, one) if graded else None])


def _quoted(state: str) -> str:
    return state if len(state) == 1 or state.isdigit() else f"“{state}”"


def _diagram(chain: KindChain, asset: str) -> Any:
    assert chain.fit is not None
    scale, states = chain.fit.scale, [chain.state_of(name) for name in chain.latest]
    captions = [count(states.count(at), "asset") for at in range(scale.size)]
    arrows = [(*rate.move, tables.rate_text(rate, chain)) for rate in chain.fit.rates]
    picture = state_figures.state_diagram(scale.states, captions, arrows, chain.state_of(asset))
    height = state_figures.diagram_height(arrows)
    return card(
        f"States of {chain.name}, with rates per {chain.per.name}",
        graph(picture, height=height, config={"displayModeBar": False}),
    )


def _pictures(view: View, chain: KindChain, one: Outlook) -> Any:
    assert chain.fit is not None
    scale, time = chain.fit.scale, one.scale
    one, state = in_service(chain, one)
    durations = ahead(chain, state, one.elapsed)
    picture = state_figures.state_probabilities(
        time.axis(time.after(one.origin, durations)),
        chain.fit.life(state).state_probabilities(durations),
        scale.states,
        time.axis_title,
        time.axis(one.now)[0] if one.elapsed > durations[-1] / 50 else None,
    )
    found = min(state + 1, scale.failed - 1)
    due = np.clip(wait_to_inspect(view, one) - one.elapsed, 0, durations[-1])
    wait = float(number(due / chain.per.length, 2).replace(",", ""))
    inspected = one.last_reading is not None
    since = "from now" if time.dated else "after the last" if inspected else "from new"
    controls = toolbar(
        field("It finds the state", select(Ids.FOUND, dict(enumerate(scale.states)), str(found))),
        field(
            f"{chain.per.plural.capitalize()} {since}",
            number_input(Ids.WAIT, wait, min=0, debounce=400),
            width=150,
        ),
    )
    outcome = html.Div(supposed(view, one.asset, chain.name, found, wait), id=Ids.WHAT_IF)
    return columns(
        card(
            f"State probabilities of {one.label}",
            graph(picture, height=320),
            hint("These include the uncertainty of the rates."),
        ),
        card(f"What if the next inspection of {one.label} finds…", controls, outcome),
        widths=(6, 5),
    )
