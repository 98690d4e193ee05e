"""Wires the store, the pages and the API into one Dash app. `python app.py` serves it."""

import sys
from importlib.util import find_spec
from pathlib import Path

import flask

# Plotly's JSON encoder uses pandas as soon as any thread has begun to import it, and fails while
# that import is under way. So it is loaded before the first request.
import pandas  # noqa: F401
from dash import Dash

from wearline.pages import shell
from wearline.pages.page import all_pages
from wearline.pages.web import api, guards
from wearline.pages.web.address import Address
from wearline.pages.web.sessions import Sessions
from wearline.pages.wiring import Wiring
from wearline.services.served_plants import Plants

ASSETS = Path(__file__).resolve().parent / "assets"


def create_app(
    db: str | None = None,
    *,
    host: str = "127.0.0.1",
    url: str | None = None,
    scheduler: str | None = None,
) -> Dash:
    """The app, whose `server` is a WSGI application. The arguments are `wearline serve`'s."""
    address, plants = Address(host, url), Plants(db, scheduler)
    server = flask.Flask(__name__, static_folder=_bootstrap_folder(), static_url_path="/bootstrap")
    guards.install(server, address)
    sessions = Sessions(server, plants, address)
    api.install(server, sessions.view)
    app = Dash(
        __name__,
        server=server,
        title="Wearline",
        update_title=None,
        assets_folder=str(ASSETS),
        external_stylesheets=[
            "./bootstrap/bootstrap.min.css",
            "./bootstrap/font/bootstrap-icons.min.css",
        ],
        routes_pathname_prefix="/",
        requests_pathname_prefix=address.prefix,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="./assets/icon.svg">'
    )
    app.layout = lambda: shell.frame(sessions.view(), sessions.controls())

    wire, pages = Wiring(app, sessions.view), all_pages()
    shell.register(wire, pages)
    for page in pages.values():
        if page.callbacks:
            page.callbacks(wire)
    server.extensions["wearline"] = {"plants": plants, "wiring": wire}
    return app


def _bootstrap_folder() -> Path:
    """Bootstrap is served from this machine, because control rooms have no internet."""
    spec = find_spec("flask_bootstrap")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "static" / "bootstrap5" / "css"


if __name__ == "__main__":
    from wearline.cli import main

    main(["serve", *sys.argv[1:]])
