"""Newton's method on many small, independent systems at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..graph.model import Array

_PROBE = 1e-6


def solve_each(residuals: Callable[[Any], Any], guess: Any, tolerance: float = 1e-6) -> Array:
    """The roots, with unknowns and residuals along the first axis, and of order one.

    `residuals` must broadcast over a new second axis, so that one call gives the slopes too.
    It raises ArithmeticError if any system fails.
    """
    x = np.array(guess, dtype=float)
    count = len(x)
    probes = _PROBE * np.eye(count, count + 1, 1).reshape(count, count + 1, *[1] * (x.ndim - 1))
    for _ in range(40):
        values = np.moveaxis(np.asarray(residuals(x[:, None] + probes)), (0, 1), (-2, -1))
        slopes = (values[..., 1:] - values[..., :1]) / _PROBE
        step = np.moveaxis(np.linalg.solve(slopes, -values[..., :1])[..., 0], -1, 0)
        size = np.abs(step).max(axis=0)
        x += step / np.maximum(size / 0.5, 1)
        if size.max() ** 2 < tolerance:
            return x
    raise ArithmeticError("Newton's method did not converge")
