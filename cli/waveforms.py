"""`wearline waveforms`."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from wearline.cli.output import progress_bar, warn


@click.command("waveforms")
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--db", required=True, help="The plant's database: a path or URL.")
@click.option("--asset", required=True, help="Whose waveforms these are. It is created if need be.")
@click.option("--kind", default="Bearing", show_default=True, help="For an asset that has none.")
@click.option("--value-col", metavar="N,...", help="The columns to keep. Without it, all channels.")
@click.option(
    "--time-from",
    type=click.Choice(["auto", "name", "content", "interval"]),
    default="auto",
    show_default=True,
)
@click.option("--interval", type=float, help="Seconds from one file number to the next.")
@click.option("--start", type=click.DateTime(), help="When the first was taken, in UTC.")
@click.option("--day-first/--month-first", default=None, help="How to read 03-04-2025.")
@click.option("--sample-rate", type=float, help="In Hz, in place of what the files say.")
@click.option("--failed", is_flag=True, help="The asset failed at the last snapshot.")
def command(
    paths: tuple[Path, ...],
    db: str,
    asset: str,
    kind: str,
    value_col: str | None,
    time_from: Any,
    interval: float | None,
    start: datetime | None,
    day_first: bool | None,
    sample_rate: float | None,
    failed: bool,
) -> None:
    """Import waveform files, folders or zips as one asset's snapshots."""
    from wearline.services.vibration.importing import Destination, Timing, import_waveforms
    from wearline.services.workspace import Workspace

    to = Destination(asset, kind, value_col.split(",") if value_col else (), sample_rate, failed)
    first = start.replace(tzinfo=UTC).timestamp() if start else None
    timing = Timing(time_from, interval, first, day_first)
    with Workspace.open(db) as workspace, progress_bar("Importing waveforms") as progress:
        report = import_waveforms(workspace.view(), paths, to, timing, progress)
    for note in [*(f"Skipped {one}" for one in report.skipped), *report.notes]:
        warn(note)
    click.echo(report.sentence)
