"""What the DP observer and controller share."""

from ...contract import Component, InputError, Parameter, Variables
from ...contract.maths import Value, rotate, unrotate, vector

POSE = ("north", "east", "heading")
VELOCITY = ("surge", "sway", "yaw_rate")
AXES = ("x", "y", "yaw")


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
        "s", "Of the position loop; shorter is stiffer", default=90.0, above=0, basis="assumed"
    )

    def prepare(self) -> None:
        if self.natural_period < 20 * self.period:
            raise InputError(
                "is too short for a controller that samples so seldom",
                f"give at least {20 * self.period:g} s, or a shorter period",
                ("natural_period",),
            )
