"""Wiring what keeps a ship on its track and at its berth: the autopilot and the mooring.

The autopilot turns the short way, and to starboard within 5° of turning about. It closes the leg's
line at 4.5° unless it is far off, so the heading overshoots a turn by less than 10°. Corners of up
to 160° are cut: the ship wheels over before the waypoint, and the leg ends halfway round. After a
leg that ends by time, the new line is laid where the turn will end. A ship that turns about at sea
on to its own line comes out a turning circle to one side of it.

Azimuths steer together, up to `rudder.max_angle`, and their bodies act as rudders. `rudder.angle`
records the autopilot's order, which is zero on station. A shaft line gets a rudder as a drivetrain
does, but on station only if the ship has a `rudder` section. A plan solves the heading, rudder
angle and thrust of steady sailing on these same components, and refuses a leg on which the rudder
cannot hold the course.

The mooring stands in for tugs and lines (assumed). It stops the ship within four minutes, hauls it
to its berth, and holds it in any weather. It swings the ship to its next course, with bow and stern
moving at up to 1 m/s. Its work is `mooring` in the energy account.
"""

from collections.abc import Mapping, Sequence

from ...components.contract import InputError
from ...components.control.autopilot import Autopilot
from ...components.hull.estimates import steering_model
from ...components.hull.hull import Hull
from ...components.hull.mooring import Mooring
from ...components.propulsion.rudder import Blade, Rudder
from .builder import Builder
from .hull import add_hull
from .schema import Ship, Weather
from .screws import Mounting, Screw, Stern, add_mounting

_SWINGING_SPEED = 1.0
"""In m/s, of the bow and the stern while the ship is swung in port (assumed)."""
_SHORTEST_ARM = 0.1
"""In lengths from midships: a unit nearer than this pushes the ship aside, and hardly turns it."""


def add_water_side(
    builder: Builder, ship: Ship, weather: Weather, screws: Sequence[Screw], confined: bool = False
) -> list[Mounting]:
    """Wire a ship under way with no machinery, so that each mount's thrust is an input."""
    add_hull(builder, ship, weather, under_way=True, confined=confined)
    stern = Stern.of(builder, len(screws) + screws[0].out_of_service)
    mountings = [add_mounting(builder, ship, screw, stern) for screw in screws]
    add_steering(builder, ship, mountings)
    return mountings


def leading_blade(blades: Mapping[str, Blade]) -> str:
    """Name the one on which the autopilot is tuned: the farthest aft, or else forward."""
    return min(blades, key=lambda name: (blades[name].x > 0, -abs(blades[name].x)))


def add_steering(builder: Builder, ship: Ship, mountings: Sequence[Mounting]) -> None:
    """All rudders and azimuths get one order from the autopilot."""
    hull = builder.system.components["hull"]
    assert isinstance(hull, Hull)
    blades = {x.blade_name: x.blade for x in mountings if x.blade}
    first = leading_blade(blades)
    if abs(blades[first].x) < _SHORTEST_ARM * hull.length:
        raise InputError(
            "is too near midships to steer the ship",
            "check its x, or choose other thrusters with `propels`",
            builder.keys[first],
        )
    inertia, damping = steering_model(hull.mass_matrix, hull.lift_under_way(), blades[first].x)
    moment = sum(x.arm * x.water_density / 2 * x.area * x.lift_slope for x in blades.values())
    builder.add(
        "autopilot", Autopilot, ("ship", "autopilot"), **ship.autopilot.given(),
        length=hull.length, yaw_inertia=inertia, yaw_damping=damping, rudders=len(blades),
        steering_moment=moment, max_angle=min(x.max_angle for x in blades.values()),
        max_rate=min(x.max_rate for x in blades.values()),
    )  # fmt: skip
    builder.wire(*((f"hull.{name}", f"autopilot.{name}") for name in ("north", "east", "motion")))
    for name in blades:
        builder.wire(
            ("autopilot.rudder_demand", f"{name}.demand"),
            (f"{name}.flow", "autopilot.rudder_flow"),
            (f"{name}.force_x", "resistance.rudder_force"),
        )
    # A rudder always follows the order. An azimuth stands still if it loses its power.
    helm = f"{first}.angle" if isinstance(blades[first], Rudder) else "autopilot.rudder_demand"
    builder.show("rudder", "rudder", angle=helm)
    for order in ("hand_steering", "rudder_order"):
        builder.alias(f"voyage.{order}", f"autopilot.{order}")
    builder.show("autopilot", "autopilot", "course", "cross_track", "ground_speed")

    swing = _SWINGING_SPEED / (hull.length / 2)
    builder.add(
        "mooring", Mooring, ("ship", "hull"), mass_matrix=hull.mass_matrix, swing_rate=swing
    )
    builder.wire(("hull.motion", "mooring.motion"), ("mooring.holding", "autopilot.standby"))
