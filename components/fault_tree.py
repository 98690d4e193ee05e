"""A fault tree drawn with the standard symbols. It is plain HTML, so it folds and links without
a callback, and works by keyboard. assets/seasons.css draws the symbols and lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from wearline.models.system.tree import Gate

_OPEN_LEVELS = 2


@dataclass(frozen=True)
class TreeNode:
    """`symbol` is a gate's type, `basic`, `house`, or `undeveloped` for an event with no forecast.

    A gate with no `inputs` gets the transfer triangle. `hidden` counts inputs that are left out.
    """

    label: str
    chance: str
    symbol: str
    gate: Gate | None = None
    href: str | None = None
    leading: bool = False
    inputs: Sequence["TreeNode"] = ()
    hidden: int = 0


def fault_tree(top: TreeNode, id: str) -> html.Div:
    key = [
        html.Span([_symbol(symbol), meaning])
        for symbol, meaning in _MEANINGS.items()
        if symbol in _symbols(top)
    ]
    drawing = html.Div(_node(top, 0), className="ft-scroll", tabIndex="0")
    return html.Div([drawing, html.Div(key, className="ft-key hint")], id=id, className="ft")


_MEANINGS = {
    "or": "OR: any input",
    "and": "AND: all inputs",
    "atleast": "k or more of n inputs",
    "not": "NOT",
    "xor": "XOR: an odd number of inputs",
    "basic": "Basic event",
    "house": "House event",
    "undeveloped": "No forecast",
    "transfer": "Continues: click to open",
}


def _shown_symbol(node: TreeNode) -> str:
    return "transfer" if node.gate and not node.inputs else node.symbol


def _symbols(node: TreeNode) -> set[str]:
    return {_shown_symbol(node)}.union(*map(_symbols, node.inputs))


def _symbol(symbol: str, gate: Gate | None = None) -> html.Span:
    votes = f"{gate.k}/{len(gate.inputs)}" if gate and symbol == "atleast" else None
    name = {"role": "img", "aria-label": votes or _MEANINGS[symbol]}
    return html.Span(votes, className=f"ft-symbol ft-{symbol}", title=_MEANINGS[symbol], **name)


def _node(node: TreeNode, level: int) -> Any:
    text = [
        html.Span(node.label, className="ft-label", title=node.label),
        html.Span(node.chance, className="ft-chance" + " tone tone-warning" * node.leading),
    ]
    symbol = _symbol(_shown_symbol(node), node.gate)
    if not node.inputs:
        parts = [symbol, *text]
        if node.href:
            return dcc.Link(parts, href=node.href, className="ft-box ft-leaf")
        return html.Div(parts, className="ft-box ft-leaf")
    inputs = [html.Li(_node(one, level + 1)) for one in node.inputs]
    if node.hidden:
        inputs.append(html.Li(html.Div(f"{node.hidden:,} less likely", className="ft-box ft-leaf")))
    # Gates spread out under the top; further down, and for mere events, inputs hang in a column.
    across = level == 0 and (len(inputs) <= 6 or any(one.inputs for one in node.inputs))
    return html.Details(
        [
            html.Summary([html.Span(text, className="ft-box"), symbol]),
            html.Ul(inputs, className="ft-across" if across else "ft-down"),
        ],
        open=level < _OPEN_LEVELS,
        className="ft-top" if across else "ft-gate",
    )
