"""`wearline serve`."""

import logging

import click


@click.command("serve")
@click.option("--db", help="The plant's database: a path or URL. Without it, the demo.")
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8050, show_default=True, type=click.IntRange(0, 65535))
def command(db: str | None, host: str, port: int) -> None:
    """Serve the dashboard."""
    import waitress

    from wearline.app import create_app

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    server = waitress.create_server(create_app(db).server, host=host, port=port, threads=8)
    click.echo(f"Wearline is at http://{host}:{server.effective_port}/")
    server.run()
