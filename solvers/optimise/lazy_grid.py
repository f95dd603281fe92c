"""A table of a costly function, whose points are worked out only where they are needed."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..graph.model import Array


class Spacing(NamedTuple):
    """An axis with points at `origin` and at whole steps from it."""

    step: float
    origin: float = 0.0
    cubic: bool = True
    """Whether it is interpolated through four points, or else through two."""


class LazyGrid:
    """Interpolates between a function's own values, so it has no ends and never extrapolates."""

    def __init__(self, function: Callable[[Array], Array], axes: Sequence[Spacing]) -> None:
        self._axes = axes
        self._steps, self._origins = (np.array([axis[k] for axis in axes]) for k in (0, 1))
        self._offsets = list(product(*(range(-1, 3) if x.cubic else range(2) for x in axes)))
        self._node = cache(lambda node: function(self._origins + self._steps * np.array(node)))
        self._cell = cache(self._corners)

    def _corners(self, cell: tuple[int, ...]) -> Array:
        return np.array([self._node(tuple(np.add(cell, x).tolist())) for x in self._offsets])

    def __call__(self, points: Array) -> Array:
        """Return a row of values for each row of coordinates."""
        places = (points - self._origins) / self._steps
        cells = np.floor(places).astype(int)
        weights = np.ones((len(points), 1))
        for axis, x in zip(self._axes, (places - cells).T, strict=True):
            own = np.column_stack(_lagrange(x) if axis.cubic else (1 - x, x))
            weights = (weights[:, :, None] * own[:, None, :]).reshape(len(points), -1)
        shifted = cells - cells.min(0)
        codes = np.ravel_multi_index(tuple(shifted.T), shifted.max(0) + 1)
        _, first, which = np.unique(codes, return_index=True, return_inverse=True)
        corners = np.array([self._cell(tuple(cell)) for cell in cells[first].tolist()])
        return np.asarray((weights[:, None, :] @ corners[which])[:, 0])


def _lagrange(x: Array) -> tuple[Array, ...]:
    a, b, c, d = x + 1, x, x - 1, x - 2
    return -b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6
