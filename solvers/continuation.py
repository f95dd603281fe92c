"""Pseudo-transient continuation: implicit Euler steps that grow into Newton's method."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .model import Array

Linearise = Callable[[Array], tuple[Array, Array]]
"""Gives the residual at a point, and its Jacobian."""

_BOLD_STEPS, _CAREFUL_STEPS = 400, 1500
_LONG_STEP = 1e7
_SETTLED, _STILL, _LARGEST_CHANGE = 1e-10, 1e-9, 0.5
"""Of a residual and of two changes, each over its state's size."""


def steady_point(linearise: Linearise, start: Array, scales: Array) -> Array | None:
    """Where dx/dt = residual(x) comes to rest, if it does.

    Unchecked steps are quickest, but can circle among the kinks of limits. Then it starts again,
    and takes only steps over which the linear model held.
    """
    for search in (_boldly, _carefully):
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            if (found := search(linearise, start, scales)) is not None:
                return found
    return None


def _scaled(linear: tuple[Array, Array], size: Array) -> tuple[Array, Array]:
    return linear[0] / size, -linear[1] * (size / size[:, None])


def _boldly(linearise: Linearise, x: Array, scales: Array) -> Array | None:
    length, last, identity = 1.0, np.zeros(len(x)), np.eye(len(x))
    for _ in range(_BOLD_STEPS):
        size = scales + np.abs(x)
        residual, matrix = _scaled(linearise(x), size)
        if not np.isfinite(matrix).all() or not np.isfinite(residual).all():
            break
        if np.abs(residual).max() < _SETTLED:
            return x
        for _ in range(40):
            change = np.linalg.solve(matrix + identity / length, residual)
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


def _carefully(linearise: Linearise, x: Array, scales: Array) -> Array | None:
    """A step stands if Newton's next correction to it would be under half its size."""
    length, linear, identity = 1e-3, linearise(x), np.eye(len(x))
    for _ in range(_CAREFUL_STEPS):
        size = scales + np.abs(x)
        residual, matrix = _scaled(linear, size)
        if np.abs(residual).max() < _SETTLED:
            return x
        inverse = np.linalg.inv(matrix + identity / length)
        change = inverse @ residual
        moved = np.abs(change).max()
        if length == _LONG_STEP and moved < _STILL:
            return x + change * size
        there = linearise(x + change * size)
        correction = np.abs(inverse @ (there[0] / size - change / length)).max()
        if moved <= _LARGEST_CHANGE and correction <= moved / 2 + _STILL:
            x, linear = x + change * size, there
            length = min(length * (4 if correction < moved / 10 else 1.5), _LONG_STEP)
        else:
            length /= 3
    return None
