"""The cheapest point of a lattice, where a trial is dear and many points are not allowed.

A smooth surface through the costs found so far says where a cheaper point may lie, and the
neighbours say how likely it is to be allowed. SciPy's differential evolution picks the points
that promise most, a few at a time, so that they can be tried side by side.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import product
from math import inf, prod

import numpy as np

from ..graph.model import Array

Point = tuple[int, ...]
_DOUBT = 0.3
"""How far the surface may be off, over the spread of the costs, a whole range from any trial."""
_FRAMES = 1.0, 0.3, 0.08, 0.02
"""The points of a round are sought within these shares of each range, around the best."""


class LatticeSearch:
    """`sizes` are the numbers of levels along the axes."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self._sizes = np.array(sizes)
        self._free = self._sizes > 1
        self._scale = np.maximum(self._sizes - 1, 1)

    def spread(self, count: int) -> list[Point]:
        """Return the last corner and about so many points that fill the lattice; or all of it."""
        from scipy.stats.qmc import Halton

        if prod(self._sizes.tolist()) <= 2 * count:
            return list(product(*(reversed(range(size)) for size in self._sizes)))
        shares = Halton(len(self._sizes), seed=0).random(count)
        rows = np.vstack([self._sizes - 1, shares * self._sizes]).astype(int)
        return list(dict.fromkeys(map(tuple, rows.tolist())))

    def promising(
        self,
        costs: Mapping[Point, float],
        ruled_out: Collection[Point] = (),
        least_gain: float | None = None,
    ) -> list[Point]:
        """Return the untried points that promise most, given the `costs` of those tried.

        A point is not allowed if its cost is infinite, or if it is `ruled_out`. With a
        `least_gain`, as a share of the best cost, no point is tried merely because it is remote.
        """
        from scipy.optimize import differential_evolution

        allowed = {k: x for k, x in costs.items() if x < inf and k not in ruled_out}
        best = min(allowed, key=allowed.__getitem__)
        surface, spread = self._surface({k: x for k, x in costs.items() if x < inf})
        seen, good = np.array(list(costs)), np.array([k in allowed for k in costs])

        def loss(columns: Array) -> Array:
            points = np.round(columns.T)
            apart = np.linalg.norm((points[:, None] - seen) / self._scale, axis=2)
            nearest, weights = apart.min(axis=1), np.maximum(apart, 1e-9) ** -3
            chance = weights @ good / weights.sum(axis=1)
            gain = allowed[best] - surface(points)
            gain += _DOUBT * spread * nearest if least_gain is None else -least_gain * allowed[best]
            return np.where(nearest > 0, -np.where(gain > 0, chance**2, 1) * gain, 1e3 * spread)

        found = []
        for frame in _FRAMES:
            reach = np.maximum(frame * self._scale, 1)
            low, high = np.maximum(best - reach, 0), np.minimum(best + reach, self._sizes - 1)
            answer = differential_evolution(
                loss, np.column_stack([low - 0.49, high + 0.49]), maxiter=12, popsize=20,
                seed=len(seen), polish=False, vectorized=True, updating="deferred",
            )  # fmt: skip
            if answer.fun < 0:
                found.append(point := tuple(np.round(answer.x).astype(int).tolist()))
                seen, good = np.vstack([seen, point]), np.append(good, False)
        return found

    def _surface(self, costs: dict[Point, float]) -> tuple[Callable[[Array], Array], float]:
        """Return it, and the spread of the costs."""
        from scipy.interpolate import RBFInterpolator

        def scaled(points: Array) -> Array:
            return np.asarray(points / self._scale)[:, self._free]

        known, values = scaled(np.array(list(costs))), np.array(list(costs.values()))
        spans = np.linalg.matrix_rank(known - known[0]) == known.shape[1]
        kernel, degree = ("thin_plate_spline", 1) if spans else ("linear", 0)
        through = RBFInterpolator(known, values, kernel=kernel, degree=degree, smoothing=1e-7)
        spread = max(np.median(values) - values.min(), 0.02 * abs(values.min()), 1e-9)
        return lambda points: through(scaled(points)), float(spread)
