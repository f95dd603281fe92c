"""The classes of diesel engine, which give every figure that a data sheet leaves out.

Gensets and main engines take their defaults from here alike. Fuel figures are for gas oil.

An engine below 300 rpm and of 1,500 kW or more is a two-stroke. One above 1,200 rpm or below 400 kW
is a high-speed engine, and any other a medium-speed one. A figure with no source is assumed, and so
are these rules:

- Outside its class's sizes, an engine ten times as large burns 7 % less.
- An engine that burns less than its class has an exhaust that is cooler in proportion to its
  losses.
- Below the first point of any fuel curve, the fuel rate runs straight to what the friction takes at
  no load (Willans's line).

On another fuel the engine keeps its efficiency. A curve and a fuel that would make it more than 58
% efficient, at any speed, are refused.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..constants import ISO_TEMPERATURE
from ..contract.maths import Array
from .fuel import GRAMS_PER_KWH

RPM = math.pi / 30
CELSIUS, KG_PER_KWH = 273.15, 1 / 3.6e6
_SIZE_EXPONENT, _SIZE_FACTORS = -0.03, (0.92, 1.15)
"""Assumed: outside its class's `sizes`, an engine ten times as large burns 7 % less."""


class AirSide(NamedTuple):
    """One point of a shop test: speed and power over rated, kg/kWh, °C after the turbine, bar."""

    speed: float
    load: float
    air: float
    temperature: float
    charge_pressure: float


class Cylinders(NamedTuple):
    """The usual proportions, from which missing dimensions are estimated."""

    revolutions: int
    """For each working stroke."""
    mean_pressure: float
    piston_speed: float
    stroke_per_bore: float
    most: int


@dataclass(frozen=True)
class EngineClass:
    """What engines of one kind have in common. A figure with no source here is assumed."""

    name: str
    shop_test: str
    """How its engines are tested, and so how `sfoc` and `air_side` were measured."""
    sfoc: Mapping[float, float]
    """In g/kWh, by load."""
    fuel_source: str
    sizes: tuple[float, float]
    """The rated powers for which `sfoc` holds as it stands."""
    friction: float
    """The torque that turns it at rated speed with no fuel, over the rated torque."""
    air_side: tuple[AirSide, ...]
    air_source: str
    idle_air: float
    """The air flow at no load, over that at full load."""
    cylinders: Cylinders
    unboosted_load: float
    turbo_lag: float
    genset_inertia: float
    """Kinetic energy over rated power, in seconds, with a generator."""
    inertia: float
    """The same, of a main engine and its flywheel."""
    min_speed: float
    min_speed_with_fixed_pitch: float
    envelope: Mapping[float, float]
    limits_source: str = "assumed"
    """Of the least speeds and the envelope."""
    genset_inertia_source: str = "assumed"
    at_reduced_speed: tuple[AirSide, ...] = ()
    """Further points, on the propeller law, for an engine that is tested at constant speed."""
    fuel_at_low_speed: float = 1.0
    """The fuel over the crank-angle model's, reached at two thirds of rated speed."""
    least_air_excess: float = 1.4
    max_speed: float = 1.0
    """Over rated: how fast it may turn a light fixed-pitch propeller for long."""

    @property
    def title(self) -> str:
        return self.name.replace("_", "-")

    def size_factor(self, power: float) -> float:
        """What its fuel curve is multiplied by, for an engine of this rated power."""
        beyond = power / float(np.clip(power, *self.sizes))
        return float(np.clip(beyond**_SIZE_EXPONENT, *_SIZE_FACTORS))

    def gas_oil_sfoc(self, load: Array) -> Array:
        """In kg/J, before the factor for size."""
        return np.interp(load, list(self.sfoc), list(self.sfoc.values())) * GRAMS_PER_KWH


TWO_STROKE = EngineClass(
    name="two_stroke",
    shop_test="propeller_law",
    sfoc={x: 165 * (0.455 * x * x - 0.71 * x + 1.28) for x in (0.25, 0.5, 0.75, 1.0)},
    fuel_source="Fourth IMO GHG Study, 2020; its base of 165 g/kWh is unconfirmed",
    sizes=(8e6, 40e6),
    friction=0.05,
    air_side=(
        AirSide(0.5 ** (1 / 3), 0.5, 9.63, 255, 2.1),
        AirSide(0.75 ** (1 / 3), 0.75, 9.03, 234, 3.0),
        AirSide(1, 1.0, 8.42, 245, 3.8),
    ),
    air_source="MAN B&W S65ME-C8.2 and S80ME-C7 project guides; the 245 °C is unconfirmed",
    idle_air=0.1,
    cylinders=Cylinders(1, 19e5, 8.5, 4.0, 14),
    unboosted_load=0.4,
    turbo_lag=10.0,
    genset_inertia=2.0,
    inertia=0.3,
    min_speed=0.25,
    min_speed_with_fixed_pitch=0.25,
    envelope={**{n: round(n * n / 0.967, 3) for n in (0.25, 0.4, 0.6, 0.8, 0.967)}, 1.0: 1.0},
    limits_source="MAN's load diagram; the least speed is assumed",
    max_speed=1.05,  # MAN's load diagram, in Basic Principles of Ship Propulsion.
)
MEDIUM_SPEED = EngineClass(
    name="medium_speed",
    shop_test="constant_speed",
    sfoc={0.25: 210, 0.5: 197, 0.75: 190, 1.0: 186},
    fuel_source="MAN L32/40 project guide, 2016",
    sizes=(1e6, 9e6),
    friction=0.09,  # From that guide's idle fuel.
    air_side=(
        AirSide(1, 0.5, 8.32, 353, 2.21),
        AirSide(1, 0.75, 8.13, 307, 3.32),
        AirSide(1, 1.0, 7.32, 322, 4.25),
    ),
    at_reduced_speed=(
        AirSide(600 / 750, 0.5, 9.10, 300, 2.31),
        AirSide(683 / 750, 0.75, 7.09, 365, 3.15),
    ),
    air_source="MAN L32/40 project guide, 2016",
    idle_air=0.27,
    cylinders=Cylinders(2, 24.9e5, 10.0, 1.25, 20),
    unboosted_load=0.35,
    turbo_lag=5.0,
    genset_inertia=1.4,
    genset_inertia_source="the least in the MAN 32/40 project guide",
    inertia=0.8,
    min_speed=0.6,
    min_speed_with_fixed_pitch=0.3,
    envelope={0.3: 0.09, 0.6: 0.36, 0.9: 0.9, 1.0: 1.0},
    limits_source="MAN 32/40 project guide; the envelope is assumed below 90 % speed",
)
HIGH_SPEED = EngineClass(
    name="high_speed",
    shop_test="constant_speed",
    sfoc={0.25: 240, 0.5: 218, 0.75: 211, 1.0: 215},
    fuel_source="after NTNU's measurements on a Scania DC1102 of 280 kW",
    sizes=(280e3, 280e3),
    friction=0.09,
    air_side=(
        AirSide(1, 0.5, 6.9, 410, 1.7),
        AirSide(1, 0.75, 5.8, 480, 2.2),
        AirSide(1, 1.0, 5.2, 545, 2.7),
    ),
    at_reduced_speed=(
        AirSide(0.78, 0.65, 4.7, 540, 1.9),
        AirSide(0.67, 0.4, 4.9, 505, 1.45),
        AirSide(0.44, 0.16, 6.2, 385, 1.1),
    ),
    fuel_at_low_speed=0.915,  # Fitted to those measurements.
    least_air_excess=1.2,  # Sivertsson and Eriksson, 2014.
    air_source="after NTNU's measurements on a Scania DC1102",
    idle_air=0.4,
    cylinders=Cylinders(2, 17.5e5, 10.0, 1.15, 20),
    unboosted_load=0.5,
    turbo_lag=1.5,
    genset_inertia=0.7,
    inertia=0.4,
    min_speed=0.35,
    min_speed_with_fixed_pitch=0.35,
    envelope=MEDIUM_SPEED.envelope,
)
ENGINE_CLASSES = {kind.name: kind for kind in (TWO_STROKE, MEDIUM_SPEED, HIGH_SPEED)}


def class_by_rating(power: float, speed: float) -> EngineClass:
    """Large engines below 300 rpm are two-strokes; small ones and those above 1200 rpm are fast."""
    rpm = round(speed / RPM, 3)
    if rpm < 300:
        return TWO_STROKE if power >= 1.5e6 else MEDIUM_SPEED
    return HIGH_SPEED if rpm > 1200 or power < 400e3 else MEDIUM_SPEED


def exhaust_by_load(
    load: Array, fuel: Array, tested_fuel: Any, air: Array, temperature: Array, idle_air: float
) -> tuple[Array, Array]:
    """The air flow per rated power and the exhaust's temperature, from a shop test's two curves.

    `fuel` is burnt at `load`, and the function `tested_fuel` gives the test's at any load. Below
    the curves the air falls to `idle_air` of that at full load, as the 1.5th power of the load,
    and the exhaust keeps its share of the fuel's heat (both assumed).
    """

    def flow(x: Array) -> Array:
        first, at_first = air[0, 0], air[0, 0] * air[0, 1]
        idle = min(idle_air * np.interp(1, *air.T), at_first)
        light = idle + (at_first - idle) * (np.maximum(x, 0) / first) ** 1.5
        return np.where(x < first, light, x * np.interp(x, *air.T))

    tested = np.maximum(load, temperature[0, 0])
    rise = np.interp(tested, *temperature.T) - ISO_TEMPERATURE
    rise = rise * fuel / tested_fuel(tested) * flow(tested) / flow(load)
    return flow(load), ISO_TEMPERATURE + rise
