"""Fitting a regression of propeller power, and engine envelopes, to one column of savings.

The unknowns are the power at three speeds of the ship and three of the shaft, and each envelope's
knee and exponent. Each is drawn toward its first value, since the savings alone do not fix them.
For speed, the fit reads the machinery's fuel from tables; the study's figures do not.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from ...components.contract import InputError
from ...solvers.graph.model import Array
from ..vessel.steady.balances import Problem
from ..vessel.steady.demand import Demand
from ..vessel.steady.limits import Bound
from ..vessel.steady.machinery import Machinery
from ..vessel.steady.search import FEASIBLE, problems
from .power_regression import PowerRegression, curve_of, shaft_speeds

_SAVING_SPREAD, _POWER_SPREAD, _KNEE_SPREAD, _EXPONENT_SPREAD = 0.003, 0.15, 0.05, 0.5
"""One standard deviation: of a saving, and of each unknown or its logarithm (assumed)."""
_STARTS, _LEVELS, _OVERLOAD_PRICE = 12, 56, 10.0


@dataclass(frozen=True)
class Envelope:
    """Full torque down to the `knee`; below it, power falls as speed to the `exponent`."""

    knee: float
    exponent: float

    def power(self, n: Array) -> Array:
        return np.minimum(n, self.knee * (n / self.knee) ** self.exponent)


@dataclass
class FuelTables:
    """By mode, propeller power and shaft speed: the fuel, and the fullest engine's load."""

    n: Array
    powers: Array
    fuel: Array
    load: Array
    most_load: float

    @classmethod
    def of(cls, machinery: Machinery, demand: Demand) -> "FuelTables":
        train = machinery.trains[0]
        n, powers = shaft_speeds(train), np.linspace(0.1, 1.2, _LEVELS) * train.rating
        demands = (replace(demand, propellers=[curve_of(train, n, power)]) for power in powers)
        tables = [[_along_speed(p, n) for p in problems(machinery, each)] for each in demands]
        fuel, load = np.transpose(tables, (2, 1, 0, 3))
        return cls(n, powers, fuel, load, machinery.max_load)

    def least_fuel(self, power: Array, envelope: Envelope) -> Array:
        """For each row of `power`, which holds it at each shaft speed."""
        place = (power - self.powers[0]) / (self.powers[1] - self.powers[0])
        row = np.clip(place.astype(int), 0, len(self.powers) - 2)
        share, column = place - row, np.arange(len(self.n))
        fuel, load = (
            table[:, row, column] * (1 - share) + table[:, row + 1, column] * share
            for table in (self.fuel, self.load)
        )
        room = self.most_load - load / envelope.power(self.n)
        # Where the envelope lies between two shaft speeds, the fuel there stands for the lower one.
        between = (room[..., :-1] < 0) & (room[..., 1:] >= 0)
        back = room[..., 1:] / np.maximum(np.diff(room), 1e-12)
        at_edge = np.where(between, fuel[..., 1:] - back * np.diff(fuel), np.inf)
        priced = fuel * (1 + _OVERLOAD_PRICE * np.maximum(-room, 0))
        return np.asarray(np.minimum(priced.min((0, 2)), at_edge.min((0, 2))))


def _along_speed(problem: Problem, n: Array) -> Array:
    """The fuel, which is vast beyond any limit but the envelope; and the fullest engine's load."""
    train = problem.machinery.trains[0]
    if problem.size != len(problem.speed_axes) or not any(problem.mode.trains[0].engines):
        raise InputError(
            "the fit needs arrangements in which only the engines and their speed are to be chosen",
            "give each one source of electric power, or remove `fit_to`",
        )
    state = problem.evaluate(np.linspace(0, 1, len(n))[:, None][:, : problem.size])
    loads = [state.figures[name]["load"] for name in train.engine_names if name in state.figures]
    margins = [x for limit, x in state.margins.items() if limit.bound is not Bound.ENVELOPE]
    legal = np.min(np.broadcast_arrays(*margins), 0) > -FEASIBLE
    legal &= np.isclose(state.figures[train.name]["gearbox_speed"], n)
    return np.array([np.where(legal, state.cost, 1e3 * problem.scale), np.max(loads, 0)])


def fit(
    prior: PowerRegression,
    envelopes: Mapping[str, Envelope],
    speeds: Sequence[float],
    tables: tuple[FuelTables, FuelTables],
    savings: Mapping[str, Sequence[float]],
) -> tuple[PowerRegression, dict[str, Envelope]]:
    """`tables` are of the base, and of the arrangement that has these `savings` by envelope."""
    n = tables[0].n
    nodes = np.meshgrid(np.linspace(min(speeds), max(speeds), 3), np.linspace(0.7, 1, 3))
    node_speeds, node_n = (axis.ravel() for axis in nodes)
    node_powers = prior.power(node_speeds, node_n)

    def unpack(x: Array) -> tuple[PowerRegression, dict[str, Envelope]]:
        powers = node_powers * np.exp(_POWER_SPREAD * x[:9])
        return PowerRegression.through(node_speeds, node_n, powers), {
            name: Envelope(
                min(float(first.knee + _KNEE_SPREAD * a), 1.0),
                float(first.exponent * np.exp(_EXPONENT_SPREAD * b)),
            )
            for (name, first), (a, b) in zip(envelopes.items(), x[9:].reshape(-1, 2), strict=True)
        }

    def residuals(x: Array) -> Array:
        regression, trial = unpack(x)
        power, errors = regression.power(np.array(speeds)[:, None], n), []
        for name, wanted in savings.items():
            base, other = (table.least_fuel(power, trial[name]) for table in tables)
            errors.append((1 - other / base - wanted) / _SAVING_SPREAD)
        return np.concatenate([*errors, x])

    # Which engines run is a step in the savings, so there are several valleys.
    starts = np.random.default_rng(0).normal(0, 0.7, (_STARTS, 9 + 2 * len(envelopes)))
    starts[0] = 0
    answers = (least_squares(residuals, start, max_nfev=40, ftol=1e-4) for start in starts)
    return unpack(min(answers, key=lambda answer: answer.cost).x)
