"""What steers a ship: a rudder behind a propeller, and the body of an azimuth thruster."""

from math import radians

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Derived, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import (
    PI,
    Value,
    clip,
    cos,
    hypot,
    maximum,
    saturate,
    select,
    sign,
    sin,
    smooth_step,
    sqrt,
    wrap,
)
from ..port_types import MOTION, apply_load

_CREEP = 0.05
"""In m/s: keeps the flow's direction smooth through rest."""
_PLATE = 1.2
"""The normal force coefficient of a stalled blade (assumed)."""
_STALL_WIDTH = radians(15)


class Blade(Component, listed=False):
    """A foil under the hull that the helm turns. A positive helm turns the ship to starboard."""

    loss_group = "rudders"

    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard of the centre line", default=0)
    area = Parameter("m^2", "Area of the blade, seen from abeam", above=0)
    aspect_ratio = Parameter("1", "Λ: span over chord", default=1.8, above=0, basis="assumed")
    max_angle = Parameter(
        "rad", "Hard over", default=radians(35), above=0, at_most=radians(60), basis="SOLAS"
    )
    max_rate = Parameter(
        "rad/s", "Fastest turning", default=radians(65 / 28), above=0, basis="SOLAS: 65° in 28 s"
    )
    stall_angle = Parameter(
        "rad", "The α at which stall begins", default=radians(35), above=0, at_most=radians(60),
        basis="assumed",
    )  # fmt: skip
    straightening = Parameter(
        "1", "γ: the share of the cross flow that the hull leaves", default=0.5, at_least=0,
        at_most=1, basis="assumed",
    )  # fmt: skip
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)
    lift_slope = Derived("1", "a")

    demand = Input("rad", "Wanted angle", default=0)
    thrust = Input("N", "Thrust of its propeller", default=0)
    motion = Port(MOTION)

    flow = Output("m/s", "u_R: speed of the water along the ship at the blade")
    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")

    def prepare(self) -> None:
        self.lift_slope = 6.13 * self.aspect_ratio / (self.aspect_ratio + 2.25)

    @staticmethod
    def load_hull(v: Variables, angle: Value, along: Value) -> None:
        """Put the blade's force on the hull, at this angle in this flow along the ship."""
        ship = v.motion
        across = v.straightening * (ship.water_sway + v.x * ship.yaw_rate)
        v.force_x, v.force_y, lost = _forces(v, angle, along, across)
        work = apply_load(ship, v.force_x, v.force_y, v.x * v.force_y - v.y * v.force_x)

        # The water at the blade moves with the race, the wake and the current, and does work.
        by_water = v.force_x * (ship.surge - v.y * ship.yaw_rate - along)
        by_water += v.force_y * (ship.sway + v.x * ship.yaw_rate - across)
        v.account(into={"water": by_water}, out={"motion": work}, lost=lost)


class Rudder(Blade):
    """A rudder in a propeller's race, with its steering gear. A positive angle turns to starboard.

        dδ/dt = sat((δ_demand − δ) / T, rate)
        u_J² = u_A² + 8 max(thrust, 0) / (ρ π D²),    v_R = γ (v_r + x r)
        u_R² = u_A² + sat(k (u_J² − u_A²), π D² (u_J + 2 u_A)² / (4 A a))
        C_L = a sin α cos α,    C_D = C_L² / (π Λ),    a = 6.13 Λ / (Λ + 2.25)

    The race is from momentum theory, α is the angle between blade and flow, and a is Fujii's. At
    bollard the blade can do no more than turn the whole jet by α, which limits u_R; how that limit
    lifts as the ship gathers way is assumed. Over 15° beyond the stall angle the blade becomes a
    flat plate with a normal force 1.2 sin α (assumed). The blade's friction belongs to the
    calm-water resistance. A propeller that pulls astern does not shelter the rudder, and the
    steering gear's own power is neglected.
    """

    propeller_diameter = Parameter("m", "D", above=0)
    time_constant = Parameter("s", "Lag for a small change", default=1.0, above=0, basis="assumed")
    race_share = Parameter(
        "1", "k: how much of the race's pressure the blade feels", default=0.7, at_least=0,
        at_most=1, basis="assumed",
    )  # fmt: skip

    inflow = Input("m/s", "u_A: the propeller's speed of advance")
    angle = State("rad", "δ", scale=0.1)

    def equations(self, v: Variables) -> None:
        error = clip(v.demand, -v.max_angle, v.max_angle) - v.angle
        v.rate.angle = saturate(error / v.time_constant, v.max_rate)
        v.balance.angle = error
        v.flow = _race(v, v.thrust, v.inflow)
        self.load_hull(v, v.angle, v.flow)

    def at_bollard(self, thrust: float, angle: Value) -> tuple[Value, Value]:
        """Return the force ahead and to starboard of propeller and rudder, over the thrust."""
        own = self.numbers()
        force_x, force_y, _ = _forces(own, angle, _race(own, thrust, 0.0), 0.0)
        return 1 + force_x / thrust, force_y / thrust


class Strut(Blade):
    """The strut, housing and nozzle of an azimuth thruster that steers a ship under way.

        α_demand = δ_demand sign x,    u = (1 − w) u_r,    u_R² = u |u| + 2 T / (ρ A a)

    It is the blade of a `rudder` that turns with the unit, in the ship's wake and outside the
    race. So the unit steers with no thrust too, and steadies the course. u_R is the flow in which
    the blade alone would steer as well as blade and thrust do together, for the autopilot's gains.
    """

    wake_fraction = Parameter("1", "w", default=0, at_least=0, below=1)

    azimuth = Input("rad", "The unit's direction of thrust, clockwise from ahead")
    astern = Input("1", "Whether it is to turn round, outward", default=0, switch=True)
    turned = Output("1", "From 0 to 1, as it comes within 45° of pushing astern")
    angle = Output("rad", "δ: how far the unit steers to starboard")
    azimuth_demand = Output("rad", "Wanted direction of thrust")

    def equations(self, v: Variables) -> None:
        helm, facing = sign(v.x) * clip(v.demand, -v.max_angle, v.max_angle), cos(v.azimuth)
        v.turned = smooth_step((-facing - 0.7) / 0.2)
        # It is led round by a quarter turn at a time, so that twin units go opposite ways.
        way = select(v.y < 0, -1, 1)
        led = v.azimuth + way * PI / 2
        v.azimuth_demand = select(v.astern, select(facing > -0.5, led, PI + helm), helm)
        v.angle = sign(v.x) * wrap(v.azimuth)
        along = (1 - v.wake_fraction) * v.motion.water_surge
        ahead = v.thrust * (1 - 2 * v.turned)
        v.flow = _flow(along, 2 * ahead / (v.water_density * v.area * v.lift_slope))
        self.load_hull(v, -v.azimuth, along)


def _flow(inflow: Value, added_square: Value) -> Value:
    squared = inflow * hypot(inflow, _CREEP) + added_square
    return squared / sqrt(hypot(squared, _CREEP**2))


def _race(v: Variables, thrust: Value, inflow: Value) -> Value:
    """Return u_R, from either a rudder's numbers or its symbols."""
    loading = 8 * maximum(thrust, 0) / (v.water_density * PI * v.propeller_diameter**2)
    advance = maximum(inflow, 0)
    jet = sqrt(advance**2 + loading + _CREEP**2)
    disc = PI * v.propeller_diameter**2 / 4
    most = disc / (v.area * v.lift_slope) * (jet + 2 * advance) ** 2
    return _flow(inflow, saturate(v.race_share * loading, most))


def _forces(v: Variables, angle: Value, along: Value, across: Value) -> tuple[Value, Value, Value]:
    """Return a blade's force ahead and to starboard, and the power that its drag loses."""
    speed = sqrt(along**2 + across**2 + _CREEP**2)
    lift, drag = _coefficients(
        v,
        (along * sin(angle) + across * cos(angle)) / speed,
        (along * cos(angle) - across * sin(angle)) / speed,
    )
    size = v.water_density / 2 * v.area * speed
    lost = size * drag * (along**2 + across**2)
    return size * (lift * across - drag * along), -size * (lift * along + drag * across), lost


def _coefficients(v: Variables, sine: Value, cosine: Value) -> tuple[Value, Value]:
    """C_L and C_D, from the sine and the cosine of α."""
    begins, ends = sin(v.stall_angle) ** 2, sin(v.stall_angle + _STALL_WIDTH) ** 2
    stalled = smooth_step((sine**2 - begins) / (ends - begins))
    attached, plate = v.lift_slope * sine * cosine, _PLATE * sine
    return (
        (1 - stalled) * attached + stalled * plate * cosine,
        (1 - stalled) * attached**2 / (PI * v.aspect_ratio) + stalled * plate * sine,
    )
