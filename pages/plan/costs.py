"""The form for costs and durations."""

from collections import defaultdict
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html

from wearline.components.controls import button, field, number_input, text_input
from wearline.components.layout import fold, hint, toolbar
from wearline.pages.plan.ids import Ids
from wearline.pages.wiring import Wiring, notify
from wearline.services.planning.costs import (
    CostRow,
    cost_rows,
    costs_version,
    plant_costs,
    save_costs,
)
from wearline.services.roles import Role
from wearline.services.view import View

_COLUMNS = {
    "overhaul": "Cost of an overhaul",
    "overhaul_days": "Days it takes",
    "failure": "Cost of a failure",
    "repair_days": "Mean days to repair",
}


def form(view: View, open: bool) -> Any:
    costs = plant_costs(view)

    def cell(kind: str, key: str, value: float | None) -> html.Td:
        name = html.Span(f"{kind}: {_COLUMNS[key]}", className="visually-hidden")
        box = number_input({"type": Ids.COST, "kind": kind, "key": key}, value)
        return html.Td(html.Label([name, box]))

    rows = [
        html.Tr([html.Th(kind, scope="row"), *(cell(kind, *item) for item in vars(row).items())])
        for kind, row in cost_rows(view).items()
    ]
    head = html.Tr([html.Th(title, scope="col") for title in ("Kind", *_COLUMNS.values())])
    return fold(
        "Costs and durations",
        toolbar(
            field(
                "Currency",
                text_input(Ids.CURRENCY, costs.currency, placeholder="Such as EUR"),
                width=110,
            ),
            field(
                "Cost of a day's shortfall", number_input(Ids.SHORTFALL, costs.shortfall_per_day)
            ),
        ),
        html.Table([html.Thead(head), html.Tbody(rows)], className="cost-table"),
        hint(
            "The cost of a failure includes its repair, but not the shortfall that it may cause. "
            "The repair time also counts on the Seasons page; with none, a failed component stays "
            "down until it is overhauled."
        ),
        toolbar(button("Save costs", Ids.SAVE_COSTS, primary=True, needs="engineer")),
        dcc.Store(id=Ids.COSTS_SEEN, data=costs_version(view)),
        open=open,
    )


def callbacks(wire: Wiring) -> None:
    @wire.writes(
        Role.ENGINEER,
        Output(Ids.COSTS_SEEN, "data"),
        Input(Ids.SAVE_COSTS, "n_clicks"),
        State({"type": Ids.COST, "kind": ALL, "key": ALL}, "value"),
        State(Ids.CURRENCY, "value"),
        State(Ids.SHORTFALL, "value"),
        State(Ids.COSTS_SEEN, "data"),
    )
    def save(view: View, _: int, __: list, currency: str, shortfall: Any, seen: str) -> str:
        values: dict[str, dict[str, Any]] = defaultdict(dict)
        for cell in ctx.states_list[0]:
            values[cell["id"]["kind"]][cell["id"]["key"]] = _given(cell.get("value"))
        rows = {kind: CostRow(**row) for kind, row in values.items()}
        save_costs(view, currency or "", _given(shortfall), rows, seen)
        notify("The costs are saved.")
        return costs_version(view.fresh())


def _given(value: Any) -> float | None:
    return None if value == "" else value
