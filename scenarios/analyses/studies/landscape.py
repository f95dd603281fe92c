"""How the cost of one leg changes around its optimum, in every mode that can meet it.

These are figures 9 and 10 of Jaurola et al. (J. Marine Science and Technology, 2019), for any ship.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import pi

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....solvers.graph.model import Array
from ...operations.voyage.plan import Plan, Planner
from ...vessel.steady.balances import Problem
from ...vessel.steady.commitment import LOADS
from ...vessel.steady.search import FEASIBLE, Operation, best_of_mode, operation
from .plan_checks import grid_of

_BINS, _SPEEDS, _MOST_POINTS = 200, 61, 20_000


@dataclass(frozen=True)
class Path:
    """Legal points of one mode: the powers of its engines and gensets, its propeller's speed, and
    how far its cost is above the optimum's, as a share."""

    mode: str
    engines: Array
    gensets: Array
    rpm: Array
    excess: Array

    def least_along(self, axis: Array) -> "Path":
        """Return its cheapest point in each of many equal steps of one of its own arrays."""
        bins = np.round(_BINS * (axis - axis.min()) / max(np.ptp(axis), 1e-3 * axis.max(), 1e-9))
        order = np.lexsort((self.excess, bins))
        kept = order[np.unique(bins[order], return_index=True)[1]]
        return Path(
            self.mode, *(x[kept] for x in (self.engines, self.gensets, self.rpm, self.excess))
        )


@dataclass(frozen=True)
class FuelMap:
    """The fuel rate by the power of the gensets and that of the engines, in balance or not."""

    engines: Array
    gensets: Array
    fuel_rate: Array


@dataclass(frozen=True)
class Landscape:
    best: Path
    fuel_rate: float
    """Of the optimum."""
    by_power: dict[float | None, list[Path]]
    """At each propeller speed that was asked for; or under None, each mode at its own best."""
    by_speed: list[Path]
    """Empty if no mode may choose its speed."""
    fuel_map: FuelMap | None
    """If the optimum runs one main engine, and gensets."""


def landscape(planner: Planner, plan: Plan, leg: str, speeds: Sequence[float] = ()) -> Landscape:
    """Return that of the leg's longest step, on the island that costs most.

    Batteries keep their planned power. `speeds` are the propellers', in rad/s.
    """
    if not (steps := [step for step in plan.steps if step.stretch.name == leg]):
        legs = dict.fromkeys(step.stretch.name for step in plan.steps)
        raise InputError("is no leg of the voyage", suggest(leg, legs), ("leg",))
    step = max(steps, key=lambda step: step.stretch.duration)
    parts = step.operation.parts
    island, best = max(zip(planner.islands, parts, strict=True), key=lambda pair: pair[1].cost)
    if best.problem.battery_alone or not best.total("fuel_rate"):
        raise InputError("has no fuel to share out", "choose another leg", ("leg",))
    modes = [x for x in island.problems(step.case, island.taking(parts)) if not x.battery_alone]
    whole = step.operation.cost
    held: list[float | None] = [*speeds] or [None]
    by_power = {
        speed and speed * 30 / pi: [
            path for x in modes for path in _at_speed(x, best, whole, speed)
        ]
        for speed in held
    }
    for rpm in (rpm for rpm, paths in by_power.items() if not paths):
        raise InputError(f"no mode can meet the leg at {rpm:g} rpm", "remove it", ("speeds",))
    by_speed = [
        path.least_along(path.rpm)
        for problem in modes
        if problem.speed_axes
        for path in _legal(problem, _in_step(problem), best, whole)
    ]
    [optimum] = _legal(best.problem, best.point[None], best, whole)
    fuel = step.operation.total("fuel_rate")
    return Landscape(optimum, fuel, by_power, by_speed, None if speeds else _fuel_map(best))


def _in_step(problem: Problem) -> Array:
    """Return a grid on which all propellers change their speed together."""
    held = (dict.fromkeys(problem.speed_axes, x) for x in np.linspace(0, 1, _SPEEDS).tolist())
    return np.vstack([grid_of(problem, _MOST_POINTS // _SPEEDS, speeds) for speeds in held])


def _at_speed(
    problem: Problem, best: Operation, whole: float, speed: float | None
) -> Iterator[Path]:
    axes = problem.speed_axes
    if speed is None:
        held = best_of_mode(problem, best.battery).point[axes].tolist()
    else:
        held = []
        for train, mode, curve in problem.trains():
            low, high = problem.speed_range(train, mode, curve)
            wanted = speed / train.top_speeds[mode.gear]
            if not low - 1e-3 <= wanted <= high + 1e-3:
                return
            held += [(wanted - low) / (high - low)] if low < high else []
    points = grid_of(problem, _MOST_POINTS, dict(zip(axes, held, strict=True)))
    for path in _legal(problem, points, best, whole):
        yield path.least_along(path.engines if path.engines.any() else path.gensets)


def _legal(problem: Problem, points: Array, best: Operation, whole: float) -> Iterator[Path]:
    """Yield those of the points that keep every limit, if there are any.

    `whole` is the optimum's cost on all islands together.
    """
    state, zero = problem.evaluate(points, best.battery), np.zeros(len(points))
    if (legal := state.violation + zero <= FEASIBLE).any():
        engines, gensets = (
            sum(
                (state.figures[k]["power"] for k, own in problem.units.items() if own == kind), zero
            )
            for kind in ("engine", "genset")
        )
        turning = (state.figures[train.name]["speed"] for train, _, _ in problem.trains())
        arrays = engines, gensets, next(turning, zero) * 30 / pi, (state.cost - best.cost) / whole
        name = operation(problem, points[legal][0], best.battery).description
        yield Path(name, *(np.asarray(x)[legal] for x in arrays))


def _fuel_map(best: Operation) -> FuelMap | None:
    running = [
        group
        for train, mode, _ in best.problem.trains()
        for group, count in zip(train.engines, mode.engines, strict=True)
        for _ in range(count)
    ]
    if len(running) != 1 or best.mode.gensets is None or best.problem.speed_axes:
        return None
    engine, sets = running[0].engine, best.machinery.gensets[best.mode.gensets]
    speed = np.full(41, best.figures[running[0].names[0]]["speed"])
    powers, loads = np.linspace(0, 1, 41) * engine.most_power(speed), np.linspace(0, 1, 41)
    ordered, rate = best.problem.demand.fuel, engine.steady(speed, powers / speed).fuel_rate
    of_sets = sum(np.interp(loads, LOADS, sets.burns(name, ordered).heat) for name in sets.ratings)
    heat = np.add.outer(of_sets, engine.consumption(rate, ordered).heat)
    fuel = heat * best.burnt.mass / best.burnt.heat  # As a flow of the optimum's own mix of fuels.
    return FuelMap(powers, loads * sum(sets.ratings.values()), fuel)
