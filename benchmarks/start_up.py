"""How long the command takes to begin its work."""

import tempfile
from statistics import median

from page import Figures, table
from ships import SHIPS
from timing import launch, launch_run

ROUNDS = 5


def measure() -> Figures:
    rows, waits = [], []
    for ship in SHIPS:
        with tempfile.TemporaryDirectory() as cache:
            cold, *warm = (launch_run(ship, cache=cache) for _ in range(1 + ROUNDS))
        waits.append(median(run.until_stepping for run in warm))
        seconds = cold.until_stepping, waits[-1], median(run.seconds for run in warm)
        rows.append([f"`keelsim run {ship}`", *(f"{value:.2f} s" for value in seconds)])
    helps = [launch("--help") for _ in range(ROUNDS)]
    rows.append(["`keelsim --help`", "", "", f"{median(run.seconds for run in helps):.2f} s"])
    headings = "", "Until stepping, empty cache", "Until stepping, warm", "Whole command, warm"
    return Figures(
        table(headings, rows),
        f"With a warm cache, either ship is stepping within {max(waits) + 0.05:.1f} s.",
    )
