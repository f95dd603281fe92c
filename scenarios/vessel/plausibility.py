"""Sizes that are legal, but that few ships have: most often a slip of a digit or a unit.

The ranges are assumed, and are wide on purpose.
"""

from collections.abc import Iterator
from typing import Any

from .schema import Ship
from .units.engine import Engine
from .units.load import Load
from .units.shaft_machine import ShaftMachine
from .units.source import Source
from .units.thruster import Thruster
from .units.unit import Size, Vessel


def implausible(vessel: Vessel) -> list[Size]:
    ship, system = vessel.keys, vessel.system
    parts: Any = system.by_data_sheets.components
    sizes = [
        *_hull(parts, _installed(vessel) + sum(x.keys.power for x in vessel.of(Engine))),
        *_plant(ship, vessel),
    ]
    return [size for size in sizes if not size.least <= size.value <= size.most]


def _hull(parts: Any, installed: float) -> Iterator[Size]:
    hull, key = parts.get("hull"), ("ship", "hull")
    if not (hull and hull.length and hull.breadth and hull.draught):
        return
    yield Size(key, "length over breadth", hull.length / hull.breadth, 2, 14)
    yield Size(key, "breadth over draught", hull.breadth / hull.draught, 1.5, 12)
    if hull.displacement:
        yield Size((*key, "displacement"), "the block coefficient", hull.block_coefficient, 0.3, 1)
        if installed:
            yield Size(key, "engine power per tonne", installed / hull.displacement, 0.04, 8, " kW")
    if (wind := parts.get("wind_load")) and wind.lateral_area:
        height = wind.lateral_area / hull.length
        yield Size(("ship", "windage"), "the lateral area's mean height", height, 1, 50, " m")


def _plant(ship: Ship, vessel: Vessel) -> Iterator[Size]:
    for name, bus in ship.buses.items():
        key = "ship", "buses", name
        if bus.frequency:
            yield Size((*key, "frequency"), "the frequency", bus.frequency, 45, 65, " Hz")
        if power := _installed(vessel, name):
            current = power / ((1 if bus.dc else 3**0.5 * 0.8) * bus.voltage) / 1e3
            yield Size((*key, "voltage"), "its gensets' current", current, 0.02, 16, " kA")
    for thruster in (x for x in vessel.of(Thruster) if x.on_dc and x.is_built):
        peak = 2**0.5 * thruster.motor.rated_voltage / ship.buses[thruster.bus].voltage
        yield Size((*thruster.key, "motor"), "its peak voltage over its DC bus's", peak, 0.3, 1.05)
    for unit in vessel.units.values():
        yield from unit.sizes()
    installed = _installed(vessel)
    for load in vessel.of(Load) if installed and not vessel.of(ShaftMachine) else ():
        if watts := load.nameplate_power:
            what = "its share of all gensets' power"
            yield Size((*load.key, "power"), what, abs(watts) / installed, 0.001, 1)


def _installed(vessel: Vessel, *buses: str) -> float:
    """Return the sources' power: on these buses, or else on all."""
    sources = vessel.of(Source, buses or None)
    return sum(source.nameplate_power or 0.0 for source in sources)
