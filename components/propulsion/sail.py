"""The base of whatever stands on deck to draw thrust from the wind."""

from ..constants import AIR_DENSITY
from ..contract import Accumulated, Component, Flag, Input, Output, Parameter, Port, Variables
from ..contract.maths import Value, unrotate
from ..port_types import MOTION, apply_load

_REFERENCE_HEIGHT = 10.0


class SailModel(Component, listed=False):
    """A sail of any kind, which takes one `order`, loads the hull and wants electric power.

    It meets the wind at its mid-height z, which is (z / 10 m)^shear times that at 10 m, less its
    own velocity. Neither the hull nor another sail disturbs that wind, and the ship does not heel.
    An order of zero stops it, and a positive one sets it for a wind from starboard.
    """

    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard", default=0)
    height = Parameter("m", "H, from its foot to its top", above=0, at_most=150)
    foot_height = Parameter(
        "m", "Of its foot above the water", default=10.0, at_least=0, at_most=100, basis="assumed"
    )
    shear = Parameter(
        "1", "The wind profile's exponent", default=1 / 9, at_least=0, at_most=0.5,
        basis="assumed, for open sea",
    )  # fmt: skip
    air_density = Parameter("kg/m^3", "ρ", default=AIR_DENSITY, above=0)
    steady = Flag("Whether it follows its order at once, as in a plan", default=False)

    order = Input("1", "How hard it is to work", default=0)
    running = Input("1", "Whether it may work", default=1, switch=True)
    held = Input("1", "Whether a crash stop holds it stopped", default=0, switch=True)
    wind_north = Input("m/s", "Velocity of the air at 10 m", default=0)
    wind_east = Input("m/s", "Velocity of the air at 10 m", default=0)
    supplied = Input("W", "The electric power that it gets", default=0)
    motion = Port(MOTION)

    demand = Output("W", "Electric power wanted")
    apparent_y = Output("m/s", "The air's velocity relative to it, to starboard")
    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")
    moment_z = Output("N m", "Moment about midships, bow to starboard")
    driving_power = Output("W", "What its forces put into the ship's motion")
    sail_work = Accumulated("J", "The integral of that")
    sail_energy = Accumulated("J", "The electric energy that it took")

    @property
    def most_order(self) -> float:
        raise NotImplementedError

    @property
    def given_order(self) -> float | None:
        """The user's, or None if a plan is to choose it."""
        return None

    @property
    def projected_area(self) -> float:
        """What the wind sees of it while it is stopped."""
        raise NotImplementedError

    def mean_demand(self) -> float:
        """Return what it takes while it is stopped, in watts."""
        raise NotImplementedError

    def apparent_wind(self, v: Variables) -> tuple[Value, Value]:
        """Return the air's velocity relative to it, in body axes."""
        ship, rise = v.motion, ((v.foot_height + v.height / 2) / _REFERENCE_HEIGHT) ** v.shear
        air_x, air_y = unrotate(rise * v.wind_north, rise * v.wind_east, ship.heading)
        v.apparent_y = air_y - ship.sway - ship.yaw_rate * v.x
        return air_x - ship.surge + ship.yaw_rate * v.y, v.apparent_y

    def pull(self, v: Variables, force_x: Value, force_y: Value) -> None:
        """Put its forces on the hull, and keep its accounts."""
        v.force_x, v.force_y, v.moment_z = force_x, force_y, v.x * force_y - v.y * force_x
        v.driving_power = work = apply_load(v.motion, force_x, force_y, v.moment_z)
        v.rate.sail_work, v.rate.sail_energy = work, v.supplied
        v.account(into={"sails": work}, out={"motion": work})
