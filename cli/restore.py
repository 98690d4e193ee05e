"""`wearline restore`."""

from pathlib import Path

import click

from wearline.cli.database import db_option
from wearline.services.admin.backups import restore


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@db_option
def command(file: Path, db: str) -> None:
    """Replace the whole plant with the backup in FILE. Safe while it is being served."""
    kept = restore(file, db)
    click.echo(f"Restored {file}." + (f" What it replaced is in {kept}." if kept else ""))
