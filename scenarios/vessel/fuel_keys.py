"""A ship's own fuels and blends, and how a fuel's name becomes its figures."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Any

from ...components.contract import Component, InputError
from ...components.contract.declarations import Subsection
from ...components.engines.fuel_types import (
    GAS,
    GRAMS_PER_MJ,
    LIQUID,
    OIL,
    ORIGINS,
    Fuel,
    FuelChoice,
    blend,
    fuel_like,
    listed_fuel,
    listed_fuels,
)
from ..reading.fields import Section, number, one_of, under

Heat = Annotated[float | None, number("J/kg", at_least=5e6, at_most=125e6)]
Intensity = Annotated[
    float | None, number("kg/J", at_least=-300 * GRAMS_PER_MJ, at_most=300 * GRAMS_PER_MJ)
]
Trace = Annotated[float | None, number("1", at_least=0, at_most=0.05)]
_NEEDED = "heating_value", "co2_factor"


class FuelKeys(Section):
    """A blend, or a fuel of your own.

    One that has a listed fuel's name changes that fuel for the whole ship, as in `hfo: {sulphur:
    2.7 %}`. With neither `like` nor `blend`, it needs `heating_value`, `co2_factor` and
    `well_to_tank`.
    """

    like: str | None = None
    """The fuel from which it takes all that you leave out."""
    blend: dict[str, Annotated[float, number("1", at_least=0, at_most=1)]] | None = None
    """Its parts, with shares by mass that add up to 100 %."""
    kind: Annotated[str | None, one_of(OIL, LIQUID, GAS)] = None
    """It sets an engine's defaults. `liquid` is any liquid but oil, and needs a pilot."""
    origin: Annotated[str | None, one_of(*ORIGINS)] = None
    """Only fossil CO2 needs allowances, and FuelEU rewards synthetic fuel."""
    heating_value: Heat = None
    """The lower heating value."""
    fueleu_heating_value: Heat = None
    """That by which FuelEU counts it. A fossil fuel keeps the rule's, and any other has its own
    `heating_value`.
    """
    co2_factor: Annotated[float | None, number("1", at_least=0, at_most=3.67)] = None
    """The mass of CO2 from burning, over that of the fuel."""
    well_to_tank: Intensity = None
    """The greenhouse gas of making and delivering it, like `14.4 g/MJ`."""
    certified_intensity: Intensity = None
    """In the place of `well_to_tank`: the figure on a proof of sustainability, from which keelsim
    takes off the CO2 of burning.
    """
    ch4_factor: Trace = None
    """The mass of methane from burning, over that of the fuel."""
    n2o_factor: Trace = None
    """The mass of nitrous oxide from burning, over that of the fuel."""
    sulphur: Trace = None
    """Its share by mass. With a scrubber, give the sulphur to which the exhaust is equivalent."""


def fuel_called(name: str, own: Mapping[str, FuelKeys], within: tuple[str, ...] = ()) -> Fuel:
    """Return the ship's `own` fuel of this name, or else the listed one.

    It is needed for the fuels `within`. In its own description, a name means the listed fuel.
    """
    if name not in own or (within[-1:] == (name,) and name in listed_fuels()):
        return listed_fuel(name, own)
    if name in within:
        raise InputError(f"'{name}' is made from itself", "name another fuel")
    figures = own[name].given(omit="blend")
    fuel = _starting_point(name, own, figures.pop("like", None), (*within, name))
    if origin := figures.pop("origin", None):
        fuel = fuel.of_origin(origin)
    certified = figures.pop("certified_intensity", None)
    if "heating_value" in figures and fuel.fossil_share < 1:  # A fossil fuel keeps the rule's.
        figures.setdefault("fueleu_heating_value", figures["heating_value"])
    fuel = replace(fuel, name=name, **figures)
    if certified is not None:
        if "well_to_tank" in figures:
            cause, key = "stands beside well_to_tank", ("certified_intensity",)
            raise InputError(cause, "give only one of the two", key)
        fuel = replace(fuel, well_to_tank=certified - fuel.co2_factor / fuel.fueleu_heating_value)
    return fuel


def _starting_point(
    name: str, own: Mapping[str, FuelKeys], like: str | None, within: tuple[str, ...]
) -> Fuel:
    keys = own[name]
    if keys.blend is not None:
        with under("blend"):
            if like:
                raise InputError("stands beside `like`", "give only one of the two")
            if abs((whole := sum(keys.blend.values())) - 1) > 1e-3:
                cause = f"its shares add up to {100 * whole:.4g} %"
                raise InputError(cause, "give shares by mass that add up to 100 %")
            shares = {_part(k, own, within): share for k, share in keys.blend.items()}
        return blend(name, shares)
    if like or name in listed_fuels():
        with under("like"):
            return fuel_called(like or name, own, within)
    upstream = keys.well_to_tank is not None or keys.certified_intensity is not None
    if keys.heating_value is None or keys.co2_factor is None or not upstream:
        raise InputError(
            "is not described",
            "say which fuel it is `like`, or give its `blend`; or else give its heating_value, "
            "co2_factor and well_to_tank",
        )
    oil = listed_fuel("mgo")
    return replace(oil, fueleu_heating_value=keys.heating_value, sulphur=0.0)


def _part(name: str, own: Mapping[str, FuelKeys], within: tuple[str, ...]) -> Fuel:
    with under(name):
        return fuel_called(name, own, within)


def check_fuels(own: Mapping[str, FuelKeys]) -> None:
    """Refuse a mistake in any of them, at the fuel in which it stands."""
    problems = []
    for name in own:
        try:
            fuel_called(name, own)
        except InputError as error:
            problems += error.under("ship", "fuels", name).problems
    if problems:
        raise InputError.of([min(problems, key=lambda problem: len(problem.key))])


def with_fuels(
    kind: type[Component], settings: Mapping[str, Any], own: Callable[[], Mapping[str, FuelKeys]]
) -> dict[str, Any]:
    """Return the settings, with a fuel in the place of each fuel's name. `own` gives the ship's."""
    found = dict(settings)
    for name, setting in kind.settings().items():
        given = settings.get(name)
        if isinstance(setting, Subsection) and isinstance(given, dict):
            with under(name):
                found[name] = with_fuels(setting.member, given, own)
        elif isinstance(setting, FuelChoice):
            given = given or setting.default or _usual_fuel(kind, settings, own())
            with under(name):
                found[name] = fuel_called(given, own()) if isinstance(given, str) else given
    return found


def _usual_fuel(
    kind: type[Component], settings: Mapping[str, Any], own: Mapping[str, FuelKeys]
) -> str | None:
    """Return the name of the fuel that it burns by default, if the ship has changed that fuel."""
    if not own or any(settings.get(name) is not None for name in (*_NEEDED, "pilot", "preset")):
        return None
    like = fuel_like(*(kind.settings()[name].default for name in _NEEDED))  # type: ignore[arg-type]
    return like.name if like and like.name in own else None
