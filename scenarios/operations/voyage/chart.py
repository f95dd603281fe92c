"""A route on the globe, and the gridded weather that a ship meets along it."""

from collections.abc import Mapping, Sequence
from math import ceil, cos, degrees, radians, sin

import numpy as np

from ....components.contract import InputError
from ....components.contract.maths import NEVER
from ....components.environment.weather_field import LEAST_KNOWN, Patch, as_figures
from ....components.hull.globe import EARTH_RADIUS
from ....solvers.graph.model import Array
from ....solvers.graph.system import Name
from ...reading.gridded.corridor import Corridor
from ...reading.gridded.mesh import Indices, place_text
from ...reading.gridded.weather import KEY, Gridded
from ...reading.tables.dates import date_text
from ...reading.tables.extract import ONLY_USED
from .route import Stretch
from .schema import Leg, Place

_ASIDE, _SPACING = 5000.0, 2000.0
"""In metres: how far from the track cells are read, and the way between two places on it."""
_SAMPLE_TIME, _MOST_SAMPLES = 1200.0, 400
_MORE_TIME, _LEAST_MORE = 1.5, 7200.0
"""Times are read for so many times the voyage's own, and these seconds more, as it may be late."""


def gives_own(leg: Leg, kind: str) -> bool:
    """Whether the grid has no say in this kind of weather. A port has no sea and no current."""
    if kind == "wind":
        return bool(leg.wind)
    own = leg.current or leg.river_current is not None if kind == "current" else leg.waves
    return bool(own or leg.in_port or getattr(leg, kind))


class Chart:
    """`inputs` are those that the grid feeds. Places are in degrees, and times from the start."""

    def __init__(self, inputs: Mapping[Name, Gridded], start: Place, route: Sequence[Stretch]):
        self.inputs, self._route = inputs, route
        self.weather = next(iter(inputs.values())).weather
        self.corridors = {x.kind: self.weather.corridors[x.kind] for x in inputs.values()}
        assert start.latitude is not None
        assert start.longitude is not None
        self._origins = [(degrees(start.latitude), degrees(start.longitude))]
        for number, stretch in enumerate(route[1:]):
            latitude, longitude = self._on_globe(number, *np.array(stretch.origin)[:, None])
            self._origins.append((float(latitude[0]), float(longitude[0])))
        self._cover(*self._track(), route[-1].end)

    def mean(
        self, number: int, start: float, end: float, origin: tuple[float, float], way: float
    ) -> dict[Name, float]:
        """Return the weather on a stretch's course, from `origin`, between these times.

        Wind and waves count by their squares, as their loads do.
        """
        count = min(ceil((end - start) / _SAMPLE_TIME), _MOST_SAMPLES)
        shares, leg = (np.arange(count) + 0.5) / count, self._route[number].leg
        places, times = self._along(number, origin, shares * way), start + shares * (end - start)
        figures = {}
        for kind, corridor in self.corridors.items():
            if gives_own(leg, kind):
                continue
            channels, known = corridor.at(*places, self.weather.start + times)
            if known.min() < 0.999 or self.weather.start + end > corridor.held_times[-1]:
                self._cover(*self._line(number, origin, way), end)
                channels, _ = corridor.at(*places, self.weather.start + times)
            figures[kind] = own = as_figures(kind, list(channels.mean(1, keepdims=True)))
            if kind != "current":
                size = "speed" if kind == "wind" else "significant_height"
                own[size] = np.sqrt(
                    np.mean(as_figures(kind, list(channels))[size] ** 2, keepdims=True)
                )
        return {
            name: float(figures[x.kind][x.figure][0]) for name, x in self.used_on(number).items()
        }

    def used_on(self, number: int) -> dict[Name, Gridded]:
        leg = self._route[number].leg
        return {name: x for name, x in self.inputs.items() if not gives_own(leg, x.kind)}

    def check(self) -> None:
        """Refuse a route that leaves the grid or its dates, at the first place where it does."""
        for number, stretch in enumerate(self._route):
            count = ceil(max(stretch.distance / _SPACING, stretch.duration / _SAMPLE_TIME))
            shares = np.linspace(0, 1, min(count, 100_000) + 1)
            places = self._along(number, stretch.origin, shares * stretch.distance)
            times = self.weather.start + stretch.start + shares * stretch.duration
            found = [
                fault
                for kind, corridor in self.corridors.items()
                if not gives_own(stretch.leg, kind)
                for fault in self._faults(corridor, *places, times)
            ]
            for k, cause, remedy in sorted(found, key=lambda fault: fault[0])[:1]:
                where = place_text(places[0][k], places[1][k])
                when = date_text(60 * round(times[k] / 60))
                opening = f"on the leg '{stretch.name}' the ship is at {where} on {when}"
                raise InputError(f"{opening}, {cause}", remedy, KEY)

    def _faults(
        self, corridor: Corridor, latitude: Array, longitude: Array, times: Array
    ) -> list[tuple[int, str, str]]:
        weather, kind, mesh = self.weather, corridor.kind, corridor.mesh
        what, dates = f"the {kind} in {weather.source}", corridor.times
        own = f"give this part of the route a leg with its own `{kind.replace('swell', 'waves')}`"
        after = np.clip(np.searchsorted(dates, times), 1, len(dates) - 1)
        gaps = (
            (dates[after] - dates[after - 1]) * (times > dates[after - 1]) * (times < dates[after])
        )
        gap = after[gaps.argmax()]
        cells, weights = mesh.corners(latitude, longitude)
        tests = [
            (
                ~mesh.holds(latitude, longitude),
                f"outside the grid of {what}, which reaches from {mesh}",
                f"download a larger area, or {own}",
            ),
            (
                times < dates[0] - 1,
                f"before the first date of {what}, {date_text(dates[0])}",
                "download earlier dates, or choose a later `start_date`",
            ),
            (
                (times > dates[-1] + 1)
                & (not weather.holds_after_end or weather.start > dates[-1]),
                f"after the last date of {what}, {date_text(dates[-1])}",
                "download later dates, start earlier, or add `after_end: hold`",
            ),
            (
                gaps > weather.longest_step(corridor),
                f"in a gap of {what} from {date_text(dates[gap - 1])} to {date_text(dates[gap])}",
                "download those dates, or bridge the gap with `max_gap`",
            ),
            (
                (~corridor.find(cells)[1] * weights).sum(0) > 1e-6,
                f"away from the route for which the result holds {what}",
                ONLY_USED,
            ),
            (
                corridor.at(latitude, longitude, times)[1] < LEAST_KNOWN,
                f"where {what} has no value, nor near by, as over land or ice",
                f"move the route, or {own}",
            ),
        ]
        return [
            (int(failed.argmax()), cause, remedy if corridor.source else ONLY_USED)
            for failed, cause, remedy in tests
            if failed.any()
        ]

    def patch(self, kind: str, duration: float) -> Patch:
        """Return what a run of this duration needs."""
        from scipy.ndimage import distance_transform_edt

        weather, corridor = self.weather, self.corridors[kind]
        mesh, (latitude, longitude) = corridor.mesh, self._track()
        corridor.cover(corridor.cells, weather.start, weather.start + duration)
        row, column = mesh.position(latitude, longitude)
        # The track's own longitudes have no jump, so the box is laid out on those.
        middle = int(mesh.holds(latitude, longitude).argmax())
        west = longitude[middle] - column[middle] * mesh.column_step
        column = (longitude - west) / mesh.column_step
        spare = ceil(degrees(_ASIDE / EARTH_RADIUS) / min(mesh.row_step, mesh.column_step) * 4) + 1
        rows, columns = (
            np.arange(int(x.min()) - spare, int(x.max()) + spare + 1) for x in (row, column)
        )
        at, held = corridor.find(mesh.cell(rows[:, None], columns))
        held &= ((rows >= 0) & (rows < mesh.rows))[:, None]
        held &= mesh.is_global | ((columns >= 0) & (columns < mesh.columns))
        nearest = distance_transform_edt(~held, return_distances=False, return_indices=True)
        corner = mesh.south + rows[0] * mesh.row_step, west + columns[0] * mesh.column_step
        return Patch(
            south=radians(corner[0]),
            west=radians(corner[1]),
            row_step=radians(mesh.row_step),
            column_step=radians(mesh.column_step),
            cells=np.stack([at[tuple(nearest)], held], -1),
            times=corridor.held_times - weather.start,
            values=corridor.values,
            last_time=NEVER if weather.holds_after_end else corridor.times[-1] - weather.start + 1,
        )

    def _on_globe(self, number: int, north: Array, east: Array) -> tuple[Array, Array]:
        """Along the rhumb line from a stretch's origin. Longitudes go on past the date line."""
        (latitude, longitude), origin = self._origins[number], self._route[number].origin
        first = radians(latitude)
        rise = np.clip(first + (north - origin[0]) / EARTH_RADIUS, -1.55, 1.55) - first
        stretched = np.arctanh(np.sin(first + rise)) - np.arctanh(sin(first))
        flat = np.abs(rise) < 1e-7
        scale = np.where(flat, 1 / cos(first), stretched / np.where(flat, 1, rise))
        across = (east - origin[1]) / EARTH_RADIUS * scale
        return latitude + np.degrees(rise), longitude + np.degrees(across)

    def _along(self, number: int, origin: tuple[float, float], ways: Array) -> tuple[Array, Array]:
        course = self._route[number].course
        return self._on_globe(
            number, origin[0] + ways * cos(course), origin[1] + ways * sin(course)
        )

    def _line(self, number: int, origin: tuple[float, float], way: float) -> tuple[Array, Array]:
        return self._along(number, origin, np.linspace(0, way, ceil(way / _SPACING) + 1))

    def _track(self) -> tuple[Array, Array]:
        lines = [self._line(k, x.origin, x.distance) for k, x in enumerate(self._route)]
        latitude, longitude = np.concatenate(lines, axis=1)
        return latitude, longitude

    def _cover(self, latitude: Array, longitude: Array, end: float) -> None:
        start = self.weather.start
        for corridor in self.corridors.values():
            due = corridor.steps and corridor.held_times[-1] >= start + end
            until = start + (end if due else _MORE_TIME * end + _LEAST_MORE)
            corridor.cover(_cells_near(corridor, latitude, longitude), start, until)


def _cells_near(corridor: Corridor, latitude: Array, longitude: Array) -> Indices:
    north = degrees(_ASIDE / EARTH_RADIUS)
    east = north / np.cos(np.radians(latitude))
    around = [(latitude + i * north, longitude + j * east) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    return np.unique(corridor.mesh.corners(*np.concatenate(around, axis=1))[0])
