"""Where a ship is, by its plan.

It sails on a plane. Between latitudes and longitudes, a line has the course and the length of the
rhumb line, on a sphere where a minute of arc is a nautical mile.
"""

from math import atan2, cos, degrees, hypot, log, pi, radians, remainder, sin, tan

from ....components.contract import InputError
from ....components.hull.globe import EARTH_RADIUS as _RADIUS
from ...reading.tables.positions import Fix, along_great_circle, miles_between
from .schema import POLAR, Place

_HALF_WAY_ROUND = 179.9 * 60
"""In nautical miles."""


class Reckoning:
    """Where the ship is by the plan: on the plane, and if the start says so on the sphere."""

    def __init__(self, start: Place) -> None:
        _check_place(start, optional=True)
        self.north, self.east, self.course = start.north or 0.0, start.east or 0.0, 0.0
        self.globe = None if start.latitude is None else (start.latitude, start.longitude or 0.0)

    def line_to(self, place: Place) -> tuple[float, float]:
        """Its course and length."""
        _check_place(place)
        if place.north is not None and place.east is not None:
            north, east = place.north - self.north, place.east - self.east
        elif self.globe is None:
            raise InputError(
                "has nothing to be measured from", "give `voyage.start` a latitude too"
            )
        else:
            assert place.latitude is not None
            assert place.longitude is not None
            north = _RADIUS * (place.latitude - self.globe[0])
            across = remainder(place.longitude - self.globe[1], 2 * pi)
            east = _RADIUS * across * _parallel(self.globe[0], place.latitude)
        if hypot(north, east) < 1:
            raise InputError("is where the ship already is", "remove it")
        return atan2(east, north), hypot(north, east)

    def great_circle(self, place: Place) -> list[Place]:
        """Return places on the great circle to this one, a degree of longitude apart at most."""
        self.line_to(place)
        assert self.globe
        ends = self.globe, (place.latitude or 0.0, place.longitude or 0.0)
        start, end = (Fix(*map(degrees, angles)) for angles in ends)
        if miles_between(start, end) > _HALF_WAY_ROUND:
            cause = "lies opposite on the globe, so every great circle leads there"
            raise InputError(cause, "add a waypoint between")
        fixes = along_great_circle(start, end)
        if any(abs(fix.latitude) > degrees(POLAR) for fix in fixes):
            cause = f"the great circle to it passes beyond {degrees(POLAR):g}° of latitude"
            raise InputError(cause, "add a waypoint farther from the pole")
        points = (dict(zip(Fix._fields, map(radians, fix), strict=True)) for fix in fixes)
        return [*(Place().model_copy(update=point) for point in points), place]

    def sail(self, course: float, length: float) -> tuple[float, float, tuple[float, float]]:
        """Give the line's course, length and origin."""
        origin, north, east = (self.north, self.east), length * cos(course), length * sin(course)
        self.north, self.east, self.course = self.north + north, self.east + east, course
        if self.globe:
            was, longitude = self.globe
            now = was + north / _RADIUS
            if abs(now) > 0.49 * pi:
                raise InputError("would sail over a pole", "check its course and distance")
            self.globe = now, longitude + east / _RADIUS / _parallel(was, now)
        return course, length, origin


def _check_place(place: Place, optional: bool = False) -> None:
    given = place.given().keys()
    if given not in ({"north", "east"}, {"latitude", "longitude"}) and (given or not optional):
        raise InputError("is no place", "give north and east, or latitude and longitude")


def _parallel(first: float, second: float) -> float:
    """The mean radius of the parallels that a rhumb line crosses, over the sphere's."""
    if abs(second - first) < 1e-9:
        return cos(first)
    return (second - first) / log(tan(pi / 4 + second / 2) / tan(pi / 4 + first / 2))
