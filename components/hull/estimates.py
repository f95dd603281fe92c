"""A hull's mass matrix from its main dimensions."""

import numpy as np
from numpy.typing import NDArray

GYRATION_RADIUS = 0.25
"""In yaw, as a share of the length (assumed)."""


def estimate_mass_matrix(
    length: float, breadth: float, draught: float, mass: float, density: float
) -> tuple[NDArray[np.float64], bool]:
    """Rigid-body and added mass about midships, and whether the regression was in its range.

    Surge is from Söding (1982, unconfirmed). Sway and yaw are from Clarke, Gedling and Hine (Trans.
    RINA 125, 1983), with their two cross terms averaged so that the matrix is symmetric. For a
    very wide hull their regression falls to zero and below; a third of the flat plate's strip
    value is then kept (assumed).
    """
    volume = mass / density
    fullness = volume / (length * draught**2)  # C_B B / T
    slenderness, flatness = breadth / length, breadth / draught
    plate = np.pi / 2 * density * length * draught**2
    sway = 1 + 0.16 * fullness - 5.1 * slenderness**2
    yaw = 1 / 12 + 0.017 * fullness - 0.33 * slenderness
    cross = (0.67 * slenderness - 0.0033 * flatness**2 + 1.1 * slenderness - 0.041 * flatness) / 2
    in_range = sway >= 1 / 3 and yaw >= 1 / 36 and cross**2 <= sway * yaw
    if not in_range:
        sway, yaw, cross = max(sway, 1 / 3), max(yaw, 1 / 36), 0.0
    added = np.array(
        [
            [2.7 * density * volume ** (5 / 3) / length**2, 0, 0],
            [0, plate * sway, plate * cross * length],
            [0, plate * cross * length, plate * yaw * length**2],
        ]
    )
    return added + mass * np.diag([1, 1, (GYRATION_RADIUS * length) ** 2]), in_range
