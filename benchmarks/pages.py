"""Starting the demo and moving between its pages, beside a bare Dash app."""

import tempfile
from collections.abc import Callable
from statistics import median
from urllib.request import urlopen

from page_timing import Server, bare_server, launch, move_seconds, open_page, peak_bytes, visit
from playwright.sync_api import sync_playwright
from timing import best_times, print_ratios

from wearline.pages.page import all_pages

ROUNDS = 15


def start(make: Callable[[], Server], path: str) -> Callable[[], None]:
    def run() -> None:
        server = make()
        urlopen(server.url + path).read()
        server.process.kill()
        server.stop()

    return run


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:

        def demo_server() -> Server:
            return Server(env={"WEARLINE_HOME": home, "PYTHONDONTWRITEBYTECODE": ""})

        starts = {"first response (a starting page)": "", "the app's first answer": "_dash-layout"}
        rows = [
            (
                f"Start to {what}",
                *best_times(start(demo_server, path), start(bare_server, path)),
                "",
            )
            for what, path in starts.items()
        ]

        demo, bare, browser = demo_server(), bare_server(), launch(playwright)
        try:
            page, baseline = open_page(browser), open_page(browser)
            visit(page, f"{demo.url}audit")
            visit(baseline, bare.url)
            times: dict[str, list[float]] = {one.title: [] for one in all_pages().values()}
            bare_times = []
            for _ in range(ROUNDS + 1):
                for title, taken in times.items():
                    taken.append(move_seconds(page, title))
                bare_times += [move_seconds(baseline, name) for name in ("one", "two")]
            rows += [
                (f"Move to {title}", median(taken[1:]), median(bare_times[2:]), "≤ 2")
                for title, taken in times.items()
            ]
            whole = {title: move_seconds(page, title, whole=True) for title in times}
            memory = peak_bytes(demo)
        finally:
            demo.stop()
            bare.stop()
    print_ratios(rows)
    slowest = max(whole, key=whole.__getitem__)
    print(f"Below the window too, the slowest page is {slowest}: {whole[slowest]:.2f} s")
    print(f"The demo server's peak memory, after every page: {memory / 1e6:.0f} MB (target 500)")


if __name__ == "__main__":
    main()
