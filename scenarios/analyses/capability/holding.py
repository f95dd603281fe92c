"""Whether thrusters can balance a steady load, and what stops them if they cannot.

What one thruster can give is a polygon that is star-shaped about zero, but not convex: sectors and
losses cut into it. A linear programme finds the largest multiple of the load that the polygons'
convex hulls can balance. Where its answer lies outside a polygon, that polygon is cut in two and
both halves are searched, so the verdict is exact for the polygons.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ....solvers.graph.model import Array
from ....solvers.optimise.linear_programme import minimise
from ...vessel.steady.plant import Pool
from .thrust_outline import Outline, Span

_LARGEST_MULTIPLE = 1000.0
_SLACK = 1e-6
_NOTABLE = 0.25
"""A limit is named if 1 % more of it gains at least this share of what the best such 1 % gains."""


@dataclass(frozen=True)
class Unit:
    """A thruster that gives `scale` times its outline at full effort.

    `powers` is what it takes at even steps of effort, from none to full.
    """

    name: str
    x: float
    y: float
    outline: Outline
    scale: float
    powers: Array

    def use(self, force: Array) -> float:
        """Return the share of its full effort that this force takes."""
        return min(self.outline.effort(force / max(self.scale, 1e-12)), 1.0)

    def power_at(self, force: Array) -> float:
        """Between its steps, power goes with effort to the power of 1.5."""
        steps = np.linspace(0, 1, len(self.powers))
        return float(np.interp(self.use(force) ** 1.5, steps**1.5, self.powers))


@dataclass
class Verdict:
    """`multiple` of the load can be balanced if it `holds`; otherwise no more than that can."""

    holds: bool
    multiple: float
    forces: Array
    """Ahead and to starboard, for each unit, at that multiple."""
    spans: list[Span]
    thrust_gains: Array
    power_gains: Array
    """The multiple's slopes by each unit's full effort, and by each scarce supply's share."""


class Holding:
    """One load on one set of thrusters, whose power the `pools` limit."""

    def __init__(self, load: Array, units: Sequence[Unit], pools: Sequence[Pool]) -> None:
        self.load, self.units, self.pools = load, units, pools
        self._spare: dict[str, float] = {}
        self._weights: dict[str, list[float]] = {}
        """For each pool that can run short: what it has beyond idling, and each unit's weight."""
        for pool in pools:
            weights = [pool.weights.get(unit.name, 0.0) for unit in units]
            idle, full = (
                sum(w * unit.powers[k] for w, unit in zip(weights, units, strict=True))
                for k in (0, -1)
            )
            if (spare := max(pool.power - idle, 0.0)) < full - idle:
                self._spare[pool.name], self._weights[pool.name] = spare, weights
        self._force = max([1.0, *(unit.scale * unit.outline.reach for unit in units)])
        self._arm = max([1.0, *(float(np.hypot(unit.x, unit.y)) for unit in units)])
        self.scale = self._force * np.array([1, 1, self._arm])
        """The size of the forces and the moment that one unit can give."""
        self._scaled_load = load / self.scale
        self._rows = 3 + len(units) + len(self._spare)
        self._thrusts = [self._thrust_columns(k) for k in range(len(units))]

    @cached_property
    def _efforts(self) -> list[tuple[Array, Array]]:
        return [self._effort_columns(k) for k in range(len(self.units))]

    def holds_easily(self, hint: Array | None = None) -> bool:
        """A test that costs far less than `check`, but may miss a way to hold.

        It asks non-negative least squares for a balance with the same most effort for all units,
        in the directions around those of `hint`.
        """
        from scipy.optimize import nnls

        units, count = self.units, len(self.units)
        if hint is None or not count:
            return not self.load.any()
        most = 1.0
        for name, spare in self._spare.items():
            pairs = zip(self._weights[name], units, strict=True)
            powers = sum(
                weight * (unit.powers - unit.powers[0]) for weight, unit in pairs if weight
            )
            most = min(most, np.interp(spare, powers, np.linspace(0, 1, np.size(powers))))
        spans = [unit.outline.span_around(force) for unit, force in zip(units, hint, strict=True)]
        slacks = np.eye(self._rows, count, -3)
        matrix = np.hstack([*self._corner_columns(spans), slacks])[: 3 + count]
        wanted = np.concatenate([-self._scaled_load, np.full(count, most)])
        try:
            weights = nnls(matrix, wanted)[0]
        except RuntimeError:
            return False
        return bool(np.abs(matrix @ weights - wanted).max() < 1e-9)

    def check(self, hint: Array | None = None) -> Verdict:
        """Stop at the first way to hold. `hint` is forces that held a similar load."""
        if hint is not None and len(hint):
            spans = [u.outline.span_around(f) for u, f in zip(self.units, hint, strict=True)]
            if (verdict := self._relax(spans)[0]).holds:
                return verdict
        return self._search(1.0, first=True)

    def largest(self, within: list[Span] | None = None) -> Verdict:
        """With the largest multiple of the load that can be balanced, perhaps within some spans."""
        return self._search(0.0, first=False, within=within)

    def sum_of(self, forces: Array) -> Array:
        """Return the force and the moment of the units' forces."""
        x, y = np.reshape([(unit.x, unit.y) for unit in self.units], (-1, 2)).T
        return np.array([*forces.sum(axis=0), x @ forces[:, 1] - y @ forces[:, 0]])

    def most_multiple(self) -> float:
        """Return a quick bound on the largest multiple, for which no sector is forbidden."""
        return self._relax([unit.outline.whole for unit in self.units])[0].multiple

    def limits(self, verdict: Verdict) -> tuple[list[str], list[str]]:
        """The thrusters and the supplies that would raise the multiple most if they were larger."""
        powered = [self._is_powered(k) for k in range(len(self.units))]
        by_thrust, by_power = verdict.thrust_gains * powered, verdict.power_gains
        least = max(_NOTABLE * max([0.0, *by_thrust, *by_power]), _SLACK)
        prices = zip(self.units, by_thrust, strict=True)
        shadows = zip(self._spare, by_power, strict=True)
        return (
            [unit.name for unit, price in prices if price > least],
            [name for name, price in shadows if price > least or not self._spare[name]],
        )

    def _search(self, wanted: float, first: bool, within: list[Span] | None = None) -> Verdict:
        """Branch and bound, depth first, among the ways that reach `wanted`."""
        waiting = [within or [unit.outline.whole for unit in self.units]]
        best: Verdict | None = None
        while waiting:
            verdict, weights = self._relax(waiting.pop())
            if verdict.multiple >= wanted and (halves := self._halves(verdict, weights)):
                waiting += halves
                continue
            if best is None or verdict.multiple > (best.multiple if first else wanted):
                best = verdict
            if first and verdict.holds:
                break
            wanted = wanted if first else best.multiple + _SLACK
        assert best
        return best

    def _halves(self, verdict: Verdict, weights: list[Array]) -> list[list[Span]]:
        """Cut the outline that the answer oversteps most. The likelier half comes last."""
        worst, halves = _SLACK, []
        for k, unit in enumerate(self.units):
            force, span = verdict.forces[k], verdict.spans[k]
            excess = min(unit.outline.effort(force / max(unit.scale, 1e-12)), 2) - weights[k].sum()
            if excess > worst and (parts := unit.outline.halves(span, weights[k], force)):
                worst = excess
                halves = [[*verdict.spans[:k], part, *verdict.spans[k + 1 :]] for part in parts]
        return halves

    def _relax(self, spans: list[Span]) -> tuple[Verdict, list[Array]]:
        """The answer over the convex hull of each span, and the weights of its corners."""
        multiple, x, by_bound, by_row = self._solve(spans)
        ends = len(x) - np.cumsum([0, *(end - start for start, end in spans[::-1])])[::-1]
        weights = [x[start:end] for start, end in pairwise(ends)]
        forces = [
            unit.scale * weight @ unit.outline.corners[start:end]
            for unit, weight, (start, end) in zip(self.units, weights, spans, strict=True)
        ]
        last_steps = np.cumsum([len(steps) for _, steps in self._efforts], dtype=int)
        gains = by_bound[last_steps], by_row[3 + len(self.units) :]
        return Verdict(multiple >= 1, multiple, np.reshape(forces, (-1, 2)), spans, *gains), weights

    def _solve(self, spans: list[Span]) -> tuple[float, Array, Array, Array]:
        """Return the multiple, and then the programme's answer."""
        x, by_bound, by_row = minimise(*self._programme(spans))
        return float(x[0]), x, by_bound, by_row

    def _programme(self, spans: list[Span]) -> tuple[Array, Array, Array, Array, Array]:
        """Columns: the multiple, each unit's steps of effort, and the weights of its corners.

        Rows: the three balances; weights equal effort, for each unit; each supply's power.
        """
        load = np.zeros((self._rows, 1))
        load[:3, 0] = self._scaled_load
        thrusts = self._corner_columns(spans)
        matrix = np.hstack([load, *(block for block, _ in self._efforts), *thrusts])
        bounded = np.concatenate([[_LARGEST_MULTIPLE], *(steps for _, steps in self._efforts)])
        cost, upper = np.zeros(matrix.shape[1]), np.full(matrix.shape[1], np.inf)
        cost[0], upper[: len(bounded)] = -1, bounded
        high = np.repeat([0.0, 1.0], [3 + len(self.units), len(self._spare)])
        return cost, matrix, np.where(high > 0, -np.inf, 0.0), high, upper

    def _corner_columns(self, spans: list[Span]) -> list[Array]:
        return [block[:, a:b] for block, (a, b) in zip(self._thrusts, spans, strict=True)]

    def _thrust_columns(self, k: int) -> Array:
        unit = self.units[k]
        ahead, abeam = unit.scale / self._force * unit.outline.corners.T
        block = np.zeros((self._rows, len(ahead)))
        block[:3] = ahead, abeam, (unit.x * abeam - unit.y * ahead) / self._arm
        block[3 + k] = 1
        return block

    def _effort_columns(self, k: int) -> tuple[Array, Array]:
        """Power is convex in effort, so the cheap steps are taken first."""
        powers, steps = self.units[k].powers, self._steps_of(k)
        block = np.zeros((self._rows, steps))
        block[3 + k] = -1
        for row, (name, spare) in enumerate(self._spare.items(), 3 + len(self.units)):
            if spare and (weight := self._weights[name][k]):
                block[row] = weight * np.maximum.accumulate(np.diff(powers)) * steps / spare
        return block, np.full(steps, self._is_powered(k) / steps)

    def _steps_of(self, k: int) -> int:
        """One is enough for a unit whose power cannot run short."""
        return len(self.units[k].powers) - 1 if any(x[k] for x in self._weights.values()) else 1

    def _is_powered(self, k: int) -> bool:
        return all(spare or not self._weights[name][k] for name, spare in self._spare.items())
