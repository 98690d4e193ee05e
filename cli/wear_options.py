"""The flags that `rul` and `backtest` share. A command gets them as one `request: Request`."""

import functools
from typing import Any

import click

from wearline.cli.file_options import Command, file_options
from wearline.models.wear.base import WearOptions
from wearline.models.wear.registry import MODELS
from wearline.models.wear.shapes import SHAPES
from wearline.services.rul.forecast import Request

_FLAGS = (
    click.option("--limit", type=float, metavar="L", help="The level that ends a life."),
    click.option(
        "--limit-spread",
        type=float,
        default=0.0,
        metavar="S",
        help="The limit is uncertain: anywhere from L − S to L + S.",
    ),
    click.option(
        "--direction",
        type=click.Choice(["up", "down"]),
        help="Which way the signal wears. Default: from the first readings toward the limit.",
    ),
    click.option(
        "--history", metavar="FILE", help="Earlier lives that ended in failure at their last row."
    ),
    click.option(
        "--model",
        type=click.Choice(list(MODELS)),
        default="auto",
        help="Default: auto, which chooses by how well each forecasts these lives.",
    ),
    click.option("--shape", type=click.Choice(SHAPES), help="How the pace changes with age."),
    click.option(
        "--plain",
        is_flag=True,
        help="The textbook forecast: exact parameters, alike assets and no reading noise.",
    ),
    click.option("--resolution", type=float, metavar="R", help="The gauge's smallest step."),
    click.option(
        "--regime-col",
        "regime_cols",
        metavar="COLUMN",
        multiple=True,
        help="Operating conditions to allow for; several with commas. Needs --history.",
    ),
)


def wear_options(command: Command) -> Command:
    @functools.wraps(command)
    def gather(file: str | None, **given: Any) -> Any:
        chosen = (given.pop(key) for key in ("model", "shape", "plain", "direction", "resolution"))
        options = WearOptions(*chosen)
        ending = (given.pop(key) for key in ("limit", "limit_spread", "regime_cols"))
        request = Request(
            file, given.pop("history") or None, given.pop("options"), options, *ending
        )
        return command(request=request, **given)

    flagged = file_options(gather)
    for flag in reversed(_FLAGS):
        flag(flagged)
    return flagged
