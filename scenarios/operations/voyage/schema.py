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
    """A place on a plane, or on the globe.

    A minute of arc is a nautical mile, so distances are 0.07 % shorter than on a sphere of 6,371
    km.
    """

    north: Annotated[float | None, number("m")] = None
    """Metres north of the origin."""
    east: Annotated[float | None, number("m")] = None
    """Metres east of the origin."""
    latitude: Annotated[float | None, number("rad", at_least=-POLAR, at_most=POLAR)] = None
    """Positive to the north, in the place of `north`."""
    longitude: Annotated[float | None, number("rad")] = None
    """Positive to the east, in the place of `east`."""


class Centre(Section):
    """The point that the DP system holds, and about which it turns the ship, such as a gangway's
    tip.
    """

    x: Annotated[float, number("m")] = 0.0
    """Ahead of midships."""
    y: Annotated[float, number("m")] = 0.0
    """To starboard."""


def _read_heading(given: Any) -> float | str:
    return WEATHERVANE if given == WEATHERVANE else float(quantity(given, "rad"))


class LegWind(Directed):
    """The wind on one leg."""

    speed: Any
    """The hourly mean at a height of 10 m."""


class LegWaves(Directed):
    """A sea on one leg."""

    significant_height: Any
    """The mean height of the highest third of the waves."""
    peak_period: Any
    """The period that holds most energy."""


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
    """One leg of a voyage.

    It has a way, which is a `distance` or `waypoints`, and one of `speed`, `duration` and
    `arrive_at`. Or it has `speed` and `duration`, and no way. What it leaves out is the scenario's
    `weather` or the ship's own figure. The plan takes the mean of a load that varies.
    """

    distance: Annotated[float | None, number("m", above=0)] = None
    """Its length over ground."""
    course: Annotated[float | None, number("rad")] = None
    """Clockwise from north. Without it, the last course holds."""
    waypoints: list[Place] = Field(default_factory=list)
    """The places to pass, or `{file: NAME}`."""
    speed: Annotated[float | None, number("m/s", at_least=0, at_most=50)] = None
    """The speed over ground."""
    water_speed: Speed = None
    """A speed through the water, in the place of `speed`."""
    shaft_speed: Annotated[float | None, number("rad/s", above=0)] = None
    """In the place of `speed`, the speed of a fixed-pitch propeller. With several, it is the mean
    of the largest, and the others give their share of the thrust.
    """
    shaft_power: Annotated[float | None, number("W", above=0)] = None
    """In the place of `speed`, the power that all propellers take together, after gears and
    bearings. With a controllable pitch, the plan chooses the shaft speed and the pitch.
    """
    track: Annotated[str, one_of("rhumb_line", "great_circle")] = "rhumb_line"
    """The line between latitudes and longitudes. A great circle is steered as one rhumb line for
    each degree of longitude, which adds under 0.01 % to the way. One that passes beyond 85° of
    latitude is refused.
    """
    speed_limit: Speed = None
    """The most speed over ground. The ship slows down before the leg begins."""
    duration: Time = None
    """Its time, with that in locks. The ship adds or drops up to 5 % of its speed to keep it."""
    share: Annotated[float | None, number("1", above=0, at_most=1)] = None
    """Of a year of 8,760 h, in the place of `duration`, for an operating profile."""
    scatter: Scatter | None = None
    arrive_at: Time = None
    """When it ends, counted from the start of the lap."""
    in_port: Switch = False
    """The ship arrives, lies moored for `duration`, and is swung to the course on which it will
    leave.
    """
    on_station: Switch = False
    """With a `duration` alone, the DP system holds the point at which the last leg ended. With a
    way, it moves the ship along that track. The speed then rises and falls along ramps, so it is a
    little higher between them.
    """
    heading: Annotated[float | str | None, reader(_read_heading)] = None
    """On station, a direction, or `weathervane` to head where the load has no part abeam. By
    default it is the course.
    """
    centre: Centre = Field(default_factory=Centre)
    shore_power: Switch = True
    """False for a port that has none."""
    sails: Switch = True
    """False keeps the rotor sails stopped."""
    wind: LegWind | None = None
    waves: LegWaves | None = None
    swell: LegWaves | None = None
    current: CurrentWeather | None = None
    river_current: Annotated[float | None, number("m/s", at_least=-10, at_most=10)] = None
    """The current along the course, positive with the ship."""
    locks: Annotated[int, like(Count(at_least=0))] = 0
    """The number of stops in locks, which are evenly spaced."""
    lock_time: Time = None
    """The time in each lock."""
    wake_fraction: Factor = None
    """In the place of the ship's, which only the loading moves."""
    thrust_deduction: Factor = None
    """In the place of the ship's, which only the loading moves."""
    trials: list[Trial] = Field(default_factory=list)
    """Measured points of the resistance, for this leg alone and in its water."""
    margin: Any = None
    """A share that is added to the calm-water resistance."""
    towing_force: Any = None
    """The force of a tow. At `speed: 0` the ship pushes or pulls with that force."""
    loads: dict[str, Any] = Field(default_factory=dict)
    """The power of the ship's electric loads, by name."""
    forces: dict[str, Any] = Field(default_factory=dict)
    """The size of each of the scenario's `forces`, by name."""
    heat: Any = None
    """The demand for heat."""
    cargo: Annotated[float | None, number("kg", at_least=0)] = None
    """Its own cargo, in the place of the voyage's."""
    fuel: str | None = None
    """Changes all that has this fuel as its backup, in the plan and in the run. All else burns its
    own fuel. The legs then govern the fuel, so no event can.
    """
    eu: EuPlace = None
    """Where the leg lies for the EU's rules, in the place of the voyage's `eu`."""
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
    """A voyage, which is first planned and then sailed.

    The run ends when the ship arrives, unless the scenario has a `duration`. If the ship has not
    arrived after 1.5 times the planned time and an hour more, the run fails.
    """

    legs: dict[PartName, Leg]
    """The legs by name and in their order, or `{file: NAME}`."""
    profile: Switch = False
    """Whether the legs are the modes of a year. A `share` or a `scatter` says so too."""
    start: Place = Field(default_factory=Place)
    """Where it starts. By default that is the origin."""
    repeat: Annotated[int, like(Count(at_least=1))] = 1
    """The number of laps of the legs."""
    arrive_at: Time = None
    """When each lap ends, with locks and ports. The plan then chooses the speed of each leg that
    has none.
    """
    round_trip: Switch = False
    """The legs are sailed again in reverse, but for the ports at the far end. They are booked as
    `NAME, back`, and keep what they had, with their `river_current` turned round.
    """
    return_loading: str | None = None
    """The loading of all legs on the way back."""
    return_legs: dict[PartName, Leg] = Field(default_factory=dict)
    """Changes to legs on the way back, by their names on the way out. Any key of a leg may stand
    here, except its way, its `locks` and `in_port`. A new speed or time replaces the old one, and a
    new `cargo` or `loading` replaces both of these.
    """
    keel_clearance: Annotated[float, number("m", at_least=0)] = 0.2
    """The least water under the keel, with the squat (assumed)."""
    objective: Annotated[str, one_of("fuel", "co2", "well_to_wake", "cost")] = "fuel"
    """What the plan makes least. `fuel` is the energy of all fuels, and only `cost` puts a price on
    shore power.
    """
    max_load: Annotated[float, number("1", above=0, at_most=1)] = 0.95
    """The most that a plan asks of any unit, so that the rest is left for control."""
    kept_charge: Annotated[float | None, number("1", at_least=0, at_most=1)] = None
    """Of a battery's charge between `min_charge` and `target_charge`: the share that a plan counts
    on as reserve. It is 50 %; or 100 % where no charge can be spent on one leg and made up on
    another, as in an operating profile, or on a single leg with a `duration` and no way."""
    ramp_time: Annotated[float, number("s", at_least=1)] = 120.0
    """The time from one leg's setpoints to the next's. Between two legs at rest it is 45 s by
    default.
    """
    cargo: Annotated[float, number("kg", at_least=0)] = 0.0
    """The cargo of every leg that has none of its own. It counts in the EEOI, and sets the draught.
    """

    @property
    def is_profile(self) -> bool:
        """Whether its legs are the modes of a year, which have no order."""
        return self.profile or any(leg.share or leg.scatter for leg in self.legs.values())


UNSAILED_LEG = {"distance": "1 nmi", "speed": "1 kn"}
"""For a voyage that only serves to wire a ship under way, and is never planned or sailed."""
