"""Saving a kind's states from the form, and applying the partial-discharge preset."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wearline.data.settings.base import fingerprint
from wearline.data.settings.plant import Band, Kind
from wearline.data.settings.states import PartialDischarge, StatedRate, States
from wearline.models.errors import WearlineError
from wearline.models.states import partial_discharge
from wearline.models.states.bands import check_edges
from wearline.models.states.chain import Move
from wearline.models.states.scale import Scale
from wearline.services.states.chains import states_of
from wearline.services.states.gradings import is_worded
from wearline.services.view import View


@dataclass(frozen=True)
class StatesForm:
    """`order` runs from best to failed. With `edges` the states are bands of the signal, and
    `forecasts` says whether they, not a wear model, give the kind's forecasts.

    `rates` are (transition, rate, factor).
    """

    order: Sequence[str]
    edges: Sequence[float] = ()
    transitions: Sequence[str] = ()
    rates: Sequence[tuple[str, float, float]] = ()
    forecasts: bool = True
    exact_failures: bool = False


def versions(view: View, kind_name: str) -> dict[str, str]:
    """For a form to keep, and to hand back as `seen`."""
    classes = (Kind, States, PartialDischarge)
    return {cls.section: fingerprint(view.setting(cls, kind_name)) for cls in classes}


def preset_of(view: View, kind_name: str) -> PartialDischarge | None:
    return view.setting(PartialDischarge, kind_name)


def stated_rates(view: View, kind_name: str, scale: Scale) -> dict[Move, StatedRate]:
    """The typed rates that `scale` has a transition for."""
    found = {}
    for stated in states_of(view, kind_name).rates:
        with contextlib.suppress(WearlineError):
            found[scale.allowed_move(stated.transition)] = stated
    return found


def save_states(view: View, kind_name: str, form: StatesForm, seen: dict[str, str]) -> list[str]:
    """Returns the typed transitions that the new states no longer have, which are dropped."""
    kind, scale = view.plant.kind(kind_name), Scale.of(form.order, form.transitions)
    bands: tuple[Band, ...] = ()
    if form.edges:
        _require_levels(view, kind_name)
        bands = _bands(scale.states, form.edges)
    wear_model = "auto" if kind.model == "markov" else kind.model
    kind = kind.changed(bands=bands, model="markov" if form.forecasts or not bands else wear_model)
    if bands and kind.limit is None:
        kind = kind.changed(limit=form.edges[-1])
    rates, dropped = [], []
    for transition, rate, factor in form.rates:
        try:
            scale.allowed_move(transition)
        except WearlineError:
            dropped.append(transition)
        else:
            rates.append(StatedRate.of(transition=transition, rate=rate, factor=factor))
    states = States.of(
        order=() if bands else scale.states,
        transitions=tuple(map(scale.text, scale.moves)) if form.transitions else (),
        rates=rates,
        exact_failures=form.exact_failures,
    )
    with view.write() as transaction:
        transaction.save(kind_name, kind, seen=seen[Kind.section])
        transaction.save(kind_name, states, seen=seen[States.section])
    return dropped


def apply_preset(view: View, kind_name: str, seen: dict[str, str], **pulses: Any) -> None:
    """The first time, this sets the bands and the run-in period; a limit already set stays."""
    _require_levels(view, kind_name)
    kind = view.plant.kind(kind_name)
    if kind.unit.casefold() not in ("", "nc"):
        raise WearlineError(
            f"The preset's bands are in nC, and {kind_name} is measured in {kind.unit}. "
            "Type bands in that unit, or correct the unit on the Data page."
        )
    with view.write() as transaction:
        if preset_of(view, kind_name) is None:
            kind = kind.changed(
                bands=_bands(partial_discharge.STATES, partial_discharge.EDGES),
                unit="nC",
                direction="up",
                limit=partial_discharge.EDGES[-1] if kind.limit is None else kind.limit,
                run_in_days=partial_discharge.RUN_IN_DAYS,
            )
            if kind.bands != view.plant.kind(kind_name).bands:
                transaction.remove(States, kind_name)
            transaction.save(kind_name, kind, seen=seen[Kind.section])
        transaction.save(
            kind_name, PartialDischarge.of(**pulses), seen=seen[PartialDischarge.section]
        )


def remove_preset(view: View, kind_name: str) -> None:
    """The bands stay, as the kind's own."""
    with view.write() as transaction:
        transaction.remove(PartialDischarge, kind_name)
        transaction.save(kind_name, transaction.settings(Kind)[kind_name].changed(run_in_days=0))


def _require_levels(view: View, kind_name: str) -> None:
    if is_worded(view, kind_name):
        raise WearlineError(f"{kind_name} is graded in words, so it cannot be cut into bands.")


def _bands(names: Sequence[str], edges: Sequence[float]) -> tuple[Band, ...]:
    if len(edges) != len(names) - 1:
        raise WearlineError(
            f"{len(names)} states need {len(names) - 1} band edges, and there are {len(edges)}."
        )
    check_edges(edges)
    return tuple(Band(name=n, until=edge) for n, edge in zip(names, [*edges, None], strict=True))
