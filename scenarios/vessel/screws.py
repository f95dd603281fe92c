"""A propeller behind the hull: its place, wake, thrust deduction and rotative efficiency."""

from contextlib import suppress
from dataclasses import dataclass
from math import sqrt
from typing import Any, NamedTuple

from ...components.constants import GRAVITY
from ...components.contract import InputError
from ...components.hull.holtrop import HoltropResistance
from ...components.propulsion.thruster_mount import ThrusterMount
from .builder import Builder

_TYPICAL_FROUDE = 0.2
"""Where Holtrop's wake is taken; it changes little with speed."""
_LARGEST_FACTOR = 0.6
"""A wake or a deduction above this is no longer believed of the regression."""
_PLACE = -0.47
"""In lengths ahead of midships (assumed)."""


@dataclass
class Screw:
    """What the hull needs to know of a propeller. None leaves a figure to be estimated."""

    name: str
    x: float | None
    y: float
    diameter: float
    pitch_ratio: float
    wake_fraction: float | None = None
    thrust_deduction: float | None = None


class Factors(NamedTuple):
    wake_fraction: float
    thrust_deduction: float
    rotative_efficiency: float
    source: str


def add_mount(builder: Builder, screw: Screw, count: int) -> None:
    """`count` is how many screws the ship has."""
    parts: Any = builder.system.components
    factors = propulsion_factors(parts["calm_water"], parts["hull"], screw, count)
    estimates = {k: getattr(factors, k) for k in ("wake_fraction", "thrust_deduction")}
    given = {k: getattr(screw, k) for k in estimates if getattr(screw, k) is not None}
    x = _PLACE * parts["hull"].length if screw.x is None else screw.x
    name = f"{screw.name}_mount"
    mount = builder.add(name, ThrusterMount, ("ship",), x=x, y=screw.y, **estimates | given)
    if said := [f"{k} {value:.3f}" for k, value in estimates.items() if k not in given]:
        mount.approximations.append(f"{' and '.join(said)} {factors.source}")
    builder.wire(("hull.motion", f"{name}.motion"))


def rotative_efficiency(builder: Builder, screw: Screw, count: int, area_ratio: float) -> float:
    calm, hull = (builder.system.components[name] for name in ("calm_water", "hull"))
    return propulsion_factors(calm, hull, screw, count, area_ratio).rotative_efficiency


def propulsion_factors(
    calm: Any, hull: Any, screw: Screw, count: int, area_ratio: float = 0.0
) -> Factors:
    """Only the rotative efficiency needs the blades' `area_ratio`."""
    source = "from the block coefficient (assumed)"
    if isinstance(calm, HoltropResistance):
        speed = _TYPICAL_FROUDE * sqrt(GRAVITY * calm.waterline_length)
        with suppress(InputError):
            wake, deduction, efficiency = calm.factors(
                speed, count, screw.diameter, area_ratio, screw.pitch_ratio
            )
            if min(wake, deduction) >= 0 and max(wake, deduction) <= _LARGEST_FACTOR:
                return Factors(wake, deduction, efficiency, "by Holtrop's regression")
        source += ", as Holtrop's regression fails for this stern"
    # Taylor's rules of thumb for the wake.
    block = hull.block_coefficient
    wake = max(0.5 * block - 0.05 if count == 1 else 0.55 * block - 0.2, 0.0)
    return Factors(wake, 0.6 * wake if count == 1 else 0.7 * wake + 0.06, 1.0, source)
