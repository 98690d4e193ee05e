"""The `--db` option of commands that work on a stored plant."""

import click

from wearline.services.workspace import own_plant_path

db_option = click.option(
    "--db",
    default=lambda: str(own_plant_path()),
    metavar="PATH_OR_URL",
    help="The plant's database. By default, the one that “Start my own plant” makes.",
)
