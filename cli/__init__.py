"""The `wearline` command. Each module here that defines `command` is a subcommand."""

import importlib
import pkgutil
from typing import Any

import click

from wearline.models.errors import WearlineError


class _Commands(click.Group):
    """Imports a subcommand only when it runs, so `wearline tree` never loads Dash."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name.removesuffix("_") for module in pkgutil.iter_modules(__path__))
        return sorted(name for name in names if self.get_command(ctx, name))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(__path__):
            if module.name.removesuffix("_") == cmd_name:
                return getattr(
                    importlib.import_module(f"{__name__}.{module.name}"), "command", None
                )
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except WearlineError as error:
            click.echo(f"wearline: {error}", err=True)
            ctx.exit(2)


@click.group("wearline", cls=_Commands, invoke_without_command=True)
@click.version_option(package_name="wearline")
@click.pass_context
def main(ctx: click.Context) -> None:
    """From a readings file to remaining life, season risk and an overhaul plan.

    With no command, serves the dashboard.
    """
    if ctx.invoked_subcommand is None:
        serve = importlib.import_module("wearline.cli.serve").command
        with serve.make_context("serve", [], parent=ctx) as serve_ctx:
            serve.invoke(serve_ctx)
