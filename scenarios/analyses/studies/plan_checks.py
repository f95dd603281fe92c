"""Two other ways to find the best operation, by which ours is checked.

They are those of Jaurola et al. (J. Marine Science and Technology, 2019), on our own equations.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial

import numpy as np
from scipy.optimize import minimize

from ....solvers.graph.model import Array
from ...vessel.steady.balances import Problem
from ...vessel.steady.search import FEASIBLE, objective

_LOAD_STEPS, _SPEED_STEPS = 501, 61
_MOST_POINTS = 200_000
_STARTS = (0.1, 0.5, 0.9)


def grid_of(problem: Problem, most: int, held: Mapping[int, float] | None = None) -> Array:
    """Return points with loads in steps of 0.2 %, or coarser if they would be over `most`.

    The axes that are `held` have that one value.
    """
    held, counts = held or {}, np.full(problem.size, float(_LOAD_STEPS))
    if (free := problem.size - len(held)) > 1:
        counts[problem.speed_axes], counts[[*held]] = _SPEED_STEPS, 1
        counts *= min(most / counts.prod(), 1) ** (1 / free)
    axes = [
        np.array([held[k]]) if k in held else np.linspace(0, 1, max(round(count), 2))
        for k, count in enumerate(counts)
    ]
    return np.stack(np.meshgrid(*axes), -1).reshape(-1, len(axes)) if axes else np.zeros((1, 0))


def exhaustive(problem: Problem, battery: float) -> float:
    """The least cost on a grid, with loads in steps of 0.2 %; coarser beyond two choices."""
    points = grid_of(problem, _MOST_POINTS)
    return min(
        _least_legal(problem, part, battery)
        for part in np.array_split(points, len(points) // 4000 + 1)
    )


def cobyla(problem: Problem, battery: float) -> float:
    """The least cost that COBYLA finds from three starts, among its answers that are legal."""
    if not problem.size:
        return exhaustive(problem, battery)

    @lru_cache(maxsize=1)
    def values(point: tuple[float, ...]) -> Array:
        state = problem.evaluate(np.clip([point], 0, 1), battery)
        return np.hstack([objective(problem, state), *state.margins.values()])

    solve = partial(
        minimize,
        lambda x: values(tuple(x))[0],
        method="COBYLA",
        bounds=[(0, 1)] * problem.size,
        constraints={"type": "ineq", "fun": lambda x: values(tuple(x))[1:]},
        options={"rhobeg": 0.2, "tol": 1e-5, "maxiter": 150},
    )
    answers = [solve(np.full(problem.size, start)).x for start in _STARTS]
    return _least_legal(problem, np.clip(answers, 0, 1), battery)


def _least_legal(problem: Problem, points: Array, battery: float) -> float:
    state = problem.evaluate(points, battery)
    return float(np.where(state.violation <= FEASIBLE, state.cost, np.inf).min())


CHECKS: dict[str, Callable[[Problem, float], float]] = {"exhaustive": exhaustive, "cobyla": cobyla}
