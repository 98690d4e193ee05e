"""`wearline report`."""

from datetime import datetime
from pathlib import Path

import click

from wearline.cli.database import db_option
from wearline.cli.output import progress_bar
from wearline.models.errors import WearlineError


@click.command("report")
@db_option
@click.option(
    "--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The HTML file."
)
@click.option("--as-of", type=click.DateTime(["%Y-%m-%d"]), help="Report as of this date.")
def command(db: str, out: Path, as_of: datetime | None) -> None:
    """Write the report for management, as one HTML file."""
    from wearline.services.report.document import report_html
    from wearline.services.workspace import Workspace

    if out.suffix.lower() not in (".html", ".htm"):
        raise WearlineError(f"The report is an HTML file: end --out with .html, not {out.name}.")
    with Workspace.open(db, create=False) as workspace, progress_bar("Writing") as progress:
        text = report_html(workspace.view(as_of.date() if as_of else None), progress=progress)
    try:
        out.write_text(text, encoding="utf-8")
    except OSError as error:
        raise WearlineError(
            f"Cannot write {out}: {error.strerror}. Choose another --out."
        ) from None
    click.echo(f"Wrote {out}")
