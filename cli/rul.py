"""`wearline rul`: remaining life from a readings file."""

import math
from typing import Any

import click

from wearline.cli.output import json_option, print_json, print_table, progress_bar, warn
from wearline.cli.wear_options import wear_options
from wearline.models.wording import number, percent
from wearline.services.rul.forecast import AssetLife, FileForecast, Request, forecast_file

_SHOWN = {"p05": 4, "p50": 49, "p95": 94}
"""Places among the 99 percentiles."""


@click.command("rul")
@click.argument("file")
@wear_options
@click.option(
    "--horizon", type=float, metavar="H", help="Also give the chance of ending within this time."
)
@json_option
def command(request: Request, horizon: float | None, as_json: bool) -> None:
    """Forecast each asset's remaining life from its last reading.

    Durations are in the file's time unit, or days where it has dates.
    """
    with progress_bar("Fitting") as progress:
        result = forecast_file(request, horizon, progress)
    if as_json:
        print_json(_as_json(result, request))
        return
    _print(result, horizon)
    for warning in result.warnings:
        warn(warning)


def _as_json(result: FileForecast, request: Request) -> dict[str, Any]:
    summary = result.summary
    parameters = summary.parameters if summary else ()
    return {
        "model": summary.model if summary else request.options.model,
        "shape": summary and summary.shape,
        "reason": summary and summary.reason,
        "parameters": {parameter.name: parameter.value for parameter in parameters},
        "intervals": {parameter.name: [parameter.low, parameter.high] for parameter in parameters},
        "log_likelihood": summary and summary.log_likelihood,
        "limit": result.limit and result.limit.level,
        "time_unit": result.scale.duration_unit,
        "warnings": result.warnings,
        "assets": [
            {
                "asset": one.asset,
                "status": one.status.value,
                "age": one.age,
                "level": one.level,
                "mean": one.mean,
                "mean_horizon": one.mean_horizon,
                **{key: one.percentiles[place] for key, place in _SHOWN.items()},
                "percentiles": one.percentiles,
                "p_fail": one.p_fail,
                "p_never": one.p_never,
            }
            for one in result.assets
        ],
    }


def _print(result: FileForecast, horizon: float | None) -> None:
    unit = result.scale.duration_unit
    if summary := result.summary:
        click.echo(summary.reason)
        click.echo(", ".join(f"{p.name} {number(p.value, 4)}" for p in summary.parameters) + "\n")
    end = f"the limit of {number(result.limit.level, 6)}" if result.limit else "failure"
    click.echo(f"Remaining life in {unit}, from the last reading to {end}:")
    headers = ["Asset", "Status", "Age", "Level", "Median", "5 %", "95 %", "Mean"]
    headers += [f"Chance within {number(horizon, 6)}"] if horizon is not None else []
    print_table(headers, (_row(one)[: len(headers)] for one in result.assets))


def _row(one: AssetLife) -> list[str]:
    def cell(value: float, digits: int = 3) -> str:
        return "" if math.isnan(value) else "never" if math.isinf(value) else number(value, digits)

    return [
        one.asset,
        one.status.replace("_", " "),
        cell(one.age, 4),
        cell(one.level, 4),
        *(cell(one.percentiles[_SHOWN[key]]) for key in ("p50", "p05", "p95")),
        cell(one.mean),
        "" if math.isnan(one.p_fail) else percent(one.p_fail),
    ]
