"""Held-out skill on EDP's wind farm: each turbine is scored by a rule tuned on the other three.

Before June 2017 this copy was filtered by a third party, who removed rows near controller alarms
and off the power curve. Its scores are not comparable with published ones.
"""

import argparse
import sys
from itertools import product

import numpy as np
import pandas as pd
from timing import PUBLIC_DATA

from wearline.cli.output import print_table
from wearline.models.arrays import Floats
from wearline.models.health.aggregation import Inputs
from wearline.models.health.alarms import Rule
from wearline.models.health.early_warning import early_warning
from wearline.models.health.scoring import Record, Score, Trace
from wearline.models.health.signals import Recipe, Running, against_sisters, clean, scale
from wearline.models.health.timing import HOUR
from wearline.models.health.tuning import Grid, HeldOut

FOLDER = PUBLIC_DATA / "wind-farm"
WAYS = ("plain", "load and ambient", "sisters")
T06, T07 = 1, 2
HEADERS = ("MCC", "Caught", "False alarms a year")
POWER, AMBIENT = "Grd_Prod_Pwr_Avg", "Amb_Temp_Avg"
COMPONENTS = {
    "GENERATOR": "Gen_",
    "TRANSFORMER": "HVTrafo_",
    "GEARBOX": "Gear_",
    "HYDRAULIC": "Hyd_",
}


def seconds(times: pd.Series) -> Floats:
    since = pd.to_datetime(times, utc=True) - pd.Timestamp(0, tz="UTC")
    return since.dt.total_seconds().to_numpy()


def records(
    scada: pd.DataFrame, log: pd.DataFrame, component: str, way: str, hours: float = 0
) -> list[Record]:
    """T01, T06, T07 and T11, with each signal averaged over `hours`."""
    names = [name for name in scada if name.startswith(COMPONENTS[component]) and "Temp" in name]
    cleaned, recipes = {}, {}
    for turbine, rows in scada.sort_values("Timestamp").groupby("Turbine_ID"):
        time = seconds(rows["Timestamp"])
        power, ambient = (time, rows[POWER].to_numpy()), (time, rows[AMBIENT].to_numpy())
        conditions = [power, ambient] if "load" in way else []
        recipe = Recipe(running=Running(power, 80), conditions=conditions, smoothing=hours * HOUR)
        recipes[turbine] = recipe
        cleaned[turbine] = [clean(time, rows[name].to_numpy(), recipe) for name in names]
    result = []
    for turbine, signals in cleaned.items():
        recipe, sisters = recipes[turbine], [s for t, s in cleaned.items() if t != turbine]
        if "sisters" in way:
            signals = [
                against_sisters(own, [sister[n] for sister in sisters], recipe)
                for n, own in enumerate(signals)
            ]
        failed = log[(log["Turbine_ID"] == turbine) & log["Component"].str.startswith(component)]
        inputs = Inputs([scale(signal, recipe).index for signal in signals])
        result.append(Record(inputs, np.sort(seconds(failed["Timestamp"]))))
    return result


def cells(score: Score) -> list[str]:
    caught = f"{score.caught} of {score.failures}"
    return [f"{score.confusion.mcc:.3f}", caught, f"{score.false_alarms_a_year:.1f}"]


def beside_luck(held_out: HeldOut) -> list[str]:
    luck = held_out.chance
    return [*cells(held_out.score), f"{luck.mcc_95:.3f}", f"{luck.caught:.1f}"]


def scores(turbines: list[Record], rule: Rule) -> list[Score]:
    return [Trace.of(turbine, rule).score(rule.fault) for turbine in turbines]


def defaults(scada: pd.DataFrame, log: pd.DataFrame) -> None:
    rows, split = [], []
    for component, way in product(COMPONENTS, WAYS):
        turbines = records(scada, log, component, way)
        result, title = early_warning(turbines, Rule()), component.capitalize()
        rows.append([title, way, "thresholds", *beside_luck(result.threshold_rule)])
        rows.append([title, way, "classifier", *beside_luck(result.classifier)])
        if component == "GENERATOR":
            rule = Grid(turbines, Rule()).best(without=[n for n in range(4) if n != T06])
            split.append([way, *cells(scores(turbines, rule)[T07])])
    print_table(
        ["Component", "Index", "Alarm by", *HEADERS, "Luck's MCC, 95 %", "Caught by luck"], rows
    )
    print()
    print_table(["Tuned on T06's generator, scored on T07's", *HEADERS], split)


def variants(scada: pd.DataFrame, log: pd.DataFrame) -> None:
    """The best of many variants flatters, so one is also picked without the scored turbine."""
    tuned_mcc, left_out = [], []
    for way, hours in product((*WAYS, "load, ambient and sisters"), (0, 24)):
        turbines = records(scada, log, "GENERATOR", way, hours)
        for method, persist in product(("increment", "maximum", "mean"), (1, 18)):
            grid = Grid(turbines, Rule(method, persist=persist))
            folds = [scores(turbines, grid.best(without=[n])) for n in range(4)]
            left_out.append([fold.pop(n) for n, fold in enumerate(folds)])
            tuned_mcc.append([Score.pooled(others).confusion.mcc for others in folds])
    pooled = sorted(map(Score.pooled, left_out), key=lambda score: score.confusion.mcc)
    chosen = [left_out[best][n] for n, best in enumerate(np.argmax(tuned_mcc, axis=0))]
    rows = [
        ["The middle one", *cells(pooled[len(pooled) // 2])],
        ["The best, picked with hindsight", *cells(pooled[-1])],
        ["Picked on the other three turbines", *cells(Score.pooled(chosen))],
    ]
    print_table([f"Of {len(pooled)} variants of the generator's index", *HEADERS], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variants", action="store_true", help="try other settings as well")
    study = variants if parser.parse_args().variants else defaults
    if not FOLDER.is_dir():
        sys.exit(f"The wind-farm data is not in {FOLDER}.")
    log = pd.concat(pd.read_csv(path, sep=";") for path in sorted(FOLDER.glob("failures-*.csv")))
    study(pd.read_parquet(FOLDER / "scada.parquet"), log)


if __name__ == "__main__":
    main()
