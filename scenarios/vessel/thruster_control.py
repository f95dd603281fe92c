"""Wiring what turns a thrust order into one thruster's speed, pitch and azimuth."""

from typing import Any, cast

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.control.load_limiter import LoadLimiter
from ...components.control.thruster_control import ThrusterControl
from ...components.propulsion.actuators import AzimuthActuator, PitchActuator
from ...components.propulsion.gearbox import Gearbox
from ...components.propulsion.propeller import Propeller
from ...solvers.design.drive_loss import fit_drive_loss
from ...solvers.graph.system import System
from ..reading.fields import under
from .builder import Builder
from .schema import Ship, Thruster
from .steady.combinator import LEVELS, Bollard, Envelope, cost_curves

_MIN_SPEED = 0.3
"""A controllable-pitch propeller's lowest speed over its rated (assumed)."""
_DRIVE = ("converter", "motor", "vector_control", "speed_control", "shaft", "gearbox", "shaft_line")


def bollard_of(system: System, thruster: Thruster, name: str) -> Bollard:
    """The thruster's steady model, from its wired parts."""
    gear, bearings, propeller, mount = (
        system.components[f"{name}_{part}"]
        for part in ("gearbox", "shaft_line", "propeller", "mount")
    )
    torque = cast(Gearbox, bearings).rated_output_torque
    if hub := thruster.controllable_pitch:
        least = (
            -hub.max_ratio * (thruster.type != "azimuth")
            if hub.min_ratio is None
            else hub.min_ratio
        )
        slowest = hub.min_speed or _MIN_SPEED * thruster.speed
        limits = Envelope(slowest, thruster.speed, torque, least, hub.max_ratio, hub.design_ratio)
        if (hub.design_ratio or 0) > hub.max_ratio:
            raise InputError(
                "is above max_ratio", "lower it", ("controllable_pitch", "design_ratio")
            )
    else:
        assert thruster.pitch_ratio
        limits = Envelope(0, thruster.speed, torque, thruster.pitch_ratio, thruster.pitch_ratio)
    loss = fit_drive_loss(
        system.part([f"{name}_{part}" for part in _DRIVE]),
        demand=(f"{name}_speed_control", "speed_demand"),
        load=(f"{name}_shaft_line", "load_torque"),
        power=(f"{name}_converter", "power"),
        ratio=gear.values["ratio"],
        speed=thruster.speed,
        torque=torque,
    )
    return Bollard(cast(Propeller, propeller), limits, 1 - mount.values["thrust_deduction"], loss)


def add_control(builder: Builder, ship: Ship, name: str, key: Key) -> dict[str, Any]:
    """Wire the combinator and the load limiter, and give the curves for the allocator."""
    thruster, control, limiter = ship.thrusters[name], f"{name}_control", f"{name}_limiter"
    with under(*key):
        bollard = bollard_of(builder.system, thruster, name)
    with under(*key, "controllable_pitch"):
        rows = bollard.combinator(ship.dp.objective)
    thrusts, speeds, pitches, _, powers = rows[:: LEVELS // 16].T
    ratio = builder.system.components[f"{name}_gearbox"].values["ratio"]
    by_pitch = np.column_stack([bollard.pitches, bollard.thrusts * thruster.speed**2])[::5]
    invertible = bollard.controllable and (np.diff(by_pitch[:, 1]) > 0).all()
    builder.add(
        control, ThrusterControl, key,
        speed_curve=np.column_stack([thrusts, speeds * ratio]),
        pitch_curve=np.column_stack([thrusts, pitches]), exact=bool(invertible),
        power_curve=np.column_stack([thrusts, powers]),
        bollard_curve=by_pitch if bollard.controllable else np.add(by_pitch, [[0, 0], [1, 0]]),
        rated_speed=thruster.speed * ratio, astern_ratio=-bollard.astern[0] / bollard.thrusts[-1],
    )  # fmt: skip
    builder.add(limiter, LoadLimiter, key, rated_power=powers[-1])
    builder.system.constants[limiter, "enabled"] = ship.power_management.has("fast_load_reduction")
    builder.wire(
        (f"{name}_shaft.speed", f"{control}.speed"),
        (f"{name}_converter.available", f"{control}.available"),
        (f"{control}.speed_demand", f"{name}_speed_control.speed_demand"),
        (ship.feeders(thruster.bus, key), f"{limiter}.bus"),
        (f"{control}.planned_power", f"{limiter}.planned_power"),
        (f"{limiter}.power_limit", f"{name}_speed_control.power_limit"),
        *((f"{limiter}.{k}", f"{control}.{k}") for k in ("island", "power_budget")),
    )
    diameter = builder.system.components[f"{name}_propeller"].values["diameter"]
    return cost_curves(rows, ship.dp.objective) | {"diameter": diameter}


def add_actuators(builder: Builder, thruster: Thruster, name: str, key: Key) -> None:
    control, constants = f"{name}_control", builder.system.constants
    pitched, steered = (f"{name}_propeller", control), (f"{name}_mount", control)
    if hub := thruster.controllable_pitch:
        builder.add(f"{name}_pitch", PitchActuator, key, max_rate=hub.rate)
        builder.wire(
            (f"{name}_converter.available", f"{name}_pitch.powered"),
            (f"{control}.pitch_demand", f"{name}_pitch.demand"),
            *((f"{name}_pitch.pitch_ratio", f"{part}.pitch_ratio") for part in pitched),
        )
    else:
        assert thruster.pitch_ratio
        constants |= {(part, "pitch_ratio"): thruster.pitch_ratio for part in pitched}
    if thruster.type == "azimuth":
        builder.add(f"{name}_azimuth", AzimuthActuator, key, max_rate=thruster.azimuth_rate)
        builder.system.initial[f"{name}_azimuth", "azimuth"] = thruster.axis
        builder.wire(
            (f"{name}_converter.available", f"{name}_azimuth.powered"),
            (f"{control}.azimuth_demand", f"{name}_azimuth.demand"),
            *((f"{name}_azimuth.azimuth", f"{part}.azimuth") for part in steered),
        )
    else:
        constants |= {(part, "azimuth"): thruster.axis for part in steered}
