"""Which signals make an asset's index, and whether that index is its wear signal."""

from enum import StrEnum
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, set_props

from wearline.components.controls import button, field, multi_select, number_input, select
from wearline.components.layout import fold, hint, link_button, toolbar
from wearline.pages.health.common import ASSET, LATER, given
from wearline.pages.page import href
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.health import groups, saving, wear_signal
from wearline.services.roles import Role
from wearline.services.view import View


class Ids(StrEnum):
    SIGNALS = "health-inputs"
    RUNNING = "health-running"
    AT_LEAST = "health-at-least"
    SETTLE = "health-settle"
    WEIGHTS = "health-weights"
    WEIGHT = "health-weight"
    SAVE = "health-save-inputs"
    SEEN = "health-inputs-seen"
    WEAR = "health-wear"
    LIMIT = "health-limit"
    SWITCH = "health-switch-wear"


_ALWAYS = " "  # No signal can have this name.
_MOST_WEIGHTS = 60


def inputs_card(view: View, asset: str, open: bool) -> html.Details:
    running, own = groups.inputs_setting(view, asset).running, groups.usable_signals(view, asset)
    loads = {_ALWAYS: "Always"} | {
        name: f"While {name}" for name in groups.nearby_signals(view, asset)
    }
    signals = html.Div(
        [
            field(
                "Signals that feed the index",
                multi_select(Ids.SIGNALS, list(own), groups.feeding_signals(view, asset)),
            ),
            toolbar(
                field(
                    "The machine runs",
                    select(Ids.RUNNING, loads, running.signal if running else _ALWAYS),
                    width=220,
                ),
                field(
                    "is at least",
                    number_input(Ids.AT_LEAST, running.at_least if running else None),
                    width=140,
                ),
                field(
                    "Minutes to settle after a start",
                    number_input(Ids.SETTLE, running.settle_minutes if running else 0, min=0),
                ),
            ),
        ],
        className="stack" if own else "d-none",
    )
    return fold(
        "What the index is built from",
        signals,
        html.Div(_weights(view, asset), id=Ids.WEIGHTS),
        toolbar(
            button("Save inputs", Ids.SAVE, primary=True, needs="engineer"),
            hint(f"Applies to {groups.sharing(view, asset)}."),
        ),
        dcc.Store(id=Ids.SEEN, data=saving.inputs_version(view, asset)),
        open=open,
    )


def _weights(view: View, asset: str) -> list[Any]:
    stated = groups.inputs_setting(view, asset).weights
    parts = (groups.weight_name(view, part) for part in groups.parts(view, asset))
    names = dict.fromkeys([*groups.feeding_signals(view, asset), *parts])
    if not names:
        return []
    if len(names) > _MOST_WEIGHTS:
        return [hint("There are too many inputs to weigh here: give weights in the plant file.")]
    boxes = (
        field(name, number_input({"type": Ids.WEIGHT, "name": name}, stated.get(name, 1), min=0))
        for name in names
    )
    return [hint("Weights, for the weighted mean and the logarithmic scores:"), toolbar(*boxes)]


def wear_card(view: View, asset: str) -> html.Details | None:
    if not asset or view.plant.children(asset):
        return None
    return fold("Use the index as a wear signal", html.Div(_wear(view, asset), id=Ids.WEAR))


def _wear(view: View, asset: str) -> list[Any]:
    name, kind = view.plant.asset(asset).kind, view.plant.kind_of(asset)
    if name is None:
        return [
            html.P("Assets of one kind share a forecast model, so give this one a kind first."),
            link_button("Go to the assets", href(view, "data", tab="assets", asset=asset)),
        ]
    in_use = kind.source == "health"
    text = (
        f'The remaining life of every "{name}" is forecast from its daily mean index.'
        if in_use
        else f'The daily mean index can be the wear signal of every "{name}". That suits an index '
        "that climbs over months, not one that only flares before a fault."
    )
    if kind.signal and not in_use:
        text += f" It would take the place of {kind.signal}, until you switch back."
    limit = number_input(Ids.LIMIT, kind.limit if in_use else 1, disabled=in_use)
    action = "Switch back" if in_use else "Use as the wear signal"
    forecast = link_button("See the remaining life", href(view, "remaining-life", asset=asset))
    return [
        html.P(text),
        toolbar(
            field("Limit of the index", limit, width=130),
            button(action, Ids.SWITCH, needs="engineer"),
            forecast if in_use else None,
        ),
    ]


def callbacks(wire: Wiring) -> None:
    @wire.writes(
        Role.ENGINEER,
        Output(Ids.WEIGHTS, "children"),
        Input(Ids.SAVE, "n_clicks"),
        ASSET,
        *(State(id, "value") for id in (Ids.SIGNALS, Ids.RUNNING, Ids.AT_LEAST, Ids.SETTLE)),
        State({"type": Ids.WEIGHT, "name": ALL}, "value"),
        State(Ids.SEEN, "data"),
    )
    def save(view: View, _: int, asset: str, *values: Any) -> Any:
        signals, load, at_least, settle, _, seen = values
        running = {"signal": load, "at_least": at_least, "settle_minutes": settle or 0}
        boxes = next(state for state in ctx.states_list if isinstance(state, list))
        weights = {box["id"]["name"]: given(box.get("value"), "each weight") for box in boxes}
        saving.save_inputs(
            view, asset, signals or [], None if load == _ALWAYS else running, weights, seen
        )
        set_props(Ids.SEEN, {"data": saving.inputs_version(view.fresh(), asset)})
        notify(f"The inputs are saved for {groups.sharing(view, asset)}.")
        return _weights(view, asset)

    @wire.writes(Role.ENGINEER, Input(Ids.SWITCH, "n_clicks"), ASSET, State(Ids.LIMIT, "value"))
    def switch(view: View, _: int, asset: str, limit: float | None) -> None:
        kind = groups.group_of(view, asset)
        if view.plant.kind(kind).source == "health":
            wear_signal.stop_using_index(view, kind)
        else:
            wear_signal.use_index(view, kind, limit)

    @wire.reads(Output(Ids.WEAR, "children"), REFRESH, ASSET, **LATER)
    def show_wear(view: View, _: Any, asset: str) -> Any:
        return _wear(view, asset)
