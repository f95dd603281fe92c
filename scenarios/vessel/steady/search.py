"""The best point of each mode, and the best mode.

Fuel maps have kinks and more than one valley. So each mode is first searched everywhere, by a
cloud of points that closes in on its best one; the modes that come near the best are then finished
by sequential quadratic programming. Problems of one kind, such as one mode on many legs, are
searched together.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ....components.engines.fuel_types import Consumption
from ....solvers.graph.model import Array
from ....solvers.optimise.batch_sqp import Rows, minimise_each
from ....solvers.optimise.ranking import cheapest_legal, first_least, ranked
from .balances import Problem, State
from .demand import Demand, Exhaust
from .limits import Limit
from .machinery import Machinery, Train
from .modes import Mode, describe, modes

FEASIBLE = 1e-6
"""The most by which a legal point may pass its limits."""
EQUAL_MARGIN = 1e-5
"""Limits this near each other bind equally, as the search settles no closer."""
_PENALTY = 10.0
_ROUGH = 0.02
"""The width at which the cloud stops, and how near the best a mode must then be."""
_BINDING = 1e-3
_AT_ONCE = 8000
"""So many points' arrays stay in the processor's cache."""


LimitT = TypeVar("LimitT", bound=Hashable)


@dataclass
class Outcome:
    """What some machinery does at one steady point."""

    description: str
    cost: float
    margins: dict[Limit, float]
    figures: dict[str, dict[str, float]]
    burnt_by: dict[str, Consumption]
    """By unit, in kg/s."""

    @cached_property
    def burnt(self) -> Consumption:
        return Consumption.of(self.burnt_by.values())

    @cached_property
    def violation(self) -> float:
        return -sum(min(margin, 0) for margin in self.margins.values())

    @property
    def feasible(self) -> bool:
        return self.violation <= FEASIBLE

    @property
    def binding(self) -> list[Limit]:
        """The limits that it is at or beyond, the worst first."""
        return binding_limits(self.margins)

    def total(self, quantity: str) -> float:
        return sum(figures.get(quantity, 0.0) for figures in self.figures.values())

    def drawn(self, train: Train) -> float:
        """Return what a thruster's drive takes from its bus."""
        return self.figures.get(f"{train.name}_converter", {}).get("drawn", 0.0)

    def rank(self) -> tuple[float, float]:
        return (0.0 if self.feasible else self.violation), self.cost


@dataclass
class Operation(Outcome):
    """One island's machinery at one point of one mode."""

    problem: Problem
    point: Array
    battery: float
    exhausts: tuple[Exhaust, ...]

    @property
    def mode(self) -> Mode:
        return self.problem.mode

    @property
    def machinery(self) -> Machinery:
        return self.problem.machinery


@dataclass
class PlantOperation(Outcome):
    """The whole plant: an operation for each island."""

    parts: tuple[Operation, ...]

    @classmethod
    def of(cls, parts: Sequence[Operation]) -> "PlantOperation":
        return cls(
            "; ".join(part.description for part in parts),
            sum(part.cost for part in parts),
            {limit: x for part in parts for limit, x in part.margins.items()},
            {name: own for part in parts for name, own in part.figures.items()},
            {name: own for part in parts for name, own in part.burnt_by.items()},
            tuple(parts),
        )

    @property
    def battery_powers(self) -> dict[str, float]:
        """What each battery gives its bus."""
        banks = ((x.machinery.bank, x.battery) for x in self.parts if x.machinery.bank)
        return {k: share * power for bank, power in banks for k, share in bank.shares.items()}

    @property
    def drains(self) -> dict[str, float]:
        """What leaves each battery's store."""
        banks = ((x.machinery.bank, x.battery) for x in self.parts if x.machinery.bank)
        return {k: drain for bank, power in banks for k, drain in bank.drains(power).items()}


def binding_limits(margins: Mapping[LimitT, float]) -> list[LimitT]:
    """Those that are reached or passed, the worst first, and equal ones as they are listed."""
    near = [name for name, margin in margins.items() if margin < _BINDING]
    return ranked(near, margins.__getitem__, EQUAL_MARGIN)


def operation(problem: Problem, point: Array, battery: float = 0.0) -> Operation:
    return _operations([problem], point[None], np.array([battery]))[0]


def _operations(alike: Sequence[Problem], points: Array, batteries: Array) -> list[Operation]:
    first = alike[0]
    state = Problem.stacked(alike).evaluate(points[:, None], batteries[:, None])
    zero = np.zeros((len(alike), 1))

    def rows(columns: Iterable[Any]) -> Iterator[list[float]]:
        yield from np.hstack([zero[:, :0], *(zero + x for x in columns)]).tolist()

    def named(columns: Mapping[Any, Any]) -> Iterator[dict[Any, float]]:
        return (dict(zip(columns, row, strict=True)) for row in rows(columns.values()))

    margins, exhausts = named(state.margins), list(map(rows, state.exhausts))
    figures = {name: named(own) for name, own in state.figures.items()}
    burnt = {name: named(own) for name, own in state.burnt.items()}
    description = describe(first.machinery, first.mode, first.battery_alone)
    each = zip(alike, points, rows([state.cost, state.battery]), strict=True)
    return [
        Operation(
            description,
            cost,
            next(margins),
            {name: next(own) for name, own in figures.items()},
            {name: Consumption(next(own)) for name, own in burnt.items()},
            problem,
            point,
            battery,
            tuple((flow, heat, air) for flow, heat, air in map(next, exhausts)),
        )
        for problem, point, (cost, battery) in each
    ]


def objective(problem: Problem, state: State) -> Any:
    """The cost, scaled. Where the batteries hold the bus alone, their energy has a price."""
    return (
        state.cost + problem.battery_alone * problem.energy_price * state.battery
    ) / problem.scale


def problems(machinery: Machinery, demand: Demand) -> list[Problem]:
    return [Problem(machinery, demand, mode) for mode in modes(machinery, demand)]


def best_operation(candidates: Sequence[Problem], battery: float = 0.0) -> Operation:
    """The cheapest legal one; if there is none, the one that comes nearest."""
    return best_operations([candidates], [battery])[0]


def best_of_mode(problem: Problem, battery: float) -> Operation:
    return best_operation([problem], battery)


def best_operations(
    demands: Sequence[Sequence[Problem]], batteries: Sequence[float]
) -> list[Operation]:
    """Return the best operation of each list of candidates, with its batteries at that power."""
    pairs = list(zip(demands, batteries, strict=True))
    rough = iter(surveys([(x, np.array([power])) for own, power in pairs for x in own]))
    listed = [[_Start(x, power, next(rough)) for x in own] for own, power in pairs]
    queues = list(map(_worth_finishing, listed))
    while wanted := [start for queue in queues if (start := next(queue, None))]:
        for alike in _by_kind([start.problem for start in wanted]):
            _finish_each([wanted[k] for k in alike])
    finished = ([x.finished for x in own if x.finished] for own in listed)
    return [cheapest_legal(own, Operation.rank, FEASIBLE) for own in finished]


class Survey(NamedTuple):
    """For each battery power: a good point, its merit, its cost, and how far it passes limits."""

    points: Array
    merits: Array
    costs: Array
    violations: Array


@dataclass
class _Start:
    """One problem on its way through the search."""

    problem: Problem
    battery: float
    rough: Survey
    finished: Operation | None = None


def _by_kind(problems: Sequence[Problem]) -> Iterable[list[int]]:
    kinds = defaultdict(list)
    for number, problem in enumerate(problems):
        kinds[problem.kind].append(number)
    return kinds.values()


def _worth_finishing(starts: Sequence[_Start]) -> Iterator[_Start]:
    """Yield the most promising first. Each must be finished before the next is asked for."""
    best: Operation | None = None
    for start in sorted(starts, key=lambda x: x.rough.merits[0]):
        merit = start.rough.merits[0]
        if best and (best.feasible or merit > 1) and merit > _near(start.problem, best):
            return
        yield start
        assert start.finished
        best = min(best or start.finished, start.finished, key=Operation.rank)


def _finish_each(alike: Sequence[_Start]) -> None:
    problems, batteries = [x.problem for x in alike], np.array([x.battery for x in alike])

    def values(rows: Rows, points: Array) -> Array:
        problem = Problem.stacked([problems[row] for row in rows.tolist()])
        state = problem.evaluate(points, batteries[rows, None])
        return np.stack(np.broadcast_arrays(objective(problem, state), *state.margins.values()), -1)

    points = np.array([start.rough.points[0] for start in alike])
    points = minimise_each(values, points) if points.size else points
    for start, found in zip(alike, _operations(problems, points, batteries), strict=True):
        start.finished = found


def _near(problem: Problem, best: Operation) -> float:
    merit = best.cost / problem.scale + _PENALTY * best.violation
    return (1 + _ROUGH) * merit + 1e-3


def surveys(asked: Sequence[tuple[Problem, Array]]) -> list[Survey]:
    """Return the `survey` of each problem at its battery powers."""
    found: dict[int, Survey] = {}
    for alike in _by_kind([problem for problem, _ in asked]):
        first, powers = asked[alike[0]]
        count = max(_AT_ONCE // (len(_cloud(first.size)[0]) * len(powers)), 1)
        for part in (alike[k : k + count] for k in range(0, len(alike), count)):
            problems, batteries = zip(*(asked[k] for k in part), strict=True)
            rows = list(map(len, batteries))
            whole = survey(Problem.stacked(problems, rows), np.concatenate(batteries))
            for k, (start, end) in zip(part, pairwise(accumulate([0, *rows])), strict=True):
                found[k] = Survey._make([column[start:end] for column in whole])
    return [found[k] for k in range(len(asked))]


def survey(problem: Problem, batteries: Array) -> Survey:
    cloud, shrink = _cloud(problem.size)
    centres, reach = np.full((len(batteries), problem.size), 0.5), 1.0
    rows = np.arange(len(batteries))
    while True:
        points = np.clip(centres[:, None] + reach * cloud, 0, 1)
        state = problem.evaluate(points, batteries[:, None])
        violations = state.violation + 0 * state.cost
        merits = objective(problem, state) + _PENALTY * violations
        best = rows, first_least(merits)
        centres, reach = points[best], reach * shrink
        if reach < _ROUGH:
            return Survey(centres, merits[best], state.cost[best], violations[best])


@cache
def _cloud(size: int) -> tuple[Array, float]:
    """Offsets that fill a unit box, its centre among them; and how fast the box may shrink."""
    if size == 0:
        return np.zeros((1, 0)), 0.0
    if size <= 3:
        count = (65, 17, 7)[size - 1]
        axes = np.meshgrid(*[np.linspace(-0.5, 0.5, count)] * size)
        return np.stack(axes, -1).reshape(-1, size), 3 / (count - 1)
    cloud = np.clip(np.random.default_rng(0).uniform(-0.6, 0.6, (400, size)), -0.5, 0.5)
    cloud[0] = 0
    return cloud, 0.6
