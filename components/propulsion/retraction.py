"""The gear that lowers a thruster out of the hull, and raises it."""

from ..contract import Component, Discrete, Input, Output, Parameter, Port, Variables
from ..contract.maths import NEVER, both, clip, hypot, negate, select
from ..port_types import MOTION

_LOWERS_AGAIN = 0.8


class Retraction(Component):
    """A thruster moves at a steady rate, and its drive is on only while it is locked down.

    It is raised by itself when the ship passes `max_speed` through the water, and lowered again
    below 80 % of that (assumed), if it is still wanted. It can turn back on the way. The power of
    the gear, and the drag of its stem and of the hull's opening, are left out.
    """

    travel_time = Parameter(
        "s", "To lower it, or to raise it", default=60.0, above=0, basis="assumed"
    )
    max_speed = Parameter(
        "m/s", "Through the water, with it lowered", default=2.572, above=0, basis="assumed: 5 kn"
    )

    lowered = Input("1", "Whether it is to be down", default=1, switch=True)
    motion = Port(MOTION)

    too_fast = Discrete("1", size=1)
    begun = Discrete("1", size=1)
    going_down = Discrete("1", size=1)
    arrives_at = Discrete("s", "When it will be up or down; zero once it is", size=1)
    position = Output("1", "From 0, raised, to 1, lowered")
    locked = Output("1", "Whether it is down, and may thrust")

    def equations(self, v: Variables) -> None:
        speed = hypot(v.motion.water_surge, v.motion.water_sway) / v.max_speed
        wanted, moving = both(v.lowered, negate(v.too_fast)), v.arrives_at > 0
        left = moving * clip((v.arrives_at - v.time) / v.travel_time, 0, 1)
        v.position = select(v.going_down, 1 - left, left)
        v.locked = both(v.going_down, negate(moving))
        start = {"begun": 1, "too_fast": speed > 1, "going_down": both(v.lowered, speed <= 1)}
        v.at_balance(**start)
        v.when(negate(v.begun), **start)
        v.when(both(negate(v.too_fast), speed > 1), too_fast=1)
        v.when(both(v.too_fast, speed < _LOWERS_AGAIN), too_fast=0)
        arrives = v.time + (1 - left) * v.travel_time + 1e-12
        for down, turn, end in (
            (1, "is being lowered", "is down"),
            (0, "is being raised", "is up"),
        ):
            turns = both(v.begun, wanted == down, v.going_down != down)
            v.when(turns, turn, going_down=down, arrives_at=arrives)
            v.at(select(both(moving, v.going_down == down), v.arrives_at, NEVER), end, arrives_at=0)
        v.watch(both(v.lowered, v.too_fast), "was raised, as the ship was too fast for it")
