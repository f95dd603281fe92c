"""What a plant costs to run at any speed and thrust, from a few of its own optima."""

from dataclasses import replace
from math import inf

import numpy as np

from ....components.contract import InputError
from ....solvers.graph.model import Array
from ....solvers.optimise.batching import side_by_side
from .legs import Case, LegPlanner

_ROWS, _SCANNED, _SAMPLES, _HALVINGS, _FINE = 7, 9, 7, 6, 120
_LIGHTEST, _HEAVIEST = 0.01, 2.5
"""The thrusts that are tried, over that at the calm's top speed."""


class CostMap:
    """A tow stands in for the weather. Speeds are through the water, and the batteries rest."""

    def __init__(self, planner: LegPlanner, calm: Case, slowest: float, fastest: float) -> None:
        from scipy.interpolate import PchipInterpolator, RegularGridInterpolator

        self._planner, self._calm = planner, calm._replace(sail_share=0.0)
        thrusts = self._thrust(fastest, 0.0) * np.geomspace(_LIGHTEST, _HEAVIEST, _SCANNED)
        fine = np.log(np.geomspace(thrusts[0], thrusts[-1], _FINE))
        tried = np.linspace(min(slowest, fastest / 3), 1.15 * fastest, _ROWS).tolist()
        found = zip(tried, side_by_side(lambda x: self._row(x, thrusts), tried), strict=True)
        rows = {speed: row for speed, row in found if row is not None}
        if len(rows) < 2:
            raise InputError("leaves the plant no choice of speed", "give its legs their speeds")
        self._speeds = np.array(list(rows))
        self._edges = np.exp([row[0, [0, -1]] for row in rows.values()]).T
        speeds = np.linspace(self._speeds[0], self._speeds[-1], _FINE)
        table = PchipInterpolator(self._speeds, [_extended(row, fine) for row in rows.values()])
        self._costs = RegularGridInterpolator(
            (speeds, fine), table(speeds), bounds_error=False, fill_value=None
        )

    def __call__(self, speed: Array, thrust: Array) -> Array:
        """Return the cost rates; infinite where the plant cannot run."""
        least, most = (np.interp(speed, self._speeds, edge) for edge in self._edges)
        legal = (thrust >= least) & (thrust <= most) & (speed <= self._speeds[-1])
        costs = np.full(speed.shape, inf)
        costs[legal] = np.exp(self._costs((speed[legal], np.log(thrust[legal]))))
        return costs

    def _case(self, speed: float, tow: float) -> Case:
        conditions = self._calm.conditions
        pulling = replace(conditions, towing_force=conditions.towing_force + tow)
        return self._calm._replace(speed=speed, conditions=pulling)

    def _thrust(self, speed: float, tow: float) -> float:
        sailing = self._planner.sailing(self._case(speed, tow))
        assert sailing
        return sum(sailing.thrusts)

    def _row(self, speed: float, thrusts: Array) -> Array | None:
        """Return the logarithms of thrusts and their costs, from the least legal to the most."""
        try:
            free = self._thrust(speed, 0.0)
            slope = (self._thrust(speed, abs(free)) - free) / abs(free)
        except InputError:
            return None

        def cost(thrust: float) -> float:
            try:
                found = self._planner.best(self._case(speed, (thrust - free) / slope))
            except InputError:
                return inf
            stored = (
                x.problem.battery_alone * x.problem.energy_price * x.battery for x in found.parts
            )
            return max(found.cost + sum(stored), 1e-300) if found.feasible else inf

        if not len(legal := np.flatnonzero(np.isfinite(list(map(cost, thrusts))))):
            return None
        ends = []
        for inside, outside in ((legal[0], legal[0] - 1), (legal[-1], legal[-1] + 1)):
            good, bad = thrusts[inside], thrusts[np.clip(outside, 0, len(thrusts) - 1)]
            for _ in range(_HALVINGS + 3 * (bad > good)):
                middle = (good + bad) / 2
                good, bad = (middle, bad) if cost(middle) < inf else (good, middle)
            ends.append(good)
        levels = np.linspace(ends[0] ** 0.5, ends[1] ** 0.5, _SAMPLES) ** 2
        levels[[0, -1]] = ends
        points = np.log([(x, rate) for x in np.unique(levels) if (rate := cost(x)) < inf]).T
        return points if points.shape[1] > 1 else None


def _extended(points: Array, at: Array) -> Array:
    """A smooth curve through the points, which goes on straight beyond them."""
    from scipy.interpolate import PchipInterpolator

    x, y = points
    curve, inside = PchipInterpolator(x, y), np.clip(at, x[0], x[-1])
    return np.asarray(curve(inside) + curve(inside, 1) * (at - inside))
