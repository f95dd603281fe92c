"""Wiring the buses and their ties, the units on them, and the power management."""

import numpy as np

from ...components.contract import InputError
from ...components.control.power_management import PowerManagement
from ...components.electric.bus import Bus
from ...components.electric.grid import Grid, Tie
from ...components.electric.power_quality import PowerQuality
from ..reading.fields import Section
from .schema import Ship
from .setup import Setup
from .start_order import start_order
from .steady.commitment import LOADS, Candidate
from .units.source import Source


def add_power_plant(setup: Setup, ship: Ship, limits: Section) -> None:
    for number, (name, bus) in enumerate(ship.buses.items()):
        rating = {"rated_voltage": bus.voltage, "rated_frequency": bus.frequency}
        setup.add(name, Bus, ("ship", "buses", name), number=number, **rating)
        setup.add(f"{name}_quality", PowerQuality, ("limits",), **limits.given())
        setup.wire((f"{name}.feeders", f"{name}_quality.bus"))
        shown = "frequency", "voltage", "load", "reactive_load", "capacity", "available_power"
        setup.show(name, "bus", *shown, *(["tie_power"] if ship.ties else []))
    if ship.ties:
        _add_ties(setup, ship)
    vessel = setup.vessel
    for kind, units in vessel.by_kind.items():
        kind.build_all(units, setup)
    if ship.power_management.automatic and vessel.of(Source) and not vessel.planned:
        _add_management(setup, ship)


def _add_ties(setup: Setup, ship: Ship) -> None:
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
        setup.add(name, Tie, key, max_slip=tie.max_slip)
        setup.wire((ports[0], f"{name}.first"), (ports[1], f"{name}.second"))
        setup.feed(f"{name}.closed", tie.closed, (*key, "closed"))
        setup.show(name, "tie", "connected")
        ends[name] = dict(zip(("first", "second"), map(numbers.index, tie.between), strict=True))
    setup.add("grid", Grid, ("ship", "ties"), buses=len(numbers), ties=ends)
    setup.wire(
        *((f"{bus}.ties", f"grid.bus_{k}") for k, bus in enumerate(numbers)),
        *((f"{name}.connected", f"grid.tie_{name}") for name in ship.ties),
    )


def _add_management(setup: Setup, ship: Ship) -> None:
    buses, gensets, order = list(ship.buses), {}, start_order(setup)
    for source in setup.vessel.of(Source):
        name, cost = source.name, Candidate.of(source, ship.dp.objective).cost
        gensets[name] = {
            "bus": buses.index(source.bus),
            "rated_power": source.rating,
            "cost": np.column_stack([LOADS, cost])[::2],
            "priority": order.index(source),
        }
        setup.system.constants[name, "restarts"] = 1
    setup.add(
        "power_management", PowerManagement, ("ship", "power_management"),
        buses=len(buses), gensets=gensets, **ship.power_management.given(PowerManagement),
    )  # fmt: skip
    setup.wire(*((f"{bus}.feeders", f"power_management.bus_{k}") for k, bus in enumerate(buses)))
    for name in gensets:
        setup.wire(
            *((f"{name}.{k}", f"power_management.{k}_{name}") for k in ("available", "closed")),
            (f"power_management.wanted_{name}", f"{name}.wanted"),
        )
