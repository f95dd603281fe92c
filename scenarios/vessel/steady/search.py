"""The best point of each mode, and the best mode.

Fuel maps have kinks and more than one valley. So each mode is first searched everywhere, by a
cloud of points that closes in on its best one; the modes that come near the best are then finished
by SLSQP.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from ....components.engines.fuel_types import Consumption
from ....solvers.graph.model import Array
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

    @property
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
    state = problem.evaluate(point[None], battery)

    def first(value: Any) -> float:
        return float(np.ravel(value)[0])

    return Operation(
        describe(problem.machinery, problem.mode, problem.battery_alone),
        first(state.cost),
        {name: first(margin) for name, margin in state.margins.items()},
        {name: {k: first(x) for k, x in own.items()} for name, own in state.figures.items()},
        {k: Consumption({x: first(own[x]) for x in own}) for k, own in state.burnt.items()},
        problem,
        point,
        first(state.battery),
        tuple((first(flow), first(heat), first(air)) for flow, heat, air in state.exhausts),
    )


def objective(problem: Problem, state: State) -> Any:
    """The cost, scaled. Where the batteries hold the bus alone, their energy has a price."""
    return (
        state.cost + problem.battery_alone * problem.energy_price * state.battery
    ) / problem.scale


def problems(machinery: Machinery, demand: Demand) -> list[Problem]:
    return [Problem(machinery, demand, mode) for mode in modes(machinery, demand)]


def best_operation(candidates: list[Problem], battery: float = 0.0) -> Operation:
    """The cheapest legal one; if there is none, the one that comes nearest."""
    rough = [(problem, *survey(problem, np.array([battery]))[:2]) for problem in candidates]
    rough.sort(key=lambda entry: entry[2][0])
    best: Operation | None = None
    finished: dict[Problem, Operation] = {}
    for problem, points, merits in rough:
        if best and (best.feasible or merits[0] > 1) and merits[0] > _near(problem, best):
            break
        finished[problem] = found = refine(problem, points[0], battery)
        best = min(best or found, found, key=Operation.rank)
    listed = [finished[problem] for problem in candidates if problem in finished]
    return cheapest_legal(listed, Operation.rank, FEASIBLE)


def best_of_mode(problem: Problem, battery: float) -> Operation:
    return refine(problem, survey(problem, np.array([battery]))[0][0], battery)


def _near(problem: Problem, best: Operation) -> float:
    merit = best.cost / problem.scale + _PENALTY * best.violation
    return (1 + _ROUGH) * merit + 1e-3


def survey(problem: Problem, batteries: Array) -> tuple[Array, Array, Array, Array]:
    """For each battery power: a good point, its merit, its cost, and how far it passes limits."""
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
            return centres, merits[best], state.cost[best], violations[best]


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


def refine(problem: Problem, start: Array, battery: float = 0.0) -> Operation:
    found = operation(problem, start, battery)
    if not problem.size:
        return found
    from scipy.optimize import minimize

    @lru_cache(maxsize=1)
    def linearise(point: tuple[float, ...]) -> tuple[Array, Array]:
        """The objective, then the margins; and their slopes, from the inside of the box."""
        steps = np.where(np.array(point) > 0.5, -1e-7, 1e-7)
        state = problem.evaluate(point + np.vstack([0 * steps, np.diag(steps)]), battery)
        values = np.array(np.broadcast_arrays(objective(problem, state), *state.margins.values()))
        return values[:, 0], (values[:, 1:] - values[:, :1]) / steps

    answer = minimize(
        lambda x: linearise(tuple(x))[0][0],
        start,
        jac=lambda x: linearise(tuple(x))[1][0].copy(),
        method="SLSQP",
        bounds=[(0, 1)] * problem.size,
        constraints={
            "type": "ineq",
            "fun": lambda x: linearise(tuple(x))[0][1:] + FEASIBLE / 100,
            "jac": lambda x: linearise(tuple(x))[1][1:],
        },
        options={"ftol": 1e-7, "maxiter": 25},
    )
    refined = operation(problem, np.clip(np.nan_to_num(answer.x), 0, 1), battery)

    def rank(point: Operation) -> tuple[float, float]:
        price = problem.battery_alone * problem.energy_price
        return point.rank()[0], point.cost + price * point.battery

    return cheapest_legal([found, refined], rank, 0.0)
