"""Manual thrust orders."""

from ..contract import Component, Input, Port, Variables
from ..port_types import THRUST_ORDER


class ThrustLever(Component):
    """Passes a thrust and an azimuth to one `thruster_control`, in place of an allocator."""

    thrust = Input("N", "Wanted thrust", default=0)
    azimuth = Input("rad", "Wanted direction, clockwise from ahead", default=0, circular=True)
    order = Port(THRUST_ORDER, provides=True)

    def equations(self, v: Variables) -> None:
        v.order.thrust, v.order.azimuth = v.thrust, v.azimuth
