"""Where a propeller meets the hull."""

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Flag, Input, InputError, Output, Parameter, Port, Variables
from ..contract.declarations import Declaration
from ..contract.maths import PI, Value, atan2, cos, exp, hypot, sin, smooth_sign, smooth_step
from ..port_types import MOTION, apply_load

_SPEED_RATIO = 0.2
"""m0: with it, nearly all the loss has come by m = 0.35, which is 4 kn for a jet of 6 m/s."""
_AT_REST, _AT_SEA = 1.0, 2.5
"""In m/s ahead: between these, w and t pass to their values at sea (assumed)."""
_CREEP = 0.05
"""In m/s: keeps the flow's direction smooth through rest."""
ROUNDING = 0.01
"""In radians of drift: the width over which a corner of the MMG model is rounded."""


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

    Behind a hull that `manoeuvres`, the wake changes with the drift β_P = β − x_P r / U, by the MMG
    standard method if `wake_change` is given, and else by Inoue's rule:

        1 − w_P = (1 − w) (1 + (1 − exp(−C₁ |β_P|)) (C₂ − 1)),    or    w_P = w exp(−4 β_P²)

    A propeller whose race goes forward pushes the stern to port by `walk` times its thrust. That
    begins when its loading 8 |T| / (ρ π D²) passes the inflow squared, and is whole at twice that
    (assumed), so that a propeller that the water turns gives none.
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
    manoeuvres = Flag("Whether its wake changes in a turn, and it walks astern", default=False)
    diameter = Parameter("m", "D, if it manoeuvres", default=None, above=0)
    walk = Parameter("1", "Side force over thrust astern", default=None, at_least=-1, at_most=1)
    wake_x = Parameter("m", "x_P", default=None, basis="its own x")
    wake_change = Parameter(
        "1", "C₁; and C₂ for a positive and a negative β_P", default=None, shape=(3,), above=0
    )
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
        if self.manoeuvres:
            self.need("a mount that manoeuvres", "diameter", "walk")
            self.wake_x = self.x if self.wake_x is None else self.wake_x
        if self.tunnel_area is None and self.speed_loss is not None:
            raise InputError("only a tunnel has this loss", "remove it", ("speed_loss",))
        if self.tunnel_area is not None and self.speed_loss is None:
            self.speed_loss = 0.5
            self.approximations.append(
                "a tunnel loses up to 50 % of its thrust to water flowing past (assumed, after "
                "Chislett and Björheden); `speed_loss` sets it"
            )

    def extra_declarations(self) -> dict[str, Declaration]:
        if not self.manoeuvres:
            return {}
        return {
            "mmg_share": Input("1", "The hull's weight of the MMG model", default=1),
            "side_force": Output("N", "To starboard, of a propeller that goes astern"),
        }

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
        wake += v.extra_wake_fraction
        if self.manoeuvres:
            wake += v.mmg_share * (self._wake_in_turn(v, wake) - wake)
        v.inflow = v.lowered * (1 - wake) * (surge * ahead + sway * abeam)
        kept = v.lowered * (1 - deduction - v.extra_thrust_deduction)
        if self.tunnel_area is not None:
            kept *= kept_at_speed(v, v.thrust, surge * abeam - sway * ahead)
        v.net_thrust = kept * v.interaction * v.ventilation * v.thrust
        force_x, force_y = v.net_thrust * ahead, v.net_thrust * abeam
        if self.manoeuvres:
            loading = -8 * v.thrust / (v.water_density * PI * v.diameter**2)
            reversed_race = smooth_step(loading / (v.inflow**2 + _CREEP**2) - 1)
            v.side_force = reversed_race * v.walk * v.lowered * v.ventilation * v.thrust
            force_y += v.side_force
        work = apply_load(ship, force_x, force_y, v.x * force_y - v.y * force_x)
        # The water at the propeller moves with the current and the wake, and takes the difference.
        advance = v.thrust * v.inflow
        v.account(into={"thrust": advance}, out={"motion": work, "water": advance - work})

    def _wake_in_turn(self, v: Variables, wake: Value) -> Value:
        drift, _ = drift_at(v.motion, v.wake_x)
        if self.wake_change is None:
            return wake * exp(-4 * drift**2)
        onset, far = v.wake_change[0], by_side(drift, v.wake_change[1], v.wake_change[2])
        grown = 1 - exp(-onset * (hypot(drift, ROUNDING) - ROUNDING))
        return 1 - (1 - wake) * (1 + grown * (far - 1))


def drift_at(ship: Value, x: Value) -> tuple[Value, Value]:
    """MMG's drift angle β − x r / U, which is positive in a turn to starboard; and U."""
    speed = hypot(hypot(ship.water_surge, ship.water_sway), _CREEP)
    drift = atan2(-ship.water_sway, hypot(ship.water_surge, _CREEP))
    return drift - x * ship.yaw_rate / speed, speed


def by_side(drift: Value, plus: Value, minus: Value) -> Value:
    """The value for a drift of this sign."""
    return (plus + minus + (plus - minus) * smooth_sign(drift, ROUNDING)) / 2


def kept_at_speed(p: Value, thrust: Value, flow_past: Value) -> Value:
    """A tunnel's k_s, from either a `ThrusterMount`'s numbers or its symbols."""
    jet_squared = hypot(thrust / (p.water_density * p.tunnel_area), 0.01)
    return 1 - p.speed_loss * (1 - exp(-(flow_past**2) / (_SPEED_RATIO**2 * jet_squared)))
