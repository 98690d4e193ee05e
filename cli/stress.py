"""`wearline stress`."""

from pathlib import Path
from typing import Any

import click

from wearline.cli.file_options import FORMAT_FIELDS, with_flags
from wearline.cli.output import json_option, print_json, print_table, warn
from wearline.models.wording import number
from wearline.services.files import ReadOptions


def _column(flag: str, meaning: str) -> Any:
    return click.option(f"--{flag}-col", metavar="COLUMN", help=meaning)


@click.command("stress")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--law", type=click.Choice(["arrhenius", "power", "both"]), required=True)
@click.option(
    "--distribution",
    type=click.Choice(["weibull", "lognormal"]),
    default="weibull",
    show_default=True,
)
@_column("stress", "The stress: °C for Arrhenius, else a voltage or load.")
@_column("temperature", "With --law both, the temperature in °C.")
@_column("time", "When each unit failed, or was last seen running.")
@_column("failed", "1 or F for a failure, 0 or S for a unit still running.")
@_column("count", "How many units each row stands for.")
@_column("since", "For failures found at an inspection, when the unit was last seen sound.")
@_column("asset", "For step-stress: rows that share it are the steps of one unit.")
@click.option("--steps", default="", help="For step-stress: one profile, as 0:20,100:25,200:30.")
@click.option("--v0", default=0.0, help="The stress at and below which nothing ages.")
@click.option("--service-stress", type=float, help="Also give life at this stress.")
@click.option("--service-temperature", type=float, help="With --law both, at this temperature.")
@with_flags(*FORMAT_FIELDS)
@json_option
def command(
    file: Path,
    law: Any,
    distribution: str,
    steps: str,
    v0: float,
    service_stress: float | None,
    service_temperature: float | None,
    options: ReadOptions,
    as_json: bool,
    **flags: str | None,
) -> None:
    """Fit a stress law to a life test."""
    from wearline.models.stress.laws import Conditions
    from wearline.services.stress.life_tests import SHARES, Question, analyse

    columns = {flag.removesuffix("_col"): name for flag, name in flags.items() if name is not None}
    service = Conditions(service_temperature, service_stress)
    if law == "arrhenius":
        if "stress" in columns:
            columns["temperature"] = columns.pop("stress")
        service = Conditions(service_temperature if service_stress is None else service_stress)
    question = Question(law, distribution, tuple(columns.items()), v0, steps)
    analysis = analyse(file, question, options)
    fit, notes, lives = analysis.fit, [*analysis.notes, *analysis.fit.warnings], []
    if service != Conditions():
        lives = list(zip(SHARES, analysis.service_lives(service).tolist(), strict=True))
        notes += filter(None, [fit.extrapolation(service)])
    for note in notes:
        warn(note)
    if as_json:
        print_json(
            {
                "parameters": {one.name: one.value for one in fit.parameters},
                "log_likelihood": fit.log_likelihood,
                "intervals": {one.name: [one.low, one.high] for one in fit.parameters},
                "service_life": [
                    {"p_fail": share, "life": life, "low": low, "high": high}
                    for share, (life, low, high) in lives
                ],
                "warnings": notes,
            }
        )
        return
    rows: list[tuple] = [(one.name, one.value, one.low, one.high) for one in fit.parameters]
    rows += [(f"Life to {share:.0%} failed", *life) for share, life in lives]
    print_table(
        ["", "Estimate", "95 % low", "95 % high"],
        ([name, *(number(value, 5) for value in values)] for name, *values in rows),
    )
    click.echo(
        f"{fit.test.failures:,} of {fit.test.units:,} units failed. "
        f"Log likelihood {fit.log_likelihood:.4f}.\n{analysis.columns_text}"
    )
