"""Held-out skill on EDP's wind farm: each turbine is scored by a rule tuned on the other three.

Before June 2017 this copy was filtered by a third party, who removed rows near controller alarms
and off the power curve. Its scores are not comparable with published ones.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from wearline.cli.output import print_table
from wearline.models.arrays import Floats
from wearline.models.health.aggregation import Inputs
from wearline.models.health.alarms import Rule
from wearline.models.health.early_warning import early_warning
from wearline.models.health.scoring import Record
from wearline.models.health.signals import Recipe, Running, against_sisters, clean, scale

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "wind-farm"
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


def records(scada: pd.DataFrame, log: pd.DataFrame, component: str, way: str) -> list[Record]:
    names = [name for name in scada if name.startswith(COMPONENTS[component]) and "Temp" in name]
    cleaned, recipes = {}, {}
    for turbine, rows in scada.sort_values("Timestamp").groupby("Turbine_ID"):
        time = seconds(rows["Timestamp"])
        power, ambient = (time, rows[POWER].to_numpy()), (time, rows[AMBIENT].to_numpy())
        conditions = [power, ambient] if way == "load and ambient" else []
        recipes[turbine] = recipe = Recipe(running=Running(power, 80), conditions=conditions)
        cleaned[turbine] = [clean(time, rows[name].to_numpy(), recipe) for name in names]
    result = []
    for turbine, signals in cleaned.items():
        recipe, sisters = recipes[turbine], [s for t, s in cleaned.items() if t != turbine]
        if way == "sisters":
            signals = [
                against_sisters(own, [sister[n] for sister in sisters], recipe)
                for n, own in enumerate(signals)
            ]
        failed = log[(log["Turbine_ID"] == turbine) & log["Component"].str.startswith(component)]
        inputs = Inputs([scale(signal, recipe).index for signal in signals])
        result.append(Record(inputs, np.sort(seconds(failed["Timestamp"]))))
    return result


def main() -> None:
    if not FOLDER.is_dir():
        sys.exit(f"The wind-farm data is not in {FOLDER}.")
    scada = pd.read_parquet(FOLDER / "scada.parquet")
    log = pd.concat(pd.read_csv(path, sep=";") for path in sorted(FOLDER.glob("failures-*.csv")))
    rows = []
    for component in COMPONENTS:
        for way in ("plain", "load and ambient", "sisters"):
            result = early_warning(records(scada, log, component, way), Rule())
            for name, held_out in [
                ("thresholds", result.threshold_rule),
                ("classifier", result.classifier),
            ]:
                score = held_out.score
                rows.append(
                    [
                        component.capitalize(),
                        way,
                        name,
                        f"{score.confusion.mcc:.3f}",
                        f"{held_out.chance.mcc_95:.3f}",
                        f"{score.caught} of {score.failures}",
                        f"{held_out.chance.caught:.1f}",
                        f"{score.false_alarms_a_year:.1f}",
                    ]
                )
    headers = ["Component", "Index", "Alarm by", "MCC", "Luck, 95 %", "Caught", "By luck"]
    print_table([*headers, "False alarms a year"], rows)


if __name__ == "__main__":
    main()
