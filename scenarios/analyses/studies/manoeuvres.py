"""A ship's standard manoeuvres, and IMO's criteria for them (resolution MSC.137(76))."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees, pi, radians
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from ....solvers.graph.model import Array
from ...operations.voyage.schema import Speed
from ...reading.fields import number
from ...reading.figures import Figures
from .schema import Study

WHOLE_TURN = radians(540)
"""A turning circle goes on so far, so that its last quarter is steady."""
IMO_LENGTH = 100.0
"""In metres: the criteria are for ships from this length, and all chemical and gas tankers."""


class ManoeuvresStudy(Study):
    """The standard trials of a ship, beside the criteria of IMO's resolution MSC.137(76).

    Each trial is a run of the whole ship, from a steady approach in deep, calm water with no sea
    margin. The shafts keep their orders, but load control still acts, so an engine slows in a turn
    if it must. Whatever goes wrong in a trial is listed at the top. These are the trials, with
    their keys in `--json` and in `figures` from Python:

    - `turning.starboard` and `turning.port` have `advance_m`, `transfer_m`, `tactical_diameter_m`,
      and the steady diameter and speed after 540°. The limits are an advance of 4.5 lengths, and a
      tactical diameter of 5.
    - `zigzag_10` has `initial_turning_m`, `first_overshoot_deg` and `second_overshoot_deg`. The
      limits are 2.5 lengths to turn 10°, and overshoots of 10° and 25°, which rise to 20° and 40°
      as L/V goes from 10 to 30 s.
    - `zigzag_20` has the same, and its limit is a first overshoot of 25°.
    - `crash_stop`, with the helm amidships, has `track_reach_m`, `head_reach_m`,
      `lateral_deviation_m`, `heading_change_deg` and `time_s`. The limit is a track reach of 15
      lengths, though a flag state may allow a very large ship 20.

    A zig-zag's figures are of the one that begins to starboard, and its `port` has those of the
    other. `criteria` takes the worse side. A figure is null if the ship never gets there, as when
    the rudder cannot check a swing, and its criterion is then not met. The plots are
    `turning_circles.png`, `zigzags.png` and `crash_stop.png`.
    """

    ship: Any
    """A vessel's file, its bundled name, or its keys."""
    speed: Speed = None
    """The speed of approach, by default that at 85 % load. IMO asks for at least 90 % of that."""
    loading: str | None = None
    """One of the ship's `loadings`."""
    rudder_angle: Annotated[float | None, number("rad", at_least=radians(5))] = None
    """The helm of the turning circles: by default 35°, or hard over if that is less."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to the ship, such as `ship.rudder.area: 45 m^2`. `--set` takes those keys too."""


@dataclass(frozen=True)
class Track:
    """One trial from its first order, in SI. The ship starts at the origin, heading north."""

    time: Array
    north: Array
    east: Array
    heading: Array
    speed: Array
    helm: Array
    """Positive to turn to starboard."""
    propeller_speed: Array
    thrust: Array
    """Of the first propeller, as is its speed."""

    def at_heading(self, values: Array, heading: float) -> float | None:
        """The value when the ship has first turned so far, if it ever has."""
        turned = self.heading * np.sign(heading)
        if not (k := int(np.argmax(turned >= abs(heading)))):
            return None
        return float(np.interp(abs(heading), turned[k - 1 : k + 1], values[k - 1 : k + 1]))

    @property
    def sailed(self) -> Array:
        return np.append(0, np.cumsum(np.hypot(np.diff(self.north), np.diff(self.east))))


class Turn(Figures):
    """A figure is None if the ship never turns so far."""

    advance_m: float | None
    transfer_m: float | None
    tactical_diameter_m: float | None
    steady_diameter_m: float | None
    steady_speed_m_s: float | None
    time_to_90_s: float | None
    time_to_180_s: float | None


class Turning(Figures):
    rudder_angle_deg: float
    starboard: Turn
    port: Turn


class Zigzag(Figures):
    """An overshoot is None if the rudder never checks that swing."""

    initial_turning_m: float | None
    """The distance sailed until the rudder is first reversed."""
    first_overshoot_deg: float | None
    second_overshoot_deg: float | None


class Zigzags(Zigzag):
    """Its own figures are those of the zig-zag that begins to starboard."""

    port: Zigzag


class Stop(Figures):
    track_reach_m: float
    head_reach_m: float
    lateral_deviation_m: float
    """To starboard, as is the change of heading."""
    heading_change_deg: float
    time_s: float


class Criterion(Figures):
    name: str
    value: float | None
    """The worse of the two sides."""
    limit: float
    unit: str
    passed: bool


class ManoeuvresFigures(Figures):
    length_m: float
    speed_m_s: float
    turning: Turning
    zigzag_10: Zigzags | None
    zigzag_20: Zigzags | None
    """None if the helm cannot be put over so far."""
    crash_stop: Stop | None
    criteria: list[Criterion]
    energy_residual: float
    """The largest of any trial."""
    went_wrong: list[str]
    notices: list[str]


class Sides(NamedTuple):
    """A manoeuvre that begins to each side."""

    starboard: Track
    port: Track


class Tracks(NamedTuple):
    turning: Sides
    zigzags: dict[int, Sides]
    """By their angle in degrees."""
    crash_stop: Track | None


def turn_figures(track: Track, side: int) -> Turn:
    def at(values: Array, heading: float) -> float | None:
        return track.at_heading(values, side * heading)

    ends = at(track.sailed, WHOLE_TURN - pi / 2), at(track.sailed, WHOLE_TURN)
    return Turn(
        advance_m=at(track.north, pi / 2),
        transfer_m=at(side * track.east, pi / 2),
        tactical_diameter_m=at(side * track.east, pi),
        steady_diameter_m=(ends[1] - ends[0]) * 4 / pi if ends[0] and ends[1] else None,
        steady_speed_m_s=at(track.speed, WHOLE_TURN),
        time_to_90_s=at(track.time, pi / 2),
        time_to_180_s=at(track.time, pi),
    )


def zigzag_figures(tracks: Sides, angle: float) -> Zigzags:
    starboard, port = _zigzag(tracks.starboard, angle), _zigzag(tracks.port, -angle)
    return Zigzags(**vars(starboard), port=port)


def _zigzag(track: Track, angle: float) -> Zigzag:
    turned, overshoots, start = track.heading * np.sign(angle), list[float | None](), 0
    for side in (1, -1):
        swing = side * turned[start:]
        peaks = np.flatnonzero((swing[:-1] >= abs(angle)) & (np.diff(swing) < 0))
        overshoots.append(degrees(swing[peaks[0]] - abs(angle)) if len(peaks) else None)
        start += peaks[0] if len(peaks) else len(swing)
    return Zigzag(
        initial_turning_m=track.at_heading(track.sailed, angle),
        first_overshoot_deg=overshoots[0],
        second_overshoot_deg=overshoots[1],
    )


def stop_figures(track: Track) -> Stop:
    return Stop(
        track_reach_m=float(track.sailed[-1]),
        head_reach_m=float(track.north.max()),
        lateral_deviation_m=float(track.east[-1]),
        heading_change_deg=degrees(track.heading[-1]),
        time_s=float(track.time[-1]),
    )


def imo_criteria(
    length: float,
    speed: float,
    turning: Turning,
    zigzags: dict[int, Zigzags],
    stop: Stop | None,
) -> Iterator[Criterion]:
    def held(name: str, limit: float, unit: str, *values: float | None) -> Criterion:
        known = [x / (length if unit == "lengths" else 1) for x in values if x is not None]
        worst = max(known) if len(known) == len(values) else None
        passed = worst is not None and worst <= limit
        return Criterion(name=name, value=worst, limit=limit, unit=unit, passed=passed)

    turns, seconds = (turning.starboard, turning.port), min(max(length / speed, 10), 30)
    yield held("advance", 4.5, "lengths", *(x.advance_m for x in turns))
    yield held("tactical diameter", 5, "lengths", *(x.tactical_diameter_m for x in turns))
    if ten := zigzags.get(10):
        sides = ten, ten.port
        yield held("initial turning", 2.5, "lengths", *(x.initial_turning_m for x in sides))
        first, second = 5 + seconds / 2, 17.5 + 0.75 * seconds
        yield held("10/10 first overshoot", first, "deg", *(x.first_overshoot_deg for x in sides))
        yield held(
            "10/10 second overshoot", second, "deg", *(x.second_overshoot_deg for x in sides)
        )
    if twenty := zigzags.get(20):
        overshoots = (x.first_overshoot_deg for x in (twenty, twenty.port))
        yield held("20/20 first overshoot", 25, "deg", *overshoots)
    yield held("track reach", 15, "lengths", stop.track_reach_m if stop else None)
