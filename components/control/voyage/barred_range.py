"""Keeping a shaft out of the speeds at which it vibrates in torsion."""

from ...contract import (
    Accumulated,
    Component,
    Discrete,
    Input,
    Output,
    Parameter,
    Variables,
)
from ...contract.maths import absolute, both, either, maximum, minimum, negate, select
from ...timers import after_delay

CLEARANCE = 0.01
"""Of the rated speed: how far from the range plans and orders stay (assumed)."""
_RETRY = 600.0


class BarredRange(Component):
    """Holds the wanted speed at the edge of a barred range, and hurries the shaft through it.

    The speed that is planned or ordered chooses the side, so a speed pilot's trim never makes the
    shaft hunt across the range. If the engine has too little torque to pass in `longest_passage`,
    the order drops below the range, and it tries again after 10 min (assumed).
    """

    rated_speed = Parameter("rad/s", "The shaft's top speed", above=0)
    speeds = Parameter("rad/s", "The lowest and the highest that are barred", shape=(2,), above=0)
    longest_passage = Parameter("s", "Before it gives up", default=120.0, above=0, basis="assumed")

    ordered = Input("1", "The speed over rated that is planned or ordered")
    wanted = Input("1", "That with its trim")
    speed = Input("rad/s", "The shaft's speed")

    above = Discrete("1", "Whether the order lies above the range")
    inside = Discrete("1", "Whether the shaft is in the range")
    gives_up_at = Discrete("s", size=1)
    tries_again_at = Discrete("s", size=1)
    shift = Output("1", "What it adds to the wanted speed")
    hurry = Output("1", "Whether the order is to move as fast as in a manoeuvre")
    time_inside = Accumulated("s", "Time in the range")

    def equations(self, v: Variables) -> None:
        low, high = (v.speeds[k] / v.rated_speed for k in range(2))
        n, middle = absolute(v.speed) / v.rated_speed, (low + high) / 2
        v.at_balance(above=v.ordered > middle)
        rises = both(v.ordered > middle + 1e-3, v.time >= v.tries_again_at)
        v.when(both(negate(v.above), rises), above=1)
        v.when(both(v.above, v.ordered < middle - 1e-3), above=0)
        v.when(both(negate(v.inside), n > low, n < high), inside=1)
        v.when(both(v.inside, either(n < low - 1e-3, n > high + 1e-3)), inside=0)
        passing = both(v.inside, v.above)
        after_delay(
            v, "gives_up_at", passing, passing, v.longest_passage,
            "has too little torque to pass, so it stays below",
            above=0, tries_again_at=v.time + _RETRY,
        )  # fmt: skip
        kept = select(
            v.above, maximum(v.wanted, high + CLEARANCE), minimum(v.wanted, low - CLEARANCE)
        )
        v.shift, v.hurry, v.rate.time_inside = kept - v.wanted, v.inside, v.inside
