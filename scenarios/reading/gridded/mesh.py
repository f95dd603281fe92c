"""An even grid of latitudes and longitudes, however a file orders them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....components.contract import InputError
from ....solvers.graph.model import Array

Indices = NDArray[np.int64]
_UNEVEN, _EDGE = 0.02, 1e-3
"""In steps: how far a line may lie from its place, and a ship beyond the outermost."""
FINEST = 9e-4
"""In degrees, or 100 m. The cells around a route on a finer grid would not fit in memory."""


@dataclass(frozen=True)
class Mesh:
    """In degrees. Rows run north and columns east; a cell's number is row × columns + column."""

    south: float
    west: float
    row_step: float
    column_step: float
    rows: int
    columns: int

    @classmethod
    def of(cls, latitudes: Array, longitudes: Array) -> tuple["Mesh", Indices, Indices]:
        """Return it, and where each of its rows and columns stands in the file."""
        for name, lines, most in ("latitude", latitudes, 90.001), ("longitude", longitudes, 720):
            for odd in lines[~(np.abs(lines) <= most)][:1]:
                raise InputError(f"it has a {name} of {odd:g}", "give each line's place in degrees")
        rows = np.argsort(latitudes)
        east, columns = np.unique(np.round(longitudes, 5) % 360, return_index=True)
        gaps = np.diff(east, prepend=east[-1] - 360)
        first = (
            int(gaps.argmax())
            if gaps.max() > 1.5 * np.median(gaps[1:] if gaps[1:].size else 0)
            else 0
        )
        east = np.roll(east, -first)
        east = east[0] + (east - east[0]) % 360
        north = latitudes[rows]
        steps = _step(north, "latitude"), _step(east, "longitude")
        mesh = cls(float(north[0]), float(east[0]), *steps, len(north), len(east))
        return mesh, rows, np.roll(columns, -first)

    @property
    def is_global(self) -> bool:
        return abs(self.columns * self.column_step - 360) < self.column_step / 2

    def position(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        """Return the row and the column, with fractions. Longitudes may be of any turn."""
        span = 360 if self.is_global else (self.columns - 1) * self.column_step
        aside = (360 - span) / 2
        east = (longitude - self.west + aside) % 360 - aside
        return (latitude - self.south) / self.row_step, east / self.column_step

    def holds(self, latitude: Array, longitude: Array) -> NDArray[np.bool_]:
        row, column = self.position(latitude, longitude)
        across = self.is_global | ((column > -_EDGE) & (column < self.columns - 1 + _EDGE))
        return np.asarray((row > -_EDGE) & (row < self.rows - 1 + _EDGE) & across)

    def cell(self, row: Any, column: Any) -> Indices:
        """Beyond an edge it is the cell on that edge."""
        column = column % self.columns if self.is_global else np.clip(column, 0, self.columns - 1)
        return np.asarray(np.clip(row, 0, self.rows - 1) * self.columns + column, np.int64)

    def corners(self, latitude: Array, longitude: Array) -> tuple[Indices, Array]:
        """Return the four cells around each place, and their weights, along the first axis."""
        row, column = self.position(latitude, longitude)
        low, left = np.floor(row), np.floor(column)
        up, right = row - low, column - left
        cells = self.cell(low + [[0], [0], [1], [1]], left + [[0], [1], [0], [1]])  # noqa: RUF005
        weights = [(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right]
        return cells, np.array(weights)

    def __str__(self) -> str:
        north = self.south + (self.rows - 1) * self.row_step
        east = self.west + (self.columns - 1) * self.column_step
        along = f"{_angle(self.south, 'NS')} to {_angle(north, 'NS')}"
        across = f" and from {_angle(self.west, 'EW')} eastward to {_angle(east, 'EW')}"
        return along + across * (not self.is_global)


def place_text(latitude: float, longitude: float) -> str:
    return f"{_angle(latitude, 'NS')} {_angle(longitude, 'EW')}"


def _angle(degrees: float, letters: str) -> str:
    degrees = (degrees + 180) % 360 - 180
    return f"{abs(degrees):.2f}°{letters[bool(degrees < 0)]}"


def _step(lines: Array, name: str) -> float:
    if len(lines) < 2:
        raise InputError(
            f"it has one {name} only, so it is no grid",
            "download an area around the route; or, for one place, give the weather as a table",
        )
    step = float(lines[-1] - lines[0]) / (len(lines) - 1)
    if not np.abs(lines - lines[0] - step * np.arange(len(lines))).max() < _UNEVEN * step:
        raise InputError(f"its {name}s are not evenly spaced", "put it on a regular grid")
    if step < FINEST:
        raise InputError(f"its {name}s lie only {step:.2g}° apart", "thin it to 0.001° or more")
    return step
