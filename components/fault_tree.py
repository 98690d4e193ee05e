"""A fault tree drawn with the standard symbols. It is plain HTML, so it folds and links without
a callback, and works by keyboard. assets/seasons.css draws the symbols and lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from wearline.components.inert import Inert
from wearline.models.system.tree import Gate

_ROW = 6
_MEANINGS = {
    "or": "OR: any input",
    "and": "AND: all inputs",
    "atleast": "Vote: k or more of n inputs",
    "not": "NOT",
    "xor": "XOR: an odd number of inputs",
    "basic": "Basic event",
    "assumed": "Assumed from age",
    "house": "House event",
    "undeveloped": "No forecast",
    "transfer": "Continues: click to follow",
}


@dataclass(frozen=True)
class TreeNode:
    """`symbol` is a gate's type, `basic`, `assumed`, `house`, or `undeveloped` for no forecast.

    A gate with no `inputs` gets the transfer triangle, and a click puts its `name` in the URL as
    `gate`. `hidden` counts inputs that are left out. The way to a `leading` event is marked.
    """

    name: str
    label: str
    chance: str
    symbol: str
    gate: Gate | None = None
    href: str | None = None
    leading: bool = False
    inputs: Sequence["TreeNode"] = ()
    hidden: int = 0

    @property
    def marked(self) -> bool:
        return self.leading or any(one.marked for one in self.inputs)

    @property
    def shown_symbol(self) -> str:
        return "transfer" if self.gate and not self.inputs else self.symbol

    @property
    def symbols(self) -> set[str]:
        return {self.shown_symbol}.union(*(one.symbols for one in self.inputs))


def fault_tree(top: TreeNode, id: str) -> html.Div:
    used = top.symbols
    key = [html.Span(text, className=f"ft-{s}") for s, text in _MEANINGS.items() if s in used]
    if top.marked:
        key.append(html.Span("Main cause", className="tone tone-warning"))
    drawing = html.Div(_top(top), className="ft-scroll" + _mark(top), tabIndex="0")
    return html.Div(Inert([drawing, html.Div(key, className="ft-key hint")]), id=id, className="ft")


def _mark(node: TreeNode) -> str:
    return " ft-marked" if node.marked else ""


def _top(node: TreeNode) -> Any:
    """The top's inputs spread out in rows; further down, inputs hang in a column."""
    if not node.inputs:
        return _leaf(node)
    inputs = _inputs(node, unfolded=len(node.inputs) <= 2 * _ROW)
    if len(inputs) > _ROW:
        rows = [
            html.Ul(inputs[start : start + _ROW], className="ft-row", style={"--columns": _ROW})
            for start in range(0, len(inputs), _ROW)
        ]
        return _gate(node, html.Div(rows, className="ft-rows"), True, "ft-top")
    # The marked stretch of the line that joins the inputs, which passes through its middle.
    ends = [50.0, *(100 * (i + 0.5) / len(inputs) for i, n in enumerate(node.inputs) if n.marked)]
    style = {"--columns": len(inputs), "--from": f"{min(ends)}%", "--to": f"{max(ends)}%"}
    return _gate(node, html.Ul(inputs, className="ft-row", style=style), True, "ft-top")


def _inputs(node: TreeNode, unfolded: bool) -> list[html.Li]:
    def drawn(one: TreeNode) -> Any:
        if not one.inputs:
            return _leaf(one)
        below = html.Ul(_inputs(one, unfolded=False), className="ft-column")
        return _gate(one, below, unfolded or one.marked, "ft-gate")

    items = [html.Li(drawn(one), className=_mark(one)) for one in node.inputs]
    if node.hidden:
        items.append(html.Li(html.Div(f"{node.hidden:,} less likely", className="ft-more")))
    return items


def _text(node: TreeNode) -> list[html.Span]:
    return [
        html.Span(node.label, className="ft-label", title=node.label),
        html.Span(node.chance, className="ft-chance" + " tone tone-warning" * node.leading),
    ]


def _gate(node: TreeNode, below: Any, unfolded: bool, style: str) -> html.Details:
    assert node.gate is not None
    word = node.symbol.upper()
    if node.symbol == "atleast":
        word = f"{node.gate.k}/{len(node.gate.inputs)}"
    symbol = html.Span(word, className=f"ft-symbol ft-{node.symbol}", title=_MEANINGS[node.symbol])
    summary = html.Summary([html.Span(_text(node), className="ft-box"), symbol])
    return html.Details([summary, below], open=unfolded, className=style)


def _leaf(node: TreeNode) -> Any:
    style = f"ft-box ft-leaf ft-{node.shown_symbol}"
    if node.gate:
        return html.Button(_text(node), className=style, **{"data-gate": node.name})
    if node.href:
        return dcc.Link(_text(node), href=node.href, className=style)
    return html.Div(_text(node), className=style)
