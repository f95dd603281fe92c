"""A ship's power plant and drivetrains as a single-line diagram: what hangs on which bar."""

from dataclasses import dataclass, field
from math import pi
from typing import Any, NamedTuple

from .schema import Ship
from .setup import Setup


class Unit(NamedTuple):
    name: str
    symbol: str
    rating: str


@dataclass
class Bar:
    """A bus, or a drivetrain's gearbox."""

    name: str
    rating: str
    mechanical: bool = False
    sources: list[Unit] = field(default_factory=list)
    users: list[Unit] = field(default_factory=list)


class Link(NamedTuple):
    name: str
    ends: tuple[str, str]
    closed: bool


def single_line(setup: Setup, ship: Ship) -> tuple[list[Bar], list[Link]]:
    """A shaft machine stands both on its bus and on its gearbox."""
    bars = {k: Bar(k, f"{x.voltage:,.0f} V, {x.frequency:g} Hz") for k, x in ship.buses.items()}
    bars |= {k: Bar(k, f"{x.speed * 30 / pi:.4g} rpm", True) for k, x in ship.drivetrains.items()}
    sources: list[tuple[str, Any, str, str]] = [
        ("G", ship.gensets, "bus", "engine_power"),
        ("B", ship.batteries, "bus", "power"),
        ("S", ship.shore_power, "bus", "power"),
        ("E", ship.engines, "drivetrain", "power"),
        ("M/G", ship.shaft_machines, "bus", "power"),
        ("M/G", ship.shaft_machines, "drivetrain", "power"),
    ]
    for symbol, units, bar, power in sources:
        for name, keys in units.items():
            if getattr(keys, bar) in bars:
                unit = Unit(name, symbol, _kw(getattr(keys, power)))
                bars[getattr(keys, bar)].sources.append(unit)
    for name, thruster in ship.thrusters.items():
        bars[thruster.bus].users.append(Unit(name, "M", _kw(thruster.motor.rated_power)))
    for name, load in ship.loads.items():
        watts = setup.system.constants.get((name, "demand"))
        bars[load.bus].users.append(Unit(name, "L", "varies" if watts is None else _kw(watts)))
    for name, train in ship.drivetrains.items():
        kind = "CPP" if train.controllable_pitch else "FPP"
        bars[name].users.append(Unit(name, kind, f"{train.propeller.diameter:g} m"))
    links = [
        Link(name, (tie.between[0], tie.between[1]), tie.closed is not False)
        for name, tie in ship.ties.items()
    ]
    return list(bars.values()), links


def _kw(watts: float) -> str:
    return f"{watts / 1e3:,.0f} kW"
