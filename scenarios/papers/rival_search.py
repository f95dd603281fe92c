"""The genetic algorithms against our own search, on the shaft speeds of a whole voyage.

Each leg keeps its mode, and has one unknown: the speed of its shafts, from which the pitch follows
that gives the thrust. The algorithms read its cost from a fine table; their answers are then
worked out on the equations, as ours is.
"""

import time
from collections.abc import Sequence

import numpy as np

from ...solvers.graph.model import Array
from ...solvers.optimise.genetic import IMPROVED, PLAIN, evolve
from ..reading.figures import Figures
from ..vessel.steady.search import FEASIBLE, Operation

_POINTS, _PENALTY = 2001, 10.0


class SearchFigures(Figures):
    """One method's time for a run, and what it found from each seed."""

    wall_s: float
    excess: list[float]
    generations: list[int]
    evaluations: list[int]


def compare_searches(
    steps: Sequence[tuple[Operation, float]], seeds: int
) -> dict[str, SearchFigures]:
    """`steps` are operations with their durations. Each method's costs are as shares above ours."""
    grid, legs = np.linspace(0, 1, _POINTS), np.arange(len(steps))
    ours = sum(operation.cost * duration for operation, duration in steps)
    tables = np.array([duration * _priced(operation, grid) for operation, duration in steps])

    def cost(points: Array) -> Array:
        place = np.clip(points, 0, 1 - 1e-12) * (_POINTS - 1)
        cell = place.astype(int)
        low, high = tables[legs, cell], tables[legs, cell + 1]
        return np.asarray((low + (place - cell) * (high - low)).sum(-1))

    def exact(point: Array) -> float:
        pairs = zip(steps, point[:, None], strict=True)
        return float(sum(duration * _priced(own, x)[0] for (own, duration), x in pairs) / ours - 1)

    found = {}
    for name, method in (("plain GA", PLAIN), ("improved GA", IMPROVED)):
        began = time.perf_counter()
        searches = [evolve(cost, len(steps), seed, method) for seed in range(seeds)]
        found[name] = SearchFigures(
            wall_s=(time.perf_counter() - began) / seeds,
            excess=[exact(search.point) for search in searches],
            generations=[search.generations for search in searches],
            evaluations=[search.evaluations for search in searches],
        )
    return found


def _priced(operation: Operation, speeds: Array) -> Array:
    """The cost at these speeds, from 0 to 1, with a penalty beyond the limits."""
    problem = operation.problem
    points = np.tile(operation.point, (len(speeds), 1))
    points[:, problem.speed_axes] = speeds[:, None]
    state = problem.evaluate(points, operation.battery)
    beyond = np.maximum(state.violation - FEASIBLE, 0)
    return np.asarray(state.cost + _PENALTY * problem.scale * beyond)
