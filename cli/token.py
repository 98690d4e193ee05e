"""`wearline token`."""

import click

from wearline.cli.database import db_option
from wearline.cli.output import print_table, warn
from wearline.services.admin import accounts
from wearline.services.workspace import Workspace


@click.group("token")
def command() -> None:
    """Manage the tokens with which programs use the API."""


@command.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(["viewer", "operator"]),
    default="viewer",
    show_default=True,
    help="An operator's token can also post readings and events.",
)
@db_option
def add(name: str, role: str, db: str) -> None:
    """Create a token and print it."""
    with Workspace.open(db) as workspace:
        click.echo(accounts.add_token(workspace.view(), name, role))
    warn("Keep this token now: it cannot be shown again.")


@command.command()
@click.argument("name")
@db_option
def remove(name: str, db: str) -> None:
    """Withdraw a token."""
    with Workspace.open(db, create=False) as workspace:
        accounts.remove_token(workspace.view(), name)
    click.echo(f"{name} is removed.")


@command.command("list")
@db_option
def list_(db: str) -> None:
    """List the tokens by name."""
    with Workspace.open(db, create=False) as workspace:
        print_table(["Name", "Role"], accounts.tokens(workspace.view()).items())
