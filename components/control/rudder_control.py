"""From a force order to a propeller's thrust and its rudder's angle."""

from ..contract import Component, Curve, Input, Output, Parameter, Port, Variables
from ..contract.maths import PI, cos, select, wrap
from ..contract.tables import Polyline
from ..port_types import SUPPLY, THRUST_ORDER


class RudderControl(Component):
    """Lets an allocator order a propeller with a rudder as it does an azimuth thruster.

        ahead:   T = T_order,       δ = the angle that turns the force to α_order
        astern:  T = −k T_order,    δ = 0

    A rudder turns only the race of a propeller that thrusts ahead. The allocator counts thrust
    astern as the thrust ahead that takes the same share of the drive, so k is their ratio. What
    the propeller and the rudder really do is reported back in the same terms.
    """

    angle_curve = Curve("rad", "The rudder's angle by the direction of the force", over="rad")
    astern_ratio = Parameter("1", "k", at_least=0)

    order = Port(THRUST_ORDER, "From an allocator")
    propeller = Port(THRUST_ORDER, "For the propeller's `thruster_control`", provides=True)
    angle = Input("rad", "Measured angle of the rudder")

    angle_demand = Output("rad", "Wanted angle of the rudder")

    def equations(self, v: Variables) -> None:
        order, own = v.order, v.propeller
        astern = cos(order.azimuth) < 0
        own.thrust, own.azimuth = select(astern, -v.astern_ratio, 1) * order.thrust, 0
        v.angle_demand = select(astern, 0, v.angle_curve(wrap(order.azimuth)))

        direction = Polyline(v.angle_curve.y[::-1], v.angle_curve.x[::-1])(v.angle)
        pulls = own.estimated_thrust < 0
        order.estimated_thrust = own.estimated_thrust / select(pulls, -v.astern_ratio - 1e-9, 1)
        order.measured_azimuth = select(pulls, PI, direction)
        for name in ("available", *SUPPLY):
            order[name] = own[name]
