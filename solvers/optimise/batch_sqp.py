"""Sequential quadratic programming on many small, independent problems at once.

One call of the function serves a step of every problem, so a function on NumPy arrays costs little
more for a thousand than for one. Each step solves a quadratic programme by least distances (Lawson
and Hanson, 1974), with a damped BFGS Hessian and relaxed limits (Powell, 1978). Several lengths of
the step are tried in the same call.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ..graph.model import Array
from .ranking import first_least

Rows = NDArray[np.intp]
Function = Callable[[Rows, Array], Array]
"""For these problems, and points by problem, trial and unknown: the objective and then the margins,
along the last axis. All are of order one, and a legal point has no negative margin."""

SLACK = 1e-8
"""By which a margin may be negative, so that two opposite limits leave room between them."""
_PROBE, _TOLERANCE, _MOST_STEPS = 1e-7, 1e-8, 25
_LENGTHS = np.array([1, 0.5, 0.2, 0.05, 0.01])
_FIRST_CURVATURE = 0.1
_RELAXING = 100.0
"""The cost of leaving the passed limits as they are, where no step could keep them all."""
_ILLEGAL = 1e4
"""What a passed limit adds to the objective, in choosing among all the points that were seen."""
_MOST_FAILURES = 2
"""Steps in a row that gain nothing, as at a kink."""


def minimise_each(function: Function, starts: Array) -> Array:
    """Return the best point found in the unit box from each start: legal, or the least illegal."""
    count, size = starts.shape
    rows, x, best = np.arange(count), starts, starts.copy()
    values, slopes = (k[:, 0] for k in _linearise(function, rows, x[:, None]))
    least = _merit(values, _ILLEGAL, SLACK)
    hessian = np.tile(_FIRST_CURVATURE * np.eye(size), (count, 1, 1))
    penalty, failures = np.zeros(count), np.zeros(count, int)
    for _ in range(_MOST_STEPS):
        step, prices = _step(x, values, slopes, hessian)
        penalty = np.maximum(2 * prices.max(1, initial=0), penalty / 2)
        gain = np.abs(np.einsum("ri,ri->r", slopes[..., 0], step))
        going = (gain > _TOLERANCE) | (_passed(values) > SLACK)
        going &= (failures < _MOST_FAILURES) & (np.abs(step).max(1) > _TOLERANCE / 100)
        if not going.any():
            break
        rows, x, values, slopes, hessian, penalty, failures, step, prices = (
            k[going] for k in (rows, x, values, slopes, hessian, penalty, failures, step, prices)
        )
        trials = np.clip(x[:, None] + _LENGTHS[:, None] * step[:, None], 0, 1)
        found, their_slopes = _linearise(function, rows, trials)

        own, worth = np.arange(len(rows)), _merit(found, _ILLEGAL, SLACK)
        seen = own, worth.argmin(1)
        better = worth[seen] < least[rows]
        best[rows[better]], least[rows[better]] = trials[seen][better], worth[seen][better]

        merits = _merit(found, penalty[:, None])
        taken = own, first_least(merits)
        gains = merits[taken] < _merit(values, penalty) - _TOLERANCE / 10
        change = their_slopes[taken] - slopes
        turn = change[..., 0] - np.einsum("rij,rj->ri", change[..., 1:], prices)
        hessian = _updated(hessian, trials[taken] - x, turn)
        failures = np.where(gains, 0, failures + 1)
        for now, new in ((x, trials), (values, found), (slopes, their_slopes)):
            now[gains] = new[taken][gains]
    return best


def _linearise(function: Function, rows: Rows, points: Array) -> tuple[Array, Array]:
    """Return the values, and their slopes by each unknown from the inside of the box."""
    count, trials, size = points.shape
    probes = np.where(points > 0.5, -_PROBE, _PROBE)
    around = points[:, :, None] + np.eye(size + 1, size, -1) * probes[:, :, None]
    found = function(rows, around.reshape(count, -1, size)).reshape(count, trials, size + 1, -1)
    found = np.clip(found, -1 / _TOLERANCE, 1 / _TOLERANCE)  # A margin may be infinite.
    found[..., 1:] += SLACK
    return found[:, :, 0], (found[:, :, 1:] - found[:, :, :1]) / probes[..., None]


def _passed(values: Array, slack: float = 0.0) -> Array:
    return np.asarray(np.maximum(-slack - values[..., 1:], 0).sum(-1))


def _merit(values: Array, penalty: Array | float, slack: float = 0.0) -> Array:
    return values[..., 0] + penalty * _passed(values, slack)


def _step(x: Array, values: Array, slopes: Array, hessian: Array) -> tuple[Array, Array]:
    """Return the step that the quadratic programme gives, and the price of each limit.

    With the unknowns scaled so that the Hessian is the identity, the step is the legal one nearest
    to Newton's. A further unknown relaxes the limits that are passed.
    """
    from scipy.optimize import nnls

    (count, size), margins = x.shape, values[:, 1:]
    curvatures, axes = np.linalg.eigh(hessian)
    scaling = axes / np.sqrt(np.maximum(curvatures, _TOLERANCE))[:, None]
    newton = -np.einsum("rij,rkj,rk->ri", scaling, scaling, slopes[..., 0])
    box = np.broadcast_to(np.hstack([np.eye(size), -np.eye(size)]), (count, size, 2 * size))
    normals, room = np.concatenate([slopes[..., 1:], box], 2), np.hstack([margins, x, 1 - x])
    relaxed = np.maximum(-room, 0) / np.sqrt(_RELAXING)
    short = -room - np.einsum("rij,ri->rj", normals, newton)
    matrix = np.concatenate([scaling.mT @ normals, relaxed[:, None], short[:, None]], 1)
    sizes = np.maximum(np.linalg.norm(matrix, axis=1), _TOLERANCE)
    matrix /= sizes[:, None]
    weights, target = np.zeros_like(room), np.eye(size + 2)[-1]
    for row in np.flatnonzero((short > 0).any(1)).tolist():
        with suppress(RuntimeError):  # It did not settle. Newton's step is then tried, in the box.
            weights[row] = nnls(matrix[row], target)[0]
    reached = np.einsum("rij,rj->ri", matrix, weights)
    rest = np.maximum(1 - reached[:, -1:], _TOLERANCE**2)
    step = newton + np.einsum("rij,rj->ri", scaling, reached[:, :size] / rest)
    return step, (weights / sizes / rest)[:, : margins.shape[1]]


def _updated(hessian: Array, move: Array, turn: Array) -> Array:
    """Return the Hessian after a move, over which the Lagrangian's slope changed by `turn`."""
    foreseen = np.einsum("rij,rj->ri", hessian, move)
    expected = np.maximum((move * foreseen).sum(1), _TOLERANCE**4)
    met = (move * turn).sum(1)
    trusted = 0.8 * expected / np.maximum(expected - met, 0.8 * expected)
    turn = foreseen + trusted[:, None] * (turn - foreseen)
    met = np.maximum(met, 0.2 * expected)
    added, removed = turn / np.sqrt(met)[:, None], foreseen / np.sqrt(expected)[:, None]
    return np.asarray(
        hessian + added[:, :, None] * added[:, None] - removed[:, :, None] * removed[:, None]
    )
