"""A season's fault tree, its ranked contributors and its cut sets."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from dash import Input, Output, State, dcc, no_update

from wearline.components.controls import button, field, query_select
from wearline.components.fault_tree import TreeNode, fault_tree
from wearline.components.layout import card, columns, hint, stack
from wearline.components.status import notice, working
from wearline.components.table import Cell, Column, table
from wearline.models.errors import WearlineError
from wearline.models.system.importance import Importance
from wearline.models.system.system import Demand
from wearline.models.wording import count, number, percent
from wearline.pages.page import href
from wearline.pages.seasons.ids import Ids
from wearline.pages.wiring import Wiring
from wearline.services.seasons.causes import Branch, Causes, asset_of, node_label
from wearline.services.seasons.editing import export_tree
from wearline.services.seasons.risks import ComingSeason, Risks, precise_text, season_causes
from wearline.services.view import Pending, View

_MOST_CONTRIBUTORS, _MOST_NAMES = 500, 12
_TO_TOP: dict[str, Any] = {"data-gate": ""}
_LEADING = 0.25
_UNKNOWN = "unknown"
_CONTRIBUTORS = (
    Column("Cause", 150),
    Column("Chance", 80, True, "That it is lost at some time in the season"),
    Column("Criticality", 90, True, "The share of the risk that would go if it could not fail"),
    Column("Fussell-Vesely", 78, True, "The share of shortfalls that include one of its cut sets"),
    Column("Birnbaum", 88, True, "The risk with it lost, less the risk with it sound"),
    Column("Risk achievement", 104, True, "How many times higher the risk is with it lost"),
    Column("Risk reduction", 86, True, "How many times lower the risk is if it cannot fail"),
)


def panels(view: View, risks: Risks, season: ComingSeason, root: str | None) -> Any:
    try:
        found = season_causes(view, season.key, root)
    except Pending as pending:
        return working(str(pending))
    except WearlineError as error:
        return notice(str(error))
    shown = _Shown(view, risks, season, found)
    titles = {one.key: one.title for one in risks.seasons}
    tools = [
        field("Season", query_select("season", titles, season.key)),
        button("Export Open-PSA", Ids.EXPORT, "download"),
    ]
    if found.drawing.name != found.tree.top:
        tools.insert(0, button("Back to the top gate", Ids.TOP, **_TO_TOP))
    repaired = risks.setup.system and any(c.repair_days for c in risks.setup.system.components)
    overlap = " Only the top figure allows for losses that repairs keep from overlapping."
    overlap *= season.risk.period.demand != Demand()
    return stack(
        card(
            f"What could cause a shortfall in {season.title}",
            fault_tree(shown.node(found.drawing), Ids.TREE),
            hint(
                "Each figure is the chance of being lost at some time in the season. Click a gate "
                "to fold or unfold it, or a component to see its forecast.",
                overlap if repaired else "",
            ),
            tools=tools,
        ),
        columns(shown.contributors(), shown.cut_sets(), widths=(2.1, 1)),
    )


class _Shown:
    def __init__(self, view: View, risks: Risks, season: ComingSeason, found: Causes) -> None:
        self.view, self.season, self.found = view, season, found
        self.unforecast, self.assumed = set(risks.setup.unforecast), set(risks.setup.assumed)
        self.resolution, events = risks.resolution, found.ranking.events
        whole = sum(one.criticality for one in events if one.criticality > 0)
        worrying = season.p_shortfall > view.info.tolerance
        self.leading = {e.event for e in events if worrying and e.criticality > _LEADING * whole}

    def label(self, node: str) -> str:
        return node_label(self.view.plant, self.found.tree, node)

    def link(self, node: str) -> str | None:
        asset = asset_of(self.view.plant, node)
        return asset and href(self.view, "remaining-life", asset=asset)

    def chance(self, probability: float) -> str:
        return precise_text(probability, self.resolution)

    def node(self, branch: Branch) -> TreeNode:
        name, gate = branch.name, branch.gate
        node = TreeNode(name, self.label(name), self.chance(branch.probability), "basic")
        if gate:
            inputs = [self.node(one) for one in branch.inputs]
            if inputs and all(one.chance == _UNKNOWN for one in inputs):
                node = replace(node, chance=_UNKNOWN)
            return replace(node, symbol=gate.type, gate=gate, inputs=inputs, hidden=branch.hidden)
        if branch.house:
            return replace(node, symbol="house", chance="true" if branch.probability else "false")
        if name in self.unforecast:
            return replace(node, symbol="undeveloped", chance=_UNKNOWN, href=self.link(name))
        symbol = "assumed" if name in self.assumed else "basic"
        return replace(node, symbol=symbol, href=self.link(name), leading=name in self.leading)

    def contributors(self) -> Any:
        ranking = self.found.ranking
        rows = map(self._contributor, ranking.events[:_MOST_CONTRIBUTORS])
        notes = [] if ranking.exact else ["Fussell-Vesely is approximate for this tree. "]
        if len(ranking.events) > _MOST_CONTRIBUTORS:
            notes.append(f"The first {_MOST_CONTRIBUTORS} of {len(ranking.events):,} are listed.")
        grid = table(Ids.CONTRIBUTORS, _CONTRIBUTORS, rows, most_rows=8)
        return card("Contributors, largest first", grid, hint(*notes))

    def _contributor(self, one: Importance) -> list[Cell]:
        name = self.label(one.event) + " (assumed)" * (one.event in self.assumed)
        known = one.event not in self.unforecast
        return [
            Cell(name, href=self.link(one.event)),
            Cell(self.chance(one.probability), one.probability) if known else Cell(_UNKNOWN),
            _share(one.criticality if known else math.nan, bar=True),
            _share(one.fussell_vesely if known else math.nan),
            _ratio(one.birnbaum),
            _ratio(one.risk_achievement),
            _ratio(one.risk_reduction if known else math.nan),
        ]

    def cut_sets(self) -> Any:
        found = self.found.cut_sets
        if found is None:
            return card("Minimal cut sets", hint("There are too many to count."))
        rows = (
            [Cell(self._names(one.events)), Cell(self.chance(one.probability), one.probability)]
            for one in found.likeliest
        )
        headers = [Column("Enough together", 170), Column("Chance", 80, True)]
        huge = f"{Decimal(found.count):.2e} minimal cut sets"
        return card(
            count(found.count, "minimal cut set") if found.count < 10**12 else huge,
            table(Ids.CUT_SETS, headers, rows, most_rows=8, empty="None is likely"),
            hint(
                f"Upper bound {self.chance(found.upper_bound)}; "
                f"rare-event sum {self.chance(found.rare_event)}."
            ),
        )

    def _names(self, events: tuple[str, ...]) -> str:
        more = f" + {len(events) - _MOST_NAMES:,} more" if len(events) > _MOST_NAMES else ""
        return (
            " + ".join(map(self.label, events[:_MOST_NAMES])) or "Nothing: it always holds"
        ) + more


def _share(value: float, bar: bool = False) -> Cell:
    if math.isnan(value):
        return Cell("–")
    text = percent(value) if value >= 0 else f"{number(100 * value, 2)} %"
    return Cell(text, value, bar=max(value, 0) if bar else None)


def _ratio(value: float) -> Cell:
    return Cell("–") if math.isnan(value) else Cell(number(value), value)


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.DOWNLOAD, "data"),
        Input(Ids.EXPORT, "n_clicks"),
        State(Ids.KEY, "data"),
        prevent_initial_call=True,
    )
    def export(view: View, clicks: int | None, key: str) -> Any:
        if not clicks:
            return no_update
        title, xml = export_tree(view, key)
        return dcc.send_string(xml, re.sub(r"\W+", "-", title).lower() + ".xml")
