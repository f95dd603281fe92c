"""The setpoints of a voyage's legs on station, and the hand-over of the steering gear."""

from collections.abc import Sequence
from math import radians
from typing import NamedTuple

import numpy as np

from ...contract import Alarm, Component, Discrete, Input, Output, State, Table, Variables
from ...contract.maths import (
    Value,
    absolute,
    both,
    clip,
    either,
    hypot,
    maximum,
    minimum,
    negate,
    rotate,
    select,
    wrap,
)
from ...contract.tables import Rows

_GATHERING = 120.0
"""In seconds: a track is begun and ended along a ramp of speed this long, or a quarter of it."""
_VANING = 300.0
"""In seconds: the time constant with which a weathervaning ship seeks its heading (assumed)."""
_LIGHTEST = 5e3
"""In N: a load below this hardly turns it."""
IN_POSITION, ON_HEADING, SETTLING = 1.0, radians(1.5), 60.0
"""A station begins once the ship has been this near, in metres and radians, for these seconds."""


class Hold(NamedTuple):
    """What the DP system does on one leg."""

    engaged: float = 0.0
    heading: float = 0.0
    vanes: float = 0.0
    centre_x: float = 0.0
    centre_y: float = 0.0
    """The point of the ship that is held, from midships."""
    length: float = 0.0
    duration: float = 1.0
    """Of the track along which it moves."""
    patience: float = 0.0
    """If it only brings the ship into position: the seconds after which it goes on regardless."""


class StationKeeper(Component, listed=False):
    """Gives the DP controller its setpoint on each leg, and tells when the ship is in position.

    The centre of rotation stays on the leg's point, or moves along its line. A weathervaning
    heading turns until the estimated load has no part abeam: dψ/dt = −Y / (300 s · √(X² + Y²)).
    """

    holds = Table()

    leg = Input("1", "The present leg")
    since = Input("s", "When it began")
    line_north = Input("m", "The start of its line")
    line_east = Input("m")
    course = Input("rad", "Of that line")
    north = Input("m", "From the observer")
    east = Input("m", "From the observer")
    heading = Input("rad", "From the observer")
    heading_reference = Input("rad", "The controller's")
    load_x = Input("N", "The estimated load ahead", default=0, summed=True)
    load_y = Input("N", "The estimated load to starboard", default=0, summed=True)
    position_error = Input("m", "The true one")

    vane = State("rad", "How far a weathervaning ship has turned from its plan", start="fixed")
    known_leg = Discrete("1", "The leg of the last sample")
    worst = Discrete("m", "The largest position error on that leg")
    worst_before = Discrete("m", "And on the leg before it")
    near_for = Discrete("s", "How long the ship has been in position")
    engaged = Output("1", "Whether the DP system has the ship")
    counted = Output("1", "Whether the ship is to be on its station")
    settled = Output("1", "Whether a leg that brings it into position is over")
    north_setpoint = Output("m")
    east_setpoint = Output("m")
    heading_setpoint = Output("rad")

    def __init__(self, holds: Sequence[Hold]) -> None:
        super().__init__()
        self.holds = Rows(np.array(holds, dtype=float))

    def equations(self, v: Variables) -> None:
        own, elapsed = Hold(*v.holds(v.leg)), v.time - v.since
        positioning, same = own.patience > 0, v.leg == v.known_leg
        v.engaged, v.counted = own.engaged, both(own.engaged, negate(positioning))
        turning = -v.load_y / hypot(hypot(v.load_x, v.load_y), _LIGHTEST) / _VANING
        v.rate.vane = own.vanes * turning
        v.heading_setpoint = heading = own.heading + own.vanes * same * v.vane
        along = rotate(_along(own, elapsed), 0, v.course)
        centre = rotate(own.centre_x, own.centre_y, v.heading_reference)
        v.north_setpoint = north = v.line_north + along[0] - centre[0]
        v.east_setpoint = east = v.line_east + along[1] - centre[1]

        near = both(
            hypot(v.north - north, v.east - east) < IN_POSITION * (1 + (v.near_for > 0)),
            absolute(wrap(v.heading - heading)) < ON_HEADING * (1 + (v.near_for > 0)),
        )
        v.every(
            1.0, known_leg=v.leg, near_for=same * near * (v.near_for + 1), vane=same * v.vane,
            worst=maximum(same * v.worst, v.counted * v.position_error),
            worst_before=select(same, v.worst_before, v.worst),
        )  # fmt: skip
        late = elapsed > own.patience
        v.settled = both(positioning, same, either(v.near_for >= SETTLING, late))
        v.watch(
            both(positioning, elapsed > own.patience - 2),
            Alarm("could not bring the ship into position, and went on"),
        )


def _along(own: Hold, time: Value) -> Value:
    ramp = minimum(_GATHERING, own.duration / 4)

    def way(since: Value) -> Value:
        return clip(since, 0, ramp) ** 2 / (2 * ramp) + maximum(since - ramp, 0)

    steady = own.duration - ramp
    return own.length / steady * (way(time) - way(time - steady))


class SteeringSwitch(Component, listed=False):
    """Gives a rudder or an azimuth the autopilot's order, or the DP system's."""

    sailing = Input("rad", "From the autopilot")
    positioning = Input("rad", "From the DP system")
    engaged = Input("1", "Whether the DP system has the ship")
    order = Output("rad")

    def equations(self, v: Variables) -> None:
        v.order = select(v.engaged, v.positioning, v.sailing)
