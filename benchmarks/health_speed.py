"""The Health page's sliders beside a bare Dash callback, and the grid search beside one score.

The plant has four machines, each with six signals in two years of 10-minute rows. A redraw is
timed in Chromium, from the key press on the slider until the timeline and scores are drawn.
"""

import sys
import tempfile
from pathlib import Path
from time import process_time

import numpy as np
from page_timing import Server, launch, open_page, visit
from timing import best_times, print_ratios

from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.models import simulated_heat
from wearline.models.health.alarms import Rule
from wearline.models.health.scoring import Trace
from wearline.models.health.timeline import COLUMNS
from wearline.models.health.tuning import Grid, suggest
from wearline.models.timescale import DATES, DAY
from wearline.services.health import indices
from wearline.services.workspace import Workspace

MACHINES = ["M1", "M2", "M3", "M4"]
TIME = 17_000 * DAY + np.arange(730 * 144) * 600.0
ROUNDS = 15

_MOVE = """async ([slider, graphs, key]) => {
    const drawn = graphs.map((id) => new Promise((done) =>
        document.querySelector(`#${id} .js-plotly-plot`).once("plotly_react", done)));
    const start = performance.now();
    document.querySelector(`#${slider} [role=slider]`)
        .dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await Promise.all(drawn);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - start) / 1000;
}"""


def build(workspace: Workspace) -> None:
    rng = np.random.default_rng(0)
    ambient = simulated_heat.ambient(rng, TIME)
    with workspace.view().write() as transaction:
        source = transaction.begin_import("simulated")
        transaction.save("Machine", Kind())
        for name in MACHINES:
            transaction.save(name, Asset(kind="Machine"))
            load, failures = simulated_heat.load(rng, TIME), rng.choice(TIME, 3)
            faults = [simulated_heat.Fault(time, 30) for time in failures]
            for time in failures:
                transaction.add_event(Event(name, time, EventType.FAILURE))
            for number in range(6):
                heat = simulated_heat.temperature(rng, TIME, load, ambient, 60, faults)
                transaction.add_readings(
                    source, name, f"T{number}", TIME, heat, role=SignalRole.HEALTH
                )


def serve_bare() -> None:
    """One slider and one graph of as many points as the timeline draws, with nothing to compute."""
    from dash import Dash, Input, Output, dcc, html
    from waitress import create_server

    x = DATES.axis(np.linspace(TIME[0], TIME[-1], 2 * COLUMNS))
    y = np.random.default_rng(0).random(len(x))
    app = Dash("bare", assets_folder="none")
    slider = dcc.Slider(id="slider", min=0, max=2, step=0.01, value=1, updatemode="drag")
    app.layout = html.Div([slider, dcc.Graph(id="graph")])

    @app.callback(Output("graph", "figure"), Input("slider", "value"))
    def redraw(value: float) -> dict:
        return {"data": [{"x": x, "y": (y * value).round(3).tolist(), "mode": "lines"}]}

    server = create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


def slider_rows(db: Path) -> list[tuple]:
    from playwright.sync_api import sync_playwright

    servers = [Server("--db", db), Server(command=(sys.executable, __file__))]
    sizes, rows = [], []
    try:
        with sync_playwright() as playwright:
            browser = launch(playwright)
            ours, bare = open_page(browser), open_page(browser)
            ours.on(
                "response",
                lambda r: (
                    "_dash-update" in r.url
                    and sizes.append(int(r.headers.get("content-length", 0)))
                ),
            )
            visit(ours, servers[0].url + "health?asset=M1")
            bare.goto(servers[1].url)
            bare.wait_for_selector(".scatterlayer path")
            for slider in ("fault", "critical", "warning", "step", "lag"):
                moves = [
                    (ours, [f"health-{slider}", ["health-timeline"]]),
                    (bare, ["slider", ["graph"]]),
                ]
                times: list[list[float]] = [[], []]
                for round_ in range(ROUNDS):
                    for (page, target), taken in zip(moves, times, strict=True):
                        key = "ArrowLeft" if round_ % 2 else "ArrowRight"
                        taken.append(page.evaluate(_MOVE, [*target, key]))
                        page.wait_for_timeout(120)
                rows.append((f"Slider: {slider}", *np.min(times, axis=1), "≤ 2"))
    finally:
        for server in servers:
            server.stop()
    print(f"The largest answer to a callback: {max(sizes) / 1000:.0f} kB (target: 500 kB)\n")
    return rows


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder) / "plant.db"
        with Workspace.open(db) as workspace:
            build(workspace)
            records = [indices.node(workspace.view(), name).record for name in MACHINES]
        one, grid, held_out = best_times(
            lambda: [Trace.of(record, Rule()).score(0.5) for record in records],
            lambda: Grid(records, Rule()).best(),
            lambda: suggest(records, Rule()),
            rounds=ROUNDS,
            clock=process_time,
        )
        rows = slider_rows(db)
    rows.append(("3 × 3 × 5 grid, beside one evaluation", grid, one, "≤ 12"))
    rows.append(("The same with held-out scores and chance", held_out, one, ""))
    print_ratios(rows)


if __name__ == "__main__":
    serve_bare() if "serve" in sys.argv else main()
