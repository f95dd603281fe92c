"""Wiring the buses and their ties."""

from ...components.contract import InputError
from ...components.electric.bus import Bus
from ...components.electric.grid import Grid, Tie
from ...components.electric.power_quality import PowerQuality
from ..reading.fields import Section
from .builder import Builder
from .schema import Ship


def add_buses(builder: Builder, ship: Ship, limits: Section) -> None:
    for number, (name, bus) in enumerate(ship.buses.items()):
        rating = {"rated_voltage": bus.voltage, "rated_frequency": bus.frequency}
        builder.add(name, Bus, ("ship", "buses", name), number=number, **rating)
        builder.add(f"{name}_quality", PowerQuality, ("limits",), **limits.given())
        builder.wire((f"{name}.feeders", f"{name}_quality.bus"))
        shown = "frequency", "voltage", "load", "reactive_load", "capacity", "available_power"
        builder.show(name, "bus", *shown, *(["tie_power"] if ship.ties else []))
    if ship.ties:
        _add_ties(builder, ship)


def _add_ties(builder: Builder, ship: Ship) -> None:
    numbers, ends = list(ship.buses), {}
    for name, tie in ship.ties.items():
        key = "ship", "ties", name
        ports = [ship.feeders(bus, key, "between") for bus in tie.between]
        if len(set(ports)) != 2 or len(ports) != 2:
            raise InputError("a tie joins two buses", "name two different ones", (*key, "between"))
        if len({ship.buses[bus].frequency for bus in tie.between}) > 1:
            raise InputError(
                "these buses differ in frequency", "give them the same", (*key, "between")
            )
        builder.add(name, Tie, key, max_slip=tie.max_slip)
        builder.wire((ports[0], f"{name}.first"), (ports[1], f"{name}.second"))
        builder.feed(f"{name}.closed", tie.closed, (*key, "closed"))
        builder.show(name, "tie", "connected")
        ends[name] = dict(zip(("first", "second"), map(numbers.index, tie.between), strict=True))
    builder.add("grid", Grid, ("ship", "ties"), buses=len(numbers), ties=ends)
    builder.wire(
        *((f"{bus}.ties", f"grid.bus_{k}") for k, bus in enumerate(numbers)),
        *((f"{name}.connected", f"grid.tie_{name}") for name in ship.ties),
    )
