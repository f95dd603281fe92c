"""Wiring one thruster, from its bus to the hull."""

from math import pi, sqrt
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.control.speed_control import SpeedControl
from ...components.control.vector_control import VectorControl
from ...components.electric.frequency_converter import FrequencyConverter
from ...components.electric.induction_motor import InductionMotor
from ...components.electric.mapped_motor import MappedMotor
from ...components.propulsion.gearbox import Gearbox, ShaftBearings
from ...components.propulsion.propeller import Propeller
from ...components.propulsion.shaft import Shaft
from ...components.propulsion.thruster_mount import ThrusterMount
from .builder import Builder
from .common_keys import inertia_for
from .schema import Ship, Thruster
from .thruster_control import add_actuators, add_control

THRUSTER_INERTIA_TIME = 0.7
"""Kinetic energy of all that turns over motor power, in seconds (assumed)."""
_TUNNEL_DEDUCTION = 0.25
"""A tunnel gives 900/1200 of a ducted propeller's thrust (DNV-ST-0111)."""
_RATE_USED = 0.85
"""The share of the slewing rate that the allocator plans with, so that the servo keeps up."""


def add_thruster(builder: Builder, ship: Ship, name: str) -> dict[str, Any]:
    """Wire it, and give its settings for the allocator."""
    thruster, key = ship.thrusters[name], ("ship", "thrusters", name)
    if (thruster.pitch_ratio is None) == (thruster.controllable_pitch is None):
        raise InputError("needs one pitch", "give either pitch_ratio or controllable_pitch", key)
    _add_drive(builder, ship, name, key)
    _add_propeller(builder, thruster, name, key)
    limits = add_control(builder, ship, name, key)
    add_actuators(builder, thruster, name, key)
    builder.alias(f"{name}.running", f"{name}_converter.running")
    builder.alias(f"{name}.drive_off", f"{name}_control.drive_off")
    builder.feed(f"{name}.running", thruster.running, (*key, "running"))
    builder.show(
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
        "direction": thruster.axis,
        "azimuth_rate": _RATE_USED * thruster.azimuth_rate if thruster.type == "azimuth" else None,
        **{
            k: getattr(thruster, k)
            for k in ("type", "x", "y", "forbidden", "interaction", "ramp_time")
        },
        "bus": list(ship.buses).index(thruster.bus),
    }


def _add_drive(builder: Builder, ship: Ship, name: str, key: Key) -> None:
    thruster, data = ship.thrusters[name], ship.thrusters[name].motor.given()
    motor, converter, shaft, speed_loop, vector = (
        f"{name}_{part}"
        for part in ("motor", "converter", "shaft", "speed_control", "vector_control")
    )
    machine: InductionMotor | MappedMotor
    if (thruster.drive_model or ship.drive_model) == "dq":
        machine = builder.add(motor, InductionMotor, (*key, "motor"), **data)
        builder.add(vector, VectorControl, (*key, "motor"), **data).approximations.clear()
        ports = [("terminals", f"{motor}.terminals"), ("control", f"{vector}.inverter")]
        torque_maker = vector
    else:
        overload = thruster.converter.overload
        machine = builder.add(motor, MappedMotor, (*key, "motor"), **data, overload=overload)
        ports, torque_maker = [("feeder", f"{motor}.feeder")], motor
    speed = {"rated_speed": machine.rated_speed}
    inertia = thruster.inertia or inertia_for(
        THRUSTER_INERTIA_TIME, machine.rated_power, machine.rated_speed
    )
    builder.add(
        converter, FrequencyConverter, (*key, "converter"), **thruster.converter.given(),
        rated_power=machine.rated_input, rated_voltage=machine.rated_voltage,
        rated_current=machine.rated_current / sqrt(2),
    )  # fmt: skip
    rotor = builder.add(shaft, Shaft, key, inertia=inertia, **speed)
    if not thruster.inertia:
        rotor.approximations.append(
            f"inertia of {THRUSTER_INERTIA_TIME} s of motor power (assumed)"
        )
    builder.add(
        speed_loop, SpeedControl, (*key, "speed_control"), **thruster.speed_control.given(),
        rated_power=machine.rated_power, inertia=inertia, **speed,
    )  # fmt: skip
    builder.wire(
        (ship.feeders(thruster.bus, key), f"{converter}.bus"),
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


def _add_propeller(builder: Builder, thruster: Thruster, name: str, key: Key) -> None:
    gearbox, bearings, propeller, mount = (
        f"{name}_{part}" for part in ("gearbox", "shaft_line", "propeller", "mount")
    )
    parts, tunnel = builder.system.components, thruster.type == "tunnel"
    motor = parts[f"{name}_motor"].values
    gear = builder.add(
        gearbox, Gearbox, (*key, "gearbox"), **thruster.gearbox.given(),
        rated_power=motor["rated_power"], rated_speed=motor["rated_speed"],
        ratio=motor["rated_speed"] / thruster.speed,
    )  # fmt: skip
    builder.add(
        bearings, ShaftBearings, (*key, "shaft_line"), **thruster.shaft_line.given(),
        rated_power=gear.efficiency * gear.rated_power, rated_speed=thruster.speed,
    )  # fmt: skip
    screw = {"symmetric": tunnel} | thruster.propeller.given()
    blades = builder.add(
        propeller, Propeller, (*key, "propeller"), **screw,
        water_density=parts["hull"].values["water_density"], zero_pitch_speed=thruster.speed,
    )  # fmt: skip
    placing = {"thrust_deduction": _TUNNEL_DEDUCTION * tunnel} | thruster.given(ThrusterMount)
    if tunnel:
        placing |= {
            "tunnel_area": pi / 4 * blades.diameter**2,
            "water_density": blades.water_density,
        }
    builder.add(mount, ThrusterMount, key, **placing)
    builder.wire(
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
