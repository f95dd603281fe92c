"""The lifting line's errors against the B series, screw by screw."""

import numpy as np
from keelsim.components.propulsion.lifting_line import calibrated_sections
from keelsim.components.propulsion.propeller import Propeller
from keelsim.components.propulsion.propeller_series import PropellerSeries

SCREWS = [
    (4, 0.7, 1.0, " (fitted)"), (4, 0.7, 0.7, " *"), (4, 0.7, 1.4, " *"), (5, 0.75, 1.0, " *"),
    (4, 0.7, 0.5, ""), (4, 0.4, 1.0, ""), (4, 1.0, 1.0, ""), (3, 0.5, 1.0, ""), (5, 0.5, 0.75, ""),
    (7, 0.85, 1.0, ""),
]  # fmt: skip
RANGES = [(0, 0.5), (0.5, 0.7), (0.7, 0.9)]


def caption() -> str:
    k = calibrated_sections()
    return (
        f"The lifting line's fitted constants are k₁ = {k.camber:.3g}, k₂ = {k.solidity:.3g}, "
        f"k₃ = {k.friction:.2g} and k₄ = {k.incidence:.3g}.\n"
        "These are its errors against the B series, in %, by J over P/D. "
        "A * marks the screws that were in view when its form was chosen."
    )


def table() -> list[list[str]]:
    rows = [
        ["Screw, P/D", *(f"{k}, {low} to {high}" for low, high in RANGES for k in ("KT", "KQ"))]
    ]
    for blades, area, pitch, remark in SCREWS:
        computed = Propeller(
            series="lifting_line", blades=blades, area_ratio=area, design_pitch_ratio=pitch,
            diameter=1, water_density=1,
        )  # fmt: skip
        cells = [f"B{blades}-{100 * area:.0f}, {pitch}{remark}"]
        for low, high in RANGES:
            advance = pitch * np.linspace(low, high, 21)
            published = PropellerSeries("B", blades, area).coefficients(advance, pitch).T
            errors = 100 * (np.array(computed.loads(2 * np.pi, pitch, advance)) / published - 1)
            cells += [f"{e.min():+.1f} to {e.max():+.1f}".replace("-", "−") for e in errors]
        rows.append(cells)
    return rows
