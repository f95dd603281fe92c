"""Open-water curves from the blades' geometry, by Lerbs' lifting line (Trans. SNAME 60, 1952).

Each blade is a row of horseshoe vortices Γ, mirrored in the hub. Their trailers are helices of one
pitch 2π λ, the blade's mean of r tan βi, and induce u by Wrench's closed form (DTMB report 1116,
1957). With lengths over R and speeds over ω R, a section at the pitch angle φ has

    Wa = J/π + u,    Wt = r − u λ/r,    tan βi = Wa/Wt,    α = φ − βi
    CL = 2 Γ/(W c) = 2π sin(α + 2 k_camber f/c) / (1 + k_solidity Z c/(2π r))
    CD = k_friction (1 + 2 t/c) + k_incidence sin² α

The four k are fitted to the B4-70 of P/D 1.0, and to nothing else. They stand in for viscosity and
for the width of the blades. There is no stall, cavitation, skew or rake.

Each blade has 16 vortices. The constants are fitted once in each process, at J = 0 to 1. The form
of the solidity's term was chosen from five, with the errors of other B screws in view, and two of
the five keep three of those within 8 %. With no drag, the efficiency stays below the actuator
disc's.

The input `pitch_ratio` is P/D at 0.7 R, and every section turns by the same angle δ from the
design:

    P/D = 0.7 π tan(atan(design_pitch_ratio / 0.7 π) + δ)

The curves are computed from P/D 0.5 to 1.4 and for 10° either way, but not below 0.1 or above 1.8.
So the full ±10° needs a design pitch ratio from 0.5 to 1.23. The model takes open screws of 2 to 7
blades, area ratios of 0.2 to 1.2, and design pitch ratios of 0.4 to 1.6.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..contract import InputError
from ..contract.maths import Array
from .blade_geometry import PANELS, Blades, blade_geometry, stations
from .open_water import LARGEST_PITCH
from .open_water_table import Curve, OpenWaterTable
from .pitch_angle import pitch_angle_at, pitch_ratio_at
from .propeller_series import PropellerSeries

_TURN = np.radians(10)
_PITCH_STEP = 0.05


class Sections(NamedTuple):
    """The constants k of the blade sections."""

    solidity: float
    camber: float
    friction: float
    incidence: float


@cache
def calibrated_sections() -> Sections:
    """Least squares on KT and KQ over their bollard values, at J = 0, 0.1, ... 1."""
    from scipy.optimize import least_squares

    blades, advance = blade_geometry(4, 0.7, 1.0), np.linspace(0, 1, 11)
    published = PropellerSeries("B", 4, 0.7).coefficients(advance, 1.0)

    def misfit(constants: Array) -> Any:
        computed = lifting_line(blades, advance, 0.0, Sections(*constants))
        return ((computed - published) / published[0]).ravel()

    start = Sections(solidity=1, camber=1, friction=0.008, incidence=1)
    return Sections(*least_squares(misfit, start, x_scale=start, diff_step=1e-5).x.tolist())


@lru_cache(maxsize=32)
def turned_blades(blades: Blades) -> OpenWaterTable:
    """The curves from P/D 0.5 to 1.4, and for 10° either way from the design pitch."""
    less, more = pitch_ratio_at(blades.design_pitch, np.array([-_TURN, _TURN])) / _PITCH_STEP
    low = float(np.clip(np.floor(less) * _PITCH_STEP, 0.1, 0.5))
    high = float(np.clip(np.ceil(more) * _PITCH_STEP, 1.4, LARGEST_PITCH))
    pitches = np.geomspace(low + 0.5, high + 0.5, 12).round(9) - 0.5
    advances = np.outer(1.2 * pitches + 0.4, np.linspace(0, 1, 21))
    angles = pitch_angle_at(blades.design_pitch, pitches)[:, None]
    values = lifting_line(blades, advances, angles, calibrated_sections())
    rising = np.diff(values[:, 0], axis=0, prepend=0) > 0
    for pitch in pitches[~rising.all(axis=1) | (values[:, -1, 0] > 0)][:1]:
        raise InputError(
            f"turned to P/D {pitch:.2f}, these blades do not work as a propeller's do",
            "check their pitch and camber",
            ("geometry",),
        )
    curves = tuple(map(Curve, pitches.round(9).tolist(), advances, values))
    note = "open-water curves from a lifting line that is calibrated on the B4-70"
    if blades.borrowed:
        note += f", with the B series' {', '.join(blades.borrowed)} by radius"
    return OpenWaterTable(
        curves, blades.count, blades.area_ratio, False, "the lifting line's curves", (note,)
    )


def lifting_line(blades: Blades, advance_ratio: Array, angle: Array | float, k: Sections) -> Any:
    """KT and KQ, along the last axis, with the blades turned by `angle` from their design."""
    advance, turn = (x[..., None] for x in np.broadcast_arrays(advance_ratio, angle))
    edges, r = stations(blades.hub_ratio)
    width, chord, inflow = np.diff(edges), 2 * np.array(blades.chord), advance / np.pi
    face = np.arctan(np.array(blades.pitch) / (np.pi * r)) + turn
    no_lift = face + 2 * k.camber * np.array(blades.camber)
    sine, cosine = np.sin(no_lift), np.cos(no_lift)
    lift = np.pi * chord / (1 + k.solidity * blades.count * chord / (2 * np.pi * r))
    weights = r * chord * width / (r * chord @ width)

    def flow(helix: Array) -> tuple[Array, Array, Array, Array]:
        """For a wake of this λ, in which Γ is linear: Γ, Wa, Wt, and the error in λ."""
        trailers = _induction(blades.count, r[:, None], edges, helix[..., None])
        images = _induction(blades.count, r[:, None], edges[0] ** 2 / edges, helix[..., None])
        horseshoes = np.diff(trailers - images)
        matrix = np.eye(PANELS) + (lift * (cosine + sine * helix / r))[..., None] * horseshoes
        circulation = np.linalg.solve(matrix, (lift * (r * sine - inflow * cosine))[..., None])
        induced = (horseshoes @ circulation)[..., 0]
        axial, around = inflow + induced, r - induced * helix / r
        mean = np.maximum((r * axial / around) @ weights, 1e-3)[..., None]
        return circulation[..., 0], axial, around, mean - helix

    helix = np.maximum((inflow + ((r * np.tan(no_lift)) @ weights)[..., None]) / 2, 0.01)
    step, error_before = 0 * helix, 0 * helix
    for _ in range(60):  # The secant method. The error falls at least as fast as λ rises.
        circulation, axial, around, error = flow(helix)
        if np.abs(error).max() < 1e-10:
            break
        moved = np.abs(step) > 1e-13
        slope = np.where(moved, (error_before - error) / np.where(moved, step, 1), 1.5)
        step, error_before = np.maximum(error / np.maximum(slope, 0.5), -helix / 2), error
        helix = helix + step
    else:
        raise InputError(
            "the lifting line finds no wake for these blades",
            "check their pitch, chord and camber",
            ("geometry",),
        )
    drag_area = k.friction * (chord + 4 * np.array(blades.thickness))
    drag_area = drag_area + k.incidence * chord * np.sin(face - np.arctan2(axial, around)) ** 2
    drag = drag_area * np.hypot(axial, around) / 2
    thrust = (circulation * around - drag * axial) @ width
    torque = (circulation * axial + drag * around) @ (r * width)
    return blades.count * np.pi**2 / 4 * np.stack([thrust, torque / 2], axis=-1)


def _induction(count: int, radius: Array, vortex: Array, helix: Array) -> Any:
    """The axial velocity on a blade from `count` semi-infinite helices of unit strength."""
    y, y0 = radius / helix, vortex / helix
    root, root0 = np.sqrt(1 + y * y), np.sqrt(1 + y0 * y0)
    distance = (np.log(y / (root + 1)) + root) - (np.log(y0 / (root0 + 1)) + root0)
    near, side = np.exp(-count * np.abs(distance)), np.sign(vortex - radius)
    bend = ((9 * y0**2 + 2) / root0**3 + (3 * y**2 - 2) / root**3) / (24 * count)
    discrete = np.sqrt(root0 / root) * (side * near / (1 - near) - bend * np.log1p(-near))
    return count / (4 * np.pi * helix) * ((side > 0) + discrete)
