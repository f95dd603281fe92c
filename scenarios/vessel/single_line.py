"""A ship's power plant and drivetrains as a single-line diagram: what hangs on which bar."""

from dataclasses import dataclass, field
from math import pi
from typing import NamedTuple

from .units.load import Load
from .units.unit import Unit, Vessel


class Symbol(NamedTuple):
    name: str
    letters: str
    rating: str
    title: str


@dataclass
class Bar:
    """A bus, or a drivetrain's gearbox."""

    name: str
    rating: str
    mechanical: bool = False
    sources: list[Symbol] = field(default_factory=list)
    users: list[Symbol] = field(default_factory=list)


class Link(NamedTuple):
    name: str
    ends: tuple[str, str]
    closed: bool


def single_line(vessel: Vessel) -> tuple[list[Bar], list[Link]]:
    """A shaft machine stands both on its bus and on its gearbox."""
    ship = vessel.keys
    bars = {k: Bar(k, f"{x.voltage:,.0f} V, {x.frequency:g} Hz") for k, x in ship.buses.items()}
    bars |= {k: Bar(k, f"{x.speed * 30 / pi:.4g} rpm", True) for k, x in ship.drivetrains.items()}
    for unit in vessel.units.values():
        if not isinstance(unit, Load) and unit.bus in bars:
            bars[unit.bus].sources.append(_symbol(unit))
    drives = [
        (x.drivetrain, Symbol(k, "E", _kw(x.power), "engine")) for k, x in ship.engines.items()
    ]
    for name, machine in ship.shaft_machines.items():
        symbol = Symbol(name, "M/G", _kw(machine.power), "shaft machine")
        drives += [(machine.bus, symbol), (machine.drivetrain, symbol)]
    for bar, symbol in drives:
        if bar in bars:
            bars[bar].sources.append(symbol)
    for name, thruster in ship.thrusters.items():
        bars[thruster.bus].users.append(
            Symbol(name, "M", _kw(thruster.motor.rated_power), "thruster")
        )
    for load in vessel.of(Load):
        bars[load.bus].users.append(_symbol(load))
    for name, train in ship.drivetrains.items():
        kind = "CPP" if train.controllable_pitch else "FPP"
        bars[name].users.append(Symbol(name, kind, f"{train.propeller.diameter:g} m", "propeller"))
    links = [
        Link(name, (tie.between[0], tie.between[1]), tie.closed is not False)
        for name, tie in ship.ties.items()
    ]
    return list(bars.values()), links


def _symbol(unit: Unit) -> Symbol:
    watts = unit.nameplate_power
    return Symbol(unit.name, unit.symbol, "varies" if watts is None else _kw(watts), unit.title)


def _kw(watts: float) -> str:
    return f"{watts / 1e3:,.0f} kW"
