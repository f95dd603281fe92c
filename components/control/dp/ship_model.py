"""What the DP observer and controller share."""

from math import sqrt

from ...constants import GRAVITY
from ...contract import Component, InputError, Parameter, Variables
from ...contract.maths import Value, rotate, unrotate, vector

POSE = ("north", "east", "heading")
VELOCITY = ("surge", "sway", "yaw_rate")
AXES = ("x", "y", "yaw")
_SAMPLES = 20
"""The fewest samples in a loop's period."""
_FROUDE_PERIOD = 43.0
"""Over √(radius of gyration / g): about 60 s for a ship of 80 m, and 100 s for 230 m (assumed)."""
_HEADING_SHARE = 2 / 3
"""Slow wave drift turns a ship more easily than it moves it, so heading is stiffer (assumed)."""


def triple(v: Variables, names: tuple[str, ...], prefix: str = "") -> Value:
    return vector(*(v[prefix + name] for name in names))


def to_body(earth: Value, heading: Value) -> Value:
    return vector(*unrotate(earth[0], earth[1], heading), earth[2])


def to_earth(body: Value, heading: Value) -> Value:
    return vector(*rotate(body[0], body[1], heading), body[2])


class ShipModel(Component, listed=False):
    """A sampled controller whose gains are designed from M dν/dt + D ν = τ."""

    mass_matrix = Parameter("1", "M, in SI", shape=(3, 3))
    damping_matrix = Parameter("1", "D, in SI", shape=(3, 3))
    period = Parameter("s", "Time between samples", default=1.0, above=0)
    natural_period = Parameter(
        "s", "Of the position loop; shorter is stiffer. By default it follows the ship's size",
        default=None, above=0,
    )  # fmt: skip
    heading_period = Parameter(
        "s",
        "Of the heading loop; by default two thirds of natural_period",
        default=None,
        above=0,
    )

    def prepare(self) -> None:
        shortest = _SAMPLES * self.period
        if self.natural_period is None:
            gyration = sqrt(abs(self.mass_matrix[2, 2] / self.mass_matrix[1, 1]))
            self.natural_period = max(_FROUDE_PERIOD * sqrt(gyration / GRAVITY), shortest)
        if self.heading_period is None:
            self.heading_period = max(_HEADING_SHARE * self.natural_period, shortest)
        for name in ("natural_period", "heading_period"):
            if self.values[name] < shortest:
                raise InputError(
                    "is too short for a controller that samples so seldom",
                    f"give at least {shortest:g} s, or a shorter period",
                    (name,),
                )
