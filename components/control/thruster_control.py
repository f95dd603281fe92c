"""From a thrust order to one thruster's speed and pitch."""

from ..contract import Component, Curve, Input, Output, Parameter, Port, Variables
from ..contract.maths import Value, absolute, select, sign, sqrt
from ..contract.tables import Polyline
from ..port_types import THRUST_ORDER


class ThrusterControl(Component):
    """A combinator: speed and pitch as curves of the thrust wanted at bollard.

    The curves are interpolated in the signed square root of thrust, which is exact for a fixed
    pitch. It does not know the inflow. It reports its own estimate of the thrust:

        T = T_rated(P/D) n |n|, times `astern_ratio` when the shaft turns astern
    """

    speed_curve = Curve("rad/s", "Speed of the driving shaft by thrust", over="N")
    pitch_curve = Curve("1", "Pitch ratio by thrust", over="N")
    bollard_curve = Curve("N", "Thrust at rated speed by pitch ratio")
    rated_speed = Parameter("rad/s", "Rated speed of the driving shaft", above=0)
    astern_ratio = Parameter(
        "1", "Thrust astern over thrust ahead at equal speed", default=1, above=0
    )

    order = Port(THRUST_ORDER, "From an allocator")
    speed = Input("rad/s", "Speed of the driving shaft")
    pitch_ratio = Input("1", "Measured pitch ratio")
    azimuth = Input("rad", "Measured direction of thrust", default=0)
    available = Input("1", "Whether the drive can work", default=1, switch=True)

    speed_demand = Output("rad/s", "Wanted speed")
    pitch_demand = Output("1", "Wanted pitch ratio")
    azimuth_demand = Output("rad", "Wanted direction")
    thrust_demand = Output("N", "Wanted thrust")

    def equations(self, v: Variables) -> None:
        v.thrust_demand, v.azimuth_demand = v.order.thrust, v.order.azimuth
        v.speed_demand, v.pitch_demand = (
            Polyline([_signed_root(x) for x in curve.x], curve.y)(_signed_root(v.order.thrust))
            for curve in (v.speed_curve, v.pitch_curve)
        )
        n = v.speed / v.rated_speed
        ahead = v.bollard_curve(v.pitch_ratio) * n**2
        v.order.estimated_thrust = ahead * select(n >= 0, 1, -v.astern_ratio)
        v.order.measured_azimuth, v.order.available = v.azimuth, v.available


def _signed_root(x: Value) -> Value:
    return sign(x) * sqrt(absolute(x))
