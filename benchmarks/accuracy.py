"""Error against time for each solver, on a ship and on one drive."""

from collections.abc import Callable, Mapping, Sequence

import motulator_drive
import numpy as np
from page import Figures, rounded, table
from timing import pace

import keelsim

Errors = Callable[[keelsim.Result, keelsim.Result], dict[str, str]]

_NATIVE = (1e-3, 1e-4, 1e-5, 1e-6)
_STIFF = ("interpreted", "scipy-radau", "scipy-bdf", "scipy-lsoda")
ON_THE_SHIP = {"native": _NATIVE} | dict.fromkeys(_STIFF, (1e-3, 1e-4))
ON_THE_DRIVE = {"native": _NATIVE} | dict.fromkeys((*_STIFF, "scipy-rk45"), (1e-4, 1e-6))


def measure() -> Figures:
    ship = keelsim.load("drillship-dp").with_changes({"duration": "5 min"})
    drive = keelsim.load(motulator_drive.SCENARIO).with_changes({"record.interval": "10 ms"})
    tables = [
        _table("Drillship", ship, 1e-7, ON_THE_SHIP, _of_the_ship),
        _table("Drive", drive, 1e-9, ON_THE_DRIVE, _of_the_drive),
    ]
    return Figures("\n\n".join(tables))


def _table(
    title: str,
    scenario: keelsim.Scenario,
    finest: float,
    cases: Mapping[str, Sequence[float]],
    errors_of: Errors,
) -> str:
    def run(solver: str, tolerance: float) -> keelsim.Result:
        return keelsim.run(scenario.with_changes({"solver": solver, "tolerance": tolerance}))

    reference, rows = run("scipy-radau", finest), []
    for solver, tolerances in cases.items():
        for tolerance in tolerances:
            result = run(solver, tolerance)
            errors = errors_of(result, reference)
            speed = rounded(pace(result.summary))
            rows.append([f"`{solver}`", f"{tolerance:.0e}", speed, *errors.values()])
    return table([title, "Tolerance", "Times real time", *errors], rows)


def _of_the_ship(result: keelsim.Result, reference: keelsim.Result) -> dict[str, str]:
    fuel = abs(result.summary["fuel_kg"] / reference.summary["fuel_kg"] - 1)
    apart = np.hypot(*(result[k] - reference[k] for k in ("hull.north", "hull.east"))).max()
    hertz = max(np.abs(result[k] - reference[k]).max() for k in result if "frequency" in k)
    return {
        "Fuel off by": f"{100 * fuel:.1e} %",
        "Position by": f"{1000 * apart:.2g} mm",
        "Frequency by": f"{1000 * hertz:.2g} mHz",
    }


def _of_the_drive(result: keelsim.Result, reference: keelsim.Result) -> dict[str, str]:
    curves = motulator_drive.Curves(
        reference.time, reference["shaft.speed"], reference["motor.torque"], 0
    )
    apart = motulator_drive.differences(result, curves)
    return {"Speed off by": f"{apart['speed']:.1e} %", "Torque by": f"{apart['torque']:.1e} %"}
