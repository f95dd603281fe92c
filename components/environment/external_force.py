"""A force on the hull that the weather does not make, such as a riser's or a hawser's."""

from ..contract import Component, Flag, Input, Output, Parameter, Port, Variables
from ..contract.maths import cos, sin
from ..port_types import MOTION, apply_load


class ExternalForce(Component):
    """A force F towards α, which acts at the point (x, y) of the hull, and a pure moment M.

        (X, Y) = F (cos α, sin α),    N = x Y − y X + M

    α is `direction_to`, less the heading unless the force turns with the ship.
    """

    x = Parameter("m", "Point of attack, ahead of midships", default=0)
    y = Parameter("m", "Point of attack, to starboard", default=0)
    body_fixed = Flag("Whether the direction is from the bow, and not from north", default=False)

    force = Input("N", "F", default=0)
    direction_to = Input("rad", "Where it pushes to, clockwise", default=0, circular=True)
    moment = Input("N m", "M, bow to starboard", default=0)
    motion = Port(MOTION)

    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")
    moment_z = Output("N m", "Moment about midships, bow to starboard")

    def equations(self, v: Variables) -> None:
        angle = v.direction_to - (0 if self.body_fixed else v.motion.heading)
        v.force_x, v.force_y = v.force * cos(angle), v.force * sin(angle)
        v.moment_z = v.x * v.force_y - v.y * v.force_x + v.moment
        work = apply_load(v.motion, v.force_x, v.force_y, v.moment_z)
        v.account(into={"external forces": work}, out={"motion": work})
