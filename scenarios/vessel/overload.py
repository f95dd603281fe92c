"""Naming the buses whose loads are more than their sources can give, where no balance is found."""

from ...components.contract import InputError
from .units.load import Load
from .units.shaft_machine import ShaftMachine
from .units.source import Supply
from .units.unit import Joint, Vessel


def overload(vessel: Vessel) -> InputError | None:
    """Return the refusal of the first island that is overloaded at the start, by its ratings."""
    ship = vessel.keys
    closed = [x.between for k, x in ship.ties.items() if vessel.starting_value(f"{k}.closed")]
    for buses in ship.islands([*closed, *(x.joins for x in vessel.of(Joint) if x.in_service)]):
        sources = [*vessel.of(Supply, buses), *vessel.of(ShaftMachine, buses)]
        rating = sum(x.nameplate_power or 0.0 for x in dict.fromkeys(sources) if x.in_service)
        load = sum(x.firm_demand for x in vessel.of(Load, buses))
        if 0 < rating < load:
            return InputError(
                f"cannot start in balance: the loads on {', '.join(buses)} take {load / 1e3:,.0f} "
                f"kW, and the sources that run there are rated for {rating / 1e3:,.0f} kW",
                "run more sets, close a tie or lower the load, or let an overload come by an event",
                ("ship", "buses", buses[0]),
            )
    return None
