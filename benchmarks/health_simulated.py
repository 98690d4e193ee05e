"""Alarm rates on simulated machines: healthy ones, and ones with planted faults."""

import numpy as np

from wearline.cli.output import print_table
from wearline.models import simulated_heat
from wearline.models.health.aggregation import Inputs
from wearline.models.health.alarms import Rule
from wearline.models.health.scoring import Record, Score, Trace, fault_threshold
from wearline.models.health.signals import Recipe, against_sisters, clean, scale
from wearline.models.health.timing import DAY, HOUR, YEAR

TIME = np.arange(0, 3 * YEAR, HOUR)
RISES = (85.0, 78.0, 45.0)
WAYS = ("plain", "load and ambient", "sisters")


def fleet(seed: int, way: str, fault_rise: float, machines: int = 4) -> list[Trace]:
    """Sisters share the weather and the demand. Faults come after the first, reference, year."""
    rng = np.random.default_rng(seed)
    ambient, demand = simulated_heat.ambient(rng, TIME), simulated_heat.load(rng, TIME)
    cleaned, recipes, failures = [], [], []
    for _ in range(machines):
        load = demand + 2.0 * simulated_heat.wander(rng, TIME, DAY)
        days = rng.choice(np.arange(400, 1090, 30), 3 if fault_rise else 0, replace=False)
        failures.append(np.sort(days + 0.5) * DAY)
        conditions = [(TIME, load), (TIME, ambient)] if way == "load and ambient" else []
        recipes.append(Recipe(conditions=conditions))
        signals = []
        for number, rise in enumerate(RISES):
            faults = [simulated_heat.Fault(time, fault_rise) for time in failures[-1][number:][:1]]
            value = simulated_heat.temperature(rng, TIME, load, ambient, rise, faults)
            signals.append(clean(TIME, value, recipes[-1]))
        cleaned.append(signals)
    traces = []
    for own, recipe, times in zip(cleaned, recipes, failures, strict=True):
        signals = own
        if way == "sisters":
            signals = [
                against_sisters(signal, [other[n] for other in cleaned if other is not own], recipe)
                for n, signal in enumerate(own)
            ]
        inputs = Inputs([scale(signal, recipe).index for signal in signals])
        traces.append(Trace.of(Record(inputs, times), Rule()))
    return traces


def healthy_rate(seed: int, way: str, wanted: float) -> float:
    """Alarms a year and machine after the reference period, at the default thresholds."""
    traces = fleet(seed, way, fault_rise=0)
    fault = fault_threshold((trace.healthy for trace in traces), Rule(alarms_a_year=wanted))
    later = np.concatenate([trace.peaks[~trace.steps.reference] for trace in traces])
    return float((later > fault).mean() * YEAR / DAY)


def score_catching(traces: list[Trace], share: float) -> Score:
    """The score at the highest fault threshold that still catches this share of the faults."""
    highest = [
        trace.peaks[trace.steps.window(failure, trace.lag)].max()
        for trace in traces
        for failure in trace.failures
    ]
    fault = np.nextafter(np.quantile(highest, 1 - share, method="lower"), 0)
    return Score.pooled([trace.score(fault) for trace in traces])


def main() -> None:
    rows = []
    for way in WAYS:
        rates = np.array([healthy_rate(seed, way, 4) for seed in range(40)])
        low, median, high = np.quantile(rates, [0.1, 0.5, 0.9])
        rows.append([way, "4", f"{rates.mean():.1f}", f"{median:.1f}", f"{low:.1f} to {high:.1f}"])
    print_table(["Healthy fleets", "Wanted a year", "Mean", "Median", "80 % of fleets"], rows)
    rows = []
    for rise in (8.0, 20.0):
        for way in WAYS:
            score = score_catching([t for seed in range(5) for t in fleet(seed, way, rise)], 0.8)
            caught = f"{score.caught} of {score.failures}"
            rows.append([f"{rise:g} K", way, caught, f"{score.false_alarms_a_year:.1f}"])
    print()
    print_table(["Fault", "Index", "Caught", "False alarms a year"], rows)


if __name__ == "__main__":
    main()
