"""The plant at a glance: a tile for each component, in a row for each train."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dash import dcc, html

from wearline.components.theme import Tone


@dataclass(frozen=True)
class Tile:
    """`column` is the component's kind, and `text` its few words of state."""

    label: str
    column: str
    text: str
    tone: Tone
    href: str


def _tile(tile: Tile, named: bool) -> dcc.Link:
    text = f"{tile.label}: {tile.text}" if named else tile.text
    return dcc.Link(text, href=tile.href, title=tile.label, className=f"tile tone tone-{tile.tone}")


def overview(trains: Mapping[str, Sequence[Tile]], others: Sequence[Tile]) -> html.Div:
    """`others` are the components that belong to no train."""
    columns = list(dict.fromkeys(tile.column for tiles in trains.values() for tile in tiles))

    def row(train: str, tiles: Sequence[Tile]) -> html.Tr:
        groups = [[tile for tile in tiles if tile.column == column] for column in columns]
        cells = [html.Td([_tile(tile, len(group) > 1) for tile in group]) for group in groups]
        return html.Tr([html.Th(train, scope="row"), *cells])

    parts = []
    if trains:
        head = html.Tr([html.Td(), *(html.Th(column, scope="col") for column in columns)])
        rows = [row(train, tiles) for train, tiles in trains.items()]
        parts.append(html.Table([html.Thead(head), html.Tbody(rows)]))
    if others:
        parts.append(html.Div([_tile(tile, named=True) for tile in others], className="tiles"))
    return html.Div(parts, className="overview")
