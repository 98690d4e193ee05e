"""`wearline states`: transition rates from a file of gradings."""

from pathlib import Path

import click

from wearline.cli.file_options import file_options
from wearline.cli.output import json_option, print_json, print_table, warn
from wearline.models.wording import number
from wearline.services.files import ReadOptions


@click.command("states")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--order",
    metavar="BEST,...,FAILED",
    help="The states in order. Default: guessed from how the assets move.",
)
@click.option(
    "--transitions",
    metavar="1-2,2-1,...",
    help="Every allowed transition, as FROM-TO. Default: one state at a time, toward failure.",
)
@click.option("--exact", metavar="STATE", help="A state whose time of entry is known exactly.")
@file_options
@json_option
def command(
    file: Path,
    order: str | None,
    transitions: str | None,
    exact: str | None,
    options: ReadOptions,
    as_json: bool,
) -> None:
    """Fit the rates at which assets move between condition states.

    FILE has an asset, a time and a grade in each row. Rates are per the file's time unit, or per
    day where it has dates.
    """
    from wearline.services.states.from_file import fit_file

    found = fit_file(file, options, _split(order), _split(transitions), exact)
    fit, names = found.fit, found.fit.scale.states
    for warning in fit.warnings:
        warn(warning)
    rates = [
        {
            "from": names[r.move[0]],
            "to": names[r.move[1]],
            "rate": r.value,
            "low": r.low,
            "high": r.high,
        }
        for r in fit.rates
    ]
    if as_json:
        print_json({"log_likelihood": fit.log_likelihood, "rates": rates})
        return
    print_table(
        ["From", "To", f"Rate (1/{found.time.duration_unit})", "95 % low", "95 % high"],
        [
            [names[r.move[0]], names[r.move[1]], number(r.value, 5), number(r.low), number(r.high)]
            for r in fit.rates
        ],
    )
    click.echo(f"Log-likelihood {fit.log_likelihood:.3f}")


def _split(text: str | None) -> list[str]:
    return text.split(",") if text else []
