"""How the cost grows with the duration, and with the size of the ship."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import mean, median

import yaml
from page import Figures, rounded, table
from timing import Launch, in_turn, launch_run, median_ratio

import keelsim

ROUNDS = 3


def with_duration() -> Figures:
    def drillship(hours: int) -> Launch:
        """The wind rises over the whole of either run, so that both are equally hard."""
        wind = f"weather.wind.speed={{0 h: 10 m/s, {hours} h: 15 m/s}}"
        return launch_run("drillship-dp", f"duration={hours} h", wind)

    def tanker(days: int) -> Launch:
        return launch_run("tanker-voyage", f"voyage.repeat={days}")

    rows = []
    for name, run, length in [
        ("`drillship-dp`, 30 h against 3", drillship, 3),
        ("`tanker-voyage`, 10 days against 1", tanker, 1),
    ]:
        run(length)  # To fill the cache, as the compiler's memory would count.
        trials = dict(enumerate(partial(run, k * length) for k in (1, 1, 10, 1, 1)))
        found = in_turn(ROUNDS, trials)
        long, short = found.pop(2), [launch for runs in found.values() for launch in runs]
        stepping = mean(k.summary["wall_s"] for k in long) / mean(
            k.summary["wall_s"] for k in short
        )
        whole = mean(k.seconds for k in long) / mean(k.seconds for k in short)
        long_peak, short_peak = (median(k.megabytes for k in runs) for runs in (long, short))
        memory = f"{long_peak:.0f} MB against {short_peak:.0f}"
        steps = long[0].summary["steps"] / short[0].summary["steps"]
        rows.append([name, *(f"× {ratio:.1f}" for ratio in (steps, stepping, whole)), memory])
    headings = "", "Steps", "Time of stepping", "Time of the whole command", "Peak memory"
    return Figures(table(headings, rows))


def with_size(multiple: int = 10) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        trials = {}
        for size in (1, multiple):
            path = Path(folder, f"drillship-{size}.yaml")
            path.write_text(larger_drillship(size).to_yaml(), "utf-8")
            cache = str(path.with_suffix(""))
            trials[size] = partial(launch_run, path, "duration=20 min", cache=cache)
        found = in_turn(ROUNDS, trials)
    step = {
        size: [run.summary["wall_s"] / run.summary["steps"] for run in runs]
        for size, runs in found.items()
    }
    rows = [
        [
            f"{6 * size} and {6 * size}",
            f"{cold.summary['states']:,}",
            f"{cold.summary['steps']:,}",
            f"{rounded(1e6 * median(step[size]))} µs",
            f"{median_ratio(step[size], step[1]):.1f}",
            f"{cold.until_stepping:.1f} s",
            f"{median(run.until_stepping for run in warm):.1f} s",
        ]
        for size, (cold, *warm) in found.items()
    ]
    headings = "Thrusters and gensets", "States", "Steps", "A step", "Times as long"
    return Figures(table([*headings, "Until stepping, empty cache", "Warm"], rows))


def larger_drillship(multiple: int) -> keelsim.Scenario:
    """`drillship-dp` with `multiple` times its six thrusters and six gensets, on its three buses.

    The loads, the displacement and the areas in the wind grow by the same multiple, so that each
    unit works about as hard as before. No two thrusters stand in one place. They stand too close
    for a real ship, so their jets are taken to cost nothing.
    """
    scenario = keelsim.load("drillship-dp")
    ship = yaml.safe_load(scenario.to_yaml())["ship"]
    longer = multiple**0.5

    def times(quantity: str, factor: float) -> str:
        number, unit = quantity.split()
        return f"{factor * float(number):.6g} {unit}"

    def name_of(name: str, copy: int) -> str:
        return f"{name}_{copy + 1}" if copy else name

    ship["gensets"] = {
        name_of(name, copy): genset
        for copy in range(multiple)
        for name, genset in ship["gensets"].items()
    }
    ship["thrusters"] = {
        name_of(name, copy): thruster
        | {"x": times(thruster["x"], longer * (1 - 0.5 * copy / multiple))}
        | {"y": times(thruster["y"], longer), "interaction": {"0 deg": 1, "180 deg": 1}}
        for copy in range(multiple)
        for name, thruster in ship["thrusters"].items()
    }
    for section, factors in [
        (ship["hull"], {"length": longer, "breadth": longer, "displacement": multiple}),
        (ship["windage"], {"frontal_area": multiple, "lateral_area": multiple}),
        *((load, {"power": multiple}) for load in ship["loads"].values()),
    ]:
        section |= {key: times(section[key], factor) for key, factor in factors.items()}
    return scenario.with_changes({"ship": ship})
