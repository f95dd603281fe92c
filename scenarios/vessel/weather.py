"""Wiring wind, waves and current to the hull."""

from dataclasses import replace
from typing import Any

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.environment.added_resistance import AddedResistance
from ...components.environment.wave_load import WaveLoad
from ...components.environment.waves import SeaState, Waves
from ...components.environment.wind import Wind
from ...components.environment.wind_load import WindLoad
from ...components.hull.hull import Hull
from ..reading.fields import under
from .builder import Builder
from .schema import CurrentWeather, Directed, Ship, WaveWeather, WindWeather
from .windage import Areas, usual_areas, usual_type

SEAS = {"waves": "wave_load", "swell": "swell_load"}
"""Each kind of sea, and the part that gives its load."""
_LOADS = ("force_x", "force_y", "moment_z")


def add_current(builder: Builder, current: CurrentWeather) -> None:
    builder.show("current", "current", speed="hull.current_speed", direction_to="hull.current_to")
    builder.feed("current.speed", current.speed, ("weather", "current", "speed"))
    feed_direction(builder, "current", current, ("weather", "current"))


def add_wind(builder: Builder, ship: Ship, hull: Hull, wind: WindWeather) -> None:
    builder.add("wind", Wind, ("weather", "wind"), **wind.given(Wind))
    builder.alias("wind.speed", "wind.mean_speed")
    builder.feed("wind.speed", wind.speed, ("weather", "wind", "speed"))
    feed_direction(builder, "wind", wind, ("weather", "wind"))
    _add_wind_load(builder, ship, hull)
    builder.wire(
        ("wind.velocity_north", "wind_load.wind_north"),
        ("wind.velocity_east", "wind_load.wind_east"),
        ("hull.motion", "wind_load.motion"),
    )
    loads = {name: f"wind_load.{name}" for name in _LOADS}
    builder.show("wind", "wind", "speed", "mean_speed", "direction_from", **loads)


def _add_wind_load(builder: Builder, ship: Ship, hull: Hull) -> None:
    given = ship.windage.given()
    if "table" in given and not given.keys() >= {"frontal_area", "lateral_area"}:
        raise InputError(
            "a table needs the areas that its coefficients refer to",
            "add frontal_area and lateral_area",
            ("ship", "windage"),
        )
    if not given.keys() >= {"frontal_area", "lateral_area", "length"}:
        dimensions(hull, "wind with no full `windage`", "length", "breadth")
    length, breadth = hull.length, hull.breadth
    assumed: dict[str, Any] = {"ship_type": "offshore_supply"}
    if length and breadth:
        ship_type = given.get("ship_type") or usual_type(length, breadth)
        areas = usual_areas(ship_type, length, breadth)._asdict()
        assumed = {"ship_type": ship_type, "length": length, **areas}
    settings = assumed | given | {"less_still_air": hull.full_speed}
    load = builder.add("wind_load", WindLoad, ("ship", "windage"), **settings)
    if "ship_type" not in given and not load.table:
        load.approximations.append(f"ship_type {load.ship_type} (assumed)")
    if said := [f"{k} {assumed[k]:,.0f} m^2" for k in Areas._fields if k not in given]:
        load.approximations.append(
            f"{' and '.join(said)}, as for the type {load.ship_type} of this size (assumed)"
        )


def add_waves(
    builder: Builder, ship: Ship, hull: Hull, waves: WaveWeather, part: str,
    *, train: bool, makes_way: bool,
) -> None:  # fmt: skip
    """Wire a sea, which is the `part` waves or swell, and its load. The loads of the two add up.

    With a `train` of single waves there is slow drift, and motion that reaches the position
    sensor. For a ship that `makes_way`, the load holds up to full speed.
    """
    kind, load = Waves if train else SeaState, SEAS[part]
    sea = builder.add(part, kind, ("weather", part), **waves.given(kind))
    for name in ("significant_height", "peak_period"):
        builder.feed(f"{part}.{name}", getattr(waves, name), ("weather", part, name))
    feed_direction(builder, part, waves, ("weather", part))
    names = "length", "breadth", "draught", "water_density"
    settings = dict(zip(names, dimensions(hull, "a hull in waves", *names), strict=True))
    settings |= {"peakedness": sea.gamma, "wave_motion": train} | ship.wave_load.given()
    of_resistance = ship.resistance.given(AddedResistance) if makes_way else {}
    if makes_way:
        settings |= _form_under_way(builder, hull) | of_resistance
    try:
        builder.add(load, WaveLoad, ("ship", "wave_load"), **settings)
    except InputError as error:
        moved: dict[Key, Key] = {
            ("ship", "wave_load", k): ("ship", "resistance", k) for k in of_resistance
        }
        problems = (replace(p, key=moved.get(p.key, p.key)) for p in error.problems)
        raise InputError.of(problems) from None
    if part == "swell" and "waves" in builder.system.components:  # They say the same.
        builder.system.components[load].approximations.clear()
    builder.wire((f"{part}.sea", f"{load}.sea"), ("hull.motion", f"{load}.motion"))
    for axis in ("surge", "sway", "yaw") if train else ():
        builder.wire((f"{load}.{axis}_motion", f"sensor.wave_{axis}"))
    shown = "elevation" if train else "peak_period", "significant_height", "direction_from"
    builder.show(part, "waves", *shown, **{name: f"{load}.{name}" for name in _LOADS})


def _form_under_way(builder: Builder, hull: Hull) -> dict[str, Any]:
    """Return what the added resistance needs to know of the hull, with the usual method."""
    calm = builder.system.components["calm_water"].values
    form = {
        "wave_method": "snnm",
        "block_coefficient": hull.block_coefficient,
        "trim": calm.get("draught_aft", 0.0) - calm.get("draught_fore", 0.0),
    }
    if hull.loadings is not None:
        box = hull.water_density * hull.length * hull.breadth
        form["loadings"] = [(draught, mass / box / draught) for draught, mass in hull.loadings]
    return form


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
