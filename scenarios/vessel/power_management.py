"""Wiring what starts and stops the sources.

The reserve must carry the whole load after the loss that `survive` names, since other thrusters and
pumps take over the duty of those that are lost. A shaft generator counts as a set that always runs.
With `survive: bus`, an island that is fed from one bus need not survive its own loss. While another
island has a source it keeps no reserve, so a ship with its ties open may run one set on each side.
If it is the only island, it keeps reserve for its largest set.

Between choices that cost the same, the sets are spread over the buses. Then the bus with the
largest `loads` comes first, and on one bus the largest set. The order in the file decides only
between sets that are alike in every figure, on buses with the same equipment.

Buses that converters join are one island to the power management, to a plan and to capability. Each
side can count on the other only up to the converters' rating, for load and for reserve. Unless
`survive` is `nothing`, each side also runs enough of its own sets to outlive the loss of its
largest converter, with its batteries and its other converters, or else all that it has. So a side
with one converter and no source of its own has no such reserve. No power passes from one DC bus to
another through an AC bus that has no source on line. A plan counts each converter's loss at its
load, and static capability at its rating. None of them counts on power that is fed back.

With `least_fuel`, each island is run by itself, and its batteries fill and empty together. Their
floor is the least charge at which the reserve holds for the recent peak of the load, and a set is
ordered early enough to take its load before that is touched.

- To survive `nothing`, they keep enough to carry their part of the load for 5 min, and to give
  their rated power while a set starts.
- To survive a `genset`, they also keep what the loss of the largest running set would leave to
  them, for their `endurance`. They may carry the ship alone, so a battery's own failure is not
  covered.
- To survive a `bus`, they keep that for the loss of all sets and batteries on any one bus. A ship
  with only one bus keeps enough sets running to do without its batteries.

More capacity means fewer starts and shallower cycles, but saves more fuel only until the sets run
at their best load all the time. A battery whose whole charge is needed as reserve is kept full, and
then saves little more than with the default strategy.
"""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.control.least_fuel import BATTERY_FIGURES, LeastFuel
from ...components.control.power_management import PowerManagement
from ...components.control.voyage.standby import Standby
from ...components.electric.battery import square_loss
from ...solvers.graph.system import Name
from .builder import Builder
from .steady.commitment import LOADS
from .steady.plant import SteadyPlant
from .units.battery import Battery
from .units.source import Source
from .units.unit import Vessel

_KEY = "ship", "power_management"
_SAMPLES, _LONGEST_PERIOD = 15, 60.0
"""How often it looks between two rows of a log, and the most seconds that it waits."""


def add_power_management(builder: Builder, vessel: Vessel, leg: str = "") -> dict[str, Name]:
    """On a voyage its choice comes from the plan; else, if it is automatic, from the load.

    `leg` is the signal of a voyage's present leg. Return the input that takes each planned state.
    """
    management = vessel.keys.power_management
    if not management.automatic and management.strategy == "least_fuel":
        raise InputError(
            "starts and stops the sets, which the manual mode leaves to you",
            "remove it, or set `mode: automatic`",
            (*_KEY, "strategy"),
        )
    if management.cycles_batteries and not vessel.of(Battery):
        builder.notices.append("least_fuel: the ship has no battery, so the sets follow the load")
    if vessel.planned:
        return _follow_plan(builder, vessel, leg)
    if management.automatic:
        _follow_load(builder, vessel)
    return {}


def _follow_load(builder: Builder, vessel: Vessel) -> None:
    ship, plant = vessel.keys, SteadyPlant(vessel)
    management, objective = ship.power_management, ship.dp.objective
    if management.cycles_batteries and objective != "co2":
        objective = "fuel"
    buses, order = list(ship.buses), plant.candidates(objective, every=True)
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
    settings = {"buses": len(buses), "gensets": gensets, "converted": vessel.has_converters}
    if (period := min(vessel.load_step / _SAMPLES, _LONGEST_PERIOD)) > 1 and not management.period:
        settings["period"] = period
        builder.notices.append(
            f"the power management looks at the load every {period:.3g} s, to suit the log's rows"
        )
    if management.cycles_batteries and vessel.of(Battery):
        _cycle_batteries(builder, vessel, settings | management.given(LeastFuel))
    else:
        builder.add(
            "power_management",
            PowerManagement,
            _KEY,
            **settings,
            **management.given(PowerManagement),
        )
    builder.wire(*((f"{bus}.feeders", f"power_management.bus_{k}") for k, bus in enumerate(buses)))
    for number, bus in enumerate(buses if vessel.has_converters else ()):
        builder.wire((f"{bus}.converters", f"power_management.converters_{number}"))
        largest = plant.largest_converter(bus, every=True)
        builder.system.constants["power_management", f"largest_converter_{number}"] = largest
    for source in listed:
        name, ready = source.name, "closed" if source.always else "available"
        builder.wire(
            (f"{name}.{ready}", f"power_management.available_{name}"),
            (f"{name}.closed", f"power_management.closed_{name}"),
        )
        if not source.always:
            _order(builder, name, f"power_management.wanted_{name}")


def _cycle_batteries(builder: Builder, vessel: Vessel, settings: dict[str, Any]) -> None:
    buses, sources = list(vessel.keys.buses), vessel.of(Source)
    batteries = {
        unit.name: {
            "bus": buses.index(unit.bus),
            "loss": square_loss(unit.store),
            **{name: getattr(unit.store, name) for name in BATTERY_FIGURES},
        }
        for unit in vessel.of(Battery)
    }
    sequences = (builder.system.components[source.name].values for source in sources)
    start_time = max(x["start_time"] + x["warm_up_time"] + x["loading_time"] for x in sequences)
    builder.add(
        "power_management", LeastFuel, _KEY, batteries=batteries, start_time=start_time, **settings
    )
    builder.wire(*((f"{x.name}.share", f"power_management.share_{x.name}") for x in sources))
    for name in batteries:
        builder.wire(
            *((f"{name}.{k}", f"power_management.{k}_{name}") for k in ("charge", "closed")),
            (f"power_management.power_{name}", f"{name}.planned_power"),
        )
        builder.system.constants[name, "scheduled"] = 1


def _follow_plan(builder: Builder, vessel: Vessel, leg: str) -> dict[str, Name]:
    """This acts on events alone, as a sample each second would end a voyage's long steps."""
    plant, buses = SteadyPlant(vessel), list(vessel.keys.buses)
    # As listed: the order of starting follows ratings and loads, and must not change the model.
    if not (sources := [x for x in vessel.of(Source) if x in plant.sources]):
        return {}
    builder.add(
        "standby", Standby, ("voyage",), gensets=len(sources), buses=len(buses),
        islands=[buses.index(plant.island_of(bus).buses[0]) for bus in buses],
    )  # fmt: skip
    builder.wire(
        (leg, "standby.leg"),
        *((f"{bus}.feeders", f"standby.watched_{k}") for k, bus in enumerate(buses)),
    )
    for number, source in enumerate(sources):
        builder.wire(
            (vessel.feeders(source), f"standby.bus_{number}"),
            (f"{source.name}.available", f"standby.available_{number}"),
            (f"{source.name}.load", f"standby.load_{number}"),
        )
        _order(builder, source.name, f"standby.wanted_{number}")
    return {x.name: ("standby", f"planned_{k}") for k, x in enumerate(sources)}


def _order(builder: Builder, source: str, wanted: str) -> None:
    builder.wire((wanted, f"{source}.wanted"))
    builder.system.constants[source, "restarts"] = 1
