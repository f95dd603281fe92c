"""What a report says of a ship: its main figures, its single line and where its propulsors are."""

from dataclasses import dataclass
from math import degrees, pi

from ..reading.fields import only_checking
from .battery_endurance import enduring_power
from .single_line import Bar, Link, single_line
from .units.battery import Battery
from .units.propulsor import Propulsor
from .units.thruster import Thruster
from .units.unit import Vessel

_FIGURES = {
    "hull": ("length", "breadth", "draught", "displacement"),
    "wind_load": ("frontal_area", "lateral_area"),
}


@dataclass(frozen=True)
class Placed:
    """A propulsor in the hull. Lengths are in metres, and directions of thrust in degrees."""

    name: str
    type: str
    buses: tuple[str, ...]
    x: float
    y: float
    z: float | None
    axis: float
    diameter: float
    power: float
    forbidden: list[tuple[float, float]]


@dataclass(frozen=True)
class Store:
    """A battery, in SI."""

    name: str
    bus: str
    power: float
    capacity: float
    charge: float
    min_charge: float
    endurance: float
    lasting_power: float


@dataclass(frozen=True)
class Particulars:
    title: str
    figures: dict[str, float]
    """Those that the ship has of its dimensions and its areas above water, in SI."""
    bars: list[Bar]
    links: list[Link]
    propulsors: list[Placed]
    batteries: list[Store]


def particulars(vessel: Vessel) -> Particulars:
    """Describe a vessel that has been built. Take a result's `Basis` first, as this reads keys."""
    parts = vessel.system.components
    with only_checking():
        figures = vessel.keys.windage.given()
        for part, names in _FIGURES.items():
            figures |= {k: parts[part].values[k] for k in names if part in parts}
        return Particulars(
            vessel.keys.title,
            {k: float(figures[k]) for names in _FIGURES.values() for k in names if figures.get(k)},
            *single_line(vessel),
            [_placed(x) for x in vessel.of(Propulsor) if x.is_built or isinstance(x, Thruster)],
            [_store(unit) for unit in vessel.of(Battery)],
        )


def _placed(unit: Propulsor) -> Placed:
    """A voyage builds no thruster that it does not use, so a thruster goes by its keys."""
    if isinstance(unit, Thruster):
        keys, usual = unit.keys, pi / 2 * (unit.type == "tunnel")
        x, z, power = keys.x, keys.z, unit.nameplate_power
        axis = usual if keys.direction is None else keys.direction
    else:
        screw = unit.mounting.screw
        x, z, axis, power = unit.x, screw.z, screw.axis, float(unit.rated_power)
    diameter = (unit.propeller if unit.is_built else unit.keys.propeller).diameter
    sectors = [(degrees(start) % 360, degrees(end) % 360) for start, end in unit.forbidden]
    return Placed(
        unit.name, unit.type, unit.buses, x, unit.y, z, degrees(axis), float(diameter), power,
        sectors,
    )  # fmt: skip


def _store(unit: Battery) -> Store:
    own = unit.store
    return Store(
        unit.name, unit.bus, own.rated_power, own.capacity, own.target_charge, own.min_charge,
        own.endurance, enduring_power(unit),
    )  # fmt: skip
