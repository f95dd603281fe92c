"""keelsim against motulator and FEEMS, in time and in result."""

from functools import partial
from importlib.metadata import version
from statistics import median

import feems_plant
import motulator_drive
from page import Figures, rounded, table
from timing import in_turn, median_ratio, timed

import keelsim

ROUNDS = 7


def against_motulator() -> Figures:
    columns = {tuning: _drive(tuning) for tuning in motulator_drive.BANDWIDTHS}
    lines = {
        "theirs": (f"motulator {version('motulator')}, stepping", "{} s", 3),
        "ours": ("keelsim, stepping with a row each millisecond", "{} ms", 2),
        "ratio": ("Times as fast", "{}", 3),
        "dense ratio": ("The same, with a row at each of motulator's samples", "{}", 3),
        "whole ratio": ("The same, with keelsim's set-up from a warm cache", "{}", 3),
        "speed": ("Largest difference in speed, of rated", "{} %", 2),
        "torque": ("Largest difference in torque, of rated", "{} %", 3),
    }
    rows = [
        [label, *(form.format(rounded(column[key], digits)) for column in columns.values())]
        for key, (label, form, digits) in lines.items()
    ]
    tables = table(["", *(f"With {k}'s bandwidths" for k in columns)], rows), _sampling_table()
    usual, quick = columns["keelsim"], columns["motulator"]
    return Figures(
        "\n\n".join(tables),
        f"A vector-controlled drive steps {rounded(usual['ratio'])} times as fast as in motulator, "
        f"with speed within {rounded(usual['speed'], 2)} % of rated "
        f"and torque within {usual['torque']:.2f} % "
        f"({quick['torque']:.2f} % with motulator's quicker control loops).",
    )


def _drive(tuning: str) -> dict[str, float]:
    dense = motulator_drive.scenario(tuning)
    usual = dense.with_changes({"record.interval": "1 ms"})
    result = keelsim.run(dense)
    theirs = motulator_drive.run_motulator(result)
    runs = in_turn(ROUNDS, {k: partial(timed, keelsim.run, k) for k in (usual, dense)})
    stepping = {k: median(run.summary["wall_s"] for run, _ in runs[k]) for k in runs}
    return {
        "theirs": theirs.stepping_seconds,
        "ours": 1000 * stepping[usual],
        "ratio": theirs.stepping_seconds / stepping[usual],
        "dense ratio": theirs.stepping_seconds / stepping[dense],
        "whole ratio": theirs.stepping_seconds / median(whole for _, whole in runs[usual]),
        **motulator_drive.differences(result, theirs),
    }


def _sampling_table() -> str:
    """A rated load step at rest, as motulator's controller comes nearer to a continuous one."""
    step = {"at": "10 ms", "set": {"shaft.load_torque": "8972 Nm"}}
    scenario = motulator_drive.scenario("motulator")
    ours = keelsim.run(scenario.with_changes({"duration": "50 ms", "events": [step]}))
    periods = [motulator_drive.SAMPLING / 2**k for k in range(4)]
    gaps = [
        motulator_drive.differences(ours, motulator_drive.run_motulator(ours, period))["torque"]
        for period in periods
    ]
    return table(
        ["motulator's sampling period", *(f"{1e6 * period:g} µs" for period in periods)],
        [["Difference in torque after a rated load step at rest", *(f"{k:.2f} %" for k in gaps)]],
    )


def against_feems() -> Figures:
    scenario = feems_plant.scenario()

    def in_time() -> tuple[float, float]:
        summary = keelsim.run(scenario).summary
        return summary["fuel_kg"], summary["wall_s"]

    peer, usual = f"FEEMS {version('feems')}, keelsim's curves", "keelsim, in time"
    trials = {
        peer: partial(timed, feems_plant.in_feems(straight=True)),
        "FEEMS, its own curves through the same points": partial(timed, feems_plant.in_feems()),
        "keelsim, steady": partial(timed, feems_plant.in_steady_state()),
        usual: in_time,
    }
    found = in_turn(ROUNDS, trials)
    fuel = {name: runs[0][0] for name, runs in found.items()}
    seconds = {name: [taken for _, taken in runs] for name, runs in found.items()}
    apart = {name: 100 * (kg / fuel[peer] - 1) for name, kg in fuel.items()}
    longer = {name: rounded(median_ratio(seconds[name], seconds[peer]), 2) for name in found}
    rows = [
        [
            name,
            f"{fuel[name]:,.1f} kg",
            "" if name == peer else f"{apart[name]:+.4f} %",
            f"{rounded(1000 * median(seconds[name]), 2)} ms",
            longer[name],
        ]
        for name in found
    ]
    return Figures(
        table(["", "Fuel", "Against the first", "Time", "Times as long"], rows),
        f"A day of four gensets, with their dynamics, takes {longer[usual]} times as long as "
        f"FEEMS's static sum, and its fuel is {rounded(abs(apart[usual]), 1)} % from it.",
    )
