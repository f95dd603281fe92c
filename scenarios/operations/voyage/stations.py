"""A voyage's legs on station, in the plan: the heading, and each propulsor's mean thrust."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from math import cos, degrees, hypot, pi, radians, remainder, sin, sqrt

import numpy as np

from ....components.contract import InputError
from ....components.control.dp.controller import DpController
from ....components.control.voyage.station_keeper import SETTLING
from ....solvers.graph.model import Array
from ....solvers.optimise.static_allocation import StaticAllocation
from ...vessel.steady.machinery import Train
from ...vessel.steady_hull import Conditions
from ...vessel.steady_sailing import SteadySailing
from ...vessel.units.propulsor import Propulsor, ThrustOrders
from ...vessel.units.thruster import Thruster
from .route import Stretch
from .schema import WEATHERVANE

DYNAMIC_ALLOWANCE = 1.1
"""On the mean load, for the thrust that gusts and slow drift add on average (assumed)."""
_SWING = 0.8
"""Of the power for the mean thrust: what the heaviest gusts add to it (assumed, after runs of an
85 m service vessel, in which it was from 0.5 to 1.4)."""
_HEADINGS = 72
_HEADING_SLACK, _NOTHING = radians(2), np.array([50.0, 50.0, 500.0])
"""By how much a ship on station may be off its heading, and the N and N m that it may lack."""


@dataclass(frozen=True)
class Holding:
    """The steady state of a leg on station."""

    heading: float
    thrusts: tuple[tuple[str, float], ...]
    """Of each propeller that also drives the ship, before its deduction."""
    drawn: tuple[tuple[str, float], ...]
    """What each other thruster takes from its bus."""
    swings: tuple[tuple[str, float], ...] = ()
    """What each thruster takes beyond its mean in the heaviest gusts."""
    measured: bool = False
    """Whether a run has shown all that. Else it is assumed."""


class StationPlanner:
    """Shares the weather's mean load among the propulsors, with the allocator of the run."""

    def __init__(
        self, hull: SteadySailing, orders: Mapping[Propulsor, ThrustOrders], control: DpController
    ) -> None:
        self._hull, self._units, self._control = hull, list(orders), control
        self._allocator = StaticAllocation({x.name: own.actuator for x, own in orders.items()})
        self._solve = cache(self._holding)

    def holding(self, stretch: Stretch, conditions: Conditions) -> Holding:
        heading = stretch.course if stretch.leg.heading is None else stretch.leg.heading
        return self._solve(conditions, heading, stretch.distance / stretch.duration)

    def taking(
        self, heading: float, powers: Mapping[str, float], swings: Mapping[str, float]
    ) -> Holding:
        """Return the steady state in which the propulsors take these powers, as in a run."""
        thrusts, drawn = [], []
        for unit in self._units:
            if unit.is_main:
                actuator = self._allocator.actuators[unit.name]
                scale = np.linspace(0, actuator.max_thrust, 201)
                thrust = np.interp(powers[unit.name], actuator.power(scale), scale)
                thrusts.append((unit.name, round(thrust / _kept(unit))))
            else:
                drawn.append((unit.name, round(powers[unit.name])))
        return Holding(heading, tuple(thrusts), tuple(drawn), tuple(swings.items()), measured=True)

    def positioning_time(self, way: float, turn: float) -> float:
        """Return about how long the DP system takes to move and turn the ship, and to settle."""
        dp = self._control

        def move(size: float, fastest: float) -> float:
            steady, ramp = size / fastest, dp.speed_up_time
            return float(steady + ramp if steady > ramp else 2 * sqrt(steady * ramp))

        turning = move(abs(remainder(turn, 2 * pi)), dp.max_turn_rate)
        return max(move(way, dp.max_speed), turning) + SETTLING

    def _holding(self, conditions: Conditions, heading: float | str, speed: float) -> Holding:
        def load(heading: float) -> Array:
            off = conditions.course - heading
            return self._hull.loads(conditions, heading, speed * cos(off), speed * sin(off))

        if heading == WEATHERVANE:
            heading = _into_the_weather(load, conditions.course)
        assert not isinstance(heading, str)
        answer = self._allocator.solve(-DYNAMIC_ALLOWANCE * load(heading))
        # A small error of heading changes the load, and so makes up for as much.
        slack = np.abs(load(heading + _HEADING_SLACK) - load(heading - _HEADING_SLACK)) / 2
        if not answer.feasible and np.any(np.abs(answer.shortfall) > slack + _NOTHING):
            short_x, short_y, short_yaw = answer.shortfall / 1e3
            raise InputError(
                f"the thrusters cannot hold the heading of {degrees(heading) % 360:.0f} deg in "
                f"this weather: they lack {_figure(hypot(short_x, short_y))} kN and "
                f"{_figure(abs(short_yaw))} kN m",
                "head into the weather, as `heading: weathervane` does, or add thrusters",
            )
        thrusts, drawn, swings, powers = [], [], [], self._allocator.powers(answer)
        for unit, thrust, power in zip(self._units, answer.thrusts.tolist(), powers, strict=True):
            if unit.is_main:
                thrusts.append((unit.name, round(abs(thrust) / _kept(unit))))
            else:
                drawn.append((unit.name, round(power)))
            if isinstance(unit, Thruster):
                idle = float(self._allocator.actuators[unit.name].power(0.0))
                swings.append((unit.name, round(_SWING * (power - idle))))
        return Holding(heading, tuple(thrusts), tuple(drawn), tuple(swings))


def clear_of_barred(train: Train, thrust: float) -> float:
    """Return the thrust to plan for. A DP system gives a barred one from the range's ends."""
    if not train.barred or train.controllable:
        return thrust
    low, high = (
        float(train.propeller.loads(end * train.top_speeds[0], train.pitches[1], 0.0)[0])
        for end in train.barred
    )
    return 1.01 * high if 0.99 * low < thrust < 1.01 * high else thrust


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{round(value, 3):.2g}"


def _kept(unit: Propulsor) -> float:
    return float(1 - unit.mounting.mount.thrust_deduction)


def _into_the_weather(load: Callable[[float], Array], usual: float) -> float:
    """Return the heading at which the load has no part abeam, and turns the bow back to it."""
    headings = usual + np.linspace(0, 2 * pi, _HEADINGS + 1)
    ahead, abeam, _ = np.transpose([load(heading) for heading in headings.tolist()])
    rising = np.flatnonzero((abeam[:-1] <= 0) & (abeam[1:] > 0))
    if not len(rising) or np.abs(abeam).max() < 1:
        return usual
    k = rising[ahead[rising].argmin()]
    return float(np.interp(0, abeam[k : k + 2], headings[k : k + 2]))
