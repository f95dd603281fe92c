"""From the legs as written to straight stretches, each with its course, speed and times."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import pi

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.contract.units import show
from ....solvers.optimise.ranking import least
from ...reading.fields import under
from .reckoning import Reckoning
from .returns import back_name, booked_legs
from .schema import ORDERS, PACES, Leg, Voyage
from .speeds import speed_text

_MOST_STRETCHES = 20_000
_KEPT_IN_A_LOCK = "depth", "canal", "loading", "wind", "loads", "heat", "cargo", "fuel", "eu"
_BY_TIME = [{pace, "duration"} for pace in ("speed", *ORDERS)]
Line = tuple[float, float, tuple[float, float]]
"""A course, a length and an origin."""


@dataclass(frozen=True)
class Stretch:
    name: str
    """Under which it is booked."""
    key: Key
    """Where the leg that it comes from stands in the file."""
    leg: Leg
    lap: int
    course: float
    distance: float
    origin: tuple[float, float]
    duration: float = 0.0
    start: float = 0.0
    paced: bool = False
    """Whether the voyage's arrival time sets its speed."""
    window: tuple[float, float] | None = None
    """For a spell of weather: the times whose mean weather it is planned in."""
    continues: bool = False
    """Whether it is a later spell on the line of the stretch before it."""
    ordered_speed: float = 0.0
    held_by: str = ""
    """The limit that keeps a spell below its `ordered_speed`, in words."""
    by_order: bool = False
    """Whether its shaft speed or power is held, and not its speed."""
    window_way: float | None = None
    """For a spell: the way from its origin, over which its weather is the mean."""
    weather_share: float = 1.0
    """Below 1 in a storm in which no steady headway is possible: how much of it is planned for."""
    positioning: bool = False
    """Whether it is the time in which the DP system brings the ship to the leg's station."""

    @property
    def by_distance(self) -> bool:
        """Whether it ends at a place, and not at a time."""
        return bool(self.leg.distance or self.leg.waypoints) and not self.leg.on_station

    @property
    def stays(self) -> bool:
        """Whether the ship lies at a quay or is held by its DP system."""
        return self.leg.in_port or self.leg.on_station

    @property
    def scheduled(self) -> bool:
        """Whether it has a time to keep, and not a speed."""
        return self.by_distance and self.leg.mean_speed is None and not self.leg.water_speed

    @property
    def end(self) -> float:
        return self.start + self.duration

    @property
    def speed(self) -> float:
        """At which it sails. A track on station is no sailing."""
        return 0.0 if self.leg.on_station else round(self.distance / self.duration, 12)


def stretches(
    voyage: Voyage,
    speeds: Mapping[int, float] | None = None,
    legs: Mapping[str, Leg] | None = None,
) -> list[Stretch]:
    """`speeds` are of the paced stretches, by their number in a lap; by default all are equal.

    `legs` are the booked ones, if their cargo and loading have been worked out.
    """
    legs = legs or booked_legs(voyage)
    _check_voyage(voyage, legs)
    with under("voyage", "start"):
        reckoning = Reckoning(voyage.start)
    found: list[Stretch] = []
    now = 0.0
    for lap in range(voyage.repeat):
        way = list(_way_out(voyage, legs, reckoning, lap))
        if voyage.round_trip:
            way += _way_back(voyage, legs, way, reckoning)
        for stretch in _with_paces(voyage, list(_with_positioning(voyage, way)), speeds):
            found.append(replace(stretch, start=now))
            now += stretch.duration
    return found


def _with_positioning(voyage: Voyage, lap: list[Stretch]) -> Iterator[Stretch]:
    """A station that the ship comes to gets a stretch before it, whose time the plan finds."""
    for number, stretch in enumerate(lap):
        before = lap[number - 1].leg
        there = before.on_station and vars(before.centre) == vars(stretch.leg.centre)
        if stretch.leg.on_station and (number or voyage.repeat > 1) and not there:
            name = f"{stretch.name}, positioning"
            yield replace(stretch, name=name, distance=0.0, duration=1.0, positioning=True)
        yield stretch


def too_strong(current: float, most: float, leg: Leg, limit: str) -> InputError:
    return InputError(
        f"the current of {speed_text(current, leg)} against it is stronger than the ship, which "
        f"makes {speed_text(most, leg)} through the water here, by {limit}",
        "check the current and its sign, or sail faster with more power or less draught",
    )


def _check_voyage(voyage: Voyage, legs: Mapping[str, Leg]) -> None:
    if not voyage.legs:
        raise InputError("there are none", "add one, with distance and speed", ("voyage", "legs"))
    if voyage.is_profile:
        raise InputError(
            "is an operating profile, whose modes have no order, so it cannot be sailed",
            "plan or size it with `keelsim study`; to run one mode, write it as a leg with a "
            "duration and its own weather",
            ("voyage",),
        )
    count = sum((len(leg.waypoints) or 1) + 2 * leg.locks for leg in voyage.legs.values())
    if (count := count * voyage.repeat * (1 + voyage.round_trip)) > _MOST_STRETCHES:
        cause = f"has {count:,} stretches, and the most is {_MOST_STRETCHES:,}"
        raise InputError(cause, "repeat it less often", ("voyage",))
    for name, leg in voyage.legs.items():
        with under("voyage", "legs", name):
            _check_leg(leg, bool(voyage.arrive_at))
    for name in voyage.return_legs:
        with under("voyage", "return_legs", name):
            _check_leg(legs[back_name(name)], bool(voyage.arrive_at))


def _check_leg(leg: Leg, may_be_open: bool) -> None:
    given = leg.model_fields_set
    way, pace = given & {"distance", "waypoints"}, given & PACES
    if stray := sorted(given & {"heading", "centre"}) * (not leg.on_station):
        raise InputError("only a leg on station has one", "add `on_station: true`", (stray[0],))
    if leg.on_station:
        _check_station(leg)
    elif leg.in_port:
        if way or pace != {"duration"} or given & {"towing_force", "locks"}:
            raise InputError("a ship in port lies still", "give this leg a duration alone")
    elif "shore_power" in given:
        raise InputError("there is none at sea", "add `in_port: true`", ("shore_power",))
    elif len(way) > 1 or (leg.waypoints and "course" in given):
        raise InputError("its way is given twice", "give waypoints, or a distance and a course")
    elif not (not may_be_open) <= len(pace) <= 1 if way else pace not in _BY_TIME:
        raise InputError(
            "needs one way to tell how far and how fast",
            "give distance or waypoints, with one of speed, water_speed, shaft_speed, shaft_power, "
            "duration and arrive_at, or with `voyage.arrive_at`; or else a duration with speed, "
            "shaft_speed or shaft_power",
        )
    elif way and leg.speed == 0:
        raise InputError("would never arrive", "to lie still, give a duration", ("speed",))
    elif "waypoints" in way and not leg.waypoints:
        raise InputError("there are none", "add one, with north and east", ("waypoints",))
    if leg.track == "great_circle" and not (
        leg.waypoints and all(place.latitude is not None for place in leg.waypoints)
    ):
        remedy = "give waypoints with latitude and longitude"
        raise InputError("a great circle joins places on the globe", remedy, ("track",))
    if leg.arrive_at and may_be_open:
        raise InputError("the voyage has its own", "remove one of the two", ("arrive_at",))
    if leg.current and leg.river_current is not None:
        raise InputError("stands beside `current`", "give one of the two", ("river_current",))
    if bool(leg.locks) != bool(leg.lock_time) or (leg.locks and not leg.distance):
        raise InputError("needs all three", "give distance, locks and lock_time, the time in each")


def _check_station(leg: Leg) -> None:
    given = leg.model_fields_set
    way, pace = given & {"distance", "waypoints"}, given & PACES
    for key in sorted(given & {"in_port", "shore_power", "locks", "track", "speed_limit"}):
        raise InputError("has no place on station", "remove it, or `on_station`", (key,))
    paces = [{"speed"}, {"duration"}] if way else [{"duration"}, {"speed", "duration"}]
    if pace not in paces or len(way) > 1 or (way and leg.speed == 0):
        raise InputError(
            "needs one way to tell how long it lasts",
            "give a duration; or for a track, a distance or waypoints with a speed or a duration",
        )


def _way_out(
    voyage: Voyage, legs: Mapping[str, Leg], reckoning: Reckoning, lap: int
) -> Iterator[Stretch]:
    elapsed = 0.0
    for name in voyage.legs:
        key = "voyage", "legs", name
        with under(*key):
            way = _along(name, key, legs[name], lap, list(_lines(legs[name], reckoning)), elapsed)
        elapsed += sum(stretch.duration for stretch in way)
        yield from way


def _along(
    name: str, key: Key, leg: Leg, lap: int, lines: list[Line], elapsed: float
) -> list[Stretch]:
    """A leg's stretches, with its locks between them."""
    waiting = leg.locks * (leg.lock_time or 0.0)
    speed = _speed(leg, sum(line[1] for line in lines), elapsed, waiting)
    out = name.removesuffix(back_name("")) if key[-1] != name else name
    locks, found = f"{out}, locks{name.removeprefix(out)}", []
    for number, (course, length, origin) in enumerate(lines):
        if number and leg.lock_time:
            found.append(Stretch(locks, key, _lock(leg), lap, course, 0, origin, leg.lock_time))
        duration = (length / speed if speed else 0.0) if length else leg.duration or 0.0
        stretch = Stretch(name, key, leg, lap, course, length, origin, duration, paced=not duration)
        found.append(replace(stretch, continues=bool(number) and leg.track == "great_circle"))
    return found


def _lock(leg: Leg) -> Leg:
    lock = Leg.model_construct(in_port=True, shore_power=False, duration=leg.lock_time)
    return lock.model_copy(update={field: getattr(leg, field) for field in _KEPT_IN_A_LOCK})


def _lines(leg: Leg, reckoning: Reckoning) -> Iterator[Line]:
    """Locks divide a leg evenly."""
    for position, place in enumerate(leg.waypoints):
        with under("waypoints", position):
            for point in reckoning.great_circle(place) if leg.track == "great_circle" else [place]:
                yield reckoning.sail(*reckoning.line_to(point))
    length = leg.distance or (leg.mean_speed or 0.0) * (leg.duration or 0.0)
    course = reckoning.course if leg.course is None else leg.course
    for _ in range(0 if leg.waypoints else leg.locks + 1):
        yield reckoning.sail(course, length / (leg.locks + 1))


def _speed(leg: Leg, length: float, elapsed: float, waiting: float) -> float | None:
    """Over ground; None if it is left open."""
    if leg.water_speed:
        if (speed := leg.water_speed + (leg.river_current or 0.0)) <= 0:
            raise too_strong(leg.water_speed - speed, leg.water_speed, leg, "its water_speed")
        return speed
    if leg.mean_speed is not None or not (leg.duration or leg.arrive_at):
        return leg.mean_speed
    if leg.arrive_at and leg.arrive_at <= elapsed:
        raise InputError(
            f"the legs before it end only at {show(elapsed / 3600, '1')} h",
            "give a later time, counted from the voyage's start",
            ("arrive_at",),
        )
    if (under_way := (leg.duration or (leg.arrive_at or 0.0) - elapsed) - waiting) <= 0:
        raise InputError("its locks take all of its time", "allow more time", ("lock_time",))
    return length / under_way


def _way_back(
    voyage: Voyage, legs: Mapping[str, Leg], out: list[Stretch], reckoning: Reckoning
) -> list[Stretch]:
    """The same lines in reverse. A leg that keeps its `arrive_at` takes as long as it did."""
    back: list[Stretch] = []
    for name in (name for name in reversed(voyage.legs) if back_name(name) in legs):
        own = [stretch for stretch in reversed(out) if stretch.key[-1] == name]
        lines = [  # A stop keeps the course on which the ship comes to it.
            reckoning.sail(s.course + pi if s.distance else reckoning.course, s.distance)
            for s in own
            if s.name == name
        ]
        leg, changes = legs[back_name(name)], voyage.return_legs.get(name)
        before = out[: out.index(own[-1])]
        if changes and changes.arrive_at:
            before = out + back
        key = "voyage", "return_legs" if changes else "legs", name
        with under(*key):
            elapsed = sum(stretch.duration for stretch in before)
            back += _along(back_name(name), key, leg, own[0].lap, lines, elapsed)
    return back


def _with_paces(
    voyage: Voyage, lap: list[Stretch], speeds: Mapping[int, float] | None
) -> list[Stretch]:
    if not voyage.arrive_at:
        return lap
    length, key = sum(s.distance for s in lap if s.paced), ("voyage", "arrive_at")
    if not length:
        raise InputError("every leg has its own speed or time", "leave out those to be chosen", key)
    if (fixed := sum(stretch.duration for stretch in lap)) >= voyage.arrive_at:
        longest = least(lap, lambda stretch: -stretch.duration).name
        cause = (
            f"ports, locks and legs of fixed speed, such as {longest}, take {fixed / 3600:.2f} h"
        )
        raise InputError(f"cannot be met: {cause}", "allow more time", key)
    even = length / (voyage.arrive_at - fixed)
    return [
        replace(s, duration=s.distance / (speeds[k] if speeds else even)) if s.paced else s
        for k, s in enumerate(lap)
    ]
