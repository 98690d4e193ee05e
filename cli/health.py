"""`wearline health`: the health index, alarms and scores of every asset in one file."""

import math
from typing import Any

import click

from wearline.cli.file_options import FORMAT_FIELDS, with_flags
from wearline.cli.output import json_option, print_json, print_table, warn
from wearline.models.health.aggregation import CRITICAL, METHODS, WARNING, Method
from wearline.models.health.alarms import ALARMS_A_YEAR, Rule
from wearline.models.timescale import DAY
from wearline.models.wording import number
from wearline.services.files import ReadOptions


def _names(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return [name.strip() for names in given for name in names.split(",") if name.strip()]


def _finite(_: click.Context, __: click.Parameter, given: float | None) -> float | None:
    if given is not None and not math.isfinite(given):
        raise click.BadParameter("it must be a finite number.")
    return given


def _list(*flags: str, help: str, **more: Any) -> Any:
    return click.option(*flags, metavar="A,B", multiple=True, callback=_names, help=help, **more)


def _number(flag: str, help: str, default: float | None = None, positive: bool = True) -> Any:
    kind = click.FloatRange(min=0, min_open=True) if positive else float
    return click.option(
        flag, type=kind, default=default, show_default=True, callback=_finite, help=help
    )


@click.command("health")
@click.argument("file")
@_list("--signals", required=True, help="The columns that make the index.")
@click.option("--failures", metavar="FILE", multiple=True, help="A failure log; may be repeated.")
@_list("--component", "components", help="Score only these components of the failure log.")
@_number("--warning", f"The warning threshold, on each signal's index. Default: {WARNING}.")
@_number("--critical", f"The critical threshold, on each signal's index. Default: {CRITICAL}.")
@click.option(
    "--fault",
    type=click.FloatRange(min=0),
    callback=_finite,
    help="The fault threshold, on the combined index. Default: from --alarms-a-year.",
)
@_number("--alarms-a-year", "Wanted for one asset in the reference period.", ALARMS_A_YEAR)
@_number("--step", "Each step gives at most one alarm. In days, or the file's time unit.", 1)
@_number("--lag", "How long before a failure an alarm counts as true.", 7)
@click.option(
    "--persist",
    type=click.IntRange(min=1),
    default=1,
    help="Readings in a row that an alarm needs.",
)
@click.option(
    "--method", type=click.Choice(list(METHODS)), default="increment", help="How signals combine."
)
@_number("--reference", "The reference period's length. Default: a year, or half the record.")
@click.option("--running", metavar="'COLUMN>=LEVEL'", help="Drop rows where this does not hold.")
@_number("--minimum", "Drop values below this as impossible.", positive=False)
@_number("--maximum", "Drop values above this as impossible.", positive=False)
@_list("--bad-when-low", help="The signals that fall as health gets worse.")
@_list("--compensate", "conditions", help="Take off what these columns, such as load, explain.")
@click.option("--sisters", is_flag=True, help="Take off what the file's other assets do.")
@with_flags(
    "asset_col", "time_col", "value_cols", "signal_col", "day_first", "timezone", *FORMAT_FIELDS
)
@json_option
def command(
    file: str,
    options: ReadOptions,
    as_json: bool,
    method: Method,
    warning: float | None,
    critical: float | None,
    fault: float | None,
    alarms_a_year: float,
    step: float,
    lag: float,
    persist: int,
    **chosen: Any,
) -> None:
    """Turn several signals into one health index an asset, and score its alarms."""
    from wearline.services.health.from_file import Request, file_health

    # A threshold that is left out gives way to the one that is given.
    warning = warning or min(WARNING, critical or WARNING)
    critical = critical or max(CRITICAL, warning)
    rule = Rule(method, warning, critical, fault, alarms_a_year, step * DAY, lag * DAY, persist)
    request = Request(rule=rule, **chosen)
    result = file_health(file, options, request)
    for message in result.warnings:
        warn(message)

    assets = []
    for one in result.assets:
        counts = one.score.confusion
        entry = {"asset": one.asset, "index": one.index, "alarms": counts.tp + counts.fp}
        scores = {key: getattr(counts, key) for key in ("tp", "fp", "fn", "tn", "mcc")}
        assets.append(entry | scores if request.failures else entry)
    if as_json:
        if fault is None:
            warn(f"The fault threshold is {result.fault:g}.")
        print_json({"assets": assets})
        return

    headers = ["Asset", "Latest index", "Zone", "Alarms"]
    if request.failures:
        headers += ["TP", "FP", "FN", "TN", "MCC", "Failures caught"]
    rows = []
    for one in result.assets:
        score, counts = one.score, one.score.confusion
        row = [one.asset, number(one.index), one.zone or "", f"{counts.tp + counts.fp:,}"]
        row += [f"{amount:,}" for amount in (counts.tp, counts.fp, counts.fn, counts.tn)]
        row += [f"{counts.mcc:.3f}", f"{score.caught} of {score.failures}"]
        rows.append(row[: len(headers)])
    print_table(headers, rows)
    click.echo(f"\nWarning {warning:g}, critical {critical:g}, fault {result.fault:g}.")
