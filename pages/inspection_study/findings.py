"""A finished study in a sentence, a picture and a table."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from wearline.components.graph import graph
from wearline.components.layout import answer, card, columns, hint
from wearline.components.study_figures import accuracy_by_interval, plan_errors
from wearline.components.table import Cell, Column, Row, table
from wearline.models.errors import WearlineError
from wearline.models.states.plans import TIMINGS, Plan
from wearline.models.states.study import LIFE_NAMES, IntervalSearch, PlanResult, Recovery
from wearline.models.wording import count, number, percent, quantity
from wearline.services.states.study import Study

AIMS = {"life": "Remaining life", "parameters": "Every parameter"}


def opening(study: Study, unit: str) -> tuple[Any, Any]:
    """What one simulated fleet shows, which is quick enough to follow the inputs."""
    truth, inspecting = study.truth, _inspecting(study.plan, unit)
    true_life = quantity(truth.medians[0], unit)
    invitation = (
        "That is one simulated fleet. To see how much luck matters, compare the plans or find the "
        "longest interval: both repeat it many times."
    )
    try:
        refit, quick = study.first_refit()
    except WearlineError as error:
        return answer(f"{inspecting} gave no fit. {error}", invitation), None
    life = refit.medians[0]
    gave = f"estimated the life as {quantity(life, unit)}; the truth is {true_life}"
    if not math.isfinite(life):
        gave = f"gave no estimate of the life; the truth is {true_life}"
    rows: list[Row] = [
        [name, _figure(true), _figure(value), _interval(low, high)]
        for (name, true), (value, low, high) in zip(
            truth.parameters.items(), refit.estimates, strict=True
        )
    ]
    rows += [
        [f"{name} ({unit})", _figure(true), _figure(value), ""]
        for name, true, value in zip(LIFE_NAMES, truth.medians, refit.medians, strict=True)
    ]
    titles = ["True", "Refitted", "95 % interval"]
    if quick is not None:
        titles.append("Quick estimate")
        by_hand = zip_longest(rows, map(_figure, quick), fillvalue="")
        rows = [[*row, cell] for row, cell in by_hand]
    heads = [Column("Estimate", 200), *(Column(title, numeric=True) for title in titles)]
    details = card("Refitted to the periodic fleet", table("study-refit", heads, rows))
    return answer(f"{inspecting} {gave}.", invitation), details


def comparison(results: Sequence[PlanResult], unit: str) -> tuple[Any, Any]:
    periodic, plan = results[0], results[0].plan
    others = (
        f"{TIMINGS[r.plan.timing].lower()}, {_within(r.accuracy('life'))}" for r in results[1:]
    )
    sentence = answer(
        f"{_inspecting(plan, unit)} gives "
        f"the remaining life {_within(periodic.accuracy('life'))}, 9 times in 10.",
        f"It gives every parameter {_within(periodic.accuracy('parameters'))}. "
        f"The remaining life under the other plans: {'; '.join(others)}.",
    )
    rows = [
        _row(result, method, each)
        for result in results
        for method, found in (
            ("Likelihood", result.parameters + result.lives),
            ("Quick", result.quick),
        )
        for each in found
    ]
    names = [each.name for each in periodic.parameters + periodic.lives]
    rows.sort(key=lambda row: names.index(str(row[0])))
    heads = [
        Column("Estimate", 165),
        Column("Plan", 115),
        Column("Method", 95, hint="The full likelihood, or the quick hand formula"),
        Column("True", 80, numeric=True),
        Column("Bias", 80, numeric=True, hint="The mean error"),
        Column("Spread", 85, numeric=True, hint="The standard deviation of the error"),
        Column("9 in 10 within", 115, numeric=True),
        Column("Coverage", 95, numeric=True, hint="How often the 95 % interval held the truth"),
        Column("No estimate", 105, numeric=True, hint="Refits that gave no finite value"),
    ]
    counts = ", ".join(f"{TIMINGS[r.plan.timing].lower()} {r.inspections:,.0f}" for r in results)
    quick = ""
    if periodic.quick:
        quick = (
            " Even with ideal counts, the quick estimate of the fastest rate would be "
            f"{percent(periodic.quick_shortfall)} too low."
        )
    return sentence, card(
        "The plans compared",
        graph(plan_errors(results), height=280),
        table("study-plans", heads, rows),
        hint(
            f"Inspections in a simulated fleet: {counts}. Errors are shares of the true value, and "
            f"lives are medians in {unit}.{quick}"
        ),
    )


def search(found: IntervalSearch, unit: str) -> tuple[Any, Any]:
    aim, plan = f"{AIMS[found.aim].lower()} within {percent(found.wanted)}", found.tried[0].plan
    aim = f"the {aim}" if found.aim == "life" else aim
    detail = (
        f"For {count(plan.assets, 'asset')} followed from new for {quantity(plan.duration, unit)}. "
    )
    if found.longest is None:
        best = min(result.accuracy(found.aim) for result in found.tried)
        text = f"No interval reliably gives {aim}: follow more assets, or for longer."
        detail += f"The best that was tried gives it {_within(best)}."
    else:
        text = f"Inspect at least {_every(found.longest, unit)} to know {aim}, 9 times in 10."
        detail += "That is enough to learn the model. A worn asset may need a look much sooner."
    rows: list[Row] = [
        [
            _figure(result.plan.interval),
            round(result.inspections),
            _share(result.accuracy("life")),
            _share(result.accuracy("parameters")),
        ]
        for result in found.tried
    ]
    titles = (f"Interval ({unit})", "Inspections", "Life within", "Parameters within")
    heads = [Column(title, numeric=True) for title in titles]
    return answer(text, detail), columns(
        card("Accuracy by interval", graph(accuracy_by_interval(found, unit), height=300)),
        card("Intervals tried", table("study-intervals", heads, rows, most_rows=8)),
    )


def _inspecting(plan: Plan, unit: str) -> str:
    return f"Inspecting {count(plan.assets, 'asset')} {_every(plan.interval, unit)}"


def _every(interval: float, unit: str) -> str:
    length = quantity(interval, unit)
    return "every year" if length == "1 years" else f"every {length}"


def _figure(value: float) -> Cell:
    return Cell(number(value), value)


def _interval(low: float, high: float) -> Cell:
    if math.isfinite(high):
        return Cell(f"{number(low)} to {number(high)}", low)
    return Cell(f"{number(low)} or more" if low > 0 else "", low)


def _row(result: PlanResult, method: str, each: Recovery) -> Row:
    return [
        each.name,
        TIMINGS[result.plan.timing],
        method,
        _figure(each.true),
        _share(each.bias, sign="+"),
        *map(_share, (each.spread, each.accuracy, each.coverage, each.missing)),
    ]


def _share(value: float, sign: str = "") -> Cell:
    if not math.isfinite(value):
        return Cell("no bound" if value > 0 else "", value)
    return Cell(f"{100 * value:{sign},.1f} %".replace("-", "−"), value)


def _within(error: float) -> str:
    return (
        f"within {number(100 * error, 2)} %"
        if math.isfinite(error)
        else "with no bound on the error"
    )
