"""What a kind learns from: earlier lives that failed, and the signals that are fused."""

from collections import Counter
from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html, set_props

from wearline.components.controls import button, field, multi_select, upload
from wearline.components.layout import answer, card, columns, hint, link_button, stack, toolbar
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.wording import count, listing
from wearline.pages.page import href
from wearline.pages.shell import own_plant_prompt
from wearline.pages.validation.tables import share
from wearline.pages.wiring import Wiring, notify
from wearline.services.editing import version_of
from wearline.services.fits import has_wear_model
from wearline.services.importing.uploads import decoded
from wearline.services.learning import earlier_lives, fused_signal
from wearline.services.learning.fused_signal import FusionSetup
from wearline.services.roles import Role
from wearline.services.view import View


class Ids(StrEnum):
    BODY = "validation-learning"
    SHOWN = "validation-learning-shown"
    UPLOAD = "validation-upload"
    SIGNALS = "validation-signals"
    CONDITIONS = "validation-conditions"
    USE = "validation-fuse"
    STOP = "validation-stop-fusing"


def layout(view: View, kind_name: str) -> Any:
    return html.Div(_body(view, kind_name), id=Ids.BODY)


def _body(view: View, kind_name: str) -> Any:
    setup = fused_signal.setup(view, kind_name)
    return stack(
        _answer(view, kind_name, setup),
        notice(setup.problem, Tone.WARNING) if setup.problem else None,
        columns(_earlier_lives(view, kind_name), _fusion(view, kind_name, setup), widths=(2, 3)),
        dcc.Store(id=Ids.SHOWN, data=[kind_name, version_of(setup.saved)]),
    )


def _answer(view: View, kind_name: str, setup: FusionSetup) -> Any:
    kind = view.plant.kind(kind_name)
    if setup.shares:
        regimes = f", in {setup.regimes} operating regimes" if setup.regimes > 1 else ""
        return answer(
            f"{kind_name} is forecast from {count(len(setup.shares), 'fused signal')}{regimes}.",
            f"The indicator is learned from {count(setup.lives, 'life', 'lives')} that failed. It "
            "runs from about 0 when new to about 1 at failure.",
        )
    offer = "With lives that ended in failure, it can be forecast from several signals, and needs "
    offer += "no limit."
    if setup.in_use:
        return answer(f"{kind_name} has no forecast, because its signals cannot be fused.")
    if not has_wear_model(kind) and kind.model != "markov":
        return answer(f"{kind_name} has no wear signal yet.", offer)
    derived = {"health": "its health index", "vibration": "its vibration"}
    signal = derived.get(kind.source) or (f'"{kind.signal}"' if kind.signal else "its states")
    return answer(f"{kind_name} is forecast from {signal} alone.", offer)


def _earlier_lives(view: View, kind_name: str) -> Any:
    if view.simulated:
        return own_plant_prompt("Files of earlier lives")
    files = Counter(life.file for life in earlier_lives.stored(view, kind_name))
    listed = [
        html.Ul([html.Li(f"{file}: {count(n, 'life', 'lives')}") for file, n in files.items()]),
        hint("To take a file out, undo its import on ", dcc.Link("Data", href(view, "data")), "."),
    ]
    return card(
        "Earlier lives",
        html.P(
            "Rig tests or retired machines, each of which failed at its last row. The kind learns "
            "from them, but they do not join the fleet."
        ),
        html.Div(upload(Ids.UPLOAD, "Drop a file of failed lives"), className="needs-engineer"),
        hint(
            "Use the same columns as in the kind's readings. The plant's own assets need no file: "
            "their recorded failures count already."
        ),
        *(listed if files else []),
    )


def _fusion(view: View, kind_name: str, setup: FusionSetup) -> Any:
    if setup.chosen is None:
        return card("Fused signals", html.P("These assets have no signals that are numbers."))
    signals = multi_select(Ids.SIGNALS, setup.signals, list(setup.chosen.signals))
    conditions = multi_select(
        Ids.CONDITIONS, setup.conditions, list(setup.chosen.conditions), placeholder="None"
    )
    use = "Save" if setup.in_use else "Forecast from these signals"
    first = view.plant.of_kind(kind_name)[0]
    return card(
        "Fused signals",
        field("Signals", signals, "Those that show no wear are left out by themselves."),
        field(
            "Operating conditions", conditions, "Such as load or speed. Their effect is removed."
        ),
        toolbar(
            button(use, Ids.USE, primary=True, needs="engineer"),
            link_button("See the forecasts", href(view, "degradation", asset=first))
            if setup.shares
            else None,
            button("Stop fusing", Ids.STOP, needs="engineer", hidden=not setup.in_use),
        ),
        *(_shares(setup) if setup.shares else []),
    )


def _shares(setup: FusionSetup) -> list[Any]:
    assert setup.chosen is not None
    rows: list[Row] = [
        [name, Cell(share(part), part, bar=min(max(part, 0.0), 1.0))]
        for name, part in sorted(setup.shares.items(), key=lambda item: -item[1])
    ]
    part = Column("Part in the indicator", 150, True, "Below 0, it corrects the other signals")
    idle = [name for name in setup.chosen.signals if name not in setup.shares]
    return [
        table("validation-shares", [Column("Signal", 200), part], rows, most_rows=7),
        hint(f"Left out for showing no wear: {listing(idle, 12)}.") if idle else None,
    ]


def callbacks(wire: Wiring) -> None:
    body, shown = Output(Ids.BODY, "children", allow_duplicate=True), State(Ids.SHOWN, "data")
    dropped = Input(Ids.UPLOAD, "contents"), State(Ids.UPLOAD, "filename")
    chosen = State(Ids.SIGNALS, "value"), State(Ids.CONDITIONS, "value")

    @wire.writes(Role.ENGINEER, body, *dropped, shown)
    def add_lives(view: View, contents: str, name: str, which: list[str]) -> Any:
        from wearline.services.learning import earlier_life_files

        set_props(Ids.UPLOAD, {"contents": None})
        notify(earlier_life_files.add(view, which[0], decoded([name], [contents])[0]))
        return _body(view.fresh(), which[0])

    @wire.writes(Role.ENGINEER, body, Input(Ids.USE, "n_clicks"), *chosen, shown)
    def fuse(view: View, _: int, signals: list, conditions: list, which: list[str]) -> Any:
        fused_signal.use_fusion(view, which[0], signals or [], conditions or [], seen=which[1])
        notify(f"{which[0]} is now forecast from these signals.")
        return _body(view.fresh(), which[0])

    @wire.writes(Role.ENGINEER, body, Input(Ids.STOP, "n_clicks"), shown)
    def stop(view: View, _: int, which: list[str]) -> Any:
        fused_signal.stop_using_fusion(view, which[0])
        notify(f"{which[0]} is forecast as it was before.")
        return _body(view.fresh(), which[0])
