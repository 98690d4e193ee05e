"""A life test: its file, its law, and giving that law to a kind. The file is never stored."""

from enum import StrEnum
from typing import Any

from dash import ALL, Input, Output, State, dcc, html

from wearline.components import controls
from wearline.components.controls import field, number_input
from wearline.components.layout import card, columns, hint, link_button, stack, toolbar
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import Conditions
from wearline.pages.page import href
from wearline.pages.stress_life import findings
from wearline.pages.wiring import Wiring
from wearline.services.files import NeedsOption, ReadOptions
from wearline.services.importing.uploads import decoded
from wearline.services.roles import Role
from wearline.services.stress import life_tests
from wearline.services.stress.life_tests import LAWS, Analysis, Question
from wearline.services.view import View

_DISTRIBUTIONS = {"weibull": "Weibull", "lognormal": "Lognormal"}
_DECIMALS = {"auto": "Automatic", "point": "Point", "comma": "Comma"}
_AUTO, _NONE = "auto", "none"


class Ids(StrEnum):
    UPLOAD = "stress-upload"
    FILE = "stress-file"
    HEADLINE = "stress-answer"
    DETAILS = "stress-details"
    LAW = "stress-law"
    DISTRIBUTION = "stress-distribution"
    TEMPERATURE = "stress-service-temperature"
    STRESS = "stress-service-stress"
    COLUMN = "stress-column"
    V0 = "stress-v0"
    STEPS = "stress-steps"
    DECIMAL = "stress-decimal"
    SHEET = "stress-sheet"
    KIND = "stress-kind"
    ADOPT = "stress-adopt"
    ADOPTED = "stress-adopted"


def chooser() -> Any:
    zone = controls.upload(Ids.UPLOAD, "Drop your own life test", style={"padding": "2px 12px"})
    return html.Div(zone)


def _column_options(headers: list[str]) -> dict[str, str]:
    """Prefixed, so that no header can be taken for one of the first two."""
    return {
        _AUTO: "Automatic",
        _NONE: "Not in the file",
        **{f"={header}": header for header in headers},
    }


def layout(view: View, asset: str | None) -> Any:
    example, service = life_tests.example(), life_tests.EXAMPLE_SERVICE
    analysis = life_tests.analyse(example, Question("arrhenius"))
    options = _column_options(life_tests.first_look(example)[0])
    typed: dict[str, Any] = {"placeholder": "Mildest tested", "debounce": 500}
    temperature = number_input(Ids.TEMPERATURE, service.temperature, **typed)
    return stack(
        html.Div(findings.headline(analysis, service, True), id=Ids.HEADLINE),
        toolbar(
            field("Law", controls.segments(Ids.LAW, LAWS, "arrhenius")),
            field("Scatter", controls.segments(Ids.DISTRIBUTION, _DISTRIBUTIONS, "weibull")),
            field("Service temperature (°C)", temperature, width=150),
            field(
                "Service voltage or load",
                number_input(Ids.STRESS, disabled=True, **typed),
                width=150,
            ),
        ),
        html.Div(findings.details(analysis, service), id=Ids.DETAILS),
        columns(_reading_card(options), _adopting_card(view, asset), widths=(3, 2)),
        dcc.Store(id=Ids.FILE),
    )


def _reading_card(options: dict[str, str]) -> Any:
    selects = (
        field(label, controls.select({"type": Ids.COLUMN, "role": role}, options, _AUTO), width=135)
        for role, label in life_tests.ROLES.items()
    )
    steps = controls.text_input(Ids.STEPS, placeholder="0:20, 100:25", debounce=True)
    return card(
        "Columns, steps and V₀",
        hint(
            "A row is a unit, or several with a count: its stress, its time, and whether it failed "
            "or was still running. For step-stress, give one profile of start:level pairs, or a "
            "row for each step of each unit."
        ),
        toolbar(*selects),
        toolbar(
            field("Steps of all units", steps, width=135),
            field("No ageing below (V₀)", number_input(Ids.V0, 0, debounce=500), width=135),
            field("Decimal mark", controls.select(Ids.DECIMAL, _DECIMALS, "auto"), width=135),
            field("Sheet", controls.text_input(Ids.SHEET, debounce=True), width=135),
        ),
    )


def _adopting_card(view: View, asset: str | None) -> Any:
    kinds = [name for name in view.plant.kinds if view.plant.of_kind(name)]
    own = view.plant.assets[asset].kind if asset in view.plant.assets else None
    kind = controls.select(Ids.KIND, kinds, own, placeholder="Choose…", disabled=not kinds)
    return html.Div(
        card(
            "Use this law in forecasts",
            toolbar(
                field("Kind", kind, width=170),
                controls.button("Give it this law", Ids.ADOPT, primary=True, needs="engineer"),
            ),
            html.Div(hint("The law tells how a planned load moves a forecast."), id=Ids.ADOPTED),
        )
    )


def _file(stored: list[str] | None) -> tuple[str, bytes]:
    return decoded(stored[:1], stored[1:])[0] if stored else life_tests.example()


def _options(decimal: Any, sheet: str | None) -> ReadOptions:
    return ReadOptions(decimal=None if decimal == "auto" else decimal, sheet=sheet or None)


def _analysis(stored: list[str] | None, law: Any, distribution: str, *more: Any) -> Analysis:
    chosen, v0, steps, decimal, sheet = more
    given = tuple(
        (role, "" if value == _NONE else value[1:])
        for role, value in zip(life_tests.ROLES, chosen, strict=True)
        if value != _AUTO
    )
    question = Question(law, distribution, given, v0 or 0.0, (steps or "").strip())
    return life_tests.analyse(_file(stored), question, _options(decimal, sheet))


def _refusal(error: WearlineError) -> Any:
    if isinstance(error, NeedsOption):
        return notice(f"{error.cause} Choose it below, or choose another law.", Tone.WARNING)
    return notice(str(error), Tone.ALARM)


def callbacks(wire: Wiring) -> None:
    every_column = {"type": Ids.COLUMN, "role": ALL}
    service = (Ids.TEMPERATURE, Ids.STRESS)
    form = (Ids.LAW, Ids.DISTRIBUTION, every_column, Ids.V0, Ids.STEPS, Ids.DECIMAL, Ids.SHEET)

    # The name comes in the same change as the content, and this keeps the two together.
    wire.app.clientside_callback(
        "(content, name) => [[name, content], null, null, 0, '', 'auto', '']",
        Output(Ids.FILE, "data"),
        *(Output(id, "value") for id in (*service, Ids.V0, Ids.STEPS, Ids.DECIMAL, Ids.SHEET)),
        Input(Ids.UPLOAD, "contents"),
        State(Ids.UPLOAD, "filename"),
        prevent_initial_call=True,
    )
    wire.app.clientside_callback(
        "(law) => [law === 'power', law === 'arrhenius']",
        *(Output(id, "disabled") for id in service),
        Input(Ids.LAW, "value"),
        prevent_initial_call=True,
    )

    @wire.reads(
        Output(every_column, "options"),
        Output(every_column, "value"),
        Output(Ids.LAW, "value"),
        Input(Ids.FILE, "data"),
        Input(Ids.SHEET, "value"),
        prevent_initial_call=True,
    )
    def offer_columns(view: View, stored: list[str] | None, sheet: str | None) -> Any:
        try:
            headers, law = life_tests.first_look(_file(stored), _options("auto", sheet))
        except WearlineError:  # The fit meets the same error, and shows it.
            headers, law = [], "arrhenius"
        options = [{"value": v, "label": label} for v, label in _column_options(headers).items()]
        return [options] * len(life_tests.ROLES), [_AUTO] * len(life_tests.ROLES), law

    @wire.reads(
        Output(Ids.HEADLINE, "children"),
        Output(Ids.DETAILS, "children"),
        *(Input(id, "value") for id in service),
        Input(Ids.FILE, "data"),
        *(Input(id, "value") for id in form),
        inline=True,
        prevent_initial_call=True,
    )
    def fit(view: View, temperature: float | None, stress: float | None, *asked: Any) -> Any:
        try:
            analysis = _analysis(*asked)
            stated = analysis.relevant(Conditions(temperature, stress))
            at = analysis.or_mildest(stated)
            return findings.headline(analysis, at, at == stated), findings.details(analysis, at)
        except WearlineError as error:
            return _refusal(error), None

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.ADOPTED, "children"),
        Input(Ids.ADOPT, "n_clicks"),
        *(State(id, "value") for id in (Ids.KIND, *service)),
        State(Ids.FILE, "data"),
        *(State(id, "value") for id in form),
        inline=True,
    )
    def adopt(view: View, _: int, kind: str | None, heat: Any, stress: Any, *asked: Any) -> Any:
        if not kind:
            raise WearlineError("Choose the kind first.")
        life_tests.adopt(view, kind, _analysis(*asked), Conditions(heat, stress))
        load = href(view, "stress-life", tab="load", asset=view.plant.of_kind(kind)[0])
        return toolbar(html.Span(f"{kind} has this law now."), link_button("Plan a load", load))
