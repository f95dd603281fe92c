"""Which leg a ship is on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...contract import Component, Derived, Discrete, Input, Output, Table, Variables
from ...contract.declarations import Declaration
from ...contract.maths import (
    NEVER,
    Value,
    both,
    cos,
    either,
    maximum,
    negate,
    rotate,
    select,
    unrotate,
    wrap,
)
from ...contract.tables import Rows
from ..autopilot import TURN_ABOUT


class NextLeg(str):
    """The message with which the navigator goes on to the next step of its plan."""

    __slots__ = ()


class Arrival(str):
    """The message with which it ends the last."""

    __slots__ = ()


class Course(NamedTuple):
    """One leg. It ends after `length`; or, if that is zero, after `duration`."""

    course: float
    length: float
    duration: float
    due: float
    """When the ship should end it; zero if it keeps no schedule."""
    anchored: float
    """Whether its line starts at (`north`, `east`), and not where the ship is."""
    north: float
    east: float
    offset: float = 0.0
    """How far to starboard of the ship a line starts that is not anchored."""
    wheel_over: float = 0.0
    """How far before its end the ship turns on to the next line."""
    departure: float = 0.0
    """The heading to which the ship is swung while it is moored."""
    waits: float = 0.0
    """Whether it ends when the ship is in position, and not at a time."""


class Navigator(Component, listed=False):
    """Steps through the legs. After the last one the run ends, or else that leg goes on.

    Where the ship cuts a corner, the leg ends on the line that halves the corner's angle.
    """

    legs = Table()
    last_leg = Derived("1")
    ends_run = Derived("1")

    hull_north = Input("m")
    hull_east = Input("m")
    hull_heading = Input("rad", default=0)
    cut_short = Input("1", "Whether a leg that ends at a place is to end now", default=0)
    settled = Input("1", "Whether the ship is in position, for a leg that waits", default=0)

    leg = Discrete("1", "The present leg, from 0")
    since = Discrete("s", "When it began")
    arrived = Discrete("1", "Whether the last leg has ended")
    turning = Discrete("1", "Whether it steers for the next line already")
    track_course = Output("rad", "Of the line to steer for")
    track_north = Output("m", "A point on that line")
    track_east = Output("m", "A point on that line")
    time_left = Output("s", "Of this leg, at its planned speed")
    way_left = Output("m", "Of this leg, if it ends at a place")
    berth_ahead = Output("m", "How far ahead the start of its line lies")
    berth_abeam = Output("m", "And how far to starboard")
    behind = Output("m", "How far the ship lags its schedule")
    to_swing = Output("rad", "How far to starboard the heading of departure lies")

    def __init__(self, courses: Sequence[Course], ends_run: bool) -> None:
        self._courses = courses
        super().__init__()
        self.legs = Rows(np.array(courses, dtype=float))
        self.last_leg, self.ends_run = len(courses) - 1, float(ends_run)

    def extra_declarations(self) -> dict[str, Declaration]:
        units = "rad", "m", "s", "s", "1", "m", "m", "m", "m", "rad", "1"
        first = zip(Course._fields, units, self._courses[0], strict=True)
        return {name: Discrete(unit, initial=value) for name, unit, value in first}

    def equations(self, v: Variables) -> None:
        by_distance, sailing = v.length > 0, negate(v.arrived)
        coming = Course(*v.legs(v.leg + 1))
        for name in ("course", "north", "east"):
            v[f"track_{name}"] = select(v.turning, getattr(coming, name), v[name])
        speed, left = v.length / v.duration, v.length - _along(v, v)
        v.when(both(negate(v.turning), v.wheel_over > 0, left <= v.wheel_over), turning=1)
        spread = maximum(1 + cos(coming.course - v.course), 1e-3)
        left = select(v.turning, (left - _along(v, coming)) / spread, left)
        timed_end = v.since + v.duration
        v.time_left = select(by_distance, left / (speed + 1e-9), timed_end - v.time)
        v.way_left = left
        v.berth_ahead, v.berth_abeam = unrotate(
            v.north - v.hull_north, v.east - v.hull_east, v.hull_heading
        )
        v.behind = both(v.due > 0, sailing) * (left - speed * (v.due - v.time))
        v.to_swing = TURN_ABOUT - wrap(v.hull_heading - v.departure + TURN_ABOUT)

        aside = zip(("north", "east"), rotate(0, coming.offset, coming.course), strict=True)
        start = {
            name: select(coming.anchored, getattr(coming, name), v[f"hull_{name}"] + shift)
            for name, shift in aside
        }
        onward = {**coming._asdict(), **start, "leg": v.leg + 1, "since": v.time, "turning": 0}
        last = v.leg >= v.last_leg
        for message, applies, resets in (
            (NextLeg("begins the next leg"), negate(last), onward),
            (Arrival("ends its last leg"), both(last, sailing), {"arrived": 1}),
        ):
            there = select(by_distance, either(left <= 0, v.cut_short), both(v.waits, v.settled))
            v.when(both(applies, there), message, **resets)
            timed = both(applies, negate(by_distance), negate(v.waits))
            v.at(select(timed, timed_end, NEVER), message, **resets)
        v.finish(v.arrived * v.ends_run == 1, arrived=2)


def _along(v: Variables, line: Course | Variables) -> Value:
    """How far the ship is past the start of a line."""
    return unrotate(v.hull_north - line.north, v.hull_east - line.east, line.course)[0]
