"""A convex cost of thrust, as a marginal cost that is linear between knots."""

from functools import cache
from typing import Any

import casadi
import numpy as np

from ...contract.maths import Array, Value, both, clip

SEGMENTS = 16
KNOTS = np.linspace(0, 1, SEGMENTS + 1) ** 2
"""As shares of the most thrust. They crowd near zero, where a marginal like √T bends most."""
_SAMPLES = np.linspace(0, 1, 8 * SEGMENTS + 1) ** 2
_LEAST_RISE = 2e-3
"""Of the marginal over the whole range, so that even a linear cost has one best thrust."""


def fit_marginals(cost: Any) -> Array:
    """The rising marginals whose integral best fits `cost`, a function of the share of thrust."""
    wanted = cost(_SAMPLES) - cost(0.0)
    widths = np.diff(KNOTS)
    along = np.clip((_SAMPLES[:, None] - KNOTS[:-1]) / widths, 0, 1)
    ramps = widths * along**2 / 2 + np.maximum(_SAMPLES[:, None] - KNOTS[1:], 0)
    basis = np.column_stack([_SAMPLES, ramps])
    least = np.append(0, _LEAST_RISE * wanted[-1] * widths)
    weights = 1 / (np.abs(wanted) + 1e-3 * wanted[-1])
    matrix, right = basis * weights[:, None], (wanted - basis @ least) * weights
    return np.cumsum(_least_squares_above_zero(matrix, right) + least)


def _least_squares_above_zero(matrix: Array, right: Array) -> Any:
    """As SciPy's `nnls`, whose import would add about half a second to a run's start."""
    free = np.linalg.lstsq(matrix, right)[0]
    if free.min() >= 0:
        return free
    sizes, length = np.linalg.norm(matrix, axis=0), np.linalg.norm(right)
    scaled = matrix / sizes
    found = _programme()(h=scaled.T @ scaled, g=-scaled.T @ right / length, lbx=0)["x"]
    return np.maximum(found.full().ravel(), 0) * length / sizes


@cache
def _programme() -> Any:
    pattern = {"h": casadi.Sparsity.dense(SEGMENTS + 1, SEGMENTS + 1)}
    return casadi.conic("fit", "daqp", pattern, {"daqp": {"primal_tol": 1e-12}})


def overshoot(cost: Any) -> tuple[float, float]:
    """The most by which the fit lies above `cost`, as a difference and as a ratio."""
    marginals = fit_marginals(cost).tolist()
    fitted = value_at(marginals, _SAMPLES)[0]
    true = cost(_SAMPLES) - cost(0.0)
    return float(np.max(fitted - true)), float(np.max(fitted[1:] / np.maximum(true[1:], 1e-300)))


def share_at(marginals: list[Value], price: Value) -> tuple[Value, Value]:
    """The share of thrust at which the marginal is `price`, and its slope by price."""
    share, slope = 0, 0
    for k, width in enumerate(np.diff(KNOTS).tolist()):
        steepness = 1 / (marginals[k + 1] - marginals[k])
        along = (price - marginals[k]) * steepness
        share += width * clip(along, 0, 1)
        slope += width * steepness * both(along > 0, along <= 1)
    return share, slope


def value_at(marginals: list[Value], share: Value) -> tuple[Value, Value]:
    """The cost above idling at a share of thrust, and the marginal there."""
    value, marginal = 0, marginals[0]
    for k, width in enumerate(np.diff(KNOTS).tolist()):
        along = clip((share - KNOTS[k]) * (1 / width), 0, 1)
        rise = along * (marginals[k + 1] - marginals[k])
        value += width * along * (marginals[k] + rise / 2)
        marginal += rise
    return value, marginal
