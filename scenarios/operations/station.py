"""Wiring a ship on station, and what gives its propulsors their orders: a DP system, or levers."""

from collections.abc import Mapping

from ...components.contract import InputError
from ...components.control.allocation.allocator import ThrustAllocator
from ...components.control.dp.controller import DpController
from ...components.control.dp.observer import DpObserver
from ...components.control.dp.ship_model import AXES, POSE, VELOCITY
from ...components.control.dp.station_error import StationError
from ...components.control.dp.wind_estimator import WindEstimator
from ...components.control.thrust_lever import ThrustLever
from ...components.environment.wind_load import Windage
from ...solvers.design.dp_design import hull_matrices
from ..reading.inputs import starting_value
from ..vessel.build import add_vessel, check_names
from ..vessel.builder import Builder
from ..vessel.forces import add_forces
from ..vessel.jets import add_jets
from ..vessel.power_management import add_power_management
from ..vessel.schema import Ship, Station, Weather
from ..vessel.units.propulsor import Propulsor, ThrustOrders
from ..vessel.units.unit import Vessel
from ..vessel.watch_circles import add_watch_circles
from .replay.as_fitted import set_as_fitted
from .replay.feeding import Feeder
from .replay.under_way import FOLLOWER, follow_log, is_ordered
from .schema import ScenarioFile
from .voyage.fairway import is_confined

_KEY = "ship", "dp"
_OWN_NAMES = "hull", "sensor", "wind", "waves", "current", "station", "dp", "observer"


def add_station(
    builder: Builder, vessel: Vessel, file: ScenarioFile, log: Feeder | None = None
) -> None:
    """Wire a ship that holds station; or else one that follows a `log`, or its levers."""
    ship, station = vessel.keys, file.station
    check_names(ship, (*_OWN_NAMES, *((FOLLOWER, "resistance", "rudder") if log else ())))
    confined = bool(log and is_confined(ship, ()))
    add_vessel(builder, vessel, file.weather or Weather(), file.limits, confined=confined)
    propulsors = [unit for unit in vessel.of(Propulsor) if unit.is_built]
    if station and not propulsors:
        cause = "a ship with no thrusters and no drivetrains cannot hold one"
        raise InputError(cause, "add `thrusters`", ("station",))
    add_power_management(builder, vessel)
    logged = [unit for unit in propulsors if log and is_ordered(unit, log)]
    orders = {unit: unit.take_thrust_orders(builder) for unit in propulsors if unit not in logged}
    add_jets(builder, propulsors, on_dp=station is not None)
    if station:
        steered = {unit.name: unit.with_rudder(builder, own) for unit, own in orders.items()}
        add_dp_system(builder, ship, steered)
        _set_station(builder, station)
        add_watch_circles(builder, station.watch_circles, [unit.available for unit in propulsors])
    else:
        for unit, own in orders.items():
            _add_lever(builder, unit, own)
    if log:
        follow_log(builder, vessel, logged, log)
        set_as_fitted(builder, vessel, log, file.start_date)
    add_forces(builder, file.forces)


def _add_lever(builder: Builder, unit: Propulsor, orders: ThrustOrders) -> None:
    name, lever = unit.name, f"{unit.name}_lever"
    builder.add(lever, ThrustLever, unit.key)
    builder.wire((f"{lever}.order", orders.port))
    builder.system.constants[lever, "azimuth"] = unit.mounting.screw.axis
    builder.alias(f"{name}.thrust_order", f"{lever}.thrust")
    if unit.type == "azimuth":
        builder.alias(f"{name}.azimuth_order", f"{lever}.azimuth")
    if unit.rudder:
        builder.alias(f"{name}.rudder_order", f"{unit.mounting.blade_name}.demand")
        builder.show(unit.mounting.blade_name, "rudder", "angle")


def _set_station(builder: Builder, station: Station) -> None:
    """The ship starts on its station, unless `initial` says otherwise."""
    for name in POSE:
        builder.alias(f"station.{name}", f"dp.{name}_setpoint")
        builder.feed(f"dp.{name}_setpoint", getattr(station, name), ("station", name))
        builder.system.initial["hull", name] = starting_value(builder.system, f"dp.{name}_setpoint")
        builder.wire((f"dp.{name}_reference", f"station.{name}_reference"))


def add_dp_system(
    builder: Builder, ship: Ship, orders: Mapping[str, ThrustOrders], stands_by: bool = False
) -> None:
    """Wire all but its setpoints. One that `stands_by` is engaged only for some legs."""
    actuators = {name: own.actuator for name, own in orders.items()}
    parts = builder.system.components
    mass, damping = hull_matrices(parts["hull"])
    model = {"mass_matrix": mass, "damping_matrix": damping, "stands_by": stands_by}
    most = sum(actuator["max_thrust"] for actuator in actuators.values())
    builder.add("observer", DpObserver, _KEY, **model, **ship.dp.given(DpObserver))
    if "waves" in parts:
        builder.wire(("waves.sea.peak_period", "observer.sea_period"))
    builder.add("dp", DpController, _KEY, **model, max_force=most, **ship.dp.given(DpController))
    builder.add(
        "allocator",
        ThrustAllocator,
        ("ship",),
        thrusters=actuators,
        **ship.dp.given(ThrustAllocator),
    )
    builder.add("station", StationError, ("station",))
    for name in POSE:
        builder.wire(
            (f"sensor.{name}", f"observer.measured_{name}"),
            (f"hull.{name}", f"station.hull_{name}"),
        )
    for axis, net in zip(AXES, ("force_x", "force_y", "moment_z"), strict=True):
        builder.wire(
            (f"hull.net_{net}", f"observer.net_{axis}"),
            (f"allocator.thrust_{axis}", f"observer.thrust_{axis}"),
            (f"observer.bias_{axis}", f"dp.load_{axis}"),
            (f"dp.demand_{axis}", f"allocator.demand_{axis}"),
        )
    builder.wire(
        ("sensor.valid", "observer.position_valid"),
        ("allocator.shortfall_y", "dp.shortfall"),
        *((f"observer.{name}", f"dp.{name}") for name in (*POSE, *VELOCITY)),
        *((f"allocator.order_{name}", own.port) for name, own in orders.items()),
    )
    if "wind" in parts:
        _add_wind_feed_forward(builder, ship)
    builder.show("observer", "observer", *POSE)
    builder.show(
        "dp", "dp", *(f"demand_{axis}" for axis in AXES),
        **{f"shortfall_{axis}": f"allocator.shortfall_{axis}" for axis in AXES},
    )  # fmt: skip
    builder.show("station", "station", *(f"{name}_error" for name in (*POSE, "position")))


def _add_wind_feed_forward(builder: Builder, ship: Ship) -> None:
    load = builder.system.components["wind_load"]
    windage = {name: load.values[name] for name in load.given & Windage.settings().keys()}
    builder.add("wind_estimator", WindEstimator, _KEY, **windage, **ship.dp.given(WindEstimator))
    builder.wire(
        *((f"wind_load.apparent_{axis}", f"wind_estimator.apparent_{axis}") for axis in "xy"),
        *((f"wind_estimator.force_{axis}", f"observer.wind_{axis}") for axis in AXES),
        *((f"wind_estimator.force_{axis}", f"dp.load_{axis}") for axis in AXES),
    )
