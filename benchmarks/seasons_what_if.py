"""A what-if on the demo's Seasons page, beside a bare Dash callback that redraws one graph.

Run: python benchmarks/seasons_what_if.py [--db COPY_OF_THE_DEMO]
Each time is from the change of a list until its graph is redrawn, in Chromium. No what-if is asked
twice, so none comes from the cache.
"""

import sys
import tempfile
from statistics import median

import waitress
from bare_app import figure
from dash import Dash, Input, Output, dcc, html
from page_timing import Server, launch, open_page, visit
from playwright.sync_api import sync_playwright
from timing import print_ratios

from wearline.data.demo import TRAINS

_CHANGE = """async ([list, graph, value]) => {
    const plot = document.querySelector(`#${graph} .js-plotly-plot`);
    const drawn = new Promise((done) => plot.once("plotly_react", done));
    const start = performance.now();
    dash_clientside.set_props(list, { value });
    await drawn;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    if (document.querySelector(".working")) return Infinity;
    return (performance.now() - start) / 1000;
}"""
PARTS = [f"{kind} {train}" for kind in ("Motor", "Drive", "Gearbox") for train in TRAINS]


def serve_bare() -> None:
    app = Dash("bare", assets_folder="none")
    app.layout = html.Div([dcc.Dropdown(PARTS, [], multi=True, id="list"), dcc.Graph(id="graph")])

    @app.callback(Output("graph", "figure"), Input("list", "value"))
    def redraw(chosen: list[str]) -> object:
        return figure(0.1 + 0.01 * sum(map(PARTS.index, chosen)))

    server = waitress.create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        demo = Server(*sys.argv[1:], env={"WEARLINE_HOME": home})
        bare = Server(command=(sys.executable, __file__))
        try:
            browser = launch(playwright)
            page, baseline = open_page(browser), open_page(browser)
            visit(page, f"{demo.url}seasons")
            baseline.goto(bare.url)
            baseline.wait_for_selector(".scatterlayer path")
            ours, theirs = [], []
            for part in PARTS:
                ours.append(page.evaluate(_CHANGE, ["seasons-renew", "seasons-curve", [part]]))
                page.wait_for_timeout(300)
                theirs.append(baseline.evaluate(_CHANGE, ["list", "graph", [part]]))
                page.wait_for_timeout(300)
        finally:
            demo.stop()
            bare.stop()
    print_ratios(
        (f"Renew a component, {name} of {len(PARTS)}", pick(ours), pick(theirs), "≤ 2")
        for name, pick in (("median", median), ("best", min))
    )


if __name__ == "__main__":
    serve_bare() if "serve" in sys.argv else main()
