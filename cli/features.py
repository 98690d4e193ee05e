"""`wearline features`."""

from pathlib import Path

import click

from wearline.cli.output import json_option, print_json, print_table, progress_bar, warn


@click.command("features")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--value-col",
    metavar="N",
    help="The column's name, or its number counted from 1. Without it, the first that is not time.",
)
@json_option
def command(folder: Path, value_col: str | None, as_json: bool) -> None:
    """Compute twelve features of each waveform in a folder, a zip or one file."""
    from wearline.models.vibration.features import NAMES
    from wearline.services.vibration.features import feature_table

    with progress_bar("Reading waveforms") as progress:
        table = feature_table([folder], value_col, progress)
    for skipped in table.skipped:
        warn(f"Skipped {skipped}")
    rows = zip(table.files, table.values, strict=True)
    if as_json:
        print_json(
            {
                "snapshots": [{"file": f, **dict(zip(NAMES, v, strict=True))} for f, v in rows],
                "skipped": [{"file": one.file, "reason": one.reason} for one in table.skipped],
            }
        )
    else:
        click.echo(f"Features of {table.column}")
        print_table(["file", *NAMES], ([file, *(f"{v:.6g}" for v in row)] for file, row in rows))
