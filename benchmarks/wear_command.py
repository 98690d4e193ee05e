"""`wearline rul` with `auto` beside `--plain --model wiener`, as whole processes, in CPU time."""

import os
import subprocess
import sys
from functools import partial

from timing import PUBLIC_DATA, best_times, print_ratios

GAS_FILTER = "--asset-col life --time-col Time --value-col Differential_pressure"
FILES = {
    "laser.csv": "--limit 10",
    "alloy-a.csv": "--limit 1.6",
    "battery.csv": "--limit 1.4",
    "gas-filter.csv": f"--limit 600 {GAS_FILTER}",
}


def children_time() -> float:
    times = os.times()
    return times.children_user + times.children_system


def rul(name: str, flags: str) -> None:
    command = [sys.executable, "-m", "wearline.cli", "rul", str(PUBLIC_DATA / "wear" / name)]
    subprocess.run([*command, "--json", *flags.split()], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    rows = []
    for name, flags in FILES.items():
        auto, plain = (partial(rul, name, flags + more) for more in ("", " --plain --model wiener"))
        times = best_times(auto, plain, rounds=1, clock=children_time)
        rows.append((f"wearline rul {name}", *times, "≤ 5"))
    print_ratios(rows)


if __name__ == "__main__":
    main()
