"""The keys of a voyage."""

from math import radians
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr

from ....components.contract import Count
from ....components.contract.units import quantity
from ...reading.fields import PartName, Section, like, number, one_of, reader
from ...vessel.common_keys import Switch
from ...vessel.sailing_keys import Trial, Water
from ...vessel.schema import CurrentWeather, Directed
from ..terms import EuPlace, Terms

ORDERS = "shaft_speed", "shaft_power"
PACES = frozenset({"speed", "water_speed", "duration", "arrive_at", *ORDERS})
"""The keys of a leg that tell how fast it is sailed."""
WEATHERVANE = "weathervane"
POLAR = radians(85)
_FAST, _SLOW = 25.0, 1.0
Time = Annotated[float | None, number("s", above=0, at_most=1e9)]
Speed = Annotated[float | None, number("m/s", above=0, at_most=50)]
Factor = Annotated[float | None, number("1", above=-1, at_most=0.8)]


class Place(Section):
    north: Annotated[float | None, number("m")] = None
    east: Annotated[float | None, number("m")] = None
    latitude: Annotated[float | None, number("rad", at_least=-POLAR, at_most=POLAR)] = None
    longitude: Annotated[float | None, number("rad")] = None


class Centre(Section):
    """Of rotation, from midships."""

    x: Annotated[float, number("m")] = 0.0
    y: Annotated[float, number("m")] = 0.0


def _read_heading(given: Any) -> float | str:
    return WEATHERVANE if given == WEATHERVANE else float(quantity(given, "rad"))


class LegWind(Directed):
    speed: Any


class LegWaves(Directed):
    significant_height: Any
    peak_period: Any


class Scatter(Directed):
    """The sea states in which a mode of an operating profile is worked.

    If neither the diagram nor `from` says where the weather comes from, a ship under way meets it
    from all sides alike.
    """

    file: str
    """A scatter diagram, as `keelsim operability` reads it."""
    above: Annotated[float | None, number("m", at_least=0)] = None
    """The mode is worked only in higher waves."""
    up_to: Annotated[float | None, number("m", above=0)] = None
    """The highest waves in which it is worked. Its hours stay as they are."""
    states: Annotated[int | None, like(Count(at_least=2))] = None
    """How many stand for the diagram, of which one is its highest sea. By default 4 on station,
    and under way 12, or 6 from each of three sides."""


class Leg(Water):
    distance: Annotated[float | None, number("m", above=0)] = None
    course: Annotated[float | None, number("rad")] = None
    waypoints: list[Place] = Field(default_factory=list)
    speed: Annotated[float | None, number("m/s", at_least=0, at_most=50)] = None
    water_speed: Speed = None
    shaft_speed: Annotated[float | None, number("rad/s", above=0)] = None
    shaft_power: Annotated[float | None, number("W", above=0)] = None
    track: Annotated[str, one_of("rhumb_line", "great_circle")] = "rhumb_line"
    speed_limit: Speed = None
    duration: Time = None
    share: Annotated[float | None, number("1", above=0, at_most=1)] = None
    """Of a year of 8,760 h, in the place of `duration`, for an operating profile."""
    scatter: Scatter | None = None
    arrive_at: Time = None
    in_port: Switch = False
    on_station: Switch = False
    heading: Annotated[float | str | None, reader(_read_heading)] = None
    centre: Centre = Field(default_factory=Centre)
    shore_power: Switch = True
    sails: Switch = True
    wind: LegWind | None = None
    waves: LegWaves | None = None
    swell: LegWaves | None = None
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
    forces: dict[str, Any] = Field(default_factory=dict)
    heat: Any = None
    cargo: Annotated[float | None, number("kg", at_least=0)] = None
    fuel: str | None = None
    eu: EuPlace = None
    _made: float | None = PrivateAttr(None)

    @property
    def order(self) -> str | None:
        """The key that orders the propellers, if the speed is a result."""
        return next((key for key in ORDERS if getattr(self, key)), None)

    @property
    def mean_speed(self) -> float | None:
        """Over ground. Until an order's is known, one is taken that makes the voyage short."""
        if not self.order:
            return self.speed
        return self._made or (_SLOW if self.duration else _FAST)

    def making(self, speed: float) -> Self:
        """Return a copy whose order is known to give this mean speed."""
        leg = self.model_copy()
        leg._made = speed
        return leg


class Voyage(Terms):
    legs: dict[PartName, Leg]
    profile: Switch = False
    """Whether the legs are the modes of a year. A `share` or a `scatter` says so too."""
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

    @property
    def is_profile(self) -> bool:
        """Whether its legs are the modes of a year, which have no order."""
        return self.profile or any(leg.share or leg.scatter for leg in self.legs.values())
