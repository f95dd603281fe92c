"""One kind of weather in the cells near a route, which is all that is read and all that is kept.

The grid must be even in latitude and longitude. It may run either way, from 0° or from −180°, and
across Greenwich or the date line, and its values may be packed. Between cells and times the weather
follows straight lines: wind and current as vectors, and a sea's period and direction weighted by
its height. A cell with no value, as on land, takes that of the nearest one within 0.5° or two
cells, whichever is more, but at most 40 cells away. A leg in port has the file's wind, but no sea
and no current.

Only the cells around the track are read, up to 5 km aside, for one and a half times the voyage's
time. The result holds those, to a part in 2,000, so it runs again without the files or the extra
`netcdf`, also at another speed. For another route, name the file again with `--set`. A ship that
drifts out of those cells meets the weather of the nearest, and the notices say so. A run that
outlasts the file fails there.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....components.environment.weather_field import SEA_KINDS
from ....solvers.graph.model import Array
from .kinds import Source
from .mesh import Indices, Mesh


@dataclass(eq=False)
class Corridor:
    """Places are in degrees, and times in seconds since 1970."""

    kind: str
    mesh: Mesh
    times: Array
    """All that the file has."""
    source: Source | None
    """None if it comes from a result, and so cannot grow."""
    cells: Indices
    """Those that it holds, rising."""
    steps: range
    """The times that it holds."""
    values: NDArray[np.float16]
    """By cell, time and channel, to a part in 2,000. NaN is missing."""

    @classmethod
    def empty(cls, source: Source) -> "Corridor":
        values = np.zeros((0, 0, 4 if source.kind in SEA_KINDS else 2), np.float16)
        first, cells = source.first, np.zeros(0, np.int64)
        return cls(source.kind, first.mesh, first.times, source, cells, range(0), values)

    @property
    def held_times(self) -> Array:
        return self.times[self.steps.start : self.steps.stop]

    def cover(self, cells: Indices, start: float, end: float) -> None:
        """Read what it lacks of these cells, up to `end`. `start` is always the same."""
        if not self.source:
            return
        first = max(int(np.searchsorted(self.times, start, "right")) - 1, 0)
        stop = min(max(int(np.searchsorted(self.times, end)), first) + 1, len(self.times))
        if later := range(max(self.steps.stop, first), stop):
            more = np.zeros((0, len(later), self.values.shape[2]), np.float16)
            more = self._read(self.cells, later) if len(self.cells) else more
            self.values, self.steps = np.concatenate([self.values, more], 1), range(first, stop)
        if len(new := np.setdiff1d(cells, self.cells)):
            order = np.argsort(cells := np.concatenate([self.cells, new]))
            self.values = np.concatenate([self.values, self._read(new, self.steps)])[order]
            self.cells = cells[order]

    def _read(self, cells: Indices, steps: range) -> NDArray[np.float16]:
        assert self.source
        return self.source.read(cells, steps).astype(np.float16)

    def find(self, cells: Indices) -> tuple[Indices, NDArray[np.bool_]]:
        """Return where each stands among its own, and whether it is there at all."""
        at = np.minimum(np.searchsorted(self.cells, cells), len(self.cells) - 1)
        return at, self.cells[at] == cells

    def at(self, latitude: Array, longitude: Array, time: Array) -> tuple[Array, Array]:
        """Return the channels by place, and the share of each place's weight that has a value.

        Beyond its times and its grid the nearest value holds. With no value, the channels are zero.
        """
        cells, weights = self.mesh.corners(latitude, longitude)
        at, held = self.find(cells)
        step = np.interp(time, self.held_times, np.arange(len(self.steps)))
        before = np.floor(step).astype(int)
        after = np.minimum(before + 1, len(self.steps) - 1)
        values: Any = self.values[at, np.array([before, after])[:, None]].astype(float)
        shares = np.array([1 - (step - before), step - before])[:, None] * weights * held
        shares *= ~np.isnan(values).any(-1)
        known = shares.sum((0, 1))
        total = (shares[..., None] * np.nan_to_num(values)).sum((0, 1))
        return total.T / np.maximum(known, 1e-9), known
