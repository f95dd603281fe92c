"""Where the thrusters, motors and gensets work in the most wind that the ship can hold."""

from math import cos, pi, radians, sin

import numpy as np

from ...components.contract.maths import wrap
from ...components.control.motor_types import type_of
from ...components.electric.mapped_motor import MotorMap
from ...components.propulsion.gearbox import driving_torque
from ...solvers.design.motor_map import design_map
from ...solvers.design.willans import efficiency_at
from ..analyses.studies.allocation import Force
from ..analyses.studies.schema import Sea
from ..analyses.studies.ship_optimiser import ShipOptimiser
from ..reading.figures import Figures
from ..vessel.units.propulsor import Propulsor
from ..vessel.units.thruster import Thruster
from .savings import Savings

LIMIT_DIRECTIONS = (0, 45, 90, 135, 180)
"""In degrees from the bow, as in figure 9 of Kalikatzarakis et al. (IEEE, 2022)."""


class MotorPoint(Figures):
    """The speed and the torque are shares of the rated ones."""

    speed: float
    torque: float
    efficiency: float


class ThrusterPoint(Figures):
    x_n: float
    """The force on the hull, less what its jet costs the neighbours; as is `y_n`."""
    y_n: float
    thrust_n: float
    azimuth_deg: float
    speed_rpm: float
    pitch_ratio: float
    power_w: float
    """From its bus; for a drivetrain, from its prime movers."""
    motor: MotorPoint | None = None


class Limit(Figures):
    """The least-fuel answer in the most wind from one direction."""

    from_deg: float
    wind_m_s: float
    weather: Force
    thrust_n: float
    """The sum over the thrusters, as is `power_w`."""
    power_w: float
    fuel_kg_h: float
    source_loads: dict[str, float]
    """Of each genset or shaft generator that runs, over its rating."""
    thrusters: dict[str, ThrusterPoint]


def motor_maps(optimiser: ShipOptimiser) -> dict[str, MotorMap]:
    """Return the steady map of each thruster's motor, whichever model its runs use."""
    maps = {}
    for unit in optimiser.units:
        if isinstance(unit, Thruster):
            kind = type_of(unit.motor)
            maps[unit.name] = kind.mapped(**kind.data_of(unit.motor))
            design_map(maps[unit.name])
    return maps


def at_the_limits(savings: Savings, sea: Sea, motors: dict[str, MotorMap]) -> list[Limit]:
    """A direction from which the waves and the current alone are too much is left out."""
    optimiser, limits = savings.optimisers["fuel"], []
    for degrees in LIMIT_DIRECTIONS:
        if (wind := savings.limiting_wind(sea, radians(degrees))) is None:
            continue
        x, y, yaw = (load := savings.load(sea, wind, radians(degrees))).tolist()
        optimum = optimiser.solve(-load)
        answer = optimum.allocation
        thrusters = {
            unit.name: _point(optimiser, unit, float(thrust), float(angle), motors.get(unit.name))
            for unit, thrust, angle in zip(
                optimiser.units, answer.thrusts, answer.angles, strict=True
            )
        }
        limits.append(
            Limit(
                from_deg=degrees,
                wind_m_s=wind,
                weather=Force(x=x, y=y, yaw=yaw),
                thrust_n=sum(abs(point.thrust_n) for point in thrusters.values()),
                power_w=sum(point.power_w for point in thrusters.values()),
                fuel_kg_h=3600 * optimum.fuel_rate,
                source_loads={k: own.load for own in optimum.gensets for k in sorted(own.names)},
                thrusters=thrusters,
            )
        )
    return limits


def _point(
    optimiser: ShipOptimiser,
    unit: Propulsor,
    thrust: float,
    angle: float,
    motor: MotorMap | None,
) -> ThrusterPoint:
    force = thrust * float(optimiser.allocator.actuators[unit.name].kept(angle))
    x, y = force * cos(angle), force * sin(angle)
    if unit.rudder and cos(angle) < 0:  # The allocator sees it turn round, but it goes astern.
        thrust, angle = -force, 0.0
    rows = optimiser.combinators[unit.name]
    speed, pitch, absorbed, drawn = (float(np.interp(thrust, rows[:, 0], y)) for y in rows.T[1:])
    at_motor = None
    if motor and isinstance(unit, Thruster):
        turning = abs(speed) * unit.gear.ratio
        torque = driving_torque(unit.bearings.numbers(), abs(speed), absorbed / (abs(speed) or 1))
        torque = float(driving_torque(unit.gear.numbers(), turning, torque))
        n, q = turning / motor.rated_speed, torque * motor.rated_speed / motor.rated_power
        at_motor = MotorPoint(speed=n, torque=q, efficiency=efficiency_at(motor, n, q))
    return ThrusterPoint(
        x_n=x,
        y_n=y,
        thrust_n=thrust,
        azimuth_deg=float(np.degrees(wrap(angle))),
        speed_rpm=speed * 30 / pi,
        pitch_ratio=pitch,
        power_w=drawn,
        motor=at_motor,
    )
