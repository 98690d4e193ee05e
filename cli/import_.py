"""`wearline import`."""

import math
import time
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from wearline.cli.file_options import file_options
from wearline.cli.output import json_option, print_json, progress_bar, warn
from wearline.models.errors import WearlineError
from wearline.services.importing.choices import Choices

if TYPE_CHECKING:
    from wearline.services.importing.storing import Report
    from wearline.services.workspace import Workspace

POLL_SECONDS = 1.0


@click.command("import")
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--db", required=True, help="The plant's database: a path or URL. Created if new.")
@click.option("--limit", type=float, help="The level of the wear signal that ends a life.")
@click.option("--direction", type=click.Choice(["up", "down"]), help="Which way wear runs.")
@click.option(
    "--content",
    type=click.Choice(["wear", "states", "signals", "events"]),
    help="What the files hold. Default: guessed for each.",
)
@click.option("--kind", help="The kind of the assets. Default: guessed.")
@click.option("--asset", help="The asset of a file with no asset column. Default: the file's name.")
@click.option("--unit", help="The wear signal's unit.")
@click.option("--time-unit", help="The unit of plain ages, such as hours.")
@click.option(
    "--component",
    "components",
    multiple=True,
    metavar="NAME=COMPONENT",
    help="The component of a column, or of a name in a log. NAME= is the asset itself.",
)
@click.option("--component-col", metavar="COLUMN", help="A log's column of components.")
@click.option(
    "--event-type",
    type=click.Choice(["failure", "renewal", "outage", "note"]),
    help="For a log that does not say. Default: failure, or renewal if it is named so.",
)
@click.option("--replace", is_flag=True, help="Let the files' values win over stored ones.")
@click.option(
    "--watch",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Keep importing the files that arrive in this folder.",
)
@file_options
@json_option
def command(
    files: tuple[str, ...],
    db: str,
    components: tuple[str, ...],
    watch: Path | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Add readings, gradings, failure logs or a TOML plant file to a plant.

    The data files go in together or not at all, and importing one again doubles nothing.
    """
    from wearline.services.importing.storing import import_files, import_plant_files
    from wearline.services.workspace import Workspace

    if not files and watch is None:
        raise WearlineError("Give the files to import, or --watch DIR.")
    if watch is not None and as_json:
        raise WearlineError("--watch prints as it goes, so it cannot be combined with --json.")
    if given["limit"] is not None and not math.isfinite(given["limit"]):
        raise WearlineError("--limit must be a number.")
    for file in files:
        if not Path(file).exists():
            raise WearlineError(f"There is no file {file}.")
    choices = Choices(components=dict(map(_pair, components)), **given)
    plant_files = [file for file in files if file.lower().endswith(".toml")]
    data_files = [file for file in files if file not in plant_files]
    with Workspace.open(db) as workspace:
        settings = import_plant_files(workspace.view(), plant_files)
        with progress_bar("Importing") as progress:
            reports = import_files(workspace.view(), data_files, choices, progress)
        if as_json:
            print_json({"files": [asdict(report) for report in reports], "settings": settings})
            return
        if plant_files:
            click.echo(f"{', '.join(plant_files)}: entries changed: {settings}.")
        for report in reports:
            _print(report)
        if watch is not None:
            _watch(workspace, watch, choices)


def _pair(text: str) -> tuple[str, str]:
    name, equals, component = text.rpartition("=")
    if not equals:
        raise WearlineError(f'--component takes NAME=COMPONENT, not "{text}".')
    return name.strip(), component.strip()


def _print(report: "Report") -> None:
    click.echo(report.sentence)
    for note in report.notes:
        warn(note)


def _watch(workspace: "Workspace", folder: Path, choices: Choices) -> None:
    from wearline.services.importing.watching import Watcher

    watcher = Watcher(workspace, folder, choices)
    click.echo(f"Watching {folder}. Stop with Ctrl+C.")
    try:
        while True:
            for outcome in watcher.poll(time.monotonic()):
                if isinstance(outcome, WearlineError):
                    click.echo(f"wearline: {outcome}", err=True)
                else:
                    _print(outcome)
            time.sleep(POLL_SECONDS)
    except KeyboardInterrupt:
        click.echo("Stopped.")
