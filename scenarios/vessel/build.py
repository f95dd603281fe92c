"""Wiring a whole ship."""

from collections.abc import Iterable

from ...components.contract import InputError
from ..reading.fields import Section
from .builder import Builder
from .hull import add_hull
from .jets import add_jets
from .positioning import add_levers, add_positioning
from .power_plant import add_power_plant
from .schema import Ship, Station, Weather
from .ship_keys import named_sections
from .thrusters import add_thruster
from .units.unit import Vessel
from .ventilation import add_ventilation
from .watch_circles import add_watch_circles

_OWN_NAMES = "hull", "sensor", "wind", "waves", "current", "station", "dp", "observer"


def add_ship(
    builder: Builder,
    vessel: Vessel,
    weather: Weather | None,
    station: Station | None,
    limits: Section,
) -> None:
    ship = vessel.keys
    if not (ship.hull or ship.buses):
        raise InputError("has neither a hull nor a bus", "add `hull`, or `buses`", ("ship",))
    if ship.thrusters and not ship.hull:
        raise InputError("thrusters need a hull", "add `hull`", ("ship", "thrusters"))
    if station and not ship.thrusters:
        raise InputError(
            "a ship with no thrusters cannot hold one", "add `thrusters`", ("station",)
        )
    check_names(ship, _OWN_NAMES)
    if ship.hull:
        add_hull(builder, ship, weather or Weather())
    add_power_plant(builder, vessel, limits)
    actuators = {name: add_thruster(builder, ship, name) for name in ship.thrusters}
    add_jets(builder, ship, on_dp=station is not None)
    add_ventilation(builder, ship)
    if station:
        add_positioning(builder, ship, station, actuators)
        add_watch_circles(builder, station.watch_circles, ship.thrusters)
    else:
        add_levers(builder, actuators)


def check_names(ship: Ship, own: Iterable[str]) -> None:
    """Signals are recorded under these names, so no two parts may share one."""
    taken = set(own)
    for section in named_sections():
        for name in getattr(ship, section):
            if name in taken:
                cause = f"the name '{name}' is used twice, or is one of keelsim's own"
                raise InputError(cause, "give each part its own name", ("ship", section, name))
            taken.add(name)
