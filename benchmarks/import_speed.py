"""Importing two years of wide SCADA rows, beside `pandas.read_csv` with date parsing.

An import is all of it: reading, guessing, mapping to components and storing in a new database.
"""

import argparse
import itertools
import tempfile
import time
from pathlib import Path

import pandas as pd
from timing import PUBLIC_DATA, best_times, print_ratios

from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files
from wearline.services.workspace import Workspace

STYLES = {
    "CSV": ({}, {}),
    "European CSV": ({"sep": ";", "decimal": ","}, {"date_format": "%d/%m/%Y %H:%M"}),
}


def compare(frame: pd.DataFrame, folder: Path, style: str, clock) -> tuple:
    marks, dates = STYLES[style]
    path, numbers = folder / "scada.csv", itertools.count()
    frame.to_csv(path, index=False, **marks, **dates)

    def ours() -> None:
        with Workspace.open(folder / f"{style} {next(numbers)}.db") as workspace:
            (report,) = import_files(workspace.view(), [path], Choices())
        assert report.readings > 0.99 * frame.select_dtypes("number").count().sum()

    def theirs() -> None:
        pd.read_csv(path, parse_dates=["Timestamp"], **marks, **dates)

    case = f"{style}, {len(frame):,} rows, {path.stat().st_size / 1e6:.0f} MB"
    return case, *best_times(ours, theirs, clock=clock), "at most 5"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    frame = pd.read_parquet(PUBLIC_DATA / "wind-farm" / "scada.parquet")
    with tempfile.TemporaryDirectory() as folder:
        print_ratios([compare(frame, Path(folder), style, clock) for style in STYLES])
