"""A real server and a real Chromium, for the browser tests and the page benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile

PATIENCE_MS = 60_000


def chromium_path():
    names = (os.environ.get("WEARLINE_CHROMIUM"), "chromium", "chromium-browser")
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=["--disable-quic"])


class Server:
    """`wearline serve` in a process of its own, on a free port."""

    def __init__(
        self, *arguments, port=0, env=None, command=(sys.executable, "-m", "wearline.cli")
    ):
        self._command = [*command, "serve", *map(str, arguments)]
        self._env = {**os.environ, **(env or {})}
        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115
        self._start(port)

    def _start(self, port):
        self.process = subprocess.Popen(
            [*self._command, "--port", str(port)],
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
            env=self._env,
            cwd=tempfile.gettempdir(),
        )
        found = re.search(r"http://[^/]+:(\d+)\S*", self.process.stdout.readline())
        assert found, self.log()
        self.url, self.port = found[0], int(found[1])

    def log(self):
        self._log.seek(0)
        return self._log.read()

    def stop(self):
        self.process.terminate()
        self.process.wait()
        self.process.stdout.close()

    def restart(self):
        """On the same port. Leave the page first (`about:blank`), or its polling logs errors."""
        self.stop()
        self._start(self.port)


def open_page(browser, width=1280, height=720, **options):
    """A page that gathers console errors and requests to other hosts in `page.problems`."""
    page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.problems = []

    def on_console(message):
        if message.type == "error":
            page.problems.append(f"console: {message.text}")

    def on_request(request):
        if not re.match(r"http://127\.0\.0\.1[:/]|data:|blob:", request.url):
            page.problems.append(f"request: {request.url}")

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: page.problems.append(f"script: {error}"))
    return page


_SETTLED = """() => {
    const busy = !document.querySelector("#page > div")
        || document.querySelector(".working, ._dash-loading-callback, [data-dash-is-loading]")
        || [...document.querySelectorAll(".deferred")].some((space) => space.checkVisibility())
        || [...document.querySelectorAll(".dash-graph")].some((g) => !g.querySelector(".main-svg"))
        || [...document.querySelectorAll(".table-box")].some((t) => !t.querySelector(".ag-root"));
    if (busy || !window.calmSince) window.calmSince = performance.now();
    return performance.now() - window.calmSince > 200 && delete window.calmSince;
}"""


def settle(page):
    """Wait until no callback or background work is under way, and all is drawn."""
    page.wait_for_function(_SETTLED, polling=50)


def visit(page, url):
    page.goto(url)
    settle(page)
