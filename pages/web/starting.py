"""What answers while the app is still loading, or the demo is being simulated."""

import re
import threading
from collections.abc import Callable
from typing import Any

_PAGE_PATH = re.compile(r"/(?!healthz)[a-z-]*")
_PAGE = b"""<!doctype html><html lang="en"><meta charset="utf-8"><title>Wearline</title>
<meta name="color-scheme" content="light dark"><link rel="icon" href="data:,">
<body style="font-family: sans-serif; text-align: center; margin-top: 30vh">
<h1>Wearline is starting</h1><p>Once a day, it first simulates the demo plant.</p>
<progress></progress>
<script>fetch("./healthz").then(() => location.reload())</script>"""


class Starting:
    """A WSGI application that hands over to the real one when that is ready.

    Until then a page gets a note that reloads itself, and every other request waits.
    """

    _application: Callable[..., Any]

    def __init__(self) -> None:
        self._ready = threading.Event()

    def hand_over(self, application: Callable[..., Any]) -> None:
        self._application = application
        self._ready.set()

    def __call__(self, environ: dict[str, Any], start_response: Callable[..., Any]) -> Any:
        page = environ["REQUEST_METHOD"] == "GET" and _PAGE_PATH.fullmatch(environ["PATH_INFO"])
        if page and not self._ready.is_set():
            start_response("200 OK", [("Content-Type", "text/html"), ("Cache-Control", "no-store")])
            return [_PAGE]
        self._ready.wait()
        return self._application(environ, start_response)
