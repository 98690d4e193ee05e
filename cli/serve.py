"""`wearline serve`."""

import logging
import socket
import threading
from typing import Any

import click

from wearline.models.errors import WearlineError
from wearline.pages.web.limits import MOST_REQUEST_BYTES
from wearline.pages.web.starting import Starting


@click.command("serve")
@click.option("--db", metavar="PATH_OR_URL", help="The plant's database. Without it, the demo.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8050, show_default=True, type=click.IntRange(0, 65535))
@click.option("--url", help="Behind a reverse proxy: the address that users type.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler on which to run the fits.")
def command(db: str | None, host: str, port: int, url: str | None, scheduler: str | None) -> None:
    """Serve the dashboard."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("wearline").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    # The plain demo cannot be refused, so it listens at once and loads behind a starting page.
    front, may_be_refused = Starting(), db or url or scheduler
    serving = None if may_be_refused else _listen(front, host, port)

    from wearline.app import create_app

    server = create_app(db, host=host, url=url, scheduler=scheduler).server
    front.hand_over(server)
    plants = server.extensions["wearline"]["plants"]
    try:
        serving = serving or _listen(front, host, port)
        plants.watch()
        while serving.is_alive():
            serving.join(1)
    except KeyboardInterrupt:
        pass
    finally:
        plants.close()


def _listen(application: Any, host: str, port: int) -> threading.Thread:
    import waitress

    family, shown = (socket.AF_INET6, f"[{host}]") if ":" in host else (socket.AF_INET, host)
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise WearlineError(
            f"Cannot listen on {shown}:{port}: {error.strerror}. Choose another --port or --host."
        ) from None
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=8,
        connection_limit=400,
        max_request_body_size=MOST_REQUEST_BYTES,
        # The guards look at these headers to notice a proxy that Wearline was not told about.
        clear_untrusted_proxy_headers=False,
    )
    serving = threading.Thread(target=server.run, name="wearline-http", daemon=True)
    serving.start()
    click.echo(f"Wearline is at http://{shown}:{listener.getsockname()[1]}/")
    return serving
