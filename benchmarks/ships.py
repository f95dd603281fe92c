"""Three bundled ships against the yardstick."""

from functools import partial
from statistics import median

import plain_plant
import yaml
from page import Figures, rounded, table
from timing import in_turn, launch_run, median_ratio, pace

import keelsim

SHIPS, ROUNDS = ("drillship-dp", "field-day", "tanker-voyage"), 5


def measure() -> Figures:
    drillship = yaml.safe_load(keelsim.load("drillship-dp").to_yaml())["ship"]
    if (drillship["drive_model"], drillship["dp"]["objective"]) != ("dq", "fuel"):
        raise ValueError("drillship-dp no longer has dq drives and the fuel optimiser")
    trials = {"yardstick": plain_plant.speed} | {k: partial(launch_run, k) for k in SHIPS}
    found = in_turn(ROUNDS, trials)
    yardstick, times = found["yardstick"], {}
    rows = [["The yardstick", 97, "40 s", "", "", rounded(median(yardstick)), 1]]
    for ship in SHIPS:
        runs = [launch.summary for launch in found[ship]]
        times[ship] = rounded(median_ratio(map(pace, runs), yardstick))
        rows.append(
            [
                f"`{ship}`",
                runs[0]["states"],
                f"{runs[0]['simulated_s'] / 3600:.0f} h",
                f"{runs[0]['steps']:,}",
                f"{rounded(median(run['wall_s'] for run in runs), 2)} s",
                rounded(median(map(pace, runs))),
                times[ship],
            ]
        )
    headings = "", "States", "Simulated", "Steps", "Stepping", "Times real time"
    return Figures(
        table([*headings, "Times the yardstick"], rows),
        f"A drillship holding its position is simulated {times['drillship-dp']} times as fast as "
        "by a plain Python program for a ship of its size, and a service vessel's day "
        f"{times['field-day']} times.",
    )
