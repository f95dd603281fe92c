"""A ship's power plant and drivetrains as a single-line diagram: what hangs on which bar."""

from dataclasses import dataclass, field
from math import pi
from typing import NamedTuple

from .units.drivetrain import Drivetrain
from .units.load import Load
from .units.unit import Joint, Unit, Vessel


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
    converter: Symbol | None = None
    """A tie has none."""


def single_line(vessel: Vessel) -> tuple[list[Bar], list[Link]]:
    """A shaft machine stands both on its bus and on its gearbox, and a thruster on each bus."""
    ship = vessel.keys
    bars = {k: Bar(k, x.rating) for k, x in ship.buses.items()}
    for train in vessel.of(Drivetrain):
        keys = train.keys
        kind, size = "CPP" if keys.controllable_pitch else "FPP", f"{keys.propeller.diameter:g} m"
        screw = Symbol(train.name, kind, size, train.title)
        bars[train.name] = Bar(train.name, f"{keys.speed * 30 / pi:.4g} rpm", True, users=[screw])
    for unit in sorted(vessel.units.values(), key=lambda unit: isinstance(unit, Load)):
        for bar in unit.feeds:
            if bar in bars:
                bars[bar].sources.append(_symbol(unit))
        for bus in unit.buses:
            if not unit.feeds and bus in bars:
                bars[bus].users.append(_symbol(unit))
    links = [
        Link(name, (tie.between[0], tie.between[1]), tie.closed is not False)
        for name, tie in ship.ties.items()
    ]
    for unit in vessel.of(Joint):
        links.append(Link(unit.name, (unit.joins[0], unit.joins[1]), True, _symbol(unit)))
    return list(bars.values()), links


def _symbol(unit: Unit) -> Symbol:
    watts = unit.nameplate_power
    rating = "varies" if watts is None else "½ of " * (len(unit.buses) > 1) + _kw(watts)
    return Symbol(unit.name, unit.symbol, rating, unit.title)


def _kw(watts: float) -> str:
    return f"{watts / 1e3:,.0f} kW"
