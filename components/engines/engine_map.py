"""The grid of speed and rack on which an engine's steady states are kept."""

from typing import Any

import numpy as np

from ..contract.maths import Array
from ..contract.tables import Axis, Spline

SPEEDS = np.linspace(0.25, 1.15, 19)
RACKS = np.linspace(0.05, 1.35, 27)
GRID = np.meshgrid(SPEEDS, RACKS, indexing="ij")
_WEIGHTS = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
"""A cubic B-spline's four weights, by power of the place within the cell."""


class EngineMap(Spline):
    """Channels by speed over rated and rack, which can also be read for whole arrays."""

    def __init__(self, samples: Array) -> None:
        super().__init__(samples, *(Axis(x[0], x[1] - x[0]) for x in (SPEEDS, RACKS)))
        grid = self.data.reshape(len(SPEEDS) + 2, len(RACKS) + 2, -1)
        cells = np.lib.stride_tricks.sliding_window_view(grid, (4, 4), axis=(0, 1))
        self._polynomials = (
            (_WEIGHTS @ cells @ _WEIGHTS.T).reshape(-1, self.channels, 4, 4).T.copy()
        )

    def at(self, n: Array | float, rack: Array | float) -> Any:
        """The channels, along a new first axis. It is three times as quick as `__call__`."""
        (row, s), (column, t) = _locate(n, SPEEDS), _locate(rack, RACKS)
        c = self._polynomials.take(row * (len(RACKS) - 1) + column, axis=-1)
        c = ((c[3] * t + c[2]) * t + c[1]) * t + c[0]
        return ((c[3] * s + c[2]) * s + c[1]) * s + c[0]


def _locate(x: Array | float, axis: Array) -> tuple[Any, Any]:
    u = (x - axis[0]) / (axis[1] - axis[0])
    u = np.minimum(np.maximum(u, 0), len(axis) - 1 - 1e-12)
    cell = np.fmax(u, 0).astype(np.intp)
    return cell, u - cell
