"""Wiring what starts and stops the sources."""

import numpy as np

from ...components.control.power_management import PowerManagement
from ...components.control.voyage.standby import Standby
from ...solvers.graph.system import Name
from .builder import Builder
from .steady.commitment import LOADS
from .steady.plant import SteadyPlant
from .units.unit import Vessel


def add_power_management(builder: Builder, vessel: Vessel, leg: str = "") -> dict[str, Name]:
    """On a voyage its choice comes from the plan; else, if it is automatic, from the load.

    `leg` is the signal of a voyage's present leg. Return the input that takes each planned state.
    """
    if vessel.planned:
        return _follow_plan(builder, vessel, leg)
    if vessel.keys.power_management.automatic:
        _follow_load(builder, vessel)
    return {}


def _follow_load(builder: Builder, vessel: Vessel) -> None:
    ship, plant = vessel.keys, SteadyPlant(vessel)
    buses, order = list(ship.buses), plant.candidates(ship.dp.objective, every=True)
    if all(candidate.always for candidate in order):
        return
    listed = sorted(order, key=lambda candidate: list(vessel.units).index(candidate.name))
    gensets = {
        x.name: {
            "bus": buses.index(x.bus),
            "rated_power": x.rating,
            "cost": np.column_stack([LOADS, x.cost])[::2],
            "priority": order.index(x),
            "always": x.always,
        }
        for x in listed
    }
    builder.add(
        "power_management", PowerManagement, ("ship", "power_management"),
        buses=len(buses), gensets=gensets, **ship.power_management.given(PowerManagement),
    )  # fmt: skip
    builder.wire(*((f"{bus}.feeders", f"power_management.bus_{k}") for k, bus in enumerate(buses)))
    for source in listed:
        name, ready = source.name, "closed" if source.always else "available"
        builder.wire(
            (f"{name}.{ready}", f"power_management.available_{name}"),
            (f"{name}.closed", f"power_management.closed_{name}"),
        )
        if not source.always:
            _order(builder, name, f"power_management.wanted_{name}")


def _follow_plan(builder: Builder, vessel: Vessel, leg: str) -> dict[str, Name]:
    """This acts on events alone, as a sample each second would end a voyage's long steps."""
    plant, buses = SteadyPlant(vessel), list(vessel.keys.buses)
    if not plant.sources:
        return {}
    builder.add(
        "standby", Standby, ("voyage",), gensets=len(plant.sources), buses=len(buses),
        islands=[buses.index(plant.island_of(bus).buses[0]) for bus in buses],
    )  # fmt: skip
    builder.wire(
        (leg, "standby.leg"),
        *((f"{bus}.feeders", f"standby.watched_{k}") for k, bus in enumerate(buses)),
    )
    for number, source in enumerate(plant.sources):
        builder.wire(
            (vessel.feeders(source), f"standby.bus_{number}"),
            (f"{source.name}.available", f"standby.available_{number}"),
        )
        _order(builder, source.name, f"standby.wanted_{number}")
    return {x.name: ("standby", f"planned_{k}") for k, x in enumerate(plant.sources)}


def _order(builder: Builder, source: str, wanted: str) -> None:
    builder.wire((wanted, f"{source}.wanted"))
    builder.system.constants[source, "restarts"] = 1
