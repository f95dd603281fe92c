"""The keys of a voyage."""

from math import radians
from typing import Annotated, Any

from pydantic import Field

from ....components.contract import Count
from ...reading.fields import PartName, Section, like, number, one_of
from ...vessel.common_keys import Switch
from ...vessel.sailing_keys import Trial, Water
from ...vessel.schema import CurrentWeather, Directed
from ..terms import EuPlace, Terms

PACES = frozenset({"speed", "water_speed", "duration", "arrive_at"})
"""The keys of a leg that tell how fast it is sailed."""
_POLAR = radians(85)
Time = Annotated[float | None, number("s", above=0, at_most=1e9)]
Speed = Annotated[float | None, number("m/s", above=0, at_most=50)]
Factor = Annotated[float | None, number("1", above=-1, at_most=0.8)]


class Place(Section):
    north: Annotated[float | None, number("m")] = None
    east: Annotated[float | None, number("m")] = None
    latitude: Annotated[float | None, number("rad", at_least=-_POLAR, at_most=_POLAR)] = None
    longitude: Annotated[float | None, number("rad")] = None


class LegWind(Directed):
    speed: Any


class LegWaves(Directed):
    significant_height: Any
    peak_period: Any


class Leg(Water):
    distance: Annotated[float | None, number("m", above=0)] = None
    course: Annotated[float | None, number("rad")] = None
    waypoints: list[Place] = Field(default_factory=list)
    speed: Annotated[float | None, number("m/s", at_least=0, at_most=50)] = None
    water_speed: Speed = None
    speed_limit: Speed = None
    duration: Time = None
    arrive_at: Time = None
    in_port: Switch = False
    shore_power: Switch = True
    sails: Switch = True
    wind: LegWind | None = None
    waves: LegWaves | None = None
    current: CurrentWeather | None = None
    river_current: Annotated[float | None, number("m/s", at_least=-10, at_most=10)] = None
    locks: Annotated[int, like(Count(at_least=0))] = 0
    lock_time: Time = None
    wake_fraction: Factor = None
    thrust_deduction: Factor = None
    trials: list[Trial] = Field(default_factory=list)
    margin: Any = None
    towing_force: Any = None
    loads: dict[str, Any] = Field(default_factory=dict)
    heat: Any = None
    cargo: Annotated[float | None, number("kg", at_least=0)] = None
    fuel: str | None = None
    eu: EuPlace = None


class Voyage(Terms):
    legs: dict[PartName, Leg]
    start: Place = Field(default_factory=Place)
    repeat: Annotated[int, like(Count(at_least=1))] = 1
    arrive_at: Time = None
    round_trip: Switch = False
    return_loading: str | None = None
    return_legs: dict[PartName, Leg] = Field(default_factory=dict)
    keel_clearance: Annotated[float, number("m", at_least=0)] = 0.2
    objective: Annotated[str, one_of("fuel", "co2", "well_to_wake", "cost")] = "fuel"
    max_load: Annotated[float, number("1", above=0, at_most=1)] = 0.95
    ramp_time: Annotated[float, number("s", at_least=1)] = 120.0
    cargo: Annotated[float, number("kg", at_least=0)] = 0.0
