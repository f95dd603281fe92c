"""A hull's mass matrix and lift from its main dimensions."""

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
            [_surge_added_mass(length, mass, density), 0, 0],
            [0, plate * sway, plate * cross * length],
            [0, plate * cross * length, plate * yaw * length**2],
        ]
    )
    return added + mass * np.diag([1, 1, (GYRATION_RADIUS * length) ** 2]), in_range


def with_added_masses(
    estimated: NDArray[np.float64],
    mass: float,
    length: float,
    scale: float,
    m_x: float | None,
    m_y: float | None,
    j_z: float | None,
    x_g: float | None,
) -> NDArray[np.float64]:
    """The mass matrix with those of MMG's figures that are given. Masses are over `scale`.

    That model has no added mass that couples sway and yaw.
    """
    matrix, centre = estimated.copy(), (x_g or 0.0) * length
    rigid = mass * np.array([1, 1, (GYRATION_RADIUS * length) ** 2])
    for k, added in enumerate((m_x, m_y, j_z)):
        if added is not None:
            matrix[k, k] = rigid[k] + added * scale * (length**2 if k == 2 else 1)
    cross = estimated[1, 2] if m_y is None and j_z is None else 0.0
    matrix[1, 2] = matrix[2, 1] = cross + mass * centre
    matrix[2, 2] += mass * centre**2
    return matrix


def estimate_displacement(length: float, surge_mass: float, density: float) -> float:
    """The mass that, with its added mass, makes `surge_mass`."""
    low, high = 0.0, surge_mass
    for _ in range(50):
        mass = (low + high) / 2
        too_heavy = mass + _surge_added_mass(length, mass, density) > surge_mass
        low, high = (low, mass) if too_heavy else (mass, high)
    return mass


def estimate_lift(
    length: float,
    breadth: float,
    draught: float,
    mass: float,
    density: float,
    mass_matrix: NDArray[np.float64],
) -> tuple[NDArray[np.float64], bool]:
    """Damping in sway and yaw per unit of speed ahead, and whether the regression was in its range.

    Clarke, Gedling and Hine's derivatives are those of the whole flow, so what the added mass's
    Coriolis terms already give, the Munk moment among it, is taken out. Where the rest could make
    energy, the damping in yaw is raised until it cannot.
    """
    fullness = mass / density / (length * draught**2)
    slenderness, flatness = breadth / length, breadth / draught
    lengths = np.array([1, length])
    whole = [
        [1 + 0.4 * fullness, -1 / 2 + 2.2 * slenderness - 0.08 * flatness],
        [1 / 2 + 2.4 * draught / length, 1 / 4 + 0.039 * flatness - 0.56 * slenderness],
    ] * (np.pi / 2 * density * draught**2 * np.outer(lengths, lengths))
    lift = whole + np.array([[0, mass], [0, 0]]) - _coriolis(mass_matrix)
    least = ((lift[0, 1] + lift[1, 0]) / 2) ** 2 / lift[0, 0]
    in_range = bool(lift[1, 1] >= least)
    lift[1, 1] = max(lift[1, 1], least)
    return lift, in_range


def lift_of_derivatives(
    linear: NDArray[np.float64], length: float, mass_matrix: NDArray[np.float64], moment: float
) -> NDArray[np.float64]:
    """The lift that gives MMG's linear derivatives, here times ρ L T / 2. `moment` is m x_G."""
    lengths = np.array([1, length])
    inertial = np.array([[0, mass_matrix[0, 0]], [0, moment]])
    return np.asarray(inertial - linear * np.outer(lengths, lengths) - _coriolis(mass_matrix))


def steering_model(
    mass_matrix: NDArray[np.float64], lift: NDArray[np.float64], rudder_x: float
) -> tuple[float, float]:
    """I and n of I dr/dt + n u r = N, for a rudder's moment N and the side force that makes it.

    I gives the first response, and n the steady turn.
    """
    load, damping = np.array([1 / rudder_x, 1]), lift + _coriolis(mass_matrix)
    inertia = 1 / np.linalg.solve(mass_matrix[1:, 1:], load)[1]
    return inertia, np.linalg.det(damping) / (damping[0, 0] - damping[1, 0] / rudder_x)


def _coriolis(mass_matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """The Coriolis terms in sway and yaw on a straight course, as damping per unit of speed."""
    surge, sway, cross = mass_matrix[0, 0], mass_matrix[1, 1], mass_matrix[1, 2]
    return np.array([[0, surge], [sway - surge, cross]])


def _surge_added_mass(length: float, mass: float, density: float) -> float:
    return float(2.7 * density * (mass / density) ** (5 / 3) / length**2)


def usual_fullness(block: float) -> tuple[float, float]:
    """The midship and the waterplane coefficient that go with a block coefficient (assumed)."""
    return 1 / (1 + (1 - block) ** 3.5), (1 + 2 * block) / 3
