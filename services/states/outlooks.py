"""Outlooks of a kind whose lives end in a failed condition state."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from wearline.data.store.records import Readings
from wearline.models.derived_lifetimes import Reached
from wearline.services.lives import kind_readings
from wearline.services.outlook import Outlook
from wearline.services.states.chains import KindChain, kind_chain, states_of
from wearline.services.states.discharge import discharge_notes
from wearline.services.states.gradings import edges_of, grade_names, is_banded
from wearline.services.view import View

__all__ = ["discharge_notes", "forecast", "grade_axis", "revision"]


def revision(view: View, kind_name: str) -> Hashable:
    return states_of(view, kind_name)


def forecast(view: View, kind_name: str, bare: dict[str, Outlook]) -> dict[str, Outlook]:
    chain = kind_chain(view, kind_name)
    limit = edges_of(view.plant.kind(kind_name))[-1] if chain.ranges else None
    new_life = chain.fit.life(0) if chain.fit and not chain.problem else None
    return {
        asset: _from_state(replace(one, limit=limit, new_life=new_life), chain)
        for asset, one in bare.items()
    }


def grade_axis(view: View, kind_name: str) -> tuple[tuple[str, ...], dict[str, Readings]] | None:
    """The states, best first, and each asset's readings as positions among them.

    None where the readings are levels, or their order is not known.
    """
    scale = None if is_banded(view, kind_name) else kind_chain(view, kind_name).scale
    if scale is None:
        return None
    found = {}
    for asset, readings in kind_readings(view, kind_name).items():
        grades = grade_names(view, asset, readings.values.tolist())
        positions = np.array([scale.find(grade) for grade in grades], dtype=float)
        found[asset] = Readings(readings.times, positions)[~np.isnan(positions)]
    return scale.states, found


def _from_state(one: Outlook, chain: KindChain) -> Outlook:
    seen, state, scale = chain.latest.get(one.asset), chain.state_of(one.asset), chain.scale
    if seen is None:
        return one
    order_note = chain.order_note and f"{chain.order_note} See the Condition states page."
    notes = (*one.notes, *filter(None, [order_note, chain.problem]))
    one = replace(one, level=one.level if chain.ranges else None, band=seen.grade, notes=notes)
    if scale is None:
        return replace(one, status="no_fit", reason="the order of its states is not known")
    if state is None:
        return replace(one, status="no_fit", reason=f'"{seen.grade}" is not a known grade')
    one = replace(one, band=scale.states[state], used=state / scale.failed)
    if state == scale.failed:
        since = chain.since[one.asset].place
        reason = f"past limit since {'' if one.scale.dated else 'age '}{since}"
        return replace(one, basis="states", status="past_limit", reason=reason, lifetime=Reached())
    if chain.fit is None:
        return replace(one, status="too_few_readings", reason="too few inspections")
    if chain.problem:
        return replace(one, status="no_trend", reason="too few changes of state")
    if any(
        rate.basis in ("never seen", "unknown")
        for rate in chain.fit.rates
        if rate.move[1] == rate.move[0] + 1 > state
    ):
        borrowed = (
            "No asset has been seen to leave some of the states ahead, so the forecast is rough."
        )
        one = replace(one, notes=(*one.notes, borrowed))
    return replace(one, basis="states", status="ok", reason="", lifetime=chain.fit.life(state))
