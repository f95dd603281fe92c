"""A watch circle round the station."""

from ...contract import Component, Discrete, Input, Parameter, Variables
from ...contract.maths import both, negate, select

_RETURN = 0.98
"""The ship counts as back inside within this share of the radius, so that it is logged once."""


class WatchCircle(Component):
    """Logs each crossing of a circle, and times the first one, and the first after a blackout.

    That one is timed from when the last thruster stopped, even if some have come back since. A
    time of −1 s means never.
    """

    radius = Parameter("m", "Radius", above=0)

    distance = Input("m", "From the centre")
    drives = Input("1", "How many thrusters can work", default=0, summed=True)

    outside = Discrete("1", "Whether the ship is outside")
    stopped = Discrete("1", "Whether no thruster can work")
    stopped_at = Discrete("s", "When the last one last stopped", initial=-1)
    left_at = Discrete("s", "When the ship first left", initial=-1)
    drift_time = Discrete("s", "From `stopped_at` to the first crossing after it", initial=-1)

    def equations(self, v: Variables) -> None:
        v.when(both(v.drives < 0.5, negate(v.stopped)), stopped=1, stopped_at=v.time)
        v.when(both(v.drives >= 0.5, v.stopped), stopped=0)
        first_drift = both(v.drift_time < 0, v.stopped_at >= 0)
        v.when(
            both(v.distance > v.radius, negate(v.outside)), "the ship is outside", outside=1,
            left_at=select(v.left_at < 0, v.time, v.left_at),
            drift_time=select(first_drift, v.time - v.stopped_at, v.drift_time),
        )  # fmt: skip
        v.when(both(v.distance < _RETURN * v.radius, v.outside), "the ship is inside", outside=0)
