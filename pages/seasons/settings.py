"""The forms for seasons, repairs and the trains that count."""

from calendar import month_name
from typing import Any

import dash_bootstrap_components as dbc
from dash import Input, Output, State, dcc, html, set_props

from wearline.components.controls import (
    button,
    field,
    multi_select,
    number_input,
    select,
    text_input,
)
from wearline.components.layout import fold, hint, toolbar
from wearline.models.errors import WearlineError
from wearline.pages.seasons.ids import NOTHING, Ids
from wearline.pages.wiring import Wiring, notify
from wearline.services.editing import change, version_of
from wearline.services.roles import Role
from wearline.services.seasons import editing
from wearline.services.seasons.editing import Failures, Operation, Season, StoredTree
from wearline.services.seasons.setup import counted_trains, operation
from wearline.services.view import View

_MONTHS = {f"{number:02}": month_name[number] for number in range(1, 13)}
_DAYS = {f"{number:02}": str(number) for number in range(1, 32)}
_SEASON_FIELDS = (
    *(Ids.NAME, Ids.START_MONTH, Ids.START_DAY, Ids.END_MONTH, Ids.END_DAY),
    *(Ids.SEASON_TREE, Ids.SEASON_NEEDS, Ids.STANDBY),
)


def panel(view: View) -> Any:
    season, kind = next(iter(_season_options(view))), next(iter(view.plant.kinds), None)
    kinds = [
        html.H3("After a failure"),
        toolbar(
            field("Kind", select(Ids.KIND, view.plant.kinds.keys(), kind)),
            html.Div(_kind_form(view, kind or ""), id=Ids.KIND_FORM),
        ),
        hint(
            "With no repair time, a failed component stays down. A common cause takes all of the "
            "kind at once; 5 to 10 % of failures is usual."
        ),
    ]
    return fold(
        "Seasons, demand and repairs",
        toolbar(
            field("Season", select(Ids.SEASON, _season_options(view), season)),
            html.Div(_season_form(view, season), id=Ids.SEASON_FORM),
        ),
        *(kinds if kind else []),
        html.H3("Trains and crews"),
        _operation_form(view),
        hint("With standby, the trains run in this order and the last ones stand idle."),
        open=season == NOTHING,
        id=Ids.SETTINGS,
    )


def _season_options(view: View) -> dict[str, str]:
    return {name: name for name in sorted(view.settings(Season))} | {NOTHING: "A new season"}


def tree_options(view: View) -> dict[str, str]:
    trees = {name: f"Fault tree {name}" for name in view.settings(StoredTree)}
    return {NOTHING: "A number of trains"} | trees


def _season_form(view: View, name: str) -> Any:
    stored = view.setting(Season, name)
    season = stored or Season(start="10-01", end="03-31")
    standby = dbc.Checkbox(id=Ids.STANDBY, label="Spare trains stand by", value=season.standby)
    needs = number_input(Ids.SEASON_NEEDS, season.needs, placeholder="All")
    return toolbar(
        field("Name", text_input(Ids.NAME, name.strip()), width=130),
        field("First day", _day_of_year(Ids.START_DAY, Ids.START_MONTH, season.start)),
        field("Last day", _day_of_year(Ids.END_DAY, Ids.END_MONTH, season.end)),
        field("Demand", select(Ids.SEASON_TREE, tree_options(view), season.tree or NOTHING)),
        field("Trains needed", needs, width=110),
        standby,
        button("Save season", Ids.SAVE_SEASON, primary=True, needs="engineer"),
        button("Remove", Ids.REMOVE_SEASON, needs="engineer", disabled=stored is None),
        dcc.Store(id=Ids.SEASON_SEEN, data=version_of(stored)),
    )


def _day_of_year(day_id: Ids, month_id: Ids, value: str) -> Any:
    month, day = value.split("-")
    parts = {"Day": select(day_id, _DAYS, day), "Month": select(month_id, _MONTHS, month)}
    labelled = [
        html.Label([html.Span(name, className="visually-hidden"), control])
        for name, control in parts.items()
    ]
    return html.Div(labelled, className="d-flex gap-1")


def _kind_form(view: View, kind: str) -> Any:
    stored = view.setting(Failures, kind)
    failures = stored or Failures()
    share = round(100 * failures.common_cause, 9)
    days = number_input(Ids.REPAIR_DAYS, failures.repair_days, placeholder="Not repaired")
    return toolbar(
        field("Mean repair time (days)", days, width=160),
        field("Common cause (%)", number_input(Ids.COMMON_CAUSE, share), width=130),
        button("Save kind", Ids.SAVE_KIND, primary=True, needs="engineer"),
        dcc.Store(id=Ids.KIND_SEEN, data=version_of(stored)),
    )


def _operation_form(view: View) -> Any:
    plant, now = view.plant, operation(view)
    top = {name: plant.label(name) for name in plant.children(None)}
    usual = "All that have components" if plant.trains else "All assets"
    chosen = counted_trains(view) if now.trains else []
    crews = number_input(Ids.CREWS, now.repair_crews, placeholder="No limit")
    return toolbar(
        field(
            "Count as trains", multi_select(Ids.TRAINS, top, chosen, placeholder=usual), width=380
        ),
        field("Repair crews", crews, width=120),
        button("Save", Ids.SAVE_OPERATION, primary=True, needs="engineer"),
        dcc.Store(id=Ids.OPERATION_SEEN, data=version_of(view.setting(Operation))),
    )


def _whole(value: float | None, what: str) -> int | None:
    if value is not None and (value < 1 or value != int(value)):
        raise WearlineError(f"{what} must be a whole number of 1 or more, or left empty.")
    return None if value is None else int(value)


def callbacks(wire: Wiring) -> None:
    _season_callbacks(wire)

    @wire.reads(
        Output(Ids.KIND_FORM, "children"), Input(Ids.KIND, "value"), prevent_initial_call=True
    )
    def show_kind(view: View, kind: str) -> Any:
        return _kind_form(view, kind)

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.KIND_SEEN, "data"),
        Input(Ids.SAVE_KIND, "n_clicks"),
        *(State(id, "value") for id in (Ids.KIND, Ids.REPAIR_DAYS, Ids.COMMON_CAUSE)),
        State(Ids.KIND_SEEN, "data"),
    )
    def save_kind(view: View, _: int, kind: str, days: Any, share: Any, seen: str) -> str:
        if not 0 <= (share or 0) < 100:
            raise WearlineError("The common cause must be at least 0 % and under 100 %.")
        saved = change(
            view, Failures, kind, seen, repair_days=days, common_cause=(share or 0) / 100
        )
        notify(f"Saved {kind}.")
        return version_of(saved)

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.OPERATION_SEEN, "data"),
        Input(Ids.SAVE_OPERATION, "n_clicks"),
        State(Ids.TRAINS, "value"),
        State(Ids.CREWS, "value"),
        State(Ids.OPERATION_SEEN, "data"),
    )
    def save_operation(view: View, _: int, trains: list[str], crews: Any, seen: str) -> str:
        crews = _whole(crews, "The number of crews")
        saved = change(view, Operation, "", seen, trains=trains or None, repair_crews=crews)
        notify("Saved the trains and crews.")
        return version_of(saved)


def _season_callbacks(wire: Wiring) -> None:
    def choose(view: View, name: str | None = None) -> None:
        options = _season_options(view.fresh())
        choices = [{"value": value, "label": label} for value, label in options.items()]
        name = next(iter(options)) if name is None else name
        set_props(Ids.SEASON, {"options": choices, "value": name})
        set_props(Ids.SEASON_FORM, {"children": _season_form(view, name)})

    @wire.reads(
        Output(Ids.SEASON_FORM, "children"), Input(Ids.SEASON, "value"), prevent_initial_call=True
    )
    def show_season(view: View, name: str) -> Any:
        return _season_form(view, name or NOTHING)

    @wire.writes(Role.ENGINEER, Input(Ids.USUAL, "n_clicks"))
    def add_usual(view: View, _: int) -> None:
        editing.add_usual_seasons(view)
        choose(view)

    @wire.writes(
        Role.ENGINEER,
        Input(Ids.SAVE_SEASON, "n_clicks"),
        State(Ids.SEASON, "value"),
        State(Ids.SEASON_SEEN, "data"),
        *(State(id, "value") for id in _SEASON_FIELDS),
    )
    def save_season(view: View, _: int, old: str, seen: str, *values: Any) -> None:
        name, start_month, start_day, end_month, end_day, tree, needs, standby = values
        name, demand = (name or "").strip(), {"tree": tree}
        if tree == NOTHING:
            demand = {"needs": _whole(needs, "The number of trains"), "standby": bool(standby)}
        dates = {"start": f"{start_month}-{start_day}", "end": f"{end_month}-{end_day}"}
        editing.save_season(view, None if old == NOTHING else old, name, seen, **dates, **demand)
        notify(f"Saved {name}.")
        choose(view, name)

    @wire.writes(Role.ENGINEER, Input(Ids.REMOVE_SEASON, "n_clicks"), State(Ids.SEASON, "value"))
    def remove_season(view: View, _: int, name: str) -> None:
        editing.remove_season(view, name)
        notify(f"Removed {name}.")
        choose(view)

    wire.app.clientside_callback(
        "(tree) => Array(2).fill(Boolean(tree.trim()))",
        Output(Ids.SEASON_NEEDS, "disabled"),
        Output(Ids.STANDBY, "disabled"),
        Input(Ids.SEASON_TREE, "value"),
    )
