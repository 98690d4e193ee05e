"""`wearline backup`."""

from pathlib import Path

import click

from wearline.cli.database import db_option
from wearline.services.admin.backups import back_up


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@db_option
def command(file: Path, db: str) -> None:
    """Copy the whole plant to a new FILE. Safe while it is being served."""
    back_up(db, file)
    click.echo(f"Backed up to {file}.")
