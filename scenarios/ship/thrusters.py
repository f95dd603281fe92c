"""Wiring one thruster, from its bus to the hull."""

from math import sqrt
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.control.allocation.actuator import usual_direction
from ...components.control.speed_control import SpeedControl
from ...components.control.thruster_control import ThrusterControl
from ...components.control.vector_control import VectorControl
from ...components.electric.frequency_converter import FrequencyConverter
from ...components.electric.induction_motor import InductionMotor
from ...components.electric.mapped_motor import MappedMotor
from ...components.propulsion.actuators import AzimuthActuator, PitchActuator
from ...components.propulsion.gearbox import Gearbox, ShaftBearings
from ...components.propulsion.propeller import Propeller
from ...components.propulsion.shaft import Shaft
from ...components.propulsion.thruster_mount import ThrusterMount
from ...solvers.combinator import Envelope, combinator
from ..fields import under
from ..setup import Setup
from .power_plant import feeders
from .schema import Ship, Thruster

THRUSTER_INERTIA_TIME = 0.7
"""Kinetic energy of all that turns over motor power, in seconds (assumed)."""
_TUNNEL_DEDUCTION = 0.25
"""A tunnel gives 900/1200 of a ducted propeller's thrust (DNV-ST-0111)."""
_MIN_SPEED = 0.3
"""A controllable-pitch propeller's lowest speed over its rated (assumed)."""
_RATE_USED = 0.85
"""The share of the slewing rate that the allocator plans with, so that the servo keeps up."""


def add_thruster(setup: Setup, ship: Ship, name: str) -> dict[str, Any]:
    """Wire it, and give its settings for the allocator."""
    thruster, key = ship.thrusters[name], ("ship", "thrusters", name)
    if (thruster.pitch_ratio is None) == (thruster.controllable_pitch is None):
        raise InputError("needs one pitch", "give either pitch_ratio or controllable_pitch", key)
    direction = usual_direction(thruster.type) if thruster.direction is None else thruster.direction
    _add_drive(setup, ship, name, key)
    _add_propeller(setup, thruster, name, key)
    limits = _add_control(setup, thruster, name, key)
    _add_actuators(setup, thruster, name, key, direction)
    setup.alias(f"{name}.running", f"{name}_converter.running")
    setup.feed(f"{name}.running", thruster.running, (*key, "running"))
    setup.show(
        name, "thruster",
        thrust=f"{name}_mount.net_thrust",
        thrust_demand=f"{name}_control.thrust_demand",
        azimuth=f"{name}_mount.azimuth",
        speed=f"{name}_propeller.speed",
        pitch_ratio=f"{name}_propeller.pitch_ratio",
        power=f"{name}_converter.power",
        propeller_power=f"{name}_propeller.power",
        motor_torque=f"{name}_motor.torque",
    )  # fmt: skip
    return limits | {
        "direction": direction,
        "azimuth_rate": _RATE_USED * thruster.azimuth_rate,
        **{k: getattr(thruster, k) for k in ("type", "x", "y", "forbidden", "ramp_time")},
    }


def _add_drive(setup: Setup, ship: Ship, name: str, key: Key) -> None:
    thruster, data = ship.thrusters[name], ship.thrusters[name].motor.given()
    motor, converter, shaft, speed_loop, vector = (
        f"{name}_{part}"
        for part in ("motor", "converter", "shaft", "speed_control", "vector_control")
    )
    if (thruster.drive_model or ship.drive_model) == "dq":
        machine = setup.add(motor, InductionMotor, (*key, "motor"), **data)
        setup.add(vector, VectorControl, (*key, "motor"), **data).approximations.clear()
        ports = [("terminals", f"{motor}.terminals"), ("control", f"{vector}.inverter")]
        torque_maker = vector
    else:
        overload = thruster.converter.given().get("overload")
        machine = setup.add(motor, MappedMotor, (*key, "motor"), **data, overload=overload)
        ports, torque_maker = [("feeder", f"{motor}.feeder")], motor
    speed = {"rated_speed": machine.rated_speed}
    inertia = (
        thruster.inertia or 2 * THRUSTER_INERTIA_TIME * machine.rated_power / machine.rated_speed**2
    )
    setup.add(
        converter, FrequencyConverter, (*key, "converter"), **thruster.converter.given(),
        rated_power=machine.rated_input, rated_voltage=machine.rated_voltage,
        rated_current=machine.rated_current / sqrt(2),
    )  # fmt: skip
    setup.add(shaft, Shaft, key, inertia=inertia, **speed)
    setup.add(
        speed_loop, SpeedControl, (*key, "speed_control"), **thruster.speed_control.given(),
        rated_power=machine.rated_power, inertia=inertia, **speed,
    )  # fmt: skip
    setup.wire(
        (feeders(ship, thruster.bus, key), f"{converter}.bus"),
        *((f"{converter}.{port}", other) for port, other in ports),
        *(
            (f"{shaft}.speed", f"{part}.speed")
            for part in dict.fromkeys([motor, torque_maker, speed_loop])
        ),
        (f"{motor}.torque", f"{shaft}.drive_torque"),
        (f"{speed_loop}.torque_demand", f"{torque_maker}.torque_demand"),
        (f"{torque_maker}.granted_torque", f"{speed_loop}.granted_torque"),
        (f"{converter}.available", f"{speed_loop}.available"),
    )


def _add_propeller(setup: Setup, thruster: Thruster, name: str, key: Key) -> None:
    gearbox, bearings, propeller, mount = (
        f"{name}_{part}" for part in ("gearbox", "shaft_line", "propeller", "mount")
    )
    parts, tunnel = setup.system.components, thruster.type == "tunnel"
    motor = parts[f"{name}_motor"].values
    gear = setup.add(
        gearbox, Gearbox, (*key, "gearbox"), **thruster.gearbox.given(),
        rated_power=motor["rated_power"], rated_speed=motor["rated_speed"],
        ratio=motor["rated_speed"] / thruster.speed,
    )  # fmt: skip
    setup.add(
        bearings, ShaftBearings, (*key, "shaft_line"), **thruster.shaft_line.given(),
        rated_power=gear.efficiency * gear.rated_power, rated_speed=thruster.speed,
    )  # fmt: skip
    screw = {"symmetric": tunnel} | thruster.propeller.given()
    setup.add(
        propeller, Propeller, (*key, "propeller"), **screw,
        water_density=parts["hull"].values["water_density"], zero_pitch_speed=thruster.speed,
    )  # fmt: skip
    placing = {"thrust_deduction": _TUNNEL_DEDUCTION * tunnel} | thruster.given(ThrusterMount)
    setup.add(mount, ThrusterMount, key, **placing)
    setup.wire(
        (f"{name}_shaft.speed", f"{gearbox}.speed"),
        (f"{gearbox}.torque", f"{name}_shaft.load_torque"),
        (f"{gearbox}.output_speed", f"{bearings}.speed"),
        (f"{bearings}.torque", f"{gearbox}.load_torque"),
        (f"{bearings}.output_speed", f"{propeller}.speed"),
        (f"{propeller}.torque", f"{bearings}.load_torque"),
        (f"{propeller}.thrust", f"{mount}.thrust"),
        (f"{mount}.inflow", f"{propeller}.inflow"),
        ("hull.motion", f"{mount}.motion"),
    )


def _add_control(setup: Setup, thruster: Thruster, name: str, key: Key) -> dict[str, float]:
    gear, bearings, propeller, mount = (
        setup.system.components[f"{name}_{part}"]
        for part in ("gearbox", "shaft_line", "propeller", "mount")
    )
    assert isinstance(propeller, Propeller)
    ratio, kept = gear.values["ratio"], 1 - mount.values["thrust_deduction"]
    torque = bearings.values["efficiency"] * bearings.values["rated_power"] / thruster.speed
    if hub := thruster.controllable_pitch:
        slowest = hub.min_speed or _MIN_SPEED * thruster.speed
        envelope = Envelope(slowest, thruster.speed, torque, hub.min_ratio, hub.max_ratio)
    else:
        assert thruster.pitch_ratio
        envelope = Envelope(0, thruster.speed, torque, thruster.pitch_ratio, thruster.pitch_ratio)
    with under(*key, "controllable_pitch"):
        thrusts, speeds, pitches, powers = combinator(propeller, envelope).T
    thrusts = thrusts * kept
    grid = (
        np.linspace(envelope.min_pitch, envelope.max_pitch, 29)
        if hub
        else [pitches[0], pitches[0] + 0.01]
    )
    ahead, astern = (propeller.loads(way, envelope.max_pitch)[0] for way in (1.0, -1.0))
    setup.add(
        f"{name}_control", ThrusterControl, key,
        speed_curve=np.column_stack([thrusts, speeds * ratio]),
        pitch_curve=np.column_stack([thrusts, pitches]),
        bollard_curve={p: kept * propeller.loads(thruster.speed, p)[0] for p in grid},
        rated_speed=thruster.speed * ratio, astern_ratio=-astern / ahead,
    )  # fmt: skip
    setup.wire(
        (f"{name}_shaft.speed", f"{name}_control.speed"),
        (f"{name}_converter.available", f"{name}_control.available"),
        (f"{name}_control.speed_demand", f"{name}_speed_control.speed_demand"),
    )
    return {"max_thrust": thrusts[-1], "max_astern_thrust": -thrusts[0], "max_power": powers[-1]}


def _add_actuators(setup: Setup, thruster: Thruster, name: str, key: Key, direction: float) -> None:
    control, constants = f"{name}_control", setup.system.constants
    pitched, steered = (f"{name}_propeller", control), (f"{name}_mount", control)
    if hub := thruster.controllable_pitch:
        setup.add(f"{name}_pitch", PitchActuator, key, max_rate=hub.rate)
        setup.wire(
            (f"{control}.pitch_demand", f"{name}_pitch.demand"),
            *((f"{name}_pitch.pitch_ratio", f"{part}.pitch_ratio") for part in pitched),
        )
    else:
        assert thruster.pitch_ratio
        constants |= {(part, "pitch_ratio"): thruster.pitch_ratio for part in pitched}
    if thruster.type == "azimuth":
        setup.add(f"{name}_azimuth", AzimuthActuator, key, max_rate=thruster.azimuth_rate)
        setup.system.initial[f"{name}_azimuth", "azimuth"] = direction
        setup.wire(
            (f"{control}.azimuth_demand", f"{name}_azimuth.demand"),
            *((f"{name}_azimuth.azimuth", f"{part}.azimuth") for part in steered),
        )
    else:
        constants |= {(part, "azimuth"): direction for part in steered}
