"""Sizes that are legal, but that few ships have: most often a slip of a digit or a unit.

The ranges are assumed, and are wide on purpose.
"""

from collections.abc import Iterator
from math import pi
from typing import Any

from .schema import Ship
from .units.load import Load
from .units.source import Source
from .units.unit import Size, Vessel


def implausible(vessel: Vessel) -> list[Size]:
    ship, system = vessel.keys, vessel.system
    parts: Any = (system.twin or system).components
    sizes = [
        *_hull(ship, parts, _installed(vessel)),
        *_propellers(ship, parts),
        *_plant(ship, vessel),
    ]
    return [size for size in sizes if not size.least <= size.value <= size.most]


def _hull(ship: Ship, parts: Any, installed: float) -> Iterator[Size]:
    hull, key = parts.get("hull"), ("ship", "hull")
    if not (hull and hull.length and hull.breadth and hull.draught):
        return
    yield Size(key, "length over breadth", hull.length / hull.breadth, 2, 14)
    yield Size(key, "breadth over draught", hull.breadth / hull.draught, 1.5, 12)
    for name, thruster in ship.thrusters.items():
        for axis, size, word in (("x", hull.length, "length"), ("y", hull.breadth, "breadth")):
            place = "ship", "thrusters", name, axis
            yield Size(
                place, f"{axis} over the {word}", getattr(thruster, axis) / size, -0.55, 0.55
            )
    if hull.displacement:
        yield Size((*key, "displacement"), "the block coefficient", hull.block_coefficient, 0.3, 1)
        engines = sum(x.power for x in ship.engines.values())
        if power := engines + installed:
            yield Size(key, "engine power per tonne", power / hull.displacement, 0.04, 8, " kW")
    if (wind := parts.get("wind_load")) and wind.lateral_area:
        height = wind.lateral_area / hull.length
        yield Size(("ship", "windage"), "the lateral area's mean height", height, 1, 50, " m")


def _propellers(ship: Ship, parts: Any) -> Iterator[Size]:
    draught = parts["hull"].draught if "hull" in parts else None
    sources: list[Any] = [*ship.engines.values(), *ship.shaft_machines.values()]
    powers = {("thrusters", k): x.motor.rated_power for k, x in ship.thrusters.items()}
    powers |= {
        ("drivetrains", k): max(x.power for x in sources if x.drivetrain == k)
        * max(sum(x.drivetrain == k for x in ship.engines.values()), 1)
        for k in ship.drivetrains
        if f"{k}_propeller" in parts
    }
    for (section, name), power in powers.items():
        if not (screw := parts.get(f"{name}_propeller")):
            continue
        keys, key = getattr(ship, section)[name], ("ship", section, name)
        yield Size(
            (*key, "speed"), "the tip speed", keys.speed * screw.diameter / 2, 12, 60, " m/s"
        )
        loading = power / 1e3 / (pi / 4 * screw.diameter**2)
        yield Size(key, "the power on the disc", loading, 30, 1500, " kW/m²")
        if draught:
            yield Size(
                (*key, "propeller"), "diameter over draught", screw.diameter / draught, 0.05, 1.1
            )
        if section == "thrusters":
            pitch = keys.pitch_ratio or keys.controllable_pitch.max_ratio
            taken = keys.speed * float(screw.loads(keys.speed, pitch)[1]) / power
            yield Size(key, "the propeller's power at top speed over the motor's", taken, 0.5, 3)


def _plant(ship: Ship, vessel: Vessel) -> Iterator[Size]:
    for name, bus in ship.buses.items():
        key = "ship", "buses", name
        yield Size((*key, "frequency"), "the frequency", bus.frequency, 45, 65, " Hz")
        if power := _installed(vessel, name):
            current = power / (3**0.5 * 0.8 * bus.voltage) / 1e3
            yield Size((*key, "voltage"), "its gensets' current", current, 0.02, 16, " kA")
    for unit in vessel.units.values():
        yield from unit.sizes()
    installed = _installed(vessel)
    for load in vessel.of(Load) if installed and not ship.shaft_machines else ():
        if watts := load.nameplate_power:
            what = "its share of all gensets' power"
            yield Size((*load.key, "power"), what, watts / installed, 0.001, 1)


def _installed(vessel: Vessel, *buses: str) -> float:
    """Return the sources' power: on these buses, or else on all."""
    sources = vessel.of(Source, buses or None)
    return sum(source.nameplate_power or 0.0 for source in sources)
