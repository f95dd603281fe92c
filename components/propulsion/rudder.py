"""A rudder behind a propeller."""

from math import radians

from ..constants import SEA_WATER_DENSITY
from ..contract import Component, Derived, Input, Output, Parameter, Port, State, Variables
from ..contract.maths import PI, Value, clip, cos, hypot, maximum, saturate, sin, smooth_step, sqrt
from ..port_types import MOTION, apply_load

_CREEP = 0.05
"""In m/s: keeps the flow's direction smooth through rest."""
_PLATE = 1.2
"""The normal force coefficient of a stalled blade (assumed)."""
_STALL_WIDTH = radians(15)


class Rudder(Component):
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

    loss_group = "rudders"

    x = Parameter("m", "Ahead of midships")
    y = Parameter("m", "To starboard of the centre line", default=0)
    area = Parameter("m^2", "Area of the blade, seen from abeam", above=0)
    propeller_diameter = Parameter("m", "D", above=0)
    aspect_ratio = Parameter("1", "Λ: span over chord", default=1.8, above=0, basis="assumed")
    max_angle = Parameter(
        "rad", "Hard over", default=radians(35), above=0, at_most=radians(60), basis="SOLAS"
    )
    max_rate = Parameter(
        "rad/s", "Fastest turning", default=radians(65 / 28), above=0, basis="SOLAS: 65° in 28 s"
    )
    time_constant = Parameter("s", "Lag for a small change", default=1.0, above=0, basis="assumed")
    stall_angle = Parameter(
        "rad", "The α at which stall begins", default=radians(35), above=0, at_most=radians(60),
        basis="assumed",
    )  # fmt: skip
    race_share = Parameter(
        "1", "k: how much of the race's pressure the blade feels", default=0.7, at_least=0,
        at_most=1, basis="assumed",
    )  # fmt: skip
    straightening = Parameter(
        "1", "γ: the share of the cross flow that the hull leaves", default=0.5, at_least=0,
        at_most=1, basis="assumed",
    )  # fmt: skip
    water_density = Parameter("kg/m^3", "Density of the water", default=SEA_WATER_DENSITY, above=0)
    lift_slope = Derived("1", "a")

    demand = Input("rad", "Wanted angle", default=0)
    thrust = Input("N", "Thrust of the propeller ahead of it", default=0)
    inflow = Input("m/s", "u_A: that propeller's speed of advance")
    motion = Port(MOTION)

    angle = State("rad", "δ", scale=0.1)
    flow = Output("m/s", "u_R: speed of the water along the ship at the blade")
    force_x = Output("N", "Force ahead")
    force_y = Output("N", "Force to starboard")

    def prepare(self) -> None:
        self.lift_slope = 6.13 * self.aspect_ratio / (self.aspect_ratio + 2.25)

    def equations(self, v: Variables) -> None:
        ship = v.motion
        error = clip(v.demand, -v.max_angle, v.max_angle) - v.angle
        v.rate.angle = saturate(error / v.time_constant, v.max_rate)
        v.balance.angle = error

        loading = 8 * maximum(v.thrust, 0) / (v.water_density * PI * v.propeller_diameter**2)
        advance = maximum(v.inflow, 0)
        jet = sqrt(advance**2 + loading + _CREEP**2)
        disc = PI * v.propeller_diameter**2 / 4
        most = disc / (v.area * v.lift_slope) * (jet + 2 * advance) ** 2
        squared = v.inflow * hypot(v.inflow, _CREEP) + saturate(v.race_share * loading, most)
        v.flow = along = squared / sqrt(hypot(squared, _CREEP**2))
        across = v.straightening * (ship.water_sway + v.x * ship.yaw_rate)
        speed = sqrt(along**2 + across**2 + _CREEP**2)
        lift, drag = self._coefficients(
            v,
            (along * sin(v.angle) + across * cos(v.angle)) / speed,
            (along * cos(v.angle) - across * sin(v.angle)) / speed,
        )
        size = v.water_density / 2 * v.area * speed
        v.force_x = size * (lift * across - drag * along)
        v.force_y = -size * (lift * along + drag * across)
        work = apply_load(ship, v.force_x, v.force_y, v.x * v.force_y - v.y * v.force_x)
        # The water at the blade moves with the race, the wake and the current, and does work.
        by_water = v.force_x * (ship.surge - v.y * ship.yaw_rate - along)
        by_water += v.force_y * (ship.sway + v.x * ship.yaw_rate - across)
        lost = size * drag * (along**2 + across**2)
        v.account(into={"water": by_water}, out={"motion": work}, lost=lost)

    def _coefficients(self, v: Variables, sine: Value, cosine: Value) -> tuple[Value, Value]:
        """C_L and C_D, from the sine and the cosine of α."""
        begins, ends = sin(v.stall_angle) ** 2, sin(v.stall_angle + _STALL_WIDTH) ** 2
        stalled = smooth_step((sine**2 - begins) / (ends - begins))
        attached, plate = v.lift_slope * sine * cosine, _PLATE * sine
        return (
            (1 - stalled) * attached + stalled * plate * cosine,
            (1 - stalled) * attached**2 / (PI * v.aspect_ratio) + stalled * plate * sine,
        )
