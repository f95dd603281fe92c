"""Wiring the hull, its resistance and its weather."""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.environment.wave_resistance import WaveResistance
from ...components.environment.waves import peakedness_of
from ...components.hull.hull import Hull
from ...components.hull.position_sensor import PositionSensor
from ...components.hull.sailing_resistance import SailingResistance
from ..reading.fields import under
from .builder import Builder
from .sailing_keys import METHODS, ResistanceKeys
from .schema import Ship, WaveWeather, Weather
from .waterway import add_waterway
from .weather import add_current, add_weather, add_wind, feed_waves

RESISTANCE_PARTS = "calm", "allowance", "wind", "waves", "towing", "steering", "total"
_RESISTANCE = "ship", "resistance"


def add_hull(
    builder: Builder,
    ship: Ship,
    weather: Weather,
    *,
    under_way: bool = False,
    confined: bool = False,
) -> Hull:
    """`confined`, it has a waterway. Each of the ship's loadings has its displacement."""
    if not under_way:
        _add_hull_at_rest(builder, ship, weather)
        return builder.system.components["hull"]  # type: ignore[return-value]
    hull: Hull = add_sailing_hull(builder, ship)
    _add_resistance(builder, hull, ship.resistance)
    if confined:
        add_waterway(builder, ship)
    else:
        builder.wire(("calm_water.force", "resistance.calm"))
    _add_weather(builder, ship, hull, weather)
    return hull


def _add_hull_at_rest(builder: Builder, ship: Ship, weather: Weather) -> None:
    assert ship.hull
    builder.add("hull", Hull, ("ship", "hull"), **ship.hull.given())
    builder.show("hull", "hull", "north", "east", "heading", "surge", "sway", "yaw_rate")
    builder.add("sensor", PositionSensor, ("ship", "hull"))
    builder.wire(
        *((f"hull.{name}", f"sensor.hull_{name}") for name in ("north", "east", "heading"))
    )
    for name in ("noise", "heading_noise"):
        builder.feed(f"sensor.{name}", getattr(ship.sensor, name), ("ship", "sensor", name))
    builder.show("sensor", "sensor", "north", "east", "heading")
    add_weather(builder, ship, weather)


def add_sailing_hull(builder: Builder, ship: Ship) -> Any:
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
    return builder.add("hull", Hull, ("ship", "hull"), **settings)


def _add_resistance(builder: Builder, hull: Any, keys: ResistanceKeys) -> None:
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
    builder.add("calm_water", METHODS[keys.method], _RESISTANCE, **settings)
    builder.add("resistance", SailingResistance, _RESISTANCE)
    builder.system.constants["resistance", "margin"] = keys.margin
    builder.wire(
        ("hull.motion", "resistance.motion"),
        ("resistance.water_speed", "calm_water.speed"),
    )
    builder.show(
        "hull", "hull", "north", "east", "heading", "surge", "sway", "yaw_rate",
        water_speed="resistance.water_speed",
    )  # fmt: skip
    builder.show("resistance", "resistance", *RESISTANCE_PARTS)


def _add_weather(builder: Builder, ship: Ship, hull: Any, weather: Weather) -> None:
    if weather.wind:
        add_wind(builder, ship, weather.wind, under_way=True)
        builder.wire(("wind_load.force_x", "resistance.wind_force"))
    if weather.waves:
        _add_waves(builder, ship.resistance, hull, weather.waves)
        feed_waves(builder, weather.waves)
        builder.wire(("hull.motion", "waves.motion"), ("waves.force_x", "resistance.wave_force"))
        builder.show("waves", "waves", "significant_height", "peak_period", "direction_from")
    if weather.current:
        add_current(builder, weather.current)


def _add_waves(builder: Builder, keys: ResistanceKeys, hull: Any, waves: WaveWeather) -> None:
    calm, settings = builder.system.components["calm_water"].values, keys.given(WaveResistance)
    if settings.get("wave_method", "snnm") == "snnm":
        with under("weather", "waves"):
            settings["peakedness"] = peakedness_of(waves.spectrum or "jonswap", waves.peakedness)
        settings["trim"] = calm.get("draught_aft", 0.0) - calm.get("draught_fore", 0.0)
    if hull.loadings is not None:
        box = hull.water_density * hull.length * hull.breadth
        settings["loadings"] = [(draught, mass / box / draught) for draught, mass in hull.loadings]
    builder.add(
        "waves", WaveResistance, _RESISTANCE, **settings, length=hull.length, breadth=hull.breadth,
        draught=hull.draught, block_coefficient=hull.block_coefficient,
        water_density=hull.water_density,
    )  # fmt: skip
