"""`wearline backtest`: how well the lives in a file would have been forecast."""

import click

from wearline.cli.output import json_option, print_json, print_table, progress_bar, warn
from wearline.cli.wear_options import wear_options
from wearline.models.errors import WearlineError
from wearline.models.wear.backtest import Scores
from wearline.services.rul.forecast import Request, backtest_file


@click.command("backtest")
@click.argument("file", required=False)
@wear_options
@json_option
def command(request: Request, as_json: bool) -> None:
    """Score forecasts against the lives whose end is known.

    Each asset is left out in turn, and forecast at 30, 50, 70 and 90 % of its life. FILE may be
    left out where --history holds all the lives.
    """
    if not (request.source or request.history):
        raise WearlineError("Name a readings file, or a file of failed lives with --history.")
    with progress_bar("Backtesting") as progress:
        result, warnings = backtest_file(request, progress)
    scores = result.scores
    if as_json:
        keys = ("forecasts", "error", "coverage", "interval_score", "failed", "unbounded")
        figures = {key: getattr(scores, key) for key in keys}
        print_json(
            {**figures, "lives": result.lives, "method": result.method, "warnings": warnings}
        )
        return
    if scores.forecasts:
        click.echo(f"The 90 % intervals held {scores.held} times of {scores.forecasts}.")
        click.echo(f"{result.method}\n")
        rows = [_row(f"{100 * share:.0f} %", part) for share, part in result.by_share().items()]
        headers = ["Made at", "Forecasts", "Error", "Coverage", "Interval score"]
        print_table(headers, [*rows, _row("All", scores)])
    for warning in warnings:
        warn(warning)


def _row(label: str, scores: Scores) -> list[str]:
    return [
        label,
        str(scores.forecasts),
        f"{scores.error:.3f}",
        f"{100 * scores.held / scores.forecasts:.0f} %",
        f"{scores.interval_score:.3f}",
    ]
