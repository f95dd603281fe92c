"""A sweep on two cores against one, beside what the machine gives two jobs that share nothing."""

import os
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

from page import Figures, table
from timing import launch, launch_run

SCENARIO, SEEDS = "drillship-dp", 16


def measure() -> Figures:
    if (os.cpu_count() or 1) < 2:
        raise RuntimeError("this machine has only one core")
    launch_run(SCENARIO)  # To fill the cache.

    def sweep(cores: int) -> float:
        arguments = "sweep", SCENARIO, f"--seeds={SEEDS}", f"--workers={cores}"
        return launch(*arguments, cores=cores).seconds

    def plain(copies: int) -> float:
        """The seconds of stepping for each run, when that many go at once."""
        with ThreadPoolExecutor(copies) as threads:
            runs = threads.map(lambda _: launch_run(SCENARIO, "duration=9 h"), range(copies))
            return mean(run.summary["wall_s"] for run in runs) / copies

    one, two = sweep(1), sweep(2)
    alone, together = plain(1), plain(2)
    rows = [
        [f"`keelsim sweep {SCENARIO} --seeds {SEEDS}`", one, two],
        ["The ceiling: stepping a run of 9 h, alone or two at once", alone, together],
    ]
    cells = [[name, f"{a:.1f} s", f"{b:.1f} s", f"{a / b:.2f}"] for name, a, b in rows]
    return Figures(table(["", "One core", "Two cores", "Times as fast"], cells))
