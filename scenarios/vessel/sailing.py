"""Wiring the water side of a voyage: hull, resistance, weather, rudders, autopilot and mooring."""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.control.autopilot import Autopilot
from ...components.environment.wave_resistance import WaveResistance
from ...components.environment.waves import peakedness_of
from ...components.hull.estimates import steering_model
from ...components.hull.hull import Hull
from ...components.hull.mooring import Mooring
from ...components.hull.sailing_resistance import SailingResistance
from ...components.propulsion.rudder import Rudder
from ..reading.fields import under
from .sailing_keys import METHODS, ResistanceKeys, SailingKeys
from .schema import Ship, WaveWeather, Weather
from .screws import Screw, add_mount
from .setup import Setup
from .waterway import add_waterway
from .weather import add_current, add_wind, feed_waves

RESISTANCE_PARTS = "calm", "allowance", "wind", "waves", "towing", "steering", "total"
_RUDDER_PLACE = -0.5
"""In lengths ahead of midships (assumed)."""
_SWINGING_SPEED = 1.0
"""In m/s, of the bow and the stern while the ship is swung in port (assumed)."""
_RESISTANCE = "ship", "resistance"


def add_sailing(
    setup: Setup, ship: Ship, weather: Weather, screws: list[Screw], confined: bool = False
) -> None:
    """Wire all but each mount's thrust. Each of the ship's loadings has its displacement."""
    hull = add_sailing_hull(setup, ship)
    _add_resistance(setup, hull, ship.resistance)
    if confined:
        add_waterway(setup, ship)
    else:
        setup.wire(("calm_water.force", "resistance.calm"))
    _add_weather(setup, ship, hull, weather)
    for screw in screws:
        add_mount(setup, screw, len(screws))
    _add_steering(setup, hull, ship, screws)
    swing = _SWINGING_SPEED / (hull.length / 2)
    setup.add("mooring", Mooring, ("ship", "hull"), mass_matrix=hull.mass_matrix, swing_rate=swing)
    setup.wire(("hull.motion", "mooring.motion"), ("mooring.holding", "autopilot.standby"))


def add_sailing_hull(setup: Setup, ship: Ship) -> Any:
    """With lift, and without the surge drag that the calm-water resistance replaces."""
    if not ship.hull:
        raise InputError("a voyage needs a hull", "add `hull`", ("ship",))
    settings = {"lift": True} | ship.hull.given(omit="surge_drag current_table") | {"surge_drag": 0}
    if not settings["lift"]:
        raise InputError("a voyage needs the hull's lift", "remove it", ("ship", "hull", "lift"))
    if ship.loadings:
        settings["loadings"] = [(x.draught, x.displacement) for x in ship.loadings.values()]
    if "damping_matrix" in settings:
        settings["damping_matrix"] = settings["damping_matrix"] * np.outer([0, 1, 1], [0, 1, 1])
    return setup.add("hull", Hull, ("ship", "hull"), **settings)


def _add_resistance(setup: Setup, hull: Any, keys: ResistanceKeys) -> None:
    for method, kind in METHODS.items():
        if method != keys.method and (foreign := sorted(keys.given(kind))):
            raise InputError(
                f"belongs to the method {method}, but the method is {keys.method}",
                f"remove it, or write `method: {method}`",
                (*_RESISTANCE, foreign[0]),
            )
    settings = keys.given(METHODS[keys.method])
    if keys.method == "holtrop":
        settings = {
            "waterline_length": hull.length,
            "breadth": hull.breadth,
            "draught_fore": hull.draught,
            "draught_aft": hull.draught,
            "displacement_volume": hull.displacement / hull.water_density,
            "water_density": hull.water_density,
        } | settings
    setup.add("calm_water", METHODS[keys.method], _RESISTANCE, **settings)
    setup.add("resistance", SailingResistance, _RESISTANCE)
    setup.system.constants["resistance", "margin"] = keys.margin
    setup.wire(
        ("hull.motion", "resistance.motion"),
        ("resistance.water_speed", "calm_water.speed"),
    )
    setup.show(
        "hull", "hull", "north", "east", "heading", "surge", "sway", "yaw_rate",
        water_speed="resistance.water_speed",
    )  # fmt: skip
    setup.show("resistance", "resistance", *RESISTANCE_PARTS)


def _add_weather(setup: Setup, ship: Ship, hull: Any, weather: Weather) -> None:
    if weather.wind:
        add_wind(setup, ship, weather.wind, under_way=True)
        setup.wire(("wind_load.force_x", "resistance.wind_force"))
    if weather.waves:
        _add_waves(setup, ship.resistance, hull, weather.waves)
        feed_waves(setup, weather.waves)
        setup.wire(("hull.motion", "waves.motion"), ("waves.force_x", "resistance.wave_force"))
        setup.show("waves", "waves", "significant_height", "peak_period", "direction_from")
    if weather.current:
        add_current(setup, weather.current)


def _add_waves(setup: Setup, keys: ResistanceKeys, hull: Any, waves: WaveWeather) -> None:
    calm, settings = setup.system.components["calm_water"].values, keys.given(WaveResistance)
    if settings.get("wave_method", "snnm") == "snnm":
        with under("weather", "waves"):
            settings["peakedness"] = peakedness_of(waves.spectrum or "jonswap", waves.peakedness)
        settings["trim"] = calm.get("draught_aft", 0.0) - calm.get("draught_fore", 0.0)
    if hull.loadings is not None:
        box = hull.water_density * hull.length * hull.breadth
        settings["loadings"] = [(draught, mass / box / draught) for draught, mass in hull.loadings]
    setup.add(
        "waves", WaveResistance, _RESISTANCE, **settings, length=hull.length, breadth=hull.breadth,
        draught=hull.draught, block_coefficient=hull.block_coefficient,
        water_density=hull.water_density,
    )  # fmt: skip


def _add_steering(setup: Setup, hull: Any, keys: SailingKeys, screws: list[Screw]) -> None:
    # The classification societies' customary least area, shared between the rudders.
    area = hull.length * hull.draught / 100 * (1 + 25 * (hull.breadth / hull.length) ** 2)
    given = keys.rudder.given()
    settings = {"x": _RUDDER_PLACE * hull.length, "area": area / len(screws)} | given
    if settings["x"] > -hull.length / 4:
        raise InputError(
            "is not near the stern", "give it from midships, negative aft", ("ship", "rudder", "x")
        )
    for screw in screws:
        rudder = setup.add(
            f"{screw.name}_rudder", Rudder, ("ship", "rudder"), **settings, y=screw.y,
            propeller_diameter=screw.diameter, water_density=hull.water_density,
        )  # fmt: skip
        if "area" not in given:
            rudder.approximations.append(f"area {rudder.area:.3g} m^2 (assumed)")
    inertia, damping = steering_model(hull.mass_matrix, hull.lift_matrix, rudder.x)
    side_force = len(screws) * hull.water_density / 2 * rudder.area * rudder.lift_slope
    setup.add(
        "autopilot", Autopilot, ("ship", "autopilot"), **keys.autopilot.given(),
        length=hull.length, yaw_inertia=inertia, yaw_damping=damping, rudders=len(screws),
        steering_moment=-rudder.x * side_force, max_angle=rudder.max_angle,
        max_rate=rudder.max_rate,
    )  # fmt: skip
    setup.wire(*((f"hull.{name}", f"autopilot.{name}") for name in ("north", "east", "motion")))
    for screw in screws:
        mount, name = f"{screw.name}_mount", f"{screw.name}_rudder"
        setup.wire(
            ("hull.motion", f"{name}.motion"),
            (f"{mount}.net_thrust", f"{name}.thrust"),
            (f"{mount}.inflow", f"{name}.inflow"),
            ("autopilot.rudder_demand", f"{name}.demand"),
            (f"{name}.flow", "autopilot.rudder_flow"),
            (f"{name}.force_x", "resistance.rudder_force"),
        )
    # All rudders get one order, and so stand at one angle.
    setup.show("rudder", "rudder", angle=f"{screws[0].name}_rudder.angle")
    setup.show("autopilot", "autopilot", "course", "cross_track", "ground_speed")
