"""The crash stop, and its measures."""

from ...contract import Component, Discrete, Input, Output, Peak, State, Variables
from ...contract.maths import (
    NEVER,
    absolute,
    both,
    hypot,
    maximum,
    negate,
    select,
    unrotate,
    vector,
)

_SAILING, _BRAKING, _STOPPED = range(3)


class CrashStop(Component):
    """Orders full astern until the ship no longer moves ahead over ground, and then no thrust.

    The track reach is the length of the path from the order to the stop. The head reach is how
    far the ship got along its heading at the order, and the lateral deviation how far across it.
    """

    ordered = Input("1", "The order", default=0, switch=True)
    north = Input("m", "The hull's position")
    east = Input("m", "The hull's position")
    heading = Input("rad", "The hull's heading")
    surge = Input("m/s", "The hull's speed ahead, over ground")
    sway = Input("m/s", "The hull's speed to starboard, over ground")

    detour = State("m", "The track reach less the head reach", scale=100, start="fixed")
    phase = Discrete("1", "0 sailing, 1 braking, 2 stopped")
    ordered_at = Discrete("s", "When the order came")
    origin = Discrete("1", size=3)
    astern = Output("1", "Whether to go full astern")
    active = Output("1", "Whether the plan is set aside")
    stopping_time = Peak("s", "From the order to the stop; negative until then")
    track_reach = Peak("m")
    head_reach = Peak("m")
    lateral_deviation = Peak("m")
    stopped_after = Discrete("s", "The stopping time", initial=-NEVER)

    def equations(self, v: Variables) -> None:
        v.astern, v.active = v.phase == _BRAKING, v.phase != _SAILING
        onward, _ = unrotate(v.surge, v.sway, v.origin[2] - v.heading)
        v.rate.detour = v.astern * (hypot(v.surge, v.sway) - onward)
        ahead, abeam = unrotate(v.north - v.origin[0], v.east - v.origin[1], v.origin[2])
        v.stopping_time = v.stopped_after
        v.track_reach = select(v.astern, ahead + maximum(v.detour, 0), -NEVER)
        v.head_reach = select(v.astern, ahead, -NEVER)
        v.lateral_deviation = select(v.astern, absolute(abeam), -NEVER)
        v.when(
            both(v.ordered, negate(v.active)), "full astern", phase=_BRAKING, detour=0,
            ordered_at=v.time, origin=vector(v.north, v.east, v.heading),
        )  # fmt: skip
        v.when(
            both(v.astern, v.surge <= 0), "the ship has stopped",
            phase=_STOPPED, stopped_after=v.time - v.ordered_at,
        )  # fmt: skip
        v.when(both(v.active, negate(v.ordered)), "the plan goes on", phase=_SAILING)
