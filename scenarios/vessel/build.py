"""Wiring a whole ship."""

from collections.abc import Iterable

from ...components.contract import InputError
from ...components.hull.hull import Hull
from ...components.hull.position_sensor import PositionSensor
from ..reading.fields import Section
from .jets import add_jets
from .positioning import add_levers, add_positioning
from .power_plant import add_power_plant
from .schema import Ship, Station, Weather
from .setup import Setup
from .ship_keys import named_sections
from .thrusters import add_thruster
from .ventilation import add_ventilation
from .watch_circles import add_watch_circles
from .weather import add_weather

_OWN_NAMES = "hull", "sensor", "wind", "waves", "current", "station", "dp", "observer"


def add_ship(
    setup: Setup, ship: Ship, weather: Weather | None, station: Station | None, limits: Section
) -> None:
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
        add_hull(setup, ship, weather or Weather())
    add_power_plant(setup, ship, limits)
    actuators = {name: add_thruster(setup, ship, name) for name in ship.thrusters}
    add_jets(setup, ship, on_dp=station is not None)
    add_ventilation(setup, ship)
    if station:
        add_positioning(setup, ship, station, actuators)
        add_watch_circles(setup, station.watch_circles, ship.thrusters)
    else:
        add_levers(setup, actuators)


def check_names(ship: Ship, own: Iterable[str]) -> None:
    """Signals are recorded under these names, so no two parts may share one."""
    taken = set(own)
    for section in named_sections():
        for name in getattr(ship, section):
            if name in taken:
                cause = f"the name '{name}' is used twice, or is one of keelsim's own"
                raise InputError(cause, "give each part its own name", ("ship", section, name))
            taken.add(name)


def add_hull(setup: Setup, ship: Ship, weather: Weather) -> None:
    assert ship.hull
    setup.add("hull", Hull, ("ship", "hull"), **ship.hull.given())
    setup.show("hull", "hull", "north", "east", "heading", "surge", "sway", "yaw_rate")
    setup.add("sensor", PositionSensor, ("ship", "hull"))
    setup.wire(*((f"hull.{name}", f"sensor.hull_{name}") for name in ("north", "east", "heading")))
    for name in ("noise", "heading_noise"):
        setup.feed(f"sensor.{name}", getattr(ship.sensor, name), ("ship", "sensor", name))
    setup.show("sensor", "sensor", "north", "east", "heading")
    add_weather(setup, ship, weather)
