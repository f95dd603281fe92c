"""Pseudo-transient continuation: implicit Euler steps that grow into Newton's method."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ..graph.model import Array

_BOLD_STEPS, _CAREFUL_STEPS = 400, 1500
_LONG_STEP = 1e7
_SETTLED, _STILL, _LARGEST_CHANGE = 1e-10, 1e-9, 0.5
"""Of a residual and of two changes, each over its state's size."""
_MOST_DENSE = 300
"""More unknowns than this repay importing a sparse solver."""


class Continuation:
    """Finds where dx/dt = f(x) comes to rest.

    `linearise` gives f at a point, followed by the entries of its Jacobian at `places`. These also
    hold the rows and columns of so many `hubs`, which are further unknowns of each step.
    """

    def __init__(
        self,
        linearise: Callable[[Array], Array],
        places: Sequence[tuple[int, int]],
        hubs: int,
        scales: Array,
    ) -> None:
        self._linearise, self._hubs, self._scales = linearise, hubs, scales
        self._rows, self._columns = np.array(places, dtype=int).reshape(-1, 2).T

    def steady_point(self, start: Array) -> Array | None:
        """Unchecked steps are quickest, but can circle among the kinks of limits.

        Then it starts again, and takes only steps over which the linear model held.
        """
        for search in (self._boldly, self._carefully):
            with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
                if (found := search(start)) is not None:
                    return found
        return None

    def least_steady(self, x: Array) -> int:
        with np.errstate(all="ignore"):
            return int(np.abs(self._scaled(x)[1]).argmax())

    def _boldly(self, x: Array) -> Array | None:
        length, last = 1.0, np.zeros(len(x))
        for _ in range(_BOLD_STEPS):
            size, residual, slopes = self._scaled(x)
            if not np.isfinite(slopes).all() or not np.isfinite(residual).all():
                break
            if np.abs(residual).max() < _SETTLED:
                return x
            for _ in range(40):
                change = self._step(slopes, residual, length)
                if np.abs(change).max() <= _LARGEST_CHANGE:
                    break
                length /= 4
            # Steps that swing across a kink would never end: stop halfway, and shorten them.
            if change @ last < -0.5 * (last @ last):
                change, length = change / 2, min(length, 1.0) / 8
            x, last = x + change * size, change
            if length == _LONG_STEP and np.abs(change).max() < _STILL:
                return x
            length = min(length * (16 if np.abs(change).max() < 0.01 else 2), _LONG_STEP)
        return None

    def _carefully(self, x: Array) -> Array | None:
        """A step stands if Newton's next correction to it would be under half its size."""
        length, (size, residual, slopes) = 1e-3, self._scaled(x)
        for _ in range(_CAREFUL_STEPS):
            if np.abs(residual).max() < _SETTLED:
                return x
            change = self._step(slopes, residual, length)
            moved, trial = np.abs(change).max(), x + change * size
            if length == _LONG_STEP and moved < _STILL:
                return trial
            there = self._scaled(trial)
            defect = there[1] * there[0] / size - change / length
            correction = np.abs(self._step(slopes, defect, length)).max()
            if moved <= _LARGEST_CHANGE and correction <= moved / 2 + _STILL:
                x, (size, residual, slopes) = trial, there
                length = min(length * (4 if correction < moved / 10 else 1.5), _LONG_STEP)
            else:
                length /= 3
        return None

    def _scaled(self, x: Array) -> tuple[Array, Array, Array]:
        """Each state's size; and f and its slopes, in those units."""
        linear, size = self._linearise(x), self._scales + np.abs(x)
        units = np.concatenate([size, np.ones(self._hubs)])
        slopes = linear[len(x) :] * units[self._columns] / units[self._rows]
        return size, linear[: len(x)] / size, slopes

    def _step(self, slopes: Array, residual: Array, length: float) -> Array:
        """Solve (I / length − J) change = residual, with the hubs as further unknowns."""
        count = len(residual)
        diagonal = np.repeat([1 / length, 1], [count, self._hubs])
        right = np.concatenate([residual, np.zeros(self._hubs)])
        if len(right) <= _MOST_DENSE:
            matrix = np.diag(diagonal)
            matrix[self._rows, self._columns] -= slopes
            return np.linalg.solve(matrix, right)[:count]
        from scipy import sparse

        jacobian = sparse.csc_array((slopes, (self._rows, self._columns)), (len(right), len(right)))
        try:
            factors = sparse.linalg.splu((sparse.diags_array(diagonal) - jacobian).tocsc())
        except RuntimeError as error:
            raise np.linalg.LinAlgError from error
        return np.asarray(factors.solve(right)[:count])
