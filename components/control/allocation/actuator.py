"""A thruster as the allocator knows it."""

from math import pi

from ...contract import Choice, Component, InputError, Parameter
from .sectors import allowed_arcs, convex_pieces

THRUSTER_TYPES = ("azimuth", "tunnel", "shaft_line")
_USUAL_DIRECTION = {"azimuth": 0.0, "tunnel": pi / 2, "shaft_line": 0.0}


def usual_direction(thruster_type: str) -> float:
    return _USUAL_DIRECTION[thruster_type]


class Actuator(Component, listed=False):
    """Its place, limits and rates. It draws max_power (thrust / max_thrust)^1.5."""

    type = Choice(THRUSTER_TYPES, "How it is mounted")
    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard of the centre line", default=0)
    direction = Parameter(
        "rad", "Of positive thrust, clockwise from ahead; where an azimuth starts", default=None
    )
    max_thrust = Parameter("N", "Most thrust", above=0)
    max_astern_thrust = Parameter(
        "N", "Most negative thrust at max_power, if it is not an azimuth", default=None, at_least=0
    )
    max_power = Parameter("W", "Power at max_thrust", above=0)
    forbidden = Parameter(
        "rad", "Sectors of thrust direction, each clockwise from its first angle to its second",
        default=(), shape=(-1, 2),
    )  # fmt: skip
    ramp_time = Parameter("s", "From no thrust to the most", default=10.0, above=0, basis="assumed")
    azimuth_rate = Parameter("rad/s", "Fastest slewing", default=pi / 18, above=0, basis="assumed")

    def prepare(self) -> None:
        self.steers = self.type == "azimuth"
        if len(self.forbidden) and not self.steers:
            raise InputError("only an azimuth thruster has sectors", "remove them", ("forbidden",))
        if self.direction is None:
            self.direction = usual_direction(self.type)
        if self.max_astern_thrust is None:
            self.max_astern_thrust = self.max_thrust
        self.arcs = allowed_arcs(self.forbidden)
        self.pieces = convex_pieces(self.arcs)
