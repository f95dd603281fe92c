"""Wiring what gives the thrusters their orders: a DP system, or levers."""

from typing import Any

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
from .builder import Builder
from .schema import Ship, Station

Actuators = dict[str, dict[str, Any]]
_KEY = "ship", "dp"


def add_levers(builder: Builder, actuators: Actuators) -> None:
    for name, actuator in actuators.items():
        lever = f"{name}_lever"
        builder.add(lever, ThrustLever, ("ship", "thrusters", name))
        builder.wire((f"{lever}.order", f"{name}_control.order"))
        builder.system.constants[lever, "azimuth"] = actuator["direction"]
        builder.alias(f"{name}.thrust_order", f"{lever}.thrust")
        if actuator["type"] == "azimuth":
            builder.alias(f"{name}.azimuth_order", f"{lever}.azimuth")


def add_positioning(builder: Builder, ship: Ship, station: Station, actuators: Actuators) -> None:
    """The ship starts on its station, unless `initial` says otherwise."""
    parts = builder.system.components
    mass, damping = hull_matrices(parts["hull"])
    model = {"mass_matrix": mass, "damping_matrix": damping}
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
        builder.alias(f"station.{name}", f"dp.{name}_setpoint")
        builder.feed(f"dp.{name}_setpoint", getattr(station, name), ("station", name))
        builder.system.initial["hull", name] = starting_value(builder.system, f"dp.{name}_setpoint")
        builder.wire(
            (f"sensor.{name}", f"observer.measured_{name}"),
            (f"hull.{name}", f"station.hull_{name}"),
            (f"dp.{name}_reference", f"station.{name}_reference"),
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
        *((f"allocator.order_{name}", f"{name}_control.order") for name in actuators),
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
