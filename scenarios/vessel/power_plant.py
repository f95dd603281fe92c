"""Wiring buses, ties, batteries, consumers and the power management."""

import numpy as np

from ...components.contract import InputError
from ...components.control.power_management import PowerManagement
from ...components.electric.battery import Battery
from ...components.electric.bus import Bus
from ...components.electric.consumer import Consumer
from ...components.electric.grid import Grid, Tie
from ...components.electric.power_quality import PowerQuality
from ..reading.fields import Section, only_checking
from .gensets import add_gensets
from .schema import Ship
from .setup import Setup
from .start_order import start_order
from .steady.commitment import LOADS, cost_curve


def add_power_plant(setup: Setup, ship: Ship, limits: Section, *, planned: bool = False) -> None:
    """Where a voyage is `planned`, its plan chooses the gensets."""
    for number, (name, bus) in enumerate(ship.buses.items()):
        rating = {"rated_voltage": bus.voltage, "rated_frequency": bus.frequency}
        setup.add(name, Bus, ("ship", "buses", name), number=number, **rating)
        setup.add(f"{name}_quality", PowerQuality, ("limits",), **limits.given())
        setup.wire((f"{name}.feeders", f"{name}_quality.bus"))
        shown = "frequency", "voltage", "load", "reactive_load", "capacity", "available_power"
        setup.show(name, "bus", *shown, *(["tie_power"] if ship.ties else []))
    if ship.ties:
        _add_ties(setup, ship)
    add_gensets(setup, ship, planned)
    for name, battery in ship.batteries.items():
        key = "ship", "batteries", name
        setup.add(name, Battery, key, rated_power=battery.power, **battery.given(Battery))
        setup.wire((ship.feeders(battery.bus, key), f"{name}.bus"))
        setup.feed(f"{name}.running", battery.running, (*key, "running"))
        setup.show(name, "battery", "power", "charge", "reserve")
    for name in ship.loads:
        _add_load(setup, ship, name)
    if ship.power_management.automatic and ship.gensets and not planned:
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


def _add_load(setup: Setup, ship: Ship, name: str) -> None:
    load, key, management = ship.loads[name], ("ship", "loads", name), ship.power_management
    setup.add(name, Consumer, key, **load.given(Consumer))
    setup.wire((ship.feeders(load.bus, key), f"{name}.bus"))
    setup.alias(f"{name}.power", f"{name}.demand")
    setup.feed(f"{name}.power", load.power, (*key, "power"))
    for switch, feature in (("reducible", "fast_load_reduction"), ("sheddable", "load_shedding")):
        with only_checking():
            offered, managed = getattr(load, switch), management.has(feature)
        # Each of the two keys counts as used only where the other lets it act.
        acts = [managed and getattr(load, switch), offered and management.has(feature)]
        setup.system.constants[name, switch] = all(acts)
    setup.show(name, "load", "power")


def _add_management(setup: Setup, ship: Ship) -> None:
    parts, buses, gensets = setup.system.components, list(ship.buses), {}
    order = start_order(setup, ship)
    for name, genset in ship.gensets.items():
        generator = parts[f"{name}_generator"]
        cost = cost_curve(ship.dp.objective, parts[f"{name}_engine"], generator)
        gensets[name] = {
            "bus": buses.index(genset.bus),
            "rated_power": generator.values["rated_power"],
            "cost": np.column_stack([LOADS, cost])[::2],
            "priority": order.index(name),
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
