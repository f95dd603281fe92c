"""Wiring a whole ship, whatever its job."""

from collections.abc import Iterable

from ...components.contract import InputError
from ..reading.fields import Section, only_checking
from ..reading.usage import note_subject
from .builder import Builder
from .burners import show_fuels
from .fuel_keys import check_fuels
from .heat import add_heat
from .hull import add_hull
from .power_plant import add_buses, join_converted_buses
from .schema import Ship, Weather
from .ship_keys import named_sections
from .steady.machinery import Heat
from .units.propulsor import Propulsor
from .units.unit import Vessel


def add_vessel(
    builder: Builder, vessel: Vessel, weather: Weather, limits: Section, confined: bool = False
) -> Heat | None:
    """Wire the hull, the buses and every unit, and return the heat plant if there is one.

    What gives the propulsors their orders and starts the sources is left to the job.
    """
    ship = vessel.keys
    with only_checking():
        check_fuels(ship.fuels)
    if not ship.hull:
        for unit in vessel.of(Propulsor):
            raise InputError(f"{unit.section} need a hull", "add `hull`", unit.key[:2])
        if not ship.buses:
            raise InputError("has neither a hull nor a bus", "add `hull`, or `buses`", ("ship",))
    else:
        add_hull(
            builder, ship, weather, under_way=vessel.under_way, confined=confined,
            takes_station=vessel.takes_station,
        )  # fmt: skip
    add_buses(builder, vessel, limits)
    for kind, units in vessel.by_kind.items():
        kind.build_all(units, builder)
    join_converted_buses(builder, vessel)
    heat = add_heat(builder, vessel)
    show_fuels(builder)
    note_subject(vessel)
    return heat


def check_names(ship: Ship, own: Iterable[str]) -> None:
    """Signals are recorded under these names, so no two parts may share one."""
    taken = set(own)
    for section in named_sections():
        for name in getattr(ship, section):
            if name in taken:
                cause = f"the name '{name}' is used twice, or is one of keelsim's own"
                raise InputError(cause, "give each part its own name", ("ship", section, name))
            taken.add(name)
