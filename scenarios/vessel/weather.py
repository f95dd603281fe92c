"""Wiring wind, waves and current to the hull."""

from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.environment.wave_load import WaveLoad
from ...components.environment.waves import Waves
from ...components.environment.wind import Wind
from ...components.environment.wind_load import AddedWindLoad, WindLoad
from ..reading.fields import under
from .schema import CurrentWeather, Directed, Ship, WaveWeather, Weather, WindWeather
from .setup import Setup
from .windage import Areas, usual_areas, usual_type

_LOADS = ("force_x", "force_y", "moment_z")


def add_weather(setup: Setup, ship: Ship, weather: Weather) -> None:
    if weather.wind:
        add_wind(setup, ship, weather.wind)
    if weather.waves:
        _add_waves(setup, ship, weather.waves)
    if weather.current:
        add_current(setup, weather.current)


def add_current(setup: Setup, current: CurrentWeather) -> None:
    setup.show("current", "current", speed="hull.current_speed", direction_to="hull.current_to")
    setup.feed("current.speed", current.speed, ("weather", "current", "speed"))
    feed_direction(setup, "current", current, ("weather", "current"))


def add_wind(setup: Setup, ship: Ship, wind: WindWeather, *, under_way: bool = False) -> None:
    """`under_way`, the load of still air is part of the calm-water resistance."""
    setup.add("wind", Wind, ("weather", "wind"), **wind.given(Wind))
    setup.alias("wind.speed", "wind.mean_speed")
    setup.feed("wind.speed", wind.speed, ("weather", "wind", "speed"))
    feed_direction(setup, "wind", wind, ("weather", "wind"))
    _add_wind_load(setup, ship, AddedWindLoad if under_way else WindLoad)
    setup.wire(
        ("wind.velocity_north", "wind_load.wind_north"),
        ("wind.velocity_east", "wind_load.wind_east"),
        ("hull.motion", "wind_load.motion"),
    )
    loads = {name: f"wind_load.{name}" for name in _LOADS}
    setup.show("wind", "wind", "speed", "mean_speed", "direction_from", **loads)


def _add_wind_load(setup: Setup, ship: Ship, kind: type[WindLoad]) -> None:
    given, hull = ship.windage.given(), setup.system.components["hull"].values
    if "table" in given and not given.keys() >= {"frontal_area", "lateral_area"}:
        raise InputError(
            "a table needs the areas that its coefficients refer to",
            "add frontal_area and lateral_area",
            ("ship", "windage"),
        )
    if not given.keys() >= {"frontal_area", "lateral_area", "length"}:
        dimensions(
            setup.system.components["hull"], "wind with no full `windage`", "length", "breadth"
        )
    length, breadth = hull["length"], hull["breadth"]
    assumed: dict[str, Any] = {"ship_type": "offshore_supply"}
    if length and breadth:
        ship_type = given.get("ship_type") or usual_type(length, breadth)
        areas = usual_areas(ship_type, length, breadth)._asdict()
        assumed = {"ship_type": ship_type, "length": length, **areas}
    load = setup.add("wind_load", kind, ("ship", "windage"), **assumed | given)
    if "ship_type" not in given and not load.table:
        load.approximations.append(f"ship_type {load.ship_type} (assumed)")
    if said := [f"{k} {assumed[k]:,.0f} m^2" for k in Areas._fields if k not in given]:
        load.approximations.append(
            f"{' and '.join(said)}, as for the type {load.ship_type} of this size (assumed)"
        )


def _add_waves(setup: Setup, ship: Ship, waves: WaveWeather) -> None:
    sea = setup.add("waves", Waves, ("weather", "waves"), **waves.given(Waves))
    feed_waves(setup, waves)
    names = "length", "breadth", "draught", "water_density"
    sizes = dimensions(setup.system.components["hull"], "a hull in waves", *names)
    settings = dict(zip(names, sizes, strict=True)) | ship.wave_load.given()
    setup.add("wave_load", WaveLoad, ("ship", "wave_load"), **{"peakedness": sea.gamma} | settings)
    setup.wire(
        ("waves.sea", "wave_load.sea"),
        ("hull.motion", "wave_load.motion"),
        *((f"wave_load.{axis}_motion", f"sensor.wave_{axis}") for axis in ("surge", "sway", "yaw")),
    )
    loads = {name: f"wave_load.{name}" for name in _LOADS}
    setup.show("waves", "waves", "elevation", "significant_height", "direction_from", **loads)


def feed_waves(setup: Setup, waves: WaveWeather) -> None:
    for name in ("significant_height", "peak_period"):
        setup.feed(f"waves.{name}", getattr(waves, name), ("weather", "waves", name))
    feed_direction(setup, "waves", waves, ("weather", "waves"))


def dimensions(hull: Any, purpose: str, *names: str) -> list[float]:
    with under("ship", "hull"):
        hull.need(purpose, *names)
    return [hull.values[name] for name in names]


def given_direction(given: Directed, key: Key) -> tuple[str, Any]:
    """Whether it is "from" or "to", and what was written there."""
    if (given.from_ is None) == (given.to is None):
        raise InputError("needs one direction", "give either `from` or `to`", key)
    return ("to", given.to) if given.from_ is None else ("from", given.from_)


def feed_direction(setup: Setup, name: str, given: Directed, key: Key) -> None:
    sense, value = given_direction(given, key)
    setup.feed(f"{name}.direction_{sense}", value, (*key, sense))
