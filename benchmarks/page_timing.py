"""Timing pages in Chromium, with the browser tests' own server and browser."""

import sys
from pathlib import Path
from typing import Any

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from browsing import Server, launch, open_page, settle, visit

__all__ = ["Server", "bare_server", "launch", "move_seconds", "open_page", "peak_bytes", "visit"]

_MOVE = """async (link, whole) => {
    const counts = (one) =>
        one.checkVisibility() && (whole || one.getBoundingClientRect().top < innerHeight);
    const shown = (selector) => [...document.querySelectorAll(selector)].filter(counts);
    const old = document.querySelector("#page > div"), start = performance.now();
    const drawn = () => document.querySelector("#page > div") !== old
        && document.querySelector("#page > div")
        && !shown(".working, .deferred, [data-dash-is-loading]").length
        && shown(".dash-graph").every((graph) => graph.querySelector(".main-svg"))
        && shown(".table-box").every((t) => t.querySelector(".ag-row, .ag-overlay-wrapper > *"));
    link.click();
    while (!drawn()) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def bare_server() -> Server:
    return Server(command=(sys.executable, str(Path(__file__).with_name("bare_app.py"))))


def move_seconds(page: Any, title: str, whole: bool = False) -> float:
    """From the click in the menu until all is drawn in the window, or on the `whole` page."""
    page.bring_to_front()
    link = page.locator("#menu").get_by_role("link", name=title, exact=True)
    seconds = link.evaluate(_MOVE, whole)
    settle(page)
    return seconds


def peak_bytes(server: Server) -> int:
    """The most memory that the server has held; where the system cannot tell, what it holds now."""
    status = Path(f"/proc/{server.process.pid}/status")
    if status.exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return psutil.Process(server.process.pid).memory_info().rss
