"""Sailing at an ordered shaft speed or shaft power."""

from ...contract import Component, Count, Input, Output, Parameter, State, Variables
from ...contract.declarations import Declaration
from ...contract.maths import clip, maximum, minimum, select

_MOST_TRIM = 0.25
_POWER_EXPONENT = 3.0
"""A propeller's power goes about as this power of its speed or its pitch."""


class OrderPilot(Component):
    """Takes over from the speed pilot on a leg that is sailed by shaft speed or by shaft power.

        trim = (1 − engaged) speed_trim + clip(x, ±0.25),    T dx/dt = (1 − P / P_order) / 3

    The plan gives the ordered shaft speed, which then needs no trim. With an ordered power, x trims
    the pitch or the shaft speed until the propellers take it. What load control withholds of all,
    by the inputs `withheld_NUMBER`, is taken off x. The ship's speed is a result.
    """

    response_time = Parameter("s", "T", default=30.0, above=0, basis="assumed")
    propellers = Count("How many it trims", default=1, at_least=1)

    engaged = Input("1", "From 0 while the speed is held, to 1 under an order", default=0)
    ordered_power = Input("W", "Of all propellers; zero if none is ordered", default=0, at_least=0)
    holds_power = Input("1", "Whether that power is held", default=0, switch=True)
    power = Input("W", "What each propeller takes", summed=True)
    speed_trim = Input("1", "The speed pilot's")
    kick = Input("1", "What of that is for regaining the track, in spite of an order", default=0)

    power_trim = State("1", "x", start="fixed")
    trim = Output("1", "The share by which to raise pitch times speed")
    unused_trim = Output("1", "What the speed pilot does not get, and so must not wind up on")

    def extra_declarations(self) -> dict[str, Declaration]:
        return {f"withheld_{k}": Input("1", default=0) for k in range(self.propellers)}

    def equations(self, v: Variables) -> None:
        own = clip(v.power_trim, -_MOST_TRIM, _MOST_TRIM)
        overruled = v.engaged * (v.speed_trim - v.kick)
        v.trim = v.speed_trim - overruled + own
        withheld = minimum(*(v[f"withheld_{k}"] for k in range(self.propellers)))
        v.unused_trim = withheld + overruled
        error = clip(1 - v.power / maximum(v.ordered_power, 1.0), -1, 1) / _POWER_EXPONENT
        winding = v.engaged * error + own - v.power_trim - withheld
        v.rate.power_trim = select(v.holds_power, winding, -v.power_trim) / v.response_time
