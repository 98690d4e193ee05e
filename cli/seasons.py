"""`wearline seasons`."""

import click

from wearline.cli.database import db_option
from wearline.cli.output import json_option, print_json, print_table, warn


@click.command("seasons")
@db_option
@json_option
def command(db: str, as_json: bool) -> None:
    """The chance of a shortfall in each coming season."""
    from wearline.services.seasons.risks import chance_text, headline, season_risks
    from wearline.services.workspace import Workspace

    with Workspace.open(db, create=False) as workspace:
        view = workspace.view()
        risks = season_risks(view)
        first = None if as_json else headline(view)
    if not risks.seasons:
        warn("This plant has no seasons, or no assets. Set them up on the Seasons page.")
    for note in filter(None, (*risks.caveats, risks.method)):
        warn(note)
    if as_json:
        print_json({"seasons": [one.to_json() for one in risks.seasons]})
    elif first:
        click.echo(f"{first.sentence}\n")
        print_table(
            ["Season", "From", "To", "Needs", "Shortfall in it", "Any shortfall by its end"],
            (
                [
                    *(one.title, str(one.start), str(one.end), one.demand, one.chance),
                    chance_text(one.risk.p_any, one.risk.any_error),
                ]
                for one in risks.seasons
            ),
        )
