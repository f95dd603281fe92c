"""A convex cost of thrust, as a marginal cost that is linear between knots."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from ...contract.maths import Array, Value, both, clip, floor, minimum, sqrt

SEGMENTS = 16
KNOTS = np.linspace(0, 1, SEGMENTS + 1) ** 2
"""As shares of the most thrust. They crowd near zero, where a marginal like √T bends most."""
_SAMPLES = np.linspace(0, 1, 8 * SEGMENTS + 1) ** 2
_LEAST_RISE = 2e-3
"""Of the marginal over the whole range, so that even a linear cost has one best thrust."""


def fit_marginals(cost: Any) -> Array:
    """The rising marginals whose integral best fits `cost`, a function of the share of thrust."""
    return _fitted(tuple((cost(_SAMPLES) - cost(0.0)).tolist()))


@lru_cache(64)
def _fitted(costs: tuple[float, ...]) -> Array:
    """Like thrusters share one fit."""
    wanted, widths = np.array(costs), np.diff(KNOTS)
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
    marginals = fit_marginals(cost)
    rows = segments(marginals, marginals)
    fitted = value_at(lambda number: list(rows[number.astype(int)].T), _SAMPLES)[0]
    true = cost(_SAMPLES) - cost(0.0)
    return float(np.max(fitted - true)), float(np.max(fitted[1:] / np.maximum(true[1:], 1e-300)))


class _Segment(NamedTuple):
    """From `start`, in shares of the most thrust. Cost and power count from idling."""

    start: Value
    width: Value
    cost: Value
    marginal_cost: Value
    cost_rise: Value
    """Of the marginal, over the segment."""
    power: Value
    marginal_power: Value
    power_rise: Value


Segments = Callable[[Value], list[Value]]
"""Reads a row of `segments` by its number."""


def segments(cost: Array, power: Array) -> Array:
    """The marginals of cost and of power as a table, so that an answer reads only its own part."""
    columns = [KNOTS[:-1], widths := np.diff(KNOTS)]
    for marginals in (cost, power):
        areas = widths * (marginals[:-1] + marginals[1:]) / 2
        columns += [np.cumsum(areas) - areas, marginals[:-1], np.diff(marginals)]
    return np.column_stack(columns)


def share_at(read: Segments, price: Value, power_price: Value) -> tuple[Value, Value]:
    """The share of thrust whose marginal, with its power's, is `price`; and its slope by price."""

    def above(segment: _Segment) -> Value:
        return price - (segment.marginal_cost + power_price * segment.marginal_power)

    number = 0
    for stride in (SEGMENTS // 4, 1):  # The quarter of the curve, and then the quarter of that.
        passed = sum(above(_Segment(*read(number + k * stride))) > 0 for k in (1, 2, 3))
        number += passed * stride
    own = _Segment(*read(number))
    steepness = 1 / (own.cost_rise + power_price * own.power_rise)
    along = above(own) * steepness
    slope = own.width * steepness * both(along > 0, along <= 1)
    return own.start + own.width * clip(along, 0, 1), slope


def value_at(read: Segments, share: Value) -> tuple[Value, Value, Value]:
    """The cost and the power above idling at a share of thrust, and the marginal power there."""
    own = _Segment(*read(minimum(floor(SEGMENTS * sqrt(share)), SEGMENTS - 1)))
    beyond = clip(share - own.start, 0, own.width)
    along = beyond / own.width
    return (
        own.cost + beyond * (own.marginal_cost + along * own.cost_rise / 2),
        own.power + beyond * (own.marginal_power + along * own.power_rise / 2),
        own.marginal_power + along * own.power_rise,
    )
