"""Figures of the inspection study."""

from collections.abc import Sequence

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, level_line, line, plain, time_line
from wearline.models.arrays import Floats
from wearline.models.states.plans import TIMINGS
from wearline.models.states.study import IntervalSearch, PlanResult, Recovery
from wearline.models.states.truths import Fleet, GammaTruth, MarkovTruth, Truth

_SYMBOLS = ("circle", "square", "diamond")


def simulated_paths(
    truth: Truth, fleet: Fleet, paths: Sequence[tuple[Floats, Floats]], time_unit: str
) -> Figure:
    """The `paths` of the fleet's first assets, with a dot at each inspection."""
    states = truth.scale.states if isinstance(truth, MarkovTruth) else ()
    traces = []
    for row, (ages, values) in enumerate(paths):
        # Assets in one state would otherwise hide one another.
        apart = 0.4 * ((row + 0.5) / len(paths) - 0.5) if states else 0.0
        colour, seen = theme.faded(theme.SERIES[row % len(theme.SERIES)], 0.8), fleet.seen[row]
        dots = line(fleet.ages[row, seen], fleet.values[row, seen] + apart, "", hoverinfo="skip")
        traces += [
            line(ages, values + apart, "", colour, width=1, hoverinfo="skip"),
            dots | {"mode": "markers", "marker": {"size": 4.5, "color": colour}},
        ]
    axis = {"tickvals": list(range(len(states))), "ticktext": [plain(s) for s in states]}
    return figure(
        traces,
        f"Age ({time_unit})",
        "State found" if states else "Wear since new",
        yaxis=axis | {"range": [len(states) - 0.6, -0.4]} if states else {},
        shapes=[level_line(truth.limit, "Limit")] if isinstance(truth, GammaTruth) else [],
        showlegend=False,
        margin={"t": 10},
    )


def plan_errors(results: Sequence[PlanResult]) -> Figure:
    """Bias, with one standard deviation either side, for each plan and estimate."""

    def marks(found: Sequence[Recovery], name: str, colour: str, symbol: str) -> dict:
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": [plain(each.name) for each in found],
            "y": [each.bias for each in found],
            "error_y": {"array": [each.spread for each in found], "thickness": 1.2, "width": 3},
            "marker": {"color": colour, "symbol": symbol, "size": 8},
        }

    traces = [
        marks(result.parameters + result.lives, TIMINGS[result.plan.timing], colour, symbol)
        for result, colour, symbol in zip(results, theme.SERIES, _SYMBOLS, strict=False)
    ]
    if results[0].quick:
        traces.append(marks(results[0].quick, "Periodic, quick estimate", theme.MUTED, "x"))
    return figure(
        traces,
        y_title="Error: bias ± spread",
        xaxis={"type": "category"},
        yaxis={"tickformat": "+.0%", "zeroline": True, "zerolinecolor": theme.MUTED},
        scattermode="group",
        scattergap=0.5,
    )


def accuracy_by_interval(search: IntervalSearch, time_unit: str) -> Figure:
    intervals = [result.plan.interval for result in search.tried]
    errors = np.array([result.accuracy(search.aim) for result in search.tried])
    finite = errors[np.isfinite(errors)]
    top = 1.15 * min(
        max(finite.max(initial=0), search.wanted), 5 * max(finite.min(initial=9), search.wanted)
    )
    shapes = [level_line(search.wanted, "Wanted")]
    if search.longest is not None:
        shapes.append(time_line(search.longest, "Longest interval"))
    curve = line(intervals, np.where(np.isfinite(errors), errors, np.nan), "Error")
    return figure(
        [curve | {"mode": "lines+markers"}],
        f"Interval between inspections ({time_unit})",
        "Error that 9 in 10 refits stay within",
        xaxis={"type": "log", "dtick": "D2", "tickformat": ".3~r"},
        yaxis={"tickformat": ".0%", "hoverformat": ".1%", "range": [0, top]},
        shapes=shapes,
        showlegend=False,
    )
