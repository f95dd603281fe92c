"""Which genset goes first, where the cost does not tell them apart."""

from ..reading.fields import only_checking
from .schema import Ship
from .setup import Setup


def start_order(setup: Setup, ship: Ship) -> list[str]:
    """The sets on the most loaded bus come first, and on one bus the largest.

    What is still equal is ordered by its figures. So names and places in the file decide only
    between sets that are alike in every figure, on buses that carry the same equipment.
    """
    sections = ship.gensets, ship.batteries, ship.thrusters

    def bus_key(bus: str) -> tuple[object, ...]:
        loads = (name for name, load in ship.loads.items() if load.bus == bus)
        demand = sum(sorted(setup.starting_value(f"{name}.power") for name in loads))
        units = (unit for section in (*sections, ship.loads) for unit in section.values())
        figures = sorted(repr(x.model_copy(update={"bus": ""})) for x in units if x.bus == bus)
        ties = sum(bus in tie.between for tie in ship.ties.values())
        return -demand, -ties, figures

    def set_key(name: str) -> tuple[object, ...]:
        genset = ship.gensets[name]
        return buses[genset.bus], -genset.engine_power, repr(genset.model_copy(update={"bus": ""}))

    with only_checking():
        buses = {bus: bus_key(bus) for bus in ship.buses}
        return sorted(ship.gensets, key=set_key)
