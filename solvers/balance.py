"""A start in balance: solved states are steady, and controllers hold what keeps them so."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..components.contract import InputError, Table
from ..components.contract.events import Trigger
from ..components.contract.maths import Value
from ..components.contract.units import convert
from .assembly import assemble
from .driver import apply_reset
from .model import Array, Model, column
from .program import reset_outputs
from .routine import BoundRoutine, Routine
from .system import Name

_PASSES = 40
_ITERATIONS = 400
_LONG_STEP = 1e7
_MOST_DENSE = 300
"""More unknowns than this repay importing a sparse solver."""


def balanced_start(model: Model) -> Array:
    """Where FMUs stand in for parts, it is the balance of those parts, which the master refines."""
    system = model.system
    if system.twin is None:
        return Balancer(model).solve()
    balancer = Balancer(assemble(system.twin))
    twin, found, start = balancer.model, balancer.solve(), model.start.copy()
    ours, theirs = _spans(model), _spans(twin)
    for name in ours.keys() & theirs.keys():
        kept = system.components[name[0]] is system.twin.components[name[0]]
        solved = ours[name].start < model.size and theirs[name].start < twin.size
        tabled = isinstance(system.components[name[0]].declarations.get(name[1]), Table)
        if solved or (kept and not tabled):
            start[ours[name]] = found[theirs[name]]
    seeded = balancer.bind(column(twin.signals[name] for name in system.seeds.values()))(0.0)
    for (output, signal), value in zip(system.seeds.items(), seeded.tolist(), strict=True):
        ends: Any = system.twin.declaration(signal), system.declaration(output)
        start[model.slots[output]] = convert(value, ends[0].unit, ends[1].unit)
    return start


def _spans(model: Model) -> dict[Name, slice]:
    edges = pairwise([*model.slots.values(), len(model.start)])
    return {name: slice(*edge) for name, edge in zip(model.slots, edges, strict=True)}


class Balancer:
    """Works on `values`: a model's states and held values, which a caller may change."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.values = model.start.copy()
        self._solved = np.flatnonzero(model.solved)
        for k, name in enumerate(model.state_names):
            state: Any = model.system.declaration(name)
            if state.guess is not None:
                self.values[k] = state.guess
        residual, states = (k[self._solved.tolist(), 0] for k in (model.torn_balance, model.states))
        entries, places = model.slopes(residual, states)
        self._rows, self._columns = np.array(places, dtype=int).reshape(-1, 2).T
        self._linearise = self.bind(model.closed(column([residual, entries])))
        self._resets = [
            (reset, self.bind(reset_outputs(reset)))
            for event in model.events
            if event.trigger == Trigger.BALANCE
            for reset in event.resets
        ]

    def bind(self, outputs: Value) -> BoundRoutine:
        """Expressions of the model, evaluated at the present `values`."""
        states, held = np.split(self.values, [self.model.size])
        return Routine(self.model, outputs).bind(states, held, self.model.data)

    def solve(self) -> Array:
        """Alternate the components' resets with the continuous balance until both agree.

        If the passes run out, the continuous states are in balance with the last resets, and the
        controllers take up what remains in the run.
        """
        for _ in range(_PASSES):
            before = self.values.copy()
            for reset, routine in (
                2 * self._resets
            ):  # The second sweep sees the first one's choices.
                apply_reset(reset, routine, 0.0, self.values)
            self.settle()
            if not self._resets or np.allclose(self.values, before, rtol=1e-7, atol=1e-6):
                break
        self._check_limits()
        return self.values.copy()

    def _check_limits(self) -> None:
        """A condition may leave out a limit, which the state's true rate then shows."""
        model = self.model
        size = model.state_scales + np.abs(self.values[: model.size])
        drift = np.abs(self.bind(model.rates)(0.0)) / size * model.solved
        if np.any(drift > 1e-5):
            worst = model.state_names[np.argmax(drift)]
            state: Any = model.system.declaration(worst)
            cause, remedy = state.at_limit
            key = "components", worst[0]
            raise InputError(f"cannot start in balance: {'.'.join(worst)} {cause}", remedy, key)

    def settle(self) -> None:
        """Pseudo-transient continuation: implicit Euler steps that grow into Newton's method."""
        solved, count = self._solved, len(self._solved)
        if not count:
            return
        scales, length = self.model.state_scales[solved], 1.0
        last: Any = np.zeros(count)
        hubs = np.ones(self.model.hubs.numel())
        for _ in range(_ITERATIONS):
            with np.errstate(all="ignore"):
                linear = self._linearise(0.0)
                size = scales + np.abs(self.values[solved])
                residual = linear[:count] / size
                units = np.concatenate([size, hubs])
                slopes = linear[count:] * units[self._columns] / units[self._rows]
            if not np.isfinite(slopes).all() or not np.isfinite(residual).all():
                break
            if np.abs(residual).max() < 1e-10:
                return
            for _ in range(40):
                change = self._implicit_step(slopes, residual, length)
                if np.abs(change).max() <= 0.5:
                    break
                length /= 4
            # Steps that swing across a kink would never end: stop halfway, and shorten them.
            if change @ last < -0.5 * (last @ last):
                change, length = change / 2, min(length, 1.0) / 8
            self.values[solved] += change * size
            last = change
            if length == _LONG_STEP and np.abs(change).max() < 1e-9:
                return
            length = min(length * (16 if np.abs(change).max() < 0.01 else 2), _LONG_STEP)
        worst = self.model.state_names[solved[np.argmax(np.abs(residual))]]
        raise InputError(
            f"cannot start in balance: {'.'.join(worst)} does not settle",
            "check the sizes and loads around it, or ask for `start: cold`",
            ("components", worst[0]),
        )

    def _implicit_step(self, slopes: Array, residual: Array, length: float) -> Array:
        """Solve (I / length − J) change = residual, with the hubs as further unknowns."""
        count, hubs = len(residual), self.model.hubs.numel()
        diagonal = np.repeat([1 / length, 1], [count, hubs])
        right = np.concatenate([residual, np.zeros(hubs)])
        if len(right) <= _MOST_DENSE:
            matrix = np.diag(diagonal)
            matrix[self._rows, self._columns] -= slopes
            return np.linalg.solve(matrix, right)[:count]
        from scipy import sparse

        jacobian = sparse.csc_array((slopes, (self._rows, self._columns)), (len(right), len(right)))
        factors = sparse.linalg.splu((sparse.diags_array(diagonal) - jacobian).tocsc())
        return np.asarray(factors.solve(right)[:count])
