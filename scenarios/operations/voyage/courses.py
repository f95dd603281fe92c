"""The lines that the navigator gives the autopilot, and where it turns from one to the next."""

from collections.abc import Mapping, Sequence
from math import cos, pi, radians, remainder, sin, tan

from ....components.control.autopilot import TURN_ABOUT
from ....components.control.voyage.navigator import Course
from .route import Stretch

_RADIUS, _REACH = 2.4, 1.0
"""In lengths: the radius of a turn, and how far the ship runs before it answers (assumed)."""
_SLOW_GEAR = 0.9
"""The rudder's rate over the fastest mean rate of a turn (assumed)."""
_HELM = radians(20)
"""The rudder angle that a turn waits for (assumed)."""
SHARPEST_ROUNDED, SHARPEST_CUT = radians(120), radians(160)
"""A sharper corner is cut no more than the first, and beyond the second not at all."""


def turning_radius(ship_length: float, speed: float, rudder_rate: float) -> float:
    return max(_RADIUS * ship_length, _SLOW_GEAR * speed / rudder_rate)


def courses(
    route: Sequence[Stretch], ship_length: float, rudder_rate: float, early: Mapping[int, float]
) -> list[Course]:
    """A line starts where it was planned, unless a leg that ends by time lies before it.

    The ship wheels over before the corner of two planned lines. Any other line is laid where the
    turn on to it will end. `early` gives the seconds that a stretch with a time to keep must have
    in hand, by its number. In port, the ship is swung to the course on which it will leave.
    """
    found: list[Course] = []
    anchored = True
    for number, stretch in enumerate(route):
        length = stretch.distance * stretch.by_distance
        was_anchored = anchored
        placed = bool(stretch.leg.waypoints and not stretch.positioning)
        anchored = placed or (anchored and bool(length or stretch.stays))
        before, offset = route[number - 1], 0.0
        turn = remainder(stretch.course - before.course, 2 * pi)
        if number and before.speed and stretch.speed:
            radius = turning_radius(ship_length, before.speed, rudder_rate)
            reach = _REACH * ship_length + before.speed * _HELM / rudder_rate
            if not anchored:
                side = -1 if TURN_ABOUT - pi < turn < 0 else 1
                offset = -side * radius * (1 - cos(turn)) - reach * sin(turn)
            elif was_anchored and 0 < abs(turn) < SHARPEST_CUT:
                ahead = reach + radius * tan(min(abs(turn), SHARPEST_ROUNDED) / 2)
                room = min(before.distance, stretch.distance) / 2
                found[-1] = found[-1]._replace(wheel_over=min(ahead, room))
        due = max(stretch.end - early.get(number, 0.0), 1.0) * stretch.scheduled
        line = Course(stretch.course, length, stretch.duration, due, anchored, *stretch.origin)
        found.append(line._replace(offset=offset, waits=stretch.positioning))
    departure = route[-1].course
    for number in reversed(range(len(route))):
        stretch = route[number]
        fixed = stretch.leg.heading if isinstance(stretch.leg.heading, float) else stretch.course
        departure = departure if stretch.leg.in_port else fixed
        found[number] = found[number]._replace(departure=departure)
    return found
