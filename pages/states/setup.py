"""The forms that name a kind's states, type its rates, and apply the partial-discharge preset."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Input, Output, State, ctx, dcc, html

from wearline.components.controls import button, field, number_input, segments, select, text_input
from wearline.components.layout import fold, hint, stack, toolbar
from wearline.models.states.partial_discharge import EDGES
from wearline.models.states.scale import Scale
from wearline.models.wording import listing
from wearline.pages.states.ids import Ids
from wearline.pages.states.typed_lists import numbers, words
from wearline.pages.wiring import Wiring, notify
from wearline.services.roles import Role
from wearline.services.states import setup
from wearline.services.states.chains import KindChain, kind_chain, states_of
from wearline.services.states.gradings import edges_of, has_states, is_banded, is_worded
from wearline.services.view import View


def forms(view: View, kind: str, opened: str = "") -> Any:
    """`opened` is the id of the button that was just used, whose form stays open."""
    chain = kind_chain(view, kind) if has_states(view, kind) else None
    unsettled = chain is None or bool(chain.problem or chain.order_note)
    # Bands need levels. Other kinds keep those fields unseen, so that one callback serves all.
    levels = not is_worded(view, kind) and view.plant.kind(kind).signal is not None
    preset = fold("Partial-discharge preset", *_preset(view, kind), open=opened == Ids.PRESET)
    return stack(
        dcc.Store(id=Ids.SEEN, data=setup.versions(view, kind)),
        fold(
            f"Set up the states of {kind}",
            *_states(view, kind, chain, levels),
            open=unsettled or opened == Ids.SAVE,
        ),
        html.Div(preset, hidden=not levels),
    )


def _states(view: View, name: str, chain: KindChain | None, levels: bool) -> list[Any]:
    kind, setting, scale = view.plant.kind(name), states_of(view, name), chain and chain.scale
    banded = is_banded(view, name)
    order = scale.states if scale else setting.order or [band.name for band in kind.bands]
    example = f"{scale.text((0, 1))}, {scale.text((1, 0))}" if scale else "1-2, 2-1"
    edges = ", ".join(f"{edge:.12g}" for edge in edges_of(kind)) if banded else ""
    bands = toolbar(
        field(
            f"Band edges{f' ({kind.unit})' if kind.unit else ''}",
            text_input(Ids.EDGES, edges),
            "The levels between the states, in the same order. Empty if the readings are grades.",
            width=560,
        ),
        dbc.Switch(
            id=Ids.FORECASTS,
            value=kind.model == "markov",
            label="With bands, use the states on every page, not the wear model",
        ),
    )
    return [
        toolbar(
            field("States, between commas", text_input(Ids.ORDER, ", ".join(order)), width=720),
            field(
                "Listed",
                segments(Ids.FIRST, {"best": "Best first", "worst": "Failed first"}, "best"),
            ),
        ),
        html.Div(bands, hidden=not levels),
        field(
            "Allowed transitions",
            text_input(Ids.TRANSITIONS, ", ".join(setting.transitions)),
            "Empty if wear moves one state at a time. To allow jumps or repairs, list every "
            f"transition, such as {example}.",
        ),
        dbc.Switch(
            id=Ids.EXACT,
            value=setting.exact_failures,
            label="A reading of the failed state gives the exact time of failure",
        ),
        *(
            _typed_rates(view, chain, scale)
            if chain and scale
            else [hint("Save the states to type rates.")]
        ),
        toolbar(button("Save states", Ids.SAVE, "check2", primary=True, needs="engineer")),
    ]


def _typed_rates(view: View, chain: KindChain, scale: Scale) -> list[Any]:
    stated = setup.stated_rates(view, chain.name, scale)
    fields = []
    for move in scale.moves:
        one, key = stated.get(move), scale.text(move)
        rate = number_input(
            {"type": Ids.RATE, "move": key}, one.rate if one else None, placeholder="fitted"
        )
        factor = number_input(
            {"type": Ids.FACTOR, "move": key}, one.factor if one else None, placeholder="1"
        )
        pair = html.Div(
            [html.Label(["Rate", rate]), html.Label(["×/÷", factor])], className="states-typed"
        )
        fields.append(field(scale.arrow(move), pair, width=250))
    return [
        hint(
            f"Type a rate per {chain.per.name} to use your own judgement: it is 1 over the mean "
            "stay. With ×/÷ 2 you are 95 % sure that it lies between half and twice that. "
            "Rates left empty are fitted."
        ),
        toolbar(*fields),
    ]


def _preset(view: View, kind: str) -> list[Any]:
    preset = setup.preset_of(view, kind)
    names = {name for asset in view.plant.of_kind(kind) for name in view.signals(asset)}
    choices = {"": "Not recorded"} | {
        n: n for n in sorted(names - {view.plant.kind(kind).signal or ""})
    }

    def signal(label: str, id: str, key: str) -> Any:
        return field(label, select(id, choices, getattr(preset, key, None) or ""), width=190)

    return [
        hint(
            f"For stator windings measured in nC: bands at {listing([f'{e:g}' for e in EDGES], 5)} "
            "nC, no use of a new winding's first six months, and a warning on a high plateau. "
            "Peak magnitudes in mV add the Qm percentile and a hint from their polarity."
        ),
        toolbar(
            field(
                "Rated voltage (kV)",
                number_input(Ids.RATED_KV, preset.rated_kv if preset else None),
                width=130,
            ),
            signal("Qm signal", Ids.QM, "qm"),
            signal("Positive pulses", Ids.POSITIVE, "positive"),
            signal("Negative pulses", Ids.NEGATIVE, "negative"),
            button(
                "Save" if preset else "Apply the preset", Ids.PRESET, primary=True, needs="engineer"
            ),
            button("Stop using it", Ids.NO_PRESET, needs="engineer", hidden=preset is None),
        ),
    ]


def callbacks(wire: Wiring) -> None:
    redrawn = Output(Ids.SETUP, "children", allow_duplicate=True)
    context = State(Ids.SUBJECT, "data"), State(Ids.SEEN, "data")
    each_rate = {"type": Ids.RATE, "move": ALL}

    @wire.writes(
        Role.ENGINEER,
        redrawn,
        Input(Ids.SAVE, "n_clicks"),
        *context,
        *(State(id, "value") for id in (Ids.ORDER, Ids.FIRST, Ids.EDGES, Ids.TRANSITIONS)),
        State(Ids.FORECASTS, "value"),
        State(Ids.EXACT, "value"),
        State(each_rate, "id"),
        State(each_rate, "value"),
        State({"type": Ids.FACTOR, "move": ALL}, "value"),
    )
    def save(view: View, _: int, about: dict, seen: dict, *values: Any) -> Any:
        order, first, edges, transitions, forecasts, exact, ids, rates, factors = values
        step = 1 if first == "best" else -1
        typed = zip((id["move"] for id in ids), rates, factors, strict=True)
        form = setup.StatesForm(
            words(order)[::step],
            numbers(edges, "The band edges")[::step],
            words(transitions),
            [(move, rate, 1 if f is None else f) for move, rate, f in typed if rate is not None],
            bool(forecasts),
            bool(exact),
        )
        dropped = setup.save_states(view, about["kind"], form, seen)
        gone = f" The rates typed for {listing(dropped)} no longer apply." if dropped else ""
        notify(f"The states are saved.{gone}")
        return forms(view.fresh().waiting(), about["kind"], Ids.SAVE)

    @wire.writes(
        Role.ENGINEER,
        redrawn,
        Input(Ids.PRESET, "n_clicks"),
        Input(Ids.NO_PRESET, "n_clicks"),
        *context,
        *(State(id, "value") for id in (Ids.RATED_KV, Ids.QM, Ids.POSITIVE, Ids.NEGATIVE)),
    )
    def use_preset(view: View, _: int, __: int, about: dict, seen: dict, *values: Any) -> Any:
        if ctx.triggered_id == Ids.NO_PRESET:
            setup.remove_preset(view, about["kind"])
            notify("The preset is off. The bands stay.")
        else:
            keys = ("rated_kv", "qm", "positive", "negative")
            given = {key: None if v == "" else v for key, v in zip(keys, values, strict=True)}
            setup.apply_preset(view, about["kind"], seen, **given)
            notify("The partial-discharge preset is saved.")
        return forms(view.fresh().waiting(), about["kind"], Ids.PRESET)
