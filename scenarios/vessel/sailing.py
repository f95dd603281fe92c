"""Wiring the water side of a voyage: hull, resistance, weather, rudders, autopilot and mooring."""

from typing import Any

from ...components.contract import InputError
from ...components.control.autopilot import Autopilot
from ...components.hull.estimates import steering_model
from ...components.hull.mooring import Mooring
from ...components.propulsion.rudder import Rudder
from .builder import Builder
from .hull import add_hull
from .sailing_keys import SailingKeys
from .schema import Ship, Weather
from .screws import Screw, add_mount

_RUDDER_PLACE = -0.5
"""In lengths ahead of midships (assumed)."""
_SWINGING_SPEED = 1.0
"""In m/s, of the bow and the stern while the ship is swung in port (assumed)."""


def add_sailing(
    builder: Builder, ship: Ship, weather: Weather, screws: list[Screw], confined: bool = False
) -> None:
    """Wire all but each mount's thrust. Each of the ship's loadings has its displacement."""
    hull = add_hull(builder, ship, weather, under_way=True, confined=confined)
    for screw in screws:
        add_mount(builder, screw, len(screws))
    _add_steering(builder, hull, ship, screws)
    swing = _SWINGING_SPEED / (hull.length / 2)
    builder.add(
        "mooring", Mooring, ("ship", "hull"), mass_matrix=hull.mass_matrix, swing_rate=swing
    )
    builder.wire(("hull.motion", "mooring.motion"), ("mooring.holding", "autopilot.standby"))


def _add_steering(builder: Builder, hull: Any, keys: SailingKeys, screws: list[Screw]) -> None:
    # The classification societies' customary least area, shared between the rudders.
    area = hull.length * hull.draught / 100 * (1 + 25 * (hull.breadth / hull.length) ** 2)
    given = keys.rudder.given()
    settings = {"x": _RUDDER_PLACE * hull.length, "area": area / len(screws)} | given
    if settings["x"] > -hull.length / 4:
        raise InputError(
            "is not near the stern", "give it from midships, negative aft", ("ship", "rudder", "x")
        )
    for screw in screws:
        rudder = builder.add(
            f"{screw.name}_rudder", Rudder, ("ship", "rudder"), **settings, y=screw.y,
            propeller_diameter=screw.diameter, water_density=hull.water_density,
        )  # fmt: skip
        if "area" not in given:
            rudder.approximations.append(f"area {rudder.area:.3g} m^2 (assumed)")
    inertia, damping = steering_model(hull.mass_matrix, hull.lift_matrix, rudder.x)
    side_force = len(screws) * hull.water_density / 2 * rudder.area * rudder.lift_slope
    builder.add(
        "autopilot", Autopilot, ("ship", "autopilot"), **keys.autopilot.given(),
        length=hull.length, yaw_inertia=inertia, yaw_damping=damping, rudders=len(screws),
        steering_moment=-rudder.x * side_force, max_angle=rudder.max_angle,
        max_rate=rudder.max_rate,
    )  # fmt: skip
    builder.wire(*((f"hull.{name}", f"autopilot.{name}") for name in ("north", "east", "motion")))
    for screw in screws:
        mount, name = f"{screw.name}_mount", f"{screw.name}_rudder"
        builder.wire(
            ("hull.motion", f"{name}.motion"),
            (f"{mount}.net_thrust", f"{name}.thrust"),
            (f"{mount}.inflow", f"{name}.inflow"),
            ("autopilot.rudder_demand", f"{name}.demand"),
            (f"{name}.flow", "autopilot.rudder_flow"),
            (f"{name}.force_x", "resistance.rudder_force"),
        )
    # All rudders get one order, and so stand at one angle.
    builder.show("rudder", "rudder", angle=f"{screws[0].name}_rudder.angle")
    builder.show("autopilot", "autopilot", "course", "cross_track", "ground_speed")
