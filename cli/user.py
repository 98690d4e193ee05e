"""`wearline user`."""

import sys

import click

from wearline.cli.database import db_option
from wearline.cli.output import print_table
from wearline.services.admin import accounts
from wearline.services.workspace import Workspace

_ROLES = click.Choice(accounts.ROLE_NAMES)


@click.group("user")
def command() -> None:
    """Manage the accounts that can log in. Passwords are asked for, or read from stdin."""


def _password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return sys.stdin.readline().rstrip("\r\n")


@command.command()
@click.argument("name")
@click.option("--role", type=_ROLES, default="viewer", show_default=True)
@db_option
def add(name: str, role: str, db: str) -> None:
    """Create an account."""
    with Workspace.open(db) as workspace:
        accounts.add_account(workspace.view(), name, role, _password())
        click.echo(f"{name} can log in to {workspace.store.location} as {role}.")


@command.command()
@click.argument("name")
@click.option("--role", type=_ROLES)
@db_option
def change(name: str, role: str | None, db: str) -> None:
    """Give an account another role or, without --role, a new password."""
    with Workspace.open(db, create=False) as workspace:
        accounts.change_account(workspace.view(), name, role, None if role else _password())
    click.echo(f"{name} is changed.")


@command.command()
@click.argument("name")
@db_option
def remove(name: str, db: str) -> None:
    """Remove an account, and end its sessions."""
    with Workspace.open(db, create=False) as workspace:
        accounts.remove_account(workspace.view(), name)
    click.echo(f"{name} is removed.")


@command.command("list")
@db_option
def list_(db: str) -> None:
    """List the accounts."""
    with Workspace.open(db, create=False) as workspace:
        print_table(["Name", "Role"], accounts.accounts(workspace.view()).items())
