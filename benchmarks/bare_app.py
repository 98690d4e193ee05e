"""The baseline for page speed: two bare Dash pages, each with one graph and one grid.

It takes `serve --port P` and prints its address, as `wearline serve` does.
"""

import sys

import dash_ag_grid as dag
import numpy as np
import plotly.graph_objects as go
import waitress
from dash import Dash, Input, Output, dcc, html


def figure(pace: float) -> go.Figure:
    x = np.arange(200)
    return go.Figure(go.Scatter(x=x, y=np.sin(pace * x)))


def create() -> Dash:
    app = Dash(__name__, suppress_callback_exceptions=True)
    menu = html.Nav([dcc.Link(name, href=f"/{name}") for name in ("one", "two")], id="menu")
    app.layout = html.Div([dcc.Location(id="url"), menu, html.Main(id="page")])

    @app.callback(Output("page", "children"), Input("url", "pathname"))
    def route(path: str) -> html.Div:
        rows = [{f"c{column}": row * column for column in range(6)} for row in range(24)]
        grid = dag.AgGrid(rowData=rows, columnDefs=[{"field": name} for name in rows[0]])
        return html.Div(
            [dcc.Graph(figure=figure(0.1)), html.Div(grid, className="table-box")], key=path
        )

    return app


if __name__ == "__main__":
    server = waitress.create_server(create().server, host="127.0.0.1", port=int(sys.argv[-1]))
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()
