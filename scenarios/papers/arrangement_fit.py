"""Fitting a regression of propeller power, and engine envelopes, to one column of savings.

The unknowns are the power at three speeds of the ship and three of the shaft, and each envelope's
knee and exponent. The savings alone do not fix them all, so the powers are drawn toward the ship's
own propeller, and every envelope weakly toward one usual shape.

The savings jump where another engine comes in, which would leave a fit in many valleys. So it is
made for one pattern of running engines at a time, in which it is smooth, and the patterns are
searched outward from those of the first guess with more power and less. For speed, the fit reads
the machinery's fuel from tables; the study's figures do not.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyvander2d
from scipy.optimize import least_squares

from ...components.contract import InputError
from ...solvers.graph.model import Array
from ..analyses.studies.arrangements import Envelope, engines_of
from ..vessel.steady.balances import Problem
from ..vessel.steady.demand import Demand
from ..vessel.steady.limits import Bound
from ..vessel.steady.machinery import Machinery
from ..vessel.steady.search import FEASIBLE, problems
from .power_regression import PowerRegression, curve_of, shaft_speeds

_SAVING_SPREAD, _POWER_SPREAD, _KNEE_SPREAD, _EXPONENT_SPREAD = 0.003, 0.15, 0.1, 1.0
"""One standard deviation: of a saving, and of each unknown or its logarithm (assumed)."""
_USUAL = Envelope(0.9, 3.0)
_CLEARANCE = 0.002
"""Of an engine's load: how clearly it must suffice, or fall short, for a pattern to hold."""
_LEVELS, _SPEED_STRIDE, _NODES = 56, 4, 9
_BEYOND = 1e10
"""In watts of fuel, which stands for a point that is not legal."""
_EXPANSIONS, _POLISHED = 8, 4
"""How many patterns' neighbours are tried, and how many then start from each other's answers."""


@dataclass
class FuelTables:
    """By number of engines, propeller power and shaft speed: the fuel's heat, and the load."""

    n: Array
    powers: Array
    fuel: Array
    load: Array
    most_load: float

    @classmethod
    def of(cls, machinery: Machinery, demand: Demand) -> "FuelTables":
        train = machinery.trains[0]
        n, powers = (
            shaft_speeds(train)[::_SPEED_STRIDE],
            np.linspace(0.1, 1.2, _LEVELS) * train.rating,
        )
        demands = (replace(demand, propellers=[curve_of(train, n, power)]) for power in powers)
        tables = np.array([list(_by_engines(problems(machinery, each), n)) for each in demands])
        used = np.isfinite(tables[:, :, 0]).any((0, 1))
        fuel, load = np.transpose(np.minimum(tables[..., used], _BEYOND), (2, 1, 0, 3))
        return cls(n[used], powers, fuel, load, machinery.max_load)

    def least_fuel(self, power: Array, envelope: Array) -> tuple[Array, Array]:
        """Return the least fuel within the envelope, and the most room that this leaves.

        Both arguments have the shaft's speeds along their last axis. Both answers have the number
        of engines along their first. With no room, the fuel is that of the nearest point.
        """
        place = (power - self.powers[0]) / (self.powers[1] - self.powers[0])
        row = np.clip(place.astype(int), 0, len(self.powers) - 2)
        share, column = place - row, np.arange(len(self.n))
        fuel, load = (
            table[:, row, column] * (1 - share) + table[:, row + 1, column] * share
            for table in (self.fuel, self.load)
        )
        room = self.most_load - load / envelope
        most = room.max(-1)
        within = np.where(room >= np.minimum(most, 0)[..., None], fuel, np.inf)
        # Where the envelope lies between two shaft speeds, the fuel there stands for the lower one.
        between = (room[..., :-1] < 0) & (room[..., 1:] >= 0)
        back = room[..., 1:] / np.maximum(np.diff(room), 1e-12)
        at_edge = np.where(between, fuel[..., 1:] - back * np.diff(fuel), np.inf)
        return np.minimum(within.min(-1), at_edge.min(-1, initial=np.inf)), most


def _by_engines(modes: Sequence[Problem], n: Array) -> Iterator[Array]:
    """Yield for each number of engines the fuel and load of its cheapest mode, at each speed."""
    for count in sorted(set(map(engines_of, modes))):
        tables = np.array([_along_speed(x, n) for x in modes if engines_of(x) == count])
        yield tables[tables[:, 0].argmin(0), :, np.arange(len(n))].T


def _along_speed(problem: Problem, n: Array) -> Array:
    """The fuel, which is endless beyond any limit but the envelope; and the fullest load."""
    train = problem.machinery.trains[0]
    if problem.size != len(problem.speed_axes) or not engines_of(problem):
        raise InputError(
            "the fit needs arrangements in which only the engines and their speed are to be chosen",
            "give each one source of electric power, or remove `fit_to`",
        )
    low, high = problem.speed_range(*next(problem.trains()))
    points = np.clip((n - low) / max(high - low, 1e-9), 0, 1)[:, None]
    state = problem.evaluate(points[:, : problem.size])
    loads = [state.figures[name]["load"] for name in train.engine_names if name in state.figures]
    margins = [x for limit, x in state.margins.items() if limit.bound is not Bound.ENVELOPE]
    legal = np.min(np.broadcast_arrays(*margins), 0) > -FEASIBLE
    legal &= np.isclose(state.figures[train.name]["gearbox_speed"], n)
    fuel = sum(burnt.heat for burnt in state.burnt.values())
    return np.array([np.where(legal, fuel, np.inf), np.max(loads, 0)])


class _Answer(NamedTuple):
    cost: float
    x: Array
    pattern: Any
    """By table, envelope and rising speed, which of the table's numbers of engines runs."""


class _Fit:
    """Its unknowns are the nodes' powers, in spreads; then each knee and its exponent's log."""

    def __init__(
        self, prior: PowerRegression, speeds: Array, tables: Sequence[FuelTables], savings: Array
    ) -> None:
        nodes = np.meshgrid(np.linspace(speeds[0], speeds[-1], 3), np.linspace(0.7, 1, 3))
        self._nodes = [axis.ravel() for axis in nodes]
        self._powers, self._tables, self._savings = prior.power(*self._nodes), tables, savings
        through = np.linalg.inv(polyvander2d(self._nodes[0], self._nodes[1], [2, 2]))
        grids = (np.meshgrid(speeds, table.n, indexing="ij") for table in tables)
        self._weights = [polyvander2d(speed, n, [2, 2]) @ through for speed, n in grids]
        count = len(savings)
        self._usual = np.r_[np.zeros(_NODES), [_USUAL.knee, np.log(_USUAL.exponent)] * count]
        self._spreads = np.r_[np.ones(_NODES), [_KNEE_SPREAD, _EXPONENT_SPREAD] * count]
        self._bounds = [-9] * _NODES + [0.3, 0] * count, [9] * _NODES + [1, np.log(20)] * count

    def regression(self, x: Array) -> PowerRegression:
        speeds, n = self._nodes
        return PowerRegression.through(speeds, n, self._powers * np.exp(_POWER_SPREAD * x[:_NODES]))

    def _fuel(self, x: Array) -> Iterator[tuple[Array, Array]]:
        """Yield each table's fuel and room, by engines, row of `x`, envelope and speed."""
        powers = self._powers * np.exp(_POWER_SPREAD * x[:, :_NODES])
        knees, exponents = x[:, _NODES::2, None, None], np.exp(x[:, _NODES + 1 :: 2, None, None])
        for table, weights in zip(self._tables, self._weights, strict=True):
            power = np.einsum("vnk,rk->rvn", weights, powers)[:, None]
            yield table.least_fuel(power, Envelope(knees, exponents).power(table.n))  # type: ignore[arg-type]

    def pattern_of(self, x: Array) -> Any:
        short = [(room[:-1, 0] < 0).sum(0) for _, room in self._fuel(x[None])]
        return np.maximum.accumulate(short, axis=-1)

    def _residuals(self, x: Array, pattern: Any) -> Array:
        chosen, misfits = [], []
        for (fuel, room), running in zip(self._fuel(x), pattern, strict=True):
            counts = np.arange(len(fuel))[:, None, None, None]
            chosen.append((fuel * (counts == running)).sum(0))
            wrong = np.where(counts < running, room, -room) + _CLEARANCE
            misfits.append((np.maximum(wrong, 0) * (counts <= running)).sum(0) / _CLEARANCE)
        errors = (1 - chosen[1] / chosen[0] - self._savings) / _SAVING_SPREAD
        parts = errors, *misfits, (x - self._usual) / self._spreads
        return np.hstack([part.reshape(len(x), -1) for part in parts])

    def solve(self, start: Array, pattern: Any) -> _Answer:
        def slopes(x: Array) -> Array:
            values = self._residuals(np.vstack([x, x - 1e-5 * np.diag(self._spreads)]), pattern)
            return np.asarray((values[0] - values[1:]).T / (1e-5 * self._spreads))

        found = least_squares(
            lambda x: self._residuals(x[None], pattern)[0], np.clip(start, *self._bounds), slopes,
            self._bounds, x_scale=self._spreads, max_nfev=60, ftol=1e-4,
        )  # fmt: skip
        return _Answer(float(found.cost), found.x, pattern)

    def neighbours(self, pattern: Any) -> Iterator[Any]:
        """Yield it with an engine coming in a speed sooner or later, on one envelope or on all."""
        rows = [slice(None), *(slice(k, k + 1) for k in range(pattern.shape[1]))]
        for number, table in enumerate(self._tables):
            free = rows if len(table.n) > 1 else rows[:1]  # At one speed, all envelopes are alike.
            for row, count, shift in product(free, range(1, len(table.fuel)), (-1, 1)):
                other, places = pattern.copy(), np.arange(pattern.shape[2])
                has = pattern[number, row] >= count
                first = (~has).sum(-1, keepdims=True)
                other[number, row] += (places >= first + shift).astype(int) - has
                yield other

    def search(self, guess: Array) -> Array:
        known, expanded = dict[bytes, _Answer](), set[bytes]()
        for shift in np.linspace(-1.5, 1.5, 9):
            start = guess + shift * (np.arange(len(guess)) < _NODES)
            if (pattern := self.pattern_of(start)).tobytes() not in known:
                known[pattern.tobytes()] = self.solve(start, pattern)
        for _ in range(_EXPANSIONS):
            if not (waiting := known.keys() - expanded):
                break
            expanded.add(key := min(waiting, key=lambda key: (known[key].cost, key)))
            for pattern in self.neighbours(known[key].pattern):
                if pattern.tobytes() not in known:
                    known[pattern.tobytes()] = self.solve(known[key].x, pattern)
        best = sorted(known.values(), key=lambda answer: answer.cost)[:_POLISHED]
        starts = [self._usual, *(answer.x for answer in best)]
        polished = (self.solve(start, answer.pattern) for answer in best for start in starts)
        return min(polished, key=lambda answer: answer.cost).x


def fit(
    prior: PowerRegression,
    envelopes: Mapping[str, Envelope],
    speeds: Sequence[float],
    tables: tuple[FuelTables, FuelTables],
    savings: Mapping[str, Sequence[float]],
) -> tuple[PowerRegression, dict[str, Envelope]]:
    """`tables` are of the base, and of the arrangement that has these `savings` by envelope.

    The `envelopes` are the first guess. One that has no savings stays as it is.
    """
    order = np.argsort(speeds)
    problem = _Fit(prior, np.take(speeds, order), tables, np.array([*savings.values()])[:, order])
    shapes = [(envelopes[name].knee, np.log(envelopes[name].exponent)) for name in savings]
    x = problem.search(np.r_[np.zeros(_NODES), np.ravel(shapes)])
    found = (Envelope(float(knee), float(np.exp(log))) for knee, log in x[_NODES:].reshape(-1, 2))
    return problem.regression(x), {**envelopes} | dict(zip(savings, found, strict=True))
