"""The tables of the Condition states page."""

from typing import Any

import numpy as np
from dash import html

from wearline.components.graph import graph
from wearline.components.layout import card, columns, hint
from wearline.components.state_figures import observed_and_expected
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.states.fit import Rate
from wearline.models.timescale import YEAR_DAYS
from wearline.models.wording import count, number
from wearline.pages.page import href
from wearline.pages.states.ids import Ids
from wearline.services.outlook import Outlook
from wearline.services.states.chains import KindChain
from wearline.services.states.discharge import discharge
from wearline.services.states.prospects import state_rows, wait_to_inspect
from wearline.services.view import View

OVERDUE = "overdue"
_LEAST_EXPECTED = 0.5


def rate_text(rate: Rate, chain: KindChain) -> str:
    """The estimate, or the one bound that there is."""
    if rate.value is None:
        return "unknown"
    if rate.value == 0:
        return f"< {number(rate.high * chain.per.length, 2)}"
    if np.isinf(rate.value):
        return f"> {number(rate.low * chain.per.length, 2)}"
    return number(rate.value * chain.per.length)


def due(view: View, one: Outlook) -> Cell:
    """The next inspection."""
    if one.lifetime is None or one.over:
        return Cell("")
    wait = wait_to_inspect(view, one)
    if wait < one.elapsed:
        return Cell(OVERDUE, wait - one.elapsed, tone=Tone.WARNING)
    if not wait < one.furthest:
        return Cell(one.time_text(wait), wait - one.elapsed)
    # A deadline is never rounded to the year, which could make it months too late.
    within = 1 if wait - one.elapsed < YEAR_DAYS / 2 else YEAR_DAYS
    return Cell(one.scale.moment(one.scale.after(one.origin, wait), within), wait - one.elapsed)


def lives(chain: KindChain) -> Any:
    unit = chain.per.length
    rows: list[Row] = []
    for at, state in enumerate(state_rows(chain)):
        stay, life = state.stay / unit, state.life / unit
        rows.append(
            [
                Cell(state.name, at),
                *chain.ranges[at : at + 1],
                _rounded(stay[0]),
                _span(stay[1], stay[2]),
                _rounded(life[1]),
                _span(life[0], life[2]),
                _rounded(state.mean_life / unit),
            ]
        )
    heads = [
        Column("State", 185),
        *([Column("Band", 100)] if chain.ranges else []),
        Column("Mean stay", 80, numeric=True),
        Column("Stay, 95 % interval", 105, numeric=True),
        Column("Median life", 80, numeric=True, hint="From this state until failure"),
        Column("Life, 90 % range", 105, numeric=True),
        Column("Mean life", 80, numeric=True, hint="With the uncertainty of the rates included"),
    ]
    return card(
        f"Stay in each state and life from it, in {chain.per.plural}", table(Ids.LIVES, heads, rows)
    )


def rates_and_counts(chain: KindChain) -> Any:
    assert chain.fit is not None and chain.steps is not None
    fit, unit = chain.fit, chain.per.length
    rows: list[Row] = [
        [
            Cell(fit.scale.short_arrow(rate.move), at),
            Cell(rate_text(rate, chain), rate.value),
            _span(rate.low * unit, rate.high * unit),
            rate.basis,
        ]
        for at, rate in enumerate(fit.rates)
    ]
    longest = max(len(fit.scale.short_arrow(move)) for move in fit.scale.moves)
    heads = [
        Column("Transition", min(max(110, 6 * longest + 25), 265)),
        Column("Rate", 75, numeric=True),
        Column("95 % interval", 115, numeric=True),
        Column("Basis", 85),
    ]
    pairs = int(chain.steps.counts.sum())
    footing = f"From {count(pairs, 'pair')} of successive inspections."
    if fit.log_likelihood is not None:
        footing += f" Log-likelihood {number(fit.log_likelihood, 6)}."
    if not chain.problem and any(rate.basis not in ("fitted", "typed") for rate in fit.rates):
        footing += (
            " Where the inspections leave a rate open, forecasts take it to be like the others, "
            "within a factor of 20. Type it in if you know better."
        )
    rates = card(
        f"Rates per {chain.per.name}",
        table(Ids.RATES, heads, rows),
        hint(footing),
        *(notice(warning, Tone.WARNING) for warning in chain.warnings),
    )
    return columns(rates, _counts(chain), widths=(8, 7)) if pairs and not chain.problem else rates


def assets(view: View, chain: KindChain, outlooks: dict[str, Outlook]) -> Any:
    rows: list[Row] = [
        [
            Cell(one.label, href=href(view, "states", asset=one.asset)),
            Cell(one.band, chain.state_of(one.asset), tone=Tone.ALARM if one.over else None),
            Cell(seen.place if (seen := chain.latest.get(one.asset)) else "", one.last_reading),
            Cell(one.likely_text, 0 if one.over else one.range[1] - one.elapsed),
            one.range_text,
            due(view, one),
        ]
        for one in outlooks.values()
    ]
    heads: list[Column | str] = [
        "Asset",
        Column("State", 185),
        "Last inspection",
        Column("Likely failure", 160),
    ]
    heads += [Column("90 % range", 160), "Inspect by"]
    if view.plant.kind(chain.name).model != "markov":
        # The next inspection is Fleet's to give, from the wear model.
        rows, heads = [row[:-1] for row in rows], heads[:-1]
        return card("Assets, by their band alone", table(Ids.ASSETS, heads, rows, most_rows=8))
    return card("Assets", table(Ids.ASSETS, heads, rows, most_rows=8))


def discharges(view: View, kind: str) -> Any:
    rows: list[Row] = []
    for asset in view.plant.of_kind(kind):
        found = discharge(view, asset)
        assert found is not None
        rank = found.rank
        rows.append(
            [
                view.plant.label(asset),
                Cell("Yes: inspect", tone=Tone.WARNING) if found.plateau else "No",
                found.qm,
                Cell(f"{rank.standing}, {rank.voltage_class}", rank.percentile) if rank else "",
                found.polarity or "Both polarities are not recorded.",
            ]
        )
    heads = [
        Column("Asset", 90),
        Column("High plateau", 105, hint="A high level that has stopped rising is no comfort"),
        Column("Qm (mV)", 85, numeric=True),
        Column("Among air-cooled stators", 220, hint="Needs Qm and the rated voltage"),
        Column("Polarity", 540),
    ]
    return card("Partial discharge", table(Ids.DISCHARGE, heads, rows, most_rows=8))


def _counts(chain: KindChain) -> Any:
    assert chain.fit is not None and chain.steps is not None
    observed, expected = chain.fit.counts(chain.steps)
    shown = (observed > 0) | (expected >= _LEAST_EXPECTED)
    labels = [chain.fit.scale.short_arrow((origin, end)) for origin, end in np.argwhere(shown)]
    observed, expected = observed[shown], expected[shown]
    rows: list[Row] = [
        [Cell(label, at), int(observed[at]), Cell(f"{expected[at]:,.1f}", expected[at])]
        for at, label in enumerate(labels)
    ]
    heads = [
        Column("Change", 200),
        Column("Observed", numeric=True),
        Column("Expected", numeric=True),
    ]
    return card(
        "Observed and expected counts",
        graph(observed_and_expected(labels, observed, expected), height=80 + 17 * len(labels)),
        html.Details([html.Summary("As a table"), table(Ids.COUNTS, heads, rows)]),
    )


def _rounded(value: float) -> Cell:
    return Cell(number(value), value)


def _span(low: float, high: float) -> Cell:
    if np.isinf(low) or (low == 0 and np.isinf(high)):
        return Cell("")
    if np.isinf(high):
        return Cell(f"{number(low, 2)} or more", low)
    return Cell(
        "taken as exact"
        if np.isclose(low, high, atol=0)
        else f"{number(low, 2)} to {number(high, 2)}",
        low,
    )
