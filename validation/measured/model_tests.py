"""Calm-water resistance and open-water curves, against towing tanks."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from keelsim.components.constants import GRAVITY
from keelsim.components.hull.holtrop import HoltropResistance
from keelsim.components.propulsion.propeller import Propeller
from numpy.typing import NDArray
from scipy.optimize import brentq

import keelsim

from ..evidence import MEASUREMENT, Basis, compare
from ..rows import Row, row_of
from .data_set import DataSet, Findings, columns, percent

_DTC = {"B": 51.0, "T": 14.5, "volume": 173467.0}
"""el Moctar and others, 2012 (unconfirmed)."""
_TOWED = Basis(
    "holtrop_resistance", MEASUREMENT, "Towing tests of five benchmark hulls, second hand",
    inputs="Given only length, breadth, draught and displacement",
)  # fmt: skip
_OPEN = Basis(
    "propeller, B series", MEASUREMENT, "Open-water tests of three modern screws, second hand",
    inputs="Ours is the B screw of the same blades, pitch and area",
)  # fmt: skip
_WORKING = 0.75
"""The largest J that is compared, over the pitch ratio. Beyond it the thrust nears zero."""


def _friction_line(reynolds: NDArray[np.float64]) -> NDArray[np.float64]:
    return 0.075 / (np.log10(reynolds) - 2) ** 2


def _resistance(model: HoltropResistance, speed: float) -> float:
    names = "waterline_length", "breadth", "draught_fore", "draught_aft"
    settings = {name: f"{model.values[name]} m" for name in names}
    hull = {"type": "holtrop_resistance", "displacement_volume": f"{model.displacement_volume} m^3"}
    scenario = {"duration": "1 s", "components": {"hull": hull | settings}}
    result = keelsim.run(keelsim.load(scenario | {"inputs": {"hull.speed": f"{speed} m/s"}}))
    return float(result["hull.force"][-1])


def _hulls(hulls: Path, tests: Path) -> Iterator[Row]:
    """The tank's figure goes to full scale by ITTC 1978, with Holtrop's own C_A."""
    table, towed = columns(hulls), columns(tests)
    for k, name in enumerate(table["hull"]):
        h = {key: values[k] for key, values in table.items()} | (_DTC if name == "DTC" else {})
        model = HoltropResistance(
            waterline_length=h["Lpp"], breadth=h["B"], draught_fore=h["T"], draught_aft=h["T"],
            displacement_volume=h["volume"],
        )  # fmt: skip
        own = towed["hull"] == name
        speeds, totals = towed["Froude"][own] * np.sqrt(GRAVITY * h["Lpp"]), towed["model_CT"][own]
        small = _friction_line(speeds / np.sqrt(h["scale"]) * h["model_Lpp"] / h["model_viscosity"])
        large = _friction_line(speeds * h["Lpp"] / model.kinematic_viscosity)
        scaling = np.min(totals / small) * (small - large)
        size = model.water_density / 2 * speeds**2 * h["model_area"] * h["scale"] ** 2
        theirs = size * (totals - scaling + model.terms.correlation)
        ours = [_resistance(model, speed) for speed in speeds]
        ends = dict.fromkeys(f"{x:.2f}" for x in towed["Froude"][own][[0, -1]])
        quantity = f"{name}'s resistance, at Froude {' to '.join(ends)}"
        yield row_of(_TOWED, [compare(quantity, ours, theirs, "N")])


def _screws(tests: Path) -> Iterator[tuple[Row, Row, Row]]:
    table = columns(tests)
    for name in dict.fromkeys(table["propeller"]):
        own = (table["propeller"] == name) & (table["J"] <= _WORKING * table["pitch_ratio"])
        blades, pitch, area = (table[k][own][0] for k in ("blades", "pitch_ratio", "area_ratio"))
        screw = Propeller(
            series="B", blades=int(blades), area_ratio=area, diameter=1, water_density=1
        )
        advance, thrust, torque = (table[k][own] for k in ("J", "KT", "KQ"))
        ours = screw.loads(2 * np.pi, pitch, advance)
        powers = [_power(screw, pitch, *point) for point in zip(advance, thrust, strict=True)]
        yield (
            row_of(_OPEN, [compare(f"{name}'s KT", ours[0], thrust)]),
            row_of(_OPEN, [compare(f"{name}'s KQ", ours[1], torque)]),
            row_of(_OPEN, [compare(f"{name}'s power for a thrust, as n KQ", powers, torque)]),
        )


def _power(screw: Propeller, pitch: float, inflow: float, thrust: float) -> float:
    """With which it gives the tested screw's thrust in the same inflow. That one turned at 1."""
    turns = brentq(lambda n: float(screw.loads(2 * np.pi * n, pitch, inflow)[0]) - thrust, 0.5, 2)
    return float(turns * screw.loads(2 * np.pi * turns, pitch, inflow)[1])


def _span(rows: list[Row] | tuple[Row, ...]) -> str:
    shares = [row.share for row in rows]
    return f"{percent(min(shares), '+')} to {percent(max(shares), '+')}"


def work_out(hulls: Path, resistance: Path, open_water: Path) -> Findings:
    towed, screws = list(_hulls(hulls, resistance)), list(_screws(open_water))
    thrusts, _, powers = zip(*screws, strict=True)
    return Findings(
        [*towed, *(row for rows in screws for row in rows)],
        "Each tank's resistance is taken to full scale by the ITTC's method of 1978, with "
        "Holtrop's allowance and the largest form factor that its runs admit. From main dimensions "
        f"alone, each hull's worst point is {_span(towed)} off. Most come out too high, "
        "so give a modern hull its own curve, or calibrate it. The screws "
        f"are compared up to a J of {_WORKING} P/D. At the same rpm the B series' thrust is "
        f"{_span(thrusts)} off at worst, and its power for a given thrust {_span(powers)}. No "
        "default is fitted to them.",
        "Against towing tanks, five hulls' resistance from main dimensions alone is "
        f"{_span(towed)} off at worst, and three propellers' power for a thrust {_span(powers)}.",
    )


DATA_SET = DataSet(
    "model_tests",
    "Towing tanks",
    ("model_tests/hulls.csv", "model_tests/resistance.csv", "model_tests/open_water.csv"),
    "KRISO's, NMRI's, MOERI's, SVA's and the ITTC's tests, as typed in `SMC17/yard`, "
    "`cxs503/Main` and `Certonomous/Certonomous` on GitHub. DTC's are el Moctar and others', 2012 "
    "(unconfirmed).",
    work_out,
)
