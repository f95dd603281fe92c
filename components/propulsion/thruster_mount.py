"""Where a propeller meets the hull."""

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Input, InputError, Output, Parameter, Port, Variables
from ..contract.maths import Value, cos, exp, hypot, sin, smooth_step
from ..port_types import MOTION, apply_load

_SPEED_RATIO = 0.2
"""m0: with it, nearly all the loss has come by m = 0.35, which is 4 kn for a jet of 6 m/s."""
_AT_REST, _AT_SEA = 1.0, 2.5
"""In m/s ahead: between these, w and t pass to their values at sea (assumed)."""


class ThrusterMount(Component):
    """A propeller at (x, y) that thrusts towards α: an azimuth unit, a tunnel or a shaft line.

        inflow = (1 − w) ((u_r − y r) cos α + (v_r + x r) sin α)
        (X, Y) = (1 − t) k_i k_v k_s T (cos α, sin α),    N = x Y − y X

    Only the axial inflow reaches the propeller. Water that flows past a tunnel bends its jet along
    the hull, where the suction takes back part of the thrust:

        k_s = 1 − speed_loss (1 − exp(−(m / 0.2)²)),    m = flow past / √(|T| / (ρ A))

    The curve is assumed. It follows Chislett and Björheden's model tests (1966), in which a bow
    thruster lost half its effect at 4 kn. The recovery that they found at sea speed is left out.

    With `at_sea`, w and t pass smoothly to those values from 1 to 2.5 m/s ahead (assumed).
    """

    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard of the centre line", default=0)
    wake_fraction = Parameter("1", "w", default=0, at_least=0, below=1)
    thrust_deduction = Parameter("1", "t", default=0, at_least=0, below=1)
    at_sea = Parameter(
        "1", "w and t under way, if they are not those at rest", default=None, shape=(2,),
        at_least=0, below=1,
    )  # fmt: skip
    tunnel_area = Parameter("m^2", "A: the cross-section, if it is a tunnel", default=None, above=0)
    speed_loss = Parameter(
        "1", "The most that a tunnel loses to water flowing past; 0.5 by default", default=None,
        at_least=0, below=1,
    )  # fmt: skip
    water_density = Parameter("kg/m^3", "ρ", default=SEA_WATER_DENSITY, above=0)

    azimuth = Input("rad", "Direction of thrust, clockwise from ahead", default=0, circular=True)
    thrust = Input("N", "The propeller's thrust")
    interaction = Input("1", "k_i: the share of thrust that other jets leave", default=1)
    ventilation = Input("1", "k_v: the share of thrust that ventilation leaves", default=1)
    extra_wake_fraction = Input("1", "What the waterway or the loading adds to w", default=0)
    extra_thrust_deduction = Input("1", "What they add to t", default=0)
    lowered = Input("1", "How far out of the hull it is, which scales inflow and thrust", default=1)
    motion = Port(MOTION)

    inflow = Output("m/s", "Speed of advance of the propeller")
    net_thrust = Output("N", "Thrust on the hull")

    def prepare(self) -> None:
        if self.tunnel_area is None and self.speed_loss is not None:
            raise InputError("only a tunnel has this loss", "remove it", ("speed_loss",))
        if self.tunnel_area is not None and self.speed_loss is None:
            self.speed_loss = 0.5
            self.approximations.append(
                "a tunnel loses up to 50 % of its thrust to water flowing past (assumed, after "
                "Chislett and Björheden); `speed_loss` sets it"
            )

    @property
    def under_way(self) -> tuple[float, float]:
        """w and t at sea speed."""
        own = (self.wake_fraction, self.thrust_deduction) if self.at_sea is None else self.at_sea
        return float(own[0]), float(own[1])

    def equations(self, v: Variables) -> None:
        ship, ahead, abeam = v.motion, cos(v.azimuth), sin(v.azimuth)
        surge, sway = ship.water_surge - v.y * ship.yaw_rate, ship.water_sway + v.x * ship.yaw_rate
        wake, deduction = v.wake_fraction, v.thrust_deduction
        if self.at_sea is not None:
            way = smooth_step((ship.water_surge - _AT_REST) / (_AT_SEA - _AT_REST))
            wake += way * (v.at_sea[0] - wake)
            deduction += way * (v.at_sea[1] - deduction)
        v.inflow = v.lowered * (1 - wake - v.extra_wake_fraction) * (surge * ahead + sway * abeam)
        kept = v.lowered * (1 - deduction - v.extra_thrust_deduction)
        if self.tunnel_area is not None:
            kept *= kept_at_speed(v, v.thrust, surge * abeam - sway * ahead)
        v.net_thrust = kept * v.interaction * v.ventilation * v.thrust
        force_x, force_y = v.net_thrust * ahead, v.net_thrust * abeam
        work = apply_load(ship, force_x, force_y, v.x * force_y - v.y * force_x)
        # The water at the propeller moves with the current and the wake, and takes the difference.
        advance = v.thrust * v.inflow
        v.account(into={"thrust": advance}, out={"motion": work, "water": advance - work})


def kept_at_speed(p: Value, thrust: Value, flow_past: Value) -> Value:
    """A tunnel's k_s, from either a `ThrusterMount`'s numbers or its symbols."""
    jet_squared = hypot(thrust / (p.water_density * p.tunnel_area), 0.01)
    return 1 - p.speed_loss * (1 - exp(-(flow_past**2) / (_SPEED_RATIO**2 * jet_squared)))
