"""Of all the ways in which thrusters can balance a load, the one that takes least power."""

from collections.abc import Sequence

import numpy as np

from ....solvers.graph.model import Array
from ....solvers.optimise.linear_programme import minimise
from ...vessel.steady.plant import Pool
from .holding import Holding, Unit, Verdict
from .thrust_outline import Span

_WORTH = 2000.0
"""What the whole load is worth, in the power of a way that is known to hold it. The search's slack
is then 0.2 % of that power."""


def least_power(holding: Holding, largest: Verdict, evenly: bool) -> Array:
    """Return each unit's force, ahead and to starboard, for a load that can be held.

    With `evenly`, no unit's effort is above the load's share of the largest that can be held.
    """
    known = largest.forces / largest.multiple
    if not holding.load.any():
        return 0 * known
    pairs = zip(holding.units, known, strict=True)
    power = sum(unit.power_at(force) - unit.powers[0] for unit, force in pairs)
    most = min((1 + 1e-6) / largest.multiple, 1) if evenly else 1
    search = _LeastPower(holding.load, holding.units, holding.pools, most, max(power, 1))
    found = search.largest(largest.spans if evenly else None)
    missed = np.abs(holding.sum_of(found.forces) + holding.load) / holding.scale
    return found.forces if missed.max() < 1e-8 else known


class _LeastPower(Holding):
    """The same search, for a `multiple` of at most 1 from which the power's cost is taken off."""

    def __init__(
        self, load: Array, units: Sequence[Unit], pools: Sequence[Pool], most: float, power: float
    ) -> None:
        super().__init__(load, units, pools)
        self._most, self._price = most, 1 / power

    def _steps_of(self, k: int) -> int:
        return len(self.units[k].powers) - 1

    def _solve(self, spans: list[Span]) -> tuple[float, Array, Array, Array]:
        cost, matrix, low, high, upper = self._programme(spans)
        cost[0], upper[0], start = -_WORTH, 1, 1
        for k, unit in enumerate(self.units):
            steps = self._steps_of(k)
            own, start = slice(start, start + steps), start + steps
            cost[own] = self._price * steps * np.maximum.accumulate(np.diff(unit.powers))
            upper[own] *= np.clip(steps * self._most - np.arange(steps), 0, 1)
        x, by_bound, by_row = minimise(cost, matrix, low, high, upper)
        return float(-cost @ x / _WORTH), x, by_bound, by_row
