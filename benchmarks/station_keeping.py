"""The speed of `drillship-dp` as a ratio to the yardstick, the two timed in turn in one run.

Also prints how long a first run takes to start stepping, and the peak memory of a whole run.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

import plain_plant

ROUNDS = 5


def run(folder: str, *arguments: str) -> tuple[dict, float]:
    """The summary, and the seconds that the command spent on anything but stepping."""
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "keelsim", "run", "drillship-dp", "--json", *arguments],
        cwd=folder,
        env=os.environ | {"KEELSIM_CACHE": folder},
        capture_output=True,
        check=True,
    )
    summary = json.loads(done.stdout)
    return summary, time.perf_counter() - began - summary["wall_s"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _, cold_start = run(folder)
        ratios, warm_starts = [], []
        for _ in range(ROUNDS):
            yardstick = plain_plant.speed()
            summary, start = run(folder, "-o", "result.h5")
            pace = summary["simulated_s"] / summary["wall_s"]
            print(f"yardstick {yardstick:6.1f} s/s   {summary['solver']} {pace:8,.0f} s/s")
            ratios.append(pace / yardstick)
            warm_starts.append(start)
        run(folder, "--plot")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"times the yardstick: {statistics.median(ratios):.0f} (median of {ROUNDS})")
    print(f"start-up: {cold_start:.1f} s with an empty cache, {min(warm_starts):.1f} s warm")
    print(f"peak memory, with compiling and plotting: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
