"""A simulated plant at ten times the size, and twenty users browsing during an import."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from urllib.request import Request, urlopen

import numpy as np
import pandas as pd
from page_timing import Server, launch, move_seconds, open_page, peak_bytes, visit
from playwright.sync_api import sync_playwright

from wearline.cli.output import print_table
from wearline.data.settings.plant import Asset, Kind
from wearline.data.settings.seasons import Season
from wearline.models.timescale import DAY, to_seconds
from wearline.services.workspace import Workspace, utc_today

KINDS = 10
PAGES = ("", "degradation", "remaining-life")


def build(path: Path, components: int, readings: int) -> float:
    """Trains of ten components, each with five years of noisy gamma wear. Returns the seconds."""
    rng, began = np.random.default_rng(0), time.perf_counter()
    times = to_seconds(utc_today()) - np.linspace(1825, 1, readings) * DAY
    with Workspace.open(path) as workspace, workspace.view().write() as transaction:
        source = transaction.begin_import("Simulated")
        needs = components // KINDS * 9 // 10
        transaction.save("Winter", Season(start="10-01", end="03-31", needs=needs))
        for kind in range(KINDS):
            transaction.save(f"Kind {kind}", Kind(signal="Wear", unit="mm", limit=10))
        for number in range(components):
            train, kind = f"Train {number // KINDS}", f"Kind {number % KINDS}"
            transaction.save(train, Asset())
            transaction.save(f"Part {number}", Asset(parent=train, kind=kind))
            wear = np.cumsum(rng.gamma(100 / readings, 0.05 * rng.lognormal(0, 0.2), readings))
            noisy = wear + rng.normal(0, 0.02, readings)
            transaction.add_readings(source, f"Part {number}", "Wear", times, noisy)
    return time.perf_counter() - began


class Visitor:
    """Asks for pages as the browser does, without drawing them."""

    def __init__(self, url: str) -> None:
        self.url = url
        callbacks = json.load(urlopen(f"{url}_dash-dependencies"))
        self.route = next(one for one in callbacks if "page.children" in one["output"])

    def open(self, path: str) -> tuple[float, bool]:
        """The seconds taken, and whether the page was complete. Raises on an error."""
        outputs = [part.split(".") for part in self.route["output"].strip(".").split("...")]
        values = {"pathname": f"/{path}", "search": ""}
        body = {
            "output": self.route["output"],
            "outputs": [{"id": id, "property": name} for id, name in outputs],
            "changedPropIds": ["url.pathname"],
        } | {
            part: [one | {"value": values.get(one["property"])} for one in self.route[part]]
            for part in ("inputs", "state")
        }
        headers, began = {"Content-Type": "application/json"}, time.perf_counter()
        request = Request(f"{self.url}_dash-update-component", json.dumps(body).encode(), headers)
        answer = json.load(urlopen(request))["response"]
        if answer["page"]["children"]["props"]["children"][-1]["props"].get("role") == "alert":
            raise RuntimeError(answer["page"])
        return time.perf_counter() - began, not answer["page-unfinished"]["data"]

    def wait_for(self, path: str) -> float:
        began = time.perf_counter()
        while not self.open(path)[1]:
            time.sleep(0.5)
        return time.perf_counter() - began


def fleet_seconds(page: object, server: Server) -> float:
    visit(page, server.url)
    return median(
        (move_seconds(page, "Audit trail"), move_seconds(page, "Fleet"))[1] for _ in range(5)
    )


def browse_during_import(server: Server, path: Path, users: int) -> tuple[float, int]:
    """The 95th percentile of page answers, with a second between clicks, and their count."""
    file = path.with_name(f"historian-{users}.csv")
    stamps = pd.date_range(end=utc_today(), periods=100_000, freq="10min").astype(str)
    signals = {
        f"Temperature {users}-{n}": np.round(np.sin(np.arange(100_000) + n), 3) for n in range(4)
    }
    parts = [pd.DataFrame({"asset": f"Part {n}", "time": stamps, **signals}) for n in range(10)]
    pd.concat(parts).to_csv(file, index=False)
    command = [sys.executable, "-m", "wearline.cli", "import", file, "--db", path]
    importing, visitor = subprocess.Popen(command, stdout=subprocess.DEVNULL), Visitor(server.url)
    deadline = time.monotonic() + 120

    def browse(user: int) -> list[float]:
        time.sleep(user / users)
        taken: list[float] = []
        while (importing.poll() is None or len(taken) < 9) and time.monotonic() < deadline:
            taken.append(visitor.open(PAGES[(user + len(taken)) % len(PAGES)])[0])
            time.sleep(1)
        return taken

    with ThreadPoolExecutor(users) as pool:
        taken = np.concatenate(list(pool.map(browse, range(users))))
    if importing.wait():
        raise RuntimeError("The import failed")
    return float(np.percentile(taken, 95)), taken.size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=10_000, help="for each component")
    readings = parser.parse_args().readings
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page, found = open_page(launch(playwright)), []
        for components in (500, 5000):
            path = Path(folder) / f"{components}.db"
            stored = build(path, components, readings)
            server = Server("--db", path)
            try:
                cold = Visitor(server.url).wait_for("")
                drawn = fleet_seconds(page, server)
                page.goto("about:blank")
                loads = [browse_during_import(server, path, users) for users in (1, 20)]
                found.append((stored, cold, peak_bytes(server) / 1e6, drawn))
            finally:
                server.stop()
        demo = Server(env={"WEARLINE_HOME": folder})
        try:
            demo_drawn = fleet_seconds(page, demo)
        finally:
            demo.stop()

    names = ("Storing the readings (s)", "First Fleet, with all fits (s)", "Server's peak (MB)")
    print_table(
        [
            "",
            *(f"{n:,} components, {n * readings:,} readings" for n in (500, 5000)),
            "Ratio (≤ 12)",
        ],
        [
            [n, f"{a:,.1f}", f"{b:,.1f}", f"{b / a:.1f}"]
            for n, a, b in zip(names, *found, strict=False)
        ],
    )
    print(f"Fleet drawn with 5,000: {drawn:.2f} s, {drawn / demo_drawn:.2f} × the demo's (≤ 2)")
    for users, (p95, answers) in zip((1, 20), loads, strict=True):
        print(f"{users} browsing during an import: 95th percentile {1e3 * p95:.0f} ms of {answers}")


if __name__ == "__main__":
    main()
