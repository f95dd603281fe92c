"""What every device that turns shaft power into thrust has in common."""

from typing import Any

import numpy as np

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Input, Output, Parameter, Variables
from ..contract.maths import Value
from .open_water import LARGEST_PITCH


class Impeller(Component, listed=False):
    """Turns a shaft's speed into thrust along one axis. A subclass gives `thrust_and_torque`."""

    loss_group = "propellers"

    diameter = Parameter("m", "Diameter", above=0)
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)
    rotative_efficiency = Parameter(
        "1", "Torque in open water over torque behind the hull", default=1.0, above=0.5, below=1.5
    )

    speed = Input("rad/s", "Speed of rotation")
    pitch_ratio = Input("1", "Pitch over diameter", at_least=-LARGEST_PITCH, at_most=LARGEST_PITCH)
    inflow = Input("m/s", "Speed of advance through the water", default=0)

    thrust = Output("N", "Thrust")
    torque = Output("N m", "Torque that resists turning ahead")
    power = Output("W", "Power delivered to the propeller")

    @property
    def shrouded(self) -> bool:
        """Whether it works in a nozzle or a duct."""
        return False

    def outside_curves(self, speed: Value, pitch_ratio: Value, inflow: Value) -> Any:
        """Return whether its loads there are assumed, as they lie beyond its open-water curves.

        For arrays it is a list.
        """
        return np.zeros(np.shape(speed), bool).tolist()

    def thrust_and_torque(
        self, v: Variables, speed: Value, pitch_ratio: Value, inflow: Value
    ) -> tuple[Value, Value]:
        """Return both in open water, for either way of turning. It runs on symbols and arrays."""
        raise NotImplementedError

    def loads(self, speed: Value, pitch_ratio: Value, inflow: Value = 0.0) -> tuple[Value, Value]:
        """Return the thrust and the torque behind the hull, as numbers or arrays."""
        point = np.broadcast_arrays(speed, pitch_ratio, inflow)
        thrust, torque = self.thrust_and_torque(self.numbers(), *point)
        return thrust, torque / self.rotative_efficiency

    def equations(self, v: Variables) -> None:
        v.thrust, torque = self.thrust_and_torque(v, v.speed, v.pitch_ratio, v.inflow)
        v.torque = torque / v.rotative_efficiency
        v.power, advance = v.torque * v.speed, v.thrust * v.inflow
        v.account(into={"speed": v.power}, out={"inflow": advance}, lost=v.power - advance)
