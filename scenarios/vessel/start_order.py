"""Which source goes first, where the cost does not tell them apart."""

from ..reading.fields import only_checking
from .units.load import Load
from .units.propulsor import Propulsor
from .units.source import Source, Supply
from .units.unit import Vessel, figures_of


def start_order(vessel: Vessel) -> list[Source]:
    """The sources on the most loaded bus come first, and on one bus the largest.

    What is still equal is ordered by its figures. So names and places in the file decide only
    between sources that are alike in every figure, on buses that carry the same equipment.
    """
    ship = vessel.keys

    def bus_key(bus: str) -> tuple[object, ...]:
        loads = vessel.of(Load, [bus])
        demand = sum(sorted(load.demand for load in loads))
        units = [
            unit.keys for unit in (*vessel.of(Supply, [bus]), *loads, *vessel.of(Propulsor, [bus]))
        ]
        ties = sum(bus in tie.between for tie in ship.ties.values())
        return -demand, -ties, sorted(map(figures_of, units))

    with only_checking():
        buses = {bus: bus_key(bus) for bus in ship.buses}
        return sorted(
            vessel.of(Source), key=lambda x: (buses[x.bus], -x.rating, figures_of(x.keys))
        )
