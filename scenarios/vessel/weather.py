"""Wiring wind, waves and current to the hull."""

from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.environment.wave_load import WaveLoad
from ...components.environment.waves import Waves
from ...components.environment.wind import Wind
from ...components.environment.wind_load import AddedWindLoad, WindLoad
from ..reading.fields import under
from .builder import Builder
from .schema import CurrentWeather, Directed, Ship, WaveWeather, Weather, WindWeather
from .windage import Areas, usual_areas, usual_type

_LOADS = ("force_x", "force_y", "moment_z")


def add_weather(builder: Builder, ship: Ship, weather: Weather) -> None:
    if weather.wind:
        add_wind(builder, ship, weather.wind)
    if weather.waves:
        _add_waves(builder, ship, weather.waves)
    if weather.current:
        add_current(builder, weather.current)


def add_current(builder: Builder, current: CurrentWeather) -> None:
    builder.show("current", "current", speed="hull.current_speed", direction_to="hull.current_to")
    builder.feed("current.speed", current.speed, ("weather", "current", "speed"))
    feed_direction(builder, "current", current, ("weather", "current"))


def add_wind(builder: Builder, ship: Ship, wind: WindWeather, *, under_way: bool = False) -> None:
    """`under_way`, the load of still air is part of the calm-water resistance."""
    builder.add("wind", Wind, ("weather", "wind"), **wind.given(Wind))
    builder.alias("wind.speed", "wind.mean_speed")
    builder.feed("wind.speed", wind.speed, ("weather", "wind", "speed"))
    feed_direction(builder, "wind", wind, ("weather", "wind"))
    _add_wind_load(builder, ship, AddedWindLoad if under_way else WindLoad)
    builder.wire(
        ("wind.velocity_north", "wind_load.wind_north"),
        ("wind.velocity_east", "wind_load.wind_east"),
        ("hull.motion", "wind_load.motion"),
    )
    loads = {name: f"wind_load.{name}" for name in _LOADS}
    builder.show("wind", "wind", "speed", "mean_speed", "direction_from", **loads)


def _add_wind_load(builder: Builder, ship: Ship, kind: type[WindLoad]) -> None:
    given, hull = ship.windage.given(), builder.system.components["hull"].values
    if "table" in given and not given.keys() >= {"frontal_area", "lateral_area"}:
        raise InputError(
            "a table needs the areas that its coefficients refer to",
            "add frontal_area and lateral_area",
            ("ship", "windage"),
        )
    if not given.keys() >= {"frontal_area", "lateral_area", "length"}:
        dimensions(
            builder.system.components["hull"], "wind with no full `windage`", "length", "breadth"
        )
    length, breadth = hull["length"], hull["breadth"]
    assumed: dict[str, Any] = {"ship_type": "offshore_supply"}
    if length and breadth:
        ship_type = given.get("ship_type") or usual_type(length, breadth)
        areas = usual_areas(ship_type, length, breadth)._asdict()
        assumed = {"ship_type": ship_type, "length": length, **areas}
    load = builder.add("wind_load", kind, ("ship", "windage"), **assumed | given)
    if "ship_type" not in given and not load.table:
        load.approximations.append(f"ship_type {load.ship_type} (assumed)")
    if said := [f"{k} {assumed[k]:,.0f} m^2" for k in Areas._fields if k not in given]:
        load.approximations.append(
            f"{' and '.join(said)}, as for the type {load.ship_type} of this size (assumed)"
        )


def _add_waves(builder: Builder, ship: Ship, waves: WaveWeather) -> None:
    sea = builder.add("waves", Waves, ("weather", "waves"), **waves.given(Waves))
    feed_waves(builder, waves)
    names = "length", "breadth", "draught", "water_density"
    sizes = dimensions(builder.system.components["hull"], "a hull in waves", *names)
    settings = dict(zip(names, sizes, strict=True)) | ship.wave_load.given()
    builder.add(
        "wave_load", WaveLoad, ("ship", "wave_load"), **{"peakedness": sea.gamma} | settings
    )
    builder.wire(
        ("waves.sea", "wave_load.sea"),
        ("hull.motion", "wave_load.motion"),
        *((f"wave_load.{axis}_motion", f"sensor.wave_{axis}") for axis in ("surge", "sway", "yaw")),
    )
    loads = {name: f"wave_load.{name}" for name in _LOADS}
    builder.show("waves", "waves", "elevation", "significant_height", "direction_from", **loads)


def feed_waves(builder: Builder, waves: WaveWeather) -> None:
    for name in ("significant_height", "peak_period"):
        builder.feed(f"waves.{name}", getattr(waves, name), ("weather", "waves", name))
    feed_direction(builder, "waves", waves, ("weather", "waves"))


def dimensions(hull: Any, purpose: str, *names: str) -> list[float]:
    with under("ship", "hull"):
        hull.need(purpose, *names)
    return [hull.values[name] for name in names]


def given_direction(given: Directed, key: Key) -> tuple[str, Any]:
    """Whether it is "from" or "to", and what was written there."""
    if (given.from_ is None) == (given.to is None):
        raise InputError("needs one direction", "give either `from` or `to`", key)
    return ("to", given.to) if given.from_ is None else ("from", given.from_)


def feed_direction(builder: Builder, name: str, given: Directed, key: Key) -> None:
    sense, value = given_direction(given, key)
    builder.feed(f"{name}.direction_{sense}", value, (*key, sense))
