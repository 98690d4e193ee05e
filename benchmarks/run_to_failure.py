"""Accuracy of `wearline rul --history` on turbofans and gas filters, against the published truth.

`--training` cross-validates on the turbofans' training units instead. Tune on that alone.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from timing import PUBLIC_DATA

from wearline.cli.output import print_table
from wearline.data.reader.options import ReadOptions
from wearline.models.wear.base import WearOptions
from wearline.services.rul.forecast import Request, forecast_file

CAP = 125
SENSORS = ReadOptions(value_cols=("6-26",))


def turbofan(name, model):
    test, train, truth = (
        PUBLIC_DATA / "turbofan" / f"{p}_{name}.txt.gz" for p in ("test", "train", "RUL")
    )
    return quantiles(Request(test, train, SENSORS, WearOptions(model))), np.loadtxt(truth)


def turbofan_training(name, model):
    """Each quarter of the training units, cut 6 to 145 cycles short, from the other three."""
    table = pd.read_csv(PUBLIC_DATA / "turbofan" / f"train_{name}.txt.gz", sep=r"\s+", header=None)
    lengths = table.groupby(0)[1].max()
    left = np.minimum(np.random.default_rng(0).integers(6, 146, lengths.size), lengths - 30)
    seen, found, truth = table[1] <= table[0].map(lengths - left), [], []
    for fold in range(4):
        out = table[0] % 4 == fold
        files = [as_file(part, header=False) for part in (table[out & seen], table[~out])]
        found.append(quantiles(Request(*files, SENSORS, WearOptions(model))))
        truth.append(left[left.index % 4 == fold])
    return np.vstack(found), np.concatenate(truth)


def gas_filter(model, limit):
    """The 50 cut lives, with the 5 whole ones as history. The truth is removed from the input."""
    table = pd.read_csv(PUBLIC_DATA / "wear" / "gas-filter.csv")
    truth = table.groupby("life")["RUL"].last()
    whole = table["life"].map(truth) == 0
    inputs = table[["life", "Time", "Differential_pressure"]]
    request = Request(
        as_file(inputs[~whole]), as_file(inputs[whole]), ReadOptions(), WearOptions(model)
    )
    return quantiles(replace(request, limit=limit)), truth[truth > 0].to_numpy()


def as_file(table, header=True):
    return "lives.csv", table.to_csv(index=False, header=header).encode()


def quantiles(request):
    return np.array([one.percentiles[[4, 49, 94]] for one in forecast_file(request).assets])


def row(case, model, found, truth, cap):
    """A forecast that could not be made counts as "no life left"."""
    missing = np.isnan(found[:, 1]).sum()
    low, median, high = np.nan_to_num(found, posinf=np.inf).T
    error = np.sqrt(np.mean((np.minimum(median, cap) - np.minimum(truth, cap)) ** 2))
    held = (low <= truth) & (truth <= high)
    capped = (np.minimum(low, cap) <= np.minimum(truth, cap)) & (np.minimum(truth, cap) <= high)
    shares = [f"{100 * np.mean(one):.0f} %" for one in (capped, held)]
    return [case, model, str(truth.size), str(missing), f"{error:.2f}", *shares]


def main():
    training, rows = "--training" in sys.argv, []
    for name in ("FD001", "FD002"):
        found = (turbofan_training if training else turbofan)(name, "auto")
        rows.append(row(f"Turbofan {name}", "auto", *found, CAP))
    for limit in () if training else (None, 600.0):
        for model in ("auto", "trajectory"):
            case = f"Gas filter, {'limit 600' if limit else 'no limit'}"
            rows.append(row(case, model, *gas_filter(model, limit), CAP))
    headers = ["Data", "Model", "Lives", "No forecast", f"RMSE, capped at {CAP}"]
    print_table([*headers, "Coverage, capped", "Coverage, uncapped"], rows)


if __name__ == "__main__":
    main()
