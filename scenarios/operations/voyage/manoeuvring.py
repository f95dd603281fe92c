"""What speeding up, turning and stopping add to a steady plan, and where braking begins.

To each steady step the plan adds the time and the energy of gathering way, turning, braking and
positioning, and it takes 30 s of shore power off each end of a stay. The batteries must cover all
of that. A leg with a time to keep makes the time up, at a higher power. The additions count in
`late_s`, but do not make a voyage late unless it has an `arrive_at`. Studies that compare fuel at
equal speeds leave them out.

They come from a model of surge alone, whose figures are assumed. It gives too much energy for a
heavy ship on a leg too short to reach its speed, and too little for a turn about. It leaves out the
fuel of machinery that runs only for a change of mode.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, pi, remainder, sin, tan
from typing import Any, NamedTuple

import numpy as np

from ....components.control.voyage.approach import Stop
from ...vessel.steady.machinery import Train
from ...vessel.steady_sailing import Sailing
from ...vessel.units.unit import Vessel
from .courses import SHARPEST_CUT, SHARPEST_ROUNDED, turning_radius
from .route import Stretch

BERTHING_SPEED = 0.4
"""In m/s, at which the lines or the DP system take the ship (assumed)."""
HAND_OVER = 0.3
"""In lengths: how far short of its station the DP system takes the ship (assumed)."""
_ASTERN_USED, _DRAG_USED, _HARDEST = 0.25, 0.2, 0.06
"""A ship brakes with these shares of its thrust astern and of its resistance at full way, and
at no more than this in m/s² (all assumed)."""
_OVER_STEADY = 2.5
"""A slow ship runs little machinery, so it brakes with no more than this times its thrust, or a
quarter of the usual force."""
_KEPT = 0.85
"""Of the thrust, after its deduction (assumed)."""
_ASTERN_POWER = 1.5
"""Over the power for the same thrust ahead (assumed)."""
_NOTABLE = 0.05
"""The least change of speed that is counted, over the speed; and of course, in radians."""
_POINTS = 80
_MOST_SPARED = 0.9
"""Of a stretch's steady work, where the ship coasts through it."""


class Allowance(NamedTuple):
    """What a stretch takes beyond its steady passage."""

    time: float = 0.0
    work: float = 0.0
    """The energy for propulsion, as seconds of the stretch's steady power. It may be negative."""


class Extent(NamedTuple):
    """Of a stretch: its steady time, whether it ends at a place, and whether in a stop."""

    duration: float
    by_distance: bool
    stops: bool


class Way(NamedTuple):
    """A stretch's steady propulsion."""

    speed: float
    thrust: float
    inflow: float
    mass: float
    most_power: float
    """Over the steady power."""
    deceleration: float
    """With which the ship brakes for a stop."""
    lasting: float
    """The share of the resistance that does not go with the speed: a tow, and the weather's."""

    def drag(self, speed: Any) -> Any:
        """Return the thrust that holds this speed."""
        return self.thrust * (self.lasting + (1 - self.lasting) * (speed / self.speed) ** 2)


@dataclass(frozen=True)
class Surge:
    """A ship's motion along its path, as its speed pilot and its approach will make it.

        M dV/dt = (1 − t) (T − T_s (c + (1 − c) (V / V_s)²)),    P ∝ T (V_a + √(V_a² + 2 T / ρ A))

    The index s is of the steady passage, to which the power is scaled, and c is the share of a tow
    and of the weather. The second is momentum theory. The speed follows the plan's ramp with the
    pilot's lag, within the power installed.
    """

    length: float
    draught: float
    mass: float
    disc: float
    """ρ A of all propellers."""
    astern_thrust: float
    response_time: float
    rating: float
    rudder_rate: float

    @classmethod
    def of(cls, vessel: Vessel, trains: Sequence[Train]) -> "Surge":
        """Thrust falls with speed by about 0.4 ρ n D³, and resistance adds half of that."""
        hull = vessel.system.components["hull"].values
        density, mass = hull["water_density"], float(hull["mass_matrix"][0, 0])
        damping = sum(
            0.6 * density * x.top_speeds[-1] / 6.28 * x.propeller.diameter**3 for x in trains
        )
        return cls(
            hull["length"], hull["draught"], mass,
            density * sum(pi / 4 * x.propeller.diameter**2 for x in trains),
            _KEPT * sum(map(_astern_thrust, trains)),
            vessel.keys.speed_pilot.response_time or float(2 * mass / damping),
            sum(train.rating for train in trains),
            vessel.system.components["autopilot"].values["max_rate"],
        )  # fmt: skip

    def way(self, stretch: Stretch, sailing: Sailing, power: float) -> Way:
        """`power` is what the propellers take."""
        mass = self.mass * sailing.water["draught"] / self.draught
        inflow, thrust = float(np.mean(sailing.inflows)), max(sum(sailing.thrusts), 1.0)
        parts, most = sailing.resistance, max(self.rating / max(power, 1), 1.1)
        lasting = 1 - (parts["calm"] + parts["allowance"]) / max(parts["total"], 1.0)
        force = _ASTERN_USED * self.astern_thrust + _DRAG_USED * _KEPT * thrust
        force = min(force, max(_OVER_STEADY * _KEPT * thrust, force / 4))
        rate = min(force / mass, _HARDEST)
        return Way(stretch.speed, thrust, inflow, mass, most, rate, min(max(lasting, 0.0), 1.0))

    def _power(self, way: Way, thrust: float, speed: float) -> float:
        """Over the steady one."""

        def ideal(thrust: float, inflow: float) -> float:
            return float(thrust * (inflow + (inflow**2 + 2 * thrust / self.disc) ** 0.5))

        own = ideal(thrust, way.inflow * speed / way.speed) if thrust > 0 else 0.0
        astern = _ASTERN_POWER * ideal(-thrust, 0.0) if thrust < 0 else 0.0
        return (own + astern) / ideal(way.thrust, way.inflow)

    def passing(self, way: Way, was: float, ramp_time: float, extent: Extent) -> Allowance:
        """Return the time lost and the work done beyond the steady, from the speed `was` on."""
        changes = abs(way.speed - was) > _NOTABLE * way.speed
        step = min(ramp_time + 8 * self.response_time, 3 * extent.duration) / _POINTS
        speed = reference = was if changes else way.speed
        lost = work = 0.0
        for count in range(_POINTS * changes):
            time = count * step
            left = extent.duration - time + lost * extent.by_distance
            if left <= extent.stops * _braking_lead(way, speed, extent.by_distance):
                break
            share = min((time + step / 2) / ramp_time, 1.0)
            aim = was + (way.speed - was) * share**2 * (3 - 2 * share)
            reference += (aim - reference) * (1 - exp(-step / self.response_time))
            drag = way.drag(speed)
            thrust = max(drag + way.mass / _KEPT * (reference - speed) / step, 0.0)
            if (power := self._power(way, thrust, speed)) > way.most_power:
                thrust, power = thrust * (way.most_power / power) ** 0.75, way.most_power
            gained = _KEPT * (thrust - drag) / way.mass * step
            lost += step * (1 - (speed + gained / 2) / way.speed)
            speed, work = max(speed + gained, 0.0), work + step * (power - 1)
        braking = self.stopping(way, speed) if extent.stops else Allowance()
        return Allowance(lost + braking.time, work + braking.work)

    def stopping(self, way: Way, speed: float) -> Allowance:
        """Return the same for the braking from this speed."""
        rate = way.deceleration
        time = max(speed - BERTHING_SPEED, 0.0) / rate
        speeds = speed - rate * time * (np.arange(12) + 0.5) / 12
        thrusts = way.drag(speeds) - way.mass * rate / _KEPT
        power = np.mean([self._power(way, *point) for point in zip(thrusts, speeds, strict=True)])
        return Allowance(float(time * (1 - speeds.mean() / way.speed)), float(time * (power - 1)))

    def turning(self, way: Way, angle: float) -> Allowance:
        """Return the same for a turn, which a ship cuts unless it is nearly a turn about.

        The hull drifts by β = 0.4 L / R (assumed), so the force M V² / R that turns it also brakes
        it by sin β of that.
        """
        radius = turning_radius(self.length, way.speed, self.rudder_rate)
        braking = way.mass * way.speed * angle * sin(0.4 * self.length / radius)
        cut = radius * (2 * tan(min(angle, SHARPEST_ROUNDED) / 2) - min(angle, SHARPEST_ROUNDED))
        detour = radius * angle if angle >= SHARPEST_CUT else -cut
        return Allowance(detour / way.speed, braking / (_KEPT * way.thrust))


def _braking_lead(way: Way, speed: float, by_distance: bool) -> float:
    """Return the steady time that is left of a stretch when braking begins."""
    time = speed / way.deceleration
    return time * speed / (2 * way.speed) if by_distance else time


def allowance(
    surge: Surge, stretch: Stretch, way: Way, before: Stretch, stops: bool, ramp_time: float
) -> Allowance:
    """For a stretch that is entered from the one `before`, and that may end in a stop."""
    before = stretch if stretch.continues else before  # Within a leg all changes slowly.
    was, angle = before.speed, abs(remainder(stretch.course - before.course, 2 * pi))
    turn = surge.turning(way, angle) if was and angle > _NOTABLE else Allowance()
    extent = Extent(stretch.duration, stretch.by_distance, stops)
    passage = surge.passing(way, was, min(ramp_time, stretch.duration / 4), extent)
    lost, work = passage.time + turn.time, passage.work + turn.work
    if stretch.scheduled:  # It makes the time up, and the power goes as the speed cubed.
        return Allowance(0.0, max(work + 3 * lost, -_MOST_SPARED * stretch.duration))
    lost = max(lost, -stretch.duration / 2) * stretch.by_distance
    return Allowance(lost, max(work + lost, -_MOST_SPARED * stretch.duration))


def stops(surge: Surge, route: Sequence[Stretch], ways: Sequence[Way | None]) -> list[Stop]:
    """Return what the approach knows on each stretch."""
    found = [Stop()] * len(route)
    for number, stretch in enumerate(route):
        way = ways[number - 1] if number else None
        if stretch.stays and number and route[number - 1].stays:
            found[number] = found[number - 1]
        if not (stretch.stays and way):
            continue
        rate, after = way.deceleration, 0.0
        stop = Stop(number, end_speed=BERTHING_SPEED, deceleration=rate, speed=way.speed)
        found[number] = stop._replace(lies_still=1)
        if stretch.leg.on_station and route[number - 1].by_distance:
            after = -min(HAND_OVER * surge.length, route[number - 1].distance / 2)
        for k in reversed(range(number)):
            if not (own := ways[k]) or after > 1.5 * own.speed**2 / (2 * rate):
                break
            timed = not route[k].by_distance
            found[k] = stop._replace(
                last=k == number - 1, way_after=after, timed=timed, speed=own.speed
            )
            after += route[k].distance
    return found


def _astern_thrust(train: Train) -> float:
    """At bollard, within its rating. An azimuth with no pitch astern turns round."""
    (least, most), top = train.pitches, train.top_speeds[0]
    speed, pitch = (top, least if least < 0 else most) if train.controllable else (-top, most)
    thrust, torque = map(float, train.propeller.loads(speed, pitch))
    return float(abs(thrust) * min(train.rating / abs(torque * speed), 1.0) ** (2 / 3))
