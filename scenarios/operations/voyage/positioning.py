"""Wiring the DP system of a voyage, and the hand-over between it and the autopilot.

The sets and thrusters that the station needs are started before the ship brakes. A third of a
length short of the point, the DP system takes over, and moves and turns the ship into position.
That time is booked as `NAME, positioning`. The leg itself begins once the ship has stayed within 1
m and 1.5° for a minute, so it has its whole time there. The autopilot takes over again when the
next leg under way begins. Thrusters that do not propel the ship are off, or raised, while it sails,
and in port all are off.
"""

from collections.abc import Mapping

from ....components.control.dp.ship_model import POSE, VELOCITY
from ....components.control.voyage.station_keeper import Hold, StationKeeper, SteeringSwitch
from ....solvers.graph.system import Name
from ...vessel.builder import Builder
from ...vessel.jets import add_jets
from ...vessel.units.propulsor import Propulsor, ThrustOrders, propelling
from ...vessel.units.unit import Vessel
from ..station import add_dp_system
from .plan import Plan, Step
from .schema import WEATHERVANE
from .sequence import NAVIGATOR

KEEPER = "station_keeper"
_PATIENCE, _LEAST_PATIENCE = 3.0, 600.0
"""Positioning is given up after this many planned times, and these seconds more."""


def add_positioning(builder: Builder, vessel: Vessel) -> Mapping[Propulsor, ThrustOrders]:
    """Wire a DP system beside the autopilot, and return how each propulsor takes its orders."""
    units, sources = [x for x in vessel.of(Propulsor) if x.is_built], builder.system.sources
    gears = {x.name: gear for x in propelling(vessel) if (gear := _steering_gear(x))}
    helm = {name: sources.pop(gear) for name, gear in gears.items()}
    orders = {unit: unit.take_thrust_orders(builder) for unit in units}
    add_jets(builder, units, on_dp=True)
    orders = {unit: unit.with_rudder(builder, own) for unit, own in orders.items()}
    for name, gear in gears.items():
        switch = f"{name}_steering"
        builder.system.add(switch, SteeringSwitch())
        sources[switch, "sailing"], sources[switch, "positioning"] = helm[name], sources.pop(gear)
        sources[gear] = [(switch, "order")]
    add_dp_system(builder, vessel.keys, {x.name: own for x, own in orders.items()}, stands_by=True)
    return orders


def _steering_gear(unit: Propulsor) -> Name | None:
    if unit.rudder:
        return unit.mounting.blade_name, "demand"
    return (f"{unit.name}_azimuth", "demand") if unit.type == "azimuth" else None


def add_station_keeper(builder: Builder, plan: Plan) -> None:
    """Give the DP system its legs."""
    builder.system.add(KEEPER, StationKeeper([_hold(step) for step in plan.steps]))
    units = [unit.name for unit in propelling(plan.vessel)]
    engaged = [f"{name}.engaged" for name in ("observer", "dp", "allocator")]
    engaged += ["autopilot.relieved", *(f"{name}.manoeuvring" for name in units)]
    engaged += filter(builder.has, (f"{name}_steering.engaged" for name in units))
    builder.wire(
        *((f"{NAVIGATOR}.{k}", f"{KEEPER}.{k}") for k in ("leg", "since", "course")),
        *((f"{NAVIGATOR}.{k}", f"{KEEPER}.line_{k}") for k in ("north", "east")),
        *((f"observer.{k}", f"{KEEPER}.{k}") for k in POSE),
        *((f"hull.{k}", f"observer.log_{k}") for k in VELOCITY),
        *((f"{KEEPER}.{k}_setpoint", f"dp.{k}_setpoint") for k in POSE),
        *((f"{KEEPER}.{k}_setpoint", f"station.{k}_reference") for k in POSE[:2]),
        *((f"{KEEPER}.engaged", target) for target in engaged),
        ("dp.heading_reference", f"{KEEPER}.heading_reference"),
        ("dp.heading_reference", "station.heading_reference"),
        ("station.position_error", f"{KEEPER}.position_error"),
        (f"{KEEPER}.counted", "station.counted"),
        (f"{KEEPER}.settled", f"{NAVIGATOR}.settled"),
    )
    sources = builder.system.sources
    sources |= {(KEEPER, load): sources["dp", load] for load in ("load_x", "load_y")}
    builder.show("station", "station", on_station=f"{KEEPER}.counted")


def _hold(step: Step) -> Hold:
    stretch, leg = step.stretch, step.stretch.leg
    if not (holding := step.case.holding):
        return Hold()
    hold = Hold(1, holding.heading, centre_x=leg.centre.x, centre_y=leg.centre.y)
    if stretch.positioning:
        return hold._replace(patience=_PATIENCE * step.time + _LEAST_PATIENCE)
    vanes = leg.heading == WEATHERVANE
    return hold._replace(vanes=vanes, length=stretch.distance, duration=stretch.duration)
