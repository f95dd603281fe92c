"""The genetic algorithm against our own search, on the pitch and shaft speed of a whole voyage.

As in eq. 9 and 10 of Tian et al., each leg has two genes, the pitch and the shaft speed, which all
its controllable propellers share. Too little thrust has a penalty, and too much costs its fuel.
Each leg keeps our mode, and our loads of any shaft machines and batteries. The algorithm reads the
cost from fine tables; its answers are then worked out on the equations, as ours is.
"""

import time
from collections.abc import Mapping
from dataclasses import replace
from math import degrees, radians
from typing import Any

import numpy as np

from ...components.propulsion.pitch_angle import pitch_angle_at, pitch_ratio_at
from ...solvers.graph.model import Array
from ...solvers.optimise.genetic import IMPROVED, PLAIN, evolve
from ..operations.voyage.plan import Plan, Step
from ..reading.figures import Figures
from ..vessel.steady.balances import Problem
from ..vessel.steady.demand import PropellerCurve
from ..vessel.steady.machinery import Train
from ..vessel.steady.search import FEASIBLE, Operation, objective

_SPEEDS, _PITCHES, _THRUSTS = 201, 41, 301
"""The points of the tables: of cost by speed and by pitch, and of thrust by each."""
_PENALTY = 5.0
"""In the leg's own cost, for each whole of a thrust or a limit that is missed."""
_LEAST_ANGLE = radians(-10)


class SearchFigures(Figures):
    """One method's time for a run, and what it found from each seed."""

    wall_s: float
    excess: list[float]
    generations: list[int]
    evaluations: list[int]
    least_thrust: list[float]
    """The least of any leg, over what the leg needs."""
    pitch_angles_deg: dict[str, list[float]]
    """By leg, from the design pitch."""
    best_by_generation: list[float]
    """From the first seed, as a share above our cost; so is the population's mean."""
    mean_by_generation: list[float]


class _Leg:
    """The cost of one island's machinery on one step, by its two genes."""

    def __init__(
        self, plan: Plan, step: Step, ours: Operation, designs: Mapping[str, float]
    ) -> None:
        assert step.sailing
        self.name, self._ours, self._designs = step.stretch.name, ours, designs
        self._duration, problem = step.stretch.duration, ours.problem
        names = [train.name for train in plan.trains]
        loadings = zip(step.sailing.thrusts, step.sailing.inflows, strict=True)
        self._loadings = dict(zip(names, loadings, strict=True))
        self._turned = [own for own in problem.trains() if own[0].controllable]
        self.cost = self._duration * (
            ours.cost + problem.battery_alone * problem.energy_price * ours.battery
        )
        self._weight = _PENALTY * max(self.cost, 0.01 * problem.scale * self._duration)

    def tables(self) -> tuple[Array, Array]:
        """Return the cost, and the share of thrust that is missing, by pitch and speed."""
        speeds, fine = np.linspace(0, 1, _SPEEDS), np.linspace(0, 1, _THRUSTS)
        costs = [self._priced(pitch, speeds) for pitch in np.linspace(0, 1, _PITCHES)]
        return np.array(costs), 1 - self.thrust(fine[:, None], fine)

    def exact(self, pitch: float, speed: float) -> float:
        speeds = np.array([speed])
        return float(
            self.with_penalty(self._priced(pitch, speeds), 1 - self.thrust(pitch, speeds))[0]
        )

    def with_penalty(self, cost: Array, missing: Array) -> Array:
        return cost + self._weight * np.maximum(missing, 0)

    def angle(self, pitch: float) -> float:
        train = self._turned[0][0]
        return degrees(pitch_angle_at(self._designs[train.name], self._ratio(train, pitch)))

    def thrust(self, pitch: Any, speed: Array) -> Array:
        """Return the least of the propellers' thrusts, over what each must give."""
        problem, shares = self._ours.problem, []
        for train, mode, curve in self._turned:
            low, high = problem.speed_range(train, mode, replace(curve, speeds=np.zeros(1)))
            turning = (low + (high - low) * speed) * train.top_speeds[mode.gear]
            needed, inflow = self._loadings[train.name]
            turning, ratio = np.broadcast_arrays(turning, self._ratio(train, pitch))
            given = train.propeller.loads(turning, ratio, inflow)[0]
            shares.append(1 + (given - needed) / max(abs(needed), 1.0))
        return np.asarray(np.min(shares, axis=0))

    def _ratio(self, train: Train, gene: Any) -> Any:
        """From 10° below the design pitch, or from zero if our own best is lower, to the most."""
        least = max(pitch_ratio_at(self._designs[train.name], _LEAST_ANGLE), 0.0)
        least *= self._ours.figures[train.name]["pitch_ratio"] > least
        return least + (train.pitches[1] - least) * gene

    def _priced(self, pitch: float, speeds: Array) -> Array:
        """At one pitch, with a penalty beyond the machinery's limits."""
        usual, curves = self._ours.problem, {}
        for train, _, curve in self._turned:
            turning = np.linspace(0, train.top_speeds[0], 4 * _SPEEDS)
            pitches = np.full_like(turning, self._ratio(train, pitch))
            torques = train.propeller.loads(turning, pitches, self._loadings[train.name][1])[1]
            curves[train.name] = PropellerCurve(turning, pitches, torques, curve.levered)
        pairs = zip(usual.machinery.trains, usual.demand.propellers, strict=True)
        demand = replace(usual.demand, propellers=[curves.get(t.name, own) for t, own in pairs])
        problem = Problem(usual.machinery, demand, usual.mode)
        others = np.isin(np.arange(problem.size), problem.speed_axes, invert=True)
        points = np.tile(speeds[:, None], problem.size)
        points[:, others] = np.delete(self._ours.point, usual.speed_axes)
        state = problem.evaluate(points, self._ours.battery)
        cost = self._duration * problem.scale * objective(problem, state)
        return self.with_penalty(cost, state.violation - FEASIBLE)


def compare_searches(
    plan: Plan, designs: Mapping[str, float], seeds: int
) -> dict[str, SearchFigures]:
    """Search the first lap from so many seeds. Each method's costs are as shares above ours."""
    legs = [
        _Leg(plan, step, part, designs)
        for step in plan.steps
        for part in step.operation.parts
        if step.sailing and not step.stretch.lap
        if any(train.controllable for train, _, _ in part.problem.trains())
    ]
    if not legs:
        return {}
    ours, tables = sum(leg.cost for leg in legs), [leg.tables() for leg in legs]
    costs, missing = (np.array(own) for own in zip(*tables, strict=True))

    def cost(points: Array) -> Array:
        genes = points[:, ::2], points[:, 1::2]
        each = zip(legs, _read(costs, *genes).T, _read(missing, *genes).T, strict=True)
        return np.asarray(sum(leg.with_penalty(own, short) for leg, own, short in each))

    found = {}
    for name, method in (("plain GA", PLAIN), ("improved GA", IMPROVED)):
        began = time.perf_counter()
        searches = [evolve(cost, 2 * len(legs), seed, method) for seed in range(seeds)]
        wall = (time.perf_counter() - began) / seeds
        answers = [list(zip(legs, x.point[::2], x.point[1::2], strict=True)) for x in searches]
        best, mean = (searches[0].history / ours - 1).T.tolist()
        found[name] = SearchFigures(
            wall_s=wall,
            excess=[sum(leg.exact(p, n) for leg, p, n in own) / ours - 1 for own in answers],
            generations=[search.generations for search in searches],
            evaluations=[search.evaluations for search in searches],
            least_thrust=[
                min(float(leg.thrust(p, np.array([n]))[0]) for leg, p, n in own) for own in answers
            ],
            pitch_angles_deg={
                leg.name: [leg.angle(own[k][1]) for own in answers] for k, leg in enumerate(legs)
            },
            best_by_generation=best,
            mean_by_generation=mean,
        )
    return found


def _read(tables: Array, pitches: Array, speeds: Array) -> Array:
    """Interpolate each leg's table at its column of genes."""
    from scipy.ndimage import map_coordinates

    count, rows, columns = tables.shape
    legs = np.broadcast_to(np.arange(count), pitches.shape)
    places = [legs, pitches * (rows - 1), speeds * (columns - 1)]
    return np.asarray(map_coordinates(tables, places, order=1, mode="nearest"))
