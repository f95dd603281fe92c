"""`drillship-bus-failure` with an FMU in the place of one genset, against the built-in set.

The FMU is the tests' made-up supplier's: other names and units, and the same data.
"""

import sys
import tempfile
from pathlib import Path

from page import Figures, rounded, table

import keelsim

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import supplier_fmus

PORTS = {
    "Mot.M_Last": "torque",
    "Regler.n_soll": "speed_setpoint",
    "Freigabe": "running",
    "Mot.n_ist": "speed",
    "Verbrauch": "fuel_rate",
}


def measure() -> Figures:
    bundled = keelsim.load("drillship-bus-failure")
    with tempfile.TemporaryDirectory() as folder:
        fmu = {"path": supplier_fmus.build(folder, "genset"), "step": "20 ms", "ports": PORTS}
        results = {
            "Built in": keelsim.run(bundled),
            "FMU": keelsim.run(bundled.with_changes({"ship.gensets.dg3.fmu": fmu})),
        }
    rows = [
        [
            name,
            f"{result.summary['fuel_kg']:.3f} kg",
            f"{result.summary['min_frequency_hz']:.2f} Hz",
            len(result.events),
            rounded(result.summary["wall_s"] / results["Built in"].summary["wall_s"], 2),
        ]
        for name, result in results.items()
    ]
    headings = "Genset", "Fuel", "Lowest frequency", "Events", "Stepping, times as long"
    return Figures(table(headings, rows))
