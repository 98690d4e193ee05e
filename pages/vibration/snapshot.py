"""One snapshot: its waveform, spectrum and envelope spectrum, and the direction hints."""

from enum import StrEnum
from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from wearline.components import controls
from wearline.components import vibration_figures as figures
from wearline.components.controls import field, number_input
from wearline.components.graph import graph
from wearline.components.layout import answer, card, columns, hint, stack, toolbar
from wearline.models.vibration.directions import DIRECTIONS
from wearline.models.vibration.picture import SnapshotPicture
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.editing import version_of
from wearline.services.roles import Role
from wearline.services.vibration import diagnosis, snapshots
from wearline.services.view import View

_BEARING = {
    "elements": "Rolling elements",
    "element_diameter": "Element diameter",
    "pitch_diameter": "Pitch diameter",
    "contact_angle": "Contact angle (°)",
}


class Ids(StrEnum):
    ASSET = "vibration-snapshot-asset"
    ANSWER = "vibration-snapshot-answer"
    NUMBER = "vibration-snapshot"
    CHANNEL = "vibration-channel"
    LOW = "vibration-band-low"
    HIGH = "vibration-band-high"
    WAVEFORM = "vibration-waveform"
    SPECTRUM = "vibration-spectrum"
    ENVELOPE = "vibration-envelope"
    LEVEL = "vibration-level"
    ALLOWED = "vibration-allowed"
    HINTS = "vibration-hints"
    RATE = "vibration-rate"
    RPM = "vibration-rpm"
    UNIT = "vibration-unit"
    BEARING = "vibration-bearing"
    DIRECTION = "vibration-direction"
    SAVE = "vibration-save-machine"
    SEEN = "vibration-machine-seen"


def layout(view: View, asset: str) -> Any:
    kind_name, blob = view.plant.asset(asset).kind or "", diagnosis.snapshot_at(view, asset, None)
    size, names = len(snapshots.visible(view, asset)), blob.details["channels"]
    channel = min(snapshots.setting_of(view, kind_name).channel, len(names))
    shown = diagnosis.picture(view, blob)
    waveform, spectrum, envelope = _figures(shown)
    slider = controls.slider(Ids.NUMBER, 1, max(size, 2), 1, size, disabled=size < 2)
    band: dict[str, Any] = {"min": 0, "placeholder": "Automatic", "debounce": 500}
    channels = {str(number): name for number, name in enumerate(names, 1)}
    return stack(
        html.Div(_answer(view, blob, shown), id=Ids.ANSWER),
        toolbar(
            field("Snapshot", slider, width=370),
            field("Channel", controls.select(Ids.CHANNEL, channels, str(channel))),
            field("Band from (Hz)", number_input(Ids.LOW, **band), width=120),
            field("Band to (Hz)", number_input(Ids.HIGH, **band), width=120),
        ),
        columns(
            card("Waveform", graph(waveform, Ids.WAVEFORM, 160)),
            card("Spectrum", graph(spectrum, Ids.SPECTRUM, 160)),
        ),
        card(
            "Envelope spectrum", graph(envelope, Ids.ENVELOPE, "clamp(200px, 100vh - 530px, 400px)")
        ),
        columns(_machine_card(view, kind_name, names), _direction_card(view, blob)),
        dcc.Store(id=Ids.ASSET, data=asset),
    )


def _figures(shown: SnapshotPicture) -> tuple[Any, Any, Any]:
    builders = (figures.waveform_figure, figures.spectrum_figure, figures.envelope_figure)
    waveform, spectrum, envelope = (build(shown) for build in builders)
    return waveform, spectrum, envelope


def _answer(view: View, blob: Any, shown: SnapshotPicture) -> Any:
    scale = view.plant.kind_of(blob.asset).scale
    rate = f" at {shown.rate:,g} Hz" if shown.rate else ""
    return answer(
        diagnosis.defect_sentence(shown),
        f"{blob.name}, taken {scale.at(blob.time, 0)}: {shown.samples.size:,} samples{rate}.",
    )


def _machine_card(view: View, kind_name: str, channels: list[str]) -> Any:
    setting = snapshots.setting_of(view, kind_name)
    bearing = dict(setting.bearing or {})
    directions = {"none": "Not known", **{name: name.capitalize() for name in DIRECTIONS}}
    stated = [*setting.directions, *[""] * len(channels)]
    rate = number_input(Ids.RATE, setting.sample_rate, placeholder="From the files")
    return card(
        f"Machine and sensor of every {kind_name}",
        toolbar(
            field("Shaft speed (rpm)", number_input(Ids.RPM, setting.rpm), width=115),
            field("Sample rate (Hz)", rate, width=130),
            field("Sensor's unit", controls.text_input(Ids.UNIT, setting.unit), width=115),
        ),
        toolbar(
            *(
                field(
                    label, number_input({"type": Ids.BEARING, "key": k}, bearing.get(k)), width=110
                )
                for k, label in _BEARING.items()
            )
        ),
        toolbar(
            *(
                field(
                    f"Direction of {name}",
                    controls.select(
                        {"type": Ids.DIRECTION, "n": n}, directions, stated[n] or "none"
                    ),
                )
                for n, name in enumerate(channels)
            )
        ),
        dcc.Store(id=Ids.SEEN, data=version_of(setting)),
        tools=controls.button("Save", Ids.SAVE, primary=True, needs="engineer"),
    )


def _direction_card(view: View, blob: Any) -> Any:
    found = diagnosis.direction_levels(view, blob)
    unit = snapshots.setting_of(view, view.plant.asset(blob.asset).kind).unit
    inputs = (
        field(
            f"{name.capitalize()} ({unit})",
            number_input({"type": Ids.LEVEL, "key": name}, found.levels.get(name), min=0),
            width=110,
        )
        for name in DIRECTIONS
    )
    return card(
        "Direction hints",
        html.P(
            html.Strong(
                " ".join(diagnosis.direction_sentences(found.levels, found.allowed)), id=Ids.HINTS
            ),
            role="status",
        ),
        toolbar(*inputs),
        field(f"Excess above ({unit})", number_input(Ids.ALLOWED, found.allowed, min=0), width=110),
        hint(
            "For a horizontal shaft. The levels are this snapshot's RMS, at the first five "
            "multiples of the shaft's speed where that is given. Type in any that you measured by "
            "hand. Nothing here is saved."
        ),
    )


def callbacks(wire: Wiring) -> None:
    asset, number = State(Ids.ASSET, "data"), Input(Ids.NUMBER, "value")
    levels = {"type": Ids.LEVEL, "key": ALL}

    @wire.reads(
        Output(Ids.ANSWER, "children"),
        *(Output(id, "figure") for id in (Ids.WAVEFORM, Ids.SPECTRUM, Ids.ENVELOPE)),
        number,
        *(Input(id, "value") for id in (Ids.CHANNEL, Ids.LOW, Ids.HIGH)),
        REFRESH,
        asset,
        inline=True,
        prevent_initial_call=True,
    )
    def draw(view: View, at: int, channel: str, low: Any, high: Any, _: Any, asset: str) -> Any:
        blob = diagnosis.snapshot_at(view, asset, at)
        shown = diagnosis.picture(view, blob, int(channel), (low, high))
        return _answer(view, blob, shown), *_figures(shown)

    @wire.reads(
        Output(levels, "value"),
        Output(Ids.ALLOWED, "value"),
        number,
        Input(Ids.SEEN, "data"),
        asset,
        prevent_initial_call=True,
    )
    def fill_levels(view: View, at: int, _: str, asset: str) -> Any:
        found = diagnosis.direction_levels(view, diagnosis.snapshot_at(view, asset, at))
        return [found.levels.get(name) for name in DIRECTIONS], found.allowed

    @wire.reads(
        Output(Ids.HINTS, "children"),
        Input(levels, "value"),
        Input(Ids.ALLOWED, "value"),
        prevent_initial_call=True,
    )
    def give_hints(view: View, values: list, allowed: float | None) -> str:
        by_direction = dict(zip(DIRECTIONS, values, strict=True))
        return " ".join(diagnosis.direction_sentences(by_direction, allowed))

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.SEEN, "data"),
        Input(Ids.SAVE, "n_clicks"),
        *(State(id, "value") for id in (Ids.RPM, Ids.RATE, Ids.UNIT)),
        State({"type": Ids.BEARING, "key": ALL}, "value"),
        State({"type": Ids.DIRECTION, "n": ALL}, "value"),
        State(Ids.SEEN, "data"),
        asset,
    )
    def save(view: View, _: int, rpm: Any, rate: Any, unit: str, *more: Any) -> str:
        bearing, directions, seen, asset = more
        saved = diagnosis.save_machine(
            view,
            view.plant.asset(asset).kind or "",
            seen,
            dict(zip(_BEARING, bearing, strict=True)),
            rpm=rpm,
            sample_rate=rate,
            unit=(unit or "").strip(),
            directions=["" if name == "none" else name for name in directions],
        )
        notify("The machine's details are saved.")
        return version_of(saved)
