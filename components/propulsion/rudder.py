"""What steers a ship: a rudder behind a propeller, and the body of an azimuth thruster."""

from math import radians
from typing import NamedTuple

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Derived, Flag, Input, Output, Parameter, Port, State, Variables
from ..contract.declarations import Declaration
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
from .thruster_mount import by_side, drift_at

_CREEP = 0.05
"""In m/s: keeps the flow's direction smooth through rest."""
_PLATE = 1.2
"""The normal force coefficient of a stalled blade (assumed)."""
_STALL_WIDTH = radians(15)
INTERACTION = "a_H", "x_H", "t_R", "l_R", "gamma_plus", "gamma_minus", "epsilon", "kappa"
"""MMG's figures for what hull, propeller and rudder do to each other."""


class _Load(NamedTuple):
    """What a blade does to the ship; the power that the water gives it, and that it loses."""

    force_x: Value
    force_y: Value
    moment_z: Value
    by_water: Value
    lost: Value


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

    @property
    def arm(self) -> float:
        """The moment that turns the ship under way, over the blade's side force."""
        return float(abs(self.x))

    @staticmethod
    def load_hull(v: Variables, angle: Value, along: Value) -> None:
        """Put the blade's force on the hull, at this angle in this flow along the ship."""
        _apply(v, _free_blade(v, angle, along))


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
    calm-water resistance, and the steering gear's own power is neglected.

    Behind a hull that `manoeuvres` it passes with that hull to the MMG standard method, in which
    the hull bears a share of the normal force F_N, and the blade stalls as above:

        u_R² = ε² (η (u_A + κ (u_J − u_A))² + (1 − η) u_A²),    v_R = γ (U β − l_R r)
        F_N = ρ A (u_R² + v_R²) a sin α / 2,    X = −(1 − t_R) F_N sin δ
        Y = −(1 + a_H) F_N cos δ,    N = −(x + a_H x_H) F_N cos δ − y X

    There a propeller that pulls astern slows u_J, down to nothing, and so shelters the rudder.
    """

    propeller_diameter = Parameter("m", "D", above=0)
    time_constant = Parameter("s", "Lag for a small change", default=1.0, above=0, basis="assumed")
    race_share = Parameter(
        "1", "k: how much of the race's pressure the blade feels", default=0.7, at_least=0,
        at_most=1, basis="assumed",
    )  # fmt: skip

    manoeuvres = Flag("Whether the MMG model takes over at speed", default=False)
    a_H = Parameter("1", "The hull's side force over the rudder's", default=None, above=-1)
    x_H = Parameter("m", "Where that acts, ahead of midships", default=None)
    t_R = Parameter("1", "The share of its drag that the hull takes back", default=None, below=1)
    l_R = Parameter("m", "Where it seems to lie, for the cross flow of a turn", default=None)
    gamma_plus = Parameter("1", "γ in a turn to starboard", default=None, at_least=0, at_most=2)
    gamma_minus = Parameter("1", "γ in a turn to port", default=None, at_least=0, at_most=2)
    epsilon = Parameter("1", "ε: 1 − w at the rudder over that at the screw", default=None, above=0)
    kappa = Parameter("1", "κ: how far the race has sped up", default=None, at_least=0, at_most=1)
    eta = Parameter(
        "1", "η: the share of the blade in the race", default=None, at_least=0, at_most=1,
        basis="D over the span",
    )  # fmt: skip
    f_alpha = Parameter("1", "a, if it is not Fujii's", default=None, above=0, at_most=7)

    inflow = Input("m/s", "u_A: the propeller's speed of advance")
    angle = State("rad", "δ", scale=0.1)

    def prepare(self) -> None:
        super().prepare()
        self.lift_slope = self.f_alpha or self.lift_slope
        if self.manoeuvres:
            self.need("a rudder that manoeuvres", *INTERACTION)
            if self.eta is None:
                self.eta = min(self.propeller_diameter / (self.area * self.aspect_ratio) ** 0.5, 1)

    def extra_declarations(self) -> dict[str, Declaration]:
        if not self.manoeuvres:
            return {}
        return {
            "mmg_share": Input("1", "The hull's weight of the MMG model", default=1),
            "open_water_thrust": Input("N", "`thrust` before its deduction", default=0),
        }

    @property
    def arm(self) -> float:
        return float(abs(self.x + (self.a_H * self.x_H if self.manoeuvres else 0)))

    def equations(self, v: Variables) -> None:
        error = clip(v.demand, -v.max_angle, v.max_angle) - v.angle
        v.rate.angle = saturate(error / v.time_constant, v.max_rate)
        v.balance.angle = error
        v.flow = _race(v, v.thrust, v.inflow)
        load = _free_blade(v, v.angle, v.flow)
        if self.manoeuvres:
            along = _mmg_race(v)
            v.flow += v.mmg_share * (along - v.flow)
            both = zip(load, _behind_hull(v, along), strict=True)
            load = _Load(*(slow + v.mmg_share * (fast - slow) for slow, fast in both))
        _apply(v, load)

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


def _apply(v: Variables, load: _Load) -> None:
    v.force_x, v.force_y = load.force_x, load.force_y
    work = apply_load(v.motion, load.force_x, load.force_y, load.moment_z)
    v.account(into={"water": load.by_water}, out={"motion": work}, lost=load.lost)


def _free_blade(v: Variables, angle: Value, along: Value) -> _Load:
    ship = v.motion
    across = v.straightening * (ship.water_sway + v.x * ship.yaw_rate)
    return _on_ship(v, *_forces(v, angle, along, across), along, across)


def _on_ship(
    v: Variables, force_x: Value, force_y: Value, lost: Value, along: Value, across: Value
) -> _Load:
    """The water at the blade moves with the race, the wake and the current, and does work."""
    ship = v.motion
    by_water = force_x * (ship.surge - v.y * ship.yaw_rate - along)
    by_water += force_y * (ship.sway + v.x * ship.yaw_rate - across)
    return _Load(force_x, force_y, v.x * force_y - v.y * force_x, by_water, lost)


def _behind_hull(v: Variables, along: Value) -> _Load:
    ship, (drift, speed) = v.motion, drift_at(v.motion, v.l_R)
    across = -by_side(drift, v.gamma_plus, v.gamma_minus) * speed * drift
    flow = sqrt(along**2 + across**2 + _CREEP**2)
    crossing = along * sin(v.angle) + across * cos(v.angle)
    slope = v.lift_slope + _stalled(v, crossing / flow) * (_PLATE - v.lift_slope)
    normal = v.water_density / 2 * v.area * slope * flow * crossing
    x, y = -normal * sin(v.angle), -normal * cos(v.angle)
    blade = _on_ship(v, x, y, normal * crossing, along, across)

    # The blade's field of pressure reaches the hull, where the water does this work too.
    ahead, abeam = -v.t_R * x, v.a_H * y
    turning = v.x_H * abeam - v.y * ahead
    on_hull = ahead * ship.surge + abeam * ship.sway + turning * ship.yaw_rate
    return _Load(
        x + ahead, y + abeam, blade.moment_z + turning, blade.by_water + on_hull, blade.lost
    )


def _mmg_race(v: Variables) -> Value:
    loading = 8 * v.open_water_thrust / (v.water_density * PI * v.propeller_diameter**2)
    jet = sqrt(maximum(v.inflow**2 + loading, 0) + _CREEP**2)
    race = v.inflow + v.kappa * (jet - v.inflow)
    return v.epsilon * sqrt(v.eta * race**2 + (1 - v.eta) * v.inflow**2)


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


def _stalled(v: Variables, sine: Value) -> Value:
    begins, ends = sin(v.stall_angle) ** 2, sin(v.stall_angle + _STALL_WIDTH) ** 2
    return smooth_step((sine**2 - begins) / (ends - begins))


def _coefficients(v: Variables, sine: Value, cosine: Value) -> tuple[Value, Value]:
    """C_L and C_D, from the sine and the cosine of α."""
    stalled = _stalled(v, sine)
    attached, plate = v.lift_slope * sine * cosine, _PLATE * sine
    return (
        (1 - stalled) * attached + stalled * plate * cosine,
        (1 - stalled) * attached**2 / (PI * v.aspect_ratio) + stalled * plate * sine,
    )
