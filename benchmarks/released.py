"""The drillship here and in another checkout, such as the last release's, in turns."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from statistics import median

from page import Figures, table
from timing import in_turn, median_ratio, timed

OTHER = "KEELSIM_BENCHMARK_AGAINST"
"""The variable that names the other checkout's Python."""
ROUNDS, WARM_RUNS = 3, 3
GENSET = (
    "ship.gensets.dg7={bus: port, engine_power: 8300 kW, generator_power: 8000 kW, speed: 720 rpm}"
)
COMMAND = """
import runpy, time
time.perf_counter = time.process_time  # So the summary's `wall_s` is processor time too.
runpy.run_module("keelsim", run_name="__main__")
"""


def measure() -> Figures:
    pythons = {"here": sys.executable, "other": os.environ[OTHER]}
    rounds: list[dict[str, tuple[float, float]]] = []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as folder:
            runs = {k: partial(run, python, folder, k) for k, python in pythons.items()}
            cold, warm = in_turn(1, runs), in_turn(WARM_RUNS, runs)
            changed = in_turn(1, {k: partial(one, "--set", GENSET) for k, one in runs.items()})
        rounds.append(
            {
                name: (
                    median(k[part] for k in found["here"]),
                    median(k[part] for k in found["other"]),
                )
                for name, found, part in [
                    ("Stepping", warm, 1),
                    ("Whole command, empty cache", cold, 0),
                    ("Whole command, warm", warm, 0),
                    ("Whole command, after adding a genset", changed, 0),
                ]
            }
        )
    series = {name: list(zip(*(k[name] for k in rounds), strict=True)) for name in rounds[0]}
    rows = [
        [
            name,
            f"{median(here):.2f} s",
            f"{median(other):.2f} s",
            f"{median_ratio(here, other):.2f}",
        ]
        for name, (here, other) in series.items()
    ]
    *_, warm_times, changed_times = series.values()
    ratios = (f"{median_ratio(*k):.2f}" for k in zip(changed_times, warm_times, strict=True))
    rows.append(["The same, over the warm time", *ratios, ""])
    here, other = (capability_in_time(python) for python in pythons.values())
    times = f"{here:.1f} s", f"{other:.1f} s", f"{here / other:.2f}"
    rows.append(["Capability in time, empty cache, by the clock", *times])
    return Figures(table(["Processor time", "Here", "The other", "Ratio"], rows))


def capability_in_time(python: str) -> float:
    """The wall time of the whole command, which may use every core."""
    command = [python, "-m", "keelsim", "capability", "drillship", "--method", "time", "--json"]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"KEELSIM_CACHE": "cache"}
        return timed(partial(subprocess.check_output, command, cwd=folder, env=environment))[1]


def run(python: str, folder: str, cache: str, *arguments: str) -> tuple[float, float]:
    """The processor time of the whole command, with its compilers, and of its stepping."""
    before = os.times()
    command = [
        python,
        "-c",
        COMMAND,
        "run",
        "drillship-dp",
        "--json",
        "-o",
        "result.h5",
        *arguments,
    ]
    said = subprocess.check_output(command, cwd=folder, env=os.environ | {"KEELSIM_CACHE": cache})
    after = os.times()
    seconds = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return seconds, json.loads(said)["wall_s"]
