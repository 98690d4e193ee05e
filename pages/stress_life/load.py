"""A kind's stress law and planned load, with the forecast that they would give."""

from enum import StrEnum
from typing import Any

from dash import ALL, Input, Output, State, dcc, html, no_update

from wearline.components import controls
from wearline.components.controls import field, number_input
from wearline.components.graph import graph
from wearline.components.layout import (
    answer,
    card,
    columns,
    empty_state,
    hint,
    link_button,
    stack,
    toolbar,
)
from wearline.components.life_figures import Curve, life_figure
from wearline.components.status import notice
from wearline.components.table import Cell, Column, Row, table
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.models.wording import number
from wearline.pages.page import href
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.editing import version_of
from wearline.services.outlook import Outlook
from wearline.services.roles import Role
from wearline.services.stress import load_what_if as service
from wearline.services.stress.load_what_if import Load, Stress, Trial
from wearline.services.view import View

_HEAT_LAWS = {"halving": "Degrees that halve life", "b": "Arrhenius, B in kelvin"}
_TYPED = {"debounce": 400}
_TWO_LIVES = ("One life", "at a stress of", "Another life", "at a stress of")


class Ids(StrEnum):
    PAGE = "stress-load-page"
    ANSWER = "stress-load-answer"
    RESULT = "stress-load-result"
    HEAT_LAW = "stress-load-heat-law"
    HEAT = "stress-load-heat"
    NAME = "stress-load-name"
    N = "stress-load-n"
    V0 = "stress-load-v0"
    KNOWN = "stress-load-known"
    TEMPERATURE = "stress-load-temperature"
    STRESS = "stress-load-stress"
    FACTOR = "stress-load-factor"
    ASSETS = "stress-load-assets"
    SAVE = "stress-load-save"
    CLEAR = "stress-load-clear"
    SEEN = "stress-load-seen"
    TABLE = "stress-load-forecasts"


def layout(view: View, asset: str) -> Any:
    kind_name = view.plant.asset(asset).kind
    if kind_name is None:
        return empty_state(
            f"{view.plant.label(asset)} has no kind",
            "A stress law belongs to a kind. Give this asset one first.",
            link_button("Go to the assets", href(view, "data", tab="assets", asset=asset), True),
        )
    saved, seasons = view.setting(Stress, kind_name), service.season_names(view)
    setting = saved or service.RULE_OF_THUMB
    trial = service.try_plan(view, asset, setting)
    return stack(
        html.Div(_answer(view, trial), id=Ids.ANSWER),
        columns(
            stack(
                _plan_card(view, kind_name, setting, seasons),
                _law_card(kind_name, setting),
            ),
            html.Div(_result(trial), id=Ids.RESULT),
            widths=(5, 6),
        ),
        dcc.Store(id=Ids.PAGE, data=[asset, seasons]),
        dcc.Store(id=Ids.SEEN, data=version_of(saved)),
    )


def _factors(setting: Stress, seasons: list[str]) -> list[str]:
    return [f"× {number(factor, 2)}" for factor in service.factors(setting, seasons)]


def _plan_card(view: View, kind_name: str, setting: Stress, seasons: list[str]) -> Any:
    loads = [setting.present, setting.planned, *(setting.seasons.get(s, Load()) for s in seasons)]
    titles = ["Until now", "Planned", *(f"But in {name}" for name in seasons)]
    heads = ("", "Temperature (°C)", "Voltage or load", "Pace of wear")
    cells: list[Any] = [html.Span(head, className="field-label") for head in heads]
    for row, factor in enumerate(_factors(setting, seasons)):
        cells.append(html.Span(titles[row]))
        for id, head, value in (
            (Ids.TEMPERATURE, heads[1], loads[row].temperature),
            (Ids.STRESS, heads[2], loads[row].stress),
        ):
            box = number_input(
                {"type": id, "row": row}, value, placeholder="The same" if row else "", **_TYPED
            )
            name = html.Span(f"{titles[row]}: {head}", className="visually-hidden")
            cells.append(html.Label([name, box]))
        cells.append(html.Output(factor, id={"type": Ids.FACTOR, "row": row}))
    sisters = {name: view.plant.label(name) for name in view.plant.of_kind(kind_name)}
    chosen = [name for name in setting.assets if name in sisters]
    assets = controls.multi_select(Ids.ASSETS, sisters, chosen, placeholder=f"Every {kind_name}")
    return card(
        "Load",
        html.Div(cells, className="load-plan"),
        toolbar(
            field("The plan is for", assets, width=220),
            controls.button("Save", Ids.SAVE, primary=True, needs="engineer"),
            controls.button("Clear the plan", Ids.CLEAR),
        ),
    )


def _law_card(kind_name: str, setting: Stress) -> Any:
    heat_law = controls.select(Ids.HEAT_LAW, _HEAT_LAWS, "b" if setting.b else "halving")
    known = [
        field(label, number_input({"type": Ids.KNOWN, "n": n}, **_TYPED), width=110)
        for n, label in enumerate(_TWO_LIVES)
    ]
    lives = toolbar(*known[:2]), toolbar(*known[2:])
    name = controls.text_input(Ids.NAME, setting.stress_name, **_TYPED)
    return card(
        f"Stress law of every {kind_name}",
        toolbar(
            field("Temperature", heat_law, width=220),
            field(
                "Value", number_input(Ids.HEAT, setting.b or setting.halving, **_TYPED), width=110
            ),
        ),
        toolbar(
            field("Exponent n", number_input(Ids.N, setting.n, **_TYPED), width=110),
            field("Stress's name", name, width=110),
            field("No ageing below", number_input(Ids.V0, setting.v0, **_TYPED), width=110),
        ),
        hint(
            f"{setting.source} Rules of thumb: a winding's life halves every 10 °C, and n is 9 to "
            "12 for its voltage; n is 3 for the load on a ball bearing."
        ),
        html.Details([html.Summary("Work out n from two known lives"), *lives]),
    )


def _answer(view: View, trial: Trial) -> Any:
    if not trial.is_saved:
        return answer(trial.sentence, "Not saved: Remaining life and Seasons do not use this yet.")
    if not trial.is_planned:
        return answer(trial.sentence, trial.example)
    asset = trial.present.asset
    return answer(
        trial.sentence,
        [
            "Saved: ",
            dcc.Link("Remaining life", href=href(view, "remaining-life", asset=asset)),
            ", ",
            dcc.Link("Seasons", href=href(view, "seasons")),
            " and every other page use this plan.",
        ],
    )


def _curve(name: str, one: Outlook) -> list[Curve]:
    if one.lifetime is None or one.over:
        return []
    _, median, high = one.range
    reach = min(median + 1.6 * (high - median), 4 * median, one.furthest)
    return [Curve(name, one.lifetime, one.origin, reach if reach < 1e300 else 10 * one.age)]


def _likely(one: Outlook) -> Cell:
    return Cell(one.likely_text, one.scale.after(one.origin, one.range[1]))


def _result(trial: Trial) -> Any:
    present = trial.present
    curves = _curve("At the load until now", present)
    if trial.planned.what_if:
        curves += _curve("Under the plan", trial.planned)
    rows: list[Row] = [
        [before.label, _likely(before), _likely(after), after.range_text]
        for before, after in trial.pairs.values()
    ]
    headers = [Column("Asset", 90), Column("As until now", 115), Column("Under the plan", 115)]
    return stack(
        card(
            present.label, graph(life_figure(present.scale, curves, "cdf", present.now), height=270)
        ),
        card(None, table(Ids.TABLE, [*headers, Column("Its 90 % range", 175)], rows, most_rows=4)),
    )


def _typed(view: View, page: list, heat_law: str, heat: Any, *more: Any) -> Stress:
    n, v0, name, assets, temperatures, stresses = more
    present, planned, *by_season = (
        Load.of(temperature=temperature, stress=stress)
        for temperature, stress in zip(temperatures, stresses, strict=True)
    )
    return service.drafted(
        view,
        page[0],
        **{"b" if heat_law == "b" else "halving": heat},
        n=n,
        v0=v0 or 0.0,
        stress_name=(name or "").strip() or "load",
        present=present,
        planned=planned,
        seasons={s: load for s, load in zip(page[1], by_season, strict=True) if load != Load()},
        assets=assets or (),
    )


def callbacks(wire: Wiring) -> None:
    loads = [{"type": id, "row": ALL} for id in (Ids.TEMPERATURE, Ids.STRESS)]
    form = (Ids.HEAT_LAW, Ids.HEAT, Ids.N, Ids.V0, Ids.NAME, Ids.ASSETS, *loads)

    @wire.reads(
        Output(Ids.ANSWER, "children"),
        Output(Ids.RESULT, "children"),
        Output({"type": Ids.FACTOR, "row": ALL}, "children"),
        REFRESH,
        Input(Ids.PAGE, "data"),
        *(Input(id, "value") for id in form),
        prevent_initial_call=True,
    )
    def preview(view: View, _: Any, page: list, *typed: Any) -> Any:
        try:
            setting = _typed(view, page, *typed)
            trial = service.try_plan(view.waiting(), page[0], setting)
        except WearlineError as error:
            return notice(str(error), Tone.WARNING), no_update, [""] * len(typed[-1])
        return _answer(view, trial), _result(trial), _factors(setting, page[1])

    @wire.reads(
        Output(Ids.N, "value"),
        Input({"type": Ids.KNOWN, "n": ALL}, "value"),
        prevent_initial_call=True,
    )
    def exponent(view: View, known: list) -> Any:
        return no_update if None in known else service.exponent(*known)

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.SEEN, "data"),
        Input(Ids.SAVE, "n_clicks"),
        State(Ids.SEEN, "data"),
        State(Ids.PAGE, "data"),
        *(State(id, "value") for id in form),
    )
    def save(view: View, _: int, seen: str, page: list, *typed: Any) -> str:
        setting = _typed(view, page, *typed)
        service.save(view, page[0], setting, seen)
        notify("The law and the plan are saved.")
        return version_of(setting)

    wire.app.clientside_callback(
        "(_, ...columns) => columns.map((rows) => rows.map((value, row) => (row ? null : value)))",
        *(Output(id, "value") for id in loads),
        Input(Ids.CLEAR, "n_clicks"),
        *(State(id, "value") for id in loads),
        prevent_initial_call=True,
    )
