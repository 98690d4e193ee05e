"""Features of a folder beside reading it with pandas, and peak memory from 300 to 3,000 files."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from timing import PUBLIC_DATA, best_times, print_ratios

from wearline.cli.output import print_table
from wearline.services.vibration.features import feature_table


def write_folder(folder, files, samples, columns, separator=","):
    """Simulated noise. Most files are links to the first few, so that a folder is quick to make."""
    folder.mkdir()
    for number in range(files):
        if number < 7:
            values = np.random.default_rng(number).standard_normal((samples, columns))
            np.savetxt(folder / f"{number}.csv", values, fmt="%.4f", delimiter=separator)
        else:
            os.link(folder / f"{number % 7}.csv", folder / f"{number}.csv")
    return folder


def beside_pandas(case, folder, separator=","):
    def read():
        for file in folder.iterdir():
            pd.read_csv(file, header=None, sep=separator)

    times = best_times(lambda: feature_table([folder]), read, rounds=7, clock=time.process_time)
    return case, *times, "≤ 1.5"


def peak_megabytes(*arguments):
    """Started from a bare interpreter: a child's peak begins at the size of its parent."""
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", measure, sys.executable, "-m", "wearline.cli"]
    return int(subprocess.check_output([*command, *map(str, arguments)])) / 1024


def main(scratch):
    rows = [
        beside_pandas("300 files of 2,560 × 2", write_folder(scratch / "300", 300, 2560, 2)),
        beside_pandas("300 files of 1,024 × 1", write_folder(scratch / "short", 300, 1024, 1)),
        beside_pandas("5 files of 500,000 × 1", write_folder(scratch / "long", 5, 500_000, 1)),
        beside_pandas(
            "30 files of 20,480 × 4, by spaces",
            write_folder(scratch / "spaces", 30, 20480, 4, "  "),
            r"\s+",
        ),
    ]
    if (bearing := PUBLIC_DATA / "bearing/bearing1_1").is_dir():
        rows.append(beside_pandas("PRONOSTIA bearing 1_1", bearing))
    print_ratios(rows)

    folders = (scratch / "300", write_folder(scratch / "3000", 3000, 2560, 2))
    features = [peak_megabytes("features", folder, "--json") for folder in folders]
    stored = [
        peak_megabytes("waveforms", f, "--db", f"{f}.db", "--asset", "A", "--interval", 600)
        for f in folders
    ]
    print_table(
        ["Peak memory", "300 files", "3,000 files", "Ratio"],
        [
            [name, f"{few:.0f} MB", f"{many:.0f} MB", f"{many / few:.2f}"]
            for name, (few, many) in {"features": features, "waveforms": stored}.items()
        ],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
